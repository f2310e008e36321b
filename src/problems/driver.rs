//! The one path from an instance to its outcome.

use std::sync::Arc;
use std::time::Instant;

use super::instance::Instance;
use super::requiring::{self, Exclusions};
use crate::mip::Model;
use crate::solve::{
    Element, Evaluation, Item, Outcome, Progress, RankedSolution, Requirements, Run, Settings,
    Status,
};
use crate::{Error, Result};

impl Instance {
    /// Solves the instance. At a time limit the outcome holds the best solution and bound so far.
    ///
    /// # Errors
    /// If the method or back end does not exist, or the method fails before it has a solution.
    pub fn solve(&self, settings: &Settings) -> Result<Outcome> {
        self.solve_observed(settings, None, Instant::now(), |_| {})
    }

    /// Like [`Instance::solve`], and calls `observe` on this thread many times a second.
    ///
    /// ```
    /// use exactnet::{Instance, Settings, StopReason};
    /// use std::sync::Arc;
    /// use std::sync::atomic::{AtomicBool, Ordering};
    ///
    /// let instance = Instance::read("closeness", "instances/harbour.edges", ["-k", "20"])?;
    /// let cancel = Arc::new(AtomicBool::new(false));
    /// let settings = Settings::default().method("brute-force").cancel_on(cancel.clone());
    /// let outcome = instance.solve_with_progress(&settings, |progress| {
    ///     cancel.store(progress.objective.is_some(), Ordering::Relaxed);
    /// })?;
    /// assert_eq!((outcome.stopped, outcome.solution.len()), (StopReason::Interrupted, 20));
    /// # Ok::<(), exactnet::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Instance::solve`].
    pub fn solve_with_progress(
        &self,
        settings: &Settings,
        mut observe: impl FnMut(&Progress),
    ) -> Result<Outcome> {
        self.solve_observed(settings, None, Instant::now(), |run| observe(&run.progress()))
    }

    /// Solves from the user's `start`, with the clock running since `started`. `observe` is called
    /// at every tick.
    pub(crate) fn solve_observed(
        &self,
        settings: &Settings,
        start: Option<Vec<Item>>,
        started: Instant,
        mut observe: impl FnMut(&Run),
    ) -> Result<Outcome> {
        let run = self.run_method(settings, start, started, &mut observe)?;
        let mut outcome = self.outcome(&run);
        if settings.solutions > 1 {
            self.rank_solutions(&run, &mut outcome, started, &mut observe);
        }
        Ok(outcome)
    }

    pub(super) fn run_method(
        &self,
        settings: &Settings,
        start: Option<Vec<Item>>,
        started: Instant,
        observe: &mut impl FnMut(&Run),
    ) -> Result<Arc<Run>> {
        requiring::check_method(self, settings)?;
        settings.chosen_backend()?;
        self.run(settings, self.requirements.clone(), start, started, observe)
    }

    fn run(
        &self,
        settings: &Settings,
        requirements: Requirements,
        start: Option<Vec<Item>>,
        started: Instant,
        observe: &mut impl FnMut(&Run),
    ) -> Result<Arc<Run>> {
        let run = Run::new(self.problem.clone(), settings.clone(), self.notes.fork(), started);
        let run = Arc::new(run.under(requirements));
        let instance = self.clone();
        let work = move |run: &Run| {
            run.phase("prepare");
            if let Some(mut start) = start {
                start.sort_unstable();
                let score = instance
                    .evaluate(&start)
                    .map_err(|why| Error::usage(format!("--start is not feasible: {why}")))?;
                run.offer_scored(start, score);
            }
            if let Some(reason) = requiring::conflict(&instance, &run.requirements) {
                run.infeasible(reason);
                return Ok(());
            }
            instance.problem.run_method(run)
        };
        run.perform(work, observe).map(|()| run)
    }

    /// Solves again and again, each time without the solutions so far.
    fn rank_solutions(
        &self,
        first: &Arc<Run>,
        outcome: &mut Outcome,
        started: Instant,
        observe: &mut impl FnMut(&Run),
    ) {
        let mut exclusions = Exclusions::new(self);
        let mut run = first.clone();
        loop {
            let incumbent = run.snapshot().incumbent;
            let status = incumbent.status();
            if outcome.solutions.len() == 1 {
                outcome.unique = requiring::is_unique(first, &incumbent);
            }
            if let Some((solution, score)) = incumbent.best() {
                outcome.solutions.push(RankedSolution {
                    status,
                    objective: score.objective,
                    solution: self.elements(solution),
                });
                exclusions.add(solution);
            }
            let found = outcome.solutions.len();
            let wanted = first.settings.solutions;
            let ended = match status {
                Status::Optimal if found == wanted => break,
                Status::Optimal => match self.run(
                    &first.settings,
                    exclusions.requirements.clone(),
                    None,
                    started,
                    observe,
                ) {
                    Ok(next) => {
                        run = next;
                        continue;
                    }
                    Err(error) => format!("the list of solutions ends early: {error}"),
                },
                Status::Infeasible if found == 0 => break,
                Status::Infeasible => {
                    format!("there are only {found} of the {wanted} solutions asked for")
                }
                _ => {
                    outcome.stopped = run.snapshot().stopped.unwrap_or(outcome.stopped);
                    "the list of solutions ends where the proofs do".to_owned()
                }
            };
            outcome.notes.push(ended);
            break;
        }
        outcome.seconds = first.elapsed().as_secs_f64();
    }

    /// Checks and scores a solution from scratch, against the requirements too.
    pub(crate) fn evaluate(&self, solution: &[Item]) -> Evaluation {
        let score = self.problem.evaluate(solution)?;
        self.requirements.check(solution).map(|()| score)
    }

    /// The model of the method that `settings` names.
    pub(crate) fn model(&self, settings: &Settings) -> Result<Model> {
        requiring::check_method(self, settings)?;
        let run =
            Run::new(self.problem.clone(), settings.clone(), self.notes.clone(), Instant::now());
        self.problem.formulate(&run.under(self.requirements.clone()))
    }

    pub(crate) fn elements(&self, solution: &[Item]) -> Vec<Element> {
        solution.iter().map(|&item| Element::of(item, self.problem.item_labels())).collect()
    }

    pub(crate) fn outcome(&self, run: &Run) -> Outcome {
        let is_mip = self
            .entry
            .method(&run.settings.method)
            .is_ok_and(|method| method.exact && method.uses_backend);
        let mut outcome = run.outcome(self.entry.name, is_mip, |solution| self.elements(solution));
        outcome.parameters =
            self.parameters.clone().into_iter().chain(outcome.parameters).collect();
        if let Some(reason) = outcome
            .reason
            .as_mut()
            .filter(|reason| self.requirements.rows().all(|row| !reason.contains(&row.to_string())))
            && !self.requirements.is_empty()
        {
            *reason += &format!(", under {}", self.requirements);
        }
        outcome
    }
}
