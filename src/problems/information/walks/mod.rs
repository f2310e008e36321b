//! The paper's two greedy methods on random walks: ApproxiSC and FastICM (Liu, Zhou, Zehmakan and
//! Zhang, *A Fast Algorithm for Moderating Critical Nodes via Edge Removal*).
//!
//! The walks end at a hub. Walks to the target would grow longer with each edge that it loses.

mod estimate;
mod sample;
mod schur;
mod sums;
#[cfg(test)]
mod tests;

use estimate::{BATCH, Estimator};
use rand::RngExt;
use sample::{TARGET_WALKS, Walks};
use sums::Sums;

use super::instance::Information;
use super::remaining::{Remaining, by_falling_score};
use super::solver::Solver;
use crate::Result;
use crate::base::memory;
use crate::graph::EdgeId;
use crate::solve::Run;

/// By default there are as many walks as take this many steps, and at least `FEWEST` for each edge.
const STEPS: f64 = 1e7;
const FEWEST: usize = 12;
/// By default there are no more walks than this accuracy needs.
const EPSILON: f64 = 0.1;
/// Beyond one batch, edges are estimated in full while their number times the steps stays below
/// this.
const FULL_ESTIMATE_WORK: f64 = 2e8;

/// Algorithm 4: new walks in each round, and every vertex counts.
pub(super) fn approxi_sc(problem: &Information, run: &Run) -> Result<()> {
    greedy(problem, false, run)
}

/// Algorithm 5: the walks are repaired after each removal, and a sample of the vertices stands for
/// all.
pub(super) fn fast_icm(problem: &Information, run: &Run) -> Result<()> {
    greedy(problem, true, run)
}

fn greedy(problem: &Information, is_fast: bool, run: &Run) -> Result<()> {
    let mut remaining = Remaining::new(problem, &[]);
    let mut plan = Plan::new(&remaining, problem.samples, run);
    memory::require(plan.bytes, "storing the random walks", ADVICE)?;
    problem.offer_early(run);
    run.phase("heuristic");
    run.record("walks_per_edge", plan.per_edge);
    // Lemma 8.3's probability, with ε = α/2φ and ρ = ln n/ε².
    let share = if is_fast {
        (plan.per_edge as f64 / problem.graph.vertex_count() as f64).sqrt().min(1.0)
    } else {
        1.0
    };
    let mut random = run.random(0);
    let is_sampled = |&vertex: &usize| {
        ![problem.target, problem.hub].contains(&(vertex as u32)) && random.random_bool(share)
    };
    let sampled: Vec<usize> = (0..problem.graph.vertex_count()).filter(is_sampled).collect();
    run.record("sampled_vertices", sampled.len());

    let per_edge = plan.per_edge;
    let mut kept: Option<(Walks, Sums)> = None;
    let mut ranked = Vec::new();
    while remaining.is_short() && !run.should_stop() {
        let held = std::mem::replace(&mut plan, Plan::new(&remaining, Some(per_edge), run)).bytes;
        if let Err(error) =
            memory::require(plan.bytes - held, "the growth of the random walks", ADVICE)
        {
            problem.finish(remaining, &ranked, run);
            return Err(error);
        }
        let (walks, sums) = match kept.take() {
            Some((mut walks, mut sums)) => {
                for (changed, sign) in walks.repair(&remaining, run).iter().zip([-1, 1]) {
                    sums.add(&Sums::new(problem, changed, run), sign);
                }
                (walks, sums)
            }
            None => {
                let walks = Walks::new(&remaining, per_edge, run);
                let sums = Sums::new(problem, walks.of_edge.iter().flatten(), run);
                (walks, sums)
            }
        };
        let removable = remaining.removable();
        let estimator = Estimator::new(problem, &walks, &sums, run);
        let count = if run.settings.reduce {
            BATCH.max((FULL_ESTIMATE_WORK / plan.steps) as usize)
        } else {
            usize::MAX
        };
        let edges = shortlist(&estimator, &removable, &ranked, count);
        run.reduced("screened_edges", removable.len() - edges.len());
        let gains = estimator.gains(&edges, &sampled);
        if !run.should_stop() {
            ranked = by_falling_score(edges.into_iter().zip(gains));
            remaining.flip(ranked[0]);
        }
        kept = is_fast.then_some((walks, sums));
    }
    problem.finish(remaining, &ranked, run);
    Ok(())
}

const ADVICE: &str = "--method sketch needs far less";

/// `count` edges: the best of the round before, then the best by either guess.
fn shortlist(
    estimator: &Estimator,
    removable: &[EdgeId],
    before: &[EdgeId],
    count: usize,
) -> Vec<EdgeId> {
    if removable.len() <= count {
        return removable.to_vec();
    }
    let guesses: Vec<_> = removable.iter().map(|&edge| (edge, estimator.guesses(edge))).collect();
    let [low, high] =
        [0, 1].map(|kind| by_falling_score(guesses.iter().map(|&(edge, both)| (edge, both[kind]))));
    let survivors =
        before.iter().copied().filter(|edge| removable.binary_search(edge).is_ok()).take(count / 4);
    let mut listed = rustc_hash::FxHashSet::default();
    let by_guess = low.into_iter().zip(high).flat_map(<[EdgeId; 2]>::from);
    survivors.chain(by_guess).filter(|&edge| listed.insert(edge)).take(count).collect()
}

/// How many walks to take, and what they are expected to cost.
struct Plan {
    per_edge: usize,
    steps: f64,
    bytes: f64,
}

impl Plan {
    fn new(remaining: &Remaining, per_edge: Option<usize>, run: &Run) -> Self {
        let problem = remaining.problem;
        let vertices = problem.graph.vertex_count() as f64;
        let edges = problem.graph.edge_count() as f64;
        let mut degrees = vec![0.0; problem.graph.vertex_count()];
        remaining.edges().flat_map(|(x, y, _)| [x, y]).for_each(|end| degrees[end as usize] += 1.0);
        // If the hub takes up a current of each vertex's degree, potentials are expected steps to
        // it.
        let hub = problem.hub as usize;
        let mut potentials = degrees.clone();
        potentials[hub] -= degrees.iter().sum::<f64>();
        Solver::new(remaining).solve(&mut potentials);
        let steps = |vertex: usize| {
            (potentials[vertex] - potentials[hub]).min(problem.walk_length as f64) + 1.0
        };
        let of_edges: f64 =
            degrees.iter().enumerate().map(|(vertex, degree)| degree * steps(vertex)).sum();
        let steps_each = of_edges + 2.0 * TARGET_WALKS as f64 * steps(problem.target as usize);
        let by_default = (STEPS / steps_each).min(vertices.ln() / EPSILON.powi(2)).ceil() as usize;
        let per_edge = per_edge.unwrap_or(by_default.max(FEWEST));
        let sums = run.settings.threads as f64 * (160.0 * edges + 56.0 * BATCH as f64 * vertices);
        Self {
            per_edge,
            steps: per_edge as f64 * steps_each,
            bytes: per_edge as f64 * (5.0 * steps_each + 100.0 * edges) + sums,
        }
    }
}
