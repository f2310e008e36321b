//! Searches that several problems share. None of them knows of a graph or a file.

pub(crate) mod branch_and_cut;
pub(crate) mod budget;
pub(crate) mod certify;
pub(crate) mod costs;
pub(crate) mod covering;
pub(crate) mod depth_first;
pub(crate) mod lazy_greedy;
pub(crate) mod local_search;
pub(crate) mod majorants;
pub(crate) mod max_cover;
pub(crate) mod median;
pub(crate) mod open_nodes;
pub(crate) mod pseudo_costs;
pub(crate) mod select;
pub(crate) mod set_cover;
pub(crate) mod shortcuts;
pub(crate) mod symmetry;
pub(crate) mod zero_half;
