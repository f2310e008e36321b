//! What both exact methods start from.

use super::bound::{Relaxation, relax};
use super::greedy;
use super::instance::Influence;
use super::paths::{Fate, Paths};
use super::quota::Quota;
use crate::solve::Run;
use crate::solve::tolerance::LONG_SUM;

const ROOT_ROUNDS: usize = 80;

/// What every exact method starts from: a solution, a bound, and paths that hold an optimal
/// solution.
pub(super) fn prepared(problem: &Influence, run: &Run) -> Paths {
    problem.offer([], run);
    let quota = Quota::new(problem);
    let paths = Paths::new(problem);
    let paths =
        paths.decided(
            |choice| if quota.admits(paths.targets[choice]) { Fate::Open } else { Fate::Kept },
        );
    run.bound(paths.weights[0]);
    if run.settings.warm_start {
        greedy::warm_start(problem, &paths, run);
    }
    reduced(problem, paths, run)
}

/// Keeps every target whose removal rules out a solution as good as the best one.
pub(super) fn reduced(problem: &Influence, mut paths: Paths, run: &Run) -> Paths {
    run.phase("reduce");
    let quota = Quota::new(problem);
    let best = run.best_objective().unwrap_or(f64::INFINITY);
    let cutoff = best + LONG_SUM * problem.influence_before;
    while run.settings.reduce && !run.should_stop() {
        let relaxation =
            relax(&paths, &quota, &mut paths.kept_without(&[]), cutoff, ROOT_ROUNDS, run);
        run.bound(relaxation.bound.min(best));
        let before = paths.targets.len();
        paths = paths.decided(|choice| fate(&relaxation, choice, cutoff));
        run.reduced("candidates_ruled_out_by_bound", before - paths.targets.len());
        if 10 * paths.targets.len() >= 9 * before {
            break;
        }
    }
    run.record("live_candidates", paths.targets.len());
    run.record("arcs", paths.arcs.len());
    paths
}

pub(super) fn fate(relaxation: &Relaxation, choice: usize, cutoff: f64) -> Fate {
    if relaxation.bounds_if_removed[choice] > cutoff { Fate::Kept } else { Fate::Open }
}
