//! Weighted set cover and partial cover: the cheapest columns that hit all rows, or all but a few.

mod greedy;
mod instance;
mod lagrangian;
mod local_search;
mod model;
mod part;
mod reduce;
mod search;
mod solve;
#[cfg(test)]
mod tests;

pub(crate) use lagrangian::{Duals, Relaxation};
pub(crate) use solve::Plan;

pub(crate) use instance::{Cover, Fate, Found};
