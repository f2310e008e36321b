//! Breadth-first search that counts paths and grows one level at a time, and sums of sets of paths.

use super::group::{Group, MOST_PATHS};
use crate::graph::paths::UNREACHED;
use crate::graph::{Adjacency, Vertex};

/// The shortest paths between two vertices.
#[derive(Clone, Copy, Debug)]
pub(super) struct Paths {
    pub hops: u32,
    pub count: f64,
    /// The share of them that meet the group, be it at an end.
    pub share: f64,
}

impl Paths {
    pub const NONE: Self = Self { hops: UNREACHED, count: 0.0, share: 0.0 };

    /// Each of these, then `gap` edges, then each of `rest`.
    pub fn then(self, gap: u32, rest: Self) -> Self {
        Self {
            hops: self.hops.saturating_add(gap).saturating_add(rest.hops),
            count: (self.count * rest.count).min(MOST_PATHS),
            share: self.share + rest.share * (1.0 - self.share),
        }
    }

    /// The shortest among these and the `other` ones.
    pub fn or(self, other: Self) -> Self {
        if other.hops > self.hops || other.hops == UNREACHED {
            self
        } else if other.hops < self.hops {
            other
        } else {
            let count = self.count + other.count;
            let share = (self.share * self.count + other.share * other.count) / count;
            Self { hops: self.hops, count: count.min(MOST_PATHS), share }
        }
    }
}

pub(super) struct Sweep<'a> {
    adjacency: &'a Adjacency,
    group: &'a Group,
    hops: Vec<u32>,
    /// All shortest paths, and those that meet the group.
    counts: Vec<[f64; 2]>,
    order: Vec<Vertex>,
    /// Where each level begins in `order`, and where the last one ends.
    starts: Vec<usize>,
}

impl<'a> Sweep<'a> {
    pub fn new(adjacency: &'a Adjacency, group: &'a Group) -> Self {
        let hops = vec![UNREACHED; adjacency.vertex_count()];
        let counts = vec![[0.0; 2]; adjacency.vertex_count()];
        Self { adjacency, group, hops, counts, order: Vec::new(), starts: Vec::new() }
    }

    /// Starts afresh and goes as far as `radius`.
    pub fn start(&mut self, source: Vertex, radius: u32) {
        self.reset(source, self.group.is_member[source as usize]);
        while self.depth() < radius && self.grow() {}
    }

    /// Goes all the way, and counts a path as meeting the group only if it does so past the source.
    pub fn start_past(&mut self, source: Vertex) {
        self.reset(source, false);
        while self.grow() {}
    }

    fn reset(&mut self, source: Vertex, meets_group: bool) {
        self.order.drain(..).for_each(|vertex| self.hops[vertex as usize] = UNREACHED);
        self.order.push(source);
        self.starts.clear();
        self.starts.extend([0, 1]);
        self.hops[source as usize] = 0;
        self.counts[source as usize] = [1.0, f64::from(meets_group)];
    }

    /// Whether a path from the source may go on from this vertex, which the sweep has reached.
    pub fn leads_on(&self, vertex: Vertex) -> bool {
        !self.group.graph.is_zone(vertex) || self.hops[vertex as usize] == 0
    }

    pub fn depth(&self) -> u32 {
        self.starts.len() as u32 - 2
    }

    pub fn level(&self, hops: u32) -> &[Vertex] {
        &self.order[self.starts[hops as usize]..self.starts[hops as usize + 1]]
    }

    /// Adds a level, unless there is none.
    fn grow(&mut self) -> bool {
        let level = self.depth() + 1;
        let end = self.order.len();
        for place in self.starts[level as usize - 1]..end {
            let tail = self.order[place];
            if !self.leads_on(tail) {
                continue;
            }
            let [all, through] = self.counts[tail as usize];
            for &head in self.adjacency.neighbours(tail) {
                let hops = &mut self.hops[head as usize];
                let counts = &mut self.counts[head as usize];
                if *hops == UNREACHED {
                    *hops = level;
                    *counts = [all, through];
                    self.order.push(head);
                } else if *hops == level {
                    *counts = [counts[0] + all, counts[1] + through];
                }
            }
        }
        for &vertex in &self.order[end..] {
            let [all, through] = self.counts[vertex as usize].map(|count| count.min(MOST_PATHS));
            self.counts[vertex as usize] =
                [all, if self.group.is_member[vertex as usize] { all } else { through }];
        }
        self.starts.extend((self.order.len() > end).then_some(self.order.len()));
        self.order.len() > end
    }

