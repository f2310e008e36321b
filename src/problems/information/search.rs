//! Branch and bound over sets of two or more edges, on the edge-by-edge tables.

use super::ceilings::{Ceilings, ceiling};
use super::factor::Factor;
use super::instance::Information;
use super::matrices::{EdgeMatrices, View};
use crate::Result;
use crate::engines::depth_first::{self, Worker};
use crate::graph::EdgeId;
use crate::solve::Run;

/// When two edges are left to choose, those coupled more than this with the one before them are
/// always tried.
const CLOSE_COUPLING: f64 = 0.3;

/// The nodes below this many removals are shared out among the threads, unless fewer than
/// `SHARED_HEIGHT` removals are then left.
const SHARED_DEPTH: usize = 3;
const SHARED_HEIGHT: usize = 4;

/// `factor` is that of the whole graph, and `edges` are the candidates that are no bridges.
pub(super) fn search(
    problem: &Information,
    factor: &Factor,
    edges: Vec<EdgeId>,
    run: &Run,
) -> Result<()> {
    let Some(table) = EdgeMatrices::new(&problem.graph, factor, edges, run) else { return Ok(()) };
    let count = problem.graph.vertex_count();
    let inverse = factor.selected_inverse();
    let sum = (0..count).map(|vertex| inverse.resistance(vertex, problem.target as usize)).sum();
    let search = Search { problem, run, least_pivot: 0.5 / count as f64 };
    if problem.budget > 2 {
        return depth_first::search(run, |worker| search.branch(&table, &[], sum, worker));
    }
    let all: Vec<_> = (0..table.edges.len()).map(|e| (e, f64::INFINITY)).collect();
    depth_first::alone(run, |worker| {
        search.pairs(&View::unchanged(&table), &all, &[], sum, worker)
    });
    run.exhausted();
    Ok(())
}

struct Search<'a> {
    problem: &'a Information,
    run: &'a Run,
    /// A_ee is 0 for a bridge, and at least 1/n for an edge on a cycle. This lies between.
    least_pivot: f64,
}

impl Search<'_> {
    /// The resistance sum of a wanted solution is at least this.
    fn needed(&self, worker: &Worker) -> f64 {
        self.problem.graph.vertex_count() as f64 / worker.cutoff()
    }

    /// The same for pruning.
    fn floor(&self, worker: &Worker) -> f64 {
        if self.run.settings.reduce { self.needed(worker) } else { 0.0 }
    }

    /// Chooses three or more further edges from `table`. `sum` is the resistance sum without
    /// `chosen`.
    fn branch(
        &self,
        table: &EdgeMatrices,
        chosen: &[EdgeId],
        sum: f64,
        worker: &mut Worker,
    ) -> Result<()> {
        let budget = self.problem.budget;
        let left = budget - chosen.len();
        let is_shared = chosen.len() + 1 >= SHARED_DEPTH.min(budget.saturating_sub(SHARED_HEIGHT));
        let mut ceilings = Ceilings::new(table, left);
        while ceilings.open.len() >= left && !self.run.should_stop() {
            let top = ceilings.top(left);
            let most = sum + top.iter().sum::<f64>();
            if most < self.floor(worker) {
                break;
            }
            // Later on, other threads may still be at work on earlier edges.
            if chosen.is_empty() && ceilings.open.len() == table.edges.len() {
                worker.bound(self.problem.graph.vertex_count() as f64 / most);
            }
            let pivot = ceilings.highest();
            let all_but_one = sum + top[..left - 1].iter().sum::<f64>();
            let child = |worker: &mut Worker| {
                worker.nodes += 1;
                let view = View::without(table, pivot);
                let floor = self.floor(worker);
                let is_useful = |&e: &usize| {
                    e != pivot
                        && all_but_one + ceilings.of[e].ceiling >= floor
                        && view.at(e, e).a > self.least_pivot
                };
                let rows: Vec<usize> = ceilings.open.iter().copied().filter(is_useful).collect();
                let after = sum + ceilings.of[pivot].gain;
                let chosen = [chosen, &[table.edges[pivot]]].concat();
                if left == 3 {
                    let rows: Vec<_> = rows
                        .iter()
                        .map(|&e| (e, pair_ceiling(&ceilings, &view, pivot, e)))
                        .collect();
                    self.pairs(&view, &rows, &chosen, after, worker);
                } else if rows.len() >= left - 1 {
                    self.branch(&view.restricted(&rows), &chosen, after, worker)?;
                }
                Ok(())
            };
            if is_shared {
                worker.subtree(child)?;
            } else {
                child(worker)?;
            }
            ceilings.close(pivot);
        }
        Ok(())
    }

    /// Chooses the last two edges from `rows`, which come with their ceilings.
    fn pairs(
        &self,
        view: &View,
        rows: &[(usize, f64)],
        chosen: &[EdgeId],
        sum: f64,
        worker: &mut Worker,
    ) {
        let floor = self.floor(worker) - sum;
        let mut needed = self.needed(worker) - sum;
        let with_diagonal = rows.iter().map(|&(e, ceiling)| (e, ceiling, view.at(e, e)));
        let (high, low): (Vec<_>, Vec<_>) = with_diagonal.partition(|row| 2.0 * row.1 >= floor);
        for (place, &(e, ceiling_e, first)) in high.iter().enumerate() {
            if self.run.should_stop() {
                return;
            }
            for &(f, ceiling_f, second) in high[..place].iter().chain(&low) {
                if ceiling_e + ceiling_f < floor {
                    continue;
                }
                let both = view.at(e, f);
                let determinant = first.a * second.a - both.a * both.a;
                let numerator = second.a * first.q + first.a * second.q - 2.0 * both.a * both.q;
                if numerator >= needed * determinant && determinant > self.least_pivot * first.a {
                    let last = [view.table.edges[e], view.table.edges[f]];
                    worker.offer(&self.problem.items(&[chosen, &last].concat()));
                    needed = self.needed(worker) - sum;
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
