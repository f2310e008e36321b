//! A model's objective as a back end sees it, and how far the back end's word on it can be off.

use super::model::Model;
use crate::backend::Column;
use crate::solve::tolerance::CANCELLATION;

/// The absolute error allowed to a back end, in the units that it sees.
const BACKEND_ERROR: f64 = 1e-6;
/// A back end may take a smaller cost for 0.
const VISIBLE_COST: f64 = 1e-5;
/// The tolerance that back ends are built for. It tells [`COARSE_STEPS`] steps apart.
const COARSE_TOLERANCE: f64 = 1e-7;
const COARSE_STEPS: f64 = 5e5;
/// The least tolerance that all back ends take, and the size at which an objective goes with it.
const FINE_TOLERANCE: f64 = 1e-9;
const FINE_SIZE: f64 = 1e6;
/// No cost is passed on above this many times what the known solution can still gain.
const CLIPPING: f64 = 4.0;

/// Minimised, with costs that no good solution pays cut down, and scaled clear of absolute
/// tolerances. Cutting costs down only relaxes the model.
pub(super) struct Scaled {
    pub columns: Vec<Column>,
    pub tolerance: f64,
    factor: f64,
    sign: f64,
    /// The objective and the scaled cost with every column at its cheaper end.
    trivial: (f64, f64),
    /// The size of the terms of that objective.
    trivial_size: f64,
    largest_cost: f64,
    /// What the costs that are still too small to be seen can add up to.
    unseen: f64,
}

impl Scaled {
    /// `step` is what objectives are thought to be multiples of, or 0. It only guides the scale.
    pub fn new(model: &Model, known: Option<&[f64]>, step: f64) -> Self {
        let sign = model.sense.sign();
        let mut columns: Vec<Column> = model
            .columns
            .iter()
            .map(|&column| Column { cost: sign * column.cost, ..column })
            .collect();
        let cheapest: Vec<f64> = columns.iter().map(Column::cheapest).collect();
        let trivial_size = model.offset.abs() + size(&columns, &cheapest);
        let room = known.map_or(f64::INFINITY, |known| excess(&columns, known));
        for column in &mut columns {
            let limit = if column.lower == column.upper { 0.0 } else { CLIPPING * room };
            // A small part of a continuous column can be worth its cost.
            if column.integer || limit == 0.0 || is_unused(column, room) {
                column.cost = column.cost.clamp(-limit, limit);
            }
        }
        let largest = columns.iter().fold(0.0, |largest, column| column.cost.abs().max(largest));
        let magnitude = known.map_or(0.0, |known| size(&columns, known)).max(largest);
        let (factor, tolerance) = match magnitude {
            0.0 => (1.0, COARSE_TOLERANCE),
            _ if magnitude < COARSE_STEPS * step => (1.0 / step, COARSE_TOLERANCE),
            _ => (FINE_SIZE / magnitude, FINE_TOLERANCE),
        };
        let factor = factor.log2().ceil().exp2();
        columns.iter_mut().for_each(|column| column.cost *= factor);
        let faint = columns.iter().filter(|column| column.cost.abs() < VISIBLE_COST);
        Self {
            unseen: faint.map(|column| column.cost.abs() * (column.upper - column.lower)).sum(),
            trivial: (model.objective(&cheapest), cost(&columns, &cheapest)),
            largest_cost: largest * factor,
            columns,
            tolerance,
            factor,
            sign,
            trivial_size,
        }
    }

    pub fn cost(&self, values: &[f64]) -> f64 {
        cost(&self.columns, values)
    }

    /// By how much a back end may be wrong about costs like `cost`, in its own units.
    pub fn error(&self, cost: f64) -> f64 {
        // The negative terms of a vector add up to no more than those of the trivial one.
        let terms = cost.abs() + 2.0 * self.trivial.1.abs();
        2.0 * self.tolerance * terms.max(self.largest_cost) + BACKEND_ERROR + self.unseen
    }

    /// The same in the model's units.
    pub fn objective_error(&self, cost: f64) -> f64 {
        self.error(cost) / self.factor
    }

    /// What is safe to conclude about the objective if a back end says that nothing costs less.
    pub fn safe_bound(&self, claimed: f64) -> f64 {
        let rise = (claimed - self.error(claimed) - self.trivial.1).max(0.0) / self.factor;
        self.trivial.0 + self.sign * (rise - CANCELLATION * self.trivial_size)
    }

    /// Whether every column with a cost is at its cheaper end, so that nothing can be better.
    pub fn is_trivially_best(model: &Model, values: &[f64]) -> bool {
        let is_cheapest = |(column, &value): (&Column, &f64)| {
            column.cost == 0.0
                || value == Column { cost: model.sense.sign() * column.cost, ..*column }.cheapest()
        };
        model.columns.iter().zip(values).all(is_cheapest)
    }
}

/// Whether a good solution can move the column by only a sliver of its range.
fn is_unused(column: &Column, room: f64) -> bool {
    const VISIBLE_PART: f64 = 1e-2;
    column.cost.abs() * (column.upper - column.lower) * VISIBLE_PART > room
}

fn cost(columns: &[Column], values: &[f64]) -> f64 {
    columns.iter().zip(values).map(|(column, value)| column.cost * value).sum()
}

fn size(columns: &[Column], values: &[f64]) -> f64 {
    columns.iter().zip(values).map(|(column, value)| (column.cost * value).abs()).sum()
}

/// How much more `values` cost than the cheapest ends do.
fn excess(columns: &[Column], values: &[f64]) -> f64 {
    columns
        .iter()
        .zip(values)
        .map(|(column, value)| column.cost * (value - column.cheapest()))
        .sum()
}
