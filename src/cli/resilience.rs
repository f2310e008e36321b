//! `exactnet resilience`: how much of each K-core a few deleted edges take down.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::{ArgMatches, Args, Command};

use super::progress::Progress;
use super::{Console, Exit, parsed};
use crate::Result;
use crate::base::files;
use crate::bench::ranges::{self, Numbers};
use crate::graph::Graph;
use crate::graph::cores::core_numbers;
use crate::io::{Accepts, Input, ReadFlags};
use crate::problems::Instance;
use crate::report::profile::Profile;
use crate::solve::watch::watch;
use crate::solve::{Element, Item, Outcome, Settings};

#[derive(Args)]
struct Flags {
    /// The graph; - is stdin
    file: PathBuf,
    /// The values of K, such as 2..5,10 [default: up to eight, from 2 to the highest core]
    #[arg(long, alias = "core", value_name = "RANGES", value_parser = cores)]
    cores: Option<Numbers>,
    /// The numbers of edges to delete, such as 10..50:10 [default: five equal steps, to about a
    /// tenth of the edges or 500]
    #[arg(short = 'k', long, alias = "budget", value_name = "RANGES")]
    #[arg(value_parser = ranges::numbers)]
    budgets: Option<Numbers>,
    /// A method of kcore from `exactnet list`
    #[arg(long, default_value = "heuristic")]
    method: String,
    /// The time limit of each cell
    #[arg(long, value_name = "SECONDS", value_parser = super::job::duration)]
    #[arg(allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Threads to use [default: all cores]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Seed of every random choice
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Also save the result as JSON
    #[arg(long, short, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Draw the profile as a heat map
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path, help_heading = "Output")]
    plot: Option<PathBuf>,
}

fn cores(text: &str) -> Result<Numbers, String> {
    ranges::numbers(text).and_then(|cores| {
        if cores.contains(&0) { Err("K must be at least 1".to_owned()) } else { Ok(cores) }
    })
}

fn svg_path(text: &str) -> Result<PathBuf, &'static str> {
    text.to_lowercase()
        .ends_with(".svg")
        .then(|| text.into())
        .ok_or("the picture is an SVG file, so name it FILE.svg")
}

pub(super) fn command() -> Command {
    ReadFlags::augment_args(Flags::augment_args(Command::new("resilience")))
        .about("Profile how much of each K-core a few deleted edges take down")
        .long_about(None)
        .after_help(
            "Example: exactnet resilience instances/clubs.txt --method exact --plot profile.svg",
        )
}

pub(super) fn run(matches: &ArgMatches, console: &Console) -> Result<Exit> {
    let flags: Flags = parsed(matches)?;
    flags.output.iter().chain(&flags.plot).try_for_each(|path| files::require_writable(path))?;
    let mut settings = Settings::default()
        .method(&flags.method)
        .seed(flags.seed)
        .cancel_on(console.interrupted.clone());
    settings.time_limit = flags.time_limit;
    settings.threads = flags.threads.map_or(settings.threads, usize::from);
    let input = Input::file(&flags.file, parsed(matches)?);
    let notes = input.notes.clone();
    let network =
        watch(settings.threads, move || input.network(Accepts::PLAIN), || console.is_interrupted());
    console.notes(&notes);
    let Some(network) = network.transpose()? else { return Ok(Exit::Interrupted) };
    let graph = Arc::new(network.graph);
    let highest = core_numbers(graph.outgoing()).into_iter().max().unwrap_or(0);
    let cores = ascending_or(flags.cores, || default_cores(highest));
    if cores.last().is_some_and(|&last| last > highest) {
        console.note(&format!("the highest core is {highest}, and those above it are empty"));
    }
    let budgets = ascending_or(flags.budgets, || default_budgets(graph.edge_count()));
    let mut profile =
        Profile::new(flags.file.to_string_lossy().into(), &flags.method, budgets.clone());
    for core in cores {
        // Each budget starts from the solution of the one before, so a row never falls.
        let mut start = None;
        for &budget in budgets.iter().take_while(|_| !console.is_interrupted()) {
            let mut progress = Progress::new(console);
            let instance = Instance::kcore(graph.clone(), core, budget);
            let outcome = instance.solve_observed(
                &settings,
                start.or(Some(Vec::new())),
                Instant::now(),
                |run| progress.update(run),
            )?;
            drop(progress);
            outcome.notes.iter().for_each(|note| console.note(note));
            start = Some(deleted_edges(&outcome, &graph));
            profile.add(core, budget, outcome);
        }
    }
    let printed = console.result(&profile, &profile.text(), flags.output.as_deref());
    if let Some(path) = &flags.plot {
        let picture = profile.svg()?;
        files::write_whole(path, |out| out.write_all(picture.as_bytes()))?;
    }
    printed.map(|()| if console.is_interrupted() { Exit::Interrupted } else { Exit::Success })
}

fn deleted_edges(outcome: &Outcome, graph: &Graph) -> Vec<Item> {
    let item = |element: &Element| match element {
        Element::Edge(u, v) => Some(Item::Edge(graph.labels().find(u)?, graph.labels().find(v)?)),
        _ => None,
    };
    outcome.solution.iter().filter_map(item).collect()
}

fn ascending_or(given: Option<Numbers>, default: impl FnOnce() -> Vec<usize>) -> Vec<usize> {
    let mut values = given.map_or_else(default, |numbers| {
        numbers.into_iter().map(|number| number as usize).collect()
    });
    values.dedup();
    values
}

fn default_cores(highest: usize) -> Vec<usize> {
    let lowest = highest.clamp(1, 2);
    (0..8).map(|step| lowest + highest.saturating_sub(lowest) * step / 7).collect()
}

fn default_budgets(edges: usize) -> Vec<usize> {
    let step = [100, 50, 20, 10, 5, 2].into_iter().find(|step| 50 * step <= edges).unwrap_or(1);
    (1..=5).map(|count| count * step).collect()
}
