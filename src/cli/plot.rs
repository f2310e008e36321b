//! `--plot`, which `solve`, `compare` and `evaluate` share.

use std::path::PathBuf;

use clap::{ArgMatches, Args};

use super::{Console, parsed};
use crate::base::files;
use crate::graph::Graph;
use crate::io::{Input, ReadFlags, list};
use crate::problems::Instance;
use crate::report::chart::{self, Chart};
use crate::report::picture::{Format, Picture, Role};
use crate::report::text;
use crate::solve::{Element, Outcome};
use crate::{Error, Result};

/// The options whose vertices a picture marks.
const MARKED: [(&str, Role); 8] = [
    ("active", Role::Active),
    ("fixed", Role::Given),
    ("group", Role::Given),
    ("leaders", Role::Given),
    ("source", Role::Given),
    ("sources", Role::Given),
    ("target", Role::Given),
    ("terminals", Role::Given),
];

#[derive(Args)]
pub(super) struct PlotFlags {
    /// Also write a picture as .svg, or the graph with the solution as .dot or .graphml; may be
    /// repeated
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    plot: Vec<PathBuf>,
}

/// The files that the user asked for.
pub(super) struct Plots(Vec<(PathBuf, Format)>);

impl Plots {
    pub fn new(flags: &ArgMatches) -> Result<Self> {
        let checked = |path: PathBuf| {
            let format = Format::of(&path)
                .ok_or_else(|| Error::usage("--plot must end in .svg, .dot, .gv or .graphml"))?;
            files::require_writable(&path).map(|()| (path, format))
        };
        parsed::<PlotFlags>(flags)?.plot.into_iter().map(checked).collect::<Result<_>>().map(Self)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The SVG files, and the others.
    pub fn split(self) -> (Self, Self) {
        let (svg, others) = self.0.into_iter().partition(|(_, format)| *format == Format::Svg);
        (Self(svg), Self(others))
    }

    /// Fails before the solving, if there will be nothing to draw on.
    pub fn require_graph(&self, instance: &Instance) -> Result<()> {
        if self.is_empty() || instance.problem.drawn_graph().is_some() {
            return Ok(());
        }
        Err(Error::usage("--plot draws a graph, and this instance has none"))
    }

    pub fn charts(&self, charts: &[Chart]) -> Result<()> {
        self.0.iter().try_for_each(|(path, _)| {
            files::write_whole(path, |out| out.write_all(chart::svg(charts).as_bytes()))
        })
    }

    pub fn outcome(&self, instance: &Instance, outcome: &Outcome, console: &Console) -> Result<()> {
        let Some(objective) = outcome.objective else {
            if !self.is_empty() {
                console.note("there is no solution to plot");
            }
            return Ok(());
        };
        let verdict = format!("objective {}, {}", text::number(objective), text::status(outcome));
        self.solution(instance, &outcome.solution, &verdict)
    }

    pub fn solution(&self, instance: &Instance, solution: &[Element], verdict: &str) -> Result<()> {
        let Some(graph) = instance.problem.drawn_graph().filter(|_| !self.is_empty()) else {
            return Ok(());
        };
        let mut picture =
            Picture::new(graph, solution, format!("{}: {verdict}", instance.entry.name));
        for (option, role) in MARKED {
            picture.mark(named_vertices(instance, graph, option), role);
        }
        self.0.iter().try_for_each(|(path, format)| {
            files::write_whole(path, |out| picture.write(*format, out))
        })
    }
}

/// A list that came through a pipe cannot be read again, and then stays unmarked.
fn named_vertices(instance: &Instance, graph: &Graph, option: &str) -> Vec<u32> {
    let Some(value) = instance.parameters.get(option).and_then(|value| value.as_str()) else {
        return Vec::new();
    };
    match graph.labels().find(value) {
        Some(vertex) => vec![vertex],
        None if value
            .strip_prefix('@')
            .is_some_and(|file| !std::path::Path::new(file).is_file()) =>
        {
            Vec::new()
        }
        None => {
            let encoding = instance
                .parameters
                .get("encoding")
                .and_then(|name| name.as_str())
                .map(str::to_owned);
            let input = Input::file("", ReadFlags { encoding, ..ReadFlags::default() });
            list::positions(value, graph.labels(), option, &input).unwrap_or_default()
        }
    }
}
