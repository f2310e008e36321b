//! A method's view of the run it is part of.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rand::SeedableRng;
use serde_json::{Map, Value};

use super::{
    Incumbent, Item, Objective, Requirements, Score, Sense, Settings, Status, Step, StopReason,
};
use crate::base::notes::{Notes, lock};

/// The generator behind every random choice. Its stream is the same on every platform.
pub(crate) type Random = rand_pcg::Pcg64Mcg;

/// Where a method reports solutions and bounds, and learns that it should stop.
///
/// A method that is told to stop returns `Ok(())`; whatever it has offered by then is the result.
pub(crate) struct Run {
    pub settings: Settings,
    pub notes: Notes,
    /// A method that takes them must not assume that a choice within the budget is feasible.
    pub requirements: Requirements,
    objective: Arc<dyn Objective>,
    step: Step,
    started: Instant,
    stop: AtomicBool,
    state: Mutex<State>,
}

/// Where a run stands.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The wall time so far.
    pub elapsed: Duration,
    /// What the method is doing, for display.
    pub phase: &'static str,
    /// The value of the best solution so far.
    pub objective: Option<f64>,
    /// No solution is better than this.
    pub bound: Option<f64>,
    /// The distance between the two, relative to the larger.
    pub gap: Option<f64>,
}

/// All that a run has recorded.
#[derive(Clone, Debug)]
pub(crate) struct State {
    pub incumbent: Incumbent,
    pub stopped: Option<StopReason>,
    pub details: Map<String, Value>,
    pub reductions: Map<String, Value>,
    pub statistics: Map<String, Value>,
    /// Each phase with the time at which it began.
    pub phases: Vec<(&'static str, Duration)>,
}

impl Run {
    /// The time limit counts from `started`.
    pub fn new(
        objective: Arc<dyn Objective>,
        settings: Settings,
        notes: Notes,
        started: Instant,
    ) -> Self {
        let step = objective.step();
        let state = State {
            incumbent: Incumbent::new(objective.sense(), step),
            stopped: None,
            details: Map::new(),
            reductions: Map::new(),
            statistics: Map::new(),
            phases: vec![("read", Duration::ZERO)],
        };
        Self {
            settings,
            notes,
            requirements: Requirements::default(),
            objective,
            step,
            started,
            stop: AtomicBool::new(false),
            state: Mutex::new(state),
        }
    }

    pub fn under(self, requirements: Requirements) -> Self {
        Self { requirements, ..self }
    }

    /// Whether time is up, the user has cancelled or the gap is closed. One atomic load: ask often.
    #[inline]
    pub fn should_stop(&self) -> bool {
        #[cfg(test)]
        if self
            .settings
            .polls_allowed
            .as_ref()
            .is_some_and(|left| left.fetch_sub(1, Ordering::Relaxed) == 0)
        {
            self.request_stop(StopReason::Interrupted);
        }
        self.stop.load(Ordering::Relaxed)
    }

    pub fn request_stop(&self, reason: StopReason) {
        lock(&self.state).stopped.get_or_insert(reason);
        self.stop.store(true, Ordering::SeqCst);
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.settings.time_limit.map(|limit| limit.saturating_sub(self.elapsed()))
    }

    /// A generator that depends only on the seed and `stream`. Give each parallel task its own
    /// stream.
    pub fn random(&self, stream: u64) -> Random {
        Random::seed_from_u64(
            self.settings.seed ^ stream.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15),
        )
    }

    pub fn sense(&self) -> Sense {
        self.objective.sense()
    }

    pub fn step(&self) -> Step {
        self.step
    }

    /// Evaluates a solution from scratch and keeps it if it is the best. Returns its objective if
    /// it is feasible.
    pub fn offer(&self, solution: &[Item]) -> Option<f64> {
        let mut solution = solution.to_vec();
        solution.sort_unstable();
        solution.dedup();
        self.requirements.check(&solution).ok()?;
        let score = self.objective.evaluate(&solution).ok()?;
        let objective = score.objective;
        self.offer_scored(solution, score);
        Some(objective)
    }

    /// The objective of a solution of distinct items, if it is feasible. Nothing is kept.
    pub fn value(&self, solution: &[Item]) -> Option<f64> {
        self.requirements.check(solution).ok()?;
        Some(self.objective.evaluate(solution).ok()?.objective)
    }

