//! An instance: a network, the pairs that travel in it, and what they are worth.

use rustc_hash::FxHashSet;

use super::buckets::Point;
use super::graph::{Shortcut, ShortcutGraph};
use crate::engines::budget::Budget;
use crate::solve::tolerance::{CANCELLATION, SHORT_SUM};
use crate::solve::{Item, Run};

/// What a pair is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Payoff {
    /// Its weight, once its distance is at most its limit.
    Threshold,
    /// Its weight for each unit by which its distance falls.
    Saving,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair {
    pub origin: Point,
    pub destination: Point,
    pub weight: f64,
    /// Without any shortcut; infinite if there is no path.
    pub distance: f64,
    /// Finite. Under [`Payoff::Saving`] it is `distance`.
    pub limit: f64,
}

/// One instance. A solution lists positions in `network.shortcuts`.
#[derive(Debug)]
pub(crate) struct ShortcutProblem {
    pub network: ShortcutGraph,
    /// Sorted by origin.
    pub pairs: Vec<Pair>,
    pub payoff: Payoff,
    /// The most shortcuts of a solution.
    pub budget: usize,
    /// Part of every solution, and of the network already.
    pub fixed: Vec<Item>,
    /// The objective without any shortcut.
    pub base: f64,
}

impl ShortcutProblem {
    pub fn items(&self, solution: &[u32]) -> Vec<Item> {
        let chosen =
            solution.iter().map(|&shortcut| self.network.shortcuts[shortcut as usize].item);
        self.fixed.iter().copied().chain(chosen).collect()
    }

    /// The budget and the run's requirements, for a choice among the shortcuts at `positions`.
    pub fn limits(&self, positions: &[u32], run: &Run) -> Budget {
        Budget::at_most(self.budget).requiring(
            &run.requirements,
            &self.items(positions)[self.fixed.len()..],
            &self.fixed,
        )
    }

    pub fn all_positions(&self) -> Vec<u32> {
        (0..self.network.shortcuts.len() as u32).collect()
    }

    /// Counts in the base the pairs that are within their limits, at their new `distances`.
    pub fn settle(&mut self, distances: &[f64]) {
        for (mut pair, &distance) in std::mem::take(&mut self.pairs).into_iter().zip(distances) {
            let is_done = self.payoff == Payoff::Threshold && distance <= pair.limit;
            if self.payoff == Payoff::Saving {
                self.base += self.worth(&pair, distance);
                pair.limit = distance;
            }
            if is_done {
                self.base += pair.weight;
            } else {
                self.pairs.push(Pair { distance, ..pair });
            }
        }
    }

    /// The shortcuts that `items` stand for.
    pub fn positions(&self, items: &[Item]) -> Vec<u32> {
        let items: FxHashSet<Item> = items.iter().copied().collect();
        let is_named = |shortcut: &Shortcut| match shortcut.item {
            Item::Edge(tail, head)
                if shortcut.back.is_some() && items.contains(&Item::Edge(head, tail)) =>
            {
                true
            }
            item => items.contains(&item),
        };
        self.network
            .shortcuts
            .iter()
            .zip(0..)
            .filter(|(shortcut, _)| is_named(shortcut))
            .map(|found| found.1)
            .collect()
    }

    /// No solution is better than one that gives every pair all it can be worth.
    pub fn trivial_bound(&self) -> f64 {
        self.base + self.pairs.iter().map(|pair| self.worth(pair, 0.0)).sum::<f64>()
    }

    /// What rounding can add to an objective: a saving is a difference of two path lengths.
    pub(super) fn rounding(&self) -> f64 {
        match self.payoff {
            Payoff::Threshold => 0.0,
            Payoff::Saving => CANCELLATION * self.trivial_bound(),
        }
    }

    /// An upper bound on what `pair` is worth at a `distance` that was added up in any order.
    pub(super) fn worth(&self, pair: &Pair, distance: f64) -> f64 {
        match self.payoff {
            Payoff::Threshold if distance <= pair.loose_limit() => pair.weight,
            Payoff::Threshold => 0.0,
            Payoff::Saving => pair.weight * (pair.distance - distance).max(0.0),
        }
    }
}

impl Pair {
    /// The limit with room for rounding in double precision.
    pub(super) fn loose_limit(&self) -> f64 {
        self.limit * (1.0 + SHORT_SUM)
    }
}

/// Gives the true objective of a solution, which the problem may overrate but must not underrate.
pub(crate) type Evaluator<'a> = &'a (dyn Fn(&[Item]) -> f64 + Sync);
