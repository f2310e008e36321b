//! The columns and rows of a model, as a solver sees them.

use std::ops::RangeInclusive;

/// Looser than any back end's own tolerance, so that only real faults fail a check.
const FEASIBILITY: f64 = 1e-5;

/// A variable of one model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Var(pub u32);

impl Var {
    /// Its place in a vector of values.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A variable.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Column {
    /// Its least value.
    pub lower: f64,
    /// Its greatest value.
    pub upper: f64,
    /// Its factor in the objective.
    pub cost: f64,
    /// Whether it takes whole values only.
    pub integer: bool,
}

impl Column {
    pub(crate) fn binary(cost: f64) -> Self {
        Self { lower: 0.0, upper: 1.0, cost, integer: true }
    }

    pub(crate) fn continuous(range: RangeInclusive<f64>, cost: f64) -> Self {
        Self { lower: *range.start(), upper: *range.end(), cost, integer: false }
    }

    /// The end of its range at which it costs least.
    pub(crate) fn cheapest(&self) -> f64 {
        if self.cost < 0.0 { self.upper } else { self.lower }
    }

    /// `value` without a solver's noise, if it is within that noise of one that the column takes.
    pub(crate) fn cleaned(&self, value: f64) -> Option<f64> {
        let rounded = if self.integer { value.round() } else { value };
        let clean = rounded.clamp(self.lower, self.upper);
        ((clean - value).abs() <= FEASIBILITY * value.abs().max(1.0)).then_some(clean)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    AtLeast,
    AtMost,
    Equal,
}

impl Relation {
    pub fn range(self, rhs: f64) -> RangeInclusive<f64> {
        match self {
            Self::AtLeast => rhs..=f64::INFINITY,
            Self::AtMost => f64::NEG_INFINITY..=rhs,
            Self::Equal => rhs..=rhs,
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::AtLeast => ">=",
            Self::AtMost => "<=",
            Self::Equal => "=",
        }
    }
}

/// A linear constraint.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    pub(crate) terms: &'a [(Var, f64)],
    pub(crate) relation: Relation,
    pub(crate) rhs: f64,
}

impl Row<'_> {
    /// Each column's position and factor. No column comes twice.
    pub fn terms(&self) -> impl Iterator<Item = (usize, f64)> {
        self.terms.iter().map(|&(var, factor)| (var.index(), factor))
    }

    /// Where the sum of the terms must lie. One end may be infinite.
    pub fn range(&self) -> RangeInclusive<f64> {
        self.relation.range(self.rhs)
    }

    pub(crate) fn holds(&self, values: &[f64]) -> bool {
        let products = self.terms.iter().map(|&(var, factor)| factor * values[var.index()]);
        let (sum, largest) = products
            .fold((0.0, 1.0_f64), |(sum, largest), term| (sum + term, largest.max(term.abs())));
        let (lower, upper) = self.range().into_inner();
        (lower - FEASIBILITY * largest..=upper + FEASIBILITY * largest).contains(&sum)
    }
}

/// Rows, one after another.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    terms: Vec<(Var, f64)>,
    /// The end of each row's terms, its relation and its right-hand side.
    rows: Vec<(usize, Relation, f64)>,
}

impl Matrix {
    pub fn push(
        &mut self,
        terms: impl IntoIterator<Item = (Var, f64)>,
        relation: Relation,
        rhs: f64,
    ) {
        self.terms.extend(Self::merged(terms));
        self.rows.push((self.terms.len(), relation, rhs));
    }

    /// Adds up the terms of each variable, since solvers refuse a repeat.
    pub fn merged(terms: impl IntoIterator<Item = (Var, f64)>) -> Vec<(Var, f64)> {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|repeat, kept| {
            let is_repeat = repeat.0 == kept.0;
            if is_repeat {
                kept.1 += repeat.1;
            }
            is_repeat
        });
        terms.retain(|term| term.1 != 0.0);
        terms
    }

    pub fn row(&self, index: usize) -> Row<'_> {
        let start = index.checked_sub(1).map_or(0, |before| self.rows[before].0);
        let (end, relation, rhs) = self.rows[index];
        Row { terms: &self.terms[start..end], relation, rhs }
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        (0..self.rows.len()).map(|index| self.row(index))
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    pub fn nonzero_count(&self) -> usize {
        self.terms.len()
    }

    /// For each of `count` columns, its rows and factors.
    pub(super) fn by_columns(&self, count: usize) -> Vec<Vec<(u32, f64)>> {
        let mut entries = vec![Vec::new(); count];
        for (row, index) in self.rows().zip(0..) {
            row.terms.iter().for_each(|&(var, factor)| entries[var.index()].push((index, factor)));
        }
        entries
    }
}
