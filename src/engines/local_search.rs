//! What heuristics that pick k candidates by position share.

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::solve::{Item, Random, Run};

/// Scoring may take longer than a stopped run waits, so a run with a deadline scores a few stages
/// of a greedy solution.
pub(crate) fn offer_stage(run: &Run, chosen: &[Item]) {
    if run.settings.time_limit.is_some() && [1, 4, 16, 64].contains(&chosen.len()) {
        run.offer(chosen);
    }
}

/// The positions of the `count` largest scores, largest first; the earliest among equals.
pub(crate) fn top(scores: impl IntoIterator<Item = f64>, count: usize) -> Vec<u32> {
    let mut ranked: Vec<(f64, u32)> = scores.into_iter().zip(0..).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.into_iter().take(count).map(|entry| entry.1).collect()
}

/// Replaces one candidate at a time by the best other, while that raises `value` by more than a
/// relative `noise` and `trials` last. `best_next` gives the best addition to a solution, and the
/// value with it.
pub(crate) fn swap(
    (mut solution, mut value): (Vec<u32>, f64),
    noise: f64,
    trials: &mut usize,
    run: &Run,
    best_next: impl Fn(&[u32]) -> Option<(u32, f64)>,
) -> (Vec<u32>, f64) {
    let mut settled = 0;
    while settled < solution.len() && *trials > 0 && !run.should_stop() {
        *trials -= 1;
        solution.rotate_left(1);
        let last = solution.len() - 1;
        settled += 1;
        if let Some((position, reached)) = best_next(&solution[..last])
            && position != solution[last]
            && reached > value * (1.0 + noise)
        {
            solution[last] = position;
            value = reached;
            settled = 1;
        }
    }
    (solution, value)
}

/// A random part of a solution, which leaves out at least one of its candidates.
pub(crate) fn random_part(solution: &[u32], random: &mut Random) -> Vec<u32> {
    let mut part = solution.to_vec();
    part.shuffle(random);
    part.truncate(random.random_range(0..solution.len().max(1) as u32) as usize);
    part
}
