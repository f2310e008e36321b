//! From flags and files to an instance. Each problem's part of this is its `flags.rs`.

mod entry;
mod named;
mod registry;
mod require;

pub(crate) use entry::{Entry, Load, accuracy, optional_budget};
pub(crate) use registry::all;
