//! `--plot` and `--assignments`, which `solve`, `compare` and `evaluate` share.

use std::path::{Path, PathBuf};

use clap::Args;

use super::job::Job;
use super::{Console, parsed};
use crate::base::files;
use crate::graph::annotations::Annotations;
use crate::io::{Input, list};
use crate::problems::Instance;
use crate::problems::assignments::Assignments;
use crate::report::chart::{self, Chart};
use crate::report::picture::{Format, Picture, Role};
use crate::report::{assignments, text};
use crate::solve::{Element, Item, Outcome};
use crate::{Error, Result};

/// The options whose vertices a picture marks.
const MARKED: [(&str, Role); 8] = [
    ("active", Role::Active),
    ("fixed", Role::Fixed),
    ("group", Role::Given),
    ("leaders", Role::Given),
    ("source", Role::Given),
    ("sources", Role::Given),
    ("target", Role::Given),
    ("terminals", Role::Given),
];

#[derive(Args)]
pub(super) struct PlotFlags {
    /// Also write a picture or map as .svg, or the graph with the solution as .dot or .graphml; may
    /// be repeated
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    plot: Vec<PathBuf>,
    /// For a problem that places sites: also write each client's site and distance, and each site's
    /// load, as .csv or .geojson; may be repeated
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    assignments: Vec<PathBuf>,
}

/// The files that the user asked for.
pub(super) struct Plots {
    pictures: Vec<(PathBuf, Format)>,
    tables: Vec<(PathBuf, assignments::Format)>,
    input: Input,
}

fn with_formats<F>(
    paths: Vec<PathBuf>,
    format: fn(&Path) -> Option<F>,
    complaint: &str,
) -> Result<Vec<(PathBuf, F)>> {
    let checked = |path: PathBuf| {
        let format = format(&path).ok_or_else(|| Error::usage(complaint))?;
        files::require_writable(&path).map(|()| (path, format))
    };
    paths.into_iter().map(checked).collect()
}

impl Plots {
    /// Has the job's reader keep coordinates and attributes, if they will be needed.
    pub fn new(job: &mut Job, console: &Console) -> Result<Self> {
        let flags: PlotFlags = parsed(&job.flags)?;
        let complaint = "--plot must end in .svg, .dot, .gv or .graphml";
        let pictures = with_formats(flags.plot, Format::of, complaint)?;
        let complaint = "--assignments must end in .csv or .geojson";
        let tables = with_formats(flags.assignments, assignments::Format::of, complaint)?;
        if let Some(path) =
            job.output.as_deref().filter(|path| assignments::Format::of(path).is_some())
        {
            console.note(&format!(
                "{} gets the result as JSON, whatever its ending; for each client's site as CSV or \
                 GeoJSON, use --assignments",
                path.display()
            ));
        }
        if !pictures.is_empty() || !tables.is_empty() {
            job.input.annotations = Some(Default::default());
        }
        Ok(Self { pictures, tables, input: job.input.clone() })
    }

    fn is_empty(&self) -> bool {
        self.pictures.is_empty() && self.tables.is_empty()
    }

    /// The SVG files, and the others.
    pub fn split(self) -> (Self, Self) {
        let (svg, pictures) = self.pictures.into_iter().partition(|file| file.1 == Format::Svg);
        (
            Self { pictures: svg, tables: Vec::new(), input: self.input.clone() },
            Self { pictures, ..self },
        )
    }

    /// These files show one solution each.
    pub fn refuse_for_range(&self) -> Result<()> {
        if !self.tables.is_empty() {
            Err(Error::usage("--assignments takes one k, not a range"))
        } else if !self.pictures.is_empty() {
            Err(Error::usage("with a range of k, --plot must end in .svg"))
        } else {
            Ok(())
        }
    }

