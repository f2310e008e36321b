//! A contraction hierarchy, swept for 16 sources at once in vector lanes.
//!
//! After Delling, Goldberg, Nowatzyk and Werneck, "PHAST: Hardware-Accelerated Shortest Path
//! Trees". Every shortest path first climbs the hierarchy and then descends, so two passes in a
//! fixed order replace the queue. Here both passes skip what lies beyond a horizon.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::paths::Frontier;
use super::{Graph, Vertex};

/// The sources of one sweep.
pub(crate) const WIDTH: usize = 16;
/// A search for a way round a vertex gives up after settling this many.
const WITNESS_LIMIT: usize = 40;
/// Roads need a few hundred steps for each vertex. A graph that needs this many has no hierarchy
/// worth having.
const WORK_PER_VERTEX: usize = 4000;

type Arcs = Vec<Vec<(u32, f64)>>;

/// Vertices have places, which rise along the arcs `up` and fall along the arcs `down`.
#[derive(Clone, Debug)]
pub(crate) struct Hierarchy {
    /// Near vertices tend to have near places.
    pub places: Vec<u32>,
    vertices: Vec<Vertex>,
    up: Packed,
    down: Packed,
}

#[derive(Clone, Debug)]
struct Packed {
    starts: Vec<usize>,
    arcs: Vec<(u32, f64)>,
}

impl Packed {
    fn new(arcs: &Arcs, vertices: &[Vertex], places: &[u32]) -> Self {
        let mut packed = Self { starts: vec![0], arcs: Vec::new() };
        for &vertex in vertices {
            let own = arcs[vertex as usize].iter();
            packed.arcs.extend(own.map(|&(head, length)| (places[head as usize], length)));
            packed.starts.push(packed.arcs.len());
        }
        packed
    }

    #[inline(always)]
    fn from(&self, place: usize) -> &[(u32, f64)] {
        &self.arcs[self.starts[place]..self.starts[place + 1]]
    }
}

impl Hierarchy {
    /// `None` for a graph that is too unlike a road network.
    pub fn new(graph: &Graph) -> Option<Self> {
        let count = graph.vertex_count();
        let mut contraction = Contraction::new(graph);
        let order = contraction.contract_all(WORK_PER_VERTEX * count)?;
        let Contraction { outgoing: up, incoming, .. } = contraction;
        let mut down: Arcs = vec![Vec::new(); count];
        let mut lower = vec![Vec::new(); count];
        for &vertex in &order {
            for &(tail, length) in &incoming[vertex as usize] {
                down[tail as usize].push((vertex, length));
            }
            for &(higher, _) in incoming[vertex as usize].iter().chain(&up[vertex as usize]) {
                lower[higher as usize].push(vertex);
            }
        }
        // The order in which a depth-first walk leaves the vertices keeps regions together.
        let mut vertices = Vec::with_capacity(count);
        let mut places = vec![u32::MAX; count];
        let mut path = order;
        while let Some(&vertex) = path.last() {
            if let Some(next) = lower[vertex as usize].pop() {
                path.push(next);
                continue;
            }
            path.pop();
            if places[vertex as usize] == u32::MAX {
                places[vertex as usize] = vertices.len() as u32;
                vertices.push(vertex);
            }
        }
        Some(Self {
            up: Packed::new(&up, &vertices, &places),
            down: Packed::new(&down, &vertices, &places),
            places,
            vertices,
        })
    }
}

/// The graph that remains. A contracted vertex keeps its arcs to and from those above it.
struct Contraction {
    outgoing: Arcs,
    incoming: Arcs,
    distances: Vec<f64>,
    reached: Vec<Vertex>,
    queue: Frontier,
    /// Those that the vertex last tried would need.
    shortcuts: Vec<(Vertex, Vertex, f64)>,
    work: usize,
}

impl Contraction {
    fn new(graph: &Graph) -> Self {
        let count = graph.vertex_count();
        let mut outgoing: Arcs = vec![Vec::new(); count];
        let mut incoming = outgoing.clone();
        // A sweep takes the first step out of a zone by itself.
        for tail in graph.vertices().filter(|&tail| !graph.is_zone(tail)) {
            for (head, edge) in graph.outgoing().arcs(tail) {
                outgoing[tail as usize].push((head, graph.length(edge)));
                incoming[head as usize].push((tail, graph.length(edge)));
            }
        }
        Self {
            outgoing,
            incoming,
            distances: vec![f64::INFINITY; count],
            reached: Vec::new(),
            queue: Frontier::default(),
            shortcuts: Vec::new(),
            work: 0,
        }
    }

    /// Returns the vertices from lowest to highest, unless that takes more than `most_work`.
    fn contract_all(&mut self, most_work: usize) -> Option<Vec<Vertex>> {
        let count = self.outgoing.len();
        let mut levels = vec![0; count];
        let mut order = Vec::with_capacity(count);
        let mut queue: BinaryHeap<_> =
            (0..count as Vertex).map(|vertex| Reverse((0, vertex))).collect();
        while let Some(Reverse((old, vertex))) = queue.pop() {
            let index = vertex as usize;
            self.work += self.outgoing[index].len() * self.incoming[index].len();
            if self.work > most_work {
                return None;
            }
            self.find_shortcuts(vertex);
            let removed = self.outgoing[index].len() + self.incoming[index].len();
            // Few new arcs keep the hierarchy sparse, and low levels keep it even.
            let priority = 2 * levels[index] + 16 * self.shortcuts.len() / removed.max(1);
            if priority > old && queue.peek().is_some_and(|next| next.0.0 < priority) {
                queue.push(Reverse((priority, vertex)));
                continue;
            }
            for &(other, _) in self.outgoing[index].iter().chain(&self.incoming[index]) {
                levels[other as usize] = levels[other as usize].max(levels[index] + 1);
            }
            self.contract(vertex);
            order.push(vertex);
        }
        Some(order)
    }

