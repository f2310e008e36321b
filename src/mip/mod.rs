//! Mixed-integer models, the back ends that solve them, and the checks on their answers.

pub mod backend;
mod built_in;
#[cfg(feature = "cbc")]
mod cbc;
#[cfg(test)]
mod contract;
pub(crate) mod export;
#[cfg(feature = "highs")]
mod highs;
mod microlp;
mod model;
mod optimise;
mod translate;
mod verified;

pub(crate) use backend::End;
pub(crate) use built_in::require_backend;
pub(crate) use model::{Model, Var};
#[cfg(test)]
pub(crate) use optimise::optimum_of;
pub(crate) use optimise::{
    generate_rows, optimise, optimise_relaxation, require_memory, solve, try_backend,
};
pub(crate) use verified::{Event, Solved};
