//! What a run ran on.

use serde::{Deserialize, Serialize};

use crate::backend::BackendKind;
use crate::base::memory::{reported_bytes, text_after};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Machine {
    pub version: String,
    pub backends: Vec<String>,
    pub system: String,
    pub processor: Option<String>,
    /// The cores that the process may use.
    pub cores: usize,
    pub memory_gb: Option<f64>,
    /// How many runs went on at once.
    pub jobs: usize,
}

impl Machine {
    pub fn this(jobs: usize) -> Self {
        Self {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            backends: BackendKind::AVAILABLE
                .iter()
                .map(|backend| backend.name().to_owned())
                .collect(),
            system: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
            processor: text_after("/proc/cpuinfo", "model name")
                .map(|rest| rest.trim_matches(['\t', ' ', ':']).to_owned()),
            cores: std::thread::available_parallelism().map_or(1, usize::from),
            memory_gb: reported_bytes("/proc/meminfo", "MemTotal:")
                .map(|bytes| (bytes / 1e9).round()),
            jobs,
        }
    }

    pub fn describe(&self) -> String {
        let processor = self.processor.as_deref().unwrap_or("an unknown processor");
        let memory = self.memory_gb.map(|size| format!(", {size} GB")).unwrap_or_default();
        let Self { version, system, cores, jobs, .. } = self;
        let backends = self.backends.join(", ");
        let cores = format!("{cores} core{}", if *cores == 1 { "" } else { "s" });
        format!(
            "exactnet {version} ({backends}) on {processor}, {cores}{memory}, {system}; runs at a \
             time: {jobs}."
        )
    }
}

/// The most memory that a process (`self` or a number) has held so far, where the system tells.
pub(super) fn peak_megabytes(process: impl std::fmt::Display) -> Option<f64> {
    reported_bytes(&format!("/proc/{process}/status"), "VmHWM:")
        .map(|bytes| (bytes / 1e5).round() / 10.0)
}

/// The same for all that a process has started and that is still running, together.
pub(super) fn peak_megabytes_below(process: u32) -> Option<f64> {
    let threads = std::fs::read_dir(format!("/proc/{process}/task")).ok()?.flatten();
    let lists: Vec<_> = threads
        .flat_map(|thread| std::fs::read_to_string(thread.path().join("children")))
        .collect();
    let children =
        lists.iter().flat_map(|list| list.split_whitespace()).flat_map(str::parse::<u32>);
    children
        .flat_map(|child| [peak_megabytes(child), peak_megabytes_below(child)])
        .flatten()
        .reduce(|a, b| a + b)
}
