//! Minimises a vertex's harmonic centrality by removing edges into it. See models/harmonic.md.

mod bicriteria;
mod clusters;
mod local_search;
mod methods;
mod model;
mod node;
mod rank;
mod rows;
mod search;
mod selection;
mod spread;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use bicriteria::Effort;

use super::{Method, Problem, SearchSpace, Size};
use crate::graph::paths::{UNREACHED, hops};
use crate::graph::{Graph, Labels, Vertex};
use crate::io::{Accepts, Input, list};
use crate::load::{Entry, Load};
use crate::solve::{Evaluation, Item, Objective, Run, Score, Sense, Step};
use crate::{Error, Result};

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<Harmonic>()]
}

const ALPHA: f64 = 0.5;
const ITERATIONS: u64 = 1000;

#[derive(clap::Args, serde::Serialize)]
struct Options {
    /// The vertex whose centrality should fall
    #[arg(long, value_name = "VERTEX")]
    target: String,
    /// Remove at most this many edges into the target
    #[arg(short = 'k', long)]
    budget: usize,
    /// For bicriteria: up to k/ALPHA edges may go; between 0 and 1
    #[arg(long, default_value_t = ALPHA, allow_negative_numbers = true)]
    alpha: f64,
    /// For bicriteria: the number of subgradient steps
    #[arg(long, default_value_t = ITERATIONS)]
    iterations: u64,
    /// For bicriteria: step on until the guarantee's added error is at most this
    #[arg(long, conflicts_with = "iterations", allow_negative_numbers = true)]
    epsilon: Option<f64>,
}

/// The edges into the target are numbered from 0, in the order of `sources`.
#[derive(Clone, Debug)]
struct Harmonic {
    graph: Graph,
    target: Vertex,
    /// At most the number of edges into the target.
    budget: usize,
    alpha: f64,
    effort: Effort,
    before: OnceLock<Score>,
}

impl Harmonic {
    fn new(graph: Graph, target: Vertex, budget: usize) -> Self {
        let budget = budget.min(graph.incoming().neighbours(target).len());
        Self {
            graph,
            target,
            budget,
            alpha: ALPHA,
            effort: Effort::Iterations(ITERATIONS),
            before: OnceLock::new(),
        }
    }

    /// The target's in-neighbours, sorted.
    fn sources(&self) -> &[Vertex] {
        self.graph.incoming().neighbours(self.target)
    }

    fn removes_all(&self) -> bool {
        self.budget == self.sources().len()
    }

    fn items(&self, edges: &[u32]) -> Vec<Item> {
        Item::edges(edges.iter().map(|&edge| (self.sources()[edge as usize], self.target)))
    }

    fn offer(&self, edges: &[u32], run: &Run) {
        run.offer(&self.items(edges));
    }

    /// The score with nothing removed.
    fn before(&self) -> &Score {
        self.before.get_or_init(|| self.score(&[]))
    }

    /// Gives a run that is stopped early something to show, without bettering any method's own
    /// answer.
    fn offer_nothing(&self, run: &Run) {
        run.offer_scored(Vec::new(), self.before().clone());
    }

    /// The numbers of a list's edges, or why it is no set of edges into the target.
    fn edges_of(&self, solution: &[Item]) -> Result<Vec<u32>, String> {
        let mut is_listed = vec![false; self.sources().len()];
        let number = |(tail, head): (Vertex, Vertex)| {
            let fault = |what: &str| {
                format!("{}:{} {what}", self.graph.label(tail), self.graph.label(head))
            };
            let (from, to) = if tail == self.target && !self.graph.is_directed() {
                (head, tail)
            } else {
                (tail, head)
            };
            match self.sources().binary_search(&from) {
                Ok(edge) if to == self.target && std::mem::replace(&mut is_listed[edge], true) => {
                    Err(fault("is listed twice"))
                }
                Ok(edge) if to == self.target => Ok(edge as u32),
                _ => Err(fault(&format!(
                    "is not an edge into the target {}",
                    self.graph.label(self.target)
                ))),
            }
        };
        Item::only_edges(solution)?.into_iter().map(number).collect()
    }

