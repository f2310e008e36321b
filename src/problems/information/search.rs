//! Branch and bound over sets of two or more edges, on the edge-by-edge tables.

use super::ceilings::{Ceilings, ceiling};
use super::factor::Factor;
use super::instance::Information;
use super::matrices::{EdgeMatrices, View};
use crate::graph::EdgeId;
use crate::solve::Run;

/// When two edges are left to choose, those coupled more than this with the one before them are
/// always tried.
const CLOSE_COUPLING: f64 = 0.3;

/// `factor` is that of the whole graph, and `edges` are the candidates that are no bridges.
pub(super) fn search(problem: &Information, factor: &Factor, edges: Vec<EdgeId>, run: &Run) {
    let Some(table) = EdgeMatrices::new(&problem.graph, factor, edges, run) else { return };
    let count = problem.graph.vertex_count();
    let inverse = factor.selected_inverse();
    let sum = (0..count).map(|vertex| inverse.resistance(vertex, problem.target as usize)).sum();
    let mut search =
        Search { problem, run, chosen: Vec::new(), needed: 0.0, least_pivot: 0.5 / count as f64 };
    search.read_cutoff();
    if problem.budget == 2 {
        let all: Vec<_> = (0..table.edges.len()).map(|e| (e, f64::INFINITY)).collect();
        search.pairs(&View::unchanged(&table), &all, sum);
    } else {
        search.branch(&table, sum);
    }
    run.exhausted();
}

struct Search<'a> {
    problem: &'a Information,
    run: &'a Run,
    chosen: Vec<EdgeId>,
    /// The resistance sum of a better solution is at least this.
    needed: f64,
    /// A_ee is 0 for a bridge, and at least 1/n for an edge on a cycle. This lies between.
    least_pivot: f64,
}

impl Search<'_> {
    fn read_cutoff(&mut self) {
        self.needed = self.problem.graph.vertex_count() as f64 / self.run.cutoff();
    }

    fn may_improve(&self, sum: f64) -> bool {
        sum >= self.needed || !self.run.settings.reduce
    }

    /// Chooses three or more further edges from `table`. `sum` is the resistance sum so far.
    fn branch(&mut self, table: &EdgeMatrices, sum: f64) {
        let left = self.problem.budget - self.chosen.len();
        let mut ceilings = Ceilings::new(table, left);
        let mut children = 0;
        while ceilings.open.len() >= left && !self.run.should_stop() {
            let top = ceilings.top(left);
            let most = sum + top.iter().sum::<f64>();
            if !self.may_improve(most) {
                break;
            }
            if self.chosen.is_empty() {
                self.run.bound(self.problem.graph.vertex_count() as f64 / most.max(self.needed));
            }
            let pivot = ceilings.highest();
            let view = View::without(table, pivot);
            let all_but_one = sum + top[..left - 1].iter().sum::<f64>();
            let is_useful = |&e: &usize| {
                e != pivot
                    && self.may_improve(all_but_one + ceilings.of[e].ceiling)
                    && view.at(e, e).a > self.least_pivot
            };
            let rows: Vec<usize> = ceilings.open.iter().copied().filter(is_useful).collect();
            let after = sum + ceilings.of[pivot].gain;
            self.chosen.push(table.edges[pivot]);
            if left == 3 {
                let rows: Vec<_> =
                    rows.iter().map(|&e| (e, pair_ceiling(&ceilings, &view, pivot, e))).collect();
                self.pairs(&view, &rows, after);
            } else if rows.len() >= left - 1 {
                self.branch(&view.restricted(&rows), after);
            }
            self.chosen.pop();
            ceilings.close(pivot);
            children += 1;
        }
        self.run.count("nodes", children);
    }

    /// Chooses the last two edges from `rows`, which come with their ceilings.
    fn pairs(&mut self, view: &View, rows: &[(usize, f64)], sum: f64) {
        let (high, low): (Vec<_>, Vec<_>) =
            rows.iter().partition(|row| self.may_improve(sum + 2.0 * row.1));
        for (place, &&(e, ceiling_e)) in high.iter().enumerate() {
            if self.run.should_stop() {
                return;
            }
            let first = view.at(e, e);
            for &&(f, ceiling_f) in high[..place].iter().chain(&low) {
                if !self.may_improve(sum + ceiling_e + ceiling_f) {
                    continue;
                }
                let second = view.at(f, f);
                let both = view.at(e, f);
                let determinant = first.a * second.a - both.a * both.a;
                let numerator = second.a * first.q + first.a * second.q - 2.0 * both.a * both.q;
                if numerator >= (self.needed - sum) * determinant
                    && determinant > self.least_pivot * first.a
                {
                    let last = [view.table.edges[e], view.table.edges[f]];
                    self.problem.offer(&[&self.chosen[..], &last].concat(), self.run);
                    self.read_cutoff();
                }
            }
        }
    }
}

/// The ceiling of `e` in a pair once `pivot` is gone, without a pass over its row.
///
/// A coupling ρ_ef becomes at most (ρ_ef + ρ_ep ρ_fp) / √((1 − ρ_ep²)(1 − ρ_fp²)). A partner with a
/// larger ρ_fp than is assumed here has no ceiling itself, so that pair is tried.
fn pair_ceiling(ceilings: &Ceilings, view: &View, pivot: usize, e: usize) -> f64 {
    let with_pivot = ceilings.coupling(e, pivot);
    let own = view.at(e, e);
    if with_pivot > CLOSE_COUPLING {
        return f64::INFINITY;
    }
    let shrinkage = ((1.0 - with_pivot.powi(2)) * (1.0 - CLOSE_COUPLING.powi(2))).sqrt();
    ceiling(
        own.q / own.a,
        (ceilings.of[e].strongest_coupling + with_pivot * CLOSE_COUPLING) / shrinkage,
    )
}
