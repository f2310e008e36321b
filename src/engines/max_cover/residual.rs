//! What is left of a coverage instance once some columns are decided.

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::instance::{Coverage, column_key};
use crate::base::Lists;
use crate::engines::select::{Decision, Point, count};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    /// The columns left out are gone for good.
    Search,
    /// They are only set aside, so every row that a column covers keeps a price, to be lifted back.
    Pricing,
}

/// What has become of a row in a restriction for pricing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum RowState {
    Covered,
    Lost,
    Merged(u32),
}

pub(super) struct Restriction {
    pub residual: Residual,
    pub point: Point,
    /// Where each column came from.
    pub columns: Vec<usize>,
    states: Vec<RowState>,
}

impl Restriction {
    /// The point of a restriction for pricing, in terms of the instance that it came from.
    pub fn lift(&self, parent: &Residual) -> Point {
        let mut shares = vec![0.0; parent.column_count()];
        self.columns
            .iter()
            .zip(&self.point.shares)
            .for_each(|(&column, &share)| shares[column] = share);
        let ratios: Vec<f64> = self
            .point
            .prices
            .iter()
            .zip(&self.residual.weights)
            .map(|(price, weight)| price / weight)
            .collect();
        let price = |(state, weight): (&RowState, &f64)| match *state {
            RowState::Covered => 0.0,
            RowState::Lost => *weight,
            RowState::Merged(row) => weight * ratios[row as usize],
        };
        self.point.with(self.states.iter().zip(&parent.weights).map(price).collect(), shares)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Residual {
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

    /// Applies decisions that leave a budget, drops the rows they settle and merges those that
    /// become equal.
    pub(super) fn restrict(
        &self,
        decisions: &[Decision],
        point: &Point,
        purpose: Purpose,
    ) -> Restriction {
        let with = |wanted: Decision| {
            (0..self.column_count()).filter(move |&column| decisions[column] == wanted)
        };
        let mut states = vec![RowState::Lost; self.rows.len()];
        with(Decision::In)
            .flat_map(|column| self.rows_of.get(column))
            .for_each(|&row| states[row as usize] = RowState::Covered);
        let columns: Vec<usize> = with(Decision::Free).collect();
        let budget = self.budget - count(decisions, Decision::In);
        let mut lost = self.lost + with(Decision::Out).map(|column| self.own[column]).sum::<f64>();
        let mut own: Vec<f64> = columns.iter().map(|&column| self.own[column]).collect();

        // Rows are told apart by their columns' keys, so the work follows the columns that stay.
        let mut marks = vec![(0_u128, 0_u32, 0_u32); self.rows.len()];
        for (&column, place) in columns.iter().zip(0..) {
            let key = column_key(place);
            for &row in self.rows_of.get(column) {
                let mark = &mut marks[row as usize];
                *mark = (mark.0 ^ key, mark.1 + 1, place);
            }
        }
        let mut weights = Vec::<f64>::new();
        let mut prices = Vec::<f64>::new();
        let mut known = FxHashMap::with_capacity_and_hasher(self.rows.len(), FxBuildHasher);
        let mut renumbered = vec![u32::MAX; self.rows.len()];
        for (row, (state, &(key, length, last))) in states
            .iter_mut()
            .zip(&marks)
            .enumerate()
            .filter(|(_, (state, _))| **state == RowState::Lost)
        {
            let weight = self.weights[row];
            match (length as usize, purpose) {
                (0, _) => lost += weight,
                (1, Purpose::Search) => own[last as usize] += weight,
                // The whole budget is always spent, so a row this long cannot be missed.
                (length, Purpose::Search) if length + budget > columns.len() => {}
                _ if weight == 0.0 => {}
                _ => {
                    let merged = *known.entry(key).or_insert_with(|| {
                        renumbered[row] = weights.len() as u32;
                        weights.push(0.0);
                        prices.push(0.0);
                        renumbered[row]
                    });
                    weights[merged as usize] += weight;
                    prices[merged as usize] += point.prices[row];
                    *state = RowState::Merged(merged);
                }
            }
        }
        let mut rows_of = Lists::default();
        let mut buffer = vec![0; weights.len() + 1];
        for &column in &columns {
            let mut length = 0;
            for &row in self.rows_of.get(column) {
                buffer[length] = renumbered[row as usize];
                length += usize::from(buffer[length] != u32::MAX);
            }
            rows_of.push(buffer[..length].iter().copied());
        }
        let residual = Self {
            taken: self
                .taken
                .iter()
                .copied()
                .chain(with(Decision::In).map(|column| self.ids[column]))
                .collect(),
            ids: columns.iter().map(|&column| self.ids[column]).collect(),
            budget,
            lost,
            own,
            rows: rows_of.transposed(weights.len()),
            rows_of,
            weights,
        };
        let shares = columns.iter().map(|&column| point.shares[column]).collect();
        Restriction { residual, point: point.with(prices, shares), columns, states }
    }

    /// A column's own weight plus the `values` of its rows.
    pub fn total(&self, column: usize, values: &[f64]) -> f64 {
        let (chunks, rest) = self.rows_of.get(column).as_chunks::<4>();
        let value = |row: u32| values[row as usize];
        let chunks =
            chunks.iter().map(|&[a, b, c, d]| (value(a) + value(b)) + (value(c) + value(d)));
        self.own[column] + chunks.chain(rest.iter().map(|&row| value(row))).sum::<f64>()
    }

    /// A choice of free columns as a choice in the whole instance.
    pub fn completed(&self, columns: &[u32]) -> Vec<u32> {
        self.taken
            .iter()
            .copied()
            .chain(columns.iter().map(|&column| self.ids[column as usize]))
            .collect()
    }
}
