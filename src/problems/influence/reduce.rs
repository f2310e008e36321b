//! What both exact methods start from.

use super::bound::relax;
use super::greedy;
use super::instance::{Influence, Target};
use super::paths::Paths;
use super::quota::Quota;
use crate::engines::budget::Decision;
use crate::solve::Run;
use crate::solve::tolerance::LONG_SUM;

const ROOT_ROUNDS: usize = 80;
/// The reduction is repeated while it leaves less than this share of the candidates.
const WORTH_REPEATING: f64 = 0.9;

/// What is left to decide.
#[derive(Clone)]
pub(super) struct Residual {
    pub paths: Paths,
    /// The candidates that gain nothing, but that a requirement may call for.
    pub idle: Vec<Target>,
}

/// Offers a solution and a bound. What it returns holds an optimal solution.
pub(super) fn prepared(problem: &Influence, run: &Run) -> Residual {
    problem.offer([], run);
    let quota = Quota::new(problem);
    let paths = Paths::new(problem);
    let paths = paths.decided(|choice| {
        if quota.admits(paths.targets[choice]) { Decision::Free } else { Decision::Out }
    });
    run.bound(paths.weights[0]);
    if run.settings.warm_start {
        greedy::warm_start(problem, &paths, run);
    }
    let idle = problem.needed_beside(&paths.targets, problem.candidates(), run);
    reduced(problem, Residual { paths, idle }, run)
}

/// Keeps every target whose removal rules out a solution as good as the best one.
pub(super) fn reduced(problem: &Influence, residual: Residual, run: &Run) -> Residual {
    run.phase("reduce");
    let Residual { mut paths, idle } = residual;
    let quota = Quota::new(problem);
    let best = run.best_objective().unwrap_or(f64::INFINITY);
    let cutoff = best + LONG_SUM * problem.influence_before;
    while run.settings.reduce && !run.should_stop() {
        let limits = quota.limits(&paths.targets, &idle, run);
        let mut kept = paths.kept_without(&[]);
        let Some(relaxation) = relax(&paths, &limits, &mut kept, cutoff, ROOT_ROUNDS, run) else {
            break;
        };
        run.bound(relaxation.bound.min(best));
        let before = paths.targets.len();
        paths = paths.decided(|choice| relaxation.decision(choice, cutoff));
        run.reduced("candidates_ruled_out_by_bound", before - paths.targets.len());
        if paths.targets.len() as f64 >= WORTH_REPEATING * before as f64 {
            break;
        }
    }
    run.record("live_candidates", paths.targets.len());
    run.record("arcs", paths.arcs.len());
    Residual { paths, idle }
}
