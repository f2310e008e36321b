//! Greedy removal, and swaps.

use super::instance::Influence;
use super::paths::{ANY_ACTION, FIXED, Flow, Paths};
use super::quota::Quota;
use crate::Result;
use crate::base::Lists;
use crate::engines::lazy_greedy::LazyGreedy;
use crate::solve::Run;
use crate::solve::tolerance::EQUAL;

/// Swapping ends after passes over this many arcs.
const SWAP_WORK: usize = 50_000_000;

/// The rounds of local search under requirements, and what one is taken to cost.
const MOST_ROUNDS: usize = 200;
const PASSES_PER_ROUND: usize = 10;

pub(super) fn solve(problem: &Influence, run: &Run) -> Result<()> {
    run.phase("heuristic");
    let paths = Paths::new(problem);
    if run.requirements.is_empty() {
        greedy(problem, &paths, run);
    } else {
        by_gain_per_cost(problem, &paths, 0, run);
    }
    Ok(())
}

pub(super) fn with_swaps(problem: &Influence, run: &Run) -> Result<()> {
    warm_start(problem, &Paths::new(problem), run);
    Ok(())
}

pub(super) fn warm_start(problem: &Influence, paths: &Paths, run: &Run) {
    run.phase("heuristic");
    if run.requirements.is_empty() {
        greedy(problem, paths, run);
        swap(problem, paths, run);
    } else {
        let rounds = SWAP_WORK / (PASSES_PER_ROUND * (paths.arcs.len() + 1));
        by_gain_per_cost(problem, paths, rounds.min(MOST_ROUNDS), run);
    }
}

/// Greedy under requirements, and then `rounds` of local search.
fn by_gain_per_cost(problem: &Influence, paths: &Paths, rounds: usize, run: &Run) {
    let idle = problem.needed_beside(&paths.targets, problem.candidates(), run);
    let limits = Quota::new(problem).limits(&paths.targets, &idle, run);
    let targets = |places: &[u32]| {
        places.iter().map(|&place| limits.targets[place as usize]).collect::<Vec<_>>()
    };
    let flow = |places: &[u32]| {
        let choices =
            places.iter().map(|&place| place as usize).filter(|&place| place < paths.targets.len());
        Flow::new(paths, &paths.kept_without(&choices.collect::<Vec<_>>()))
    };
    // The limits see only one end of an undirected edge; the quota sees both.
    let gains = |places: &[u32]| {
        let mut quota = Quota::new(problem);
        targets(places).into_iter().for_each(|target| _ = quota.take(target));
        let gains = limits.padded(&flow(places).gains(paths));
        let if_admitted =
            |(gain, &target)| if quota.admits(target) { gain } else { -problem.influence_before };
        gains.into_iter().zip(&limits.targets).map(if_admitted).collect()
    };
    let value = |places: &[u32]| {
        let mut quota = Quota::new(problem);
        let fits = targets(places).into_iter().all(|target| quota.take(target));
        if fits { -flow(places).influence() } else { f64::NEG_INFINITY }
    };
    problem.offer([], run);
    if let Some(start) = limits.budget.greedy(&[], run, gains) {
        problem.offer(targets(&limits.budget.local_search(start, rounds, run, gains, value)), run);
    }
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
            .filter(|&new| gains[new] > gains[old] * (1.0 + EQUAL) && kept[new] > 0.0);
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
