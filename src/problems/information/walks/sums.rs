//! Sums over walks for the Schur complement onto the hub and the ends of each candidate.
//!
//! Each starts from the two-terminal links to the hub, and only the walks that meet both ends
//! correct it.

use rayon::prelude::*;

use super::super::instance::Information;
use super::sample::{NEVER, Places, Visits, Walk};
use super::schur::{Cut, HUB, Schur, X, Y};
use crate::graph::{Adjacency, EdgeId};
use crate::solve::Run;

/// Sums over the walks for three terminals: the hub and the ends of an edge.
#[derive(Clone, Copy, Default)]
pub(super) struct Triangle {
    pub network: Schur,
    /// The sides that meet X first, and those that meet Y first.
    pub hits: [i64; 2],
}

#[derive(Clone, Copy, Default)]
struct Alone {
    to_hub: f64,
    hits: i64,
}

pub(super) struct Sums {
    /// For each vertex, the sums when it is the only terminal beside the hub.
    alone: Vec<Alone>,
    /// For each edge, what the walks that meet both its ends change in those sums.
    corrections: Vec<Triangle>,
}

/// X is the hub if the edge has it, and else the end that fewer walks meet.
pub(super) fn ends(problem: &Information, edge: EdgeId) -> (usize, usize) {
    let (a, b) = problem.graph.edges()[edge as usize];
    let rank = |vertex| (vertex != problem.hub, problem.graph.degree(vertex));
    if rank(a) <= rank(b) { (a as usize, b as usize) } else { (b as usize, a as usize) }
}

impl Sums {
    pub fn new<'a>(
        problem: &Information,
        walks: impl IntoIterator<Item = &'a Walk>,
        run: &Run,
    ) -> Self {
        let graph = &problem.graph;
        let empty = || Self {
            alone: vec![Alone::default(); graph.vertex_count()],
            corrections: vec![Triangle::default(); graph.edge_count()],
        };
        let arcs = problem.candidates.iter().map(|&edge| (ends(problem, edge), edge));
        let by_x = Adjacency::new(
            graph.vertex_count(),
            arcs.map(|((x, y), edge)| (x as u32, y as u32, edge)),
        );
        let summed = |part: &[&Walk]| {
            let mut sums = empty();
            let mut visits = Visits::new(problem);
            let mut met = vec![(NEVER, 0); graph.vertex_count()];
            for walk in part.iter().take_while(|_| !run.should_stop()) {
                visits.load(walk);
                sums.count(&visits, &by_x, &mut met);
            }
            sums
        };
        let walks: Vec<_> = walks.into_iter().collect();
        let share = walks.len().div_ceil(run.settings.threads).max(1);
        let mut sums = empty();
        walks
            .par_chunks(share)
            .map(summed)
            .collect::<Vec<_>>()
            .iter()
            .for_each(|part| sums.add(part, 1));
        sums
    }

    /// `met` is room for the neighbours of one vertex.
    fn count(&mut self, visits: &Visits, by_x: &Adjacency, met: &mut [(Places, EdgeId)]) {
        let whole = Cut::at_hub(visits.ends);
        for &x in &visits.vertices {
            let at_x = visits.places[x as usize];
            let only_x = whole.and(X, at_x);
            let x_to_hub = only_x.weight_to_hub();
            self.alone[x as usize].to_hub += x_to_hub;
            self.alone[x as usize].hits +=
                i64::from(at_x[0] != u32::MAX) + i64::from(at_x[1] != u32::MAX);
            // Gathered without a branch, since it is a toss-up whether the walk meets a neighbour.
            let mut count = 0;
            for (y, edge) in by_x.arcs(x) {
                let at_y = visits.places[y as usize];
                met[count] = (at_y, edge);
                count += usize::from(at_y[0] & at_y[1] != u32::MAX);
            }
            for &(at_y, edge) in &met[..count] {
                let correction = &mut self.corrections[edge as usize];
                correction.network.add(HUB, X, -x_to_hub);
                correction.network.add(HUB, Y, -whole.and(Y, at_y).weight_to_hub());
                correction.network.add_cut(only_x.and(Y, at_y), 1.0);
                correction.hits[0] -= sides_second(at_x, at_y);
                correction.hits[1] -= sides_second(at_y, at_x);
            }
        }
    }

    /// Adds the sums of other walks, or takes them away.
    pub fn add(&mut self, other: &Self, sign: i64) {
        for (sum, part) in self.alone.iter_mut().zip(&other.alone) {
            sum.to_hub += sign as f64 * part.to_hub;
            sum.hits += sign * part.hits;
        }
        for (sum, part) in self.corrections.iter_mut().zip(&other.corrections) {
            sum.network = sum.network.plus(&part.network, sign as f64);
            sum.hits.iter_mut().zip(part.hits).for_each(|(sum, hits)| *sum += sign * hits);
        }
    }

    pub fn link_to_hub(&self, vertex: usize) -> f64 {
        self.alone[vertex].to_hub
    }

    pub fn triangle(&self, problem: &Information, edge: EdgeId) -> Triangle {
        let mut triangle = self.corrections[edge as usize];
        let (x, y) = ends(problem, edge);
        for (terminal, alone) in [(X, self.alone[x]), (Y, self.alone[y])] {
            triangle.network.add(HUB, terminal, alone.to_hub);
            triangle.hits[terminal - X] += alone.hits;
        }
        triangle
    }
}

/// The number of sides that reach `own`, but only after `other`.
#[inline]
fn sides_second(own: Places, other: Places) -> i64 {
    let is_second =
        |side: usize| i64::from(other[side] < own[side]) & i64::from(own[side] != u32::MAX);
    is_second(0) + is_second(1)
}
