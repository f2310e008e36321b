//! Plain shortest-path searches from a set of sources.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::{Adjacency, EdgeId, Graph, Vertex};
use crate::base::nearest::Nearest;

/// The hop count of a vertex that no source reaches.
pub(crate) const UNREACHED: u32 = u32::MAX;

/// Hops from the nearest source, using only the arcs `(head, edge)` that are `passable`.
pub(crate) fn hops(
    adjacency: &Adjacency,
    sources: &[Vertex],
    passable: impl Fn(Vertex, EdgeId) -> bool,
) -> Vec<u32> {
    let mut hops = vec![UNREACHED; adjacency.vertex_count()];
    sources.iter().for_each(|&source| hops[source as usize] = 0);
    let mut queue = sources.to_vec();
    let mut next = 0;
    while let Some(&tail) = queue.get(next) {
        next += 1;
        for (head, edge) in adjacency.arcs(tail) {
            if hops[head as usize] == UNREACHED && passable(head, edge) {
                hops[head as usize] = hops[tail as usize] + 1;
                queue.push(head);
            }
        }
    }
    hops
}

/// Distances from the nearest source, where `length(tail, head, edge)` may be infinite but not
/// negative.
pub(crate) fn dijkstra(
    adjacency: &Adjacency,
    sources: &[Vertex],
    length: impl Fn(Vertex, Vertex, EdgeId) -> f64,
) -> Vec<f64> {
    let mut distances = vec![f64::INFINITY; adjacency.vertex_count()];
    let mut frontier = Frontier::default();
    for &source in sources {
        distances[source as usize] = 0.0;
        frontier.push(0.0, source);
    }
    while let Some((distance, tail)) = frontier.pop() {
        if distance > distances[tail as usize] {
            continue;
        }
        for (head, edge) in adjacency.arcs(tail) {
            let through = distance + length(tail, head, edge);
            if through < distances[head as usize] {
                distances[head as usize] = through;
                frontier.push(through, head);
            }
        }
    }
    distances
}

/// Distances from the nearest source along the graph's own edges and through no zone; infinite
/// where there is no path.
pub(crate) fn distances(graph: &Graph, sources: &[Vertex]) -> Vec<f64> {
    if graph.has_zones() {
        let mut is_closed: Vec<bool> =
            graph.vertices().map(|vertex| graph.is_zone(vertex)).collect();
        sources.iter().for_each(|&source| is_closed[source as usize] = false);
        return dijkstra(graph.outgoing(), sources, |tail, _, edge| {
            if is_closed[tail as usize] { f64::INFINITY } else { graph.length(edge) }
        });
    }
    if graph.is_weighted() {
        return dijkstra(graph.outgoing(), sources, |_, _, edge| graph.length(edge));
    }
    let as_distance = |hops: u32| if hops == UNREACHED { f64::INFINITY } else { f64::from(hops) };
    hops(graph.outgoing(), sources, |_, _| true).into_iter().map(as_distance).collect()
}

/// A queue of vertices that yields the nearest first. Distances must not be negative.
#[derive(Clone, Debug, Default)]
pub(crate) struct Frontier(BinaryHeap<Reverse<(u64, Vertex)>>);

impl Frontier {
    #[inline]
    pub fn push(&mut self, distance: f64, vertex: Vertex) {
        // Such floats order like their bits, once -0 is turned into 0.
        self.0.push(Reverse(((distance + 0.0).to_bits(), vertex)));
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(f64, Vertex)> {
        self.0.pop().map(|Reverse((bits, vertex))| (f64::from_bits(bits), vertex))
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

/// The two nearest sources of each vertex, by paths through no zone. The sources must be distinct.
pub(crate) fn two_nearest(graph: &Graph, sources: &[Vertex]) -> Nearest {
    let mut nearest = Nearest::new(graph.vertex_count());
    // Hop counts come in order by themselves; lengths need the heap.
    let mut line = VecDeque::new();
    let mut heap = BinaryHeap::new();
    for (&source, slot) in sources.iter().zip(0..) {
        nearest.improve(source, 0.0, slot);
        line.push_back((0.0_f64.to_bits(), source, slot));
    }
    while let Some((bits, tail, slot)) =
        line.pop_front().or_else(|| heap.pop().map(|Reverse(entry)| entry))
    {
        let distance = f64::from_bits(bits);
        let index = tail as usize;
        let known =
            if nearest.slot[index] == slot { nearest.first[index] } else { nearest.second[index] };
        if distance > known || (graph.is_zone(tail) && sources[slot as usize] != tail) {
            continue;
        }
        for (head, edge) in graph.outgoing().arcs(tail) {
            let through = distance + graph.length(edge);
            if nearest.improve(head, through, slot) {
                let entry = (through.to_bits(), head, slot);
                if graph.is_weighted() { heap.push(Reverse(entry)) } else { line.push_back(entry) }
            }
        }
    }
    nearest
}
