//! Greedy removal, and swaps.

use super::instance::Influence;
use super::paths::{ANY_ACTION, FIXED, Flow, Paths};
use super::quota::Quota;
use crate::Result;
use crate::base::Lists;
use crate::engines::lazy_greedy::LazyGreedy;
use crate::solve::Run;

/// Swapping ends after passes over this many arcs.
const SWAP_WORK: usize = 50_000_000;

pub(super) fn solve(problem: &Influence, run: &Run) -> Result<()> {
    run.phase("heuristic");
    greedy(problem, &Paths::new(problem), run);
    Ok(())
}

pub(super) fn with_swaps(problem: &Influence, run: &Run) -> Result<()> {
    warm_start(problem, &Paths::new(problem), run);
    Ok(())
}

pub(super) fn warm_start(problem: &Influence, paths: &Paths, run: &Run) {
    run.phase("heuristic");
    greedy(problem, paths, run);
    swap(problem, paths, run);
}

/// Gains only fall, so few are looked at again. A removal changes only the actions that pass
/// through it.
fn greedy(problem: &Influence, paths: &Paths, run: &Run) {
    let choices: Lists =
        paths.arcs.iter().map(|arc| (arc.choice != FIXED).then_some(arc.choice)).collect();
    let arcs_of = choices.transposed(paths.targets.len());
    let arcs_of =
        |choice: u32| arcs_of.get(choice as usize).iter().map(|&arc| &paths.arcs[arc as usize]);
    let mut quota = Quota::new(problem);
    let mut kept = paths.kept_without(&[]);
    let mut chosen = Vec::new();
    let mut flow = Flow::new(paths, &kept);
    let mut queue = LazyGreedy::new((0..).zip(flow.gains(paths)));
    while quota.spare > 0 && !run.should_stop() {
        let best = queue.pop(|choice| arcs_of(choice).map(|arc| flow.gain(arc)).sum());
        let Some((choice, _)) = best.filter(|&(_, gain)| gain > 0.0) else { break };
        if !quota.take(paths.targets[choice as usize]) {
            continue;
        }
        chosen.push(choice as usize);
        kept[choice as usize] = 0.0;
        let mut actions: Vec<u32> =
            arcs_of(choice).map(|arc| arc.action).filter(|&one| one != ANY_ACTION).collect();
        actions.dedup();
        for action in actions {
            let [start, end] = [action, action + 1]
                .map(|action| paths.arcs.partition_point(|arc| arc.action < action));
            flow.redo(paths, &paths.arcs[start..end], &kept);
        }
    }
    problem.offer(paths.targets_of(&chosen), run);
}

/// Puts back each removal of the best solution in turn, and makes the best one that then fits.
fn swap(problem: &Influence, paths: &Paths, run: &Run) {
    let choice = |item| paths.targets.binary_search(&problem.target(item).ok()?).ok();
    let mut chosen: Vec<usize> =
        run.best_solution().unwrap_or_default().into_iter().filter_map(choice).collect();
    let mut quota = Quota::new(problem);
    chosen.retain(|&choice| quota.take(paths.targets[choice]));
    let mut kept = paths.kept_without(&chosen);
    let mut idle = 0;
    for turn in (0..chosen.len()).cycle().take(SWAP_WORK / (paths.arcs.len() + 1)) {
        if idle == chosen.len() || run.should_stop() {
            break;
        }
        let old = chosen[turn];
        kept[old] = 1.0;
        quota.release(paths.targets[old]);
        let gains = Flow::new(paths, &kept).gains(paths);
        let better = (0..gains.len())
            .filter(|&new| gains[new] > gains[old] * (1.0 + 1e-9) && kept[new] > 0.0);
        let best = better
            .filter(|&new| quota.admits(paths.targets[new]))
            .max_by(|&a, &b| gains[a].total_cmp(&gains[b]));
        idle = if best.is_some() { 0 } else { idle + 1 };
        chosen[turn] = best.unwrap_or(old);
        kept[chosen[turn]] = 0.0;
        quota.take(paths.targets[chosen[turn]]);
    }
    problem.offer(paths.targets_of(&chosen), run);
}
