//! The cost of serving each client from each site.

use crate::graph::Labels;

#[derive(Clone, Debug, Default)]
pub(crate) struct CostTable {
    pub sites: Labels,
    pub clients: Labels,
    /// Client, site and a finite cost that is not negative; sorted, each pair once. A pair that is
    /// missing cannot be served.
    pub entries: Vec<(u32, u32, f64)>,
    pub(super) about: super::attributes::About,
}
