//! What is left of the budget and of each vertex's cap.

use rustc_hash::FxHashMap;

use super::instance::{Influence, Target};
use crate::engines::budget::{Budget, Decision, Fit, Selection, largest};
use crate::graph::Vertex;
use crate::solve::Run;

/// Removals made one by one. It is exact also where an edge counts against two caps, and knows
/// nothing of requirements.
#[derive(Clone)]
pub(super) struct Quota<'a> {
    pub spare: usize,
    pub taken: Vec<Target>,
    problem: &'a Influence,
    losses: FxHashMap<Vertex, usize>,
}

impl<'a> Quota<'a> {
    pub fn new(problem: &'a Influence) -> Self {
        let spare = problem.rules.budget.unwrap_or(usize::MAX).min(problem.is_candidate.len());
        Self { spare, taken: Vec::new(), problem, losses: FxHashMap::default() }
    }

    /// The vertices whose caps a target counts against. Of two ends the busier comes first, as its
    /// cap is the likelier to bind.
    pub fn charged(&self, target: Target) -> impl Iterator<Item = Vertex> + use<> {
        let graph = &self.problem.graph;
        let ends = |_| match graph.edges()[target as usize] {
            (_, head) if graph.is_directed() => [Some(head), None],
            (u, v) if graph.degree(u) > graph.degree(v) => [Some(u), Some(v)],
            (u, v) => [Some(v), Some(u)],
        };
        self.problem.rules.per_vertex.map(ends).into_iter().flatten().flatten()
    }

    pub fn admits(&self, target: Target) -> bool {
        let losses = |vertex| self.losses.get(&vertex).copied().unwrap_or(0);
        self.spare > 0
            && self
                .charged(target)
                .all(|vertex| Some(losses(vertex)) < self.problem.rules.per_vertex)
    }

    /// Takes a target if there is room for it.
    pub fn take(&mut self, target: Target) -> bool {
        let admitted = self.admits(target);
        if admitted {
            self.spare -= 1;
            self.taken.push(target);
            self.charged(target).for_each(|vertex| *self.losses.entry(vertex).or_default() += 1);
        }
        admitted
    }

    pub fn release(&mut self, target: Target) {
        self.spare += 1;
        self.taken.retain(|&other| other != target);
        self.charged(target).for_each(|vertex| *self.losses.entry(vertex).or_default() -= 1);
    }

    /// The places of the `targets` of positive weight that fit when they are taken by weight.
    pub fn heaviest(&self, targets: &[Target], weights: &[f64]) -> Vec<usize> {
        let count = self.problem.rules.per_vertex.map_or(self.spare, |_| weights.len());
        let places = largest(weights, count).into_iter().map(|place| place as usize);
        let mut places: Vec<_> = places.filter(|&place| weights[place] > 0.0).collect();
        places.sort_unstable_by(|&a, &b| weights[b].total_cmp(&weights[a]).then(a.cmp(&b)));
        let mut quota = self.clone();
        places.retain(|&place| quota.take(targets[place]));
        places
    }

    /// What is left for the `open` targets and for the `idle` ones, which gain nothing.
    pub fn limits(&self, open: &[Target], idle: &[Target], run: &Run) -> Limits {
        let targets = [open, idle, &self.taken].concat();
        let mut decisions = vec![Decision::Free; open.len() + idle.len()];
        decisions.resize(targets.len(), Decision::In);
        let items: Vec<_> = targets.iter().map(|&target| self.problem.item(target)).collect();
        let mut budget = Budget::at_most(self.spare + self.taken.len()).requiring(
            &run.requirements,
            &items,
            &[],
        );
        if let Some(cap) = self.problem.rules.per_vertex {
            let mut numbers = FxHashMap::default();
            let group = |&target: &Target| {
                let next = numbers.len() as u32;
                *numbers.entry(self.charged(target).next()).or_insert(next)
            };
            budget = budget.capping(targets.iter().map(group).collect(), cap);
        }
        Limits { budget, targets, decisions }
    }
}

/// A quota with the run's requirements, in which an edge counts against one cap only.
pub(super) struct Limits {
    pub budget: Budget,
    /// The open ones come first.
    pub targets: Vec<Target>,
    decisions: Vec<Decision>,
}

impl Limits {
    /// The `gains` of the open targets, and 0 for the others.
    pub fn padded(&self, gains: &[f64]) -> Vec<f64> {
        let mut gains = gains.to_vec();
        gains.resize(self.targets.len(), 0.0);
        gains
    }

    pub fn best(&self, gains: &[f64]) -> Option<Selection> {
        self.budget.best(&self.padded(gains), &self.decisions)
    }

    pub fn fit(&self, gains: &[f64]) -> Fit {
        self.budget.fit(&self.padded(gains), &self.decisions)
    }
}
