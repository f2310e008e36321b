//! The one path from an instance to its outcome.

use std::sync::Arc;
use std::time::Instant;

use serde_json::{Map, Value, json};

use super::Instance;
use crate::mip::{self, Model};
use crate::solve::watch::{limit_reached, watch};
use crate::solve::{Element, Item, Outcome, Progress, Run, Settings, Status, StopReason};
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
        self.entry.method(&settings.method)?;
        settings.chosen_backend()?;
        let run = Arc::new(
            Run::new(self.problem.clone(), settings.clone(), self.notes.fork(), started)
                .under(self.requirements.clone()),
        );
        let problem = self.problem.clone();
        let shared = run.clone();
        let work = move || {
            shared.phase("prepare");
            if let Some(mut start) = start {
                start.sort_unstable();
                let score = problem
                    .evaluate(&start)
                    .map_err(|why| Error::usage(format!("--start is not feasible: {why}")))?;
                shared.offer_scored(start, score);
            }
            problem.run_method(&shared)
        };
        let must_stop = || {
            observe(&run);
            let reason = limit_reached(settings, started);
            reason.inspect(|&reason| run.request_stop(reason)).is_some()
        };
        if let Some(Err(error)) = watch(settings.threads, work, must_stop) {
            // Wrong options are the user's to fix. Any other failure must not cost a solution.
            if matches!(error, Error::Usage(_) | Error::Input { .. })
                || run.best_objective().is_none()
            {
                return Err(error);
            }
            run.notes.add(format!("{error}; this is the best solution found before that"));
            run.request_stop(StopReason::Failed);
        }
        Ok(self.outcome(&run))
    }

    /// The model of the method that `settings` names.
    pub(crate) fn model(&self, settings: &Settings) -> Result<Model> {
        self.entry.method(&settings.method)?;
        self.problem.formulate(
            &Run::new(self.problem.clone(), settings.clone(), self.notes.clone(), Instant::now())
                .under(self.requirements.clone()),
        )
    }

    pub(crate) fn elements(&self, solution: &[Item]) -> Vec<Element> {
        solution.iter().map(|&item| Element::of(item, self.problem.item_labels())).collect()
    }

    fn outcome(&self, run: &Run) -> Outcome {
        let state = run.snapshot();
        let elapsed = run.elapsed();
        let settings = &run.settings;
        let incumbent = &state.incumbent;
        if incumbent.is_contradicted() {
            run.notes.add(
                "a solution disproved a bound of this run, so no bound is given; please report \
                 this",
            );
        }
        if incumbent.is_beyond_precision() {
            run.notes.add(
                "whole numbers from 9e15 up do not add up exactly, so no solution can be proven \
                 best; scale the data down",
            );
        }
        let status = incumbent.status();
        let stopped = match state.stopped {
            Some(reason) if !matches!(status, Status::Optimal | Status::Infeasible) => reason,
            _ => StopReason::Finished,
        };
        let is_mip = self
            .entry
            .method(&settings.method)
            .is_ok_and(|method| method.exact && method.uses_backend);
        if is_mip
            && !incumbent.is_closed()
            && (status, stopped) == (Status::Feasible, StopReason::Finished)
        {
            run.notes.add("the back end is not precise enough for a proof with these numbers");
        }
        let mut outcome = Outcome {
            status,
            objective: incumbent.objective(),
            bound: incumbent.bound(),
            gap: incumbent.gap(),
            seconds: elapsed.as_secs_f64(),
            reason: incumbent.infeasibility().map(str::to_owned),
            reductions: state.reductions,
            statistics: state.statistics,
            parameters: self.parameters_with(settings),
            notes: run.notes.all(),
            ..Outcome::unknown(self.entry.name, &settings.method, self.problem.sense(), stopped)
        };
        if let Some((solution, score)) = incumbent.best() {
            outcome.solution = self.elements(solution);
            outcome.estimated = score.estimated;
            outcome.details.extend(
                score.details.iter().map(|(name, value)| ((*name).to_owned(), value.clone())),
            );
        }
        outcome.details.extend(state.details);
        let ends = state.phases.iter().skip(1).map(|&(_, began)| began).chain([elapsed]);
        for (&(name, began), ended) in state.phases.iter().zip(ends) {
            let before = outcome.phases.get(name).and_then(Value::as_f64).unwrap_or(0.0);
            outcome.phases.insert(
                name.to_owned(),
                (before + ended.saturating_sub(began).as_secs_f64()).into(),
            );
        }
        outcome
    }

    fn parameters_with(&self, settings: &Settings) -> Map<String, Value> {
        let shared = [
            (
                "backend",
                json!(
                    settings
                        .custom_backend
                        .as_ref()
                        .map_or(settings.backend.name(), |custom| custom.name())
                ),
            ),
            ("time_limit", json!(settings.time_limit.map(|limit| limit.as_secs_f64()))),
            ("gap", json!(settings.gap)),
            ("threads", json!(settings.threads)),
            ("seed", json!(settings.seed)),
            ("warm_start", json!(settings.warm_start)),
            ("reduce", json!(settings.reduce)),
        ];
        self.parameters
            .clone()
            .into_iter()
            .chain(shared.map(|(name, value)| (name.to_owned(), value)))
            .collect()
    }
}
