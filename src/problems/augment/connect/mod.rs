//! `augment-connect`: the terminals in one active component, a Steiner tree with costs on the
//! vertices.

mod blocks;
mod counting;
mod cuts;
mod exact;
mod few_terminals;
mod goal;
mod improve;
mod mehlhorn;
mod node_cuts;
mod reduce;
mod rounding;
mod search;
mod separators;
mod swaps;
mod walker;

use exact::Formulation;
pub(crate) use goal::Connect;
use serde::{Deserialize, Serialize};

use super::problem::{Augment, Goal, SharedSpec};
use super::universal::routes_to;
use super::zones;
use crate::base::notes::Notes;
use crate::graph::paths::UNREACHED;
use crate::graph::{Graph, Vertex};
use crate::problems::{Build, Method};
use crate::solve::{Evaluation, Run, Score};
use crate::{Error, Result};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Spec {
    pub terminals: Vec<Vertex>,
    #[serde(flatten)]
    pub shared: SharedSpec,
}

impl Build for Augment<Connect> {
    /// Undirected. Lengths play no part.
    type Data = Graph;
    type Spec = Spec;

    fn build(graph: Graph, spec: Spec, notes: &Notes) -> Result<Self> {
        let Spec { mut terminals, shared } = spec;
        if graph.is_directed() {
            return Err(Error::usage(
                "terminals are connected in undirected graphs only, and this one is directed",
            ));
        }
        if terminals.is_empty() {
            return Err(Error::usage(
                "there are no terminals; name the vertices to connect with --terminals",
            ));
        }
        if graph.is_weighted() {
            notes.add("ignored the lengths, since only vertices cost");
        }
        let active = shared.checked(&graph, &terminals, "--terminals")?;
        let mut is_named = vec![false; active.len()];
        terminals.retain(|&terminal| !std::mem::replace(&mut is_named[terminal as usize], true));
        let open = zones::open_between(&graph, &terminals)?;
        Ok(Self::new(graph, active, &terminals.clone(), shared.deaths, Connect { terminals })
            .within(open))
    }
}

impl Goal for Connect {
    const NAME: &'static str = "augment-connect";
    const ABOUT: &'static str =
        "Activate the fewest vertices so that the terminals are in one active component";
    const EXAMPLE: &'static str =
        "instances/sensors.txt --active @instances/sensors-active.txt --terminals a1,a5,d1,d5";
    const METHODS: &'static [Method<Augment<Self>>] = &[
        Method::exact(
            "exact",
            "Dreyfus-Wagner for few terminals; else separator covers, orbital branching and cuts",
            exact::exact,
        )
        .using_backend(),
        Method::heuristic(
            "heuristic",
            "reductions, Steiner trees and local search",
            exact::heuristic,
        )
        .seeded(),
        Method::heuristic(
            "specialized",
            "half-weighting and Mehlhorn's tree; at most 2 optima + the terminals",
            specialized,
        ),
        Augment::UNIVERSAL,
        Augment::FIRST,
        Method::heuristic(
            "baseline",
            "iterative randomised rounding, ignoring which vertices are active",
            rounding::baseline,
        )
        .using_backend()
        .seeded(),
        Method::heuristic(
            "mehlhorn",
            "Mehlhorn's tree, ignoring which vertices are active",
            shortest_tree,
        ),
        Method::exact(
            "branch-and-cut",
            "directed cuts on a warm LP, after dual ascent and reduced-cost tests",
            |problem, run| exact::branch_and_cut(problem, Formulation::Arcs, run),
        )
        .using_backend(),
        Method::exact(
            "node-cuts",
            "separators and zero-half cuts on a warm LP without arcs",
            |problem, run| exact::branch_and_cut(problem, Formulation::Nodes, run),
        )
        .using_backend(),
        Method::exact("mip", "a tree from one terminal, with separator rows on demand", exact::mip)
            .using_backend()
            .exporting(exact::model),
    ];

    fn check(&self, graph: &Graph, on: &[bool], score: Score) -> Evaluation {
        if let Some(&terminal) = self.terminals.iter().find(|&&terminal| !on[terminal as usize]) {
            return Err(format!("the terminal {} is not active", graph.label(terminal)));
        }
        match self.first_apart(graph, on).1 {
            Some(apart) => {
                let first = graph.label(self.terminals[0]);
                let apart = graph.label(apart);
                Err(format!("the terminals {first} and {apart} are in different components"))
            }
            None => Ok(score),
        }
    }

    /// The neighbour of the first terminal's component with the fewest inactive vertices on its way
    /// to the next one.
    fn guide(problem: &Augment<Self>) -> impl FnMut(&[bool], &[bool]) -> Option<Vertex> {
        let graph = &problem.graph;
        move |on, dead| {
            let (hops, apart) = problem.goal.first_apart(graph, on);
            let routes = routes_to(graph, apart?, on, dead);
            let is_candidate = |&vertex: &Vertex| {
                !on[vertex as usize]
                    && routes[vertex as usize].length.is_finite()
                    && graph
                        .neighbours(vertex)
                        .iter()
                        .any(|&neighbour| hops[neighbour as usize] != UNREACHED)
            };
            graph.vertices().filter(is_candidate).min_by_key(|&vertex| routes[vertex as usize].off)
        }
    }
}

fn specialized(problem: &Augment<Connect>, run: &Run) -> Result<()> {
    run.phase("heuristic");
    let graph = problem.uncontracted();
    problem.offer(mehlhorn::tree(&graph, &graph.is_free), run);
    Ok(())
}

fn shortest_tree(problem: &Augment<Connect>, run: &Run) -> Result<()> {
    run.phase("heuristic");
    let graph = problem.uncontracted();
    problem.offer(mehlhorn::tree(&graph, &vec![true; graph.len()]), run);
    Ok(())
}
