//! Gains of candidates without a distance matrix.
//!
//! With a radius for each vertex, a candidate gains Σ demand × max(0, radius − distance). Greedy
//! takes the distances to its group as radii, and the Lagrangian bound takes the multipliers.

use rayon::prelude::*;

use super::sites::Sites;
use crate::graph::Vertex;
use crate::graph::sweep::{Horizon, LANES, Sweeper, lanes_of};
use crate::solve::Run;

/// What is known of a candidate's gain.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quote {
    pub vertex: Vertex,
    /// At least the gain.
    pub gain: f64,
    pub exact: bool,
}

impl Quote {
    pub fn unknown(vertex: Vertex) -> Self {
        Self { vertex, gain: f64::INFINITY, exact: false }
    }
}

pub(super) struct Pricer<'a> {
    sites: &'a Sites<'a>,
    radii: &'a [f64],
    horizon: Horizon,
}

impl<'a> Pricer<'a> {
    /// `radii` must be finite, and should be 0 where there is no demand.
    pub fn new(sites: &'a Sites, radii: &'a [f64]) -> Self {
        Self { sites, radii, horizon: Horizon::new(sites.graph, radii) }
    }

    /// Lowers inexact quotes to what a count of walks, rather than of shortest paths, allows.
    /// That takes one pass over the graph for each level, and is nearly exact where short cycles
    /// are rare. Returns whether the graph suits it.
    pub fn cap_by_walks(&self, quotes: &mut [Quote]) -> bool {
        const MOST_LEVELS: f64 = 16.0;
        let graph = self.sites.graph;
        let reach = self.horizon.reach();
        let levels = reach.iter().copied().fold(0.0, f64::max).ceil();
        if graph.is_weighted() || levels > MOST_LEVELS {
            return false;
        }
        let mut beyond = vec![0.0; graph.vertex_count()];
        for depth in (0..levels as u32).rev().map(f64::from) {
            let from_here = |vertex: Vertex| {
                let index = vertex as usize;
                if depth >= reach[index] {
                    return 0.0;
                }
                let onward: f64 =
                    graph.neighbours(vertex).iter().map(|&head| beyond[head as usize]).sum();
                onward + self.sites.demands[index] * (self.radii[index] - depth).max(0.0)
            };
            beyond = graph.vertices().into_par_iter().with_min_len(4096).map(from_here).collect();
        }
        for quote in quotes.iter_mut().filter(|quote| !quote.exact) {
            quote.gain = quote.gain.min(beyond[quote.vertex as usize]);
        }
        true
    }

    /// Makes quotes exact, unless the run stops first.
    pub fn price(&self, quotes: &mut [&mut Quote], run: &Run) {
        // Lengths are searched one source at a time, so small batches share out better.
        let batch = if self.sites.graph.is_weighted() { 4 } else { LANES };
        let price_batch = |sweeper: &mut Sweeper, quotes: &mut [&mut Quote]| {
            if run.should_stop() {
                return;
            }
            let sources: Vec<Vertex> = quotes.iter().map(|quote| quote.vertex).collect();
            let mut gains = [0.0; LANES];
            sweeper.sweep(&sources, &self.horizon, |vertex, distance, lanes| {
                let gain =
                    self.sites.demands[vertex as usize] * (self.radii[vertex as usize] - distance);
                if gain > 0.0 {
                    lanes_of(lanes).for_each(|lane| gains[lane] += gain);
                }
            });
            quotes
                .iter_mut()
                .zip(gains)
                .for_each(|(quote, gain)| (quote.gain, quote.exact) = (gain, true));
        };
        run.count("priced_candidates", quotes.len());
        self.sites.gather(quotes, |quote| quote.vertex);
        quotes.par_chunks_mut(batch).for_each_init(|| Sweeper::new(self.sites.graph), price_batch);
    }

    /// Prices the highest quotes until the `count` best are exact, or `limit` have been priced, and
    /// sorts them. `progress` sees the sorted quotes after each step.
    pub fn settle(
        &self,
        quotes: &mut [Quote],
        count: usize,
        mut limit: usize,
        run: &Run,
        mut progress: impl FnMut(&[Quote]),
    ) {
        let mut step = LANES * rayon::current_num_threads();
        loop {
            quotes.par_sort_by(|a, b| b.gain.total_cmp(&a.gain).then(b.exact.cmp(&a.exact)));
            progress(quotes);
            let settled = quotes
                .iter()
                .enumerate()
                .filter(|(_, quote)| quote.exact)
                .nth(count - 1)
                .map_or(quotes.len(), |(place, _)| place);
            let mut pending: Vec<_> = quotes[..settled]
                .iter_mut()
                .filter(|quote| !quote.exact)
                .take(step.min(limit))
                .collect();
            if pending.is_empty() || run.should_stop() {
                return;
            }
            limit -= pending.len();
            self.price(&mut pending, run);
            step *= 2;
        }
    }
}
