//! Which further items fit: a count, caps on groups, and the run's requirements.
//!
//! Searches ask for a bound on what the items that still fit can gain, and heuristics for a choice
//! that does fit. Items go by their position in the list that the budget was made for.

mod bound;
mod fit;
mod greedy;
mod limits;
#[cfg(test)]
mod tests;

pub(crate) use bound::{Selection, largest, sum_of_largest};
pub(crate) use fit::Fit;
pub(crate) use limits::{Budget, Decision, count};
