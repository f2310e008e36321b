//! Reading graphs, points, costs, set systems, side files and lists.
//!
//! `text` turns bytes into lines, `table` turns lines into cells, and each of the `formats` fills a
//! `draft`, which applies the options and becomes a [`Network`].

pub(crate) mod actions;
mod annotate;
mod api;
mod attributes;
mod cost_table;
mod draft;
mod features;
mod files;
mod format;
mod formats;
mod input;
mod json;
mod kinds;
mod limits;
pub(crate) mod list;
mod matrix;
mod names;
mod network;
mod number;
mod options;
mod places;
mod read;
pub(crate) mod sets;
mod side_files;
pub(crate) mod table;
#[cfg(test)]
mod tests;
mod text;
mod twins;

pub use api::ReadOptions;
pub(crate) use cost_table::CostTable;
pub(crate) use files::InMemory;
pub(crate) use input::{Accepts, Input};
pub(crate) use network::Network;
pub(crate) use options::ReadFlags;
pub(crate) use places::{Places, PointMetric, Points};
pub(crate) use text::Text;
