//! Checking a certificate in whole numbers. Nothing here imports a search: docs/certificates.md has
//! the format and the argument, and these files can be read against it.

mod check;
mod decimal;
mod distances;
mod header;
mod program;
mod region;
mod statement;

pub(crate) use check::check;
pub(crate) use header::{Claim, Header};
pub(crate) use program::Program;
pub(crate) use region::{Bounder, Region};
pub(crate) use statement::{Geometry, Goal, Limit, PointMetric, Statement};
