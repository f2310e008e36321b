//! Heuristics under requirements, by gain per cost.

use std::cell::RefCell;

use super::instance::KCore;
use super::peeling::Peeling;
use crate::engines::budget::Budget;
use crate::solve::{Item, Run};

/// How much it counts to bring a vertex nearer to leaving, in each of the greedy starts.
const FORESIGHTS: [f64; 3] = [0.01, 0.5, 2.0];
/// The rounds of local search from each start: this many at most, and fewer with many candidates.
const MOST_ROUNDS: usize = 100;
const ROUNDS_TIMES_CANDIDATES: usize = 500_000;

struct Planner<'a> {
    problem: &'a KCore,
    choices: Vec<Item>,
    limits: Budget,
    peeling: RefCell<Peeling<'a>>,
    run: &'a Run,
}

/// Greedy Cut by vertices per cost.
pub(super) fn greedy(problem: &KCore, run: &Run) {
    let planner = Planner::new(problem, run);
    let found = planner.limits.greedy(&[], run, |chosen| planner.gains(chosen, FORESIGHTS[0]));
    found.inspect(|chosen| planner.offer(chosen));
}

/// Local search from the run's best solution and from greedy ones.
pub(super) fn improve(problem: &KCore, run: &Run) {
    let planner = Planner::new(problem, run);
    let Planner { limits, choices, .. } = &planner;
    let rounds = MOST_ROUNDS.min(ROUNDS_TIMES_CANDIDATES / (choices.len() + 1));
    let place = |edge| problem.core.candidates.binary_search(&edge).ok().map(|place| place as u32);
    let best = problem.core.edges_of(&run.best_solution().unwrap_or_default());
    let best: Vec<u32> = best.into_iter().filter_map(place).collect();
    let mut given = limits.repair(&best, choices.len()).filter(|_| !best.is_empty());
    for foresight in FORESIGHTS {
        let gains = |chosen: &[u32]| planner.gains(chosen, foresight);
        for start in limits.greedy(&[], run, gains).into_iter().chain(given.take()) {
            planner.offer(&start);
            let left = |chosen: &[u32]| planner.delete_only(chosen) as f64;
            planner.offer(&limits.local_search(start, rounds, run, gains, left));
        }
        if run.should_stop() {
            break;
        }
    }
}

impl<'a> Planner<'a> {
    fn new(problem: &'a KCore, run: &'a Run) -> Self {
        let choices = problem.choices(run);
        let limits = problem.limits(&choices, run);
        Self { problem, choices, limits, peeling: RefCell::new(Peeling::new(&problem.core)), run }
    }

    fn offer(&self, chosen: &[u32]) {
        self.run
            .offer(&chosen.iter().map(|&place| self.choices[place as usize]).collect::<Vec<_>>());
    }

    /// Returns how many vertices leave.
    fn delete_only(&self, chosen: &[u32]) -> usize {
        let mut peeling = self.peeling.borrow_mut();
        peeling.reset();
        let edges =
            chosen.iter().filter_map(|&place| self.problem.core.candidates.get(place as usize));
        edges.map(|&edge| peeling.delete(edge)).sum()
    }

    fn gains(&self, chosen: &[u32], foresight: f64) -> Vec<f64> {
        self.delete_only(chosen);
        let mut peeling = self.peeling.borrow_mut();
        let core = &self.problem.core;
        let gain = |&edge| {
            if !peeling.holds_edge(edge) {
                return 0.0;
            }
            let (u, v) = core.edges[edge as usize];
            let progress = [u, v].map(|end| f64::from(peeling.slack(end)).powi(-2));
            let mark = peeling.mark();
            let left = peeling.delete(edge);
            peeling.undo(mark);
            left as f64 + foresight * (progress[0] + progress[1])
        };
        let mut gains: Vec<f64> = core.candidates.iter().map(gain).collect();
        gains.resize(self.choices.len(), 0.0);
        gains
    }
}
