//! A limit on work that, unlike a clock, gives the same result on every run.

use std::cell::Cell;

use crate::solve::Run;

/// The entries or arcs that may still be visited.
#[derive(Debug)]
pub(crate) struct WorkLimit(Cell<usize>);

impl WorkLimit {
    pub fn new(visits: usize) -> Self {
        Self(Cell::new(visits))
    }

    pub fn unlimited() -> Self {
        Self::new(usize::MAX)
    }

    pub fn spend(&self, visits: usize) {
        self.0.set(self.0.get().saturating_sub(visits));
    }

    /// Whether it is used up or the run must stop.
    pub fn is_over(&self, run: &Run) -> bool {
        self.0.get() == 0 || run.should_stop()
    }
}
