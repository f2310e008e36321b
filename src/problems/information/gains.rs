//! What removing each edge would add to the resistance sum, kept exact by rank-one updates.
//!
//! With b an edge's incidence vector and u = Mb, removing it turns M into M + uuᵀ/(1 − bᵀu), and
//! restoring it turns M into M − uuᵀ/(1 + bᵀu). M is held as a sparse factor and a list of such
//! terms.

use std::sync::Arc;

use rayon::prelude::*;

use super::factor::{BLOCK, Factor};
use super::pattern::Pattern;
use super::remaining::Remaining;
use super::solver::{dot, edge_currents};
use crate::graph::EdgeId;
use crate::solve::Run;

/// After this many terms the graph is factored anew.
const MOST_TERMS: usize = 64;
/// Everything is computed anew once an updated gain is off by this share.
const DRIFT: f64 = 1e-7;

#[derive(Clone)]
pub(super) struct Gains<'a> {
    pub remaining: Remaining<'a>,
    /// The sum of the resistances to the target: the trace of M.
    pub sum: f64,
    run: &'a Run,
    pattern: Arc<Pattern>,
    factor: Arc<Factor>,
    /// Each adds its scale times uuᵀ to the inverse of the factor.
    terms: Vec<(f64, Arc<[f64]>)>,
    /// bᵀMb and |Mb|² for every edge, removed or not.
    forms: Vec<(f64, f64)>,
}

impl<'a> Gains<'a> {
    /// Goes through all columns of M. `None` if the run stops first.
    pub fn new(remaining: Remaining<'a>, pattern: &Arc<Pattern>, run: &'a Run) -> Option<Self> {
        let graph = &remaining.problem.graph;
        let count = graph.vertex_count();
        let factor = Arc::new(Factor::new(pattern, &remaining));
        let mut sum = 0.0;
        let mut forms = vec![(0.0, 0.0); graph.edge_count()];
        let width = BLOCK * run.settings.threads;
        for first in (0..count).step_by(width) {
            if run.should_stop() {
                return None;
            }
            let mut columns = vec![0.0; width.min(count - first) * count];
            columns
                .chunks_mut(count)
                .zip(first..)
                .for_each(|(column, vertex)| column[vertex] = 1.0);
            factor.solve(&mut columns);
            for (column, vertex) in columns.chunks(count).zip(first..) {
                sum += column[vertex];
                for (other, edge) in graph.outgoing().arcs(vertex as u32) {
                    forms[edge as usize].0 += column[vertex] - column[other as usize];
                }
            }
            forms.par_chunks_mut(4096).zip(graph.edges().par_chunks(4096)).for_each(
                |(forms, ends)| {
                    for column in columns.chunks(count) {
                        for (form, &(x, y)) in forms.iter_mut().zip(ends) {
                            form.1 += (column[x as usize] - column[y as usize]).powi(2);
                        }
                    }
                },
            );
        }
        Some(Self {
            remaining,
            sum,
            run,
            pattern: pattern.clone(),
            factor,
            terms: Vec::new(),
            forms,
        })
    }

    /// For an edge that is there and is no bridge.
    pub fn of(&self, edge: EdgeId) -> f64 {
        let (resistance, norm) = self.forms[edge as usize];
        norm / (1.0 - resistance)
    }

    /// The edge with the largest gain; the first among those that differ only by rounding.
    pub fn best(&self, edges: impl IntoIterator<Item = EdgeId>) -> Option<EdgeId> {
        edges.into_iter().reduce(|best, edge| {
            if self.of(edge) > self.of(best) * (1.0 + 1e-10) { edge } else { best }
        })
    }

    /// Removes the best edge, one of the `preferred` if any can go, until the budget is spent or
    /// the run stops.
    pub fn fill(&mut self, preferred: impl Fn(EdgeId) -> bool) {
        while self.remaining.is_short() && !self.run.should_stop() {
            let removable = self.remaining.removable();
            let first_choice = self.best(removable.iter().copied().filter(|&edge| preferred(edge)));
            self.flip(
                first_choice.or_else(|| self.best(removable)).expect("the instance is feasible"),
            );
        }
    }

    /// Removes an edge that is no bridge, or restores one.
    pub fn flip(&mut self, edge: EdgeId) {
        let problem = self.remaining.problem;
        let sign = if self.remaining.has(edge) { 1.0 } else { -1.0 };
        if sign > 0.0 && self.terms.len() >= MOST_TERMS {
            self.factor = Arc::new(Factor::new(&self.pattern, &self.remaining));
            self.terms = Vec::new();
        }
        let u = self.product(&edge_currents(&problem.graph, &[edge]));
        let (x, y) = problem.ends(edge);
        let norm = dot(&u, &u);
        let scale = sign / (1.0 - sign * (u[x] - u[y]));
        let (tracked_resistance, tracked_norm) = self.forms[edge as usize];
        let drift = sign * tracked_norm / (1.0 - sign * tracked_resistance) / (scale * norm) - 1.0;
        self.remaining.flip(edge);
        if drift.abs() > DRIFT
            && let Some(fresh) = Self::new(self.remaining.clone(), &self.pattern, self.run)
        {
            self.run.count("recomputations", 1);
            return *self = fresh;
        }
        let image = self.product(&u);
        for (form, &(x, y)) in self.forms.iter_mut().zip(problem.graph.edges()) {
            let x = x as usize;
            let y = y as usize;
            let step = scale * (u[x] - u[y]);
            form.0 += step * (u[x] - u[y]);
            form.1 += step * (2.0 * (image[x] - image[y]) + step * norm);
        }
        self.sum += scale * norm;
        self.terms.push((scale, u.into()));
    }

    fn product(&self, currents: &[f64]) -> Vec<f64> {
        let mut potentials = currents.to_vec();
        self.factor.solve(&mut potentials);
        for (scale, u) in &self.terms {
            let share = scale * dot(u, currents);
            potentials.iter_mut().zip(u.iter()).for_each(|(potential, u)| *potential += share * u);
        }
        potentials
    }

    /// About how many numbers one flip visits.
    pub fn flip_cost(&self) -> usize {
        let graph = &self.remaining.problem.graph;
        4 * self.pattern.entry_count() + 500 * graph.vertex_count() + 50 * graph.edge_count()
    }

    #[cfg(test)]
    pub fn spoil(&mut self, share: f64) {
        self.forms.iter_mut().for_each(|form| form.1 *= 1.0 + share);
    }
}
