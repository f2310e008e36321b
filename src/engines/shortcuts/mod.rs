//! Choosing k shortcuts in a network, where a pair counts once its distance falls to a limit.
//!
//! Delay minimisation and group coverage both take this form. `models/delay.md` proves the bounds
//! used here.

mod buckets;
mod explore;
mod graph;
mod heuristics;
mod kernels;
pub(crate) mod model;
mod multipliers;
mod node;
mod problem;
mod reduce;
pub(crate) mod restricted;
pub(crate) mod search;
mod shares;
mod tables;

pub(crate) use buckets::Point;
pub(crate) use graph::{Shortcut, ShortcutGraph};
pub(crate) use problem::{Evaluator, Pair, Payoff, ShortcutProblem};
pub(crate) use tables::DistanceTables;
