//! A sparse, named model that knows no back end.

use std::fmt::{Display, Write};
use std::ops::RangeInclusive;

use crate::solve::{Item, Sense};

/// A variable of one model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Var(pub(super) u32);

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    AtLeast,
    AtMost,
    Equal,
}

/// A linear constraint.
#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    pub(super) terms: &'a [(Var, f64)],
    pub(super) relation: Relation,
    pub(super) rhs: f64,
}

impl Row<'_> {
    /// Each column's position and factor. No column comes twice.
    pub fn terms(&self) -> impl Iterator<Item = (usize, f64)> {
        self.terms.iter().map(|&(var, factor)| (var.index(), factor))
    }

    /// Where the sum of the terms must lie. One end may be infinite.
    pub fn range(&self) -> RangeInclusive<f64> {
        match self.relation {
            Relation::AtLeast => self.rhs..=f64::INFINITY,
            Relation::AtMost => f64::NEG_INFINITY..=self.rhs,
            Relation::Equal => self.rhs..=self.rhs,
        }
    }

    pub(super) fn holds(&self, values: &[f64]) -> bool {
        let products = self.terms.iter().map(|&(var, factor)| factor * values[var.index()]);
        let (sum, largest) = products
            .fold((0.0, 1.0_f64), |(sum, largest), term| (sum + term, largest.max(term.abs())));
        let (lower, upper) = self.range().into_inner();
        (lower - FEASIBILITY * largest..=upper + FEASIBILITY * largest).contains(&sum)
    }
}

/// Looser than any back end's own tolerance, so that only real faults fail the check.
const FEASIBILITY: f64 = 1e-5;

/// Many short strings in one allocation.
#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    fn push(&mut self, name: impl Display) {
        write!(self.text, "{name}").expect("writing to a string cannot fail");
        self.ends.push(self.text.len());
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        [0].iter().chain(&self.ends).zip(&self.ends).map(|(&start, &end)| &self.text[start..end])
    }
}

/// Names may be any text, best passed as `format_args!`; export makes them legal and distinct.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub(super) sense: Sense,
    pub(super) offset: f64,
    pub(super) columns: Vec<Column>,
    pub(super) column_names: Names,
    pub(super) row_names: Names,
    terms: Vec<(Var, f64)>,
    /// The end of each row's terms, its relation and its right-hand side.
    rows: Vec<(usize, Relation, f64)>,
    /// Each binary that puts an item in the solution, and the value at which it does.
    pub(super) decisions: Vec<(Var, Item, bool)>,
    always_chosen: Vec<Item>,
}

impl Model {
    pub fn new(sense: Sense) -> Self {
        Self {
            sense,
            offset: 0.0,
            columns: Vec::new(),
            column_names: Names::default(),
            row_names: Names::default(),
            terms: Vec::new(),
            rows: Vec::new(),
            decisions: Vec::new(),
            always_chosen: Vec::new(),
        }
    }

    /// A binary that is 1 when `item` is in the solution. Warm starts and decoding go through
    /// these.
    pub fn decision(&mut self, name: impl Display, cost: f64, item: Item) -> Var {
        let var = self.binary(name, cost);
        self.decisions.push((var, item, true));
        var
    }

    /// A binary that is 0 when `item` is in the solution, such as "this edge is kept".
    pub fn negated_decision(&mut self, name: impl Display, cost: f64, item: Item) -> Var {
        let var = self.binary(name, cost);
        self.decisions.push((var, item, false));
        var
    }

    /// Puts `item` in every decoded solution.
    pub fn always_choose(&mut self, item: Item) {
        self.always_chosen.push(item);
    }

    pub fn binary(&mut self, name: impl Display, cost: f64) -> Var {
        self.column(name, Column { lower: 0.0, upper: 1.0, cost, integer: true })
    }

    /// Both ends of `range` must be finite, which rules out unbounded models.
    pub fn continuous(&mut self, name: impl Display, range: RangeInclusive<f64>, cost: f64) -> Var {
        self.column(
            name,
            Column { lower: *range.start(), upper: *range.end(), cost, integer: false },
        )
    }

    fn column(&mut self, name: impl Display, column: Column) -> Var {
        assert!(
            [column.lower, column.upper, column.cost].iter().all(|value| value.is_finite()),
            "{name}: {column:?}"
        );
        self.column_names.push(name);
        self.columns.push(column);
        Var(self.columns.len() as u32 - 1)
    }

    pub fn add_constant(&mut self, value: f64) {
        self.offset += value;
    }

    pub fn at_least(
        &mut self,
        name: impl Display,
        terms: impl IntoIterator<Item = (Var, f64)>,
        rhs: f64,
    ) {
        self.row(name, terms, Relation::AtLeast, rhs);
    }

    pub fn at_most(
        &mut self,
        name: impl Display,
        terms: impl IntoIterator<Item = (Var, f64)>,
        rhs: f64,
    ) {
        self.row(name, terms, Relation::AtMost, rhs);
    }

    pub fn equal(
        &mut self,
        name: impl Display,
        terms: impl IntoIterator<Item = (Var, f64)>,
        rhs: f64,
    ) {
        self.row(name, terms, Relation::Equal, rhs);
    }

    /// Terms of one variable are added up, since HiGHS refuses a repeat.
    fn row(
        &mut self,
        name: impl Display,
        terms: impl IntoIterator<Item = (Var, f64)>,
        relation: Relation,
        rhs: f64,
    ) {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by_key(|term| term.0);
        let sums = terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().map(|term| term.1).sum::<f64>()));
        self.terms.extend(sums.filter(|term| term.1 != 0.0));
        self.rows.push((self.terms.len(), relation, rhs));
        self.row_names.push(name);
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let starts = std::iter::once(0).chain(self.rows.iter().map(|row| row.0));
        starts.zip(&self.rows).map(|(start, &(end, relation, rhs))| Row {
            terms: &self.terms[start..end],
            relation,
            rhs,
        })
    }

    pub fn decision_variables(&self) -> impl Iterator<Item = Var> {
        self.decisions.iter().map(|decision| decision.0)
    }

    pub fn column_count(&self) -> usize {
        self.columns.len()
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    pub fn nonzero_count(&self) -> usize {
        self.terms.len()
    }

    pub fn objective(&self, values: &[f64]) -> f64 {
        self.offset
            + self
                .columns
                .iter()
                .zip(values)
                .map(|(column, value)| column.cost * value)
                .sum::<f64>()
    }

    /// The solution that `values` stand for.
    pub fn decode(&self, values: &[f64]) -> Vec<Item> {
        let chosen = self
            .decisions
            .iter()
            .filter(|&&(var, _, at_one)| (values[var.index()] > 0.5) == at_one);
        self.always_chosen.iter().copied().chain(chosen.map(|decision| decision.1)).collect()
    }

    /// `values` with integers rounded, if they are feasible.
    pub(super) fn checked(&self, values: &[f64]) -> Option<Vec<f64>> {
        let clean = |(column, &value): (&Column, &f64)| {
            let clean = if column.integer { value.round() } else { value }
                .clamp(column.lower, column.upper);
            ((clean - value).abs() <= FEASIBILITY * value.abs().max(1.0)).then_some(clean)
        };
        let values: Vec<f64> = self.columns.iter().zip(values).map(clean).collect::<Option<_>>()?;
        (values.len() == self.columns.len() && self.rows().all(|row| row.holds(&values)))
            .then_some(values)
    }
}
