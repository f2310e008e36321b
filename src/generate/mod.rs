//! Seeded synthetic instances. Vertices are labelled `0` to `n - 1`.

mod families;
mod graphs;
mod kind;
mod side_files;
#[cfg(test)]
mod tests;

#[cfg(test)]
pub(crate) use families::greedy_trap;
pub(crate) use families::{captain, greedy_trap_for, harmonic_greedy_trap, harmonic_rank_trap};
pub(crate) use graphs::{barabasi_albert, erdos_renyi, grid, road, watts_strogatz};
pub(crate) use kind::Kind;
pub(crate) use side_files::{actions, list_text, trips, vertices};
