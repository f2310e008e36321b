//! `exactnet compare`: heuristics beside the exact method, for one k or many.

use std::time::Instant;

use clap::{ArgMatches, Args, Command};

use super::budgets::{Budgets, Swept, accept_ranges};
use super::job::{self, Job};
use super::plot::{PlotFlags, Plots};
use super::{Console, Exit, parsed};
use crate::bench::outside::{Outside, Source};
use crate::bench::short_name;
use crate::problems::Instance;
use crate::report::comparison::{Comparison, Sweep};
use crate::{Error, Result};

#[derive(Args)]
struct Flags {
    /// The methods to set beside the exact one; --time-limit holds for each [default: every
    /// heuristic]
    #[arg(long, value_delimiter = ',', value_name = "LIST")]
    methods: Vec<String>,
    /// A program of your own that prints a solution, such as 'mine=python3 mine.py {graph} {k}';
    /// may be repeated
    #[arg(long, value_name = "NAME=COMMAND", value_parser = outside_command)]
    outside: Vec<(String, Source)>,
    /// Solutions made elsewhere: a file such as 'theirs=out/{k}.txt', or a folder of files called
    /// INSTANCE-kK; may be repeated
    #[arg(long, value_name = "NAME=PATH", value_parser = outside_files)]
    outside_files: Vec<(String, Source)>,
}

fn named(text: &str) -> Result<(String, &str), &'static str> {
    let parts = text.split_once('=').map(|(name, rest)| (name.trim().to_owned(), rest.trim()));
    parts
        .filter(|(name, rest)| !name.is_empty() && !name.contains(' ') && !rest.is_empty())
        .ok_or("begin with a name for the method and =")
}

fn outside_command(text: &str) -> Result<(String, Source), &'static str> {
    let (name, command) = named(text)?;
    Ok((name, Source::Command(shlex::split(command).ok_or("a quote is not closed")?)))
}

fn outside_files(text: &str) -> Result<(String, Source), &'static str> {
    named(text).map(|(name, path)| (name, Source::Solutions(path.to_owned())))
}

pub(super) fn command() -> Command {
    let about = "Set heuristics beside the exact method, for one k or a range";
    job::command("compare", about, |command| {
        PlotFlags::augment_args(Flags::augment_args(accept_ranges(command)))
    })
}

pub(super) fn run(matches: &ArgMatches, console: &Console) -> Result<Exit> {
    let mut job = Job::new(matches, console)?;
    let rivals = Rivals::new(&job)?;
    let (charts, others) = Plots::new(&mut job, console)?.split();
    if let Some(budgets) = Budgets::of(&mut job, &job::command("compare", "", |command| command))? {
        others.refuse_for_range()?;
        let compare = |job: &Job, instance: &Instance| rivals.compare(job, instance, console);
        let Swept { steps, end } = budgets.sweep(&mut job, console, compare);
        let exits: Result<Vec<_>> = steps.iter().map(|step| verdict(&step.1, console)).collect();
        if !steps.is_empty() {
            let sweep = Sweep::new(steps);
            console.result(&sweep, &sweep.text(), job.output.as_deref())?;
            charts.charts(&sweep.charts())?;
        }
        return end.exit(&exits?, console);
    }
    let Some(instance) = job.load(console)? else { return Ok(Exit::cut_short(console)) };
    others.require_graph(&instance)?;
    let Some(comparison) = rivals.compare(&job, &instance, console)? else {
        return Ok(Exit::cut_short(console));
    };
    console.result(&comparison, &comparison.text(), job.output.as_deref())?;
    charts.charts(&[comparison.chart()])?;
    others.outcome(&instance, comparison.best(), console)?;
    verdict(&comparison, console)
}

fn verdict(comparison: &Comparison, console: &Console) -> Result<Exit> {
    match comparison.contradiction() {
        Some(what) => Err(Error::Internal(what)),
        None if console.is_interrupted() => Ok(Exit::Interrupted),
        None => Ok(Exit::of(comparison.best())),
    }
}

struct Rivals {
    /// `--method` comes first, as the reference.
    own: Vec<&'static str>,
    outside: Vec<Outside>,
}

impl Rivals {
    fn new(job: &Job) -> Result<Self> {
        let flags: Flags = parsed(&job.flags)?;
        let others = if flags.methods.is_empty() {
            (job.entry.methods)().into_iter().filter(|method| !method.exact).collect()
        } else {
            let method = |name: &String| job.entry.method(name.trim());
            flags.methods.iter().map(method).collect::<Result<Vec<_>>>()?
        };
        let mut own = vec![job.entry.method(&job.settings.method)?.name];
        for method in others {
            if !own.contains(&method.name) {
                own.push(method.name);
            }
        }
        let mut outside: Vec<Outside> = Vec::new();
        for (name, source) in flags.outside.into_iter().chain(flags.outside_files) {
            if own.contains(&name.as_str()) || outside.iter().any(|other| other.name == name) {
                return Err(Error::usage(format!("two methods are called '{name}'")));
            }
            outside.push(Outside {
                name,
                source,
                instance: short_name(&job.input.path),
                data: None,
            });
        }
        Ok(Self { own, outside })
    }

    /// `None` if Ctrl-C comes before the first method.
    fn compare(
        &self,
        job: &Job,
        instance: &Instance,
        console: &Console,
    ) -> Result<Option<Comparison>> {
        let is_going = || !console.is_interrupted();
        // These run first, so that a mistake in a command shows before a long proof.
        let mut outside = Vec::new();
        for method in self.outside.iter().take_while(|_| is_going()) {
            let outcome = method.run(instance, &job.input, &job.settings)?;
            outcome.notes.iter().for_each(|note| console.note(note));
            outside.push(outcome);
        }
        for outcome in console.host.iter().flat_map(|host| host.outcomes(instance, &job.settings)) {
            outcome.notes.iter().for_each(|note| console.note(note));
            outside.push(outcome);
        }
        let mut outcomes = Vec::new();
        for &method in self.own.iter().take_while(|_| is_going()) {
            match job.solve(instance, method, Instant::now(), console) {
                Ok(outcome) => outcomes.push(outcome),
                Err(error) if method == job.settings.method => return Err(error),
                Err(error) => console.note(&format!("{method} is left out: {error}")),
            }
        }
        outcomes.extend(outside);
        let from_start = job.start(instance)?.is_some();
        if from_start {
            console.note("--start is given to the heuristics too; leave it out to measure them");
        }
        Ok((!outcomes.is_empty()).then(|| Comparison::new(outcomes).with_start(from_start)))
    }
}
