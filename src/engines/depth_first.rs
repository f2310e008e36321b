//! Runs a minimising depth-first search on all threads, with the answer of one thread.
//!
//! Every worker walks the same top of the tree under the same cutoff, and so meets the subtrees in
//! the same order. Each subtree goes to the first worker that reaches it. Better solutions are
//! handed in in that order, and a subtree that found one under an outdated cutoff is redone.
//!
//! Depth first, the bound stays at the root's until the end. So a run that may end early can search
//! in passes, each of which proves only that nothing reaches some aim short of the best solution.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};

use crate::Result;
use crate::base::notes::lock;
use crate::solve::{Item, Run};

/// Each pass should take this many times the nodes of the one before.
const GROWTH: f64 = 4.0;
/// The first aim closes this share of the gap, and no pass closes less than a tenth of that.
const FIRST_STRIDE: f64 = 0.1;
/// A pass of fewer nodes says too little about the growth for the next one to go further than that.
const TELLING_NODES: f64 = 5000.0;

/// Searches until the optimum is proven or the run stops. `walk` must depend on nothing that
/// changes meanwhile but its worker's cutoff.
pub(crate) fn search(run: &Run, walk: impl Fn(&mut Worker) -> Result<()> + Sync) -> Result<()> {
    if !run.should_stop() {
        pass(run, f64::INFINITY, &walk)?;
    }
    run.exhausted();
    Ok(())
}

/// The same with a bound that rises on the way, for a tree that shrinks fast with its cutoff.
pub(crate) fn search_in_passes(
    run: &Run,
    walk: impl Fn(&mut Worker) -> Result<()> + Sync,
) -> Result<()> {
    let progress = run.progress();
    let may_end_early = run.settings.time_limit.is_some() || run.settings.gap > 0.0;
    if let (true, Some(bound), Some(best)) = (may_end_early, progress.bound, progress.objective) {
        let mut stride = FIRST_STRIDE;
        let mut closed = stride;
        let mut nodes_before = 1.0;
        while closed + stride / 2.0 < 1.0 && !run.should_stop() {
            let aim = bound + closed * (best - bound);
            let nodes = pass(run, aim, &walk)?.max(1) as f64;
            if !run.should_stop() {
                run.bound(aim.min(run.best_objective().unwrap_or(aim)));
            }
            stride = next_stride(stride, nodes_before, nodes);
            closed += stride;
            nodes_before = nodes;
        }
    }
    search(run, walk)
}

/// Assumes that the nodes grow exponentially with the aim.
fn next_stride(stride: f64, nodes_before: f64, nodes: f64) -> f64 {
    let factor = GROWTH.ln() / (nodes / nodes_before).ln().max(0.0);
    let longest = if nodes_before < TELLING_NODES { FIRST_STRIDE } else { 1.0 };
    (stride * factor.clamp(0.25, 2.0)).clamp(FIRST_STRIDE / 10.0, longest)
}

/// Finds the best solution that reaches `aim`, if there is one, and returns the number of nodes.
fn pass(run: &Run, aim: f64, walk: &(impl Fn(&mut Worker) -> Result<()> + Sync)) -> Result<usize> {
    let team = Team::default();
    let cutoff = run.cutoff().min(aim);
    let work = |_: rayon::BroadcastContext| {
        let mut worker = Worker { team: Some(&team), aim, cutoff, ..Worker::new(run) };
        // After an error, the others need not go on.
        let give_up = |_: &_| lock(&team.subtrees).claimed = usize::MAX;
        walk(&mut worker).map(|()| worker.nodes).inspect_err(give_up)
    };
    let top = rayon::broadcast(work).into_iter().collect::<Result<Vec<_>>>()?[0];
    let nodes = top + team.nodes.into_inner();
    run.count("nodes", nodes);
    Ok(nodes)
}

/// Searches on this thread alone, for a `walk` that may give up.
pub(crate) fn alone<T>(run: &Run, walk: impl FnOnce(&mut Worker) -> T) -> T {
    let mut worker = Worker::new(run);
    let result = walk(&mut worker);
    run.count("nodes", worker.nodes);
    result
}

#[derive(Default)]
struct Team {
    subtrees: Mutex<Subtrees>,
    one_finished: Condvar,
    nodes: AtomicUsize,
}

#[derive(Default)]
struct Subtrees {
    claimed: usize,
    unfinished: BTreeSet<usize>,
}

/// Marks a subtree as finished, also after an error or a panic.
struct Claim<'a>(&'a Team, usize);

impl Team {
    fn claim(&self, number: usize) -> Option<Claim<'_>> {
        let mut subtrees = lock(&self.subtrees);
        if number < subtrees.claimed {
            return None;
        }
        subtrees.claimed = number + 1;
        subtrees.unfinished.insert(number);
        Some(Claim(self, number))
    }
}

impl Claim<'_> {
    fn wait_for_earlier_ones(&self) {
        let is_behind = |subtrees: &mut Subtrees| subtrees.unfinished.first() != Some(&self.1);
        let waited = self.0.one_finished.wait_while(lock(&self.0.subtrees), is_behind);
        drop(waited.unwrap_or_else(PoisonError::into_inner));
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        lock(&self.0.subtrees).unfinished.remove(&self.1);
        self.0.one_finished.notify_all();
    }
}

