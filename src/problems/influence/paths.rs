//! All actions as one acyclic graph, cut down to what a removal can change.
//!
//! The influence is the sum over paths from the root of the arcs' factors times the weight of the
//! last node. No path meets a target twice, so the influence is linear in the share that is kept of
//! each.

use super::instance::{Influence, Target};
use crate::engines::budget::Decision;

/// The sources, whose credit is 1.
pub(super) const ROOT: u32 = 0;
/// Has weight 1, and stands for all nodes with no target beyond them.
pub(super) const SINK: u32 = 1;
/// The choice of an arc that cannot be removed.
pub(super) const FIXED: u32 = u32::MAX;
/// The action of an arc from the root to the sink, which sums up many.
pub(super) const ANY_ACTION: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub tail: u32,
    pub head: u32,
    /// The place in `targets` of what removes it.
    pub choice: u32,
    pub action: u32,
    pub factor: f64,
}

#[derive(Clone)]
pub(super) struct Paths {
    /// Sorted by action, and with all arcs into a node before those out of it.
    pub arcs: Vec<Arc>,
    pub weights: Vec<f64>,
    /// The targets that are still open and make a difference, in ascending order.
    pub targets: Vec<Target>,
}

impl Paths {
    pub fn new(problem: &Influence) -> Self {
        let log = &problem.log;
        let node = |record: u32| {
            if problem.is_source[log.users[record as usize] as usize] { ROOT } else { record + 2 }
        };
        let mut weights = vec![0.0; log.users.len() + 2];
        let mut arcs = Vec::new();
        let mut is_reached = vec![false; weights.len()];
        weights[SINK as usize] = 1.0;
        is_reached[ROOT as usize] = true;
        for ((&user, &action), record) in log.users.iter().zip(&log.actions).zip(0..) {
            let head = node(record);
            let divisor = problem.divisor(record);
            weights[head as usize] += 1.0 / f64::from(log.action_counts[user as usize]);
            for (earlier, edge) in log.influencers.arcs(record) {
                let factor = problem.strength(edge, user) / divisor;
                if head != ROOT && factor > 0.0 && is_reached[node(earlier) as usize] {
                    is_reached[head as usize] = true;
                    arcs.push(Arc {
                        tail: node(earlier),
                        head,
                        choice: problem.target_on(edge, user),
                        action,
                        factor,
                    });
                }
            }
        }
        let all =
            Self { arcs, weights, targets: (0..problem.is_candidate.len() as Target).collect() };
        all.decided(
            |target| if problem.is_candidate[target] { Decision::Free } else { Decision::Out },
        )
    }

    /// What is left to decide once each choice is decided.
    pub fn decided(&self, decision: impl Fn(usize) -> Decision) -> Self {
        let decisions: Vec<Decision> = (0..self.targets.len()).map(decision).collect();
        let decision_on =
            |arc: &Arc| decisions.get(arc.choice as usize).copied().unwrap_or(Decision::Out);
        let kept: Vec<f64> =
            decisions.iter().map(|&decision| f64::from(decision != Decision::In)).collect();
        let Flow { credits, yields } = Flow::new(self, &kept);
        let live = || {
            self.arcs
                .iter()
                .filter(|arc| decision_on(arc) != Decision::In && credits[arc.tail as usize] > 0.0)
        };
        // Whether an open choice lies before a node, and whether one lies beyond it.
        let mut varies = vec![false; credits.len()];
        let mut leads_on = vec![false; credits.len()];
        for arc in live() {
            varies[arc.head as usize] |=
                varies[arc.tail as usize] || decision_on(arc) == Decision::Free;
        }
        for arc in live().rev() {
            leads_on[arc.tail as usize] |=
                leads_on[arc.head as usize] || decision_on(arc) == Decision::Free;
        }
        let mut weights = vec![0.0, 1.0];
        let mut numbers = vec![ROOT; credits.len()];
        for (node, &weight) in self.weights.iter().enumerate() {
            if !varies[node] {
                weights[ROOT as usize] += weight * credits[node];
            } else if leads_on[node] {
                numbers[node] = weights.len() as u32;
                weights.push(weight);
            }
        }
        let mut arcs = Vec::new();
        let mut direct = vec![0.0; decisions.len()];
        for arc in live() {
            let from = arc.tail as usize;
            let to = arc.head as usize;
            if !varies[to] || (varies[from] && !leads_on[from]) {
                continue;
            }
            let tail = numbers[from];
            let choice = if decision_on(arc) == Decision::Free { arc.choice } else { FIXED };
            let factor = arc.factor * if varies[from] { 1.0 } else { credits[from] };
            match (leads_on[to], choice, tail) {
                (true, ..) => arcs.push(Arc { tail, head: numbers[to], choice, factor, ..*arc }),
                (false, FIXED, _) => weights[tail as usize] += factor * yields[to],
                (false, _, ROOT) => direct[choice as usize] += factor * yields[to],
                (false, ..) => {
                    arcs.push(Arc { tail, head: SINK, choice, factor: factor * yields[to], ..*arc })
                }
            }
        }
        let direct = direct.into_iter().zip(0..).filter(|&(factor, _)| factor > 0.0);
        arcs.extend(direct.map(|(factor, choice)| Arc {
            tail: ROOT,
            head: SINK,
            choice,
            action: ANY_ACTION,
            factor,
        }));
        self.with_choices_renumbered(arcs, weights)
    }

