//! An instance of maximum coverage.

use rand::{RngExt, SeedableRng};

use crate::base::Lists;
use crate::solve::Random;

#[derive(Clone, Debug)]
pub(crate) struct Coverage {
    pub column_count: usize,
    /// For each row the columns that cover it, sorted and distinct.
    pub rows: Lists,
    /// Not negative.
    pub weights: Vec<f64>,
}

/// A fixed pseudo-random key. The xor of its columns' keys identifies a row: two different rows
/// share one with probability about 2^-128, far below that of a hardware fault.
pub(crate) fn column_key(column: u32) -> u128 {
    Random::seed_from_u64(column.into()).random()
}
