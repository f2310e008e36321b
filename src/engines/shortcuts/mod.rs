//! Choosing k shortcuts in a network, where a pair counts once its distance falls to a limit.
//!
//! Delay minimisation and group coverage both take this form. `models/delay.md` proves the bounds
//! used here.

mod explore;
mod heuristics;
mod kernels;
pub(crate) mod model;
mod multipliers;
mod network;
mod node;
mod reduce;
pub(crate) mod restricted;
pub(crate) mod search;
mod shares;
mod spread;
mod tables;

pub(crate) use network::{Network, Point, Shortcut};
use rustc_hash::FxHashSet;
pub(crate) use tables::Tables;

use crate::solve::Item;
use crate::solve::tolerance::{CANCELLATION, SHORT_SUM};

/// What a pair is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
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
    /// Finite. Under [`Goal::Saving`] it is `distance`.
    pub limit: f64,
}

/// One instance. A solution lists positions in `network.shortcuts`.
#[derive(Debug)]
pub(crate) struct Design {
    pub network: Network,
    /// Sorted by origin.
    pub pairs: Vec<Pair>,
    pub goal: Goal,
    pub budget: usize,
    /// The objective of the empty solution.
    pub base: f64,
}

impl Design {
    pub fn items(&self, solution: &[u32]) -> Vec<Item> {
        solution.iter().map(|&shortcut| self.network.shortcuts[shortcut as usize].item).collect()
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
    fn rounding(&self) -> f64 {
        match self.goal {
            Goal::Threshold => 0.0,
            Goal::Saving => CANCELLATION * self.trivial_bound(),
        }
    }

    /// An upper bound on what `pair` is worth at a `distance` that was added up in any order.
    fn worth(&self, pair: &Pair, distance: f64) -> f64 {
        match self.goal {
            Goal::Threshold if distance <= pair.loose_limit() => pair.weight,
            Goal::Threshold => 0.0,
            Goal::Saving => pair.weight * (pair.distance - distance).max(0.0),
        }
    }
}

impl Pair {
    /// The limit with room for rounding in double precision.
    fn loose_limit(&self) -> f64 {
        self.limit * (1.0 + SHORT_SUM)
    }
}