    /// The paths from the source, if the sweep has come that far.
    pub fn paths(&self, vertex: Vertex) -> Paths {
        let hops = self.hops[vertex as usize];
        let [count, through] = self.counts[vertex as usize];
        if hops == UNREACHED { Paths::NONE } else { Paths { hops, count, share: through / count } }
    }

    /// The same, if they may go on from there.
    pub fn onward(&self, vertex: Vertex) -> Paths {
        if self.leads_on(vertex) { self.paths(vertex) } else { Paths::NONE }
    }

    /// For every vertex, the paths to it that go on from `source`.
    pub fn row(&mut self, source: Vertex) -> Vec<Paths> {
        self.start(source, if self.group.graph.is_zone(source) { 0 } else { UNREACHED });
        (0..self.hops.len() as Vertex).map(|vertex| self.paths(vertex)).collect()
    }

    /// The vertices on the way from the source to `ends`, which lie on one level, less the source
    /// itself.
    fn ancestors(&self, mut ends: Vec<Vertex>) -> Vec<Vertex> {
        let mut all = Vec::new();
        while let Some(hops) =
            ends.first().map(|&end| self.hops[end as usize]).filter(|&hops| hops > 0)
        {
            all.extend(&ends);
            let neighbours = ends.iter().flat_map(|&end| self.adjacency.neighbours(end)).copied();
            ends = neighbours
                .filter(|&vertex| self.hops[vertex as usize] == hops - 1 && self.leads_on(vertex))
                .collect();
            ends.sort_unstable();
            ends.dedup();
        }
        all
    }
}

/// Two sweeps that grow towards each other.
pub(super) struct Meeting<'a>([Sweep<'a>; 2]);

impl<'a> Meeting<'a> {
    pub fn new(adjacency: &'a Adjacency, group: &'a Group) -> Self {
        Self(std::array::from_fn(|_| Sweep::new(adjacency, group)))
    }

    /// The vertices in which the sweeps from two distinct vertices first meet; each shortest path
    /// has one of them.
    fn meet(&mut self, (source, target): (Vertex, Vertex)) -> Vec<Vertex> {
        let [one, other] = &mut self.0;
        one.start(source, 0);
        other.start(target, 0);
        let effort = |sweep: &Sweep| -> usize {
            sweep
                .level(sweep.depth())
                .iter()
                .map(|&vertex| sweep.adjacency.neighbours(vertex).len())
                .sum()
        };
        loop {
            let (near, far) = if effort(one) <= effort(other) {
                (&mut *one, &*other)
            } else {
                (&mut *other, &*one)
            };
            if !near.grow() {
                return Vec::new();
            }
            let is_shared =
                |vertex: &Vertex| far.hops[*vertex as usize] != UNREACHED && far.leads_on(*vertex);
            let shared: Vec<Vertex> =
                near.level(near.depth()).iter().copied().filter(is_shared).collect();
            if !shared.is_empty() {
                return shared;
            }
        }
    }

    pub fn paths(&mut self, pair: (Vertex, Vertex)) -> Paths {
        let middles = self.meet(pair);
        let over = |middle| self.0[0].paths(middle).then(0, self.0[1].paths(middle));
        middles.into_iter().map(over).fold(Paths::NONE, Paths::or)
    }

    /// The vertices inside the shortest paths of `pair`, sorted.
    pub fn interior(&mut self, pair: (Vertex, Vertex)) -> Vec<Vertex> {
        let middles = self.meet(pair);
        let mut inside: Vec<Vertex> =
            self.0.iter().flat_map(|sweep| sweep.ancestors(middles.clone())).collect();
        inside.retain(|&vertex| vertex != pair.0 && vertex != pair.1);
        inside.sort_unstable();
        inside.dedup();
        inside
    }
}
