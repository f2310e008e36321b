//! Turns edges as they come, with loops and repeats, into a [`Graph`].

use std::mem::take;

use rayon::slice::ParallelSliceMut;

use super::components::Components;
use super::labels::LabelBatch;
use super::{Graph, Labels, Vertex};

#[derive(Debug, Default)]
pub(crate) struct GraphBuilder {
    pub labels: Labels,
    edges: Vec<(Vertex, Vertex)>,
    /// Empty as long as every length is 1.
    lengths: Vec<f64>,
    /// Set while the edges are known to be simple and sorted: whether that is as arcs.
    simple_as_directed: Option<bool>,
}

/// What [`GraphBuilder::simplify`] took out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Removed {
    pub loops: usize,
    pub repeats: usize,
}

/// Adds edges by the labels of their ends, a batch at a time, which is much faster than one by one.
#[derive(Default)]
pub(crate) struct EdgeBatch {
    ends: LabelBatch,
    lengths: Vec<f64>,
}

impl EdgeBatch {
    #[inline]
    pub fn push(&mut self, builder: &mut GraphBuilder, tail: &str, head: &str, length: f64) {
        const EDGES: usize = 512;
        self.ends.push(tail);
        self.ends.push(head);
        self.lengths.push(length);
        if self.lengths.len() == EDGES {
            self.flush(builder);
        }
    }

    /// Must follow the last `push`.
    pub fn flush(&mut self, builder: &mut GraphBuilder) {
        let ends = builder.labels.intern_all(&mut self.ends);
        for (ends, length) in ends.chunks_exact(2).zip(self.lengths.drain(..)) {
            builder.edge(ends[0], ends[1], length);
        }
    }
}

impl GraphBuilder {
    pub fn batch() -> EdgeBatch {
        EdgeBatch::default()
    }

    /// Starts with vertices labelled `0` to `count - 1`.
    pub fn numbered(count: usize) -> Self {
        let mut builder = Self::default();
        for number in 0..count {
            builder.vertex(&number.to_string());
        }
        builder
    }

    #[inline]
    pub fn vertex(&mut self, label: &str) -> Vertex {
        self.labels.intern(label)
    }

    #[inline]
    pub fn edge(&mut self, tail: Vertex, head: Vertex, length: f64) {
        if length != 1.0 || !self.lengths.is_empty() {
            self.lengths.resize(self.edges.len(), 1.0);
            self.lengths.push(length);
        }
        self.edges.push((tail, head));
        self.simple_as_directed = None;
    }

    pub fn edges(&self) -> &[(Vertex, Vertex)] {
        &self.edges
    }

    /// The memory that the edges and the labels take.
    pub fn bytes(&self) -> usize {
        8 * (self.edges.capacity() + self.lengths.capacity()) + self.labels.bytes()
    }

    /// Empty if every length is 1.
    pub fn lengths_mut(&mut self) -> &mut [f64] {
        &mut self.lengths
    }

    /// The pairs that more than one edge joins, sorted, with the smaller end first.
    pub fn repeated_edges(&self) -> Vec<(Vertex, Vertex)> {
        let mut pairs: Vec<_> = self.edges.iter().map(|&(u, v)| (u.min(v), u.max(v))).collect();
        pairs.sort_unstable();
        let runs = pairs.chunk_by(|a, b| a == b).filter(|run| run.len() > 1);
        runs.map(|run| run[0]).filter(|(u, v)| u != v).collect()
    }

    fn length(&self, edge: usize) -> f64 {
        self.lengths.get(edge).copied().unwrap_or(1.0)
    }

    /// Adds the opposite of each edge that is `chosen` by its position.
    pub fn mirror(&mut self, chosen: impl Fn(usize) -> bool) {
        for edge in (0..self.edges.len()).filter(|&edge| chosen(edge)) {
            let (tail, head) = self.edges[edge];
            if tail != head {
                self.edge(head, tail, self.length(edge));
            }
        }
    }

    pub fn reverse(&mut self) {
        self.edges.iter_mut().for_each(|edge| *edge = (edge.1, edge.0));
        self.simple_as_directed = None;
    }

