//! Weighted maximum coverage: choose at most k columns so that the rows they hit weigh most.
//!
//! SKELETON: these signatures are fixed, the bodies are being written.
#![allow(unused_variables, dead_code)]

use super::Lists;
use crate::Result;
use crate::solve::Run;

#[derive(Clone, Debug)]
pub(crate) struct Coverage {
    pub column_count: usize,
    /// For each row the columns that cover it, sorted and distinct.
    pub rows: Lists,
    /// Not negative.
    pub weights: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Choice {
    /// At most k.
    pub columns: Vec<u32>,
    pub weight: f64,
}

/// What a search reports as it goes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Found<'a> {
    /// A better choice.
    Choice(&'a Choice),
    /// No choice covers more weight. The last one equals the best weight if the search finished.
    Bound(f64),
}

impl Coverage {
    /// Within 1 - 1/e of the optimum.
    pub fn greedy(&self, budget: usize) -> Choice {
        todo!()
    }

    /// Swaps columns for as long as that helps.
    pub fn improve(&self, start: &[u32], run: &Run) -> Choice {
        todo!()
    }

    /// Lagrangian branch and bound. It only reads limits and settings from `run`, and adds to its counters.
    pub fn solve(&self, budget: usize, run: &Run, report: impl Fn(Found) + Sync) -> Result<Choice> {
        todo!()
    }
}
