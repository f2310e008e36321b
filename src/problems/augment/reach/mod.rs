//! `augment-reach`: a source reaches enough vertices along active paths.

mod exact;
mod heuristics;
mod reached;

use reached::{Condensed, Layers, Reached};

use super::{Augment, Goal, SharedOptions};
use crate::Result;
use crate::graph::paths::{UNREACHED, hops};
use crate::graph::{Graph, Vertex};
use crate::io::{Accepts, Input, list};
use crate::problems::Method;
use crate::solve::{Evaluation, Score};

#[derive(Clone, Debug, clap::Args, serde::Serialize)]
pub(super) struct Options {
    /// The vertex to reach others from
    #[arg(long, value_name = "VERTEX")]
    source: String,
    /// How many vertices it must reach, itself and the activated ones included
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    reach: u64,
    #[command(flatten)]
    #[serde(flatten)]
    shared: SharedOptions,
}

pub(super) struct Reach {
    pub source: Vertex,
    pub count: usize,
}

impl Goal for Reach {
    const NAME: &'static str = "augment-reach";
    const ABOUT: &'static str =
        "Activate the fewest vertices so that a source reaches enough active vertices";
    const EXAMPLE: &'static str =
        "instances/sensors.txt --active @instances/sensors-active.txt --source a1 --reach 10";
    const METHODS: &'static [Method<Augment<Self>>] = &[
        Method::exact("exact", "branch and bound, then separator rows", exact::exact)
            .using_backend(),
        Method::heuristic("heuristic", "greedy paths, cut back and regrown", heuristics::heuristic),
        Method::heuristic(
            "specialized",
            "half-weighting and greedy partial cover; within O(k log N)",
            heuristics::specialized,
        ),
        Augment::UNIVERSAL,
        Augment::FIRST,
        Method::heuristic("baseline", "shortest paths to random vertices", heuristics::baseline),
        Method::exact("mip", "a tree from the source, with separator rows on demand", exact::mip)
            .using_backend()
            .exporting(exact::model),
    ];
    type Options = Options;

    fn load(input: &Input, options: &Options, _: u64) -> Result<Augment<Self>> {
        let graph = input.network(Accepts::UNWEIGHTED)?.graph;
        let source = list::one(&options.source, graph.labels(), "--source")?;
        let active = options.shared.active(&graph, input)?;
        Ok(Augment::new(
            graph,
            active,
            &[source],
            options.shared.deaths,
            Self { source, count: options.reach as usize },
        ))
    }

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
