//! Limits on input, far above real files, so that a broken or hostile one is refused early.

/// The size of a file after unpacking. It also keeps the numbers of vertices and edges within 32
/// bits.
pub(super) const FILE_BYTES: u64 = 4_000_000_000;
pub(super) const LINE_BYTES: usize = 64_000_000;
/// Gzip may unpack to this many times the packed size, plus [`UNPACKED_FREELY`].
pub(super) const UNPACKING_RATIO: u64 = 100;
pub(super) const UNPACKED_FREELY: u64 = 16_000_000;
/// A header may claim one vertex for each byte of its file, and this many more.
pub(super) const UNMENTIONED_VERTICES: usize = 1_000_000;
pub(super) const COLUMNS: usize = 100_000;
/// The depth of XML elements and GML lists.
pub(super) const NESTING: usize = 100;
