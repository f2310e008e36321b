//! The options that every problem takes.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::Serialize;

use crate::backend::Backend;

/// A MIP solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum BackendKind {
    /// HiGHS, the strongest; needs the feature `highs`
    Highs,
    /// COIN-OR CBC; needs the feature `cbc`
    Cbc,
    /// Pure Rust and always there; for small models
    Microlp,
}

impl BackendKind {
    /// The back ends in this build, the best first.
    pub const AVAILABLE: &'static [Self] = &[
        #[cfg(feature = "highs")]
        Self::Highs,
        #[cfg(feature = "cbc")]
        Self::Cbc,
        Self::Microlp,
    ];

    pub(crate) fn named(name: &str) -> Option<Self> {
        [Self::Highs, Self::Cbc, Self::Microlp]
            .into_iter()
            .find(|kind| kind.name().eq_ignore_ascii_case(name))
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Highs => "highs",
            Self::Cbc => "cbc",
            Self::Microlp => "microlp",
        }
    }
}

/// How to solve an instance. The default is the method `exact`, on all cores, with no time limit.
#[derive(Clone, Debug)]
#[must_use]
pub struct Settings {
    pub(crate) method: String,
    pub(crate) backend: BackendKind,
    /// Takes the place of `backend`.
    pub(crate) custom_backend: Option<Arc<dyn Backend>>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) gap: f64,
    pub(crate) threads: usize,
    pub(crate) seed: u64,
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
            time_limit: None,
            gap: 0.0,
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            seed: 0,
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

    /// Whether a search that stalls may fare better on the back end. It does not on microlp.
    pub(crate) fn has_strong_backend(&self) -> bool {
        self.custom_backend.is_some() || self.backend != BackendKind::Microlp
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

    /// Seeds every random choice.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Ends the run like a time limit as soon as `flag` is set, from any thread.
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancelled: flag, ..self }
    }
}
