//! An instance of covering.

use crate::base::Lists;
use crate::engines::budget::{Budget, Decision};
use crate::solve::{Item, Run};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Goal {
    /// The least cost that leaves at most `spare` elements uncovered.
    Cheapest { spare: usize },
    /// The most weight that at most `budget` sets cover, the fixed ones among them.
    Most { budget: usize },
}

#[derive(Clone, Debug)]
pub(crate) struct Covering {
    /// For each set; finite and not negative.
    pub costs: Vec<f64>,
    /// `In` for a fixed set, and `Out` for one that may not be chosen.
    pub decisions: Vec<Decision>,
    /// For each element the sets that hold it and are not `Out`, sorted and distinct.
    pub holders: Lists,
    /// For each element; they count only in `Goal::Most`.
    pub weights: Vec<f64>,
    /// An element is covered once this many chosen sets hold it; at least 1.
    pub times: usize,
    pub goal: Goal,
}

impl Covering {
    pub(super) fn sets_that_are(&self, decision: Decision) -> Vec<u32> {
        (0..self.costs.len() as u32)
            .filter(|&set| self.decisions[set as usize] == decision)
            .collect()
    }

    /// On all sets, the fixed ones included.
    pub(super) fn budget(&self, run: &Run) -> Budget {
        let most = match self.goal {
            Goal::Cheapest { .. } => self.costs.len(),
            Goal::Most { budget } => budget,
        };
        Budget::at_most(most).requiring(
            &run.requirements,
            &Item::singles(0..self.costs.len() as u32),
            &[],
        )
    }

    /// How many more sets each element needs after the fixed ones.
    pub(super) fn needs(&self) -> Vec<usize> {
        let is_fixed = |set: &&u32| self.decisions[**set as usize] == Decision::In;
        self.holders
            .iter()
            .map(|sets| self.times.saturating_sub(sets.iter().filter(is_fixed).count()))
            .collect()
    }
}
