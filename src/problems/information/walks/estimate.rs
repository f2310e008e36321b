//! The gain of removing an edge, from the walks: the paper's DeleteEdge.

use rayon::prelude::*;

use super::super::instance::Information;
use super::sample::{Visits, Walks};
use super::schur::{Cut, HUB, Schur, U, X, Y};
use super::sums::{Sums, Triangle, ends};
use crate::graph::EdgeId;
use crate::solve::Run;

/// Edges that share one pass over the walks.
pub(super) const BATCH: usize = 32;

pub(super) struct Estimator<'a> {
    problem: &'a Information,
    walks: &'a Walks,
    sums: &'a Sums,
    from_target: Sums,
    sides: usize,
    run: &'a Run,
}

impl<'a> Estimator<'a> {
    /// `sums` are those of the walks of the edges.
    pub fn new(problem: &'a Information, walks: &'a Walks, sums: &'a Sums, run: &'a Run) -> Self {
        let from_target = Sums::new(problem, &walks.from_target, run);
        let sides = 2 * walks.of_edge.iter().map(Vec::len).sum::<usize>();
        Self { problem, walks, sums, from_target, sides, run }
    }

    fn rises(&self, network: &Schur, edge: EdgeId) -> Option<[f64; 3]> {
        let is_at_hub = ends(self.problem, edge).0 == self.problem.hub as usize;
        network.rises(if is_at_hub { HUB } else { X }, self.walks.per_edge)
    }

    /// The target's potential is the mean of that of the terminal which a walk from it meets first.
    fn at_target(&self, edge: EdgeId, [x, y, _]: [f64; 3]) -> f64 {
        let hits = self.from_target.triangle(self.problem, edge).hits;
        (hits[0] as f64 * x + hits[1] as f64 * y) / (2 * self.walks.from_target.len()) as f64
    }

    /// A low and a high guess at the gain from the three terminals alone. The first takes the
    /// effect on the other vertices to be spread evenly, and the second takes it to fall on a few.
    pub fn guesses(&self, edge: EdgeId) -> [f64; 2] {
        let Triangle { network, hits } = self.sums.triangle(self.problem, edge);
        let Some(rises @ [x, y, _]) = self.rises(&network, edge) else { return [0.0; 2] };
        let mean = (hits[0] as f64 * x + hits[1] as f64 * y) / self.sides as f64;
        let count = self.problem.graph.vertex_count() as f64;
        let low = x * x + y * y + count * (self.at_target(edge, rises) - mean).powi(2);
        [low, low + count * mean.abs() * x.abs().max(y.abs())]
    }

    /// The gain of each of `edges`. The `sampled` vertices stand for all but its ends and the hub.
    pub fn gains(&self, edges: &[EdgeId], sampled: &[usize]) -> Vec<f64> {
        let problem = self.problem;
        let batch = edges.len().div_ceil(self.run.settings.threads).clamp(1, BATCH);
        let gain = |(&edge, corrections): (&EdgeId, Vec<Schur>)| {
            let three = self.sums.triangle(problem, edge).network;
            let (x, y) = ends(problem, edge);
            let Some(rises) = self.rises(&three, edge) else { return 0.0 };
            let at_target = self.at_target(edge, rises);
            let added = |potential: f64| (potential - at_target).powi(2);
            let mut known = vec![
                (problem.hub as usize, 0.0),
                (x, rises[0]),
                (y, rises[1]),
                (problem.target as usize, at_target),
            ];
            known.sort_by_key(|entry| entry.0);
            known.dedup_by_key(|entry| entry.0);
            let others = sampled.iter().zip(corrections).filter(|&(&u, _)| u != x && u != y);
            let of_other = |(&u, mut four): (&usize, Schur)| {
                four.add(HUB, U, self.sums.link_to_hub(u));
                Some(added(self.rises(&four.plus(&three, 1.0), edge)?[2]))
            };
            let others: Vec<f64> = others.filter_map(of_other).collect();
            let mean = if others.is_empty() {
                added(0.0)
            } else {
                others.iter().sum::<f64>() / others.len() as f64
            };
            known.iter().map(|entry| added(entry.1)).sum::<f64>()
                + mean * (problem.graph.vertex_count() - known.len()) as f64
        };
        let gains_of = |edges: &[EdgeId]| {
            edges.iter().zip(self.fourth_terminals(edges, sampled)).map(gain).collect::<Vec<_>>()
        };
        edges.par_chunks(batch).flat_map_iter(gains_of).collect()
    }

    /// For each edge and sampled vertex, what the walks that meet the vertex and an end of the edge
    /// change.
    fn fourth_terminals(&self, edges: &[EdgeId], sampled: &[usize]) -> Vec<Vec<Schur>> {
        let mut corrections = vec![vec![Schur::default(); sampled.len()]; edges.len()];
        let mut visits = Visits::new(self.problem);
        let mut met = Vec::new();
        let mut number_of = vec![None; visits.places.len()];
        sampled.iter().zip(0_u32..).for_each(|(&vertex, number)| number_of[vertex] = Some(number));
        let ends: Vec<_> = edges.iter().map(|&edge| ends(self.problem, edge)).collect();
        for walk in self.walks.of_edge.iter().flatten().take_while(|_| !self.run.should_stop()) {
            visits.load(walk);
            let whole = Cut::at_hub(visits.ends);
            met.clear();
            met.extend(visits.vertices.iter().filter_map(|&u| {
                let places = visits.places[u as usize];
                Some((
                    number_of[u as usize]? as usize,
                    places,
                    whole.and(U, places).weight_to_hub(),
                ))
            }));
            for (&(x, y), corrections) in ends.iter().zip(&mut corrections) {
                let three = whole.and(X, visits.places[x]).and(Y, visits.places[y]);
                if three.terminals() == [HUB; 2] {
                    continue;
                }
                for &(number, places, to_hub) in &met {
                    corrections[number].add_cut(three.and(U, places), 1.0);
                    corrections[number].add_cut(three, -1.0);
                    corrections[number].add(HUB, U, -to_hub);
                }
            }
        }
        corrections
    }
}
