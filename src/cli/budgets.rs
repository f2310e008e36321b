//! `-k 2..20`: a command repeated for several budgets, each on an instance of its own.

use std::ffi::OsString;
use std::time::Instant;

use clap::parser::ValueSource;
use clap::{ArgMatches, Command};

use super::job::Job;
use super::{Console, Exit};
use crate::bench::ranges;
use crate::problems::Instance;
use crate::{Error, Result};

const BUDGET: &str = "budget";

/// Lets the command's `-k` be any text. `Budgets::of` must then be called before loading.
pub(super) fn accept_ranges(command: Command) -> Command {
    command.mut_args(|flag| {
        if flag.get_id() != BUDGET {
            return flag;
        }
        let help = flag.get_help().cloned().unwrap_or_default();
        flag.value_parser(clap::value_parser!(String))
            .help(format!("{help}; or several, such as 2..20 or 5,10..50:10"))
    })
}

/// Several values of k.
pub(super) struct Budgets {
    values: Vec<u64>,
    /// The flags as the user gave them.
    given: ArgMatches,
    /// The problem's command for one k.
    single: Command,
}

/// The results of the budgets that were reached.
pub(super) struct Swept<T> {
    pub steps: Vec<(u64, T)>,
    pub end: End,
}

/// How a sweep ended: with all budgets done or not, or with an error.
pub(super) struct End(Result<bool>);

impl Budgets {
    /// `None` for one k or none; the job is then ready to load. `single` is a command with the
    /// flags that the job is to keep, and without ranges.
    pub fn of(job: &mut Job, single: &Command) -> Result<Option<Self>> {
        let given = job.flags.clone();
        let Some(text) = given.try_get_one::<String>(BUDGET).ok().flatten().cloned() else {
            return Ok(None);
        };
        let single = single.find_subcommand(job.entry.name).expect("a command has every problem");
        let mut budgets = Self { values: Vec::new(), given, single: single.clone() };
        if !text.contains(',') && !text.contains("..") {
            job.flags = budgets.flags_with(&text)?;
            return Ok(None);
        }
        budgets.values =
            ranges::numbers(&text).map_err(|cause| Error::usage(format!("-k: {cause}")))?;
        let path = &job.input.path;
        if path.as_os_str() == "-"
            || path.metadata().is_ok_and(|kind| !kind.is_file() && !kind.is_dir())
        {
            return Err(Error::usage(
                "a range of k reads the instance once for each k, so it needs a file, not a pipe",
            ));
        }
        Ok(Some(budgets))
    }

    /// Takes a step for each k in turn. Whatever ends the sweep early, the steps before it stay.
    pub fn sweep<T>(
        &self,
        job: &mut Job,
        console: &Console,
        step: impl Fn(&Job, &Instance) -> Result<Option<T>>,
    ) -> Swept<T> {
        let mut steps = Vec::new();
        let mut take_steps = || {
            for &k in self.values.iter().take_while(|_| !console.is_interrupted()) {
                job.flags = self.flags_with(&k.to_string())?;
                job.started = Instant::now();
                let Some(instance) = job.load(console)? else { break };
                let Some(result) = step(job, &instance)? else { break };
                steps.push((k, result));
            }
            Ok(steps.len() == self.values.len())
        };
        let end = End(take_steps());
        Swept { steps, end }
    }

    /// The flags with one value of k, in the problem's own type.
    fn flags_with(&self, budget: &str) -> Result<ArgMatches> {
        let mut words: Vec<OsString> = vec!["FILE".into(), format!("--{BUDGET}={budget}").into()];
        for flag in self.single.get_arguments().filter(|flag| flag.get_id() != BUDGET) {
            let id = flag.get_id().as_str();
            let (Some(long), Ok(Some(values))) = (flag.get_long(), self.given.try_get_raw(id))
            else {
                continue;
            };
            if self.given.value_source(id) == Some(ValueSource::CommandLine) {
                let word = |value| {
                    let parts = ["--".as_ref(), long.as_ref(), "=".as_ref(), value];
                    let count = if flag.get_action().takes_values() { 4 } else { 2 };
                    parts[..count].iter().copied().collect::<OsString>()
                };
                words.extend(values.map(word));
            }
        }
        let parsed = self.single.clone().no_binary_name(true).try_get_matches_from(words);
        parsed.map_err(|error| Error::usage(crate::bench::clap_cause(&error)))
    }
}

impl End {
    /// A whole sweep succeeds if any of its steps did.
    pub fn exit(self, steps: &[Exit], console: &Console) -> Result<Exit> {
        Ok(match self.0? {
            true if console.is_interrupted() => Exit::Interrupted,
            true if steps.contains(&Exit::Success) => Exit::Success,
            true => steps[0],
            false => Exit::cut_short(console),
        })
    }
}
