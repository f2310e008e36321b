//! An instance of `delay` and its objective.

use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::routes::{self, Costs, Trip};
use super::trips::Demand;
use crate::graph::Graph;
use crate::solve::{Element, Evaluation, Item, Objective, Outcome, Score, Sense, Step};

/// Part of the definition: a trip that misses beta by this share of its delay is improved.
const LEEWAY: f64 = 1e-9;

/// What to maximise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Criterion {
    #[default]
    Noticeable,
    Total,
}

#[derive(Debug)]
pub(super) struct Delay {
    pub graph: Graph,
    pub costs: Costs,
    /// Sorted, and written as in [`Graph::edges`]. None is fixed.
    pub candidates: Vec<Item>,
    /// The same for the upgrades that every solution has.
    pub fixed: Vec<Item>,
    /// The most upgrades beside the fixed ones.
    pub budget: usize,
    pub beta: f64,
    /// The delay of each candidate and fixed upgrade after it is made; never more than before.
    pub upgraded_delays: FxHashMap<Item, f64>,
    pub criterion: Criterion,
    /// What the sampling methods draw from.
    pub demand: Demand,
    pub samples: Option<usize>,
    /// The trips that the objective counts: all with a delay, or a sample of them.
    pub trips: Vec<Trip>,
    pub is_sampled: bool,
}

impl Delay {
    /// The longest delay at which a trip counts as improved.
    pub fn limit(&self, trip: &Trip) -> f64 {
        (1.0 - self.beta + LEEWAY) * trip.delay
    }

    /// The delay of a candidate before its upgrade.
    pub fn delay_of(&self, candidate: Item) -> f64 {
        match candidate {
            Item::Single(vertex) => self.costs.vertices[vertex as usize],
            Item::Edge(tail, head) => {
                self.graph.find_edge(tail, head).map_or(0.0, |edge| self.costs.edges[edge as usize])
            }
        }
    }

    pub fn upgraded(&self, solution: &[Item]) -> Result<Costs, String> {
        let upgrades: BTreeSet<Item> =
            solution.iter().map(|&item| as_stored(&self.graph, item)).collect();
        if upgrades.len() < solution.len() {
            return Err("an edge is listed twice".to_owned());
        }
        let name = |item| Element::of(item, self.graph.labels());
        if let Some(&missing) = self.fixed.iter().find(|item| !upgrades.contains(item)) {
            return Err(format!("it lacks {}, which is fixed", name(missing)));
        }
        if upgrades.len() - self.fixed.len() > self.budget {
            return Err(format!(
                "it has {} upgrades, and the budget is {}",
                upgrades.len(),
                self.budget + self.fixed.len()
            ));
        }
        let mut costs = self.costs.clone();
        for item in upgrades {
            let delay = match item {
                Item::Single(vertex) => &mut costs.vertices[vertex as usize],
                Item::Edge(tail, head) => {
                    let edge = self
                        .graph
                        .find_edge(tail, head)
                        .ok_or_else(|| format!("{} is not an edge", name(item)))?;
                    &mut costs.edges[edge as usize]
                }
            };
            if self.candidates.binary_search(&item).or(self.fixed.binary_search(&item)).is_err() {
                return Err(format!(
                    "{} is not a candidate; see --upgrade and --candidates",
                    name(item)
                ));
            }
            *delay = self.upgraded_delays[&item];
        }
        Ok(costs)
    }
}

/// An undirected edge with its smaller end first.
pub(super) fn as_stored(graph: &Graph, item: Item) -> Item {
    match item {
        Item::Edge(tail, head) if !graph.is_directed() => {
            Item::Edge(tail.min(head), tail.max(head))
        }
        _ => item,
    }
}

impl Objective for Delay {
    fn sense(&self) -> Sense {
        Sense::Max
    }

    fn step(&self) -> Step {
        let counts = self.trips.iter().map(|trip| trip.count);
        let delays = self.costs.vertices.iter().chain(&self.costs.edges).copied();
        match self.criterion {
            Criterion::Noticeable => Step::of(counts.clone()).over(counts.sum()),
            Criterion::Total => Step::of(counts)
                .times(Step::of(delays.chain(self.upgraded_delays.values().copied()))),
        }
    }

    fn evaluate(&self, solution: &[Item]) -> Evaluation {
        let costs = self.upgraded(solution)?;
        let delays = if solution.is_empty() {
            self.trips.iter().map(|trip| trip.delay).collect()
        } else {
            routes::delays(&self.graph, &costs, &self.trips)
        };
        let mut all = 0.0;
        let mut improved = 0.0;
        let mut saved = 0.0;
        for (trip, delay) in self.trips.iter().zip(delays) {
            all += trip.count;
            improved += if delay <= self.limit(trip) { trip.count } else { 0.0 };
            saved += trip.count * (trip.delay - delay).max(0.0);
        }
        let objective = match self.criterion {
            Criterion::Noticeable if all > 0.0 => improved / all,
            Criterion::Noticeable => 0.0,
            Criterion::Total => saved,
        };
        let score =
            if self.is_sampled { Score::estimated(objective) } else { Score::exact(objective) };
        let figures = [("trips", all), ("trips_improved", improved), ("delay_saved", saved)];
        Ok(figures
            .into_iter()
            .fold(score, |score, (name, value)| score.with(name, Outcome::number(value))))
    }
}
