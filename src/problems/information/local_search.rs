//! Iterated local search over swaps of a removed and a kept edge.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::gains::Gains;
use super::remaining::by_falling_score;
use crate::graph::EdgeId;
use crate::solve::{Random, Run, WorkLimit};

/// The search ends after about this many operations.
const WORK: usize = 3_000_000_000;
const KICKS_PER_EDGE: usize = 12;
/// A kick forces out one of this many best edges.
const KICK_CHOICES: usize = 30;
const IMPROVEMENT: f64 = 1.0 + 1e-9;

/// Improves on the greedy choice, on cutting the target's own edges first, and on the user's
/// `start`.
pub(super) fn improve(whole: &Gains, start: Option<&[EdgeId]>, run: &Run) {
    let problem = whole.remaining.problem;
    let mut search =
        Search { run, flips: WorkLimit::new(WORK / whole.flip_cost()), random: run.random(0) };
    let filled = |first: &[EdgeId], preferred: &dyn Fn(EdgeId) -> bool| {
        let mut state = whole.clone();
        first.iter().take_while(|_| !run.should_stop()).for_each(|&edge| state.flip(edge));
        state.fill(preferred);
        state
    };
    let mut best = filled(&[], &|_| true);
    problem.finish(best.remaining.clone(), &[], run);
    let mut offered = best.sum;
    // Gains grow as the target loses its edges, which greedy cannot foresee.
    let at_target = filled(&[], &|edge| problem.is_at_target(edge));
    for state in [Some(best.clone()), Some(at_target), start.map(|start| filled(start, &|_| true))]
        .into_iter()
        .flatten()
    {
        let state = search.descend(state);
        if state.sum > best.sum * IMPROVEMENT {
            best = state;
        }
    }
    let mut offer = |best: &Gains| {
        if best.sum > offered * IMPROVEMENT {
            problem.finish(best.remaining.clone(), &[], run);
            offered = best.sum;
        }
    };
    offer(&best);
    for _ in 0..KICKS_PER_EDGE * problem.budget {
        if search.is_over() || problem.budget < 2 {
            break;
        }
        let kicked = search.kick(best.clone());
        let state = search.descend(kicked);
        if state.sum > best.sum * IMPROVEMENT {
            best = state;
            offer(&best);
        }
        run.count("kicks", 1);
    }
}

struct Search<'a> {
    run: &'a Run,
    flips: WorkLimit,
    random: Random,
}

impl Search<'_> {
    fn is_over(&self) -> bool {
        self.flips.is_over(self.run)
    }

    fn flip(&mut self, state: &mut Gains, edge: EdgeId) {
        self.flips.spend(1);
        state.flip(edge);
    }

    /// Swaps each removed edge in turn for the best other one, until no swap helps.
    fn descend<'a>(&mut self, mut state: Gains<'a>) -> Gains<'a> {
        let count = state.remaining.removed().len();
        let mut place = 0;
        let mut failures = 0;
        while failures < count && !self.is_over() {
            let restored = state.remaining.removed()[place];
            let mut trial = state.clone();
            self.flip(&mut trial, restored);
            let other = trial
                .best(trial.remaining.removable().into_iter().filter(|&edge| edge != restored));
            if let Some(other) =
                other.filter(|&other| trial.sum + trial.of(other) > state.sum * IMPROVEMENT)
            {
                self.flip(&mut trial, other);
                state = trial;
                failures = 0;
            } else {
                place = (place + 1) % count;
                failures += 1;
            }
        }
        state
    }

    /// Restores a few edges, forces out a good one that greedy might pass over, and fills up with
    /// other edges.
    fn kick<'a>(&mut self, mut state: Gains<'a>) -> Gains<'a> {
        let problem = state.remaining.problem;
        let count = self.random.random_range(2..=problem.budget.min(6));
        let restored: Vec<EdgeId> =
            state.remaining.removed().sample(&mut self.random, count).copied().collect();
        restored.iter().for_each(|&edge| self.flip(&mut state, edge));
        let ranked = by_falling_score(
            state.remaining.removable().into_iter().map(|edge| (edge, state.of(edge))),
        );
        let forced = *ranked[..ranked.len().min(KICK_CHOICES)]
            .choose(&mut self.random)
            .expect("an edge is back");
        self.flip(&mut state, forced);
        self.flips.spend(count);
        state.fill(|edge| !restored.contains(&edge));
        state
    }
}
