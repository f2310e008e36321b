//! Branch and bound for a maximum, on linear functions that lie above the objective.
//!
//! A relaxation finds such majorants. The budget turns each into a bound, and fixes the items that
//! no better solution can take or leave. `docs/shortcuts.md` describes it.

pub(crate) mod bundle;
mod node;
mod polytope;
#[cfg(test)]
pub(crate) mod testing;
mod tree;

pub(crate) use node::{Majorant, Node, Solutions};
pub(crate) use polytope::Polytope;
pub(crate) use tree::{Relaxation, Relaxed, bound_root, branching_scores, search};
