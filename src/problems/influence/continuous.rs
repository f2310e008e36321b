//! Continuous greedy with randomised rounding.

use rand::RngExt;

use super::instance::Influence;
use super::paths::{Flow, Paths};
use super::quota::Quota;
use crate::Result;
use crate::solve::Run;

const ROUNDINGS: usize = 50;

pub(super) fn solve(problem: &Influence, run: &Run) -> Result<()> {
    run.phase("heuristic");
    let paths = Paths::new(problem);
    let quota = Quota::new(problem);
    let kept = fractional_solution(&paths, &quota, problem.rules.steps, run);
    run.detail("fractional_influence", Flow::new(&paths, &kept).influence());
    let mut order: Vec<usize> = (0..kept.len()).filter(|&choice| kept[choice] < 1.0).collect();
    order.sort_by(|&a, &b| kept[a].total_cmp(&kept[b]));
    let mut random = run.random(0);
    let mut best = (f64::INFINITY, Vec::new());
    for _ in 0..ROUNDINGS {
        // Those that the draw passes over may still fill what it leaves of the quota.
        let (drawn, passed): (Vec<usize>, Vec<usize>) =
            order.iter().partition(|&&choice| random.random::<f64>() >= kept[choice]);
        let mut quota = quota.clone();
        let chosen: Vec<usize> = drawn
            .into_iter()
            .chain(passed)
            .filter(|&choice| quota.take(paths.targets[choice]))
            .collect();
        let influence = paths.influence_without(&chosen);
        if influence < best.0 {
            best = (influence, chosen);
        }
        if run.should_stop() {
            break;
        }
    }
    problem.offer(paths.targets_of(&best.1), run);
    Ok(())
}

/// The share kept of each choice, after `steps` moves towards the set with the largest expected
/// gains.
fn fractional_solution(paths: &Paths, quota: &Quota, steps: u32, run: &Run) -> Vec<f64> {
    let mut kept = paths.kept_without(&[]);
    let mut picks = vec![0; paths.targets.len()];
    for _ in 0..steps {
        let gains = Flow::new(paths, &kept).gains(paths);
        let expected: Vec<f64> = gains.iter().zip(&kept).map(|(gain, kept)| gain * kept).collect();
        for choice in quota.heaviest(&paths.targets, &expected) {
            picks[choice] += 1;
            kept[choice] = f64::from(steps - picks[choice]) / f64::from(steps);
        }
        if run.should_stop() {
            break;
        }
    }
    kept
}
