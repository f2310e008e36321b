//! The gain of removing an edge, from the walks: the paper's DeleteEdge.
//!
//! Each network starts from the two-terminal links to the target, and only the walks that meet more
//! terminals than that correct it.

use rayon::prelude::*;

use super::super::remaining::Remaining;
use super::sample::{NEVER, Places, Visits, Walk, Walks};
use super::schur::{Cut, Schur, TARGET, U, X, Y};
use crate::graph::{Adjacency, EdgeId};
use crate::solve::Run;

/// Edges that share one pass over the walks.
pub(super) const BATCH: usize = 32;

/// Sums over the walks for three terminals: the target and the ends of an edge.
#[derive(Clone, Copy, Default)]
struct Triangle {
    network: Schur,
    /// The sides that meet X first, and those that meet Y first.
    hits: [i64; 2],
}

#[derive(Clone, Copy, Default)]
struct Alone {
    to_target: f64,
    hits: i64,
}

pub(super) struct Estimator<'a> {
    remaining: &'a Remaining<'a>,
    walks: &'a Walks,
    run: &'a Run,
    /// For each vertex, the sums when it is the only terminal beside the target.
    alone: Vec<Alone>,
    /// For each edge, what the walks that meet both its ends change in those sums.
    corrections: Vec<Triangle>,
}

impl<'a> Estimator<'a> {
    /// Prepares for the gains of `edges`.
    pub fn new(
        remaining: &'a Remaining<'a>,
        walks: &'a Walks,
        edges: &[EdgeId],
        run: &'a Run,
    ) -> Self {
        let graph = &remaining.problem.graph;
        let empty = || Self {
            remaining,
            walks,
            run,
            alone: vec![Alone::default(); graph.vertex_count()],
            corrections: vec![Triangle::default(); graph.edge_count()],
        };
        let arcs = edges.iter().map(|&edge| (Self::ends(remaining, edge), edge));
        let by_x = Adjacency::new(
            graph.vertex_count(),
            arcs.map(|((x, y), edge)| (x as u32, y as u32, edge)),
        );
        let summed = |part: &[Vec<Walk>]| {
            let mut sums = empty();
            let mut visits = Visits::new(remaining);
            let mut met = vec![(NEVER, 0); graph.vertex_count()];
            for walk in part.iter().flatten().take_while(|_| !run.should_stop()) {
                visits.load(walk);
                sums.count(&visits, &by_x, &mut met);
            }
            sums
        };
        let share = walks.of_edge.len().div_ceil(run.settings.threads);
        walks
            .of_edge
            .par_chunks(share)
            .map(summed)
            .collect::<Vec<_>>()
            .into_iter()
            .fold(empty(), Self::plus)
    }

    /// X is the target if the edge has it, and else the end that fewer walks meet.
    fn ends(remaining: &Remaining, edge: EdgeId) -> (usize, usize) {
        let problem = remaining.problem;
        let (a, b) = remaining.problem.graph.edges()[edge as usize];
        let rank = |vertex| (vertex != problem.target, problem.graph.degree(vertex));
        if rank(a) <= rank(b) { (a as usize, b as usize) } else { (b as usize, a as usize) }
    }

