//! Restates an instance as shortcuts in a digraph that has lengths on its arcs only.

use super::instance::{Criterion, Delay};
use super::routes::{self, Costs, Trip};
use crate::engines::shortcuts::{Pair, Payoff, Point, Shortcut, ShortcutGraph, ShortcutProblem};
use crate::graph::{EdgeId, Vertex};
use crate::solve::{Item, Run};

/// A trip starts at the point with its origin's number. A vertex with a delay has a second point
/// behind that delay, and a zone has one more for arrivals, from which nothing leads on.
pub(super) struct Points {
    exits: Vec<Point>,
    entrances: Vec<Point>,
    /// The vertex of each point.
    owners: Vec<Vertex>,
}

impl Points {
    pub fn new(delay: &Delay) -> Self {
        let mut owners: Vec<Vertex> = delay.graph.vertices().collect();
        let mut second_points = |is_needed: &dyn Fn(usize) -> bool| -> Vec<Point> {
            let point = |vertex: Vertex| {
                if !is_needed(vertex as usize) {
                    return vertex;
                }
                owners.push(vertex);
                owners.len() as Point - 1
            };
            delay.graph.vertices().map(point).collect()
        };
        let exits = second_points(&|vertex| delay.costs.vertices[vertex] > 0.0);
        let entrances = second_points(&|vertex| delay.graph.is_zone(vertex as Vertex));
        Self { exits, entrances, owners }
    }

    pub fn name(&self, delay: &Delay, point: Point) -> String {
        let vertex = self.owners[point as usize];
        let suffix = match point {
            _ if point == vertex => "",
            _ if point == self.exits[vertex as usize] => ".out",
            _ => ".end",
        };
        format!("{}{suffix}", delay.graph.label(vertex))
    }

    fn arc(&self, tail: Vertex, head: Vertex) -> (Point, Point) {
        (self.exits[tail as usize], self.entrances[head as usize])
    }

    fn network(&self, delay: &Delay, costs: &Costs, run: &Run) -> ShortcutGraph {
        let graph = &delay.graph;
        let mut arcs = Vec::new();
        for tail in graph.vertices() {
            let exit = self.exits[tail as usize];
            arcs.extend((exit != tail).then(|| (tail, exit, costs.vertices[tail as usize])));
            let along = |(head, edge): (Vertex, EdgeId)| {
                (exit, self.entrances[head as usize], costs.edges[edge as usize])
            };
            arcs.extend(graph.outgoing().arcs(tail).map(along));
        }
        let shortcut = |&item: &Item| {
            let (arc, back) = match item {
                Item::Single(vertex) => ((vertex, self.exits[vertex as usize]), None),
                Item::Edge(tail, head) => {
                    (self.arc(tail, head), (!graph.is_directed()).then(|| self.arc(head, tail)))
                }
            };
            Shortcut {
                item,
                arc,
                back,
                before: delay.delay_of(item),
                after: delay.upgraded_delays[&item],
            }
        };
        // A requirement, or a row that a user adds to the model, may call for any candidate.
        let keeps_all = !run.requirements.is_empty() || !run.settings.reduce;
        let shortcuts = delay
            .candidates
            .iter()
            .map(shortcut)
            .filter(|shortcut| keeps_all || shortcut.after < shortcut.before);
        ShortcutGraph::new(self.owners.len(), arcs, shortcuts.collect())
    }

    /// The problem whose objective is that of `delay` on `trips`.
    pub fn problem(&self, delay: &Delay, trips: &[Trip], run: &Run) -> ShortcutProblem {
        let all: f64 = trips.iter().map(|trip| trip.count).sum();
        let pair = |trip: &Trip| {
            let (weight, limit) = match delay.criterion {
                Criterion::Noticeable => (trip.count / all, delay.limit(trip)),
                Criterion::Total => (trip.count, trip.delay),
            };
            let destination = self.entrances[trip.destination as usize];
            Pair { origin: trip.origin, destination, weight, distance: trip.delay, limit }
        };
        let payoff = if delay.criterion == Criterion::Noticeable {
            Payoff::Threshold
        } else {
            Payoff::Saving
        };
        let costs = delay.upgraded(&delay.fixed).expect("the fixed upgrades are a solution");
        let network = self.network(delay, &costs, run);
        let budget = delay.budget.min(network.shortcuts.len());
        let pairs = trips.iter().map(pair).collect();
        let mut problem = ShortcutProblem {
            network,
            pairs,
            payoff,
            budget,
            fixed: delay.fixed.clone(),
            base: 0.0,
        };
        problem.budget = problem.limits(&problem.all_positions(), run).most_items();
        // With fixed upgrades, or a beta within the tolerance, a trip may count already.
        problem.settle(&if delay.fixed.is_empty() {
            trips.iter().map(|trip| trip.delay).collect()
        } else {
            routes::delays(&delay.graph, &costs, trips)
        });
        problem
    }
}
