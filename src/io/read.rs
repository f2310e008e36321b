//! From a job's main file to its graph.

use super::draft::{Direction, Draft};
use super::format::Format;
use super::input::{Accepts, Input};
use super::kinds::{self, Kind};
use super::network::{Network, Summary};
use super::places::add_coordinates;
use super::text::Text;
use super::{formats, twins};
use crate::graph::Graph;
use crate::{Error, Result};

impl Input {
    pub fn network(&self, accepts: Accepts) -> Result<Network> {
        self.check_options(accepts)?;
        if let Some(graph) = &self.graph {
            return self.adapt(graph, accepts);
        }
        if self.costs.is_some() {
            return Err(Error::usage("costs are no graph; median, center and service take them"));
        }
        let (text, format) = self.main_file(false)?;
        self.parse(text, format, accepts)
    }

    pub(super) fn check_options(&self, accepts: Accepts) -> Result<()> {
        if self.options.wants_lengths() && !accepts.weighted {
            return Err(Error::usage(
                "this problem is defined for unweighted graphs only; leave out --weighted and \
                 --weight-column",
            ));
        }
        if self.options.directed && self.options.undirected {
            return Err(Error::usage("a graph cannot be read as both directed and undirected"));
        }
        Ok(())
    }

    /// The main file, with the format that the user states or its content shows. Whole numbers
    /// under `x,y` are points if those are `welcome`, and otherwise edges.
    pub(super) fn main_file(&self, welcome: bool) -> Result<(Text, Format)> {
        let format = self.options.format.as_deref().map(Format::named).transpose()?;
        let text = self.text(&self.path)?;
        if text.content().trim().is_empty() {
            return Err(text.error("the file is empty"));
        }
        let format = match format.map_or_else(|| formats::detect(&text), Ok)? {
            Format::EdgeList if format.is_none() => {
                match kinds::of_table(&text, &self.options) {
                    Kind::Points => Format::Points,
                    Kind::PointsOrEdges if welcome => Format::Points,
                    Kind::Edges | Kind::PointsOrEdges => Format::EdgeList,
                    Kind::Costs => Format::Costs,
                    Kind::Adjacencies => Format::Matrix,
                    Kind::AdjacenciesOrEdges => return Err(text.error(
                        "this looks like an adjacency matrix; give --format matrix if it is one, \
                         --format costs for clients by sites, or --format edges for an edge list",
                    )),
                }
            }
            format => format,
        };
        Ok((text, format))
    }

    /// Treats a graph like a file that states its directions and lengths.
    fn adapt(&self, graph: &Graph, accepts: Accepts) -> Result<Network> {
        if self.options.weight_column.is_some() || (self.options.weighted && !graph.is_weighted()) {
            return Err(Error::usage(
                "a graph in memory has only the lengths that it was made with",
            ));
        }
        let mut draft = Draft::new(
            self,
            accepts,
            Summary { file: self.path.display().to_string(), ..Summary::default() },
        );
        draft.direction =
            if graph.is_directed() { Direction::Directed } else { Direction::Mirrored };
        let weighted = graph.is_weighted() && draft.takes_own_lengths("its lengths");
        draft.builder.labels = graph.labels().clone();
        for (&(tail, head), edge) in graph.edges().iter().zip(0..) {
            draft.builder.edge(tail, head, if weighted { graph.length(edge) } else { 1.0 });
        }
        draft.zones = graph.vertices().filter(|&vertex| graph.is_zone(vertex)).collect();
        add_coordinates(&mut draft)?;
        draft.finish()
    }

    pub(super) fn parse(&self, text: Text, format: Format, accepts: Accepts) -> Result<Network> {
        let summary = Summary {
            file: text.name.clone(),
            format: format.name(),
            encoding: text.encoding,
            gzip: text.gzip,
            ..Summary::default()
        };
        let has_columns =
            [Format::EdgeList, Format::GeoJson, Format::Json, Format::Points, Format::Costs]
                .contains(&format);
        if !has_columns && self.options.columns()[..2] != [None; 2] {
            return Err(text.error(format!(
                "--source-column and --target-column do not apply to the format {}",
                format.name()
            )));
        }
        let mut draft = Draft::new(self, accepts, summary);
        formats::read(format, &text, &mut draft)?;
        // The text is as large as the graph, so it goes before the graph is built.
        drop(text);
        // In the other formats each vertex is declared, so a slip is an error.
        if [Format::EdgeList, Format::AdjacencyList, Format::Sif].contains(&format)
            && let Some(note) = twins::note(&draft.builder.labels, "vertices")
        {
            draft.note(note);
        }
        add_coordinates(&mut draft)?;
        draft.finish()
    }
}
