//! Refuses a job that cannot fit, before it starts.

use crate::{Error, Result};
use std::path::Path;

/// A run stops, with what it has, once less than this is left.
const RESERVE: f64 = 8e6;

/// The bytes this process may still take: the least that the machine, its control groups and
/// `ulimit -v` allow. `None` where the system does not say.
pub(crate) fn available() -> Option<f64> {
    let groups = std::fs::read_to_string("/proc/self/cgroup").ok();
    let groups = groups.and_then(|groups| left_in_groups(Path::new("/sys/fs/cgroup"), &groups));
    [left_on_machine(), groups, address_space()]
        .into_iter()
        .flatten()
        .reduce(f64::min)
        .map(|bytes| bytes.max(0.0))
}

pub(crate) fn is_running_out() -> bool {
    available().is_some_and(|free| free < RESERVE)
}

/// What `ulimit -v` leaves, if it is set.
pub(crate) fn address_space() -> Option<f64> {
    let limit = number_after("/proc/self/limits", "Max address space")?;
    Some(limit - reported_bytes("/proc/self/status", "VmSize:").unwrap_or(0.0))
}

#[cfg(target_os = "linux")]
fn left_on_machine() -> Option<f64> {
    reported_bytes("/proc/meminfo", "MemAvailable:")
}

#[cfg(not(target_os = "linux"))]
fn left_on_machine() -> Option<f64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    Some(system.available_memory() as f64).filter(|&bytes| bytes > 0.0)
}

/// The least room in the groups that `/proc/self/cgroup` lists and in all their parents, since
/// Slurm and systemd nest them. Cached files do not count as used: they give way.
fn left_in_groups(root: &Path, groups: &str) -> Option<f64> {
    let left = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, [limit, usage, prefix]) = match controllers {
            "" => (root.to_owned(), ["memory.max", "memory.current", ""]),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (root.join("memory"), ["memory.limit_in_bytes", "memory.usage_in_bytes", "total_"])
            }
            _ => return None,
        };
        let left_in = |group: &Path| {
            let number = |file: &str, key: &str| number_after(root.join(group).join(file), key);
            let limit = number(limit, "")?;
            let cached = ["active_file ", "inactive_file "]
                .iter()
                .filter_map(|key| number("memory.stat", &format!("{prefix}{key}")));
            Some(limit - (number(usage, "").unwrap_or(0.0) - cached.sum::<f64>()).max(0.0))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(left_in).reduce(f64::min)
    };
    groups.lines().filter_map(left).reduce(f64::min)
}

/// A size that one of the kernel's status files gives in kB.
pub(crate) fn reported_bytes(file: &str, key: &str) -> Option<f64> {
    number_after(file, key).map(|kilobytes| kilobytes * 1024.0)
}

fn number_after(file: impl AsRef<Path>, key: &str) -> Option<f64> {
    text_after(file, key)?.split_whitespace().next()?.parse().ok()
}

/// The rest of the first line of a status file that begins with `key`.
pub(crate) fn text_after(file: impl AsRef<Path>, key: &str) -> Option<String> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_group_on_the_way_up_counts_in_both_versions() {
        let root = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("job/memory.max", "1000\n"),
            ("job/memory.current", "700\n"),
            ("job/memory.stat", "anon 400\ninactive_file 200\nactive_file 100\n"),
            ("job/step/memory.max", "max\n"),
            ("job/step/task/memory.max", "5000\n"),
            ("memory/slurm/memory.limit_in_bytes", "300\n"),
            ("memory/slurm/memory.usage_in_bytes", "50\n"),
            ("memory/slurm/job/memory.limit_in_bytes", "9223372036854771712\n"),
        ] {
            let path = root.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let left = |groups| left_in_groups(root.path(), groups);
        assert_eq!(left("0::/job/step/task\n"), Some(600.0));
        assert_eq!(left("5:cpu:/job\n4:blkio,memory:/slurm/job\n0::/\n"), Some(250.0));
        assert_eq!(left("0::/elsewhere\n"), None);
    }
}
