//! A plain description of an instance, and its checks.

use rustc_hash::FxHashMap;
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

/// The delay after an upgrade.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Upgraded {
    Delay(f64),
    /// Of the delay before.
    Share(f64),
    /// One for each of the listed candidates.
    Each(Vec<f64>),
}

impl Default for Upgraded {
    fn default() -> Self {
        Self::Delay(0.0)
    }
}

/// `models/delay.md` gives the default of each field that is `None`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Spec {
    /// The fixed upgrades count in it. Without one, only requirements limit a solution.
    pub budget: Option<usize>,
    pub beta: f64,
    pub trips: Option<Vec<Row>>,
    pub upgrade: Option<Upgrade>,
    /// By vertex.
    pub node_delays: Option<Vec<f64>>,
    pub upgraded_delay: Upgraded,
    pub fixed: Vec<Place>,
    /// Leaves the zones and their links out of the candidates.
    pub no_connectors: bool,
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
        let places =
            self.candidates.iter().flatten().chain(&self.fixed).flat_map(|place| place.ends());
        let mut vertices = trips.clone().flat_map(|row| [row.0, row.1]).chain(places);
        let (upgraded, is_complete) = match &self.upgraded_delay {
            Upgraded::Delay(amount) | Upgraded::Share(amount) => {
                (std::slice::from_ref(amount), true)
            }
            Upgraded::Each(all) => {
                (&all[..], self.candidates.as_ref().map(Vec::len) == Some(all.len()))
            }
        };
        let mut delays = self.node_delays.iter().flatten().chain(upgraded).copied();
        if !vertices.all(|vertex| graph.vertices().contains(&vertex)) {
            Err("a trip or a candidate names a vertex that is not in the graph")
        } else if self.node_delays.as_ref().is_some_and(|all| all.len() != graph.vertex_count()) {
            Err("there must be one delay for each vertex")
        } else if !is_complete {
            Err("there must be one upgraded delay for each listed candidate")
        } else if !delays.all(is_amount) || !trips.map(|row| row.2).all(is_amount) {
            Err("delays, upgraded delays and trip counts are finite numbers, not negative")
        } else {
            Ok(())
        }
    }

    pub fn build(mut self, graph: Graph, notes: &Notes) -> Result<Delay> {
        self.check(&graph).map_err(Error::usage)?;
        let costs = Costs::new(&graph, self.node_delays.take());
        let demand =
            self.trips.take().map_or(Demand::AllPairs(graph.vertex_count() as u32), Demand::Listed);
        let all_delays: f64 = costs.vertices.iter().chain(&costs.edges).sum();
        if !(4.0 * all_delays * demand.total().max(1.0)).is_finite() {
            return Err(Error::usage(
                "the delays and trip counts are too large to add up; use larger units",
            ));
        }
        let fixed = self.checked(&graph, &self.fixed, "--fixed")?;
        let mut candidates = self.candidates(&graph, notes)?;
        candidates.retain(|item| fixed.binary_search(item).is_err());
        let Some(budget) = self.budget.unwrap_or(usize::MAX).checked_sub(fixed.len()) else {
            return Err(Error::usage(format!(
                "--fixed names {} upgrades, which is more than -k; they count in it",
                fixed.len()
            )));
        };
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
        let mut delay = Delay {
            trips: trips::routed(&graph, &costs, trips, notes),
            graph,
            costs,
            candidates,
            fixed,
            budget,
            beta: self.beta,
            upgraded_delays: FxHashMap::default(),
            criterion: self.objective,
            demand,
            samples: self.samples.map(|count| count.get() as usize),
            is_sampled: samples.is_some(),
        };
        delay.upgraded_delays = self.upgraded_delays(&delay)?;
        self.note_surprises(&delay, notes);
        Ok(delay)
    }

    fn note_surprises(&self, delay: &Delay, notes: &Notes) {
        if delay.trips.is_empty() {
            notes.add("no trip has a route with a delay, so there is nothing to improve");
        }
        let useful = delay
            .candidates
            .iter()
            .filter(|&&item| delay.upgraded_delays[&item] < delay.delay_of(item));
        let connectors = useful.clone().filter(|&&item| is_connector(&delay.graph, item)).count();
        if useful.count() == 0 {
            notes.add(
                "no candidate has a delay above --upgraded-delay; see --weighted, --node-delays \
 and --upgrade",
            );
        } else if connectors > 0 && self.candidates.is_none() {
            notes.add(format!(
                "{connectors} candidates are zone connectors, which stand for no real road; \
                 --no-connectors leaves them out"
            ));
        }
    }

    fn upgraded_delays(&self, delay: &Delay) -> Result<FxHashMap<Item, f64>> {
        let name = |item| Element::of(item, delay.graph.labels());
        let mut listed = FxHashMap::default();
        if let Upgraded::Each(all) = &self.upgraded_delay {
            for (place, &after) in self.candidates.iter().flatten().zip(all) {
                let item = as_stored(&delay.graph, place.item());
                if listed.insert(item, after).is_some_and(|other| other != after) {
                    return Err(Error::usage(format!(
                        "--candidates gives {} two upgraded delays",
                        name(item)
                    )));
                }
            }
        }
        let entry = |&item: &Item| {
            let before = delay.delay_of(item);
            let after = match self.upgraded_delay {
                Upgraded::Delay(after) => after,
                Upgraded::Share(share) => share * before,
                Upgraded::Each(_) => *listed.get(&item).ok_or_else(|| {
                    Error::usage(format!(
                        "--fixed: {} has no upgraded delay; give it a row in --candidates",
                        name(item)
                    ))
                })?,
            };
            Ok((item, after.min(before)))
        };
        delay.candidates.iter().chain(&delay.fixed).map(entry).collect()
    }

    fn upgrade(&self, graph: &Graph) -> Upgrade {
        self.upgrade.unwrap_or(if graph.is_weighted() { Upgrade::Edges } else { Upgrade::Nodes })
    }

    fn candidates(&self, graph: &Graph, notes: &Notes) -> Result<Vec<Item>> {
        let upgrade = self.upgrade(graph);
        let mut candidates = if let Some(listed) = &self.candidates {
            self.checked(graph, listed, "--candidates")?
        } else {
            let vertices = Item::singles(graph.vertices().filter(|_| upgrade != Upgrade::Edges));
            let edges =
                Item::edges(graph.edges().iter().copied().filter(|_| upgrade != Upgrade::Nodes));
            [vertices, edges].concat()
        };
        if self.no_connectors {
            let count = candidates.len();
            candidates.retain(|&item| !is_connector(graph, item));
            notes.add(format!(
                "zone connectors left out by --no-connectors: {}",
                count - candidates.len()
            ));
        }
        Ok(candidates)
    }

    /// The `places` of a flag, sorted and distinct.
    fn checked(&self, graph: &Graph, places: &[Place], flag: &str) -> Result<Vec<Item>> {
        let upgrade = self.upgrade(graph);
        let checked = |place: &Place| {
            let item = place.item();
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
                _ => return Ok(as_stored(graph, item)),
            };
            Err(Error::usage(format!("{flag}: {} {fault}", Element::of(item, graph.labels()))))
        };
        let mut items = places.iter().map(checked).collect::<Result<Vec<_>>>()?;
        items.sort_unstable();
        items.dedup();
        Ok(items)
    }
}

/// Whether it is a zone, or a link with an end at one.
fn is_connector(graph: &Graph, item: Item) -> bool {
    Place::of(item).ends().into_iter().any(|end| graph.is_zone(end))
}
