//! Turns edges as they come, with loops and repeats, into a [`Graph`].

use super::{Graph, Labels, Vertex};

#[derive(Debug, Default)]
pub(crate) struct GraphBuilder {
    labels: Labels,
    edges: Vec<(Vertex, Vertex, f64)>,
}

impl GraphBuilder {
    /// Starts with vertices labelled `0` to `count - 1`.
    pub fn numbered(count: usize) -> Self {
        let mut builder = Self::default();
        for number in 0..count {
            builder.vertex(&number.to_string());
        }
        builder
    }

    pub fn vertex(&mut self, label: &str) -> Vertex {
        self.labels.intern(label)
    }

    pub fn edge(&mut self, tail: Vertex, head: Vertex, length: f64) {
        self.edges.push((tail, head, length));
    }

    /// Drops loops and keeps the shortest of repeated edges.
    pub fn build(mut self, directed: bool, weighted: bool) -> Graph {
        self.edges.retain(|&(tail, head, _)| tail != head);
        if !directed {
            self.edges.iter_mut().for_each(|edge| *edge = (edge.0.min(edge.1), edge.0.max(edge.1), edge.2));
        }
        self.edges.sort_unstable_by(|a, b| (a.0, a.1).cmp(&(b.0, b.1)).then(a.2.total_cmp(&b.2)));
        self.edges.dedup_by_key(|edge| (edge.0, edge.1));
        let lengths = weighted.then(|| self.edges.iter().map(|edge| edge.2).collect());
        let edges = self.edges.iter().map(|edge| (edge.0, edge.1)).collect();
        Graph::from_clean_edges(self.labels, directed, edges, lengths)
    }
}

impl Graph {
    /// An unweighted graph on vertices labelled `0` to `count - 1`.
    pub(crate) fn from_edges(count: usize, directed: bool, edges: impl IntoIterator<Item = (Vertex, Vertex)>) -> Self {
        let mut builder = GraphBuilder::numbered(count);
        edges.into_iter().for_each(|(tail, head)| builder.edge(tail, head, 1.0));
        builder.build(directed, false)
    }

    /// A weighted graph on vertices labelled `0` to `count - 1`.
    pub(crate) fn from_weighted_edges(
        count: usize,
        directed: bool,
        edges: impl IntoIterator<Item = (Vertex, Vertex, f64)>,
    ) -> Self {
        let mut builder = GraphBuilder::numbered(count);
        edges.into_iter().for_each(|(tail, head, length)| builder.edge(tail, head, length));
        builder.build(directed, true)
    }
}
