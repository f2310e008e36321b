//! Line charts, as SVG and for pgfplots.

mod axis;
mod data;
mod pgfplots;
mod svg;

pub(crate) use axis::Scale;
pub(crate) use data::{Chart, Series, Stroke};
pub(crate) use pgfplots::pgfplots;
pub(crate) use svg::svg;
