//! Remarks for the user. The library collects them and the caller decides where they go.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A shared list of remarks; clones add to the same list.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes(Arc<Mutex<Vec<String>>>);

impl Notes {
    /// Adds a remark, unless it has been made already.
    pub fn add(&self, note: impl Into<String>) {
        let note = note.into();
        let mut notes = lock(&self.0);
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    pub fn extend(&self, others: &Self) {
        others.all().into_iter().for_each(|note| self.add(note));
    }

    /// A list of its own that starts with the same remarks.
    pub fn fork(&self) -> Self {
        Self(Arc::new(Mutex::new(self.all())))
    }

    pub fn all(&self) -> Vec<String> {
        lock(&self.0).clone()
    }
}

/// Locks even after a panic elsewhere, so that a failed method does not take the result with it.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
