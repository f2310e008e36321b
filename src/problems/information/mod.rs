//! Minimises a vertex's information centrality by removing edges anywhere. See
//! models/information.md.

mod baselines;
mod ceilings;
mod factor;
mod gains;
mod iterative;
mod local_search;
mod methods;
mod objective;
mod remaining;
mod search;
mod sketch;
mod solver;
mod table;
#[cfg(test)]
mod tests;
mod walks;

use std::sync::{Arc, OnceLock};

use factor::Pattern;
use petgraph::graph::UnGraph;
use remaining::Remaining;

use super::{Method, Problem, SearchSpace, Size};
use crate::base::memory;
use crate::graph::components::Components;
use crate::graph::{EdgeId, Graph, Labels, Vertex};
use crate::io::{Accepts, Input, list};
use crate::load::{Entry, Load};
use crate::solve::{Item, Run, Sense};
use crate::{Error, Result};

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<Information>()]
}

#[derive(clap::Args, serde::Serialize)]
struct Options {
    /// The vertex whose centrality should fall
    #[arg(long, value_name = "VERTEX")]
    target: String,
    /// Remove exactly this many edges
    #[arg(short = 'k', long)]
    budget: usize,
    /// The edges that may go: u:v,u:v or @FILE [default: all]
    #[arg(long, value_name = "LIST")]
    candidates: Option<String>,
    /// Projections for sketch; walks for each edge for approxi-sc and fast-icm [default: by the
    /// size of the graph]
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    samples: Option<u32>,
    /// Take ln(n)/EPSILON² samples; between 0 and 1
    #[arg(long, conflicts_with = "samples", allow_negative_numbers = true, value_parser = crate::load::accuracy)]
    epsilon: Option<f64>,
    /// For approxi-sc and fast-icm: cut walks off after this many steps [default: at the target]
    #[arg(long, value_name = "STEPS", value_parser = clap::value_parser!(u32).range(1..))]
    walk_length: Option<u32>,
}

/// The graph is connected and has two vertices or more.
struct Information {
    graph: Graph,
    target: Vertex,
    budget: usize,
    /// Sorted.
    candidates: Vec<EdgeId>,
    samples: Option<usize>,
    walk_length: usize,
    /// Absent if the Laplacian is too large to factor. The objective is then estimated.
    pattern: Option<Arc<Pattern>>,
    /// Seeds that estimate.
    seed: u64,
    petgraph: OnceLock<UnGraph<(), f64>>,
}

impl Information {
    fn new(graph: Graph, target: Vertex, budget: usize) -> Self {
        Self {
            pattern: solver::affordable_pattern(&graph, target),
            candidates: (0..graph.edge_count() as EdgeId).collect(),
            graph,
            target,
            budget,
            samples: None,
            walk_length: u32::MAX as usize / 2,
            seed: 0,
            petgraph: OnceLock::new(),
        }
    }

    fn ends(&self, edge: EdgeId) -> (usize, usize) {
        let (x, y) = self.graph.edges()[edge as usize];
        (x as usize, y as usize)
    }

    fn is_at_target(&self, edge: EdgeId) -> bool {
        let (x, y) = self.graph.edges()[edge as usize];
        x == self.target || y == self.target
    }

    fn items(&self, edges: &[EdgeId]) -> Vec<Item> {
        Item::edges(edges.iter().map(|&edge| self.graph.edges()[edge as usize]))
    }

    fn offer(&self, edges: &[EdgeId], run: &Run) {
        run.offer(&self.items(edges));
    }

    /// Offers these removals, with any others that a stop has left open.
    fn finish(&self, mut remaining: Remaining, run: &Run) {
        if remaining.is_short() {
            remaining.remove_in_order(&self.candidates);
        }
        self.offer(remaining.removed(), run);
    }

    /// On a large graph there is no time for an evaluation after a stop, so some solution must be
    /// there before.
    fn offer_early(&self, run: &Run) {
        const QUICK_TO_EVALUATE: usize = 1_000_000;
        let is_slow =
            self.pattern.as_ref().is_none_or(|pattern| pattern.entry_count() > QUICK_TO_EVALUATE);
        if is_slow && run.best_objective().is_none() {
            self.finish(Remaining::new(self, &[]), run);
        }
    }
}

impl Problem for Information {
    const NAME: &'static str = "information";
    const ABOUT: &'static str =
        "Remove k edges to minimise a vertex's information centrality, keeping the graph connected";
    const EXAMPLE: &'static str = "instances/office.txt --target ana -k 3";
    const SENSE: Sense = Sense::Min;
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
            items: self.items(&self.candidates),
            size: Size::Exactly(self.budget),
        }
    }

    fn prepare(&self, run: &Run) -> Result<()> {
        let mut most = Remaining::new(self, &[]);
        most.remove_in_order(&self.candidates);
        if most.is_short() {
            let count = most.removed().len();
            let budget = self.budget;
            run.infeasible(format!(
                "k is {budget}, but removing more than {count} of the candidate edges disconnects \
                 the graph"
            ));
        }
        Ok(())
    }
}

impl Load for Information {
    type Flags = Options;

    fn load(input: &Input, options: &Options, seed: u64) -> Result<Self> {
        let graph = input.network(Accepts::PLAIN)?.graph;
        let target = list::one(&options.target, graph.labels(), "--target")?;
        require_connected(&graph, target)?;
        let candidates = options
            .candidates
            .as_ref()
            .map(|list| read_candidates(list, &graph, input))
            .transpose()?;
        let count = graph.vertex_count() as f64;
        let for_epsilon =
            options.epsilon.map(|epsilon| (count.ln() / epsilon.powi(2)).ceil() as u32);
        let whole = Self::new(graph, target, options.budget);
        if whole.pattern.is_none() {
            let columns = 2 * (objective::PROBES + 1) + 4 * iterative::LANES;
            memory::require(
                8.0 * count * columns as f64,
                "estimating the centrality",
                "no method needs less",
            )?;
            input.notes.add("the Laplacian is too large to factor, so the objective is estimated");
        }
        Ok(Self {
            candidates: candidates.unwrap_or(whole.candidates),
            samples: options.samples.or(for_epsilon).map(|samples| samples as usize),
            walk_length: options
                .walk_length
                .map_or(whole.walk_length, |steps| whole.walk_length.min(steps as usize)),
            seed,
            ..whole
        })
    }
}

fn require_connected(graph: &Graph, target: Vertex) -> Result<()> {
    let parts = Components::new(graph);
    if parts.count() > 1 {
        let own = parts.sizes[parts.of[target as usize] as usize];
        let largest = parts.sizes.iter().max().unwrap_or(&0);
        return Err(Error::usage(format!(
            "information centrality needs a connected graph, and this one has {} components; \
             --largest-component keeps the largest, of {largest} vertices (the target's has {own})",
            parts.count()
        )));
    }
    if graph.vertex_count() < 2 {
        return Err(Error::usage("information centrality needs at least two vertices"));
    }
    Ok(())
}

fn read_candidates(list: &str, graph: &Graph, input: &Input) -> Result<Vec<EdgeId>> {
    let edge = |(x, y)| {
        let absent = || {
            Error::usage(format!(
                "--candidates: {}:{} is not an edge",
                graph.label(x),
                graph.label(y)
            ))
        };
        graph.find_edge(x, y).ok_or_else(absent)
    };
    let mut edges = list::pairs(list, graph.labels(), "--candidates", input)?
        .into_iter()
        .map(edge)
        .collect::<Result<Vec<_>>>()?;
    edges.sort_unstable();
    edges.dedup();
    Ok(edges)
}
