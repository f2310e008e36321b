//! Delay minimisation: upgrade k junctions or links so that the most trips get noticeably faster.

mod methods;
mod options;
mod routes;
mod shortcuts;
#[cfg(test)]
mod tests;
mod trips;

use std::collections::BTreeSet;

use options::{Aim, Options};
use routes::Costs;
use trips::{Demand, Trip};

use super::{Method, Problem, SearchSpace, Size};
use crate::Result;
use crate::graph::{Graph, Labels};
use crate::io::Input;
use crate::load::{Entry, Load};
use crate::solve::{Element, Evaluation, Item, Objective, Outcome, Score, Sense, Step};

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<Delay>()]
}

#[derive(Debug)]
struct Delay {
    graph: Graph,
    costs: Costs,
    /// Sorted, and written as in [`Graph::edges`].
    candidates: Vec<Item>,
    budget: usize,
    beta: f64,
    upgraded_delay: f64,
    aim: Aim,
    /// What the sampling methods draw from.
    demand: Demand,
    samples: Option<usize>,
    /// The trips that the objective counts: all with a delay, or a sample of them.
    trips: Vec<Trip>,
    is_sampled: bool,
}

impl Delay {
    /// The longest delay at which a trip counts as improved.
    fn limit(&self, trip: &Trip) -> f64 {
        (1.0 - self.beta + 1e-9) * trip.delay
    }

    /// The delay of a candidate before its upgrade.
    fn delay_of(&self, candidate: Item) -> f64 {
        match candidate {
            Item::Single(vertex) => self.costs.vertices[vertex as usize],
            Item::Edge(tail, head) => {
                self.graph.find_edge(tail, head).map_or(0.0, |edge| self.costs.edges[edge as usize])
            }
        }
    }

    fn upgraded(&self, solution: &[Item]) -> Result<Costs, String> {
        let upgrades: BTreeSet<Item> =
            solution.iter().map(|&item| as_stored(&self.graph, item)).collect();
        if upgrades.len() < solution.len() {
            return Err("an edge is listed twice".to_owned());
        }
        if upgrades.len() > self.budget {
            return Err(format!(
                "it has {} upgrades, and the budget is {}",
                upgrades.len(),
                self.budget
            ));
        }
        let mut costs = self.costs.clone();
        for item in upgrades {
            let name = || Element::of(item, self.graph.labels());
            let delay = match item {
                Item::Single(vertex) => &mut costs.vertices[vertex as usize],
                Item::Edge(tail, head) => {
                    let edge = self
                        .graph
                        .find_edge(tail, head)
                        .ok_or_else(|| format!("{} is not an edge", name()))?;
                    &mut costs.edges[edge as usize]
                }
            };
            if self.candidates.binary_search(&item).is_err() {
                return Err(format!(
                    "{} is not a candidate; see --upgrade and --candidates",
                    name()
                ));
            }
            *delay = delay.min(self.upgraded_delay);
        }
        Ok(costs)
    }
}

/// An undirected edge with its smaller end first.
fn as_stored(graph: &Graph, item: Item) -> Item {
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
        match self.aim {
            Aim::Noticeable => Step::of(counts.clone()).over(counts.sum()),
            Aim::Total => Step::of(counts).times(Step::of(delays.chain([self.upgraded_delay]))),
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
        let objective = match self.aim {
            Aim::Noticeable if all > 0.0 => improved / all,
            Aim::Noticeable => 0.0,
            Aim::Total => saved,
        };
        let score =
            if self.is_sampled { Score::estimated(objective) } else { Score::exact(objective) };
        let figures = [("trips", all), ("trips_improved", improved), ("delay_saved", saved)];
        Ok(figures
            .into_iter()
            .fold(score, |score, (name, value)| score.with(name, Outcome::number(value))))
    }
}

impl Problem for Delay {
    const NAME: &'static str = "delay";
    const ABOUT: &'static str =
        "Upgrade k junctions or links so that the most trips get noticeably faster";
    const EXAMPLE: &'static str =
        "instances/town.csv --weighted --trips instances/town-trips.csv -k 3 --beta 0.2";
    const SENSE: Sense = Sense::Max;
    const METHODS: &'static [Method<Self>] = methods::METHODS;

    fn labels(&self) -> &Labels {
        self.graph.labels()
    }

    fn graph(&self) -> Option<&Graph> {
        Some(&self.graph)
    }

    fn search_space(&self) -> SearchSpace {
        SearchSpace {
            fixed: Vec::new(),
            items: self.candidates.clone(),
            size: Size::AtMost(self.budget),
        }
    }
}

impl Load for Delay {
    type Flags = Options;

    fn load(input: &Input, options: &Options, seed: u64) -> Result<Self> {
        options.load(input, seed)
    }
}
