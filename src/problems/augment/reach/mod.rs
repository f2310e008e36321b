//! `augment-reach`: a source reaches enough vertices along active paths.

mod exact;
mod goal;
mod heuristics;
mod reached;

pub(crate) use goal::Reach;
use reached::{Condensed, Layers, Reached};
use serde::{Deserialize, Serialize};

use super::problem::{Augment, Goal, SharedSpec};
use super::zones;
use crate::base::notes::Notes;
use crate::graph::paths::{UNREACHED, hops};
use crate::graph::{Graph, Vertex};
use crate::problems::{Build, Method};
use crate::solve::{Evaluation, Score};
use crate::{Error, Result};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Spec {
    pub source: Vertex,
    /// How many vertices the source must reach, itself included.
    pub reach: usize,
    #[serde(flatten)]
    pub shared: SharedSpec,
}

impl Build for Augment<Reach> {
    /// Lengths play no part.
    type Data = Graph;
    type Spec = Spec;

    fn build(graph: Graph, spec: Spec, notes: &Notes) -> Result<Self> {
        let Spec { source, reach, shared } = spec;
        if reach == 0 {
            return Err(Error::usage("--reach must be at least 1"));
        }
        if graph.is_weighted() {
            notes.add("ignored the lengths, since only vertices cost");
        }
        let active = shared.checked(&graph, &[source], "--source")?;
        let open = zones::open_from(&graph, source);
        Ok(Self::new(graph, active, &[source], shared.deaths, Reach { source, count: reach })
            .within(open))
    }
}

impl Goal for Reach {
    const NAME: &'static str = "augment-reach";
    const ABOUT: &'static str =
        "Activate the fewest vertices so that a source reaches enough active vertices";
    const EXAMPLE: &'static str =
        "instances/sensors.txt --active @instances/sensors-active.txt --source a1 --reach 10";
    const METHODS: &'static [Method<Augment<Self>>] = &[
        Method::exact("exact", "branch and bound, then branch-and-cut", exact::exact)
            .using_backend(),
        Method::heuristic("heuristic", "greedy paths, cut back and regrown", heuristics::heuristic)
            .seeded(),
        Method::heuristic(
            "specialized",
            "half-weighting and greedy partial cover; within O(k log N)",
            heuristics::specialized,
        ),
        Augment::UNIVERSAL,
        Augment::FIRST,
        Method::heuristic("baseline", "shortest paths to random vertices", heuristics::baseline)
            .seeded(),
        Method::exact(
            "branch-and-cut",
            "a tree from the source, with directed cuts on a warm LP",
            exact::branch_and_cut,
        )
        .using_backend(),
        Method::exact("mip", "a tree from the source, with separator rows on demand", exact::mip)
            .using_backend()
            .exporting(exact::model),
    ];

    fn check(&self, graph: &Graph, on: &[bool], score: Score) -> Evaluation {
        let source = graph.label(self.source);
        if !on[self.source as usize] {
            return Err(format!("the source {source} is not active"));
        }
        let hops = hops(graph.outgoing(), &[self.source], |head, _| on[head as usize]);
        let reached = hops.iter().filter(|&&hops| hops != UNREACHED).count();
        if reached < self.count {
            return Err(format!(
                "{source} reaches only {reached} of the {} vertices that it must",
                self.count
            ));
        }
        Ok(score.with("reached", reached))
    }

    /// The neighbour of the reached part that adds most to it.
    fn guide(problem: &Augment<Self>) -> impl FnMut(&[bool], &[bool]) -> Option<Vertex> {
        let condensed = Condensed::new(problem);
        move |on, dead| {
            let graph = &condensed.graph;
            let by_node = |marks: &[bool]| {
                graph.vertices.iter().map(|&vertex| marks[vertex as usize]).collect::<Vec<_>>()
            };
            let mut reached = Reached::through(&condensed, &by_node(on));
            let mut layers = Layers::new(graph);
            layers.explore(&reached, &by_node(dead), 1, None);
            let mut queue = reached.ranking(&layers);
            queue
                .pop(|node| reached.gain(node) as f64)
                .map(|(node, _)| graph.vertices[node as usize])
        }
    }
}
