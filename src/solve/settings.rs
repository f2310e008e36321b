//! The options that every problem takes.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::Result;
use crate::backend::{Abilities, Backend, BackendKind, SolverOptions};

/// How to solve an instance. The default is the method `exact`, on all cores, with no time limit.
#[derive(Clone, Debug)]
#[must_use]
pub struct Settings {
    pub(crate) method: String,
    pub(crate) backend: BackendKind,
    /// Takes the place of `backend`.
    pub(crate) custom_backend: Option<Arc<dyn Backend>>,
    pub(crate) solver: SolverOptions,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) gap: f64,
    pub(crate) threads: usize,
    pub(crate) seed: u64,
    /// How many of the best solutions are wanted.
    pub(crate) solutions: usize,
    /// Exact methods begin with a heuristic.
    pub(crate) warm_start: bool,
    pub(crate) reduce: bool,
    pub(crate) cancelled: Arc<AtomicBool>,
    /// Interrupts the run at an exact point: after this many questions whether to stop.
    #[cfg(test)]
    pub(crate) polls_allowed: Option<Arc<std::sync::atomic::AtomicI64>>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: "exact".to_owned(),
            backend: BackendKind::AVAILABLE[0],
            custom_backend: None,
            solver: SolverOptions::default(),
            time_limit: None,
            gap: 0.0,
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            seed: 0,
            solutions: 1,
            warm_start: true,
            reduce: true,
            cancelled: Arc::default(),
            #[cfg(test)]
            polls_allowed: None,
        }
    }
}

impl Settings {
    /// Chooses a method by the name that `exactnet list` shows.
    pub fn method(self, name: impl Into<String>) -> Self {
        Self { method: name.into(), ..self }
    }

    /// Chooses the MIP back end. The default is the best in this build.
    pub fn backend(self, backend: BackendKind) -> Self {
        Self { backend, custom_backend: None, ..self }
    }

    /// Solves every MIP with a solver of your own.
    pub fn custom_backend(self, backend: impl Backend) -> Self {
        Self { custom_backend: Some(Arc::new(backend)), ..self }
    }

    /// Sets an option of the back end, under the solver's own name for it. One that loosens a gap
    /// or a tolerance can cost the proof.
    pub fn solver_option(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.solver.values.push((name.into(), value.into()));
        self
    }

    /// Adds the back end's own log to this file.
    pub fn solver_log(mut self, path: impl Into<PathBuf>) -> Self {
        self.solver.log = Some(path.into());
        self
    }

    pub(crate) fn chosen_backend(&self) -> Result<&dyn Backend> {
        self.custom_backend.as_deref().map_or_else(|| self.backend.open(), Ok)
    }

    pub(crate) fn abilities(&self) -> Abilities {
        if self.custom_backend.is_some() { Abilities::ONE_SHOT } else { self.backend.abilities() }
    }

    /// Returns the best solution and bound after this much wall time.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Stops once the relative gap is at most `gap`; 0.01 is 1%.
    pub fn gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    /// Uses this many threads, and at least one.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }

    /// Asks for this many of the best distinct solutions, and at least one. The method must be
    /// exact and take requirements.
    pub fn solutions(self, count: usize) -> Self {
        Self { solutions: count.max(1), ..self }
    }

    /// Seeds every random choice.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Ends the run like a time limit as soon as `flag` is set, from any thread.
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancelled: flag, ..self }
    }
}
