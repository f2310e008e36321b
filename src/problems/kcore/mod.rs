//! K-core minimisation: delete a few edges so that the most vertices leave the K-core.

mod greedy;
mod local_search;
mod model;
mod peeling;
mod pushes;
mod rankings;
mod search;
mod shapley;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use peeling::Core;

use super::{Instance, Method, Problem, SearchSpace, Size};
use crate::graph::cores::core_numbers;
use crate::graph::{Adjacency, EdgeId, Graph, Labels, Vertex};
use crate::io::{Accepts, Input, list};
use crate::load::{Entry, Load};
use crate::solve::{Evaluation, Item, Objective, Run, Score, Sense, Step};
use crate::{Error, Result};

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<KCore>()]
}

const DEFAULT_EPSILON: f64 = 0.05;

#[derive(clap::Args, serde::Serialize)]
pub(crate) struct Options {
    /// The core to shrink: the largest subgraph whose degrees are all at least K
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    core: u32,
    /// The most edges to delete
    #[arg(short = 'k', long)]
    budget: usize,
    /// The edges that may be deleted [default: all]
    #[arg(long, value_name = "LIST")]
    candidates: Option<String>,
    /// The accuracy of `shapley`, which draws ln(candidates) / epsilon² orders
    #[arg(long, default_value_t = DEFAULT_EPSILON, allow_negative_numbers = true, value_parser = crate::load::accuracy)]
    epsilon: f64,
    /// The orders that `shapley` draws, whatever --epsilon says
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    samples: Option<u32>,
}

pub(crate) struct KCore {
    graph: Arc<Graph>,
    /// The K of the K-core.
    order: usize,
    budget: usize,
    /// By edge of the graph.
    is_candidate: Vec<bool>,
    size_before: usize,
    epsilon: f64,
    samples: Option<u32>,
    /// What the methods work on.
    core: Core,
}

impl KCore {
    fn new(graph: Arc<Graph>, order: usize, budget: usize, candidates: Option<Vec<bool>>) -> Self {
        let is_candidate = candidates.unwrap_or_else(|| vec![true; graph.edge_count()]);
        let size_before = core_size(graph.outgoing(), order);
        let core = Core::new(&graph, order, &is_candidate);
        Self {
            graph,
            order,
            budget,
            is_candidate,
            size_before,
            epsilon: DEFAULT_EPSILON,
            samples: None,
            core,
        }
    }

    /// The budget, without the part that no solution can spend.
    fn usable_budget(&self) -> usize {
        self.budget.min(self.core.candidates.len())
    }

    /// Offers edges of the core. Emptying it is optimal, whichever method does so.
    fn offer(&self, edges: &[EdgeId], run: &Run) {
        let left = run.offer(&edges.iter().map(|&edge| self.core.item(edge)).collect::<Vec<_>>());
        if left == Some(self.size_before as f64) {
            run.bound(self.size_before as f64);
        }
    }
}

impl Instance {
    /// One cell of a resilience profile. All cells share the graph, which must be undirected.
    pub(crate) fn kcore(graph: Arc<Graph>, order: usize, budget: usize) -> Self {
        Self::new(Arc::new(KCore::new(graph, order, budget, None)))
    }
}

fn core_size(adjacency: &Adjacency, order: usize) -> usize {
    core_numbers(adjacency).into_iter().filter(|&number| number >= order).count()
}

fn existing_edge(graph: &Graph, (u, v): (Vertex, Vertex)) -> Result<usize, String> {
    let edge = graph.find_edge(u, v).map(|edge| edge as usize);
    edge.ok_or_else(|| format!("{}:{} is not an edge", graph.label(u), graph.label(v)))
}

impl Objective for KCore {
    fn sense(&self) -> Sense {
        Sense::Max
    }

    fn step(&self) -> Step {
        Step::ONE
    }

