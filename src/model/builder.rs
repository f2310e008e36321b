//! Variables, constraints and the model that holds them.

use std::fmt::Display;
use std::ops::{Index, RangeInclusive};
use std::path::Path;
use std::sync::Arc;

use crate::backend::files::{write_lp, write_mps};
use crate::backend::{Column, Relation, Row, Var};
use crate::base::files::write_whole;
use crate::mip::export::Export;
use crate::solve::Sense;
use crate::{Error, Result, mip};

/// A variable of the model that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub(super) Var);

/// A limit on a sum of variables, each with its factor.
#[derive(Clone, Debug)]
#[must_use]
pub struct Constraint {
    pub(super) terms: Vec<(Var, f64)>,
    pub(super) relation: Relation,
    pub(super) rhs: f64,
}

impl Constraint {
    /// The sum is at least `limit`.
    pub fn at_least(terms: impl IntoIterator<Item = (Variable, f64)>, limit: f64) -> Self {
        Self::new(terms, Relation::AtLeast, limit)
    }

    /// The sum is at most `limit`.
    pub fn at_most(terms: impl IntoIterator<Item = (Variable, f64)>, limit: f64) -> Self {
        Self::new(terms, Relation::AtMost, limit)
    }

    /// The sum is `value`.
    pub fn equal(terms: impl IntoIterator<Item = (Variable, f64)>, value: f64) -> Self {
        Self::new(terms, Relation::Equal, value)
    }

    fn new(terms: impl IntoIterator<Item = (Variable, f64)>, relation: Relation, rhs: f64) -> Self {
        Self {
            terms: terms.into_iter().map(|(variable, factor)| (variable.0, factor)).collect(),
            relation,
            rhs,
        }
    }

    pub(super) fn holds(&self, values: &[f64]) -> bool {
        Row { terms: &self.terms, relation: self.relation, rhs: self.rhs }.holds(values)
    }

    /// What is wrong with it in a model of so many `columns`, if anything.
    pub(super) fn fault(&self, columns: usize) -> Option<&'static str> {
        if self.terms.iter().any(|term| term.0.index() >= columns) {
            return Some("a constraint has a variable of another model");
        }
        let is_finite = self.terms.iter().map(|term| term.1).chain([self.rhs]).all(f64::is_finite);
        (!is_finite).then_some("a constraint has a number that is not finite")
    }
}

/// A value for each variable: `values[variable]`.
#[derive(Clone, Debug)]
pub struct Values {
    pub(super) values: Vec<f64>,
    pub(super) are_whole: bool,
}

impl Values {
    /// Whether every integer variable has a whole value. If not, they solve a relaxation.
    pub fn are_whole(&self) -> bool {
        self.are_whole
    }
}

impl Index<Variable> for Values {
    type Output = f64;

    fn index(&self, variable: Variable) -> &f64 {
        &self.values[variable.0.index()]
    }
}

pub(super) type Separator = Arc<dyn Fn(&Values) -> Vec<Constraint> + Send + Sync>;

/// A mixed-integer linear model. A number that is not finite, or an empty range, becomes an error
/// when it is solved or exported.
#[derive(Clone)]
pub struct Model {
    pub(super) inner: mip::Model,
    pub(super) start: Vec<(Variable, f64)>,
    pub(super) separator: Option<Separator>,
    fault: Option<String>,
}

impl std::fmt::Debug for Model {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Model")
            .field("variables", &self.inner.column_count())
            .field("constraints", &self.inner.row_count())
            .finish_non_exhaustive()
    }
}

impl Model {
    /// A model without variables, whose objective is the sum of each variable times its cost.
    pub fn new(sense: Sense) -> Self {
        Self { inner: mip::Model::new(sense), start: Vec::new(), separator: None, fault: None }
    }

    /// A variable that is 0 or 1.
    pub fn binary(&mut self, name: impl Display, cost: f64) -> Variable {
        self.variable(name, Column::binary(cost))
    }

    /// A variable that takes the whole values in `range`.
    pub fn integer(
        &mut self,
        name: impl Display,
        range: RangeInclusive<i32>,
        cost: f64,
    ) -> Variable {
        let range = f64::from(*range.start())..=f64::from(*range.end());
        self.variable(name, Column { integer: true, ..Column::continuous(range, cost) })
    }

    /// A variable that takes any value in `range`. Both ends must be finite: safe bounds rest on
    /// that.
    pub fn continuous(
        &mut self,
        name: impl Display,
        range: RangeInclusive<f64>,
        cost: f64,
    ) -> Variable {
        self.variable(name, Column::continuous(range, cost))
    }

    fn variable(&mut self, name: impl Display, column: Column) -> Variable {
        let is_sound =
            [column.lower, column.upper, column.cost].iter().all(|number| number.is_finite())
                && column.lower <= column.upper;
        if !is_sound {
            self.fault.get_or_insert_with(|| {
                format!("{name} needs a finite cost, and a finite range that is not empty")
            });
        }
        Variable(self.inner.column(name, if is_sound { column } else { Column::binary(0.0) }))
    }

    /// Adds a constraint.
    pub fn add(&mut self, constraint: Constraint) {
        match constraint.fault(self.inner.column_count()) {
            Some(fault) => drop(self.fault.get_or_insert_with(|| fault.to_owned())),
            None => self.inner.row("row", constraint.terms, constraint.relation, constraint.rhs),
        }
    }

    /// Adds constraints on demand. Given whole values that break some, `separate` must return at
    /// least one of those. Given others, it may return any that every solution meets.
    pub fn separate(
        &mut self,
        separate: impl Fn(&Values) -> Vec<Constraint> + Send + Sync + 'static,
    ) {
        self.separator = Some(Arc::new(separate));
    }

    /// A solution to start from. Variables that are left out get their best values.
    pub fn start(&mut self, values: impl IntoIterator<Item = (Variable, f64)>) {
        self.start = values.into_iter().collect();
    }

    /// Writes the model, without the constraints on demand: as MPS if `path` ends in `.mps`, and
    /// otherwise as LP.
    ///
    /// # Errors
    /// If the model is not sound, or the file cannot be written.
    pub fn export(&self, path: impl AsRef<Path>) -> Result<()> {
        self.check()?;
        let is_mps = path.as_ref().extension().is_some_and(|end| end.eq_ignore_ascii_case("mps"));
        let write = if is_mps { write_mps } else { write_lp };
        write_whole(path.as_ref(), |out| write(&Export::new(&self.inner, Vec::new()).document, out))
    }

    pub(super) fn check(&self) -> Result<()> {
        let is_foreign =
            self.start.iter().any(|entry| entry.0.0.index() >= self.inner.column_count());
        let fault = self
            .fault
            .as_deref()
            .or(is_foreign.then_some("the start has a variable of another model"));
        fault.map_or(Ok(()), |fault| Err(Error::usage(fault)))
    }
}
