//! A plain description of an instance, and its checks.

use std::num::NonZeroU32;

use rand::SeedableRng;
use serde::{Deserialize, Serialize};

use super::instance::{Criterion, Delay, as_stored};
use super::routes::Costs;
use super::trips::{self, Demand, Row};
use crate::base::notes::Notes;
use crate::graph::{Graph, Vertex};
use crate::solve::{Element, Item, Random};
use crate::{Error, Result};

pub(super) const DEFAULT_BETA: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Upgrade {
    Nodes,
    Edges,
    Both,
}

/// Where an upgrade can be made.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum Place {
    Vertex(Vertex),
    Edge(Vertex, Vertex),
}

impl Place {
    pub fn of(item: Item) -> Self {
        match item {
            Item::Single(vertex) => Self::Vertex(vertex),
            Item::Edge(tail, head) => Self::Edge(tail, head),
        }
    }

    fn item(self) -> Item {
        match self {
            Self::Vertex(vertex) => Item::Single(vertex),
            Self::Edge(tail, head) => Item::Edge(tail, head),
        }
    }

    fn ends(self) -> [Vertex; 2] {
        match self {
            Self::Vertex(vertex) => [vertex; 2],
            Self::Edge(tail, head) => [tail, head],
        }
    }
}

/// `models/delay.md` gives the default of each field that is `None`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Spec {
    pub budget: usize,
    pub beta: f64,
    pub trips: Option<Vec<Row>>,
    pub upgrade: Option<Upgrade>,
    /// By vertex.
    pub node_delays: Option<Vec<f64>>,
    pub zones: Vec<Vertex>,
    pub upgraded_delay: f64,
    pub candidates: Option<Vec<Place>>,
    pub objective: Criterion,
    pub samples: Option<NonZeroU32>,
    pub evaluation_samples: Option<NonZeroU32>,
    /// Draws the trips of a sampled objective.
    pub seed: u64,
}

pub(super) fn checked_beta(beta: f64) -> Result<f64, &'static str> {
    (beta > 0.0 && beta <= 1.0).then_some(beta).ok_or("beta must lie in (0, 1]; 0.1 means 10%")
}

pub(super) fn is_amount(value: f64) -> bool {
    value.is_finite() && value >= 0.0
}

impl Spec {
    fn check(&self, graph: &Graph) -> Result<(), &'static str> {
        checked_beta(self.beta)?;
        let trips = self.trips.iter().flatten();
        let places = self.candidates.iter().flatten().flat_map(|place| place.ends());
        let mut vertices = trips
            .clone()
            .flat_map(|row| [row.0, row.1])
            .chain(places)
            .chain(self.zones.iter().copied());
        let mut delays = self.node_delays.iter().flatten().copied().chain([self.upgraded_delay]);
        if !vertices.all(|vertex| graph.vertices().contains(&vertex)) {
            Err("a trip or a candidate names a vertex that is not in the graph")
        } else if self.node_delays.as_ref().is_some_and(|all| all.len() != graph.vertex_count()) {
            Err("there must be one delay for each vertex")
        } else if !delays.all(is_amount) || !trips.map(|row| row.2).all(is_amount) {
            Err("delays and trip counts are finite numbers, not negative")
        } else {
            Ok(())
        }
    }

    pub fn build(mut self, graph: Graph, notes: &Notes) -> Result<Delay> {
        self.check(&graph).map_err(Error::usage)?;
        let costs = Costs::new(&graph, self.node_delays.take(), &self.zones);
        let demand =
            self.trips.take().map_or(Demand::AllPairs(graph.vertex_count() as u32), Demand::Listed);
        let all_delays: f64 = costs.vertices.iter().chain(&costs.edges).sum();
        if !(4.0 * all_delays * demand.total().max(1.0)).is_finite() {
            return Err(Error::usage(
                "the delays and trip counts are too large to add up; use larger units",
            ));
        }
        let candidates = self.candidates(&graph)?;
        let demand = demand.without_round_trips(notes);
        let samples = demand
            .evaluation_samples(&graph, self.evaluation_samples.map(|count| count.get() as usize));
        let trips = match samples {
            Some(count) => {
                notes.add(format!(
                    "the objective is estimated from {count} sampled trips; see \
                     --evaluation-samples"
                ));
                demand.sample(count, &mut Random::seed_from_u64(self.seed))?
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
            criterion: self.objective,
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

    fn candidates(&self, graph: &Graph) -> Result<Vec<Item>> {
        let upgrade = self.upgrade.unwrap_or(if graph.is_weighted() {
            Upgrade::Edges
        } else {
            Upgrade::Nodes
        });
        let Some(listed) = &self.candidates else {
            let vertices = Item::singles(graph.vertices().filter(|_| upgrade != Upgrade::Edges));
            let edges =
                Item::edges(graph.edges().iter().copied().filter(|_| upgrade != Upgrade::Nodes));
            return Ok([vertices, edges].concat());
        };
        let listed: Vec<Item> = listed.iter().map(|place| place.item()).collect();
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
