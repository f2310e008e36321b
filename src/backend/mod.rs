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

#[cfg(feature = "cbc")]
mod cbc;
#[cfg(feature = "cbc")]
mod clp;
pub(crate) mod files;
mod gurobi;
#[cfg(feature = "highs")]
mod highs;
pub(crate) mod kind;
mod lp;
mod matrix;
mod microlp;
mod process;
mod request;
mod scip;
pub(crate) mod solution_file;

pub(crate) use kind::{BackendKind, FULL_BUILD};
pub(crate) use lp::{Abilities, Lp, LpAnswer, LpEnd, LpLimits, NewColumn};
pub use matrix::{Column, Row};
pub(crate) use matrix::{Matrix, Relation, Var};
pub use request::{Answer, Backend, Request};
pub(crate) use request::{End, Listener, SolverOptions};