    /// Sorts the edges, drops loops and keeps the shortest of repeated edges.
    pub fn simplify(&mut self, directed: bool) -> Removed {
        if self.simple_as_directed.replace(directed) == Some(directed) {
            return Removed::default();
        }
        if !directed {
            self.edges.iter_mut().for_each(|edge| *edge = (edge.0.min(edge.1), edge.0.max(edge.1)));
        }
        let given = self.edges.len();
        let loops = self.edges.iter().filter(|edge| edge.0 == edge.1).count();
        if self.lengths.is_empty() {
            self.edges.retain(|edge| edge.0 != edge.1);
            self.edges.par_sort_unstable_by_key(|&edge| sort_key(edge));
            self.edges.dedup();
        } else {
            let mut edges: Vec<_> =
                take(&mut self.edges).into_iter().zip(take(&mut self.lengths)).collect();
            edges.retain(|(edge, _)| edge.0 != edge.1);
            edges.par_sort_unstable_by_key(|&(edge, _)| sort_key(edge));
            edges.dedup_by(|repeat, kept| {
                let is_repeat = repeat.0 == kept.0;
                if is_repeat {
                    kept.1 = kept.1.min(repeat.1);
                }
                is_repeat
            });
            (self.edges, self.lengths) = edges.into_iter().unzip();
        }
        Removed { loops, repeats: given - loops - self.edges.len() }
    }

    /// Whether each arc has an opposite of the same length. The arcs must have been simplified as
    /// directed.
    pub fn is_symmetric(&self) -> bool {
        debug_assert_eq!(self.simple_as_directed, Some(true));
        let arcs = || self.edges.iter().enumerate().map(|(edge, &ends)| (ends, self.length(edge)));
        let rising = || arcs().filter(|((tail, head), _)| tail < head);
        if 2 * rising().count() != self.edges.len() {
            return false;
        }
        let falling = arcs().filter(|((tail, head), _)| tail > head);
        let mut turned: Vec<_> =
            falling.map(|((tail, head), length)| ((head, tail), length)).collect();
        turned.sort_unstable_by_key(|&(edge, _)| sort_key(edge));
        rising().eq(turned)
    }

    /// Which vertices are in the first of the largest weak or strong components.
    pub fn largest_component(&self, is_strong: bool) -> Vec<bool> {
        let count = self.labels.len();
        let of = if is_strong {
            let mut arcs =
                petgraph::graph::DiGraph::<(), ()>::with_capacity(count, self.edges.len());
            (0..count).for_each(|_| _ = arcs.add_node(()));
            arcs.extend_with_edges(&self.edges);
            let mut of = vec![0; count];
            for (members, component) in petgraph::algo::kosaraju_scc(&arcs).iter().zip(0..) {
                members.iter().for_each(|member| of[member.index()] = component);
            }
            of
        } else {
            Components::from_edges(count, self.edges.iter().copied()).of
        };
        let mut sizes = vec![0_u32; count];
        of.iter().for_each(|&component| sizes[component as usize] += 1);
        let largest = of.iter().rev().max_by_key(|&&component| sizes[component as usize]);
        of.iter().map(|component| Some(component) == largest).collect()
    }

    /// Returns the new number of each vertex, if any was dropped.
    pub fn keep_only(&mut self, is_kept: &[bool]) -> Option<Vec<Option<Vertex>>> {
        if !is_kept.contains(&false) {
            return None;
        }
        let mut numbers = 0..;
        let new: Vec<_> =
            is_kept.iter().map(|&is_kept| if is_kept { numbers.next() } else { None }).collect();
        let mut stays =
            self.edges.iter().map(|edge| is_kept[edge.0 as usize] && is_kept[edge.1 as usize]);
        self.lengths.retain(|_| stays.next() == Some(true));
        let renumbered =
            |(tail, head): (Vertex, Vertex)| new[tail as usize].zip(new[head as usize]);
        self.edges = take(&mut self.edges).into_iter().filter_map(renumbered).collect();
        self.labels = take(&mut self.labels).restricted(&new);
        Some(new)
    }

    /// Drops loops and keeps the shortest of repeated edges.
    pub fn build(mut self, directed: bool, weighted: bool) -> Graph {
        self.simplify(directed);
        self.lengths.resize(if weighted { self.edges.len() } else { 0 }, 1.0);
        self.lengths.shrink_to_fit();
        self.edges.shrink_to_fit();
        Graph::from_clean_edges(self.labels, directed, self.edges, weighted.then_some(self.lengths))
    }
}

/// Orders edges as tuples do, in one comparison.
#[inline]
fn sort_key((tail, head): (Vertex, Vertex)) -> u64 {
    u64::from(tail) << 32 | u64::from(head)
}

impl Graph {
    /// An unweighted graph on vertices labelled `0` to `count - 1`.
    pub(crate) fn from_edges(
        count: usize,
        directed: bool,
        edges: impl IntoIterator<Item = (Vertex, Vertex)>,
    ) -> Self {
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
