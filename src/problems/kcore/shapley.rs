//! Shapley values of edges, from random orders of deletion.

use rand::RngExt;
use rayon::prelude::*;

use super::peeling::{Core, Peeling};
use super::{KCore, rankings};
use crate::Result;
use crate::solve::Run;

/// Orders drawn from one random stream. It is fixed, so that the number of threads does not matter.
const BATCH: usize = 16;

pub(super) fn solve(problem: &KCore, run: &Run) -> Result<()> {
    run.phase("heuristic");
    let by_accuracy = (problem.core.candidates.len().max(2) as f64).ln() / problem.epsilon.powi(2);
    let samples = problem.samples.unwrap_or(by_accuracy.ceil() as u32);
    let totals = total_gains(&problem.core, samples as usize, run);
    rankings::offer_lowest(
        problem,
        problem.core.candidates.iter().map(|&e| -(totals[e as usize] as f64)).collect(),
        run,
    );
    Ok(())
}

/// For each edge, the vertices that leave at its turn, summed over `samples` orders.
pub(super) fn total_gains(core: &Core, samples: usize, run: &Run) -> Vec<u64> {
    let (batches, workers) = (samples.div_ceil(BATCH), rayon::current_num_threads());
    let work = |worker: usize| {
        let mut totals = vec![0; core.edges.len()];
        for batch in (worker..batches).step_by(workers).take_while(|_| !run.should_stop()) {
            add_batch(core, batch, BATCH.min(samples - batch * BATCH), &mut totals, run);
        }
        totals
    };
    let add = |a: Vec<u64>, b: Vec<u64>| a.iter().zip(b).map(|(a, b)| a + b).collect();
    (0..workers).into_par_iter().map(work).reduce_with(add).unwrap_or_default()
}

fn add_batch(core: &Core, batch: usize, samples: usize, totals: &mut [u64], run: &Run) {
    let (mut random, mut peeling) = (run.random(batch as u64), Peeling::new(core));
    let mut order: Vec<_> = core.candidates.iter().map(|&edge| (edge, core.edges[edge as usize])).collect();
    for _ in (0..samples).take_while(|_| !run.should_stop()) {
        peeling.reset();
        // Shuffles as it goes, since the order is of no use once the core is empty.
        let (mut done, mut open) = (0, order.len());
        while done < open && peeling.left.len() < core.size() {
            let pause = done + (open - done).div_ceil(4);
            for turn in done..pause {
                order.swap(turn, random.random_range(turn as u32..open as u32) as usize);
            }
            for &(edge, ends) in &order[done..pause] {
                let gain = peeling.delete(edge, ends);
                if gain > 0 {
                    totals[edge as usize] += gain as u64;
                }
            }
            done = pause;
            open = done + keep_first(&mut order[done..open], |&(_, (u, v))| peeling.holds(u) & peeling.holds(v));
        }
        run.count("samples", 1);
    }
}

/// Moves the items that are `wanted` to the front and counts them. It has no branch to mispredict.
fn keep_first<T>(items: &mut [T], wanted: impl Fn(&T) -> bool) -> usize {
    let mut count = 0;
    for index in 0..items.len() {
        let keep = wanted(&items[index]);
        items.swap(count, index);
        count += usize::from(keep);
    }
    count
}
