//! Large whole costs that are nearly multiples of the least, such as 10⁹ and 10⁹ + 1.
//!
//! Their step of 1 is lost in the rounding of a bound, so ties could not be pruned. But their sums
//! leave wide gaps, and a bound that reaches a gap may cross it.

use crate::solve::tolerance::EXACT_SUMS;

/// Every value is a multiple of `size`, plus something from 0 to `rest`. Both are whole.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grain {
    size: f64,
    rest: f64,
}

impl Grain {
    /// Of the values that `join` makes of distinct `terms`: their sum or their maximum.
    pub fn of(terms: impl Iterator<Item = f64> + Clone, join: fn(f64, f64) -> f64) -> Option<Self> {
        let size = terms.clone().filter(|&term| term > 0.0).reduce(f64::min)?;
        let is_whole = size > 1.0 && terms.clone().all(|term| term.fract() == 0.0);
        is_whole.then(|| Self { size, rest: terms.map(|term| term % size).fold(0.0, join) })
    }

    /// Of sums of one value for each demand, times that demand, if they leave gaps.
    pub fn times(self, demands: &[f64]) -> Option<Self> {
        let rest = self.rest * demands.iter().sum::<f64>();
        let is_whole = demands.iter().all(|demand| demand.fract() == 0.0);
        (is_whole && rest > 0.0 && rest < self.size).then_some(Self { rest, ..self })
    }

    /// No value lies above this and at or below `limit`.
    pub fn at_most(self, limit: f64) -> f64 {
        if (0.0..EXACT_SUMS).contains(&limit) {
            limit.min(limit - limit % self.size + self.rest)
        } else {
            limit
        }
    }
}
