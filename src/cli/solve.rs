//! `exactnet solve`: one method on one instance.

use clap::{ArgMatches, Args, Command};

use super::job::{self, Job};
use super::plot::{PlotFlags, Plots};
use super::{Console, Exit, parsed};
use crate::report::text;
use crate::solve::Outcome;
use crate::solve::watch::stop_reason;
use crate::{Result, bench};

#[derive(Args)]
struct Flags {
    /// Run under `bench`: end when stdin closes, and print the resources used after the result
    #[arg(long, hide = true)]
    supervised: bool,
}

pub(super) fn command() -> Command {
    job::command("solve", "Solve one instance with one method", |command| {
        PlotFlags::augment_args(Flags::augment_args(command))
    })
}

pub(super) fn run(matches: &ArgMatches, console: &Console) -> Result<Exit> {
    let job = Job::new(matches, console)?;
    let Flags { supervised } = parsed(&job.flags)?;
    let plots = Plots::new(&job.flags)?;
    if supervised {
        bench::end_with_parent();
    }
    let method = &job.settings.method;
    let instance = job.load(console)?;
    let outcome = match &instance {
        Some(instance) => {
            plots.require_graph(instance)?;
            job.solve(instance, method, job.started, console)?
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
            ),
            "",
            None,
        )?;
    }
    let plotted =
        instance.as_ref().map_or(Ok(()), |instance| plots.outcome(instance, &outcome, console));
    printed.and(plotted).map(|()| Exit::of(&outcome))
}