    /// The centrality without these edges, however many they are.
    fn score(&self, edges: &[u32]) -> Score {
        let incoming = self.graph.incoming();
        let mut is_removed = vec![false; self.graph.edge_count()];
        edges.iter().for_each(|&edge| {
            is_removed[incoming.edge_ids(self.target)[edge as usize] as usize] = true
        });
        let mut at_distance = vec![0_u32; self.graph.vertex_count()];
        let distances = hops(incoming, &[self.target], |_, edge| !is_removed[edge as usize]);
        distances
            .iter()
            .filter(|&&hops| hops != UNREACHED)
            .for_each(|&hops| at_distance[hops as usize] += 1);
        let terms = at_distance
            .iter()
            .zip(0_u32..)
            .skip(1)
            .map(|(&count, hops)| f64::from(count) / f64::from(hops));
        Score::exact(terms.fold(0.0, |sum, term| sum + term))
            .with("edges_removed", edges.len())
            .with("edges_kept", self.sources().len() - edges.len())
            .with("vertices_reaching_target", at_distance[1..].iter().sum::<u32>())
    }
}

impl Objective for Harmonic {
    fn sense(&self) -> Sense {
        Self::SENSE
    }

    fn step(&self) -> Step {
        Step::UNKNOWN
    }

    fn evaluate(&self, solution: &[Item]) -> Evaluation {
        let edges = self.edges_of(solution)?;
        if edges.len() > self.budget {
            return Err(format!(
                "it removes {} edges, and the budget is {}",
                edges.len(),
                self.budget
            ));
        }
        Ok(self.score(&edges))
    }
}

impl Problem for Harmonic {
    const NAME: &'static str = "harmonic";
    const ABOUT: &'static str = "Remove k edges into a vertex to minimise its harmonic centrality";
    const EXAMPLE: &'static str = "instances/followers.txt --directed --target star -k 3";
    const SENSE: Sense = Sense::Min;
    const METHODS: &'static [Method<Self>] = methods::METHODS;

    fn labels(&self) -> &Labels {
        self.graph.labels()
    }

    fn graph(&self) -> Option<&Graph> {
        Some(&self.graph)
    }

    fn search_space(&self) -> SearchSpace {
        let items = Item::edges(self.sources().iter().map(|&source| (source, self.target)));
        // Removing one more edge never raises the centrality.
        SearchSpace { fixed: Vec::new(), items, size: Size::Exactly(self.budget) }
    }

    fn prepare(&self, run: &Run) -> Result<()> {
        run.detail("centrality_before", self.before().objective);
        Ok(())
    }
}

impl Load for Harmonic {
    type Flags = Options;

    fn load(input: &Input, options: &Options, _seed: u64) -> Result<Self> {
        let &Options { budget, alpha, iterations, epsilon, .. } = options;
        if !(alpha > 0.0 && alpha < 1.0) {
            return Err(Error::usage(format!(
                "--alpha must lie strictly between 0 and 1, not {alpha}"
            )));
        }
        let effort = match epsilon {
            None => Effort::Iterations(iterations),
            Some(epsilon) if epsilon > 0.0 => Effort::Within((1.0 - alpha) * epsilon),
            Some(epsilon) => {
                return Err(Error::usage(format!("--epsilon must be more than 0, not {epsilon}")));
            }
        };
        let graph = input.network(Accepts::UNWEIGHTED)?.graph;
        let target = list::one(&options.target, graph.labels(), "--target")?;
        let problem = Self { alpha, effort, ..Self::new(graph, target, budget) };
        if problem.budget < budget {
            input.notes.add(format!(
                "k is {budget}, but only {} edges lead into the target",
                problem.budget
            ));
        }
        Ok(problem)
    }
}
