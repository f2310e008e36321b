//! What every other layer builds on: errors, notes, memory limits and compact containers.

pub(crate) mod bits;
pub(crate) mod error;
pub(crate) mod files;
mod item;
mod lists;
pub(crate) mod memory;
pub(crate) mod nearest;
pub(crate) mod notes;
pub(crate) mod simd;
pub(crate) mod subsets;

pub(crate) use item::Item;
pub(crate) use lists::Lists;
