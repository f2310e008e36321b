//! SKELETON: being written.

pub(super) fn entries() -> Vec<super::Entry> {
    Vec::new()
}
