//! `exactnet solve`: one method on one instance.

use clap::{ArgMatches, Command};

use super::job::{self, Job};
use super::{Console, Exit};
use crate::Result;
use crate::report::text;
use crate::solve::Outcome;
use crate::solve::watch::stop_reason;

pub(super) fn command() -> Command {
    job::command("solve", "Solve one instance with one method", |command| command)
}

pub(super) fn run(matches: &ArgMatches, console: &Console) -> Result<Exit> {
    let job = Job::new(matches, console)?;
    let method = &job.settings.method;
    let outcome = match job.load(console)? {
        Some(instance) => job.solve(&instance, method, console.started, console)?,
        None => Outcome {
            seconds: console.started.elapsed().as_secs_f64(),
            ..Outcome::unknown(job.entry.name, method, job.entry.sense, stop_reason(&job.settings))
        },
    };
    console.result(&outcome, &text::outcome(&outcome, console.verbose), job.output.as_deref())?;
    Ok(Exit::of(&outcome))
}
