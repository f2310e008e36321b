//! Group closeness: the k vertices from which all others are nearest. See models/closeness.md.

mod assignment;
mod clients;
mod covering;
mod exact;
mod greedy;
mod grow_shrink;
mod ilp;
mod lagrangian;
mod local_search;
mod nearest;
mod parts;
mod pricing;
mod reduce;
mod sites;
mod swaps;
mod table;
#[cfg(test)]
mod tests;

use parts::Parts;

use super::{Instance, Method, Problem, SearchSpace, Size};
use crate::graph::{Graph, Labels, Vertex, paths};
use crate::io::{Accepts, Input, list};
use crate::load::{Entry, Load};
use crate::solve::{Evaluation, Item, Objective, Run, Score, Sense, Step};
use crate::{Error, Result};

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<Closeness>()]
}

/// Group closeness: choose k vertices so that the distances from the group to all vertices add up
/// to the least.
///
/// In a weighted graph this is the p-median problem.
#[derive(Clone, Debug)]
pub struct Closeness {
    graph: Graph,
    budget: usize,
    /// In every group, and counted in the budget.
    fixed: Vec<Vertex>,
    /// Whether each vertex may be in the group; true for the fixed ones.
    allowed: Vec<bool>,
    demands: Vec<f64>,
    initial: Initial,
}

#[derive(Clone, Debug, clap::Args, serde::Serialize)]
pub(crate) struct Options {
    /// The size of the group; a p-median file gives its own
    #[arg(short = 'k', long, allow_negative_numbers = true)]
    budget: Option<usize>,
    /// Vertices that must be in the group; they count in k
    #[arg(long, value_name = "LIST")]
    fixed: Option<String>,
    /// The vertices to choose from [default: all]
    #[arg(long, value_name = "LIST")]
    candidates: Option<String>,
    /// A table of vertices and their demands, or the name of a vertex attribute [default: 1 each]
    #[arg(long, value_name = "FILE")]
    demand: Option<String>,
    /// Where local-search begins, unless --start is given
    #[arg(long, default_value = "greedy")]
    initial: Initial,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
enum Initial {
    Greedy,
    GrowShrink,
}

impl Closeness {
    /// Asks for a group of `k` vertices, with any vertex allowed and every demand 1.
    ///
    /// # Errors
    /// If `k` is 0 or exceeds the number of vertices.
    pub fn new(graph: Graph, k: usize) -> Result<Self> {
        let count = graph.vertex_count();
        Self {
            graph,
            budget: k,
            fixed: Vec::new(),
            allowed: vec![true; count],
            demands: vec![1.0; count],
            initial: Initial::Greedy,
        }
        .checked()
    }

    fn checked(mut self) -> Result<Self> {
        self.fixed.iter().for_each(|&vertex| self.allowed[vertex as usize] = true);
        let k = self.budget;
        let count = self.graph.vertex_count();
        let allowed = self.allowed.iter().filter(|&&allowed| allowed).count();
        let fault = if k == 0 || k > count {
            format!("k = {k} is impossible: it must be from 1 to the number of vertices, {count}")
        } else if self.fixed.len() > k {
            format!("{} vertices are fixed, but k = {k} and they count in it", self.fixed.len())
        } else if allowed < k {
            format!("k = {k} is impossible: only {allowed} vertices are candidates or fixed")
        } else if self.total_length() * self.demands.iter().sum::<f64>().max(1.0) > 1e150 {
            "lengths and demands are too large to add up; scale them down".to_owned()
        } else {
            return Ok(self);
        };
        Err(Error::Usage(fault))
    }

    fn lengths(&self) -> impl Iterator<Item = f64> {
        (0..self.graph.edge_count() as u32).map(|edge| self.graph.length(edge))
    }

    /// No finite distance is longer.
    fn total_length(&self) -> f64 {
        self.lengths().sum()
    }

    /// The candidates that are not fixed.
    fn free_vertices(&self) -> Vec<Vertex> {
        let mut free = self.allowed.clone();
        self.fixed.iter().for_each(|&vertex| free[vertex as usize] = false);
        self.graph.vertices().filter(|&vertex| free[vertex as usize]).collect()
    }
}

impl From<Closeness> for Instance {
    fn from(problem: Closeness) -> Self {
        Self::new(problem.into())
    }
}

impl Objective for Closeness {
    fn sense(&self) -> Sense {
        Sense::Min
    }

    fn step(&self) -> Step {
        Step::of(self.lengths()).times(Step::of(self.demands.iter().copied()))
    }

