//! Greedy covers.

use super::instance::Cover;
use crate::engines::lazy_greedy::LazyGreedy;

/// Stands in for a cost of 0 in a ratio.
pub(super) const ALMOST_FREE: f64 = 1e-200;

impl Cover {
    /// Takes the column with the most new rows for its cost until enough are covered, and returns
    /// them in that order.
    ///
    /// The cost is within H(d) of the optimum, for columns of at most d rows. The instance must be
    /// feasible.
    pub fn greedy(&self) -> Vec<u32> {
        self.greedy_at(|column| self.costs[column])
    }

    fn greedy_at(&self, price: impl Fn(usize) -> f64) -> Vec<u32> {
        let mut open = self.weights.clone();
        let mut needed = open.iter().sum::<f64>() - self.spare;
        let ratio = |column: u32, open: &[f64], needed: f64| {
            let gain: f64 =
                self.columns.get(column as usize).iter().map(|&row| open[row as usize]).sum();
            gain.min(needed) / price(column as usize).max(ALMOST_FREE)
        };
        let ratios =
            (0..self.costs.len() as u32).map(|column| (column, ratio(column, &open, needed)));
        let mut queue = LazyGreedy::new(ratios.filter(|&(_, ratio)| ratio > 0.0));
        let mut chosen = Vec::new();
        while needed > 0.0
            && let Some((column, _)) = queue.pop(|column| ratio(column, &open, needed))
        {
            for &row in self.columns.get(column as usize) {
                needed -= std::mem::take(&mut open[row as usize]);
            }
            chosen.push(column);
        }
        chosen
    }

    /// A minimal cover that follows `primal`, which says from 0 to 1 how much a column is wanted.
    pub fn rounded(&self, primal: &[f64]) -> Vec<u32> {
        self.minimal(
            self.greedy_at(|column| self.costs[column] * (1.001 - primal[column].min(1.0))),
        )
    }

    /// Drops the columns that a cover can do without, the dearest first.
    pub fn minimal(&self, mut chosen: Vec<u32>) -> Vec<u32> {
        let (mut hits, mut missed) = self.hits(&chosen);
        chosen.sort_by(|&a, &b| self.costs[b as usize].total_cmp(&self.costs[a as usize]));
        chosen.retain(|&column| {
            let rows = self.columns.get(column as usize).iter().map(|&row| row as usize);
            let loss: f64 =
                rows.clone().filter(|&row| hits[row] == 1).map(|row| self.weights[row]).sum();
            let is_needed = missed + loss > self.spare;
            if !is_needed {
                missed += loss;
                rows.for_each(|row| hits[row] -= 1);
            }
            is_needed
        });
        chosen
    }
}
