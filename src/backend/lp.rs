//! A linear program that stays in its solver, and what each back end can do.

use std::time::Duration;

use super::matrix::{Column, Row};
use super::request::SolverOptions;
use crate::Result;

/// What a back end says of itself.
#[derive(Clone, Copy)]
pub(crate) struct Abilities {
    /// It rarely finishes a model with more nonzeros than this.
    pub practical_nonzeros: usize,
    /// A stalled search may fare better on it.
    pub takes_over_searches: bool,
    /// Opens an empty linear program.
    pub open_lp: Option<OpenLp>,
}

pub(super) type OpenLp = fn(&SolverOptions) -> Result<Box<dyn Lp>>;

impl Abilities {
    /// A full MIP solver that keeps nothing between solves.
    pub const ONE_SHOT: Self =
        Self { practical_nonzeros: usize::MAX, takes_over_searches: true, open_lp: None };
}

/// A minimum over bounded columns. Each solve begins at the last basis. Nothing that it says is
/// trusted: bounds and reduced costs are worked out from its duals.
pub(crate) trait Lp: Send {
    fn add_columns(&mut self, columns: &[NewColumn]) -> Result<()>;

    fn add_rows(&mut self, rows: &[Row]) -> Result<()>;

    /// Removes the rows at these rising positions. The others keep their order.
    fn remove_rows(&mut self, positions: &[u32]) -> Result<()>;

    /// Takes each column's position, in rising order, with its lower and upper bound.
    fn set_bounds(&mut self, bounds: &[(u32, f64, f64)]) -> Result<()>;

    fn solve(&mut self, limits: &LpLimits) -> Result<LpAnswer>;
}

pub(crate) struct NewColumn {
    pub column: Column,
    /// Its factor in each of the rows that are there already.
    pub entries: Vec<(u32, f64)>,
}

#[cfg_attr(not(feature = "highs"), allow(dead_code, reason = "only HiGHS heeds every limit"))]
pub(crate) struct LpLimits<'a> {
    /// The solve may end once the optimum is known to be above this.
    pub cutoff: f64,
    pub time: Option<Duration>,
    pub should_stop: &'a (dyn Fn() -> bool + Sync),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LpEnd {
    Optimal,
    /// No vector is feasible, or none is within the cutoff.
    Hopeless,
    /// Cut short, or failed.
    Stopped,
}

pub(crate) struct LpAnswer {
    pub end: LpEnd,
    pub values: Vec<f64>,
    /// Positive where a row's lower end binds.
    pub duals: Vec<f64>,
    /// Multipliers that add the rows up to a contradiction, if the solver has them.
    pub ray: Option<Vec<f64>>,
    pub pivots: usize,
}

/// Sparse vectors in the arrays that C interfaces take.
#[cfg(any(feature = "highs", feature = "cbc"))]
pub(super) struct Packed {
    /// One more than there are vectors.
    pub starts: Vec<i32>,
    pub indices: Vec<i32>,
    pub factors: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// Empty for rows.
    pub costs: Vec<f64>,
}

#[cfg(any(feature = "highs", feature = "cbc"))]
impl Packed {
    pub fn rows<'a>(rows: impl Iterator<Item = Row<'a>>) -> Result<Self> {
        let mut packed = Self::empty();
        for row in rows {
            packed.push(row.terms.iter().map(|&(var, factor)| (var.0, factor)), row.range())?;
        }
        Ok(packed)
    }

    pub fn columns(columns: &[NewColumn]) -> Result<Self> {
        let mut packed = Self::empty();
        for NewColumn { column, entries } in columns {
            packed.push(entries.iter().copied(), column.lower..=column.upper)?;
            packed.costs.push(column.cost);
        }
        Ok(packed)
    }

    pub fn count(&self) -> i32 {
        self.lower.len() as i32
    }

    fn empty() -> Self {
        Self {
            starts: vec![0],
            indices: Vec::new(),
            factors: Vec::new(),
            lower: Vec::new(),
            upper: Vec::new(),
            costs: Vec::new(),
        }
    }

    fn push(
        &mut self,
        entries: impl Iterator<Item = (u32, f64)>,
        range: std::ops::RangeInclusive<f64>,
    ) -> Result<()> {
        for (index, factor) in entries {
            self.indices.push(index as i32);
            self.factors.push(factor);
        }
        let too_large =
            |_| crate::Error::TooLarge("the model is too large for the back end".to_owned());
        self.starts.push(self.indices.len().try_into().map_err(too_large)?);
        self.lower.push(range.start().max(f64::MIN));
        self.upper.push(range.end().min(f64::MAX));
        Ok(())
    }
}
