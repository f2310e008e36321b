//! Refuses a job that cannot fit, before it starts.

use crate::{Error, Result};

/// The bytes this process may still take: the least that the machine, its control group and `ulimit
/// -v` allow. `None` where the system does not say.
pub(crate) fn available() -> Option<f64> {
    let left = |limit: Option<f64>, used: Option<f64>| Some(limit? - used.unwrap_or(0.0));
    let machine = reported_bytes("/proc/meminfo", "MemAvailable:");
    let group = left(
        number_after("/sys/fs/cgroup/memory.max", ""),
        reported_bytes("/proc/self/status", "VmRSS:"),
    );
    let process = left(
        number_after("/proc/self/limits", "Max address space"),
        reported_bytes("/proc/self/status", "VmSize:"),
    );
    [machine, group, process].into_iter().flatten().reduce(f64::min).map(|bytes| bytes.max(0.0))
}

/// A size that one of the kernel's status files gives in kB.
pub(crate) fn reported_bytes(file: &str, key: &str) -> Option<f64> {
    number_after(file, key).map(|kilobytes| kilobytes * 1024.0)
}

fn number_after(file: &str, key: &str) -> Option<f64> {
    text_after(file, key)?.split_whitespace().next()?.parse().ok()
}

/// The rest of the first line of a status file that begins with `key`.
pub(crate) fn text_after(file: &str, key: &str) -> Option<String> {
    let text = std::fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key)).map(str::to_owned)
}

/// The free bytes, if `bytes` are more than that.
fn exceeded(bytes: f64) -> Option<f64> {
    const ALWAYS_THERE: f64 = 16e6;
    (bytes > ALWAYS_THERE).then(available).flatten().filter(|&free| bytes > free)
}

pub(crate) fn fits(bytes: f64) -> bool {
    exceeded(bytes).is_none()
}

/// Fails if `what` needs more `bytes` than there are. `advice` names a way that fits.
pub(crate) fn require(bytes: f64, what: &str, advice: &str) -> Result<()> {
    let Some(free) = exceeded(bytes) else { return Ok(()) };
    let needed = bytes / 1e9;
    let free = free / 1e9;
    Err(Error::TooLarge(format!(
        "{what} needs about {needed:.2} GB of memory, and {free:.2} GB is free; {advice}"
    )))
}
