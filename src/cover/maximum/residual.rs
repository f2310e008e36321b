//! What is left of a coverage instance once some columns are decided.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::{Coverage, Point};
use crate::cover::Lists;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Decision {
    Free,
    In,
    Out,
}

#[derive(Clone, Debug)]
pub(super) struct Residual {
    /// The columns taken so far, by their numbers in the whole instance.
    pub taken: Vec<u32>,
    /// The number in the whole instance of each free column.
    pub ids: Vec<u32>,
    /// How many more are to be taken.
    pub budget: usize,
    /// The weight that no free column can cover.
    pub lost: f64,
    /// For each free column, the weight that it alone covers and that is not among the rows.
    pub own: Vec<f64>,
    pub rows: Lists,
    pub rows_of: Lists,
    pub weights: Vec<f64>,
}

impl Residual {
    /// The instance as it is, row for row.
    pub fn whole(coverage: &Coverage, budget: usize) -> Self {
        let count = coverage.column_count;
        Self {
            taken: Vec::new(),
            ids: (0..count as u32).collect(),
            budget: budget.min(count),
            lost: 0.0,
            own: vec![0.0; count],
            rows: coverage.rows.clone(),
            rows_of: coverage.rows.transposed(count),
            weights: coverage.weights.clone(),
        }
    }

    pub fn column_count(&self) -> usize {
        self.ids.len()
    }

    pub fn bytes(&self) -> usize {
        8 * self.rows.entry_count() + 24 * self.rows.len() + 40 * self.column_count() + 4 * self.taken.len() + 400
    }

    /// Applies decisions, drops the rows they settle and merges those that become equal.
    /// `None` if they take too many columns or leave too few.
    pub fn restrict(&self, decisions: &[Decision], point: &Point) -> Option<(Self, Point)> {
        const GONE: u32 = u32::MAX;
        let mut next = Self { taken: self.taken.clone(), lost: self.lost, ..Self::empty() };
        let (mut shares, mut prices) = (Vec::new(), Vec::<f64>::new());
        let mut renumbered = vec![GONE; self.column_count()];
        let mut covered = vec![false; self.rows.len()];
        for (column, decision) in decisions.iter().enumerate() {
            match decision {
                Decision::In => {
                    next.taken.push(self.ids[column]);
                    self.rows_of.get(column).iter().for_each(|&row| covered[row as usize] = true);
                }
                Decision::Out => next.lost += self.own[column],
                Decision::Free => {
                    renumbered[column] = next.ids.len() as u32;
                    next.ids.push(self.ids[column]);
                    next.own.push(self.own[column]);
                    shares.push(point.shares[column]);
                }
            }
        }
        next.budget = self.budget.checked_sub(next.taken.len() - self.taken.len())?;
        // The whole budget is always spent, so a longer row cannot be missed.
        let longest_avoidable = next.ids.len().checked_sub(next.budget)?;
        let mut known: HashTable<(u64, usize)> = HashTable::with_capacity(self.rows.len());
        let mut buffer = vec![0; self.column_count()];
        for (index, row) in self.rows.iter().enumerate().filter(|&(index, _)| !covered[index]) {
            let mut length = 0;
            for &column in row {
                buffer[length] = renumbered[column as usize];
                length += usize::from(buffer[length] != GONE);
            }
            let (row, weight) = (&buffer[..length], self.weights[index]);
            match *row {
                [] => next.lost += weight,
                [only] => next.own[only as usize] += weight,
                _ if length > longest_avoidable || weight == 0.0 => {}
                _ => {
                    let hash = FxBuildHasher.hash_one(row);
                    if let Some(&(_, twin)) =
                        known.find(hash, |&(other, twin)| other == hash && next.rows.get(twin) == row)
                    {
                        next.weights[twin] += weight;
                        prices[twin] += point.prices[index];
                    } else {
                        known.insert_unique(hash, (hash, next.rows.len()), |entry| entry.0);
                        next.rows.push(row.iter().copied());
                        next.weights.push(weight);
                        prices.push(point.prices[index]);
                    }
                }
            }
        }
        next.rows_of = next.rows.transposed(next.ids.len());
        Some((next, Point { prices, shares, pace: point.pace }))
    }

    fn empty() -> Self {
        Self::whole(&Coverage { column_count: 0, rows: Lists::default(), weights: Vec::new() }, 0)
    }

    /// For each column, its own weight plus the `values` of its rows.
    pub fn totals(&self, values: &[f64]) -> Vec<f64> {
        let total = |(rows, own): (&[u32], &f64)| own + rows.iter().map(|&row| values[row as usize]).sum::<f64>();
        self.rows_of.iter().zip(&self.own).map(total).collect()
    }

    /// A choice of free columns as a choice in the whole instance.
    pub fn completed(&self, columns: &[u32]) -> Vec<u32> {
        self.taken.iter().copied().chain(columns.iter().map(|&column| self.ids[column as usize])).collect()
    }
}

/// The positions of the `count` largest values; the first among equals.
pub(super) fn largest(values: &[f64], count: usize) -> Vec<u32> {
    let mut order: Vec<u32> = (0..values.len() as u32).collect();
    if count < order.len() {
        order.select_nth_unstable_by(count, |&a, &b| values[b as usize].total_cmp(&values[a as usize]).then(a.cmp(&b)));
        order.truncate(count);
    }
    order
}

/// The sum of the `count` largest values, which are reordered.
pub(super) fn sum_of_largest(values: &mut [f64], count: usize) -> f64 {
    if count < values.len() {
        values.select_nth_unstable_by(count, |a, b| b.total_cmp(a));
    }
    values.iter().take(count).sum()
}
