//! One run as a process of its own, seen from both sides.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use serde::Deserialize;
use serde_json::{Value, json};

use super::log::{CERTIFICATES, Certificate, Measured, Usage, Verdict};
use super::machine::{peak_megabytes, peak_megabytes_below};
use super::outside::Fault;
use super::plan::Task;
use crate::graph::Graph;
use crate::solve::tolerance::EQUAL;
use crate::solve::{Outcome, Status, StopReason, relative_gap};

/// A run stops itself within a second of its limit, unless the machine is overloaded.
const GRACE_SECONDS: f64 = 5.0;

/// Ends this process when its stdin closes, so that no run outlives a `bench` that was killed.
pub(crate) fn end_with_parent() {
    std::thread::spawn(|| {
        io::copy(&mut io::stdin(), &mut io::sink()).ok();
        super::outside::end_running_command();
        std::process::exit(1);
    });
}

/// What a run prints after its outcome. For an outside method it is the usage of its command.
pub(crate) fn own_usage(graph: Option<&Graph>, is_outside: bool) -> Usage {
    let (vertices, edges) = graph.map(|graph| (graph.vertex_count(), graph.edge_count())).unzip();
    let peak_megabytes = peak_megabytes("self").filter(|_| !is_outside);
    Usage { cpu_seconds: cpu_seconds(is_outside), peak_megabytes, vertices, edges }
}

#[cfg(unix)]
fn cpu_seconds(of_children: bool) -> Option<f64> {
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;
    let who = if of_children { UsageWho::RUSAGE_CHILDREN } else { UsageWho::RUSAGE_SELF };
    let usage = getrusage(who).ok()?;
    Some((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6)
}

#[cfg(not(unix))]
fn cpu_seconds(_of_children: bool) -> Option<f64> {
    None
}

/// A run under way. Dropping it kills the process.
pub(super) struct Process<'a> {
    pub task: &'a Task,
    child: Child,
    started: Instant,
    /// The most memory seen so far, in MB.
    peak: Option<f64>,
    /// Files rather than pipes, which would stall a process that prints much.
    stdout: File,
    stderr: File,
    /// The run's result, if this is the check of its certificate.
    checked: Option<Measured>,
}

impl<'a> Process<'a> {
    /// Starts the run, or the check of its certificate if it has its result.
    pub fn start(
        program: &Path,
        folder: &Path,
        task: &'a Task,
        checked: Option<Measured>,
    ) -> io::Result<Self> {
        if let Some(path) = task.certificate.as_ref().filter(|_| checked.is_none()) {
            path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
            // That of an earlier attempt must not pass for this one's.
            File::create(path)?;
        }
        let stdout = tempfile::tempfile()?;
        let stderr = tempfile::tempfile()?;
        let child = Command::new(program)
            .arg(if checked.is_some() { "verify" } else { "solve" })
            .args(&task.arguments)
            .args(["--json", "--quiet"])
            .args(checked.is_none().then_some("--supervised"))
            .current_dir(folder)
            .stdin(Stdio::piped())
            .stdout(stdout.try_clone()?)
            .stderr(stderr.try_clone()?)
            .spawn()?;
        Ok(Self { task, child, started: Instant::now(), peak: None, stdout, stderr, checked })
    }

    /// The result, once the process has ended or broken a limit.
    pub fn poll(&mut self) -> io::Result<Option<Measured>> {
        let seconds = self.started.elapsed().as_secs_f64();
        if self.checked.is_some() {
            return self.poll_check(seconds);
        }
        let id = self.child.id();
        let now = if self.task.is_outside { peak_megabytes_below(id) } else { peak_megabytes(id) };
        self.peak = now.into_iter().chain(self.peak).reduce(f64::max);
        let ended =
            self.child.try_wait()?.map(|status| self.collect(status, seconds)).transpose()?;
        let run = &self.task.run;
        let peak = ended.as_ref().and_then(|result| result.usage.peak_megabytes).or(self.peak);
        // Reading the instance and an outside method's command each have the whole limit.
        let allowed = run.time_limit * if self.task.is_outside { 2.0 } else { 1.0 } + GRACE_SECONDS;
        let killed = |status, cause: String| {
            Some(Measured {
                usage: Usage { peak_megabytes: peak, ..Usage::default() },
                ..failed(status, cause, seconds)
            })
        };
        Ok(match run.memory_limit {
            Some(limit) if peak > Some(1000.0 * limit) => {
                killed(Verdict::OutOfMemory, format!("it took over {limit} GB"))
            }
            _ if ended.is_none() && seconds > allowed => killed(
                Verdict::Timeout,
                format!("it did not stop at its limit of {} s", run.time_limit),
            ),
            _ => ended.map(|result| Measured {
                usage: Usage { peak_megabytes: peak, ..result.usage },
                ..result
            }),
        })
    }