    fn contract(&mut self, vertex: Vertex) {
        let Self { outgoing, incoming, .. } = self;
        for &(head, _) in &outgoing[vertex as usize] {
            incoming[head as usize].retain(|arc| arc.0 != vertex);
        }
        for &(tail, _) in &incoming[vertex as usize] {
            outgoing[tail as usize].retain(|arc| arc.0 != vertex);
        }
        let insert = |arcs: &mut Vec<(u32, f64)>, end: Vertex, length: f64| match arcs
            .iter_mut()
            .find(|arc| arc.0 == end)
        {
            Some(arc) => arc.1 = arc.1.min(length),
            None => arcs.push((end, length)),
        };
        for &(tail, head, length) in &self.shortcuts {
            insert(&mut outgoing[tail as usize], head, length);
            insert(&mut incoming[head as usize], tail, length);
        }
    }

    fn find_shortcuts(&mut self, vertex: Vertex) {
        let index = vertex as usize;
        self.shortcuts.clear();
        for place in 0..self.incoming[index].len() {
            let (tail, first) = self.incoming[index][place];
            let onward = self.outgoing[index].iter().filter(|arc| arc.0 != tail);
            let Some(longest) = onward.map(|arc| arc.1).reduce(f64::max) else { continue };
            self.search_around(vertex, tail, first + longest);
            for &(head, second) in &self.outgoing[index] {
                if first + second < self.distances[head as usize] {
                    self.shortcuts.push((tail, head, first + second));
                }
            }
            self.reached.drain(..).for_each(|other| self.distances[other as usize] = f64::INFINITY);
        }
    }

    fn search_around(&mut self, avoided: Vertex, source: Vertex, limit: f64) {
        self.queue.clear();
        self.queue.push(0.0, source);
        self.distances[source as usize] = 0.0;
        self.reached.push(source);
        for _ in 0..WITNESS_LIMIT {
            let Some((distance, tail)) = self.queue.pop() else { break };
            if distance > self.distances[tail as usize] {
                continue;
            }
            self.work += self.outgoing[tail as usize].len();
            for &(head, length) in &self.outgoing[tail as usize] {
                let through = distance + length;
                if head != avoided && through <= limit && through < self.distances[head as usize] {
                    self.distances[head as usize] = through;
                    self.reached.push(head);
                    self.queue.push(through, head);
                }
            }
        }
    }
}

/// The distances of one vertex from each source.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Lanes([f64; WIDTH]);

const UNREACHED: Lanes = Lanes([f64::INFINITY; WIDTH]);

/// The buffers of a sweep, to be used again for the next.
pub(crate) struct HierarchySweeper<'a> {
    graph: &'a Graph,
    hierarchy: &'a Hierarchy,
    distances: Vec<Lanes>,
    /// A bit for each place that some source has reached.
    reached: Vec<u64>,
}

impl<'a> HierarchySweeper<'a> {
    pub fn new(graph: &'a Graph, hierarchy: &'a Hierarchy) -> Self {
        let count = graph.vertex_count();
        Self {
            graph,
            hierarchy,
            distances: vec![UNREACHED; count],
            reached: vec![0; count.div_ceil(64)],
        }
    }

    /// Calls `visit(vertex, distances)` once for each vertex that some source reaches within its
    /// `reach`, which comes from a horizon. A distance that is not less than that may be too long.
    #[inline(always)]
    pub fn sweep(
        &mut self,
        sources: &[Vertex],
        reach: &[f64],
        mut visit: impl FnMut(Vertex, &[f64; WIDTH]),
    ) {
        let Hierarchy { places, vertices, up, down } = self.hierarchy;
        let graph = self.graph;
        for (lane, &source) in sources.iter().enumerate() {
            let first_steps = graph.outgoing().arcs(source).filter(|_| graph.is_zone(source));
            for (vertex, length) in
                first_steps.map(|(head, edge)| (head, graph.length(edge))).chain([(source, 0.0)])
            {
                let place = places[vertex as usize] as usize;
                self.distances[place].0[lane] = length;
                self.reached[place / 64] |= 1 << (place % 64);
            }
        }
        for word in 0..self.reached.len() {
            let mut done = 0;
            while self.reached[word] != done {
                let bit = (self.reached[word] & !done).trailing_zeros() as usize;
                done |= 1 << bit;
                let place = 64 * word + bit;
                let here = self.distances[place];
                if here.any_below(reach[vertices[place] as usize]) {
                    self.relax(&here, up.from(place));
                }
            }
        }
        for word in (0..self.reached.len()).rev() {
            while self.reached[word] != 0 {
                let bit = self.reached[word].ilog2() as usize;
                self.reached[word] ^= 1 << bit;
                let place = 64 * word + bit;
                let here = std::mem::replace(&mut self.distances[place], UNREACHED);
                if here.any_below(reach[vertices[place] as usize]) {
                    visit(vertices[place], &here.0);
                    self.relax(&here, down.from(place));
                }
            }
        }
    }

    #[inline(always)]
    fn relax(&mut self, here: &Lanes, arcs: &[(u32, f64)]) {
        for &(head, length) in arcs {
            let place = head as usize;
            for (known, distance) in self.distances[place].0.iter_mut().zip(here.0) {
                let through = distance + length;
                *known = if through < *known { through } else { *known };
            }
            self.reached[place / 64] |= 1 << (place % 64);
        }
    }
}

impl Lanes {
    #[inline(always)]
    fn any_below(&self, limit: f64) -> bool {
        self.0.iter().fold(false, |any, &distance| any | (distance < limit))
    }
}
