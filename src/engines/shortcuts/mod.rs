//! Choosing k shortcuts in a network, where a pair counts once its distance falls to a limit.
//!
//! Delay minimisation and group coverage both take this form. `docs/shortcuts.md` proves the
//! bounds used here.

mod buckets;
mod explore;
mod graph;
mod heuristics;
mod kernels;
mod master;
pub(crate) mod model;
mod multipliers;
mod node;
mod pricing;
mod problem;
mod program;
mod reduce;
mod relaxation;
pub(crate) mod restricted;
pub(crate) mod search;
mod shares;
mod tables;
#[cfg(test)]
mod tests;

pub(crate) use buckets::Point;
pub(crate) use graph::{Shortcut, ShortcutGraph};
pub(crate) use problem::{Pair, Payoff, ShortcutProblem};
pub(crate) use tables::DistanceTables;
