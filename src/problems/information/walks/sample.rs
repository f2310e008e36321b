//! Random walks from both ends of every edge to the hub.

use rand::RngExt;
use rayon::prelude::*;

use super::super::instance::Information;
use super::super::remaining::Remaining;
use crate::graph::{Adjacency, EdgeId, Vertex};
use crate::solve::{Random, Run};

/// The vertices passed from each end of an edge. A side ends at the hub unless it was cut short.
pub(super) type Walk = [Vec<Vertex>; 2];

/// The walks from the target, for each that an edge has.
pub(super) const TARGET_WALKS: usize = 100;

pub(super) struct Walks {
    /// For each edge its walks; none for a removed one.
    pub of_edge: Vec<Vec<Walk>>,
    pub per_edge: usize,
    /// Walks with both sides from the target, which tell its potential.
    pub from_target: Vec<Walk>,
}

/// Takes steps in the graph as it is now.
struct Walker<'a> {
    adjacency: Adjacency,
    remaining: &'a Remaining<'a>,
    run: &'a Run,
}

impl<'a> Walker<'a> {
    fn new(remaining: &'a Remaining<'a>, run: &'a Run) -> Self {
        Self { adjacency: remaining.adjacency(), remaining, run }
    }

    /// Each edge has a stream of its own in each round, whichever thread takes it.
    fn random(&self, edge: usize) -> Random {
        self.run.random(((self.remaining.removed().len() as u64 + 1) << 32) + edge as u64)
    }

    fn extend(&self, side: &mut Vec<Vertex>, random: &mut Random) {
        let problem = self.remaining.problem;
        let mut at = side[side.len() - 1];
        while at != problem.hub && side.len() <= problem.walk_length && !self.run.should_stop() {
            let neighbours = self.adjacency.neighbours(at);
            at = neighbours[random.random_range(0..neighbours.len() as u32) as usize];
            side.push(at);
        }
        side.shrink_to_fit();
    }
}

impl Walks {
    pub fn new(remaining: &Remaining, per_edge: usize, run: &Run) -> Self {
        let walker = Walker::new(remaining, run);
        let problem = remaining.problem;
        let walks_of = |stream: usize, ends: [Vertex; 2], count: usize| {
            let mut random = walker.random(stream);
            let mut side = |start| {
                let mut side = vec![start];
                walker.extend(&mut side, &mut random);
                side
            };
            (0..count).take_while(|_| !run.should_stop()).map(|_| ends.map(&mut side)).collect()
        };
        let of_edge = |(edge, &(x, y)): (usize, &(Vertex, Vertex))| {
            walks_of(edge, [x, y], if remaining.has(edge as EdgeId) { per_edge } else { 0 })
        };
        Self {
            of_edge: problem.graph.edges().par_iter().enumerate().map(of_edge).collect(),
            per_edge,
            from_target: walks_of(
                problem.graph.edge_count(),
                [problem.target; 2],
                TARGET_WALKS * per_edge,
            ),
        }
    }

    /// Walks that cross the last edge removed go on anew from there. Returns the walks of edges
    /// that are gone, and those that replace them.
    pub fn repair(&mut self, remaining: &Remaining, run: &Run) -> [Vec<Walk>; 2] {
        let Some(&lost) = remaining.removed().last() else { return Default::default() };
        let walker = Walker::new(remaining, run);
        let (x, y) = remaining.problem.graph.edges()[lost as usize];
        let mend = |(stream, walks): (usize, &mut Vec<Walk>)| {
            let mut random = walker.random(stream);
            let mut changes = Vec::new();
            for walk in walks {
                let crossing = |side: &Vec<Vertex>| {
                    side.windows(2).position(|step| step == [x, y] || step == [y, x])
                };
                let places = walk.each_ref().map(crossing);
                if places == [None; 2] {
                    continue;
                }
                let old = walk.clone();
                for (side, place) in walk.iter_mut().zip(places) {
                    if let Some(place) = place {
                        side.truncate(place + 1);
                        walker.extend(side, &mut random);
                    }
                }
                changes.push((old, walk.clone()));
            }
            changes
        };
        let own = std::mem::take(&mut self.of_edge[lost as usize]);
        mend((self.of_edge.len(), &mut self.from_target));
        let (mut gone, new): (Vec<_>, Vec<_>) =
            self.of_edge.par_iter_mut().enumerate().flat_map_iter(mend).unzip();
        gone.extend(own);
        [gone, new]
    }
}

/// The steps at which each side of a walk first reaches a vertex.
pub(super) type Places = [u32; 2];
pub(super) const NEVER: Places = [u32::MAX; 2];

/// The first visits of one walk at a time.
pub(super) struct Visits {
    hub: Vertex,
    pub places: Vec<Places>,
    /// The distinct vertices, without the hub.
    pub vertices: Vec<Vertex>,
    /// The hub's places. A side that was cut short reaches it so late that the walk weighs
    /// nothing.
    pub ends: Places,
}

impl Visits {
    pub fn new(problem: &Information) -> Self {
        let places = vec![NEVER; problem.graph.vertex_count()];
        Self { hub: problem.hub, places, vertices: Vec::new(), ends: NEVER }
    }

    pub fn load(&mut self, walk: &Walk) {
        self.vertices.drain(..).for_each(|vertex| self.places[vertex as usize] = NEVER);
        for (index, side) in walk.iter().enumerate() {
            let inner = side.strip_suffix(&[self.hub]);
            self.ends[index] = inner.map_or(u32::MAX - 1, |inner| inner.len() as u32);
            // Without branches, since revisits are unpredictable.
            let mut count = self.vertices.len();
            self.vertices.resize(count + side.len(), 0);
            for (&vertex, step) in inner.unwrap_or(side).iter().zip(0..) {
                let places = &mut self.places[vertex as usize];
                self.vertices[count] = vertex;
                count += usize::from(places[0] & places[1] == u32::MAX);
                places[index] = places[index].min(step);
            }
            self.vertices.truncate(count);
        }
    }
}
