//! Continuous greedy with randomised rounding (Medya, *Scalable Algorithms for Network Design*,
//! Algorithm 13).

use rand::RngExt;

use super::instance::Influence;
use super::paths::{Flow, Paths};
use super::quota::Quota;
use crate::Result;
use crate::solve::Run;

const ROUNDINGS: usize = 50;

/// With exact gradients, and roundings that are filled up.
pub(super) fn solve(problem: &Influence, run: &Run) -> Result<()> {
    let paths = Paths::new(problem);
    ascend_and_round(problem, &paths, true, run, |kept| expected_gains(&paths, kept));
    Ok(())
}

/// As printed: each gradient is the mean over a few random sets.
pub(super) fn plain(problem: &Influence, run: &Run) -> Result<()> {
    let paths = Paths::new(problem);
    let mut random = run.random(1);
    let sampled_gains = |kept: &[f64]| {
        let mut sums = vec![0.0; kept.len()];
        for _ in (0..problem.rules.gradient_samples).take_while(|_| !run.should_stop()) {
            let stays = |&share: &f64| f64::from(share == 1.0 || random.random::<f64>() < share);
            let gains = expected_gains(&paths, &kept.iter().map(stays).collect::<Vec<_>>());
            sums.iter_mut().zip(gains).for_each(|(sum, gain)| *sum += gain);
        }
        sums
    };
    ascend_and_round(problem, &paths, false, run, sampled_gains);
    Ok(())
}

/// What each choice adds to a random set that spares each with its share in `kept`.
fn expected_gains(paths: &Paths, kept: &[f64]) -> Vec<f64> {
    Flow::new(paths, kept).gains(paths).iter().zip(kept).map(|(gain, kept)| gain * kept).collect()
}

fn ascend_and_round(
    problem: &Influence,
    paths: &Paths,
    fills_up: bool,
    run: &Run,
    gradient: impl FnMut(&[f64]) -> Vec<f64>,
) {
    run.phase("heuristic");
    let quota = Quota::new(problem);
    let kept = fractional_solution(paths, &quota, problem.rules.steps, run, gradient);
    run.detail("fractional_influence", Flow::new(paths, &kept).influence());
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
            .chain(passed.into_iter().filter(|_| fills_up))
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
}

/// The share kept of each choice, after `steps` moves towards the set with the largest expected
/// gains.
fn fractional_solution(
    paths: &Paths,
    quota: &Quota,
    steps: u32,
    run: &Run,
    mut gradient: impl FnMut(&[f64]) -> Vec<f64>,
) -> Vec<f64> {
    let mut kept = paths.kept_without(&[]);
    let mut picks = vec![0; paths.targets.len()];
    for _ in 0..steps {
        let expected = gradient(&kept);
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
