//! Your own mixed-integer model, on exactnet's back ends, limits and checks.
//!
#![doc = include_str!("../../docs/models.md")]

mod builder;
mod solve;
#[cfg(test)]
mod tests;

pub use builder::{Constraint, Model, Values, Variable};
pub use solve::Solution;
