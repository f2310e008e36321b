//! Pruned searches from up to 64 sources at once: one bit a source in an unweighted graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::paths::Frontier;
use super::{Graph, Vertex};

/// The sources of one sweep.
pub(crate) const LANES: usize = 64;
/// Fewer vertices than this are not worth a second thread.
const CHUNK: usize = 4096;

/// Where a search may stop: beyond its reach, no path through a vertex ends within any radius.
pub(crate) struct Horizon {
    reach: Vec<f64>,
    /// Unweighted graphs only: vertices by falling depth of reach, each with the work to scan all
    /// up to it.
    farthest_first: Vec<(Vertex, usize)>,
}

impl Horizon {
    /// A sweep will find every distance to a vertex that is less than its radius.
    pub fn new(graph: &Graph, radii: &[f64]) -> Self {
        let one_step = |tail: Vertex| {
            let onward = graph
                .outgoing()
                .arcs(tail)
                .map(|(head, edge)| radii[head as usize] - graph.length(edge));
            onward.fold(radii[tail as usize], f64::max)
        };
        let mut reach: Vec<f64> =
            graph.vertices().into_par_iter().with_min_len(CHUNK).map(one_step).collect();
        let is_raised = |&vertex: &Vertex| reach[vertex as usize] > radii[vertex as usize];
        let mut raised: BinaryHeap<_> = graph
            .vertices()
            .filter(is_raised)
            .map(|vertex| (reach[vertex as usize].to_bits(), vertex))
            .collect();
        let mut done = vec![false; radii.len()];
        while let Some((_, head)) = raised.pop() {
            if std::mem::replace(&mut done[head as usize], true) {
                continue;
            }
            for (tail, edge) in graph.incoming().arcs(head) {
                let through = reach[head as usize] - graph.length(edge);
                if through > reach[tail as usize] {
                    reach[tail as usize] = through;
                    raised.push((through.to_bits(), tail));
                }
            }
        }
        Self::of_reach(graph, reach)
    }

    fn of_reach(graph: &Graph, reach: Vec<f64>) -> Self {
        let mut farthest_first = Vec::new();
        if !graph.is_weighted() {
            let mut order: Vec<_> = graph
                .vertices()
                .map(|vertex| (Reverse(reach[vertex as usize].ceil() as u32), vertex))
                .collect();
            // There are few depths, which a stable sort handles in nearly linear time.
            order.sort_by_key(|&(depth, _)| depth);
            let mut work = 0;
            farthest_first.extend(order.into_iter().map(|(_, vertex)| {
                work += 4 + graph.incoming().neighbours(vertex).len();
                (vertex, work)
            }));
        }
        Self { reach, farthest_first }
    }

    pub fn reach(&self) -> &[f64] {
        &self.reach
    }

    fn still_open_at(&self, depth: f64) -> &[(Vertex, usize)] {
        &self.farthest_first
            [..self.farthest_first.partition_point(|entry| self.reach[entry.0 as usize] > depth)]
    }
}

/// The buffers of a sweep, to be used again for the next.
pub(crate) struct Sweeper<'a> {
    graph: &'a Graph,
    seen: Vec<u64>,
    frontier: Vec<u64>,
    arriving: Vec<u64>,
    distances: Vec<f64>,
    queue: Frontier,
}

