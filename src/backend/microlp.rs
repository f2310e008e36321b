//! microlp: pure Rust, for small models.

use std::io::Write;

use microlp::{ComparisonOp, OptimizationDirection, Problem, SolveOptions, SolveOutcome, Variable};

use super::lp::{Abilities, Lp, LpAnswer, LpEnd, LpLimits, NewColumn};
use super::matrix::{Column, Relation, Row, Var};
use super::request::{Answer, Backend, End, Request, SolverOptions, refused_option};
use crate::{Error, Result};

pub(super) const ABILITIES: Abilities = Abilities {
    practical_nonzeros: 20_000,
    takes_over_searches: false,
    open_lp: Some(|_| Ok(Box::new(Stored::default()))),
};

pub(super) struct Microlp;

impl Backend for Microlp {
    fn name(&self) -> &str {
        "microlp"
    }

    fn minimise(&self, request: &Request) -> Result<Answer> {
        let (problem, variables) = problem_of(request.columns, request.rows());
        let mut options = SolveOptions::default();
        options.time_limit = request.time_limit;
        options.int_tol = request.tolerance;
        // Its own is a relative 1e-9, which is whole units of a large objective.
        options.tolerances.prune_epsilon = 1e-13;
        // It has no presolve to switch off, so a second try drops the start instead.
        let start = request.start.filter(|_| !request.careful);
        options.warm_start =
            start.map(|start| variables.iter().copied().zip(start.iter().copied()).collect());
        apply(request.options, &mut options)?;
        let outcome = match problem.solve_with(options) {
            Err(microlp::Error::Infeasible) => return Ok(Answer::infeasible()),
            other => other.map_err(|error| Error::Backend(format!("microlp: {error}")))?,
        };
        if let Some(mut log) = request.options.open_log()? {
            writeln!(log, "microlp: {:?}, {:?}", outcome.termination_reason(), outcome.stats())
                .ok();
        }
        let values = values_of(&outcome, &variables);
        Ok(match outcome.solution().filter(|_| outcome.is_optimal()) {
            Some(solution) => {
                Answer { end: End::Optimal, values, bound: Some(solution.objective()) }
            }
            None => Answer::stopped(outcome.stats().best_bound, values),
        })
    }
}

fn apply(given: &SolverOptions, options: &mut SolveOptions) -> Result<()> {
    for (name, value) in &given.values {
        let refused = || refused_option("microlp, which has node_limit and mip_gap,", name, value);
        match name.as_str() {
            "node_limit" => options.node_limit = Some(value.parse().map_err(|_| refused())?),
            "mip_gap" => options.mip_gap = value.parse().map_err(|_| refused())?,
            _ => return Err(refused()),
        }
    }
    Ok(())
}

fn problem_of<'a>(
    columns: &[Column],
    rows: impl Iterator<Item = Row<'a>>,
) -> (Problem, Vec<Variable>) {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let add = |column: &Column| {
        if column.integer {
            problem.add_integer_var(column.cost, (column.lower as i32, column.upper as i32))
        } else {
            problem.add_var(column.cost, (column.lower, column.upper))
        }
    };
    let variables: Vec<Variable> = columns.iter().map(add).collect();
    for row in rows {
        let comparison = match row.relation {
            Relation::AtLeast => ComparisonOp::Ge,
            Relation::AtMost => ComparisonOp::Le,
            Relation::Equal => ComparisonOp::Eq,
        };
        problem.add_constraint(
            row.terms().map(|(column, factor)| (variables[column], factor)),
            comparison,
            row.rhs,
        );
    }
    (problem, variables)
}

fn values_of(outcome: &SolveOutcome, variables: &[Variable]) -> Option<Vec<f64>> {
    let solution = outcome.solution()?;
    Some(variables.iter().map(|&variable| solution.var_value_raw(variable)).collect())
}

/// microlp shows no duals and cannot change a bound, so each solve starts afresh, and a second one
/// finds the duals.
#[derive(Default)]
struct Stored {
    columns: Vec<Column>,
    rows: Vec<StoredRow>,
}

type StoredRow = (Vec<(Var, f64)>, Relation, f64);

