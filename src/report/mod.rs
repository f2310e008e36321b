//! Results as people read them.

pub(crate) mod assignments;
pub(crate) mod chart;
pub(crate) mod comparison;
pub(crate) mod curve;
pub(crate) mod document;
pub(crate) mod escape;
mod palette;
pub(crate) mod picture;
pub(crate) mod profile;
pub(crate) mod reference;
pub(crate) mod text;
