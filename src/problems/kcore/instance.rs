//! The instance and its objective.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::peeling::Core;
use crate::engines::budget::Budget;
use crate::graph::cores::core_numbers;
use crate::graph::{Adjacency, EdgeId, Graph, Vertex};
use crate::solve::{Evaluation, Item, Objective, Run, Score, Sense, Step};

pub(super) const DEFAULT_EPSILON: f64 = 0.05;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Spec {
    /// The K of the K-core.
    pub core: u32,
    /// No limit if there is none.
    pub budget: Option<usize>,
    /// All edges if there is no list.
    pub candidates: Option<Vec<(Vertex, Vertex)>>,
    /// The accuracy of Shapley values, unless `samples` is given.
    pub epsilon: f64,
    pub samples: Option<u32>,
}

pub(crate) struct KCore {
    pub(super) graph: Arc<Graph>,
    /// The K of the K-core.
    pub(super) order: usize,
    pub(super) budget: usize,
    /// By edge of the graph.
    pub(super) is_candidate: Vec<bool>,
    pub(super) size_before: usize,
    pub(super) epsilon: f64,
    pub(super) samples: Option<u32>,
    /// What the methods work on.
    pub(super) core: Core,
}

impl KCore {
    pub(super) fn new(
        graph: Arc<Graph>,
        order: usize,
        budget: usize,
        candidates: Option<Vec<bool>>,
    ) -> Self {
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
    pub(super) fn usable_budget(&self, run: &Run) -> usize {
        let most = if run.requirements.is_empty() {
            self.budget
        } else {
            self.limits(&self.choices(run), run).most_items()
        };
        most.min(self.core.candidates.len())
    }

    pub(super) fn all_candidates(&self) -> impl Iterator<Item = Item> {
        let edges = self.graph.edges().iter().zip(&self.is_candidate);
        edges.filter(|pair| *pair.1).map(|(&(u, v), _)| Item::Edge(u, v))
    }

    /// The candidates in the core, and then the others that a requirement may call for.
    pub(super) fn choices(&self, run: &Run) -> Vec<Item> {
        let is_needed = |&item: &Item| {
            run.requirements.may_call_for(item) && self.core.edges_of(&[item]).is_empty()
        };
        let inside = self.core.candidates.iter().map(|&edge| self.core.item(edge));
        inside.chain(self.all_candidates().filter(is_needed)).collect()
    }

    pub(super) fn limits(&self, choices: &[Item], run: &Run) -> Budget {
        Budget::at_most(self.budget.min(choices.len())).requiring(&run.requirements, choices, &[])
    }

    /// Offers edges of the core. Emptying it is optimal, whichever method does so.
    pub(super) fn offer(&self, edges: &[EdgeId], run: &Run) {
        let left = run.offer(&edges.iter().map(|&edge| self.core.item(edge)).collect::<Vec<_>>());
        if left == Some(self.size_before as f64) {
            run.bound(self.size_before as f64);
        }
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