    fn with_choices_renumbered(&self, mut arcs: Vec<Arc>, weights: Vec<f64>) -> Self {
        let mut numbers = vec![FIXED; self.targets.len()];
        let mut targets = Vec::new();
        arcs.iter()
            .filter(|arc| arc.choice != FIXED)
            .for_each(|arc| numbers[arc.choice as usize] = 0);
        for (number, &target) in
            numbers.iter_mut().zip(&self.targets).filter(|(number, _)| **number != FIXED)
        {
            *number = targets.len() as u32;
            targets.push(target);
        }
        arcs.iter_mut()
            .filter(|arc| arc.choice != FIXED)
            .for_each(|arc| arc.choice = numbers[arc.choice as usize]);
        Self { arcs, weights, targets }
    }

    /// The share kept of each choice if just those are `removed`.
    pub fn kept_without(&self, removed: &[usize]) -> Vec<f64> {
        let mut kept = vec![1.0; self.targets.len()];
        removed.iter().for_each(|&choice| kept[choice] = 0.0);
        kept
    }

    pub fn influence_without(&self, removed: &[usize]) -> f64 {
        Flow::new(self, &self.kept_without(removed)).influence()
    }

    pub fn targets_of(&self, choices: &[usize]) -> impl Iterator<Item = Target> {
        choices.iter().map(|&choice| self.targets[choice])
    }
}

/// The result of a forward and a backward pass.
pub(super) struct Flow {
    pub credits: Vec<f64>,
    /// The influence that a unit of credit at each node gives rise to.
    yields: Vec<f64>,
}

impl Flow {
    /// `kept` is the share of each choice that stays, from 0 to 1.
    pub fn new(paths: &Paths, kept: &[f64]) -> Self {
        let mut flow =
            Self { credits: vec![0.0; paths.weights.len()], yields: paths.weights.clone() };
        flow.credits[ROOT as usize] = 1.0;
        flow.pass(&paths.arcs, kept);
        flow
    }

    /// Redoes the `arcs` of one action. From then on only `gain` is right.
    pub fn redo(&mut self, paths: &Paths, arcs: &[Arc], kept: &[f64]) {
        for arc in arcs {
            self.credits[arc.head as usize] = 0.0;
            self.yields[arc.tail as usize] = paths.weights[arc.tail as usize];
        }
        self.pass(arcs, kept);
    }

    fn pass(&mut self, arcs: &[Arc], kept: &[f64]) {
        let factor = |arc: &Arc| arc.factor * kept.get(arc.choice as usize).unwrap_or(&1.0);
        for arc in arcs {
            self.credits[arc.head as usize] += factor(arc) * self.credits[arc.tail as usize];
        }
        for arc in arcs.iter().rev() {
            self.yields[arc.tail as usize] += factor(arc) * self.yields[arc.head as usize];
        }
    }

    pub fn influence(&self) -> f64 {
        self.yields[ROOT as usize]
    }

    /// The influence that runs through an arc if it is kept whole.
    pub fn gain(&self, arc: &Arc) -> f64 {
        self.credits[arc.tail as usize] * arc.factor * self.yields[arc.head as usize]
    }

    /// For each choice, the difference between keeping it whole and removing it: the exact
    /// gradient.
    pub fn gains(&self, paths: &Paths) -> Vec<f64> {
        let mut gains = vec![0.0; paths.targets.len()];
        paths
            .arcs
            .iter()
            .filter(|arc| arc.choice != FIXED)
            .for_each(|arc| gains[arc.choice as usize] += self.gain(arc));
        gains
    }
}
