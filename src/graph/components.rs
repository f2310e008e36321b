//! Weakly connected components.

use petgraph::unionfind::UnionFind;

use super::{Graph, Vertex};

#[derive(Debug)]
pub(crate) struct Components {
    /// The component of each vertex; components are numbered by their first vertex.
    pub of: Vec<u32>,
    pub sizes: Vec<usize>,
}

impl Components {
    pub fn new(graph: &Graph) -> Self {
        Self::from_edges(graph.vertex_count(), graph.edges().iter().copied())
    }

    pub fn from_edges(vertex_count: usize, edges: impl Iterator<Item = (Vertex, Vertex)>) -> Self {
        let mut sets = UnionFind::new(vertex_count);
        for (tail, head) in edges {
            sets.union(tail, head);
        }
        let mut number_of_root = vec![None; vertex_count];
        let mut sizes = Vec::new();
        let mut of = sets.into_labeling();
        for root in &mut of {
            *root = *number_of_root[*root as usize].get_or_insert_with(|| {
                sizes.push(0);
                sizes.len() as u32 - 1
            });
            sizes[*root as usize] += 1;
        }
        Self { of, sizes }
    }

    pub fn count(&self) -> usize {
        self.sizes.len()
    }
}
