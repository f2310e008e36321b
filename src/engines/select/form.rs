//! What the search needs of an instance.

use super::{Effort, Point};
use crate::engines::budget::{Decision, count, sum_of_largest};
use crate::solve::Run;
use crate::solve::tolerance::safe_difference;

pub(crate) trait Form: Sized + Send + Sync {
    /// How many columns are to be taken.
    fn budget(&self) -> usize;

    /// A column's number in the whole instance.
    fn id(&self, column: usize) -> u32;

    /// How much is at stake with a column, in any unit.
    fn importance(&self, column: usize, gain: f64) -> f64;

    /// What the prices prove. They must come from `relax` under the same columns taken, unless none
    /// is.
    fn bound(&self, decisions: &[Decision], prices: &[f64]) -> Bound;

    /// Improves `point` among the free columns, and offers its rounding.
    fn relax(&self, decisions: &[Decision], point: &mut Point, task: &mut Task);

    /// Offers the best choice if that needs no search, as it must when at most one column is left
    /// to take or none is left to drop. It is asked after `compacted`.
    fn solve_if_trivial(&self, decisions: &[Decision], best: &mut Best) -> bool;

    /// An instance of the free columns alone, if that is cheaper to work on.
    fn compacted(
        &self,
        _decisions: &[Decision],
        _point: &Point,
        _run: &Run,
    ) -> Option<Compacted<Self>> {
        None
    }
}

pub(crate) struct Compacted<F> {
    pub form: F,
    pub point: Point,
    /// Where each column came from.
    pub columns: Vec<usize>,
    pub bytes: usize,
}

/// The terms of the work on one node, and what it finds.
pub(crate) struct Task<'a> {
    /// Only choices that lose at most this are wanted.
    pub cutoff: f64,
    pub effort: Effort,
    pub best: Best,
    pub run: &'a Run,
}

impl<'a> Task<'a> {
    pub fn new(cutoff: f64, effort: Effort, run: &'a Run) -> Self {
        Self { cutoff, effort, best: Best::default(), run }
    }
}

/// What some prices prove.
#[derive(Clone, Debug)]
pub(crate) struct Bound {
    /// No choice loses less.
    pub loss: f64,
    /// What each column collects; minus infinity for one that is not free.
    pub gains: Vec<f64>,
}

impl Bound {
    /// What is `charged`, less the largest gains within what is left of the budget, less a margin
    /// for rounding.
    pub fn new(
        form: &impl Form,
        decisions: &[Decision],
        charged: f64,
        gain: impl Fn(usize) -> f64,
    ) -> Self {
        let gain = |(column, &decision)| {
            if decision == Decision::Free { gain(column) } else { f64::NEG_INFINITY }
        };
        let gains: Vec<f64> = decisions.iter().enumerate().map(gain).collect();
        let collected =
            sum_of_largest(gains.clone(), form.budget() - count(decisions, Decision::In));
        Self { loss: safe_difference(charged, collected), gains }
    }

    /// How much the bound would rise without the columns that `working` sets aside.
    pub(super) fn shortfall(&self, working: &[Decision], budget: usize) -> f64 {
        let free =
            self.gains.iter().zip(working).filter(|(_, decision)| **decision == Decision::Free);
        sum_of_largest(self.gains.clone(), budget)
            - sum_of_largest(free.map(|(&gain, _)| gain).collect(), budget)
    }
}

/// The best choice met on the way, with its loss.
#[derive(Debug, Default)]
pub(crate) struct Best(pub Option<(Vec<u32>, f64)>);

impl Best {
    pub fn offer(&mut self, columns: Vec<u32>, loss: f64) {
        if self.0.as_ref().is_none_or(|best| loss < best.1) {
            self.0 = Some((columns, loss));
        }
    }
}
