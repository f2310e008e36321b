//! All columns and rows of a relaxation, and the bound that any multipliers prove on them.

use crate::backend::{Column, Relation, Row, Var};
use crate::solve::tolerance::{LONG_SUM, SHORT_SUM};

/// A row of a relaxation. It keeps its number while it is out of the solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RowId(pub u32);

pub(super) struct PoolRow {
    pub terms: Vec<(Var, f64)>,
    pub relation: Relation,
    pub rhs: f64,
    /// It may leave the solver while it is slack.
    pub is_cut: bool,
    /// The solves since it was last tight.
    pub idle: u32,
    /// Its position in the solver, now or after the next load.
    pub place: Option<u32>,
}

impl PoolRow {
    pub fn as_row(&self) -> Row<'_> {
        Row { terms: &self.terms, relation: self.relation, rhs: self.rhs }
    }

    /// By how much `values` break it, relative to its right-hand side; negative if it is slack.
    pub fn violation(&self, values: &[f64]) -> f64 {
        let sum: f64 = self.terms.iter().map(|&(var, factor)| factor * values[var.index()]).sum();
        let range = self.as_row().range();
        (range.start() - sum).max(sum - range.end()) / self.rhs.abs().max(1.0)
    }

    /// The nearest multiplier that has a sign which this row allows.
    pub fn usable(&self, dual: f64) -> f64 {
        match self.relation {
            _ if !dual.is_finite() => 0.0,
            Relation::AtLeast => dual.max(0.0),
            Relation::AtMost => dual.min(0.0),
            Relation::Equal => dual,
        }
    }
}

/// What some multipliers prove.
pub(super) struct Proof {
    /// Nothing within the columns' bounds that meets the rows costs less.
    pub bound: f64,
    /// Each nearer to 0 than the true one.
    pub reduced_costs: Vec<f64>,
}

impl Proof {
    /// Takes each column's cost and present bounds, and rows with multipliers that are usable.
    pub fn new<'a>(
        constant: f64,
        columns: impl Iterator<Item = Column> + Clone,
        rows: impl Iterator<Item = (&'a PoolRow, f64)>,
    ) -> Self {
        // Each reduced cost, with the size of its terms.
        let mut sums: Vec<(f64, f64)> =
            columns.clone().map(|column| (column.cost, column.cost.abs())).collect();
        let mut bound = constant;
        let mut size = constant.abs();
        for (row, dual) in rows.filter(|(_, dual)| *dual != 0.0) {
            bound += dual * row.rhs;
            size += (dual * row.rhs).abs();
            for &(var, factor) in &row.terms {
                let sum = &mut sums[var.index()];
                sum.0 -= dual * factor;
                sum.1 += (dual * factor).abs();
            }
        }
        let mut reduced_costs = Vec::with_capacity(sums.len());
        for (column, (reduced, terms)) in columns.zip(sums) {
            let noise = 2.0 * SHORT_SUM * terms;
            let at = |value: f64| reduced * value - noise * value.abs();
            let least = at(column.lower).min(at(column.upper));
            bound += least;
            size += least.abs();
            reduced_costs
                .push(reduced.signum() * (reduced.abs() * (1.0 - LONG_SUM) - noise).max(0.0));
        }
        let bound = bound - LONG_SUM * size;
        Self { bound: if bound.is_nan() { f64::NEG_INFINITY } else { bound }, reduced_costs }
    }
}
