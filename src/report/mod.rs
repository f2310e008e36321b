//! Results as people read them.

pub(crate) mod comparison;
pub(crate) mod heat_map;
pub(crate) mod text;
