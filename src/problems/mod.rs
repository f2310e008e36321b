//! One folder for each problem, and the frame they fit into.

pub(crate) mod assignments;
mod baselines;
mod certified;
mod checks;
mod driver;
mod instance;
mod problem;
pub(crate) mod requiring;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

pub(crate) mod augment;
pub(crate) mod center;
pub(crate) mod closeness;
pub(crate) mod coverage;
pub(crate) mod delay;
pub(crate) mod group_harmonic;
pub(crate) mod harmonic;
pub(crate) mod hide;
pub(crate) mod influence;
pub(crate) mod information;
pub(crate) mod kcore;
pub(crate) mod location;
pub(crate) mod median;
pub(crate) mod service;
pub(crate) mod set_cover;

pub(crate) use instance::Catalogue;
pub use instance::Instance;
pub(crate) use problem::{Build, Method, MethodInfo, Problem, SearchSpace, Size};
