//! The instance.

use std::sync::{Arc, OnceLock};

use petgraph::graph::UnGraph;
use serde::{Deserialize, Serialize};

use super::pattern::{Pattern, affordable_pattern};
use crate::graph::{EdgeId, Graph, Vertex};
use crate::solve::{Item, Run};

/// The limit on the steps of a walk where there is none.
pub(super) const ENDLESS: usize = u32::MAX as usize / 2;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Spec {
    pub target: Vertex,
    pub budget: usize,
    /// All edges if there is no list.
    pub candidates: Option<Vec<(Vertex, Vertex)>>,
    /// Projections, or walks for each edge. Without it, `epsilon` or the size of the graph decides.
    pub samples: Option<u32>,
    pub epsilon: Option<f64>,
    pub walk_length: Option<u32>,
    /// Seeds the estimate of the objective on a graph that is too large to factor.
    pub seed: u64,
}

/// The graph is connected and has two vertices or more.
pub(crate) struct Information {
    pub(super) graph: Graph,
    pub(super) target: Vertex,
    /// Where random walks end: the other vertex of the highest degree.
    pub(super) hub: Vertex,
    pub(super) budget: usize,
    /// Sorted.
    pub(super) candidates: Vec<EdgeId>,
    pub(super) samples: Option<usize>,
    pub(super) walk_length: usize,
    /// Absent if the Laplacian is too large to factor. The objective is then estimated.
    pub(super) pattern: Option<Arc<Pattern>>,
    /// Seeds that estimate.
    pub(super) seed: u64,
    pub(super) petgraph: OnceLock<UnGraph<(), f64>>,
}

impl Information {
    pub(super) fn new(graph: Graph, target: Vertex, budget: usize) -> Self {
        let others = graph.vertices().rev().filter(|&vertex| vertex != target);
        Self {
            hub: others.max_by_key(|&vertex| graph.degree(vertex)).unwrap_or(target),
            pattern: affordable_pattern(&graph, target),
            candidates: (0..graph.edge_count() as EdgeId).collect(),
            graph,
            target,
            budget,
            samples: None,
            walk_length: ENDLESS,
            seed: 0,
            petgraph: OnceLock::new(),
        }
    }

    pub(super) fn ends(&self, edge: EdgeId) -> (usize, usize) {
        let (x, y) = self.graph.edges()[edge as usize];
        (x as usize, y as usize)
    }

    pub(super) fn is_at_target(&self, edge: EdgeId) -> bool {
        let (x, y) = self.graph.edges()[edge as usize];
        x == self.target || y == self.target
    }

    pub(super) fn items(&self, edges: &[EdgeId]) -> Vec<Item> {
        Item::edges(edges.iter().map(|&edge| self.graph.edges()[edge as usize]))
    }

    pub(super) fn offer(&self, edges: &[EdgeId], run: &Run) {
        run.offer(&self.items(edges));
    }
}
