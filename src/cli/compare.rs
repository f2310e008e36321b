//! `exactnet compare`: heuristics beside the exact method.

use std::time::Instant;

use clap::{ArgMatches, Args, Command};

use super::job::{self, Job};
use super::{Console, Exit, parsed};
use crate::report::comparison::Comparison;
use crate::{Error, Result};

#[derive(Args)]
struct Flags {
    /// The methods to set beside the exact one; --time-limit holds for each [default: every heuristic]
    #[arg(long, value_delimiter = ',', value_name = "LIST")]
    methods: Vec<String>,
}

pub(super) fn command() -> Command {
    job::command("compare", "Set heuristics beside the exact method", Flags::augment_args)
}

pub(super) fn run(matches: &ArgMatches, console: &Console) -> Result<Exit> {
    let job = Job::new(matches, console)?;
    let methods = chosen_methods(&job)?;
    let Some(instance) = job.load(console)? else { return Ok(Exit::cut_short(console)) };
    let mut outcomes = Vec::new();
    for method in methods.into_iter().take_while(|_| !console.is_interrupted()) {
        match job.solve(&instance, method, Instant::now(), console) {
            Ok(outcome) => outcomes.push(outcome),
            Err(error) if method == job.settings.method => return Err(error),
            Err(error) => console.note(&format!("{method} is left out: {error}")),
        }
    }
    let Some(reference) = outcomes.first() else { return Ok(Exit::cut_short(console)) };
    let solved = outcomes.iter().find(|outcome| outcome.objective.is_some()).unwrap_or(reference);
    let exit = if console.is_interrupted() { Exit::Interrupted } else { Exit::of(solved) };
    let comparison = Comparison::new(outcomes);
    console.result(&comparison, &comparison.text(), job.output.as_deref())?;
    comparison.contradiction().map_or(Ok(exit), |what| Err(Error::Internal(what)))
}

/// `--method` comes first, as the reference.
fn chosen_methods(job: &Job) -> Result<Vec<&'static str>> {
    let Flags { methods } = parsed(&job.flags)?;
    let others = if methods.is_empty() {
        (job.entry.methods)().into_iter().filter(|method| !method.exact).collect()
    } else {
        methods.iter().map(|name| job.entry.method(name.trim())).collect::<Result<Vec<_>>>()?
    };
    let mut names = vec![job.entry.method(&job.settings.method)?.name];
    for method in others {
        if !names.contains(&method.name) {
            names.push(method.name);
        }
    }
    Ok(names)
}
