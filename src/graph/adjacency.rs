//! Neighbour lists in compressed sparse row form.

use super::{EdgeId, Vertex};

#[derive(Clone, Debug)]
pub(crate) struct Adjacency {
    starts: Vec<usize>,
    neighbours: Vec<Vertex>,
    edge_ids: Vec<EdgeId>,
}

impl Adjacency {
    /// Groups `(tail, head, edge)` by tail, keeping their order.
    pub fn new(
        vertex_count: usize,
        mut arcs: impl Iterator<Item = (Vertex, Vertex, EdgeId)> + Clone,
    ) -> Self {
        const BATCH: usize = 1024;
        let mut starts = vec![0; vertex_count + 1];
        arcs.clone().for_each(|(tail, ..)| starts[tail as usize + 1] += 1);
        for vertex in 0..vertex_count {
            starts[vertex + 1] += starts[vertex];
        }
        let mut next = starts.clone();
        let mut neighbours = vec![0; starts[vertex_count]];
        let mut edge_ids = vec![0; starts[vertex_count]];
        // Slots for a batch are found before any is filled, so that their cache misses overlap.
        let mut batch = Vec::with_capacity(BATCH);
        loop {
            batch.extend(
                arcs.by_ref().take(BATCH).map(|(tail, head, edge)| (tail as usize, head, edge)),
            );
            if batch.is_empty() {
                break;
            }
            for (place, ..) in &mut batch {
                next[*place] += 1;
                *place = next[*place] - 1;
            }
            batch
                .drain(..)
                .for_each(|(slot, head, edge)| (neighbours[slot], edge_ids[slot]) = (head, edge));
        }
        Self { starts, neighbours, edge_ids }
    }

    /// Lists each edge at both its ends, numbered by its position.
    pub fn undirected(
        vertex_count: usize,
        edges: impl Iterator<Item = (Vertex, Vertex)> + Clone,
    ) -> Self {
        Self::new(
            vertex_count,
            edges.zip(0..).flat_map(|((u, v), edge)| [(u, v, edge), (v, u, edge)]),
        )
    }

    pub fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn neighbours(&self, vertex: Vertex) -> &[Vertex] {
        &self.neighbours[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }

    #[inline]
    pub fn edge_ids(&self, vertex: Vertex) -> &[EdgeId] {
        &self.edge_ids[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }

    /// Each neighbour with the edge that leads to it.
    #[inline]
    pub fn arcs(&self, vertex: Vertex) -> impl Iterator<Item = (Vertex, EdgeId)> + '_ {
        self.neighbours(vertex).iter().copied().zip(self.edge_ids(vertex).iter().copied())
    }
}
