//! Runs a user's program, never through a shell, and ends it with all that it started.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::process::{Child, Command};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use serde_json::Value;

use super::score::{Failure, Fault};
use crate::base::notes::lock;
use crate::solve::watch::limit_reached;
use crate::solve::{Settings, StopReason};

const TICK: Duration = Duration::from_millis(1);
/// A program that prints more than this is taken to be in a loop, before it fills the disk.
const MOST_BYTES: u64 = 256 << 20;

/// The process group of the program under way.
static RUNNING: Mutex<Option<u32>> = Mutex::new(None);

/// Kills the program under way, if there is one, and the processes that it started.
pub(crate) fn end_running_command() {
    let group = lock(&RUNNING).take();
    #[cfg(unix)]
    if let Some(group) = group {
        use nix::sys::signal::{Signal, killpg};
        killpg(nix::unistd::Pid::from_raw(group as i32), Signal::SIGKILL).ok();
    }
    #[cfg(not(unix))]
    let _ = group;
}

/// Dropping it kills the program.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        end_running_command();
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// Runs `words` with `job` on its stdin and its stdout in the file `output`. The outer error is
/// exactnet's, and the inner one the program's.
pub(super) fn run(
    words: &[String],
    job: &Value,
    output: &Path,
    settings: &Settings,
) -> io::Result<Result<(), Failure>> {
    let Some((program, arguments)) = words.split_first() else {
        return Ok(Err(Failure(Fault::Crashed, "its command is empty".to_owned())));
    };
    let mut stdin = tempfile::tempfile()?;
    writeln!(stdin, "{job}")?;
    stdin.rewind()?;
    let stdout = File::create(output)?;
    let mut stderr = tempfile::tempfile()?;
    let mut command = Command::new(program);
    command.args(arguments).stdin(stdin).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
    let started = Instant::now();
    let mut running = match spawn(&mut command) {
        Ok(running) => running,
        Err(cause) => {
            return Ok(Err(Failure(Fault::Crashed, format!("cannot start {program}: {cause}"))));
        }
    };
    let failure = loop {
        if let Some(status) = running.0.try_wait()? {
            if status.success() {
                return Ok(Ok(()));
            }
            break Failure(
                Fault::Crashed,
                format!("it ended with {status}{}", last_words(&mut stderr)?),
            );
        }
        match (limit_reached(settings, started), settings.time_limit) {
            (Some(StopReason::TimeLimit), Some(limit)) => break Failure::late(limit.as_secs_f64()),
            (Some(_), _) => break Failure(Fault::Interrupted, "it was interrupted".to_owned()),
            (None, _) if stdout.metadata()?.len() + stderr.metadata()?.len() > MOST_BYTES => {
                break Failure(Fault::Invalid, format!("it printed over {} MB", MOST_BYTES >> 20));
            }
            (None, _) => std::thread::sleep(TICK),
        }
    };
    Ok(Err(failure))
}

fn spawn(command: &mut Command) -> io::Result<Running> {
    let mut running = lock(&RUNNING);
    #[cfg(unix)]
    let child = {
        use std::os::unix::process::CommandExt;

        use nix::sys::signal::{SigSet, SigmaskHow};
        // The program would inherit the signals that the command line blocks.
        let blocked = SigSet::empty().thread_swap_mask(SigmaskHow::SIG_SETMASK)?;
        let child = command.process_group(0).spawn();
        blocked.thread_set_mask()?;
        child?
    };
    #[cfg(not(unix))]
    let child = command.spawn()?;
    *running = Some(child.id());
    Ok(Running(child))
}

/// The last line of stderr, after a colon.
fn last_words(stderr: &mut File) -> io::Result<String> {
    const LONGEST: u64 = 300;
    stderr.seek(SeekFrom::Start(stderr.metadata()?.len().saturating_sub(LONGEST)))?;
    let mut bytes = Vec::new();
    stderr.take(LONGEST).read_to_end(&mut bytes)?;
    let text = String::from_utf8_lossy(&bytes);
    Ok(text.trim().lines().next_back().map(|line| format!(": {line}")).unwrap_or_default())
}
