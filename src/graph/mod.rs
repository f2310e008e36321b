//! Simple graphs with labels, stored as flat adjacency arrays, and searches on them.

mod adjacency;
pub(crate) mod annotations;
mod builder;
pub(crate) mod components;
mod convert;
pub(crate) mod cores;
pub(crate) mod hierarchy;
mod labels;
pub(crate) mod paths;
pub(crate) mod sweep;

pub(crate) use adjacency::Adjacency;
pub(crate) use builder::GraphBuilder;
pub(crate) use labels::Labels;

/// A vertex's position, from 0. Users only ever see labels.
pub(crate) type Vertex = u32;
/// An edge's position in [`Graph::edges`].
pub(crate) type EdgeId = u32;

/// A graph with labelled vertices, no loops and no repeated edges.
#[derive(Clone, Debug)]
pub struct Graph {
    labels: Labels,
    edges: Vec<(Vertex, Vertex)>,
    lengths: Option<Vec<f64>>,
    outgoing: Adjacency,
    /// Absent in an undirected graph, where it would equal `outgoing`.
    incoming: Option<Adjacency>,
    /// Whether each vertex is a zone; empty if none is.
    zones: Vec<bool>,
}

impl Graph {
    /// `edges` must be sorted, distinct and free of loops, with the smaller end first if
    /// undirected.
    fn from_clean_edges(
        labels: Labels,
        directed: bool,
        edges: Vec<(Vertex, Vertex)>,
        lengths: Option<Vec<f64>>,
    ) -> Self {
        let count = labels.len();
        let forward = edges.iter().zip(0..).map(|(&(tail, head), id)| (tail, head, id));
        let backward = forward.clone().map(|(tail, head, id)| (head, tail, id));
        let (outgoing, incoming) = if directed {
            (Adjacency::new(count, forward), Some(Adjacency::new(count, backward)))
        } else {
            // Smaller neighbours come first, which keeps every list sorted.
            (Adjacency::new(count, backward.chain(forward)), None)
        };
        Self { labels, edges, lengths, outgoing, incoming, zones: Vec::new() }
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.labels.len()
    }

    /// The number of edges; in a directed graph, of arcs.
    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// Whether edges have a direction.
    pub fn is_directed(&self) -> bool {
        self.incoming.is_some()
    }

    /// Whether edges have lengths of their own. Otherwise each has length 1.
    pub fn is_weighted(&self) -> bool {
        self.lengths.is_some()
    }

    /// Makes these vertices zones: a path may start or end at one, but not pass through it.
    pub(crate) fn with_zones(mut self, zones: &[Vertex]) -> Self {
        self.zones = vec![false; if zones.is_empty() { 0 } else { self.vertex_count() }];
        zones.iter().for_each(|&zone| self.zones[zone as usize] = true);
        self
    }

    pub(crate) fn has_zones(&self) -> bool {
        !self.zones.is_empty()
    }

    /// A search may leave such a vertex only if it began there.
    #[inline]
    pub(crate) fn is_zone(&self, vertex: Vertex) -> bool {
        self.zones.get(vertex as usize) == Some(&true)
    }

    pub(crate) fn vertices(&self) -> std::ops::Range<Vertex> {
        0..self.vertex_count() as Vertex
    }

    pub(crate) fn labels(&self) -> &Labels {
        &self.labels
    }

    pub(crate) fn label(&self, vertex: Vertex) -> &str {
        self.labels.get(vertex)
    }

    /// Sorted; an undirected edge has its smaller end first.
    pub(crate) fn edges(&self) -> &[(Vertex, Vertex)] {
        &self.edges
    }

    /// Finite and not negative; 1 in an unweighted graph.
    pub(crate) fn length(&self, edge: EdgeId) -> f64 {
        self.lengths.as_ref().map_or(1.0, |lengths| lengths[edge as usize])
    }

    pub(crate) fn outgoing(&self) -> &Adjacency {
        &self.outgoing
    }

    pub(crate) fn incoming(&self) -> &Adjacency {
        self.incoming.as_ref().unwrap_or(&self.outgoing)
    }

    /// The out-neighbours, sorted.
    pub(crate) fn neighbours(&self, vertex: Vertex) -> &[Vertex] {
        self.outgoing.neighbours(vertex)
    }

    /// The out-degree.
    pub(crate) fn degree(&self, vertex: Vertex) -> usize {
        self.neighbours(vertex).len()
    }

    pub(crate) fn find_edge(&self, tail: Vertex, head: Vertex) -> Option<EdgeId> {
        let position = self.neighbours(tail).binary_search(&head).ok()?;
        Some(self.outgoing.edge_ids(tail)[position])
    }
}
