//! Keeps a number of runs going and logs each as it ends.

use std::path::Path;
use std::time::Duration;

use super::log::{Log, Row};
use super::machine::Machine;
use super::plan::Task;
use super::process::Process;
use crate::solve::StopReason;
use crate::{Error, Result};

const TICK: Duration = Duration::from_millis(5);

/// Runs `tasks` in `folder`, `jobs` at a time. A run that is interrupted leaves no row, so it is
/// done again later.
pub(crate) fn run_all(
    tasks: &[&Task],
    folder: &Path,
    jobs: usize,
    log: &mut Log,
    is_interrupted: impl Fn() -> bool,
    mut on_row: impl FnMut(&Row),
) -> Result<()> {
    let broken =
        |error| Error::Internal(format!("cannot run exactnet as a process of its own: {error}"));
    let program = PROGRAM.get().cloned().map_or_else(std::env::current_exe, Ok).map_err(broken)?;
    let machine = Machine::this(jobs);
    let mut waiting = tasks.iter();
    let mut running: Vec<Process> = Vec::new();
    while !is_interrupted() {
        for task in waiting.by_ref().take(jobs - running.len()) {
            running.push(Process::start(&program, folder, task, None).map_err(broken)?);
        }
        if running.is_empty() {
            break;
        }
        std::thread::sleep(TICK);
        for index in (0..running.len()).rev() {
            let Some(result) = running[index].poll().map_err(broken)? else { continue };
            let process = running.remove(index);
            let is_cut_off = result.stopped == Some(StopReason::Interrupted)
                || is_interrupted()
                    && (result.failure.is_some() || process.task.certificate.is_some());
            if is_cut_off {
                continue;
            } else if process.awaits_check(&result) {
                running.push(
                    Process::start(&program, folder, process.task, Some(result)).map_err(broken)?,
                );
            } else {
                let run = process.task.run.clone();
                let row = Row::new(run, result, machine.clone());
                on_row(&row);
                log.append(vec![row])?;
            }
        }
    }
    Ok(())
}

/// The `exactnet` command, where that is a script and this process an interpreter.
pub(crate) static PROGRAM: std::sync::OnceLock<std::path::PathBuf> = std::sync::OnceLock::new();
