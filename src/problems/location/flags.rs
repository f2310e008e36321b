//! The flags and files of every location problem.

use std::path::{Path, PathBuf};

use super::places::Spots;
use super::{LocationSpec, Places};
use crate::engines::costs::Metric;
use crate::io::list::{self, Shape};
use crate::io::{self, Accepts, Input, PointMetric, ReadFlags};
use crate::solve::Item;
use crate::{Error, Result};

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
    /// The points to choose among, if FILE holds only the clients
    #[arg(long = "sites", value_name = "FILE")]
    #[serde(rename = "sites")]
    site_file: Option<PathBuf>,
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
        Ok(self.load_with_capacities(input, None)?.0)
    }

    /// Also reads a capacity for each site: one number, or a column of the candidates or the sites.
    pub fn load_with_capacities(
        &self,
        input: &Input,
        capacity: Option<&str>,
    ) -> Result<(Loaded, Option<Vec<f64>>)> {
        let read = input.places(Accepts::ANY)?;
        let demands = self
            .sites
            .demand
            .as_ref()
            .map(|source| read.demand(source, &input.notes))
            .transpose()?;
        let sites = self.site_file.as_deref().map(|path| read_sites(path, input)).transpose()?;
        let capacities = capacity
            .map(|source| self.capacities(source, sites.as_ref().unwrap_or(&read), input))
            .transpose()?;
        let medians = if let io::Places::Graph(network) = &read { network.medians } else { None };
        let places = match (read, sites) {
            (io::Places::Points(clients), Some(io::Places::Points(sites))) => {
                if (sites.is_geographic, sites.metric == PointMetric::Geo)
                    != (clients.is_geographic, clients.metric == PointMetric::Geo)
                {
                    return Err(Error::usage(
                        "FILE and --sites must have the same kind of coordinates",
                    ));
                }
                let metric = self.metric_of(&clients);
                Places::points_apart(spots(sites), spots(clients), metric)?
            }
            (_, Some(_)) => {
                return Err(Error::usage(
                    "--sites and FILE must both hold points; otherwise use --candidates",
                ));
            }
            (io::Places::Points(points), None) => {
                let metric = self.metric_of(&points);
                Places::points(points.labels, points.positions, metric)?
            }
            _ if self.metric.is_some() => {
                return Err(Error::usage(
                    "--metric is for points, and FILE holds a graph or costs",
                ));
            }
            (io::Places::Graph(network), None) => network.graph.into(),
            (io::Places::Costs(table), None) => {
                Places::table(table.sites, table.clients, table.entries)?
            }
        };
        Ok((self.sites.complete(places, demands, medians, input)?, capacities))
    }

    fn metric_of(&self, points: &io::Points) -> Metric {
        match (self.metric, points.metric) {
            (Some(MetricFlag::Euclidean), _) | (None, PointMetric::Euclidean) => Metric::Euclidean,
            (Some(MetricFlag::Floor), _) => Metric::Floor,
            (Some(MetricFlag::Round), _) | (None, PointMetric::Round) => Metric::Round,
            (Some(MetricFlag::Manhattan), _) => Metric::Manhattan,
            // Such a file has the latitude first, and minutes for decimals.
            (Some(MetricFlag::Haversine) | None, PointMetric::Geo) => Metric::Geo,
            (Some(MetricFlag::Haversine), _) | (None, PointMetric::Haversine) => Metric::Haversine,
            (None, PointMetric::Ceil) => Metric::Ceil,
            (None, PointMetric::Att) => Metric::Att,
            (None, PointMetric::RoundManhattan) => Metric::RoundManhattan,
            (None, PointMetric::RoundMaximum) => Metric::RoundMaximum,
        }
    }

    fn capacities(&self, source: &str, read: &io::Places, input: &Input) -> Result<Vec<f64>> {
        let (labels, is_by_site) = match read {
            io::Places::Graph(network) => (network.graph.labels(), true),
            io::Places::Points(points) => (&points.labels, true),
            io::Places::Costs(table) => (&table.sites, false),
        };
        if let Ok(capacity) = source.parse() {
            return Ok(vec![capacity; labels.len()]);
        }
        let is_own =
            is_by_site && read.attributes().iter().any(|name| name.eq_ignore_ascii_case(source));
        let Some(table) =
            self.sites.candidates.as_ref().filter(|list| list.starts_with('@') && !is_own)
        else {
            if !is_own {
                return Err(Error::usage(format!(
                    "--capacity {source} is no number and no column of the sites; \
                     give such a column with --candidates @table.csv"
                )));
            }
            return read.amounts(source, "capacity", &input.notes);
        };
        let rows = list::item_table(
            table,
            labels,
            Shape::Singles,
            &[source.to_owned()],
            "--candidates",
            input,
        )?;
        let mut capacities = vec![None; labels.len()];
        for (site, &capacity) in
            Item::only_singles(&rows.items).map_err(Error::usage)?.into_iter().zip(&rows.columns[0])
        {
            capacities[site as usize] = Some(capacity);
        }
        let fixed = self
            .sites
            .fixed
            .as_ref()
            .map(|fixed| list::positions(fixed, labels, "--fixed", input))
            .transpose()?;
        if let Some(&site) =
            fixed.iter().flatten().find(|&&site| capacities[site as usize].is_none())
        {
            return Err(Error::in_file(
                &table[1..],
                format!("the fixed site {} has no row, and so no capacity", labels.get(site)),
            ));
        }
        Ok(capacities.into_iter().map(|capacity| capacity.unwrap_or(0.0)).collect())
    }
}

fn read_sites(path: &Path, input: &Input) -> Result<io::Places> {
    let options = ReadFlags { encoding: input.options.encoding.clone(), ..ReadFlags::default() };
    Input {
        notes: input.notes.clone(),
        in_memory: input.in_memory.clone(),
        ..Input::file(path, options)
    }
    .places(Accepts::ANY)
}

fn spots(points: io::Points) -> Spots {
    Spots { labels: points.labels, positions: points.positions }
}
