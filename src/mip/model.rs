//! A sparse, named model that knows no back end.

use std::fmt::{Display, Write};
use std::ops::RangeInclusive;

use crate::backend::{Column, Matrix, Relation, Var};
use crate::solve::{Item, Requirements, Sense};

/// Many short strings in one allocation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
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
    pub sense: Sense,
    pub offset: f64,
    pub columns: Vec<Column>,
    pub column_names: Names,
    pub(super) row_names: Names,
    pub matrix: Matrix,
    /// Each binary that puts an item in the solution, and the value at which it does.
    pub decisions: Vec<(Var, Item, bool)>,
    pub always_chosen: Vec<Item>,
}

impl Model {
    pub fn new(sense: Sense) -> Self {
        Self {
            sense,
            offset: 0.0,
            columns: Vec::new(),
            column_names: Names::default(),
            row_names: Names::default(),
            matrix: Matrix::default(),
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
        self.column(name, Column::binary(cost))
    }

    /// Both ends of `range` must be finite, which rules out unbounded models.
    pub fn continuous(&mut self, name: impl Display, range: RangeInclusive<f64>, cost: f64) -> Var {
        self.column(name, Column::continuous(range, cost))
    }

    pub fn column(&mut self, name: impl Display, column: Column) -> Var {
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

    /// A variable may come several times.
    pub fn row(
        &mut self,
        name: impl Display,
        terms: impl IntoIterator<Item = (Var, f64)>,
        relation: Relation,
        rhs: f64,
    ) {
        self.matrix.push(terms, relation, rhs);
        self.row_names.push(name);
    }

    /// Adds a row for each requirement. An item that the model lacks counts as not chosen.
    pub fn require(&mut self, requirements: &Requirements) {
        for requirement in requirements.rows() {
            let mut rhs = requirement.limit - requirement.sum(&self.always_chosen);
            let mut terms = Vec::new();
            for &(var, item, at_one) in &self.decisions {
                let amount = requirement.amount(item);
                terms.push((var, if at_one { amount } else { -amount }));
                rhs -= if at_one { 0.0 } else { amount };
            }
            // Solvers' tolerances are absolute, so sums of money are brought near 1.
            let largest = terms.iter().fold(0.0, |largest, term| term.1.abs().max(largest));
            let scale = if (1.0..=1e4).contains(&largest) || largest == 0.0 {
                1.0
            } else {
                (-largest.log2().floor()).exp2()
            };
            let terms = terms.into_iter().map(|(var, factor)| (var, factor * scale));
            self.row(
                format_args!("require_{}", requirement.name),
                terms,
                requirement.relation,
                rhs * scale,
            );
        }
    }

    pub fn decision_variables(&self) -> impl Iterator<Item = Var> {
        self.decisions.iter().map(|decision| decision.0)
    }

    pub fn column_count(&self) -> usize {
        self.columns.len()
    }

    pub fn row_count(&self) -> usize {
        self.matrix.row_count()
    }

    pub fn nonzero_count(&self) -> usize {
        self.matrix.nonzero_count()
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
    pub fn checked(&self, values: &[f64]) -> Option<Vec<f64>> {
        let cleaned = self.columns.iter().zip(values).map(|(column, &value)| column.cleaned(value));
        let values: Vec<f64> = cleaned.collect::<Option<_>>()?;
        let is_whole = values.len() == self.columns.len();
        (is_whole && self.matrix.rows().all(|row| row.holds(&values))).then_some(values)
    }
}
