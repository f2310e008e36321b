//! Results as people read them.

mod axis;
pub(crate) mod chart;
pub(crate) mod comparison;
pub(crate) mod document;
pub(crate) mod escape;
pub(crate) mod picture;
pub(crate) mod profile;
pub(crate) mod reference;
pub(crate) mod text;
