//! Writes certificates: a search whose every step is one that the checker can follow.
//!
//! An oracle proposes multipliers in floating point. They are rounded and then bounded with the
//! checker's own arithmetic, so what is written holds by construction.

mod draft;
mod linear;
mod oracle;
mod prover;
mod rings;

pub(crate) use prover::prove;
