//! What the commands of the form `COMMAND PROBLEM FILE` share.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgMatches, Args, Command};

use super::progress::Progress;
use super::{Console, Exit, parsed};
use crate::Result;
use crate::backend::{BackendKind, SolverOptions};
use crate::base::files;
use crate::io::{Input, ReadFlags, list};
use crate::load::Entry;
use crate::problems::Instance;
use crate::solve::watch::{limit_reached, watch};
use crate::solve::{Item, Outcome, Run, Settings, Status, StopReason};

#[derive(Args)]
#[command(next_help_heading = "Solving", about = None, long_about = None)]
struct SharedFlags {
    /// The instance; - is stdin
    #[arg(help_heading = "Arguments")]
    file: PathBuf,
    /// A method from `exactnet list`
    #[arg(long, default_value = "exact")]
    method: String,
    /// The MIP solver; scip and gurobi are found at run time [default: the best in this build]
    #[arg(long, value_parser = backend_parser())]
    backend: Option<BackendKind>,
    /// An option of the MIP solver, under its own name; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    solver_option: Vec<(String, String)>,
    /// Write the MIP solver's own log to this file
    #[arg(long, value_name = "FILE")]
    solver_log: Option<PathBuf>,
    /// List the N best distinct solutions, and say whether the optimum is unique
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    solutions: Option<u16>,
    /// Stop after this long, with the best solution and bound so far
    #[arg(long, value_name = "SECONDS", value_parser = duration, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Stop at this relative gap, such as 0.01 or 1%
    #[arg(long, default_value = "0", value_parser = share, allow_negative_numbers = true)]
    gap: f64,
    /// Threads to use [default: all cores]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Seed of every random choice
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// A solution to start from: a,b,c or @FILE or @result.json
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    start: Option<String>,
    /// Run no heuristic before an exact method
    #[arg(long)]
    no_warm_start: bool,
    /// Apply no data reductions
    #[arg(long)]
    no_reduce: bool,
    /// Also save the result as JSON; for export, the .mps or .lp file to write
    #[arg(long, short, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
}

pub(super) fn duration(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or_else(|| "expected a number of seconds, 0 or more".to_owned())
}

fn backend_parser() -> impl TypedValueParser<Value = BackendKind> {
    PossibleValuesParser::new(BackendKind::ALL.map(BackendKind::name))
        .try_map(|name| BackendKind::named(&name).ok_or("unknown"))
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let parts = text.split_once('=').map(|(name, value)| (name.trim(), value.trim()));
    let is_plain = |part: &str| !part.is_empty() && !part.contains(char::is_control);
    let parts = parts.filter(|&(name, value)| is_plain(name) && is_plain(value));
    parts.map(|(name, value)| (name.to_owned(), value.to_owned())).ok_or("expected NAME=VALUE")
}

fn share(text: &str) -> Result<f64, String> {
    let (digits, unit) = text.strip_suffix('%').map_or((text, 1.0), |digits| (digits, 0.01));
    let share = digits
        .trim()
        .parse::<f64>()
        .ok()
        .map(|value| value * unit)
        .filter(|share| (0.0..=1.0).contains(share));
    share.ok_or_else(|| "expected a share from 0 to 1, or a percentage such as 1%".to_owned())
}

/// A command with a subcommand for each problem. `add_flags` adds the command's own.
pub(super) fn command(
    name: &'static str,
    about: &'static str,
    add_flags: fn(Command) -> Command,
) -> Command {
    let for_problem = |entry: Entry| {
        let own = add_flags((entry.add_flags)(Command::new(entry.name)).next_help_heading(None));
        let methods: Vec<_> = (entry.methods)().iter().map(|method| method.name).collect();
        let footer = format!(
            "Methods: {}\n\nExample: exactnet solve {} {}",
            methods.join(", "),
            entry.name,
            entry.example
        );
        SharedFlags::augment_args(ReadFlags::augment_args(own))
            .about(entry.about)
            .long_about(None)
            .after_help(footer)
    };
    Command::new(name)
        .about(about)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommand_value_name("PROBLEM")
        .subcommand_help_heading("Problems")
        .subcommands(crate::load::all().into_iter().map(for_problem))
}