/// What one thread's walk knows of the best solution.
pub(crate) struct Worker<'a> {
    pub nodes: usize,
    run: &'a Run,
    /// Present in the top of the tree, which all workers share.
    team: Option<&'a Team>,
    subtrees_met: usize,
    aim: f64,
    cutoff: f64,
    /// In a subtree, solutions wait in `best` for their turn.
    holds_back: bool,
    best: Option<Vec<Item>>,
}

impl<'a> Worker<'a> {
    fn new(run: &'a Run) -> Self {
        Self {
            nodes: 0,
            run,
            team: None,
            subtrees_met: 0,
            aim: f64::INFINITY,
            cutoff: run.cutoff(),
            holds_back: false,
            best: None,
        }
    }

    /// Only solutions up to this value are of interest.
    #[inline]
    pub fn cutoff(&self) -> f64 {
        self.cutoff
    }

    pub fn is_in_shared_top(&self) -> bool {
        self.team.is_some()
    }

    /// Reports a bound on all solutions up to the cutoff.
    pub fn bound(&self, bound: f64) {
        self.run.bound(bound.min(self.cutoff));
    }

    pub fn offer(&mut self, solution: &[Item]) {
        if self.is_in_shared_top() {
            let only_offer = |worker: &mut Worker| {
                worker.offer(solution);
                Ok(())
            };
            self.subtree(only_offer).expect("an offer cannot fail");
        } else if !self.holds_back {
            self.run.offer(solution);
            self.cutoff = self.run.cutoff();
        } else if let Some(value) = self.run.value(solution).filter(|&value| value <= self.cutoff) {
            self.cutoff = self.run.step().cutoff(value);
            self.best = Some(solution.to_vec());
        }
    }

    /// Searches a subtree, unless another worker does. `search` may be called twice.
    pub fn subtree(&mut self, mut search: impl FnMut(&mut Worker) -> Result<()>) -> Result<()> {
        let Some(team) = self.team else { return search(self) };
        self.subtrees_met += 1;
        let Some(claim) = team.claim(self.subtrees_met) else { return Ok(()) };
        let run = self.run;
        let mut attempt = |cutoff: f64| -> Result<Option<Vec<Item>>> {
            let mut worker = Worker { cutoff, holds_back: true, ..Worker::new(run) };
            search(&mut worker)?;
            team.nodes.fetch_add(worker.nodes, Ordering::Relaxed);
            Ok(worker.best)
        };
        let cutoff = run.cutoff().min(self.aim);
        let Some(found) = attempt(cutoff)? else { return Ok(()) };
        claim.wait_for_earlier_ones();
        let now = run.cutoff().min(self.aim);
        let again = if now == cutoff || run.should_stop() { None } else { attempt(now)? };
        let still_counts = now == cutoff || run.should_stop();
        for solution in again.into_iter().chain(still_counts.then_some(found)) {
            run.offer(&solution);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::time::{Duration, Instant};

    use super::*;
    use crate::base::notes::Notes;
    use crate::solve::{Evaluation, Objective, Score, Sense, Settings, Status, Step};

    /// Leaves with scattered values, many of them equal.
    struct Leaves(u32);

    impl Leaves {
        fn value(&self, leaf: u32) -> f64 {
            f64::from(10 + (leaf + self.0).pow(2) % 61)
        }
    }

    impl Objective for Leaves {
        fn sense(&self) -> Sense {
            Sense::Min
        }

        fn step(&self) -> Step {
            Step::ONE
        }

        fn evaluate(&self, solution: &[Item]) -> Evaluation {
            Ok(Score::exact(self.value(Item::only_singles(solution)?[0])))
        }
    }

    #[test]
    fn any_number_of_threads_finds_the_first_optimum_with_and_without_passes() {
        for (shift, threads) in (1..60).zip([1, 2, 5].into_iter().cycle()) {
            let leaves = Arc::new(Leaves(shift));
            let time_limit = (shift % 2 == 0).then_some(Duration::MAX);
            let settings = Settings { time_limit, ..Settings::default() };
            let run = Run::new(leaves.clone(), settings, Notes::default(), Instant::now());
            run.offer(&[Item::Single(0)]);
            run.bound(0.0);
            let scan = |worker: &mut Worker, first: u32| {
                for leaf in first..first + 5 {
                    std::thread::yield_now();
                    if leaves.value(leaf) <= worker.cutoff() {
                        worker.offer(&[Item::Single(leaf)]);
                    }
                }
                Ok(())
            };
            let walk = |worker: &mut Worker| {
                (0..200).step_by(5).try_for_each(|first| match first % 3 {
                    0 => scan(worker, first),
                    _ => worker.subtree(|worker| scan(worker, first)),
                })
            };
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| search_in_passes(&run, walk)).unwrap();
            assert_eq!(run.best_singles(), [61 - shift]);
            let incumbent = run.snapshot().incumbent;
            assert_eq!((incumbent.status(), incumbent.bound()), (Status::Optimal, Some(10.0)));
        }
    }

    #[test]
    fn tiny_passes_do_not_lengthen_the_stride() {
        assert_eq!(next_stride(0.1, 20.0, 21.0), 0.1);
        assert_eq!(next_stride(0.1, 20_000.0, 21_000.0), 0.2);
        assert!((next_stride(0.1, 100.0, 1600.0) - 0.05).abs() < 1e-12);
    }
}
