//! `augment-connect`: the terminals in one active component, a Steiner tree with costs on the
//! vertices.

mod blocks;
mod cuts;
mod exact;
mod few_terminals;
mod improve;
mod mehlhorn;
mod reduce;
mod search;
mod separators;

use super::contracted::Contracted;
use super::universal::routes_to;
use super::{Augment, Goal, SharedOptions, marked};
use crate::graph::paths::{UNREACHED, hops};
use crate::graph::{Graph, Vertex};
use crate::io::{Accepts, Input, list};
use crate::problems::Method;
use crate::solve::{Evaluation, Run, Score};
use crate::{Error, Result};

#[derive(Clone, Debug, clap::Args, serde::Serialize)]
pub(super) struct Options {
    /// The vertices to connect: a,b,c or @FILE [default: those of a Steiner file, which count as
    /// active]
    #[arg(long, value_name = "LIST")]
    terminals: Option<String>,
    #[command(flatten)]
    #[serde(flatten)]
    shared: SharedOptions,
}

pub(super) struct Connect {
    /// At least one, and distinct.
    pub terminals: Vec<Vertex>,
}

impl Connect {
    /// The hops from the first terminal along active paths, and a terminal that they do not reach.
    fn first_apart(&self, graph: &Graph, on: &[bool]) -> (Vec<u32>, Option<Vertex>) {
        let hops = hops(graph.outgoing(), &self.terminals[..1], |head, _| on[head as usize]);
        let apart =
            self.terminals.iter().copied().find(|&terminal| hops[terminal as usize] == UNREACHED);
        (hops, apart)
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
            "Dreyfus-Wagner for few terminals; else separator covers, branch and bound, then the \
             MIP",
            exact::exact,
        )
        .using_backend(),
        Method::heuristic(
            "heuristic",
            "reductions, Steiner trees and local search",
            exact::heuristic,
        ),
        Method::heuristic(
            "specialized",
            "half-weighting and Mehlhorn's tree; at most 2 optima + the terminals",
            specialized,
        ),
        Augment::UNIVERSAL,
        Augment::FIRST,
        Method::heuristic(
            "baseline",
            "Mehlhorn's tree, ignoring which vertices are active",
            baseline,
        ),
        Method::exact("mip", "a tree from one terminal, with separator rows on demand", exact::mip)
            .using_backend()
            .exporting(exact::model),
    ];
    type Options = Options;

    fn load(input: &Input, options: &Options, _: u64) -> Result<Augment<Self>> {
        let network = input.network(Accepts::PLAIN)?;
        let graph = network.graph;
        let mut active = options.shared.active(&graph, input)?;
        network.terminals.iter().for_each(|&terminal| active[terminal as usize] = true);
        let terminals = match &options.terminals {
            Some(terminals) => list::positions(terminals, graph.labels(), "--terminals", input)?,
            None => network.terminals,
        };
        if terminals.is_empty() {
            return Err(Error::usage(
                "there are no terminals; name the vertices to connect with --terminals",
            ));
        }
        Ok(Augment::new(
            graph,
            active,
            &terminals.clone(),
            options.shared.deaths,
            Self { terminals },
        ))
    }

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
                    && routes[vertex as usize].0.is_finite()
                    && graph
                        .neighbours(vertex)
                        .iter()
                        .any(|&neighbour| hops[neighbour as usize] != UNREACHED)
            };
            graph.vertices().filter(is_candidate).min_by_key(|&vertex| routes[vertex as usize].1)
        }
    }
}

impl Augment<Connect> {
    /// The graph as it is, with a prize on each terminal.
    fn uncontracted(&self) -> Contracted {
        Contracted::of(
            self,
            marked(self.given.len(), &self.goal.terminals).into_iter().map(u32::from).collect(),
        )
    }
}

fn specialized(problem: &Augment<Connect>, run: &Run) -> Result<()> {
    run.phase("heuristic");
    let graph = problem.uncontracted();
    problem.offer(mehlhorn::tree(&graph, &graph.is_free), run);
    Ok(())
}

fn baseline(problem: &Augment<Connect>, run: &Run) -> Result<()> {
    run.phase("heuristic");
    let graph = problem.uncontracted();
    problem.offer(mehlhorn::tree(&graph, &vec![true; graph.len()]), run);
    Ok(())
}
