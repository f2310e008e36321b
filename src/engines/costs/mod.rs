//! What it costs to serve clients from sites, without a matrix of all pairs.

mod grain;
mod metric;
mod points;
mod reciprocal;
mod source;
mod table;
mod tree;

pub(crate) use grain::Grain;
pub(crate) use metric::Metric;
pub(crate) use points::Points;
pub(crate) use reciprocal::Reciprocal;
pub(crate) use source::{Client, Costs, Reach, Scanner, Site, near_lists, scan_all};
pub(crate) use table::CostTable;
