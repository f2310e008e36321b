//! `exactnet compare`: heuristics beside the exact method, for one k or many.

use std::ffi::OsString;
use std::time::Instant;

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command};

use super::job::{self, Job};
use super::plot::{PlotFlags, Plots};
use super::{Console, Exit, parsed};
use crate::bench::ranges;
use crate::problems::Instance;
use crate::report::comparison::{Comparison, Sweep};
use crate::{Error, Result};

const BUDGET: &str = "budget";

#[derive(Args)]
struct Flags {
    /// The methods to set beside the exact one; --time-limit holds for each [default: every
    /// heuristic]
    #[arg(long, value_delimiter = ',', value_name = "LIST")]
    methods: Vec<String>,
}

pub(super) fn command() -> Command {
    job::command(
        "compare",
        "Set heuristics beside the exact method, for one k or a range",
        |command| {
            let command = command.mut_args(|flag| {
                if flag.get_id() != BUDGET {
                    return flag;
                }
                let help = format!(
                    "{}; or several, such as 2..20 or 5,10..50:10",
                    flag.get_help().cloned().unwrap_or_default()
                );
                flag.value_parser(clap::value_parser!(String)).help(help)
            });
            PlotFlags::augment_args(Flags::augment_args(command))
        },
    )
}

pub(super) fn run(matches: &ArgMatches, console: &Console) -> Result<Exit> {
    let mut job = Job::new(matches, console)?;
    let given = job.flags.clone();
    let methods = chosen_methods(&job, &parsed::<Flags>(&given)?.methods)?;
    let (charts, graphs) = Plots::new(&given)?.split();
    let budget = given.try_get_one::<String>(BUDGET).ok().flatten();
    if let Some(range) = budget.filter(|budget| budget.contains(',') || budget.contains("..")) {
        if !graphs.is_empty() {
            return Err(Error::usage("with a range of k, --plot must end in .svg"));
        }
        let budgets =
            ranges::numbers(range).map_err(|cause| Error::usage(format!("-k: {cause}")))?;
        return sweep(job, &budgets, &methods, &charts, console);
    }

    job.flags = with_budget(job.entry.name, &given, budget.map(String::as_str))?;
    let Some(instance) = job.load(console)? else { return Ok(Exit::cut_short(console)) };
    graphs.require_graph(&instance)?;
    let Some(comparison) = compare(&job, &instance, &methods, console)? else {
        return Ok(Exit::cut_short(console));
    };
    console.result(&comparison, &comparison.text(), job.output.as_deref())?;
    charts.charts(&[comparison.chart()])?;
    graphs.outcome(&instance, comparison.best(), console)?;
    verdict(&comparison, console)
}

/// Compares for each k in turn. Whatever ends the sweep early, the steps before it are printed.
fn sweep(
    mut job: Job,
    budgets: &[u64],
    methods: &[&str],
    charts: &Plots,
    console: &Console,
) -> Result<Exit> {
    let path = &job.input.path;
    if path.as_os_str() == "-"
        || path.metadata().is_ok_and(|kind| !kind.is_file() && !kind.is_dir())
    {
        return Err(Error::usage(
            "a range of k reads the instance once for each k, so it needs a file, not a pipe",
        ));
    }
    let given = job.flags.clone();
    let mut steps = Vec::new();
    let mut take_steps = || {
        for &k in budgets {
            job.flags = with_budget(job.entry.name, &given, Some(&k.to_string()))?;
            job.started = Instant::now();
            let Some(instance) = job.load(console)? else { break };
            let Some(comparison) = compare(&job, &instance, methods, console)? else { break };
            steps.push((k, comparison));
        }
        Ok(())
    };
    let ended: Result<()> = take_steps();
    if steps.is_empty() {
        return ended.map(|()| Exit::cut_short(console));
    }
    let exits: Result<Vec<_>> =
        steps.iter().map(|(_, comparison)| verdict(comparison, console)).collect();
    let is_whole = steps.len() == budgets.len();
    let sweep = Sweep::new(steps);
    console.result(&sweep, &sweep.text(), job.output.as_deref())?;
    charts.charts(&sweep.charts())?;
    let exits = exits?;
    ended?;
    Ok(match exits.contains(&Exit::Success) {
        _ if !is_whole => Exit::cut_short(console),
        true => Exit::Success,
        false => exits[0],
    })
}

/// The flags as `solve` reads them, with one value of k in the problem's own type.
fn with_budget(problem: &str, given: &ArgMatches, budget: Option<&str>) -> Result<ArgMatches> {
    let solve = super::solve::command()
        .find_subcommand(problem)
        .expect("every command has every problem")
        .clone();
    let mut words: Vec<OsString> = vec![problem.into(), "FILE".into()];
    words.extend(budget.map(|budget| format!("--{BUDGET}={budget}").into()));
    for flag in solve.get_arguments().filter(|flag| flag.get_id() != BUDGET) {
        let id = flag.get_id().as_str();
        let (Some(long), Ok(Some(values))) = (flag.get_long(), given.try_get_raw(id)) else {
            continue;
        };
        if given.value_source(id) == Some(ValueSource::CommandLine) {
            let word = |value| {
                let parts = ["--".as_ref(), long.as_ref(), "=".as_ref(), value];
                parts[..if flag.get_action().takes_values() { 4 } else { 2 }]
                    .iter()
                    .copied()
                    .collect::<OsString>()
            };
            words.extend(values.map(word));
        }
    }
    solve
        .try_get_matches_from(words)
        .map_err(|error| Error::usage(crate::bench::clap_cause(&error)))
}

/// `None` if Ctrl-C comes before the first method.
fn compare(
    job: &Job,
    instance: &Instance,
    methods: &[&str],
    console: &Console,
) -> Result<Option<Comparison>> {
    let mut outcomes = Vec::new();
    for &method in methods.iter().take_while(|_| !console.is_interrupted()) {
        match job.solve(instance, method, Instant::now(), console) {
            Ok(outcome) => outcomes.push(outcome),
            Err(error) if method == job.settings.method => return Err(error),
            Err(error) => console.note(&format!("{method} is left out: {error}")),
        }
    }
    Ok((!outcomes.is_empty()).then(|| Comparison::new(outcomes)))
}

fn verdict(comparison: &Comparison, console: &Console) -> Result<Exit> {
    match comparison.contradiction() {
        Some(what) => Err(Error::Internal(what)),
        None if console.is_interrupted() => Ok(Exit::Interrupted),
        None => Ok(Exit::of(comparison.best())),
    }
}

/// `--method` comes first, as the reference.
fn chosen_methods(job: &Job, methods: &[String]) -> Result<Vec<&'static str>> {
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
