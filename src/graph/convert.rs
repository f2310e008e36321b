//! Conversion from arrays, and from and to petgraph.

use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};
use std::fmt::Display;

use super::{Graph, GraphBuilder};
use crate::{Error, Result};

impl Graph {
    /// Makes a graph from distinct labels and from edges between their positions, with a length for
    /// each edge or with none. Loops are dropped, and of repeated edges the shortest stays.
    ///
    /// ```
    /// let lengths = [2.5, 4.0];
    /// let edges = [(0, 1), (1, 2)];
    /// let graph = exactnet::Graph::from_arrays(["a", "b", "c"], &edges, Some(&lengths), false)?;
    /// assert_eq!((graph.vertex_count(), graph.edge_count()), (3, 2));
    /// # Ok::<(), exactnet::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a label comes twice, an end is out of range, or a length is missing, negative or not
    /// finite.
    pub fn from_arrays(
        labels: impl IntoIterator<Item = impl AsRef<str>>,
        edges: &[(u32, u32)],
        lengths: Option<&[f64]>,
        directed: bool,
    ) -> Result<Self> {
        let mut builder = GraphBuilder::default();
        for (label, vertex) in labels.into_iter().zip(0..) {
            if builder.vertex(label.as_ref()) != vertex {
                return Err(Error::usage(format!(
                    "two vertices have the label {:?}",
                    label.as_ref()
                )));
            }
        }
        if let Some(lengths) = lengths.filter(|lengths| lengths.len() != edges.len()) {
            return Err(Error::usage(format!(
                "there are {} edges and {} lengths",
                edges.len(),
                lengths.len()
            )));
        }
        let count = builder.labels.len();
        for (edge, &(tail, head)) in edges.iter().enumerate() {
            if tail.max(head) as usize >= count {
                return Err(Error::usage(format!(
                    "edge {tail}:{head} is out of range for {count} vertices"
                )));
            }
            let length = lengths.map_or(1.0, |lengths| lengths[edge]);
            if !is_length(length) {
                return Err(bad_length(builder.labels.get(tail), builder.labels.get(head), length));
            }
            // Adding 0 turns -0 into 0.
            builder.edge(tail, head, length + 0.0);
        }
        Ok(builder.build(directed, lengths.is_some()))
    }

    /// Copies a petgraph graph without lengths. Each vertex is labelled with its index.
    ///
    /// Loops are dropped and repeated edges merged.
    pub fn from_petgraph<G>(graph: G) -> Self
    where
        G: IntoEdgeReferences + IntoNodeIdentifiers + NodeIndexable + GraphProp,
    {
        copy(graph, |_| 1.0).build(graph.is_directed(), false)
    }

    /// Like [`Graph::from_petgraph`], with a length for each edge. The shortest of repeated edges
    /// stays.
    ///
    /// # Errors
    /// If a length is negative or not finite.
    pub fn from_weighted_petgraph<G>(
        graph: G,
        length: impl Fn(&G::EdgeWeight) -> f64,
    ) -> Result<Self>
    where
        G: IntoEdgeReferences + IntoNodeIdentifiers + NodeIndexable + GraphProp,
    {
        for edge in graph.edge_references() {
            let value = length(edge.weight());
            if !is_length(value) {
                let tail = graph.to_index(edge.source());
                let head = graph.to_index(edge.target());
                return Err(bad_length(tail, head, value));
            }
        }
        Ok(copy(graph, length).build(graph.is_directed(), true))
    }

    /// The same vertices and edges, under the same numbers, without directions.
    pub(crate) fn to_petgraph(&self) -> petgraph::graph::UnGraph<(), f64> {
        let mut copy =
            petgraph::graph::UnGraph::with_capacity(self.vertex_count(), self.edge_count());
        for _ in self.vertices() {
            copy.add_node(());
        }
        for (&(tail, head), edge) in self.edges().iter().zip(0..) {
            copy.add_edge(tail.into(), head.into(), self.length(edge));
        }
        copy
    }
}

fn copy<G>(graph: G, length: impl Fn(&G::EdgeWeight) -> f64) -> GraphBuilder
where
    G: IntoEdgeReferences + IntoNodeIdentifiers + NodeIndexable,
{
    let mut builder = GraphBuilder::default();
    // A stable graph has holes among its indices.
    let mut vertex_of = vec![0; graph.node_bound()];
    for index in graph.node_identifiers().map(|node| graph.to_index(node)) {
        vertex_of[index] = builder.vertex(&index.to_string());
    }
    for edge in graph.edge_references() {
        let [tail, head] =
            [edge.source(), edge.target()].map(|node| vertex_of[graph.to_index(node)]);
        builder.edge(tail, head, length(edge.weight()));
    }
    builder
}

fn is_length(value: f64) -> bool {
    (0.0..f64::INFINITY).contains(&value)
}

fn bad_length(tail: impl Display, head: impl Display, value: f64) -> Error {
    Error::usage(format!(
        "edge {tail}:{head} has length {value}; lengths must be finite and not negative"
    ))
}
