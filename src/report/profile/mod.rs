//! The resilience profile of a graph's cores: the result of `exactnet resilience`.

mod heat_map;
mod table;

pub(crate) use table::Profile;