    /// `met` is room for the neighbours of one vertex.
    fn count(&mut self, visits: &Visits, by_x: &Adjacency, met: &mut [(Places, EdgeId)]) {
        let whole = Cut::at_target(visits.ends);
        for &x in &visits.vertices {
            let at_x = visits.places[x as usize];
            let only_x = whole.and(X, at_x);
            let x_to_target = only_x.weight_to_target();
            self.alone[x as usize].to_target += x_to_target;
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
                correction.network.add(TARGET, X, -x_to_target);
                correction.network.add(TARGET, Y, -whole.and(Y, at_y).weight_to_target());
                correction.network.add_cut(only_x.and(Y, at_y), 1.0);
                correction.hits[0] -= sides_second(at_x, at_y);
                correction.hits[1] -= sides_second(at_y, at_x);
            }
        }
    }

    fn plus(mut self, other: Self) -> Self {
        for (sum, part) in self.alone.iter_mut().zip(other.alone) {
            *sum = Alone { to_target: sum.to_target + part.to_target, hits: sum.hits + part.hits };
        }
        for (sum, part) in self.corrections.iter_mut().zip(other.corrections) {
            sum.network = sum.network.plus(&part.network);
            sum.hits.iter_mut().zip(part.hits).for_each(|(sum, hits)| *sum += hits);
        }
        self
    }

    fn triangle(&self, edge: EdgeId) -> Triangle {
        let mut triangle = self.corrections[edge as usize];
        let (x, y) = Self::ends(self.remaining, edge);
        for (terminal, alone) in [(X, self.alone[x]), (Y, self.alone[y])] {
            triangle.network.add(TARGET, terminal, alone.to_target);
            triangle.hits[terminal - X] += alone.hits;
        }
        triangle
    }

    fn rises(&self, network: &Schur, edge: EdgeId) -> Option<[f64; 3]> {
        network.rises(
            if self.remaining.problem.is_at_target(edge) { TARGET } else { X },
            self.walks.per_edge,
        )
    }

    /// A low and a high guess at the gain from the three terminals alone. The first takes the
    /// effect on the other vertices to be spread evenly, and the second takes it to fall on a
    /// few.
    pub fn guesses(&self, edge: EdgeId) -> [f64; 2] {
        let graph = &self.remaining.problem.graph;
        let Triangle { network, hits } = self.triangle(edge);
        let Some([x, y, _]) = self.rises(&network, edge) else { return [0.0; 2] };
        let sides = 2 * self.walks.per_edge * (graph.edge_count() - self.remaining.removed().len());
        let mean = (hits[0] as f64 * x + hits[1] as f64 * y) / sides as f64;
        let count = graph.vertex_count() as f64;
        [mean.abs(), x.abs().max(y.abs())]
            .map(|typical| x * x + y * y + count * mean.abs() * typical)
    }

    /// The gain of each of `edges`: the rise at its ends, plus that at the `sampled` vertices
    /// divided by `share`.
    pub fn gains(&self, edges: &[EdgeId], sampled: &[usize], share: f64) -> Vec<f64> {
        let batch = edges.len().div_ceil(self.run.settings.threads).clamp(1, BATCH);
        let gains_of = |edges: &[EdgeId]| {
            let gain = |(&edge, corrections): (&EdgeId, Vec<Schur>)| {
                let three = self.triangle(edge).network;
                let (x, y) = Self::ends(self.remaining, edge);
                let Some([at_x, at_y, _]) = self.rises(&three, edge) else { return 0.0 };
                let others = sampled.iter().zip(corrections).filter(|&(&u, _)| u != x && u != y);
                let rises = others.filter_map(|(&u, mut four)| {
                    four.add(TARGET, U, self.alone[u].to_target);
                    Some(self.rises(&four.plus(&three), edge)?[2].powi(2))
                });
                at_x * at_x + at_y * at_y + rises.sum::<f64>() / share
            };
            edges.iter().zip(self.fourth_terminals(edges, sampled)).map(gain).collect::<Vec<_>>()
        };
        edges.par_chunks(batch).flat_map_iter(gains_of).collect()
    }

    /// For each edge and sampled vertex, what the walks that meet the vertex and an end of the edge
    /// change.
    fn fourth_terminals(&self, edges: &[EdgeId], sampled: &[usize]) -> Vec<Vec<Schur>> {
        let mut corrections = vec![vec![Schur::default(); sampled.len()]; edges.len()];
        let mut visits = Visits::new(self.remaining);
        let mut met = Vec::new();
        let mut number_of = vec![None; visits.places.len()];
        sampled.iter().zip(0_u32..).for_each(|(&vertex, number)| number_of[vertex] = Some(number));
        let ends: Vec<_> = edges.iter().map(|&edge| Self::ends(self.remaining, edge)).collect();
        for walk in self.walks.of_edge.iter().flatten().take_while(|_| !self.run.should_stop()) {
            visits.load(walk);
            let whole = Cut::at_target(visits.ends);
            met.clear();
            met.extend(visits.vertices.iter().filter_map(|&u| {
                let places = visits.places[u as usize];
                Some((
                    number_of[u as usize]? as usize,
                    places,
                    whole.and(U, places).weight_to_target(),
                ))
            }));
            for (&(x, y), corrections) in ends.iter().zip(&mut corrections) {
                let three = whole.and(X, visits.places[x]).and(Y, visits.places[y]);
                if three.terminals() == [TARGET; 2] {
                    continue;
                }
                for &(number, places, to_target) in &met {
                    corrections[number].add_cut(three.and(U, places), 1.0);
                    corrections[number].add_cut(three, -1.0);
                    corrections[number].add(TARGET, U, -to_target);
                }
            }
        }
        corrections
    }
}

/// The number of sides that reach `own`, but only after `other`.
#[inline]
fn sides_second(own: Places, other: Places) -> i64 {
    let is_second =
        |side: usize| i64::from(other[side] < own[side]) & i64::from(own[side] != u32::MAX);
    is_second(0) + is_second(1)
}
