//! The flags of `delay`, and the instance that they describe.

use std::num::NonZeroU32;
use std::path::PathBuf;

use rand::SeedableRng;
use serde::Serialize;

use super::routes::Costs;
use super::trips::{self, Demand};
use super::{Delay, as_stored};
use crate::base::notes::Notes;
use crate::graph::Graph;
use crate::io::{Accepts, Input, list};
use crate::solve::{Element, Item, Random};
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(super) enum Aim {
    /// The share of trips whose delay falls by at least beta
    Noticeable,
    /// The delay saved over all trips
    Total,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(super) enum Upgrade {
    #[value(alias = "vertices")]
    Nodes,
    Edges,
    Both,
}

#[derive(Clone, Debug, clap::Args, Serialize)]
pub(super) struct Options {
    /// The most upgrades
    #[arg(short = 'k', long)]
    pub budget: usize,
    /// The share of its delay that a trip must save to count as improved
    #[arg(long, default_value_t = 0.1, value_parser = beta, allow_negative_numbers = true)]
    pub beta: f64,
    /// A TNTP trip table, or rows of origin, destination and count [default: all ordered pairs
    /// alike]
    #[arg(long, value_name = "FILE")]
    pub trips: Option<PathBuf>,
    /// What can be upgraded [default: edges in a weighted graph, else nodes]
    #[arg(long)]
    pub upgrade: Option<Upgrade>,
    /// Rows of vertex and delay, or a vertex attribute [default: 0 in a weighted graph, else 1]
    #[arg(long, value_name = "FILE")]
    pub node_delays: Option<String>,
    /// The delay after an upgrade
    #[arg(long, value_name = "DELAY", default_value_t = 0.0, value_parser = delay, allow_negative_numbers = true)]
    pub upgraded_delay: f64,
    /// The vertices and edges (u:v) to choose from [default: all]
    #[arg(long, value_name = "LIST")]
    pub candidates: Option<String>,
    /// What to maximise
    #[arg(long, default_value = "noticeable")]
    pub objective: Aim,
    /// The trips that a sampling method draws [default: by the size of the graph, at least 15 ln
    /// n]
    #[arg(long, value_name = "N")]
    pub samples: Option<NonZeroU32>,
    /// Score on a sample of this many trips, if there are more [default: all, unless the instance
    /// is very large]
    #[arg(long, value_name = "N")]
    pub evaluation_samples: Option<NonZeroU32>,
}

fn beta(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|beta| *beta > 0.0 && *beta <= 1.0)
        .ok_or("beta must lie in (0, 1]; 0.1 means 10%")
}

fn delay(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|delay: &f64| delay.is_finite() && *delay >= 0.0)
        .ok_or("a delay is a number, not negative")
}

impl Options {
    pub fn load(&self, input: &Input, seed: u64) -> Result<Delay> {
        let network = input.network(Accepts::ANY)?;
        let notes = &input.notes;
        let vertex_delays =
            self.node_delays.as_ref().map(|file| network.vertex_values(file, "delay", notes));
        let costs = Costs::new(&network.graph, vertex_delays.transpose()?, &network.zones);
        let demand = match &self.trips {
            Some(path) => Demand::Listed(network.trips(path, notes)?),
            None => Demand::AllPairs(network.graph.vertex_count() as u32),
        };
        let listed = self
            .candidates
            .as_ref()
            .map(|items| list::items(items, network.graph.labels(), "--candidates", input));
        self.instance(network.graph, costs, demand, listed.transpose()?, seed, notes)
    }

    pub fn instance(
        &self,
        graph: Graph,
        costs: Costs,
        demand: Demand,
        listed: Option<Vec<Item>>,
        seed: u64,
        notes: &Notes,
    ) -> Result<Delay> {
        let all_delays: f64 = costs.vertices.iter().chain(&costs.edges).sum();
        if !(4.0 * all_delays * demand.total().max(1.0)).is_finite() {
            return Err(Error::usage(
                "the delays and trip counts are too large to add up; use larger units",
            ));
        }
        let candidates = self.candidates(&graph, listed)?;
        let demand = demand.without_round_trips(notes);
        let samples = demand
            .evaluation_samples(&graph, self.evaluation_samples.map(|count| count.get() as usize));
        let trips = match samples {
            Some(count) => {
                notes.add(format!(
                    "the objective is estimated from {count} sampled trips; see \
                     --evaluation-samples"
                ));
                demand.sample(count, &mut Random::seed_from_u64(seed))?
            }
            None => demand.all()?,
        };
        let delay = Delay {
            trips: trips::routed(&graph, &costs, trips, notes),
            graph,
            costs,
            candidates,
            budget: self.budget,
            beta: self.beta,
            upgraded_delay: self.upgraded_delay,
            aim: self.objective,
            demand,
            samples: self.samples.map(|count| count.get() as usize),
            is_sampled: samples.is_some(),
        };
        if delay.trips.is_empty() {
            notes.add("no trip has a route with a delay, so there is nothing to improve");
        }
        if delay.candidates.iter().all(|&item| delay.delay_of(item) <= delay.upgraded_delay) {
            notes.add(
                "no candidate has a delay above --upgraded-delay; see --weighted, --node-delays \
                 and --upgrade",
            );
        }
        Ok(delay)
    }

    fn candidates(&self, graph: &Graph, listed: Option<Vec<Item>>) -> Result<Vec<Item>> {
        let upgrade = self.upgrade.unwrap_or(if graph.is_weighted() {
            Upgrade::Edges
        } else {
            Upgrade::Nodes
        });
        let Some(listed) = listed else {
            let vertices = Item::singles(graph.vertices().filter(|_| upgrade != Upgrade::Edges));
            let edges =
                Item::edges(graph.edges().iter().copied().filter(|_| upgrade != Upgrade::Nodes));
            return Ok([vertices, edges].concat());
        };
        for &item in &listed {
            let fault = match item {
                Item::Single(_) if upgrade == Upgrade::Edges => {
                    "is a vertex, which needs --upgrade nodes or both"
                }
                Item::Edge(..) if upgrade == Upgrade::Nodes => {
                    "is an edge, which needs --upgrade edges or both"
                }
                Item::Edge(tail, head) if graph.find_edge(tail, head).is_none() => {
                    "is not an edge of the graph"
                }
                _ => continue,
            };
            return Err(Error::usage(format!(
                "--candidates: {} {fault}",
                Element::of(item, graph.labels())
            )));
        }
        let mut candidates: Vec<Item> =
            listed.into_iter().map(|item| as_stored(graph, item)).collect();
        candidates.sort_unstable();
        candidates.dedup();
        Ok(candidates)
    }
}
