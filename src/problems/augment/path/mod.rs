//! `augment-path`: an active path from a source to a target within a length.

mod labels;
mod model;

use super::universal::routes_to;
use super::{Augment, Goal, SharedOptions};
use crate::graph::paths::dijkstra;
use crate::graph::{Graph, Vertex};
use crate::io::{Accepts, Input, list};
use crate::problems::Method;
use crate::solve::{Evaluation, Outcome, Score};
use crate::{Error, Result};

#[derive(Clone, Debug, clap::Args, serde::Serialize)]
pub(super) struct Options {
    /// Where the path starts
    #[arg(long, value_name = "VERTEX")]
    source: String,
    /// Where the path ends
    #[arg(long, value_name = "VERTEX")]
    target: String,
    /// The greatest length allowed; in edges, unless the graph is weighted [default: any]
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    max_length: Option<f64>,
    #[command(flatten)]
    #[serde(flatten)]
    shared: SharedOptions,
}

pub(super) struct Path {
    pub source: Vertex,
    pub target: Vertex,
    pub max_length: f64,
}

impl Path {
    /// The longest length that passes, so that 0.1 + 0.2 is within 0.3.
    fn limit(&self) -> f64 {
        (self.max_length * (1.0 + 1e-12)).min(f64::MAX)
    }

    /// Whether a path could pass whose `length` was summed in another order, and so rounded
    /// otherwise.
    fn may_allow(&self, length: f64) -> bool {
        length * (1.0 - 1e-9) <= self.limit()
    }

    fn distances_through(&self, graph: &Graph, on: &[bool]) -> Vec<f64> {
        let length = |_, head: Vertex, edge| {
            if on[head as usize] { graph.length(edge) } else { f64::INFINITY }
        };
        dijkstra(graph.outgoing(), &[self.source], length)
    }
}

impl Goal for Path {
    const NAME: &'static str = "augment-path";
    const ABOUT: &'static str =
        "Activate the fewest vertices so that a short active path joins two vertices";
    const EXAMPLE: &'static str = "instances/sensors.txt --active @instances/sensors-active.txt \
                                   --source a1 --target d5 --max-length 7";
    const METHODS: &'static [Method<Augment<Self>>] = &[
        Method::exact(
            "exact",
            "the dynamic program over distances with k activations",
            labels::by_activations,
        ),
        Method::heuristic(
            "heuristic",
            "the dynamic program, which is quick and optimal",
            labels::by_activations,
        ),
        Method::exact(
            "specialized",
            "the dynamic program, in O(k m log n) time",
            labels::by_activations,
        ),
        Augment::UNIVERSAL,
        Augment::FIRST,
        Method::exact(
            "baseline",
            "lists all short enough paths, shortest first; exponential",
            labels::by_length,
        ),
        Method::exact("mip", "a unit flow with a length limit", model::solve)
            .using_backend()
            .exporting(model::flow),
    ];
    type Options = Options;

    fn load(input: &Input, options: &Options, _: u64) -> Result<Augment<Self>> {
        let max_length = options.max_length.unwrap_or(f64::INFINITY);
        if max_length.is_nan() || max_length < 0.0 {
            return Err(Error::usage(format!("--max-length must be 0 or more, not {max_length}")));
        }
        let graph = input.network(Accepts::ANY)?.graph;
        let source = list::one(&options.source, graph.labels(), "--source")?;
        let target = list::one(&options.target, graph.labels(), "--target")?;
        let active = options.shared.active(&graph, input)?;
        Ok(Augment::new(
            graph,
            active,
            &[source, target],
            options.shared.deaths,
            Self { source, target, max_length },
        ))
    }

    fn check(&self, graph: &Graph, on: &[bool], score: Score) -> Evaluation {
        let length = self.distances_through(graph, on)[self.target as usize];
        let ends = format!("from {} to {}", graph.label(self.source), graph.label(self.target));
        if !on[self.source as usize] || length.is_infinite() {
            Err(format!("no active path leads {ends}"))
        } else if length > self.limit() {
            Err(format!(
                "the shortest active path {ends} has length {length}, more than {}",
                self.max_length
            ))
        } else {
            Ok(score.with("length", Outcome::number(length)))
        }
    }

    /// A vertex just off the active part that can still lie on a short path, with the fewest
    /// inactive ones after it.
    fn guide(problem: &Augment<Self>) -> impl FnMut(&[bool], &[bool]) -> Option<Vertex> {
        let Augment { graph, goal, .. } = problem;
        move |on, dead| {
            let before = goal.distances_through(graph, on);
            let after = routes_to(graph, goal.target, on, dead);
            let is_candidate = |&vertex: &Vertex| {
                let length = |(tail, edge)| {
                    before[tail as usize] + graph.length(edge) + after[vertex as usize].0
                };
                !on[vertex as usize]
                    && graph
                        .incoming()
                        .arcs(vertex)
                        .any(|arc: (Vertex, _)| goal.may_allow(length(arc)))
            };
            graph.vertices().filter(is_candidate).min_by_key(|&vertex| after[vertex as usize].1)
        }
    }
}
