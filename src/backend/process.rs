//! What the solvers that run as programs of their own share.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use super::files::{Document, number, write_mps};
use super::request::Request;
use crate::{Error, Result};

pub(super) const MODEL: &str = "model.mps";
pub(super) const START: &str = "start.sol";

/// A solver's time limit is this much shorter than the run's, so that its answer is not too late.
const TIME_TO_ANSWER: Duration = Duration::from_millis(100);
/// How long an interrupted solver may take to write what it has. The run waits a little longer.
const GRACE: Duration = Duration::from_millis(300);
const POLL: Duration = Duration::from_millis(1);

/// The first `program` on the PATH, or in the `bin` under one of the variables `homes`.
pub(super) fn find_program(program: &str, homes: &[&str]) -> Option<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let homes = homes.iter().filter_map(std::env::var_os).map(|home| Path::new(&home).join("bin"));
    let file = format!("{program}{}", std::env::consts::EXE_SUFFIX);
    let found = std::env::split_paths(&path)
        .chain(homes)
        .map(|folder| folder.join(&file))
        .find(|path| path.is_file());
    std::path::absolute(found?).ok()
}

pub(super) fn seconds(request: &Request) -> Option<f64> {
    request.time_limit.map(|limit| limit.saturating_sub(TIME_TO_ANSWER).as_secs_f64())
}

/// A folder that holds the model and its start, and lasts for one solve.
pub(super) struct Exchange<'a> {
    folder: tempfile::TempDir,
    request: &'a Request<'a>,
}

fn failed(error: io::Error) -> Error {
    Error::Backend(format!("cannot run the solver: {error}"))
}

impl<'a> Exchange<'a> {
    pub fn new(request: &'a Request<'a>) -> Result<Self> {
        let exchange = Self { folder: tempfile::tempdir().map_err(failed)?, request };
        exchange.write(MODEL, |out| {
            write_mps(&Document::numbered(request.columns, request.matrix), out)
        })?;
        exchange.write(START, |out| {
            let mut values = request.start.into_iter().flatten().enumerate();
            values.try_for_each(|(column, &value)| writeln!(out, "x{column} {}", number(value)))
        })?;
        Ok(exchange)
    }

    pub fn write(
        &self,
        name: &str,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let mut out = BufWriter::new(File::create(self.folder.path().join(name)).map_err(failed)?);
        write(&mut out).and_then(|()| out.flush()).map_err(failed)
    }

    /// Empty if the solver has not written it.
    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.folder.path().join(name)).unwrap_or_default())
            .into_owned()
    }

    /// Runs the solver in the folder until it ends or the run stops, and returns what it printed.
    pub fn run(&self, program: &Path, arguments: &[impl AsRef<OsStr>]) -> Result<String> {
        const PRINTED: &str = "printed.txt";
        let printed = File::create(self.folder.path().join(PRINTED)).map_err(failed)?;
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.folder.path()).stdin(Stdio::null());
        command.stderr(printed.try_clone().map_err(failed)?).stdout(printed);
        let mut child = spawn_interruptible(&mut command).map_err(failed)?;
        let mut interrupted: Option<Instant> = None;
        while child.try_wait().map_err(failed)?.is_none() {
            match interrupted {
                None if self.request.should_stop() => {
                    interrupt(&child);
                    interrupted = Some(Instant::now());
                }
                Some(then) if then.elapsed() > GRACE => drop(child.kill()),
                _ => {}
            }
            std::thread::sleep(POLL);
        }
        let printed = self.read(PRINTED);
        if let Some(mut log) = self.request.options.open_log()? {
            log.write_all(printed.as_bytes()).ok();
        }
        Ok(printed)
    }
}

/// The last lines of a solver's output, for an error.
pub(super) fn last_words(solver: &str, printed: &str) -> Error {
    let mut lines: Vec<&str> =
        printed.lines().rev().filter(|line| !line.trim().is_empty()).take(2).collect();
    lines.reverse();
    Error::Backend(format!("{solver} gave no answer: {}", lines.join(" ")))
}

/// The command line blocks Ctrl-C on every thread, and a child would inherit that.
#[cfg(unix)]
fn spawn_interruptible(command: &mut Command) -> io::Result<Child> {
    use std::os::unix::process::CommandExt;
    // SAFETY: setting the signal mask is safe between fork and exec, and allocates nothing.
    unsafe { command.pre_exec(|| Ok(nix::sys::signal::SigSet::empty().thread_set_mask()?)) }.spawn()
}

#[cfg(not(unix))]
fn spawn_interruptible(command: &mut Command) -> io::Result<Child> {
    command.spawn()
}

#[cfg(unix)]
fn interrupt(child: &Child) {
    let process = nix::unistd::Pid::from_raw(child.id() as i32);
    nix::sys::signal::kill(process, nix::sys::signal::SIGINT).ok();
}

#[cfg(not(unix))]
fn interrupt(_: &Child) {}
