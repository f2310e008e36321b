//! The paper's two greedy methods on random walks: ApproxiSC and FastICM.

mod estimate;
mod sample;
mod schur;
#[cfg(test)]
mod tests;

use estimate::{BATCH, Estimator};
use rand::RngExt;
use sample::Walks;

use super::instance::Information;
use super::remaining::{Remaining, by_falling_score};
use super::solver::{Solver, dot};
use crate::Result;
use crate::base::memory;
use crate::graph::EdgeId;
use crate::solve::Run;

/// By default there are as many walks as take this many steps, and at least one for each edge.
const STEPS: f64 = 1e7;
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
    let mut plan = Plan::new(&remaining, run);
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
    let is_sampled =
        |&vertex: &usize| vertex != problem.target as usize && random.random_bool(share);
    let sampled: Vec<usize> = (0..problem.graph.vertex_count()).filter(is_sampled).collect();
    run.record("sampled_vertices", sampled.len());

    let (mut kept, mut ranked): (Option<Walks>, Vec<EdgeId>) = (None, Vec::new());
    while remaining.is_short() && !run.should_stop() {
        // Walks grow longer as the target loses edges.
        let held = std::mem::replace(&mut plan, Plan::new(&remaining, run)).bytes;
        if let Err(error) =
            memory::require(plan.bytes - held, "the growth of the random walks", ADVICE)
        {
            problem.finish(remaining, run);
            return Err(error);
        }
        let walks = match &mut kept {
            Some(walks) => {
                walks.repair(&remaining, plan.per_edge, run);
                walks
            }
            None => kept.insert(Walks::new(&remaining, plan.per_edge, run)),
        };
        let removable = remaining.removable();
        let estimator = Estimator::new(&remaining, walks, &removable, run);
        let count = if run.settings.reduce {
            BATCH.max((FULL_ESTIMATE_WORK / plan.steps) as usize)
        } else {
            usize::MAX
        };
        let edges = shortlist(&estimator, &removable, &ranked, count);
        run.reduced("screened_edges", removable.len() - edges.len());
        ranked =
            by_falling_score(edges.iter().copied().zip(estimator.gains(&edges, &sampled, share)));
        if !run.should_stop() {
            remaining.flip(ranked[0]);
        }
        kept = kept.filter(|_| is_fast);
    }
    problem.finish(remaining, run);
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
    fn new(remaining: &Remaining, run: &Run) -> Self {
        let problem = remaining.problem;
        let vertices = problem.graph.vertex_count() as f64;
        let edges = problem.graph.edge_count() as f64;
        let mut degrees = vec![0.0; problem.graph.vertex_count()];
        remaining.edges().flat_map(|(x, y, _)| [x, y]).for_each(|end| degrees[end as usize] += 1.0);
        // M times the degrees gives each vertex's expected steps to the target.
        let mut hitting_times = degrees.clone();
        Solver::new(remaining).solve(&mut hitting_times);
        let steps_each = dot(&degrees, &hitting_times)
            .min(2.0 * edges * problem.walk_length as f64)
            + 2.0 * edges;
        let by_default = (STEPS / steps_each).min(vertices.ln() / EPSILON.powi(2)).ceil() as usize;
        let per_edge = problem.samples.unwrap_or(by_default);
        let sums = run.settings.threads as f64 * (160.0 * edges + 56.0 * BATCH as f64 * vertices);
        Self {
            per_edge,
            steps: per_edge as f64 * steps_each,
            bytes: per_edge as f64 * (5.0 * steps_each + 100.0 * edges) + sums,
        }
    }
}
