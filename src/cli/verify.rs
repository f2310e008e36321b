//! `exactnet verify`: checks a certificate against the instance, in whole numbers.

use std::path::PathBuf;

use clap::{ArgMatches, Args, Command};

use super::job::{self, Job};
use super::{Console, Exit, parsed};
use crate::Result;
use crate::base::files;
use crate::report::text;
use crate::solve::Status;

#[derive(Args)]
struct Flags {
    /// The proof that `solve --certificate` wrote
    #[arg(long, value_name = "FILE")]
    certificate: PathBuf,
    /// Also write the instance as it was read, for scripts/check_certificate.py
    #[arg(long, value_name = "FILE.json", help_heading = "Output")]
    write_instance: Option<PathBuf>,
}

pub(super) fn command() -> Command {
    job::command("verify", "Check a certificate against the instance", Flags::augment_args)
}

pub(super) fn run(matches: &ArgMatches, console: &Console) -> Result<Exit> {
    let job = Job::new(matches, console)?;
    let flags: Flags = parsed(&job.flags)?;
    let Some(instance) = job.load(console)? else { return Ok(Exit::cut_short(console)) };
    let statement = instance.statement()?;
    if let Some(path) = &flags.write_instance {
        files::require_writable(path)?;
        files::write_whole(path, |out| Ok(serde_json::to_writer(out, &statement)?))?;
    }
    let input = job.input.clone();
    let verify = move || {
        let text = input.text(&flags.certificate)?;
        instance.verify(&text.name, text.lines())
    };
    let Some(verification) = job.within_limits(console, verify)? else {
        return Ok(Exit::cut_short(console));
    };
    let proven = match verification.status {
        _ if !verification.verified => "nothing",
        Status::Optimal if verification.objective == verification.bound => {
            "the solution is optimal"
        }
        Status::Optimal => "the solution is optimal, to a relative 1e-9",
        Status::Feasible => "the solution is feasible, and none is better than the bound",
        Status::Infeasible => "there is no solution",
        Status::Unknown => "no solution is better than the bound",
    };
    let mut lines =
        vec![("problem", verification.problem.to_owned()), ("proven", proven.to_owned())];
    let numbers = [("objective", &verification.objective), ("bound", &verification.bound)];
    lines.extend(
        numbers.into_iter().filter_map(|(name, value)| Some((name, value.as_ref()?.to_string()))),
    );
    console.result(&verification, &text::facts(lines), job.output.as_deref())?;
    let Some(reason) = &verification.reason else { return Ok(Exit::Success) };
    console.complain(&format!("not proven: {reason}"));
    Ok(Exit::Infeasible)
}
