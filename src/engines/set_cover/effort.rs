//! Counts the work of a proof, in matrix entries visited.

use std::cell::Cell;

use crate::solve::{Run, WorkLimit};

pub(super) struct Effort<'a> {
    pub run: &'a Run,
    limit: &'a WorkLimit,
    /// Hears of all work done, and answers whether the proof is no longer needed.
    listener: &'a dyn Fn(usize) -> bool,
    is_needless: Cell<bool>,
}

impl<'a> Effort<'a> {
    pub fn new(run: &'a Run, limit: &'a WorkLimit, listener: &'a dyn Fn(usize) -> bool) -> Self {
        Self { run, limit, listener, is_needless: Cell::new(false) }
    }

    pub fn spend(&self, work: usize) {
        self.limit.spend(work);
        self.is_needless.set((self.listener)(work));
    }

    pub fn is_over(&self) -> bool {
        self.is_needless.get() || self.limit.is_over(self.run)
    }
}
