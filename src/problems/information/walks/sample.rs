//! Random walks from both ends of every edge to the target.

use rand::RngExt;
use rayon::prelude::*;

use super::super::remaining::Remaining;
use crate::graph::{Adjacency, EdgeId, Vertex};
use crate::solve::{Random, Run};

/// The vertices passed from each end of an edge. A side ends at the target unless it was cut short.
pub(super) type Walk = [Vec<Vertex>; 2];

pub(super) struct Walks {
    /// For each edge its walks; none for a removed one.
    pub of_edge: Vec<Vec<Walk>>,
    pub per_edge: usize,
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
        while at != problem.target && side.len() <= problem.walk_length && !self.run.should_stop() {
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
        let walks_of = |(edge, &(x, y)): (usize, &(Vertex, Vertex))| {
            let mut random = walker.random(edge);
            let mut side = |start| {
                let mut side = vec![start];
                walker.extend(&mut side, &mut random);
                side
            };
            let count = if remaining.has(edge as EdgeId) { per_edge } else { 0 };
            (0..count).take_while(|_| !run.should_stop()).map(|_| [side(x), side(y)]).collect()
        };
        Self {
            of_edge: remaining.problem.graph.edges().par_iter().enumerate().map(walks_of).collect(),
            per_edge,
        }
    }

    /// Keeps at most `per_edge` walks of each edge. Those that cross the last edge removed go on
    /// anew from there.
    pub fn repair(&mut self, remaining: &Remaining, per_edge: usize, run: &Run) {
        let Some(&lost) = remaining.removed().last() else { return };
        let walker = Walker::new(remaining, run);
        let (x, y) = remaining.problem.graph.edges()[lost as usize];
        self.of_edge[lost as usize].clear();
        self.per_edge = self.per_edge.min(per_edge);
        self.of_edge.par_iter_mut().enumerate().for_each(|(edge, walks)| {
            let mut random = walker.random(edge);
            walks.truncate(per_edge);
            for side in walks.iter_mut().flatten() {
                if let Some(place) =
                    side.windows(2).position(|step| step == [x, y] || step == [y, x])
                {
                    side.truncate(place + 1);
                    walker.extend(side, &mut random);
                }
            }
        });
    }
}

/// The steps at which each side of a walk first reaches a vertex.
pub(super) type Places = [u32; 2];
pub(super) const NEVER: Places = [u32::MAX; 2];

/// The first visits of one walk at a time.
pub(super) struct Visits {
    target: Vertex,
    pub places: Vec<Places>,
    /// The distinct vertices, without the target.
    pub vertices: Vec<Vertex>,
    /// The target's places. A side that was cut short reaches it so late that the walk weighs
    /// nothing.
    pub ends: Places,
}

impl Visits {
    pub fn new(remaining: &Remaining) -> Self {
        let places = vec![NEVER; remaining.problem.graph.vertex_count()];
        Self { target: remaining.problem.target, places, vertices: Vec::new(), ends: NEVER }
    }

    pub fn load(&mut self, walk: &Walk) {
        self.vertices.drain(..).for_each(|vertex| self.places[vertex as usize] = NEVER);
        for (index, side) in walk.iter().enumerate() {
            let inner = side.strip_suffix(&[self.target]);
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
