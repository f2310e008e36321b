//! Seeded synthetic instances. Vertices are labelled `0` to `n - 1`.

mod families;
mod graphs;
mod kind;
mod side_files;
#[cfg(test)]
mod tests;

pub(crate) use kind::Kind;
pub(crate) use side_files::list_text;
#[cfg(test)]
pub(crate) use {families::*, graphs::*, side_files::*};
