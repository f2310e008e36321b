//! Solves network design problems to proven optimality.
//!
#![doc = include_str!("../docs/library.md")]

mod bench;
mod cli;
mod cover;
mod error;
mod files;
mod generate;
mod graph;
mod io;
mod mip;
mod notes;
mod problems;
mod report;
mod solve;
mod threshold;

#[doc(hidden)]
pub use cli::main as command_line;
pub use error::{Error, Result};
pub use graph::Graph;
pub use io::ReadOptions;
pub use mip::backend;
pub use problems::Instance;
pub use problems::augment::{Augmentation, Predicate, Subgraph};
pub use problems::closeness::Closeness;
pub use solve::{BackendKind, Element, Outcome, Progress, Sense, Settings, Status, StopReason};