    /// Fails before the solving, if there will be nothing to draw on or to assign.
    pub fn require_graph(&self, instance: &Instance) -> Result<()> {
        let has_graph = instance.problem.drawn_graph().is_some();
        if self.tables.is_empty() && (has_graph || self.pictures.is_empty()) {
            return Ok(());
        }
        let assignments = self.assignments(instance, &[]);
        if assignments.is_none() && !self.tables.is_empty() {
            let name = instance.entry.name;
            return Err(Error::usage(format!(
                "--assignments is for problems that place sites, and {name} does not"
            )));
        }
        let has_map = assignments
            .is_some_and(|all| all.clients.iter().any(|client| client.coordinates.is_some()));
        match self.pictures.iter().find(|file| !(has_graph || has_map && file.1 == Format::Svg)) {
            Some(_) if has_map => {
                Err(Error::usage("points have no edges, so --plot must end in .svg"))
            }
            Some(_) => Err(Error::usage(
                "--plot draws a graph or a map, and this instance has no edges or coordinates",
            )),
            None => Ok(()),
        }
    }

    pub fn charts(&self, charts: &[Chart]) -> Result<()> {
        self.pictures.iter().try_for_each(|(path, _)| {
            files::write_whole(path, |out| out.write_all(chart::svg(charts).as_bytes()))
        })
    }

    pub fn outcome(&self, instance: &Instance, outcome: &Outcome, console: &Console) -> Result<()> {
        let Some(objective) = outcome.objective else {
            if !self.is_empty() {
                console.note("there is no solution to plot or to assign clients to");
            }
            return Ok(());
        };
        let verdict = format!("objective {}, {}", text::number(objective), text::status(outcome));
        self.solution(instance, &outcome.solution, &verdict)
    }

    pub fn solution(&self, instance: &Instance, solution: &[Element], verdict: &str) -> Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        let assignments = self.assignments(instance, solution);
        for (path, format) in &self.tables {
            let all = assignments
                .as_ref()
                .ok_or_else(|| Error::usage("--assignments needs a solution made of sites"))?;
            files::write_whole(path, |out| assignments::write(all, *format, out))?;
        }
        let mut picture = Picture::new(solution, format!("{}: {verdict}", instance.entry.name));
        picture.graph = instance.problem.drawn_graph();
        picture.annotations = self.annotations();
        picture.assignments = assignments.as_ref();
        for (option, role) in MARKED.into_iter().filter(|_| !self.pictures.is_empty()) {
            picture.mark(self.named_labels(instance, option), role);
        }
        self.pictures.iter().try_for_each(|(path, format)| {
            files::write_whole(path, |out| picture.write(*format, out))
        })
    }

    fn annotations(&self) -> Option<&Annotations> {
        self.input.annotations.as_ref()?.get()
    }

    /// With the coordinates of the graph's file, where the problem has none.
    fn assignments(&self, instance: &Instance, solution: &[Element]) -> Option<Assignments> {
        let site = |element: &Element| match element {
            Element::Label(label) => instance.problem.item_labels().find(label).map(Item::Single),
            Element::Edge(..) => None,
        };
        let sites: Vec<_> = solution.iter().map(site).collect::<Option<_>>()?;
        let mut all = instance.problem.client_assignments(&sites)?;
        if let Some(file) = self.annotations() {
            all.geographic |= file.geographic;
            let sites = all.sites.iter_mut().map(|site| (&site.label, &mut site.coordinates));
            let clients =
                all.clients.iter_mut().map(|client| (&client.label, &mut client.coordinates));
            for (label, coordinates) in sites.chain(clients) {
                *coordinates = coordinates.or_else(|| file.coordinates_of(label));
            }
        }
        Some(all)
    }

    /// A list that came through a pipe cannot be read again, and then stays unmarked.
    fn named_labels<'a>(&self, instance: &'a Instance, option: &str) -> Vec<&'a str> {
        let labels = instance.problem.item_labels();
        let Some(value) = instance.parameters.get(option).and_then(|value| value.as_str()) else {
            return Vec::new();
        };
        let is_pipe = |file: &str| {
            file == "-" || Path::new(file).metadata().is_ok_and(|kind| !kind.is_file())
        };
        let items = match labels.find(value) {
            Some(vertex) => vec![Item::Single(vertex)],
            None if value.strip_prefix('@').is_some_and(is_pipe) => Vec::new(),
            None => list::items(value, labels, option, &self.input).unwrap_or_default(),
        };
        let label = |item| match item {
            Item::Single(position) => Some(labels.get(position)),
            Item::Edge(..) => None,
        };
        items.into_iter().filter_map(label).collect()
    }
}
