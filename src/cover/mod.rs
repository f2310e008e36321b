//! Covering problems, which several network problems reduce to.

mod lists;
pub(crate) mod maximum;
pub(crate) mod minimum;
pub(crate) mod search;

pub(crate) use lists::Lists;
