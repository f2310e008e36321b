//! Greedy for large graphs: random projections rank the edges, and the best few are solved for
//! exactly.
//!
//! The projections are solved once. Each removal then updates them by a rank-one term.

use rand::RngExt;
use rayon::prelude::*;

use super::instance::Information;
use super::iterative::LANES;
use super::remaining::{Remaining, by_falling_score};
use super::solver::{Solver, balanced_signs, dot, edge_currents};
use crate::Result;
use crate::base::memory;
use crate::graph::EdgeId;
use crate::solve::Run;

/// Solved edges are kept up to date for this many rounds' worth.
const KEPT_ROUNDS: usize = 4;

pub(super) struct Sketch<'a> {
    problem: &'a Information,
    samples: usize,
    /// For each vertex its potential under: `samples` random currents along the edges, as many
    /// random currents into the vertices, and one unit into every vertex.
    potentials: Vec<f64>,
    /// For each edge, whole words with a bit for the direction of each of its random currents.
    directions: Vec<u32>,
}

/// The number of projections, once it is known that they fit.
pub(super) fn plan(problem: &Information, run: &Run) -> Result<usize> {
    let vertices = problem.graph.vertex_count();
    let edges = problem.graph.edge_count();
    let samples = problem.samples.unwrap_or((50_000_000 / (vertices + edges)).clamp(32, 256));
    let columns =
        2.0 * samples as f64 + ((KEPT_ROUNDS + 2) * solved_per_round(samples) + 5 * LANES) as f64;
    let bytes = 8.0 * columns * vertices as f64 + (100.0 + samples as f64 / 8.0) * edges as f64;
    memory::require(bytes, "the sketch", "try fewer --samples, or --method betweenness")?;
    run.record("samples", samples);
    Ok(samples)
}

fn solved_per_round(samples: usize) -> usize {
    (samples / 8).next_multiple_of(LANES).clamp(LANES, 8 * LANES)
}

impl<'a> Sketch<'a> {
    /// The sketch of the whole graph; `None` if the run stops first.
    pub fn new(problem: &'a Information, samples: usize, run: &Run) -> Option<Self> {
        let graph = &problem.graph;
        let count = problem.graph.vertex_count();
        let width = 2 * samples + 1;
        let solver = Solver::new(&Remaining::new(problem, &[]));
        let mut random = run.random(0);
        let directions =
            (0..graph.edge_count() * samples.div_ceil(32)).map(|_| random.random()).collect();
        let mut sketch =
            Self { problem, samples, potentials: vec![0.0; count * width], directions };
        for first in (0..width).step_by(LANES) {
            if run.should_stop() {
                return None;
            }
            let mut columns = vec![0.0; LANES.min(width - first) * count];
            for (column, sample) in columns.chunks_mut(count).zip(first..) {
                if sample < samples {
                    for (&(x, y), edge) in graph.edges().iter().zip(0..) {
                        column[x as usize] += sketch.current(edge, sample);
                        column[y as usize] -= sketch.current(edge, sample);
                    }
                } else if sample < 2 * samples {
                    column.copy_from_slice(&balanced_signs(count, &mut random));
                } else {
                    column.fill(1.0);
                }
            }
            solver.solve(&mut columns);
            for (vertex, row) in sketch.potentials.chunks_mut(width).enumerate() {
                row[first..]
                    .iter_mut()
                    .zip(columns.chunks(count))
                    .for_each(|(entry, column)| *entry = column[vertex]);
            }
        }
        Some(sketch)
    }

    #[inline]
    fn current(&self, edge: EdgeId, sample: usize) -> f64 {
        let word = self.directions[edge as usize * self.samples.div_ceil(32) + sample / 32];
        [-1.0, 1.0][(word >> (sample % 32) & 1) as usize]
    }

