//! Weighted set cover and partial cover: the cheapest columns that hit all rows, or all but a few.

mod best;
mod core;
mod effort;
mod enumerate;
mod greedy;
mod heuristics;
mod instance;
mod lagrangian;
mod linear;
mod model;
mod part;
mod prove;
mod reduce;
mod row_weighting;
mod search;
mod solve;
#[cfg(test)]
mod tests;
mod three_phase;
mod tree_width;

pub(crate) use lagrangian::{Duals, Relaxation};
pub(crate) use solve::Plan;

pub(crate) use instance::{Cover, Found};
