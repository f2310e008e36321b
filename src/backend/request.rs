//! One solve of one model: what a back end is asked, and what it answers.

use std::fs::File;
use std::path::PathBuf;
use std::time::Duration;

use super::matrix::{Column, Matrix, Row};
use crate::base::error::{Error, Result};

/// A solver for mixed-integer linear programs.
pub trait Backend: Send + Sync + 'static {
    /// The name under which results record it.
    fn name(&self) -> &str;

    /// Solves a model with no gap left open, or stops early with what it has.
    ///
    /// # Errors
    /// [`Error::Backend`] if the solver fails. The run keeps its best
    /// solution.
    fn minimise(&self, request: &Request) -> Result<Answer>;
}

impl std::fmt::Debug for dyn Backend {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.name())
    }
}

/// A model to minimise. It has at least one column, every column has finite bounds, and there is no
/// constant.
// Never a maximum, since CBC gives wrong optima when it maximises from a start.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub(crate) matrix: &'a Matrix,
    pub(crate) columns: &'a [Column],
    pub(crate) start: Option<&'a [f64]>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) careful: bool,
    pub(crate) tolerance: f64,
    pub(crate) options: &'a SolverOptions,
    pub(crate) listener: &'a dyn Listener,
}

impl Request<'_> {
    /// The variables.
    pub fn columns(&self) -> &[Column] {
        self.columns
    }

    /// The constraints. None is empty.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.matrix.rows().filter(|row| !row.terms.is_empty())
    }

    /// A complete, feasible vector to start from.
    pub fn start(&self) -> Option<&[f64]> {
        self.start
    }

    /// The wall time left.
    pub fn time_limit(&self) -> Option<Duration> {
        self.time_limit
    }

    /// Whether this is a second try after a doubtful answer, so that presolve and other short cuts
    /// should be off.
    pub fn is_second_try(&self) -> bool {
        self.careful
    }

    /// How far a value may be from a whole number, or a sum from its range. A solver that works to
    /// a looser tolerance can give a false optimum.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The names and values of [`Settings::solver_option`](crate::Settings::solver_option).
    pub fn options(&self) -> impl Iterator<Item = (&str, &str)> {
        self.options.values.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// Whether the run is over. A solver that never asks is left behind on its thread.
    pub fn should_stop(&self) -> bool {
        self.listener.should_stop()
    }

    /// Hands over a feasible vector before the solve ends.
    pub fn report_solution(&self, values: &[f64]) {
        self.listener.solution(values);
    }

    /// Hands over a lower bound on the cost before the solve ends.
    pub fn report_bound(&self, bound: f64) {
        self.listener.bound(bound);
    }
}

/// What the user has set on the solver itself.
#[derive(Clone, Debug, Default)]
pub(crate) struct SolverOptions {
    pub values: Vec<(String, String)>,
    /// Every solve adds to this file.
    pub log: Option<PathBuf>,
}

impl SolverOptions {
    pub(super) fn open_log(&self) -> Result<Option<File>> {
        let open = |path: &PathBuf| {
            let file = File::options().create(true).append(true).open(path);
            file.map_err(|source| Error::output(path.display(), source))
        };
        self.log.as_ref().map(open).transpose()
    }
}

pub(super) fn refused_option(solver: &str, name: &str, value: &str) -> Error {
    Error::usage(format!("{solver} does not take the solver option {name}={value}"))
}

/// Hears of progress during a solve.
pub(crate) trait Listener: Sync {
    fn solution(&self, values: &[f64]);
    fn bound(&self, bound: f64);
    fn should_stop(&self) -> bool;
}

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Optimal,
    Infeasible,
    /// Cut short by a limit.
    Stopped,
}

/// What a solver has found.
#[derive(Clone, Debug)]
pub struct Answer {
    pub(crate) end: End,
    pub(crate) values: Option<Vec<f64>>,
    pub(crate) bound: Option<f64>,
}

impl Answer {
    /// An optimal vector, with the lower bound that the solver has proven.
    pub fn optimal(bound: f64, values: Vec<f64>) -> Self {
        Self { end: End::Optimal, values: Some(values), bound: Some(bound) }
    }

    /// The model has no feasible vector.
    pub fn infeasible() -> Self {
        Self { end: End::Infeasible, values: None, bound: None }
    }

    /// The solve was cut short, perhaps with a lower bound and a feasible vector.
    pub fn stopped(bound: Option<f64>, values: Option<Vec<f64>>) -> Self {
        Self { end: End::Stopped, values, bound }
    }
}
