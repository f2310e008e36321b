//! `exactnet solve`: one method on one instance.

use clap::{ArgMatches, Args, Command};
use std::path::PathBuf;

use super::budgets::{Budgets, Swept, accept_ranges};
use super::job::{self, Job};
use super::plot::{PlotFlags, Plots};
use super::{Console, Exit, parsed};
use crate::base::files;
use crate::bench::outside::Outside;
use crate::problems::Instance;
use crate::report::curve::Curve;
use crate::report::text;
use crate::solve::Outcome;
use crate::solve::watch::stop_reason;
use crate::{Error, Result, bench};

#[derive(Args)]
struct Flags {
    /// Also write a proof that `exactnet verify` can check
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    certificate: Option<PathBuf>,
    /// Run under `bench`: end when stdin closes, and print the resources used after the result
    #[arg(long, hide = true)]
    supervised: bool,
    /// Under `bench`: the outside method to run in place of --method, as JSON
    #[arg(long, hide = true)]
    outside: Option<String>,
}

pub(super) fn command() -> Command {
    single_command().mut_subcommands(accept_ranges)
}

/// The command for one value of k.
pub(super) fn single_command() -> Command {
    job::command("solve", "Solve one instance with one method", |command| {
        PlotFlags::augment_args(Flags::augment_args(command))
    })
}

pub(super) fn run(matches: &ArgMatches, console: &Console) -> Result<Exit> {
    let mut job = Job::new(matches, console)?;
    let Flags { certificate, supervised, outside } = parsed(&job.flags)?;
    certificate.as_deref().map_or(Ok(()), files::require_writable)?;
    job.certificate = certificate;
    let plots = Plots::new(&mut job, console)?;
    if let Some(budgets) = Budgets::of(&mut job, &single_command())? {
        if job.certificate.is_some() {
            return Err(Error::usage("a certificate is for one k"));
        }
        return sweep(job, &budgets, plots, console);
    }
    if supervised {
        bench::end_with_parent();
    }
    let method = &job.settings.method;
    let instance = job.load(console)?;
    let outcome = match &instance {
        Some(instance) => {
            plots.require_graph(instance)?;
            match outside.as_deref().map(serde_json::from_str::<Outside>) {
                Some(outside) => {
                    outside.map_err(Error::usage)?.run(instance, &job.input, &job.settings)?
                }
                None => job.solve(instance, method, job.started, console)?,
            }
        }
        None => Outcome {
            seconds: job.started.elapsed().as_secs_f64(),
            ..Outcome::unknown(
                job.entry.name,
                method,
                (job.entry.sense_under)(&job.flags),
                stop_reason(&job.settings),
            )
        },
    };
    let printed =
        console.result(&outcome, &text::outcome(&outcome, console.verbose), job.output.as_deref());
    if supervised {
        console.result(
            &bench::own_usage(
                instance.as_ref().and_then(|instance| instance.problem.drawn_graph()),
                outside.is_some(),
            ),
            "",
            None,
        )?;
    }
    let plotted =
        instance.as_ref().map_or(Ok(()), |instance| plots.outcome(instance, &outcome, console));
    printed.and(plotted).map(|()| Exit::of(&outcome))
}

/// Solves for each k in turn, each with a time limit of its own.
fn sweep(mut job: Job, budgets: &Budgets, plots: Plots, console: &Console) -> Result<Exit> {
    let (charts, others) = plots.split();
    others.refuse_for_range()?;
    let solve = |job: &Job, instance: &Instance| {
        job.solve(instance, &job.settings.method, job.started, console).map(Some)
    };
    let Swept { steps, end } = budgets.sweep(&mut job, console, solve);
    let exits: Vec<_> = steps.iter().map(|(_, outcome)| Exit::of(outcome)).collect();
    if !steps.is_empty() {
        let curve = Curve::new(steps);
        console.result(&curve, &curve.text(), job.output.as_deref())?;
        charts.charts(&[curve.chart()])?;
    }
    end.exit(&exits, console)
}