impl<'a> Sweeper<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let (words, reals) =
            if graph.is_weighted() { (0, graph.vertex_count()) } else { (graph.vertex_count(), 0) };
        let distances = vec![f64::INFINITY; reals];
        Self {
            graph,
            seen: vec![0; words],
            frontier: vec![0; words],
            arriving: vec![0; words],
            distances,
            queue: Frontier::default(),
        }
    }

    /// Calls `visit(vertex, distance, lanes)` once for each source and vertex within the horizon,
    /// where bit i of `lanes` stands for `sources[i]`. The sources must be distinct. No path passes
    /// through a zone.
    #[inline]
    pub fn sweep(
        &mut self,
        sources: &[Vertex],
        horizon: &Horizon,
        mut visit: impl FnMut(Vertex, f64, u64),
    ) {
        assert!(sources.len() <= LANES);
        if self.graph.is_weighted() {
            for (lane, &source) in sources.iter().enumerate() {
                self.by_length(source, horizon, |vertex, distance| {
                    visit(vertex, distance, 1 << lane)
                });
            }
        } else {
            self.by_hops(sources, horizon, visit);
        }
    }

    fn by_length(&mut self, source: Vertex, horizon: &Horizon, mut visit: impl FnMut(Vertex, f64)) {
        let mut settled = Vec::new();
        self.distances[source as usize] = 0.0;
        self.queue.push(0.0, source);
        while let Some((distance, tail)) = self.queue.pop() {
            if distance > self.distances[tail as usize] {
                continue;
            }
            settled.push(tail);
            visit(tail, distance);
            if tail != source && self.graph.is_zone(tail) {
                continue;
            }
            for (head, edge) in self.graph.outgoing().arcs(tail) {
                let through = distance + self.graph.length(edge);
                if through < self.distances[head as usize].min(horizon.reach[head as usize]) {
                    self.distances[head as usize] = through;
                    self.queue.push(through, head);
                }
            }
        }
        settled.iter().for_each(|&vertex| self.distances[vertex as usize] = f64::INFINITY);
    }

    fn by_hops(
        &mut self,
        sources: &[Vertex],
        horizon: &Horizon,
        mut visit: impl FnMut(Vertex, f64, u64),
    ) {
        let Self { graph, seen, frontier, arriving, .. } = self;
        let everyone = (0..sources.len()).fold(0, |lanes, lane| lanes | 1 << lane);
        let mut reached = sources.to_vec();
        let mut active = Vec::new();
        let mut touched = Vec::new();
        sources
            .iter()
            .enumerate()
            .for_each(|(lane, &source)| arriving[source as usize] = 1 << lane);
        let mut depth = 0.0;
        while !reached.is_empty() {
            let mut push_work = 0;
            for vertex in reached.drain(..) {
                let index = vertex as usize;
                let new = std::mem::take(&mut arriving[index]) & !seen[index];
                if new != 0 && depth < horizon.reach[index] {
                    if seen[index] == 0 {
                        touched.push(vertex);
                    }
                    seen[index] |= new;
                    visit(vertex, depth, new);
                    if depth > 0.0 && graph.is_zone(vertex) {
                        continue;
                    }
                    frontier[index] = new;
                    active.push(vertex);
                    push_work += graph.degree(vertex);
                }
            }
            depth += 1.0;
            // A large frontier is cheaper to read from the other side, where there are no scattered
            // writes.
            let open = horizon.still_open_at(depth);
            if 4 * push_work > open.last().map_or(0, |last| last.1) {
                let arrival = |&(head, _): &(Vertex, usize)| {
                    let tails = if seen[head as usize] == everyone {
                        &[]
                    } else {
                        graph.incoming().neighbours(head)
                    };
                    Some((
                        head,
                        tails.iter().fold(0, |lanes, &tail| lanes | frontier[tail as usize]),
                    ))
                    .filter(|found| found.1 != 0)
                };
                let mut arrive = |(head, lanes): (Vertex, u64)| {
                    arriving[head as usize] = lanes;
                    reached.push(head);
                };
                // On a large graph there may be fewer sweeps than threads.
                if open.len() > 16 * CHUNK && rayon::current_num_threads() > 1 {
                    let parts =
                        open.par_iter().with_min_len(CHUNK).filter_map(arrival).collect_vec_list();
                    parts.into_iter().flatten().for_each(&mut arrive);
                } else {
                    open.iter().filter_map(arrival).for_each(&mut arrive);
                }
            } else {
                for &tail in &active {
                    for &head in graph.neighbours(tail) {
                        if arriving[head as usize] == 0 {
                            reached.push(head);
                        }
                        arriving[head as usize] |= frontier[tail as usize];
                    }
                }
            }
            active.drain(..).for_each(|vertex| frontier[vertex as usize] = 0);
        }
        touched.iter().for_each(|&vertex| seen[vertex as usize] = 0);
    }
}

/// Numbers the vertices so that near ones get near numbers: a depth-first walk of a breadth-first
/// forest from `root`.
///
/// Sources that are near each other reach a vertex at few different depths, so one sweep of them
/// shares most of its work.
pub(crate) fn nearness_order(graph: &Graph, root: Vertex) -> Vec<u32> {
    let count = graph.vertex_count();
    // Index `count` is the common parent of all roots.
    let mut parents = vec![usize::MAX; count];
    let mut queue = Vec::with_capacity(count);
    let mut next = 0;
    for root in std::iter::once(root).chain(graph.vertices()) {
        if parents[root as usize] == usize::MAX {
            parents[root as usize] = count;
            queue.push(root as usize);
        }
        while let Some(&tail) = queue.get(next) {
            next += 1;
            for &head in graph.neighbours(tail as Vertex) {
                if parents[head as usize] == usize::MAX {
                    parents[head as usize] = tail;
                    queue.push(head as usize);
                }
            }
        }
    }
    let mut sizes = vec![1; count + 1];
    queue.iter().rev().for_each(|&vertex| sizes[parents[vertex]] += sizes[vertex]);
    // Each vertex hands out the numbers of its subtree, and keeps the last one.
    let mut numbers = vec![0; count + 1];
    for &vertex in &queue {
        numbers[vertex] = numbers[parents[vertex]];
        numbers[parents[vertex]] += sizes[vertex];
    }
    numbers.truncate(count);
    numbers
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::bits::lanes_of;
    use crate::graph::paths::distances;
    use crate::problems::testing::{graphs, seeded};

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_nearness_order_gives_each_vertex_its_own_number(graph in graphs(1..=30, true, &[])) {
            let mut numbers = nearness_order(&graph, graph.vertex_count() as Vertex / 2);
            numbers.sort_unstable();
            prop_assert_eq!(numbers, graph.vertices().collect::<Vec<_>>());
        }

        #[test]
        fn a_sweep_finds_exactly_the_distances_within_the_radii(
            graph in prop_oneof![
                graphs(1..=90, false, &[]),
                graphs(1..=90, true, &[]),
                graphs(1..=40, true, &[0.0, 1.0, 2.5]),
            ],
            radii in prop::collection::vec(
                prop::sample::select(vec![0.0, 0.5, 1.0, 2.0, 2.5, 5.0]),
                90,
            ),
            lanes in 1..=LANES,
        ) {
            let radii = &radii[..graph.vertex_count()];
            let horizon = Horizon::new(&graph, radii);
            let mut sweeper = Sweeper::new(&graph);
            for sources in graph.vertices().collect::<Vec<_>>().chunks(lanes) {
                let mut found = vec![radii.to_vec(); sources.len()];
                sweeper.sweep(sources, &horizon, |vertex, distance, lanes| {
                    lanes_of(lanes).for_each(|lane| {
                        found[lane][vertex as usize] = distance.min(radii[vertex as usize])
                    });
                });
                for (&source, found) in sources.iter().zip(found) {
                    let expected: Vec<f64> = distances(&graph, &[source])
                        .iter()
                        .zip(radii)
                        .map(|(a, b)| a.min(*b))
                        .collect();
                    prop_assert_eq!(found, expected);
                }
            }
        }
    }
}
