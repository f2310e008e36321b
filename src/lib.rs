//! Solves network design problems to proven optimality.
#![doc = include_str!("../docs/library.md")]

pub mod backend;
mod base;
mod bench;
mod certificate;
mod cli;
mod engines;
mod generate;
mod graph;
mod io;
mod load;
mod mip;
pub mod model;
mod problems;
mod report;
mod solve;

pub use backend::kind::BackendKind;
pub use base::error::{Error, Result};
#[doc(hidden)]
pub use cli::{embedded, main as command_line};
pub use graph::Graph;
pub use io::ReadOptions;
pub use problems::Instance;
pub use problems::augment::{Augmentation, Predicate, Subgraph};
pub use problems::closeness::Closeness;
pub use solve::{
    Element, Outcome, Progress, RankedSolution, RequirementUse, Sense, Settings, Status, StopReason,
};
