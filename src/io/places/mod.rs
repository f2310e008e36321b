//! The three kinds of input to a location problem: a graph, points, or costs.

mod costs;
mod points;
mod tsplib;

pub(super) use points::add_coordinates;
pub(crate) use points::{PointMetric, Points};

use super::annotate;
use super::attributes::About;
use super::cost_table::CostTable;
use super::features::features;
use super::format::Format;
use super::input::{Accepts, Input};
use super::json::Json;

use super::network::Network;
use super::text::Text;
use crate::base::notes::Notes;
use crate::graph::Labels;
use crate::{Error, Result};

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "a job has only one")]
pub(crate) enum Places {
    Graph(Network),
    Points(Points),
    Costs(CostTable),
}

impl Places {
    fn clients(&self) -> (&Labels, &About) {
        match self {
            Self::Graph(network) => (network.graph.labels(), &network.about),
            Self::Points(points) => (&points.labels, &points.about),
            Self::Costs(costs) => (&costs.clients, &costs.about),
        }
    }

    pub fn format(&self) -> &'static str {
        self.clients().1.format
    }

    /// The names of the clients' columns or attributes.
    pub fn attributes(&self) -> Vec<&str> {
        self.clients().1.attributes.names()
    }

    /// The demand of each client, from `FILE`, `FILE:COLUMN`, or a column or attribute of the
    /// input.
    pub fn demand(&self, source: &str, notes: &Notes) -> Result<Vec<f64>> {
        self.amounts(source, "demand", notes)
    }

    /// The same for any amount, which messages call `what`.
    pub fn amounts(&self, source: &str, what: &str, notes: &Notes) -> Result<Vec<f64>> {
        let (labels, about) = self.clients();
        about.values(labels, source, what, notes)
    }
}

impl Input {
    /// Tells a graph, points and costs apart, and reads them.
    pub fn places(&self, accepts: Accepts) -> Result<Places> {
        if let Some(costs) = &self.costs {
            return self.finish_places(
                Places::Costs(CostTable::clone(costs)),
                "the costs",
                "costs",
            );
        }
        if self.graph.is_some() {
            return self.network(accepts).map(Places::Graph);
        }
        self.check_options(accepts)?;
        let (text, format) = self.main_file(true)?;
        let places = match format {
            Format::Tsplib => match tsplib::read(&text)? {
                tsplib::Content::Points(points) => Places::Points(points),
                tsplib::Content::Costs(costs) => Places::Costs(costs),
            },
            Format::Points | Format::GeoJson if format == Format::Points || !has_lines(&text)? => {
                Places::Points(points::read(&text, &self.notes)?)
            }
            Format::Costs => Places::Costs(costs::read(&text, self)?),
            _ => return self.parse(text, format, accepts).map(Places::Graph),
        };
        self.finish_places(places, &text.name, format.name())
    }

    fn finish_places(
        &self,
        mut places: Places,
        file: &str,
        format: &'static str,
    ) -> Result<Places> {
        let options = &self.options;
        let is_costs = matches!(places, Places::Costs(_));
        let graph_flags = [
            ("--directed", options.directed),
            ("--undirected", options.undirected),
            ("--reverse", options.reverse),
            ("--strengths", options.strengths),
            ("--largest-component", options.largest_component || options.largest_strong_component),
            ("--coordinates", options.coordinates.is_some()),
            ("--source-column", options.source_column.is_some() && !is_costs),
            ("--target-column", options.target_column.is_some() && !is_costs),
            ("--weight-column", options.weight_column.is_some() && !is_costs),
        ];
        if let Some((flag, _)) = graph_flags.iter().find(|flag| flag.1) {
            let kind = if is_costs { "costs" } else { "points" };
            return Err(Error::usage(format!("{flag} is for graphs, and {file} holds {kind}")));
        }
        if let Places::Points(Points { about, .. }) | Places::Costs(CostTable { about, .. }) =
            &mut places
        {
            about.file = file.to_owned();
            about.format = format;
            about.files = self.files()?;
        }
        if let Some(wanted) = &self.annotations {
            let (labels, about) = places.clients();
            let mut annotations = annotate::annotations(labels, &about.attributes)?;
            if let Places::Points(points) = &places {
                annotations.coordinates = points.drawn().map(Some).collect();
                annotations.geographic = points.is_geographic || points.metric == PointMetric::Geo;
            }
            wanted.get_or_init(|| annotations);
        }
        Ok(places)
    }
}

fn has_lines(text: &Text) -> Result<bool> {
    Ok(features(&Json::new(text)?).any(|feature| feature.is_line()))
}
