//! SKELETON: being written.

pub(super) fn entries() -> Vec<super::Entry> {
    Vec::new()
}

/// What the library exports from here.
pub(crate) mod api {}
