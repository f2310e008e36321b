//! Mixed-integer models, and the checks on what back ends say of them.

#[cfg(test)]
mod contract;
pub(crate) mod export;
mod model;
mod optimise;
mod scaled;
mod verified;

pub(crate) use model::Model;
#[cfg(test)]
pub(crate) use optimise::optimum_of;
pub(crate) use optimise::{
    complete, conclude, generate_rows, optimise, require_memory, solve, solve_from, try_backend,
};
pub(crate) use verified::Event;

pub(crate) use crate::backend::{End, Var};