    fn poll_check(&mut self, seconds: f64) -> io::Result<Option<Measured>> {
        let status = self.child.try_wait()?;
        if status.is_none() && seconds <= self.task.run.time_limit + GRACE_SECONDS {
            return Ok(None);
        }
        let (Some(mut result), Some(path)) = (self.checked.clone(), &self.task.certificate) else {
            return Ok(None);
        };
        let proven: Value = serde_json::from_str(&read_back(&mut self.stdout)?).unwrap_or_default();
        let is_same = |(a, b): (f64, f64)| relative_gap(a, b) <= EQUAL;
        let objective = proven["objective"].as_f64();
        let is_of_run = proven["status"] == json!(result.status)
            && objective.zip(result.objective).map_or(objective == result.objective, is_same);
        let refusal = match status.and_then(|status| status.code()) {
            Some(0) if is_of_run => None,
            Some(0) => Some(format!(
                "it proves {} with objective {}",
                proven["status"], proven["objective"]
            )),
            Some(2 | 3) => Some(read_back(&mut self.stderr)?.trim().to_owned()),
            _ => None,
        };
        result.certificate = Some(Certificate {
            file: format!("{CERTIFICATES}/{}", path.file_name().unwrap_or_default().display()),
            bytes: path.metadata()?.len(),
            verified: status.is_some_and(|status| status.success()) && is_of_run,
            refusal,
            seconds,
        });
        Ok(Some(result))
    }

    /// Whether the run has ended with a certificate that is still to be checked.
    pub fn awaits_check(&self, result: &Measured) -> bool {
        let is_written = |path: &PathBuf| path.metadata().is_ok_and(|file| file.len() > 0);
        self.checked.is_none()
            && result.failure.is_none()
            && self.task.certificate.as_ref().is_some_and(is_written)
    }

    fn collect(&mut self, status: ExitStatus, seconds: f64) -> io::Result<Measured> {
        let stdout = read_back(&mut self.stdout)?;
        let stderr = read_back(&mut self.stderr)?;
        let mut lines = stdout.lines();
        if let Some(Ok(outcome)) = lines.next().map(serde_json::from_str) {
            return Ok(measured(
                outcome,
                lines.next().and_then(|line| serde_json::from_str(line).ok()).unwrap_or_default(),
            ));
        }
        let complaint = stderr
            .lines()
            .find_map(|line| line.strip_prefix("error: "))
            .or(stderr.trim().lines().next());
        let verdict = match status.code() {
            _ if ["GB of memory", "memory allocation of", "bad_alloc"]
                .iter()
                .any(|sign| stderr.contains(sign)) =>
            {
                Verdict::OutOfMemory
            }
            Some(2) => Verdict::Error,
            _ => Verdict::Crashed,
        };
        Ok(failed(
            verdict,
            complaint.map_or_else(|| format!("it ended with {status}"), str::to_owned),
            seconds,
        ))
    }
}

impl Drop for Process<'_> {
    fn drop(&mut self) {
        if self.task.is_outside {
            // It ends the user's command when its stdin closes, which a kill would prevent.
            drop(self.child.stdin.take());
            let asked = Instant::now();
            while matches!(self.child.try_wait(), Ok(None)) && asked.elapsed().as_secs() < 2 {
                std::thread::sleep(Duration::from_millis(5));
            }
        }
        // Both do nothing to a process that has been waited for.
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

fn read_back(file: &mut File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn failed(status: Verdict, cause: String, seconds: f64) -> Measured {
    Measured { status, failure: Some(cause), seconds, ..Measured::default() }
}

fn measured(outcome: Outcome, usage: Usage) -> Measured {
    let fault = outcome.details.get("failure").and_then(|fault| Fault::deserialize(fault).ok());
    let has_failed = fault.is_some() || outcome.stopped == StopReason::Failed;
    Measured {
        status: match outcome.status {
            Status::Optimal => Verdict::Optimal,
            Status::Feasible => Verdict::Feasible,
            Status::Infeasible => Verdict::Infeasible,
            Status::Unknown => match fault {
                Some(Fault::Crashed) => Verdict::Crashed,
                Some(Fault::Timeout) => Verdict::Timeout,
                Some(Fault::Invalid) => Verdict::Invalid,
                Some(Fault::Missing) => Verdict::Missing,
                Some(Fault::Interrupted) | None => Verdict::Unknown,
            },
        },
        stopped: Some(outcome.stopped),
        failure: outcome.notes.last().filter(|_| has_failed).cloned(),
        sense: Some(outcome.sense),
        objective: outcome.objective,
        bound: outcome.bound,
        estimated: outcome.estimated,
        seconds: outcome.seconds,
        usage,
        solution: outcome.solution,
        details: outcome.details,
        reductions: outcome.reductions,
        statistics: outcome.statistics,
        phases: outcome.phases,
        notes: outcome.notes.into_iter().chain(outcome.reason).collect(),
        copied_from_seed: None,
        certificate: None,
    }
}
