//! Minimum vertex augmentation (Zhao and Tao): activate the fewest vertices so that a monotone goal
//! holds.

mod arborescence;
mod connect;
mod contracted;
mod custom;
mod directed_cuts;
mod flags;
mod flow;
mod hitting;
mod path;
mod problem;
mod reach;
mod spread;
#[cfg(test)]
mod tests;
mod universal;
mod zones;

pub use custom::{Augmentation, Predicate, Subgraph};
pub(crate) use flags::entries;
