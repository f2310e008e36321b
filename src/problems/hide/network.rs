//! A graph with leaders, and the ways to rank its vertices.

use serde::{Deserialize, Serialize};

use crate::graph::cores::core_numbers;
use crate::graph::{Adjacency, Graph, Vertex};

pub(super) type Edge = (Vertex, Vertex);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Measure {
    /// The number of neighbours
    Degree,
    /// The highest K-core that holds the vertex
    Core,
}

/// A graph with leaders, and the way it is ranked.
pub(crate) struct LedGraph {
    pub(super) graph: Graph,
    pub(super) is_leader: Vec<bool>,
    pub(super) measure: Measure,
}

impl LedGraph {
    pub(super) fn followers(&self) -> impl Iterator<Item = Vertex> + Clone {
        self.graph.vertices().filter(|&vertex| !self.is_leader[vertex as usize])
    }

    /// Every edge that may be added.
    pub(super) fn absent_edges(&self) -> Vec<Edge> {
        let pairs = self
            .followers()
            .flat_map(|u| self.followers().filter(move |&v| u < v).map(move |v| (u, v)));
        pairs.filter(|&(u, v)| self.graph.find_edge(u, v).is_none()).collect()
    }

    pub(super) fn with(&self, added: &[Edge]) -> Adjacency {
        Adjacency::undirected(
            self.graph.vertex_count(),
            self.graph.edges().iter().chain(added).copied(),
        )
    }

    pub(super) fn ranks(&self, adjacency: &Adjacency) -> Vec<usize> {
        match self.measure {
            Measure::Degree => {
                self.graph.vertices().map(|vertex| adjacency.neighbours(vertex).len()).collect()
            }
            Measure::Core => core_numbers(adjacency),
        }
    }

    pub(super) fn top_leader(&self, ranks: &[usize]) -> usize {
        ranks
            .iter()
            .zip(&self.is_leader)
            .filter(|(_, leads)| **leads)
            .map(|(&rank, _)| rank)
            .max()
            .unwrap_or(0)
    }

    pub(super) fn followers_at(&self, level: usize, ranks: &[usize]) -> usize {
        self.followers().filter(|&vertex| ranks[vertex as usize] >= level).count()
    }

    pub(super) fn measure_name(&self) -> &'static str {
        if self.measure == Measure::Degree { "degree" } else { "core number" }
    }
}
