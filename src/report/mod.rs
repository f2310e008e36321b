//! Results as people read them.

pub(crate) mod comparison;
pub(crate) mod text;
