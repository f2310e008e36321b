//! One node of the search: its decisions, its bound and the best solution found in it.

use crate::engines::budget::{Budget, Decision, Fit, count};
use crate::solve::tolerance::LONG_SUM;
use crate::solve::{Item, Run};

/// What the positions of a search stand for.
pub(crate) trait Solutions: Sync {
    fn item_count(&self) -> usize;

    fn items(&self, chosen: &[u32]) -> Vec<Item>;

    /// The true objective.
    fn objective(&self, chosen: &[u32]) -> f64;
}

/// No solution of a node is worth more than the constant plus the gains of the items that it takes.
/// The gains go with a list of items that is kept beside it. None is negative.
#[derive(Clone, Debug)]
pub(crate) struct Majorant {
    pub constant: f64,
    pub gains: Vec<f64>,
}

impl Majorant {
    pub fn move_towards(&mut self, other: &Self, share: f64) {
        let mixed = |own: f64, other: f64| (1.0 - share) * own + share * other;
        self.constant = mixed(self.constant, other.constant);
        self.gains.iter_mut().zip(&other.gains).for_each(|(own, &other)| *own = mixed(*own, other));
    }

    pub fn at(&self, point: &[f64]) -> f64 {
        self.constant + self.gains.iter().zip(point).map(|(gain, x)| gain * x).sum::<f64>()
    }
}

pub(crate) struct Node<'a> {
    pub budget: &'a Budget,
    pub run: &'a Run,
    solutions: &'a dyn Solutions,
    pub decisions: Vec<Decision>,
    pub bound: f64,
    /// What a solution must reach to be of interest.
    pub cutoff: f64,
    /// The root runs alone, so it reports to the run as it goes.
    pub is_root: bool,
    pub(super) found: Option<Vec<u32>>,
    /// Every majorant, by item, with the decisions under which it was claimed.
    #[cfg(test)]
    pub(super) claims: Vec<(Majorant, Vec<Decision>)>,
}

impl<'a> Node<'a> {
    pub(super) fn root(solutions: &'a dyn Solutions, budget: &'a Budget, run: &'a Run) -> Self {
        Self {
            budget,
            run,
            solutions,
            decisions: vec![Decision::Free; solutions.item_count()],
            bound: f64::INFINITY,
            cutoff: run.cutoff(),
            is_root: true,
            found: None,
            #[cfg(test)]
            claims: Vec::new(),
        }
    }

    pub fn positions(&self, wanted: Decision) -> Vec<u32> {
        let all = 0..self.decisions.len() as u32;
        all.filter(|&item| self.decisions[item as usize] == wanted).collect()
    }

    /// The most free items that a solution can still take.
    pub fn left(&self) -> usize {
        let room = self.budget.most_items().saturating_sub(count(&self.decisions, Decision::In));
        room.min(count(&self.decisions, Decision::Free))
    }

    /// Whether nothing in it is of interest any more.
    pub fn is_closed(&self) -> bool {
        self.bound < self.cutoff || self.bound == f64::NEG_INFINITY
    }

    fn close(&mut self) {
        self.bound = f64::NEG_INFINITY;
    }

    /// Whether a relaxation that was built when these items were `free` is worth building anew.
    pub fn has_outgrown(&self, free: &[u32]) -> bool {
        let decisions: Vec<Decision> =
            free.iter().map(|&item| self.decisions[item as usize]).collect();
        decisions.contains(&Decision::In) || 2 * count(&decisions, Decision::Out) > free.len()
    }

    /// Lowers the bound by a majorant over `items`, and fixes those that it can. Returns the
    /// majorant's own bound.
    pub fn apply(&mut self, items: &[u32], majorant: &Majorant) -> f64 {
        let mut gains = vec![0.0; self.decisions.len()];
        let mut certain = majorant.constant;
        for (&item, &gain) in items.iter().zip(&majorant.gains) {
            gains[item as usize] = gain;
            if self.decisions[item as usize] == Decision::In {
                certain += gain;
            }
        }
        #[cfg(test)]
        self.claims.push((
            Majorant { constant: majorant.constant, gains: gains.clone() },
            self.decisions.clone(),
        ));
        let Some(best) = self.budget.best(&gains, &self.decisions) else {
            self.close();
            return self.bound;
        };
        let bound = certain + best.total + LONG_SUM * (certain.abs() + best.total.abs());
        self.tighten(bound);
        if self.is_closed() {
            return bound;
        }
        for (item, decision) in self.decisions.iter_mut().enumerate() {
            if *decision == Decision::Free {
                *decision = best.forced(item, bound - self.cutoff);
            }
        }
        bound
    }

    /// Takes a bound on the solutions that the node has left.
    fn tighten(&mut self, bound: f64) {
        if self.is_root && bound < self.bound && !self.run.should_stop() {
            self.run.bound(self.run.best_objective().map_or(bound, |best| best.max(bound)));
        }
        self.bound = self.bound.min(bound);
    }

    /// Keeps a choice if it meets the requirements and is the best so far.
    pub fn consider(&mut self, chosen: &[u32]) {
        let items = self.solutions.items(chosen);
        if !self.budget.allows(chosen) || self.run.requirements.check(&items).is_err() {
            return;
        }
        let objective = self.solutions.objective(chosen);
        if objective >= self.cutoff {
            self.cutoff = objective + self.run.step().least_improvement(objective);
            self.found = Some(chosen.to_vec());
            if self.is_root {
                self.run.offer(&items);
            }
        }
    }

    /// Considers the choice that fits and is nearest to a fractional `point` over `items`.
    pub fn round(&mut self, items: &[u32], point: &[f64]) -> Option<Vec<u32>> {
        let mut preferences = vec![0.0; self.decisions.len()];
        items.iter().zip(point).for_each(|(&item, &x)| preferences[item as usize] = x);
        let fit = self.budget.fit(&preferences, &self.decisions);
        if fit == Fit::Impossible {
            self.close();
        }
        fit.found().inspect(|chosen| self.consider(chosen))
    }
}
