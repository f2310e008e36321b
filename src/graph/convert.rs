//! Conversion from and to petgraph.

use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};

use super::{Graph, GraphBuilder};
use crate::{Error, Result};

impl Graph {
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
            if !(0.0..f64::INFINITY).contains(&value) {
                let tail = graph.to_index(edge.source());
                let head = graph.to_index(edge.target());
                return Err(Error::usage(format!(
                    "edge {tail}:{head} has length {value}; lengths must be finite and not \
                     negative"
                )));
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
