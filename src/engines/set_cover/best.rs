//! The incumbent of a part, which is solved apart from the run's own instance.

use std::sync::Mutex;

use super::instance::Found;
use super::lagrangian::Relaxation;
use super::part::Part;
use crate::base::notes::lock;
use crate::solve::{Run, Step};

/// The best cover and bound of one instance.
pub(super) struct Best<'a> {
    step: Step,
    /// Only covers that cost at most this are wanted, and the first is enough.
    enough: Option<f64>,
    state: Mutex<State>,
    report: &'a (dyn Fn(Found) + Sync),
}

struct State {
    cover: Vec<u32>,
    cost: f64,
    bound: f64,
}

impl<'a> Best<'a> {
    /// Starts with a cover of the open rows of `part`.
    pub fn new(part: &Part, start: &[u32], report: &'a (dyn Fn(Found) + Sync)) -> Self {
        let state = Mutex::new(State { cover: Vec::new(), cost: f64::INFINITY, bound: 0.0 });
        let best =
            Self { step: Step::of(part.cover.costs.iter().copied()), enough: None, state, report };
        best.offer(part, start);
        best
    }

    /// The same with a goal that settles the search once it is met.
    pub fn wanting(self, enough: Option<f64>) -> Self {
        Self { enough, ..self }
    }

    pub fn enough(&self) -> Option<f64> {
        self.enough
    }

    pub fn cover(&self) -> Vec<u32> {
        lock(&self.state).cover.clone()
    }

    pub fn cost(&self) -> f64 {
        lock(&self.state).cost
    }

    pub fn bound(&self) -> f64 {
        lock(&self.state).bound
    }

    /// A better cover costs at most this.
    pub fn cutoff(&self) -> f64 {
        let cost = self.cost();
        match self.enough {
            // The step leaves room for rounding in the bounds.
            Some(enough) if cost > enough => {
                self.step.cutoff(enough + self.step.size()).max(enough).min(self.step.cutoff(cost))
            }
            Some(_) => -1.0,
            None => self.step.cutoff(cost),
        }
    }

    pub fn is_proven(&self) -> bool {
        self.bound() >= self.cost() || self.enough.is_some_and(|enough| self.cost() <= enough)
    }

    /// Offers the taken columns of `part` with these open ones.
    pub fn offer(&self, part: &Part, columns: &[u32]) {
        let cost = part.taken_cost + part.cover.cost(columns);
        let mut state = lock(&self.state);
        if cost < state.cost {
            state.cover = part.completed(columns);
            state.cost = cost;
            (self.report)(Found::Cover(&state.cover));
        }
    }

    /// Records that no cover that is better than the best costs less than `bound`.
    pub fn raise(&self, bound: f64) {
        let bound = if bound > self.cutoff() { self.cost() } else { bound };
        let mut state = lock(&self.state);
        if bound > state.bound {
            state.bound = bound;
            (self.report)(Found::Bound(bound));
        }
    }

    /// Bounds `part` and rounds its relaxed solution. The bound includes what is taken.
    pub fn relax(&self, part: &mut Part, rounds: usize, run: &Run) -> Relaxation {
        let mut relaxation = part.relax(self.cutoff() - part.taken_cost, rounds, run);
        relaxation.bound += part.taken_cost;
        if relaxation.bound <= self.cutoff() && !run.should_stop() {
            self.offer(part, &part.cover.rounded(&part.duals.primal));
        }
        relaxation
    }
}
