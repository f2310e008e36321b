//! The instance and its objective.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use crate::engines::budget::Budget;
use crate::graph::paths::{UNREACHED, hops};
use crate::graph::{EdgeId, Graph, Vertex};
use crate::solve::{Evaluation, Item, Objective, Run, Score, Sense, Step};

pub(super) const ALPHA: f64 = 0.5;
pub(super) const ITERATIONS: u64 = 1000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Spec {
    pub target: Vertex,
    /// No limit if there is none.
    pub budget: Option<usize>,
    /// All edges into the target if there is no list.
    pub candidates: Option<Vec<(Vertex, Vertex)>>,
    /// `bicriteria` may remove up to `budget / alpha` edges.
    pub alpha: f64,
    /// The steps of `bicriteria`, unless `epsilon` limits its added error.
    pub iterations: u64,
    pub epsilon: Option<f64>,
}

/// When the subgradient method ends.
#[derive(Clone, Copy, Debug)]
pub(super) enum Effort {
    Iterations(u64),
    /// Once the relaxation is provably solved to within this much.
    Within(f64),
}

/// The edges that may go are numbered from 0, in the order of `sources`.
#[derive(Clone, Debug)]
pub(crate) struct Harmonic {
    pub(super) graph: Graph,
    pub(super) target: Vertex,
    /// The tails of the candidates, sorted, and then those of the edges that must stay.
    pub(super) in_neighbours: Vec<Vertex>,
    pub(super) candidate_count: usize,
    /// At most the number of candidates.
    pub(super) budget: usize,
    pub(super) alpha: f64,
    pub(super) effort: Effort,
    pub(super) before: OnceLock<Score>,
}

impl Harmonic {
    pub(super) fn new(graph: Graph, target: Vertex, budget: usize) -> Self {
        let in_neighbours = graph.incoming().neighbours(target).to_vec();
        Self {
            graph,
            target,
            candidate_count: in_neighbours.len(),
            budget: budget.min(in_neighbours.len()),
            in_neighbours,
            alpha: ALPHA,
            effort: Effort::Iterations(ITERATIONS),
            before: OnceLock::new(),
        }
    }

    /// Lets only these edges go, which go by their present numbers.
    pub(super) fn restricted(mut self, mut edges: Vec<u32>) -> Self {
        edges.sort_unstable();
        edges.dedup();
        let tails: Vec<_> = edges.iter().map(|&edge| self.sources()[edge as usize]).collect();
        self.in_neighbours.sort_by_key(|tail| tails.binary_search(tail).is_err());
        Self { candidate_count: tails.len(), budget: self.budget.min(tails.len()), ..self }
    }

    /// The tails of the candidates, sorted.
    pub(super) fn sources(&self) -> &[Vertex] {
        &self.in_neighbours[..self.candidate_count]
    }

    pub(super) fn all_items(&self) -> Vec<Item> {
        Item::edges(self.sources().iter().map(|&source| (source, self.target)))
    }

    /// Which sets of edges fit the budget and the run's requirements.
    pub(super) fn limits(&self, run: &Run) -> Budget {
        Budget::at_most(self.budget).requiring(&run.requirements, &self.all_items(), &[])
    }

    /// Whether all candidates may go at once.
    pub(super) fn removes_all(&self, run: &Run) -> bool {
        self.budget == self.sources().len() && run.requirements.is_empty()
    }

    pub(super) fn items(&self, edges: &[u32]) -> Vec<Item> {
        Item::edges(edges.iter().map(|&edge| (self.sources()[edge as usize], self.target)))
    }

    pub(super) fn offer(&self, edges: &[u32], run: &Run) {
        run.offer(&self.items(edges));
    }

    /// The score with nothing removed.
    pub(super) fn before(&self) -> &Score {
        self.before.get_or_init(|| self.score(&[]))
    }

    /// Gives a run that is stopped early something to show, without bettering any method's own
    /// answer.
    pub(super) fn offer_nothing(&self, run: &Run) {
        if run.requirements.check(&[]).is_ok() {
            run.offer_scored(Vec::new(), self.before().clone());
        }
    }

    /// The numbers of a list's edges, or why it is no set of edges into the target.
    pub(super) fn edges_of(&self, solution: &[Item]) -> Result<Vec<u32>, String> {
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
                _ if to == self.target && self.in_neighbours.contains(&from) => {
                    Err(fault("is not a candidate"))
                }
                _ => Err(fault(&format!(
                    "is not an edge into the target {}",
                    self.graph.label(self.target)
                ))),
            }
        };
        Item::only_edges(solution)?.into_iter().map(number).collect()
    }

    /// The centrality without these edges, however many they are.
    pub(super) fn score(&self, edges: &[u32]) -> Score {
        let incoming = self.graph.incoming();
        let mut is_removed = vec![false; self.graph.edge_count()];
        let in_graph =
            |&edge: &u32| self.graph.find_edge(self.sources()[edge as usize], self.target);
        edges.iter().filter_map(in_graph).for_each(|edge| is_removed[edge as usize] = true);
        let mut at_distance = vec![0_u32; self.graph.vertex_count()];
        let is_open = |tail: Vertex, edge: EdgeId| {
            let (u, v) = self.graph.edges()[edge as usize];
            let head = if u == tail { v } else { u };
            !is_removed[edge as usize] && (head == self.target || !self.graph.is_zone(head))
        };
        let distances = hops(incoming, &[self.target], is_open);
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
            .with("edges_kept", self.in_neighbours.len() - edges.len())
            .with("vertices_reaching_target", at_distance[1..].iter().sum::<u32>())
    }
}

impl Objective for Harmonic {
    fn sense(&self) -> Sense {
        Sense::Min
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
