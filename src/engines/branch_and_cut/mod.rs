//! Branch-and-cut-and-price on a warm linear program.
//!
//! A [`Relaxation`] holds the model, and a [`Plugin`] adds rows, columns and solutions. The solver
//! is only asked for duals: every bound that prunes or fixes is computed from them here, with a
//! margin for rounding. So a solver that errs costs time, and never a proof.

mod node;
mod plugin;
mod pool;
mod relaxation;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use plugin::{Plugin, Stage};
pub(crate) use pool::RowId;
pub(crate) use relaxation::Relaxation;
pub(crate) use tree::{optimise, search};

pub(crate) use crate::backend::{Column, LpEnd, Relation};
