//! One run, ready to start.

use std::path::PathBuf;

use crate::bench::log::Run;

pub(crate) struct Task {
    pub run: Run,
    /// What follows `exactnet solve`.
    pub arguments: Vec<String>,
    pub is_outside: bool,
    /// Where the run writes its certificate. `verify` takes the same arguments.
    pub certificate: Option<PathBuf>,
    /// For a method that ignores its seed: how far back in the plan its run with the first seed is.
    pub(super) repeats: Option<usize>,
    pub(super) in_shard: bool,
}