/// A problem, its file and the settings, as the user gave them.
pub(super) struct Job {
    pub entry: Entry,
    /// The flags after the problem's name.
    pub flags: ArgMatches,
    pub input: Input,
    pub settings: Settings,
    pub output: Option<PathBuf>,
    /// When the time limit for reading began.
    pub started: Instant,
    /// Where `solve` writes its proof.
    pub certificate: Option<PathBuf>,
    start: Option<String>,
}

impl Job {
    pub fn new(matches: &ArgMatches, console: &Console) -> Result<Self> {
        let (name, flags) = matches.subcommand().expect("a problem is required");
        let entry = crate::load::all()
            .into_iter()
            .find(|entry| entry.name == name)
            .expect("clap checked the name");
        let shared: SharedFlags = parsed(flags)?;
        let defaults = Settings::default();
        let settings = Settings {
            method: entry.method(&shared.method)?.name.to_owned(),
            backend: shared.backend.unwrap_or(defaults.backend),
            time_limit: shared.time_limit,
            gap: shared.gap,
            threads: shared.threads.map_or(defaults.threads, usize::from),
            seed: shared.seed,
            solutions: shared.solutions.map_or(1, usize::from),
            solver: SolverOptions { values: shared.solver_option, log: shared.solver_log },
            warm_start: !shared.no_warm_start,
            reduce: !shared.no_reduce,
            cancelled: console.interrupted.clone(),
            ..defaults
        };
        settings.backend.open()?;
        if let Some(log) = &settings.solver.log {
            files::require_writable(log)?;
            files::write_whole(log, |_| Ok(()))?;
        }
        shared.output.as_deref().map_or(Ok(()), files::require_writable)?;
        let input = console.supply(Input::file(shared.file, parsed(flags)?));
        Ok(Self {
            entry,
            flags: flags.clone(),
            input,
            settings,
            output: shared.output,
            started: console.started,
            certificate: None,
            start: shared.start,
        })
    }

    /// Reads the instance; `None` if the time limit or Ctrl-C comes first.
    pub fn load(&self, console: &Console) -> Result<Option<Instance>> {
        let load = self.entry.load;
        let input = self.input.clone();
        let flags = self.flags.clone();
        let seed = self.settings.seed;
        self.within_limits(console, move || load(&input, &flags, seed))
    }

    /// Does work that has no partial result; `None` if the time limit or Ctrl-C comes first.
    pub fn within_limits<T: Send + 'static>(
        &self,
        console: &Console,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let result = watch(self.settings.threads, work, || {
            limit_reached(&self.settings, self.started).is_some()
        });
        console.notes(&self.input.notes);
        if result.is_none() {
            console.note("stopped before there was anything to show");
        }
        result.transpose()
    }

    /// The user's `--start`.
    pub fn start(&self, instance: &Instance) -> Result<Option<Vec<Item>>> {
        self.start
            .as_ref()
            .map(|start| list::items(start, instance.problem.item_labels(), "--start", &self.input))
            .transpose()
    }

    /// Runs one method with a progress line. The time limit counts from `started`.
    pub fn solve(
        &self,
        instance: &Instance,
        method: &str,
        started: Instant,
        console: &Console,
    ) -> Result<Outcome> {
        let mut progress = Progress::new(console);
        let settings = self.settings.clone().method(method);
        let start = self.start(instance)?;
        let observe = |run: &Run| progress.update(run);
        let mut outcome;
        if let Some(path) = &self.certificate {
            let proof;
            (outcome, proof) = instance.solve_certified(&settings, start, started, observe)?;
            // The result must not be lost with the certificate.
            if proof.is_empty() {
                outcome.notes.push("the run was stopped before it had a certificate".to_owned());
            } else if let Err(error) = files::write_whole(path, |out| out.write_all(&proof)) {
                outcome.notes.push(error.to_string());
            }
        } else {
            outcome = instance.solve_observed(&settings, start, started, observe)?;
        }
        drop(progress);
        outcome.notes.iter().for_each(|note| console.note(note));
        Ok(outcome)
    }
}

impl Exit {
    pub(super) fn of(outcome: &Outcome) -> Self {
        match outcome.status {
            _ if outcome.stopped == StopReason::Interrupted => Self::Interrupted,
            Status::Optimal | Status::Feasible => Self::Success,
            Status::Infeasible => Self::Infeasible,
            Status::Unknown => Self::Unknown,
        }
    }

    /// For a command that a limit ended before it had a result.
    pub(super) fn cut_short(console: &Console) -> Self {
        if console.is_interrupted() { Self::Interrupted } else { Self::Unknown }
    }
}