    fn evaluate(&self, solution: &[Item]) -> Evaluation {
        let group = Item::only_singles(solution)?;
        if group.len() != self.budget {
            return Err(format!("the group has {} vertices, not k = {}", group.len(), self.budget));
        }
        if let Some(&vertex) = group.iter().find(|&&vertex| !self.allowed[vertex as usize]) {
            return Err(format!("{} is not a candidate", self.graph.label(vertex)));
        }
        if let Some(&vertex) = self.fixed.iter().find(|vertex| !group.contains(vertex)) {
            return Err(format!("the fixed vertex {} is missing", self.graph.label(vertex)));
        }
        let distances = paths::distances(&self.graph, &group);
        if let Some(vertex) =
            self.graph.vertices().find(|&vertex| distances[vertex as usize].is_infinite())
        {
            return Err(format!("the group does not reach {}", self.graph.label(vertex)));
        }
        let farness: f64 =
            distances.iter().zip(&self.demands).map(|(distance, demand)| distance * demand).sum();
        Ok(Score::exact(farness)
            .with("closeness", (self.graph.vertex_count() - self.budget) as f64 / farness))
    }
}

impl Problem for Closeness {
    const NAME: &'static str = "closeness";
    const ABOUT: &'static str =
        "The k vertices that are nearest to all others (group closeness, p-median)";
    const EXAMPLE: &'static str = "instances/harbour.edges -k 5";
    const SENSE: Sense = Sense::Min;
    const METHODS: &'static [Method<Self>] = &[
        Method::exact(
            "exact",
            "Lagrangian fixing, then branch and bound on the covering form",
            exact::exact,
        ),
        Method::heuristic(
            "heuristic",
            "rounds the relaxation and swaps; also gives a bound",
            exact::heuristic,
        ),
        Method::heuristic("greedy", "Greedy++; no guarantee for k > 1", greedy::run),
        Method::heuristic(
            "grow-shrink",
            "adds promising vertices and drops the cheapest; no guarantee",
            grow_shrink::run,
        ),
        Method::heuristic(
            "local-search",
            "LS-Pruned; within a factor 5 on undirected graphs",
            local_search::run,
        ),
        Method::exact(
            "grover",
            "GROVER: ilp-ind with absorption and caps from a heuristic",
            ilp::grover,
        )
        .using_backend()
        .exporting(ilp::grover_model),
        Method::exact(
            "ilp-ind",
            "ILPind: a variable for each vertex and distance, added on demand",
            ilp::ilp_ind,
        )
        .using_backend()
        .exporting(ilp::ilp_ind_model),
        Method::exact("ilp", "the assignment model; quadratic in size", ilp::ilp)
            .using_backend()
            .exporting(ilp::ilp_model),
    ];

    fn labels(&self) -> &Labels {
        self.graph.labels()
    }

    fn graph(&self) -> Option<&Graph> {
        Some(&self.graph)
    }

    fn search_space(&self) -> SearchSpace {
        SearchSpace {
            fixed: Item::singles(self.fixed.iter().copied()),
            items: Item::singles(self.free_vertices()),
            size: Size::Exactly(self.budget - self.fixed.len()),
        }
    }

    fn prepare(&self, run: &Run) -> Result<()> {
        if let Some(reason) = Parts::new(self).obstacle(self) {
            run.infeasible(reason);
        }
        Ok(())
    }
}

impl Load for Closeness {
    type Flags = Options;

    fn load(input: &Input, options: &Options, _seed: u64) -> Result<Self> {
        let network = input.network(Accepts::ANY)?;
        let budget = options
            .budget
            .or(network.medians)
            .ok_or_else(|| Error::usage("give the size of the group with -k"))?;
        let labels = network.graph.labels();
        let count = network.graph.vertex_count();
        let fixed = options
            .fixed
            .as_ref()
            .map_or(Ok(Vec::new()), |fixed| list::positions(fixed, labels, "--fixed", input))?;
        let mut allowed = vec![options.candidates.is_none(); count];
        if let Some(candidates) = &options.candidates {
            list::positions(candidates, labels, "--candidates", input)?
                .iter()
                .for_each(|&vertex| allowed[vertex as usize] = true);
        }
        let demands = options.demand.as_ref().map_or(Ok(vec![1.0; count]), |source| {
            network.vertex_values(source, "demand", &input.notes)
        })?;
        Self { graph: network.graph, budget, fixed, allowed, demands, initial: options.initial }
            .checked()
    }
}