    fn evaluate(&self, solution: &[Item]) -> Evaluation {
        let graph = &self.graph;
        let mut deleted = vec![false; graph.edge_count()];
        for (u, v) in Item::only_edges(solution)? {
            let edge = existing_edge(graph, (u, v))?;
            if !self.is_candidate[edge] {
                return Err(format!("{}:{} is not a candidate", graph.label(u), graph.label(v)));
            }
            if std::mem::replace(&mut deleted[edge], true) {
                return Err(format!("{}:{} is listed twice", graph.label(u), graph.label(v)));
            }
        }
        if solution.len() > self.budget {
            return Err(format!(
                "it deletes {} edges, and the budget is {}",
                solution.len(),
                self.budget
            ));
        }
        let kept = graph
            .edges()
            .iter()
            .zip(&deleted)
            .filter(|(_, deleted)| !**deleted)
            .map(|(&ends, _)| ends);
        let size_after = core_size(&Adjacency::undirected(graph.vertex_count(), kept), self.order);
        let left = (self.size_before - size_after) as f64;
        Ok(Score::exact(left)
            .with("core_before", self.size_before)
            .with("core_after", size_after)
            .with("decrease_percent", 100.0 * left / self.size_before.max(1) as f64))
    }
}

impl Problem for KCore {
    const NAME: &'static str = "kcore";
    const ABOUT: &'static str = "Delete at most k edges so that the most vertices leave the K-core";
    const EXAMPLE: &'static str = "instances/clubs.txt --core 3 -k 2";
    const SENSE: Sense = Sense::Max;
    const METHODS: &'static [Method<Self>] = &[
        Method::exact(
            "exact",
            "branch and bound on the vertices to push out; the MIP where that is tight",
            search::solve,
        )
        .using_backend(),
        Method::heuristic(
            "heuristic",
            "pushes out the vertices that pay best, then local search",
            local_search::solve,
        ),
        Method::heuristic(
            "local-search",
            "local search from Greedy Cut or --start",
            local_search::from_greedy_cut,
        ),
        Method::heuristic(
            "greedy",
            "Greedy Cut: always the edge with the largest cascade",
            greedy::solve,
        ),
        Method::heuristic(
            "shapley",
            "the edges with the largest sampled Shapley values",
            shapley::solve,
        ),
        Method::heuristic(
            "jaccard",
            "the edges whose ends have the least in common",
            rankings::jaccard,
        ),
        Method::heuristic(
            "low-degree",
            "the edges whose ends have the lowest degrees",
            rankings::low_degree,
        ),
        Method::exact(
            "mip",
            "charges each edge to the end that leaves first; cycle rows on demand",
            model::solve,
        )
        .using_backend()
        .exporting(model::with_order),
    ];

    fn labels(&self) -> &Labels {
        self.graph.labels()
    }

    fn graph(&self) -> Option<&Graph> {
        Some(&self.graph)
    }

    fn search_space(&self) -> SearchSpace {
        let items = self.core.candidates.iter().map(|&edge| self.core.item(edge)).collect();
        SearchSpace { fixed: Vec::new(), items, size: Size::AtMost(self.budget) }
    }

    fn prepare(&self, run: &Run) -> Result<()> {
        if self.usable_budget() == 0 {
            run.offer(&[]);
            run.bound(0.0);
        }
        Ok(())
    }
}

impl Load for KCore {
    type Flags = Options;

    fn load(input: &Input, options: &Options, _seed: u64) -> Result<Self> {
        let graph = input.network(Accepts::PLAIN)?.graph;
        let read_candidates = |text: &str| -> Result<Vec<bool>> {
            let mut is_candidate = vec![false; graph.edge_count()];
            for ends in list::pairs(text, graph.labels(), "--candidates", input)? {
                let edge = existing_edge(&graph, ends)
                    .map_err(|why| Error::usage(format!("--candidates: {why}")))?;
                is_candidate[edge] = true;
            }
            Ok(is_candidate)
        };
        let candidates = options.candidates.as_deref().map(read_candidates).transpose()?;
        let problem = Self::new(Arc::new(graph), options.core as usize, options.budget, candidates);
        if problem.size_before == 0 {
            let highest = core_numbers(problem.graph.outgoing()).into_iter().max().unwrap_or(0);
            let order = options.core;
            input.notes.add(format!(
                "the {order}-core is empty, so nothing can leave it; the highest core is {highest}"
            ));
        }
        Ok(Self { epsilon: options.epsilon, samples: options.samples, ..problem })
    }
}
