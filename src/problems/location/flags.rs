//! The flags and files of every location problem.

use super::{LocationSpec, Places};
use crate::Result;
use crate::io::{Accepts, Input, list};

/// Flatten it into a problem's flags, for clap and for serde.
#[derive(Clone, Debug, clap::Args, serde::Serialize)]
#[command(about = None, long_about = None)]
pub(crate) struct SiteFlags {
    /// Sites that must be chosen; they count in k
    #[arg(long, value_name = "LIST")]
    fixed: Option<String>,
    /// The sites to choose from [default: all]
    #[arg(long, value_name = "LIST")]
    candidates: Option<String>,
    /// A table of demands, or the name of a column or attribute of FILE [default: 1 each]
    #[arg(long, value_name = "FILE")]
    demand: Option<String>,
}

/// The same for a problem that also takes points and costs.
#[derive(Clone, Debug, clap::Args, serde::Serialize)]
#[command(about = None, long_about = None)]
pub(crate) struct LocationFlags {
    #[command(flatten)]
    #[serde(flatten)]
    sites: SiteFlags,
    /// How to measure between points [default: a TSPLIB file's own, haversine for lon/lat, else
    /// euclidean]
    #[arg(long)]
    metric: Option<MetricFlag>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
enum MetricFlag {
    Euclidean,
    /// Euclidean, rounded down
    Floor,
    /// Euclidean, rounded to the nearest whole number
    Round,
    Manhattan,
    /// Kilometres along a great circle
    Haversine,
}

/// All that the files said.
pub(crate) struct Loaded {
    pub places: Places,
    pub spec: LocationSpec,
    /// The k of a p-median file.
    pub medians: Option<usize>,
}

impl SiteFlags {
    /// Reads FILE as a graph.
    pub fn load(&self, input: &Input) -> Result<Loaded> {
        let network = input.network(Accepts::ANY)?;
        let demands = self
            .demand
            .as_ref()
            .map(|source| network.vertex_values(source, "demand", &input.notes))
            .transpose()?;
        self.complete(network.graph.into(), demands, network.medians, input)
    }

    fn complete(
        &self,
        places: Places,
        demands: Option<Vec<f64>>,
        medians: Option<usize>,
        input: &Input,
    ) -> Result<Loaded> {
        let sites = |names: &Option<String>, flag| {
            names
                .as_ref()
                .map(|names| list::positions(names, places.site_labels(), flag, input))
                .transpose()
        };
        let fixed = sites(&self.fixed, "--fixed")?.unwrap_or_default();
        let candidates = sites(&self.candidates, "--candidates")?;
        Ok(Loaded { places, spec: LocationSpec { fixed, candidates, demands }, medians })
    }
}

impl LocationFlags {
    /// Reads FILE as a graph, as points or as costs.
    pub fn load(&self, input: &Input) -> Result<Loaded> {
        self.sites.load(input)
    }
}