    fn drops(&self, edge: EdgeId) -> impl Iterator<Item = f64> + '_ {
        let (x, y) = self.problem.ends(edge);
        let width = 2 * self.samples + 1;
        self.potentials[x * width..][..width]
            .iter()
            .zip(&self.potentials[y * width..])
            .map(|(x, y)| x - y)
    }

    /// The drop along an edge has mean square r, and what it leaves of the edge's own current has 1
    /// − r. Their ratio estimates both r and 1 − r with a small relative error, which matters
    /// near a bridge.
    pub fn resistance(&self, edge: EdgeId) -> f64 {
        let mut dropped = 0.0;
        let mut left = 0.0;
        for (sample, drop) in self.drops(edge).take(self.samples).enumerate() {
            dropped += drop * drop;
            left += (self.current(edge, sample) - drop).powi(2);
        }
        dropped / (dropped + left)
    }

    /// |Mb|² is the part along the constant vector, known exactly, plus the mean square of the
    /// random projections.
    fn gain(&self, edge: EdgeId) -> f64 {
        let mut squares = self.drops(edge).skip(self.samples).map(|drop| drop * drop);
        let spread = squares.by_ref().take(self.samples).sum::<f64>() / self.samples as f64;
        let count = self.problem.graph.vertex_count() as f64;
        (spread + squares.sum::<f64>() / count) / (1.0 - self.resistance(edge)).max(1.0 / count)
    }

    /// `u` is the edge's own potentials, and `slack` is 1 minus its resistance.
    fn remove(&mut self, edge: EdgeId, u: &[f64], slack: f64) {
        let lost = |sample| if sample < self.samples { self.current(edge, sample) } else { 0.0 };
        let shares: Vec<f64> = self
            .drops(edge)
            .enumerate()
            .map(|(sample, drop)| (drop - lost(sample)) / slack)
            .collect();
        self.potentials.par_chunks_mut(shares.len()).zip(u).for_each(|(row, u)| {
            row.iter_mut().zip(&shares).for_each(|(potential, share)| *potential += share * u);
        });
    }
}

/// An edge whose gain is known exactly.
struct Solved {
    edge: EdgeId,
    potentials: Vec<f64>,
}

impl Solved {
    fn slack(&self, problem: &Information) -> f64 {
        let (x, y) = problem.ends(self.edge);
        // An edge on a cycle has at least this, whatever the solver's error.
        (1.0 - (self.potentials[x] - self.potentials[y])).max(1.0 / self.potentials.len() as f64)
    }

    fn gain(&self, problem: &Information) -> f64 {
        dot(&self.potentials, &self.potentials) / self.slack(problem)
    }
}

pub(super) fn greedy(problem: &Information, run: &Run) -> Result<()> {
    let samples = plan(problem, run)?;
    problem.offer_early(run);
    run.phase("heuristic");
    let mut remaining = Remaining::new(problem, &[]);
    if let Some(sketch) = Sketch::new(problem, samples, run) {
        remove_greedily(sketch, &mut remaining, run);
    }
    problem.finish(remaining, &[], run);
    Ok(())
}

fn remove_greedily(mut sketch: Sketch, remaining: &mut Remaining, run: &Run) {
    let problem = sketch.problem;
    let fresh_count = solved_per_round(sketch.samples);
    let mut solved: Vec<Solved> = Vec::new();
    // An edge's error stays much the same from round to round, so it is divided out once it is
    // known.
    let mut corrections = vec![1.0; problem.graph.edge_count()];
    while remaining.is_short() && !run.should_stop() {
        let removable = remaining.removable();
        solved.retain(|known| removable.binary_search(&known.edge).is_ok());
        let estimate = |&edge: &EdgeId| (edge, corrections[edge as usize] * sketch.gain(edge));
        let mut ranked: Vec<_> = removable.par_iter().map(estimate).collect();
        let wanted = fresh_count + solved.len();
        if wanted < ranked.len() {
            ranked.select_nth_unstable_by(wanted, |a, b| b.1.total_cmp(&a.1));
            ranked.truncate(wanted);
        }
        let is_new = |edge: &EdgeId| solved.iter().all(|known| known.edge != *edge);
        let fresh: Vec<_> = by_falling_score(ranked.into_iter())
            .into_iter()
            .filter(is_new)
            .take(fresh_count)
            .collect();
        let mut columns = edge_currents(&problem.graph, &fresh);
        Solver::new(remaining).solve(&mut columns);
        run.count("edges_solved", fresh.len());
        let columns = columns.chunks(problem.graph.vertex_count());
        solved.extend(
            fresh
                .iter()
                .zip(columns)
                .map(|(&edge, column)| Solved { edge, potentials: column.to_vec() }),
        );

        // Positive numbers order like their bits.
        solved.sort_by_cached_key(|known| std::cmp::Reverse(known.gain(problem).to_bits()));
        for known in solved.drain(solved.len().min(KEPT_ROUNDS * fresh_count)..) {
            corrections[known.edge as usize] =
                known.gain(problem) / sketch.gain(known.edge).max(f64::MIN_POSITIVE);
        }
        let best = solved.remove(0);
        let (x, y) = problem.ends(best.edge);
        let slack = best.slack(problem);
        for Solved { potentials, .. } in &mut solved {
            let share = (potentials[x] - potentials[y]) / slack;
            potentials
                .iter_mut()
                .zip(&best.potentials)
                .for_each(|(potential, u)| *potential += share * u);
        }
        sketch.remove(best.edge, &best.potentials, slack);
        remaining.flip(best.edge);
    }
}
