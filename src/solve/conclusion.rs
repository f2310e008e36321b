//! A run from its first step to its outcome.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::{Map, Value, json};

use super::outcome::{Element, Outcome, Status, StopReason};
use super::run::Run;
use super::settings::Settings;
use super::watch::{limit_reached, watch};
use crate::base::{Item, memory};
use crate::{Error, Result};

/// How often a run asks whether memory is running out.
const MEMORY_POLL: Duration = Duration::from_millis(100);

impl Run {
    /// Does `work` within the limits, and calls `observe` at every tick. It fails only if the user
    /// is at fault or there is no solution to save.
    pub fn perform(
        self: &Arc<Self>,
        work: impl FnOnce(&Self) -> Result<()> + Send + 'static,
        mut observe: impl FnMut(&Self),
    ) -> Result<()> {
        let started = Instant::now() - self.elapsed();
        let mut memory_checked = Instant::now();
        let mut is_starved = false;
        let must_stop = || {
            observe(self);
            if !is_starved && memory_checked.elapsed() > MEMORY_POLL {
                memory_checked = Instant::now();
                is_starved = memory::is_running_out();
            }
            let reason =
                limit_reached(&self.settings, started).or(is_starved.then_some(StopReason::Failed));
            reason.inspect(|&reason| self.request_stop(reason)).is_some()
        };
        let shared = self.clone();
        let ended = watch(self.settings.threads, move || work(&shared), must_stop);
        // A method that watches the clock itself can return before the next tick.
        if self.time_left() == Some(Duration::ZERO) {
            self.request_stop(StopReason::TimeLimit);
        }
        let starvation = is_starved.then(|| Error::TooLarge("the run is out of memory".to_owned()));
        let Some(error) = ended.and_then(Result::err).or(starvation) else { return Ok(()) };
        if matches!(error, Error::Usage(_) | Error::Input { .. }) || self.best_objective().is_none()
        {
            return Err(error);
        }
        self.notes.add(format!("{error}; this is the best solution found before that"));
        self.request_stop(StopReason::Failed);
        Ok(())
    }

    /// `is_exact` says that the method was meant to reach a proof.
    pub fn outcome(
        &self,
        problem: &str,
        is_exact: bool,
        elements: impl Fn(&[Item]) -> Vec<Element>,
    ) -> Outcome {
        let state = self.snapshot();
        let elapsed = self.elapsed();
        let incumbent = &state.incumbent;
        let status = incumbent.status();
        let stopped = match state.stopped {
            Some(reason) if !matches!(status, Status::Optimal | Status::Infeasible) => reason,
            _ => StopReason::Finished,
        };
        if incumbent.is_contradicted() {
            self.notes.add(
                "a solution disproved a bound of this run, so no bound is given; \
                 please report this",
            );
        } else if incumbent.is_beyond_precision() {
            self.notes.add(
                "whole numbers from 9e15 up do not add up exactly, so no solution can be proven \
                 best; scale the data down",
            );
        } else if is_exact && (status, stopped) == (Status::Feasible, StopReason::Finished) {
            self.notes.add(if self.settings.solver.values.is_empty() {
                "the back end is not precise enough for a proof with these numbers"
            } else {
                "there is no proof: the solver options, or the size of the numbers, left a gap"
            });
        }
        let solver = &self.settings.solver;
        let has_solved =
            ["mip_solves", "lp_solves"].iter().any(|name| state.statistics.contains_key(*name));
        if !has_solved && (solver.log.is_some() || !solver.values.is_empty()) {
            self.notes.add("this run needed no back end, so its options and its log were not used");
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
            parameters: parameters(&self.settings),
            notes: self.notes.all(),
            ..Outcome::unknown(problem, &self.settings.method, self.sense(), stopped)
        };
        if let Some((solution, score)) = incumbent.best() {
            outcome.solution = elements(solution);
            outcome.estimated = score.estimated;
            outcome.requirements = self.requirements.uses(solution);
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
}

fn parameters(settings: &Settings) -> Map<String, Value> {
    let backend =
        settings.custom_backend.as_ref().map_or(settings.backend.name(), |custom| custom.name());
    let options: Map<String, Value> =
        settings.solver.values.iter().map(|(name, value)| (name.clone(), json!(value))).collect();
    let always = [
        ("backend", json!(backend)),
        ("time_limit", json!(settings.time_limit.map(|limit| limit.as_secs_f64()))),
        ("gap", json!(settings.gap)),
        ("threads", json!(settings.threads)),
        ("seed", json!(settings.seed)),
        ("warm_start", json!(settings.warm_start)),
        ("reduce", json!(settings.reduce)),
    ];
    always
        .into_iter()
        .chain((!options.is_empty()).then(|| ("solver_options", options.into())))
        .chain((settings.solutions > 1).then(|| ("solutions", json!(settings.solutions))))
        .map(|(name, value)| (name.to_owned(), value))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Constant;

    impl crate::solve::Objective for Constant {
        fn sense(&self) -> crate::Sense {
            crate::Sense::Min
        }

        fn step(&self) -> crate::solve::Step {
            crate::solve::Step::ONE
        }

        fn evaluate(&self, _: &[Item]) -> crate::solve::Evaluation {
            Ok(crate::solve::Score::exact(1.0))
        }
    }

    #[test]
    fn a_method_that_gives_up_at_the_limit_by_itself_is_reported_as_cut_short() {
        let settings = Settings::default().time_limit(Duration::from_millis(3));
        let run =
            Arc::new(Run::new(Arc::new(Constant), settings, Default::default(), Instant::now()));
        let work = |run: &Run| {
            while run.time_left() != Some(Duration::ZERO) {
                run.offer(&[]);
            }
            Ok(())
        };
        run.perform(work, |_| {}).unwrap();
        assert_eq!(run.outcome("constant", false, |_| Vec::new()).stopped, StopReason::TimeLimit);
    }
}