    /// For the rare method whose answer the problem's own evaluation would refuse, such as one over
    /// budget.
    pub fn offer_scored(&self, solution: Vec<Item>, score: Score) {
        self.update(|incumbent| {
            incumbent.offer(solution, score);
        });
    }

    /// Reports that no solution at all is better than `bound`.
    pub fn bound(&self, bound: f64) {
        self.update(|incumbent| incumbent.tighten(bound));
    }

    /// Reports that a complete search has ruled out everything better than the best solution.
    ///
    /// It is ignored once a stop was requested, since the search may then have been cut short.
    pub fn exhausted(&self) {
        if self.stop.load(Ordering::SeqCst) {
            return;
        }
        self.update(|incumbent| match incumbent.objective() {
            Some(objective) => incumbent.tighten(objective),
            None => incumbent.declare_infeasible("a complete search found no solution".to_owned()),
        });
    }

    /// Reports a proof that there is no solution.
    pub fn infeasible(&self, reason: impl Into<String>) {
        self.update(|incumbent| incumbent.declare_infeasible(reason.into()));
    }

    fn update(&self, change: impl FnOnce(&mut Incumbent)) {
        let mut state = lock(&self.state);
        change(&mut state.incumbent);
        let is_over = state.incumbent.is_closed() || state.incumbent.status() == Status::Infeasible;
        let gap = state.incumbent.gap();
        drop(state);
        if is_over {
            self.request_stop(StopReason::Finished);
        } else if gap.is_some_and(|gap| gap <= self.settings.gap) {
            self.request_stop(StopReason::Gap);
        }
    }

    /// The best solution so far; at the outset, the user's own start if there is one.
    pub fn best_solution(&self) -> Option<Vec<Item>> {
        lock(&self.state).incumbent.best().map(|(solution, _)| solution.clone())
    }

    /// The vertices or sets of the best solution; none if there is no solution.
    pub fn best_singles(&self) -> Vec<u32> {
        self.best_solution()
            .and_then(|solution| Item::only_singles(&solution).ok())
            .unwrap_or_default()
    }

    pub fn best_objective(&self) -> Option<f64> {
        lock(&self.state).incumbent.objective()
    }

    /// The value that a part of the search must be able to reach (≤ when minimising) to be worth a
    /// visit.
    ///
    /// It takes a lock, so keep it in a hot loop and read it again after an offer.
    pub fn cutoff(&self) -> f64 {
        self.sense().sign() * lock(&self.state).incumbent.cutoff()
    }

    /// Begins a phase, such as "reduce", "heuristic" or "search", and ends the one before.
    pub fn phase(&self, name: &'static str) {
        #[cfg(test)]
        self.should_stop();
        lock(&self.state).phases.push((name, self.elapsed()));
    }

    /// Adds to the count of what a reduction removed, under a snake_case name.
    pub fn reduced(&self, name: &str, count: usize) {
        add(&mut lock(&self.state).reductions, name, count);
    }

    /// Adds to a counter, such as "nodes" or "iterations".
    pub fn count(&self, name: &str, count: usize) {
        add(&mut lock(&self.state).statistics, name, count);
    }

    /// Sets a statistic, such as the size of a model.
    pub fn record(&self, name: &str, value: impl Into<Value>) {
        lock(&self.state).statistics.insert(name.to_owned(), value.into());
    }

    /// Sets a figure about the result that only this method knows.
    pub fn detail(&self, name: &str, value: impl Into<Value>) {
        lock(&self.state).details.insert(name.to_owned(), value.into());
    }

    pub fn progress(&self) -> Progress {
        let state = lock(&self.state);
        Progress {
            elapsed: self.elapsed(),
            phase: state.phases.last().map_or("", |phase| phase.0),
            objective: state.incumbent.objective(),
            bound: state.incumbent.bound(),
            gap: state.incumbent.gap(),
        }
    }

    pub fn snapshot(&self) -> State {
        lock(&self.state).clone()
    }
}

fn add(counters: &mut Map<String, Value>, name: &str, count: usize) {
    let before = counters.get(name).and_then(Value::as_u64).unwrap_or(0);
    counters.insert(name.to_owned(), (before + count as u64).into());
}
