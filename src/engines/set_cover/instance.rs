//! An instance, and what a solve reports about it.

use crate::base::Lists;

#[derive(Clone, Debug)]
pub(crate) struct Cover {
    /// Finite and not negative.
    pub(super) costs: Vec<f64>,
    pub(super) rows: Lists,
    pub(super) columns: Lists,
    /// How many of the original rows each row stands for.
    pub(super) weights: Vec<f64>,
    /// The weight that may stay uncovered.
    pub(super) spare: f64,
}

/// What a solve reports as it goes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Found<'a> {
    /// The columns of a cover.
    Cover(&'a [u32]),
    /// No cover costs less. The last one equals the best cost if an exact plan finished.
    Bound(f64),
}

impl Cover {
    /// Each row lists its columns, sorted and distinct. Up to `spare` rows may stay uncovered.
    pub fn new(costs: Vec<f64>, rows: Lists, spare: usize) -> Self {
        let weights = vec![1.0; rows.len()];
        Self::weighted(costs, rows, weights, spare as f64)
    }

    /// Row weights are whole and positive, and rows that weigh up to `spare` in all may stay
    /// uncovered.
    pub fn weighted(costs: Vec<f64>, rows: Lists, weights: Vec<f64>, spare: f64) -> Self {
        Self { columns: rows.transposed(costs.len()), costs, rows, weights, spare }
    }

    pub(super) fn is_partial(&self) -> bool {
        self.spare > 0.0
    }

    /// The cost of every column, if they all have the same and it is not 0.
    pub(super) fn uniform_cost(&self) -> Option<f64> {
        let first = *self.costs.first()?;
        (first > 0.0 && self.costs.iter().all(|&cost| cost == first)).then_some(first)
    }

    /// The least cost of hitting each row.
    pub(super) fn cheapest_by_row(&self) -> Vec<f64> {
        let cost = |&column: &u32| self.costs[column as usize];
        self.rows.iter().map(|row| row.iter().map(cost).fold(f64::INFINITY, f64::min)).collect()
    }

    /// Whether every cover hits this row.
    pub(super) fn is_mandatory(&self, row: usize) -> bool {
        self.weights[row] > self.spare
    }

    /// What one pass over the matrix costs.
    pub fn size(&self) -> usize {
        self.rows.entry_count() + self.rows.len() + self.costs.len()
    }

    pub(super) fn cost(&self, columns: &[u32]) -> f64 {
        columns.iter().map(|&column| self.costs[column as usize]).sum()
    }

    /// How many of `columns` hit each row, and the weight of the rows that none hits.
    pub(super) fn hits(&self, columns: &[u32]) -> (Vec<u32>, f64) {
        let mut hits = vec![0; self.rows.len()];
        for &column in columns {
            self.columns.get(column as usize).iter().for_each(|&row| hits[row as usize] += 1);
        }
        let missed = hits
            .iter()
            .zip(&self.weights)
            .filter(|(hits, _)| **hits == 0)
            .map(|(_, weight)| weight)
            .sum();
        (hits, missed)
    }
}