impl Stored {
    fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.rows.iter().map(|(terms, relation, rhs)| Row { terms, relation: *relation, rhs: *rhs })
    }

    /// Duals that are complementary to the optimal `values`, which is a far smaller program than
    /// the whole dual.
    fn duals(&self, values: &[f64], options: SolveOptions) -> Option<Vec<f64>> {
        const TIGHT: f64 = 1e-7;
        let mut dual = Problem::new(OptimizationDirection::Minimize);
        let mut entries = vec![Vec::new(); self.columns.len()];
        let mut add = |row: Row| {
            let activity: f64 = row.terms().map(|(column, factor)| factor * values[column]).sum();
            if (activity - row.rhs).abs() > TIGHT * (1.0 + row.rhs.abs()) {
                return None;
            }
            let (lower, upper) = row.range().into_inner();
            let least = if upper.is_finite() { f64::NEG_INFINITY } else { 0.0 };
            let most = if lower.is_finite() { f64::INFINITY } else { 0.0 };
            let variable = dual.add_var(0.0, (least, most));
            row.terms().for_each(|(column, factor)| entries[column].push((variable, factor)));
            Some(variable)
        };
        let variables: Vec<Option<Variable>> = self.rows().map(&mut add).collect();
        for ((column, &value), entries) in self.columns.iter().zip(values).zip(entries) {
            let comparison = match (value <= column.lower + TIGHT, value >= column.upper - TIGHT) {
                _ if entries.is_empty() => continue,
                (true, true) => continue,
                (true, false) => ComparisonOp::Le,
                (false, true) => ComparisonOp::Ge,
                (false, false) => ComparisonOp::Eq,
            };
            dual.add_constraint(entries, comparison, column.cost);
        }
        let solution = dual.solve_with(options).ok()?.into_solution().ok()?;
        Some(
            variables
                .iter()
                .map(|variable| variable.map_or(0.0, |variable| solution.var_value_raw(variable)))
                .collect(),
        )
    }
}

impl Lp for Stored {
    fn add_columns(&mut self, columns: &[NewColumn]) -> Result<()> {
        for NewColumn { column, entries } in columns {
            let var = Var(self.columns.len() as u32);
            entries.iter().for_each(|&(row, factor)| self.rows[row as usize].0.push((var, factor)));
            self.columns.push(Column { integer: false, ..*column });
        }
        Ok(())
    }

    fn add_rows(&mut self, rows: &[Row]) -> Result<()> {
        self.rows.extend(rows.iter().map(|row| (row.terms.to_vec(), row.relation, row.rhs)));
        Ok(())
    }

    fn remove_rows(&mut self, positions: &[u32]) -> Result<()> {
        let mut stays = (0..).map(|position| positions.binary_search(&position).is_err());
        self.rows.retain(|_| stays.next() == Some(true));
        Ok(())
    }

    fn set_bounds(&mut self, bounds: &[(u32, f64, f64)]) -> Result<()> {
        for &(position, lower, upper) in bounds {
            let column = &mut self.columns[position as usize];
            *column = Column { lower, upper, ..*column };
        }
        Ok(())
    }

    fn solve(&mut self, limits: &LpLimits) -> Result<LpAnswer> {
        let mut options = SolveOptions::default();
        options.time_limit = limits.time;
        let (problem, variables) = problem_of(&self.columns, self.rows());
        let outcome = problem.solve_with(options.clone());
        let pivots = outcome.as_ref().map_or(0, |outcome| outcome.stats().lp_iterations as usize);
        let values = outcome.as_ref().ok().and_then(|outcome| values_of(outcome, &variables));
        let duals = values.as_ref().and_then(|values| self.duals(values, options));
        let end = match outcome {
            Err(microlp::Error::Infeasible) => LpEnd::Hopeless,
            _ if values.is_some() => LpEnd::Optimal,
            _ => LpEnd::Stopped,
        };
        Ok(LpAnswer {
            end,
            values: values.unwrap_or_else(|| vec![0.0; self.columns.len()]),
            duals: duals.unwrap_or_else(|| vec![0.0; self.rows.len()]),
            ray: None,
            pivots,
        })
    }
}
