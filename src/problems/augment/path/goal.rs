//! The ends of the path, and which lengths pass its limit.

use crate::graph::paths::dijkstra;
use crate::graph::{Graph, Vertex};
use crate::solve::tolerance::{LONG_SUM, rounding_allowance};

pub(crate) struct Path {
    pub source: Vertex,
    pub target: Vertex,
    pub max_length: f64,
}

impl Path {
    /// The longest length that passes, so that 0.1 + 0.2 is within 0.3.
    pub(super) fn limit(&self) -> f64 {
        (self.max_length + rounding_allowance(self.max_length)).min(f64::MAX)
    }

    /// Whether a path could pass whose `length` was summed in another order, and so rounded
    /// otherwise.
    pub(super) fn may_allow(&self, length: f64) -> bool {
        length * (1.0 - LONG_SUM) <= self.limit()
    }

    pub(super) fn distances_through(&self, graph: &Graph, on: &[bool]) -> Vec<f64> {
        let length = |_, head: Vertex, edge| {
            if on[head as usize] { graph.length(edge) } else { f64::INFINITY }
        };
        dijkstra(graph.outgoing(), &[self.source], length)
    }
}
