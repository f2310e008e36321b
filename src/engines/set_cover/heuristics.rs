//! Both heuristics in turn, alone or beside a proof.

use std::cell::{Cell, RefCell};
use std::sync::Mutex;
use std::thread::ScopedJoinHandle;

use super::best::Best;
use super::core::CORE_DEPTH;
use super::part::Part;
use super::row_weighting::RowWeighting;
use super::three_phase::ThreePhase;
use crate::base::notes::lock;
use crate::solve::Run;

/// The work between two exchanges of the best cover; some tens of milliseconds.
pub(super) const TURN: usize = 20_000_000;

/// Which heuristics run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mix {
    RowWeighting,
    ThreePhase,
    /// Row weighting on a core. Where there are many columns to choose from, the three phases too.
    Both,
}

pub(super) struct Heuristics {
    root: Part,
    mix: Mix,
    three_phase: ThreePhase,
    /// The work that the three phases are behind their share.
    owed: isize,
    row_weighting: Option<RowWeighting>,
    starts: u64,
    /// The work since a cover was last improved.
    stale: usize,
    /// The same since row weighting last started.
    stale_since_start: usize,
}

impl Heuristics {
    pub fn new(root: &Part, mix: Mix, best: &Best, run: &Run) -> Self {
        /// In a larger matrix the dives price only a core of this depth.
        const HUGE: usize = 2_000_000;
        const WIDE_CORE: usize = 4 * CORE_DEPTH;
        let root =
            if mix != Mix::RowWeighting && root.cover.size() > HUGE && !root.cover.is_partial() {
                root.core_around(&best.cover(), WIDE_CORE)
            } else {
                root.clone()
            };
        Self {
            root,
            mix,
            three_phase: ThreePhase::new(run.random(0)),
            owed: 0,
            row_weighting: None,
            starts: 0,
            stale: 0,
            stale_since_start: 0,
        }
    }

    /// Runs until `patience` work has brought nothing.
    pub fn run(mut self, patience: usize, best: &Best, run: &Run) {
        while self.stale < patience && !best.is_proven() && !run.should_stop() {
            self.advance(TURN.min(patience), best, run);
        }
    }

    fn advance(&mut self, work: usize, best: &Best, run: &Run) {
        let before = best.cost();
        let cover = &self.root.cover;
        let is_wide = cover.costs.len() > 2 * cover.rows.len();
        let lagrangian_work = match self.mix {
            _ if cover.is_partial() => 0,
            Mix::ThreePhase => work,
            Mix::Both if is_wide || cover.uniform_cost().is_none() => work / 2,
            Mix::Both | Mix::RowWeighting => 0,
        };
        if lagrangian_work < work {
            self.weigh_rows(work - lagrangian_work, best, run);
        }
        self.owed += lagrangian_work as isize;
        while self.owed > 0 && !best.is_proven() && !run.should_stop() {
            self.owed -= 1000 + self.three_phase.step(&self.root, best, run) as isize;
        }
        if best.cost() < before {
            self.stale = 0;
            self.stale_since_start = 0;
        } else {
            self.stale += work;
            self.stale_since_start += work;
        }
    }

    fn weigh_rows(&mut self, work: usize, best: &Best, run: &Run) {
        /// The nth start gets n times this many passes over the matrix to find something.
        const PATIENCE: usize = 2000;
        if self.stale_since_start > self.starts as usize * PATIENCE * self.root.cover.size() {
            self.row_weighting = None;
            self.stale_since_start = 0;
        }
        let search = self.row_weighting.get_or_insert_with(|| {
            self.starts += 1;
            let start = best.cover();
            let part = if self.mix == Mix::Both && !self.root.cover.is_partial() {
                // Narrow cores are quick, and wide ones miss less.
                let depth = [2, CORE_DEPTH, 3, 2 * CORE_DEPTH][(self.starts - 1) as usize % 4];

                self.root.core_around(&start, depth)
            } else {
                self.root.clone()
            };
            RowWeighting::new(part, &start, run.random(self.starts))
        });
        search.advance(work, best, run);
    }

    /// Runs `proof`, which reports its work to the function that it gets, and learns from it
    /// whether the best cover is proven.
    ///
    /// The two sides exchange covers after fixed amounts of work, so the result does not depend on
    /// their speeds. With one thread they take turns. `best` is for the detached part `whole`.
    pub fn beside<T>(
        self,
        whole: &Part,
        best: &Best,
        run: &Run,
        proof: impl FnOnce(&dyn Fn(usize) -> bool) -> T,
    ) -> T {
        /// After this many vain turns, a heuristic that shares its thread gets half the work.
        const HALF_LIFE: usize = 25;
        let is_parallel = run.settings.threads > 1;
        let heuristics = Mutex::new(self);
        let take_turn = |start: Vec<u32>| {
            let mut heuristics = lock(&heuristics);
            let own = Best::new(whole, &start, &|_| {}).wanting(best.enough());
            let work = if is_parallel {
                TURN
            } else {
                TURN * HALF_LIFE / (HALF_LIFE + heuristics.stale / TURN)
            };
            heuristics.advance(work, &own, run);
            own.cover()
        };
        std::thread::scope(|scope| {
            let running: RefCell<Option<ScopedJoinHandle<Vec<u32>>>> = RefCell::new(None);
            let collect = || {
                if let Some(turn) = running.take() {
                    let cover =
                        turn.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                    best.offer(whole, &cover);
                }
            };
            let done = Cell::new(0);
            let result = proof(&|work| {
                done.set(done.get() + work);
                while done.get() >= TURN && !best.is_proven() && !run.should_stop() {
                    done.set(done.get() - TURN);
                    collect();
                    let start = best.cover();
                    let thread = is_parallel.then(|| {
                        std::thread::Builder::new().spawn_scoped(scope, || take_turn(start))
                    });
                    match thread {
                        Some(Ok(turn)) => drop(running.replace(Some(turn))),
                        _ => best.offer(whole, &take_turn(best.cover())),
                    }
                }
                best.is_proven()
            });
            collect();
            result
        })
    }
}
