//! Your own MIP solver behind exactnet's methods.
//!
//! Implement [`Backend`] and pass it to
//! [`Settings::custom_backend`](crate::Settings::custom_backend). exactnet checks every vector
//! against the model and every bound against its solutions, and asks once more after a doubtful
//! answer. It cannot check that a feasible vector which it has no way to beat is optimal: that much
//! is taken on trust.
//!
//! ```
//! use exactnet::backend::{Answer, Backend, Request};
//! use exactnet::{Closeness, Graph, Instance, Settings, Status};
//!
//! /// Tries every vector of a model whose columns are all binary.
//! struct Enumerate;
//!
//! impl Backend for Enumerate {
//!     fn name(&self) -> &str {
//!         "enumerate"
//!     }
//!
//!     fn minimise(&self, request: &Request) -> exactnet::Result<Answer> {
//!         let columns = request.columns();
//!         let cost = |x: &Vec<f64>| {
//!             columns.iter().zip(x).map(|(column, x)| column.cost * x).sum::<f64>()
//!         };
//!         let best = (0..1_u32 << columns.len())
//!             .map(|bits| {
//!                 (0..columns.len()).map(|i| f64::from(bits >> i & 1)).collect::<Vec<_>>()
//!             })
//!             .filter(|x| {
//!                 columns
//!                     .iter()
//!                     .zip(x)
//!                     .all(|(column, x)| (column.lower..=column.upper).contains(x))
//!             })
//!             .filter(|x| {
//!                 request
//!                     .rows()
//!                     .all(|row| row.range().contains(&row.terms().map(|(i, a)| a * x[i]).sum()))
//!             })
//!             .min_by(|a, b| cost(a).total_cmp(&cost(b)));
//!         Ok(best.map_or_else(Answer::infeasible, |x| Answer::optimal(cost(&x), x)))
//!     }
//! }
//!
//! let kite = Graph::read("instances/kite.edges", &Default::default())?;
//! let settings = Settings::default().method("grover").custom_backend(Enumerate);
//! assert_eq!(Instance::from(Closeness::new(kite, 2)?).solve(&settings)?.status, Status::Optimal);
//! # Ok::<(), exactnet::Error>(())
//! ```

use std::time::Duration;

use super::model::Model;
pub use super::model::{Column, Row};
use crate::Result;

/// A solver for mixed-integer linear programs.
pub trait Backend: Send + Sync + 'static {
    /// The name under which results record it.
    fn name(&self) -> &str;

    /// Solves a model with no gap left open, or stops early with what it has.
    ///
    /// # Errors
    /// [`Error::Backend`](crate::Error::Backend) if the solver fails. The run keeps its best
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
    /// Only its rows count.
    pub(super) model: &'a Model,
    pub(super) columns: &'a [Column],
    pub(super) start: Option<&'a [f64]>,
    pub(super) time_limit: Option<Duration>,
    pub(super) careful: bool,
    pub(super) listener: &'a dyn Listener,
}

impl Request<'_> {
    /// The variables.
    pub fn columns(&self) -> &[Column] {
        self.columns
    }

    /// The constraints. None is empty.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.model.rows().filter(|row| !row.terms.is_empty())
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

/// Hears of progress during a solve.
pub(super) trait Listener: Sync {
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
    pub(super) end: End,
    pub(super) values: Option<Vec<f64>>,
    pub(super) bound: Option<f64>,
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
