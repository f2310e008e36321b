//! The first line of a certificate: what it claims, and how its numbers are meant.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Header {
    /// The version of the format.
    pub certificate: u32,
    pub problem: String,
    #[serde(flatten)]
    pub claim: Claim,
    /// Whole numbers, as text, since they can be too large for JSON readers.
    pub scale: String,
    pub grain: String,
    /// Sites and clients are numbered from 0 in these orders.
    pub sites: Vec<String>,
    pub clients: Vec<String>,
}

impl Header {
    pub const VERSION: u32 = 1;
}

/// Numbers are exact decimals.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Claim {
    pub objective: Option<String>,
    /// `None` claims that there is no solution.
    pub bound: Option<String>,
    pub solution: Option<Vec<String>>,
}
