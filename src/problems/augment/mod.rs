//! Minimum vertex augmentation (Zhao and Tao): activate the fewest vertices so that a monotone goal
//! holds.

mod arborescence;
mod connect;
mod contracted;
mod custom;
mod flags;
mod hitting;
mod path;
mod problem;
mod reach;
mod spread;
#[cfg(test)]
mod tests;
mod universal;

pub use custom::{Augmentation, Predicate, Subgraph};
pub(crate) use flags::entries;
