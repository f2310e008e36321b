//! A graph with all else that its file said.

use super::attributes::About;
use crate::graph::{Graph, Vertex};

/// A graph with all else that its file said.
#[derive(Debug)]
pub(crate) struct Network {
    pub graph: Graph,
    /// The k of a p-median file.
    pub medians: Option<usize>,
    /// The terminals of a Steiner file.
    pub terminals: Vec<Vertex>,
    /// Vertices where a path may start or end but not pass (TNTP, below FIRST THRU NODE).
    pub zones: Vec<Vertex>,
    pub summary: Summary,
    /// The root of a Steiner file, which is also the first of the terminals.
    pub root: Option<Vertex>,
    /// Whether the file lists the root as a terminal too.
    pub root_is_listed: bool,
    /// Whether the file has arcs, even if the problem has dropped their directions.
    pub has_arcs: bool,
    /// The edges that a declared multigraph has more than once, sorted. The graph has each once.
    pub parallel_edges: Vec<(Vertex, Vertex)>,
    pub(super) about: About,
}

/// What was read, dropped and merged.
#[derive(Debug, Default)]
pub(crate) struct Summary {
    pub file: String,
    pub format: &'static str,
    pub encoding: &'static str,
    pub gzip: bool,
    /// The edges as the file lists them, with loops and repeats.
    pub records: usize,
    pub loops: usize,
    pub repeats: usize,
    /// Outside the largest component.
    pub dropped_vertices: usize,
    pub dropped_edges: usize,
    /// Where the lengths came from, if there are any.
    pub lengths: Option<String>,
    pub edge_attributes: Vec<String>,
}

impl Network {
    pub fn vertex_attributes(&self) -> Vec<&str> {
        self.about.attributes.names()
    }
}
