//! `augment-path`: an active path from a source to a target within a length.

mod goal;
mod labels;
mod model;
mod pagerank;
mod yen;

pub(crate) use goal::Path;
use pagerank::with_pagerank_lengths;
use serde::{Deserialize, Serialize};

use super::problem::{Augment, Goal, SharedSpec};
use super::universal::routes_to;
use super::zones;
use crate::base::notes::Notes;
use crate::graph::{Graph, Vertex};
use crate::problems::{Build, Method};
use crate::solve::{Evaluation, Outcome, Score};
use crate::{Error, Result};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Spec {
    pub source: Vertex,
    pub target: Vertex,
    /// Any length passes if there is none.
    pub max_length: Option<f64>,
    /// Lengths come from PageRank, in place of the graph's own.
    #[serde(default)]
    pub pagerank: bool,
    #[serde(flatten)]
    pub shared: SharedSpec,
}

impl Build for Augment<Path> {
    type Data = Graph;
    type Spec = Spec;

    fn build(graph: Graph, spec: Spec, notes: &Notes) -> Result<Self> {
        let Spec { source, target, max_length, pagerank, shared } = spec;
        if pagerank && graph.is_weighted() {
            notes.add("--pagerank replaces the lengths of the graph");
        }
        let max_length = max_length.unwrap_or(f64::INFINITY);
        if max_length.is_nan() || max_length < 0.0 {
            return Err(Error::usage(format!("--max-length must be 0 or more, not {max_length}")));
        }
        let active = shared.checked(&graph, &[source, target], "--source or --target")?;
        let graph = if pagerank { with_pagerank_lengths(&graph) } else { graph };
        let open = zones::open_from(&graph, source);
        let goal = Path { source, target, max_length };
        Ok(Self::new(graph, active, &[source, target], shared.deaths, goal).within(open))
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
            "Yen's algorithm lists all short enough paths; exponential",
            yen::baseline,
        ),
        Method::exact(
            "enumerate",
            "lists the same paths by a best-first search; exponential",
            labels::by_length,
        ),
        Method::exact("mip", "a unit flow with a length limit", model::solve)
            .using_backend()
            .exporting(model::flow),
    ];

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
                    before[tail as usize] + graph.length(edge) + after[vertex as usize].length
                };
                !on[vertex as usize]
                    && graph
                        .incoming()
                        .arcs(vertex)
                        .any(|arc: (Vertex, _)| goal.may_allow(length(arc)))
            };
            graph.vertices().filter(is_candidate).min_by_key(|&vertex| after[vertex as usize].off)
        }
    }
}
