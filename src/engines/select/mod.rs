//! Lagrangian branch and bound for choosing exactly k columns at the least loss.
//!
//! It serves any [`Form`] in which prices give each column a gain, and give a bound once the k
//! largest gains are taken off. models/closeness.md explains the method.

mod form;

mod node;

mod relaxation;
mod tree;

pub(crate) use super::budget::{Decision, count, largest};
pub(crate) use form::{Best, Bound, Compacted, Form, Task};
pub(crate) use relaxation::{Columns, Effort, IN_USE, Point, Rows, Sums, optimise};
pub(crate) use tree::{Goal, search};
