//! The p-median problem on any source of costs. models/median.md explains the methods.
//!
//! A *radius* is a client's Lagrangian multiplier, as a cost. A *cap* is a cost beyond which a
//! model does not tell sites apart, which only relaxes. The *core* is the few sites on which a
//! relaxation is solved, and the *live* sites are those that a better group may still hold.

mod assignment;
mod clients;
mod covering;
pub(crate) mod exact;
pub(crate) mod greedy;
mod instance;
pub(crate) mod levels;
pub(crate) mod local_search;
mod master;
pub(crate) mod models;
mod pricing;
mod rings;
mod root;
mod start;
mod strides;
mod swaps;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use instance::{Median, Parts};
