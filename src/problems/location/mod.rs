//! What the location problems share. It is no problem itself.

pub(crate) mod farness;
pub(crate) mod flags;
mod parts;
mod places;
mod reduce;
mod routes;
mod setting;
mod statement;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

pub(crate) use places::Places;
pub(crate) use setting::{GroupSize, Location, LocationSpec};
