//! Solving with a certificate, and verifying one.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use serde::Serialize;
use serde_json::Value;

use super::instance::Instance;
use crate::base::notes::lock;
use crate::certificate::{self, Limit, Program, Statement};
use crate::engines::certify;
use crate::solve::tolerance::EQUAL;
use crate::solve::{Item, Outcome, Run, Sense, Settings, Status, StopReason, relative_gap};
use crate::{Error, Result};

/// The share of a time limit that the method gets. The rest is for the certificate.
const METHOD_SHARE: f64 = 0.4;

/// What a certificate proves, or where it fails. It is also the JSON of `verify`.
#[derive(Debug, Serialize)]
pub(crate) struct Verification {
    schema: u32,
    pub problem: &'static str,
    pub sense: Sense,
    pub verified: bool,
    /// What is proven; `unknown` if nothing is.
    pub status: Status,
    pub objective: Option<Value>,
    pub bound: Option<Value>,
    pub gap: Option<Value>,
    pub solution: Vec<String>,
    /// The first step that fails.
    pub reason: Option<String>,
    pub seconds: f64,
}

impl Instance {
    /// # Errors
    /// If the problem has no certificates.
    pub(crate) fn statement(&self) -> Result<Statement> {
        let refusal = || {
            Err(Error::usage(format!(
                "{} has no certificates; closeness, median, center, service and set-cover do",
                self.entry.name
            )))
        };
        let mut statement = self.problem.stated().unwrap_or_else(refusal)?;
        for requirement in self.requirements.rows() {
            let amounts = (0..statement.sites.len() as u32)
                .map(|site| requirement.amount(Item::Single(site)))
                .collect();
            let [lower, upper] =
                <[f64; 2]>::from(requirement.range()).map(|end| end.is_finite().then_some(end));
            statement.requirements.push(Limit { amounts, lower, upper });
        }
        Ok(statement)
    }

    /// Solves, and then searches again for a proof that can be checked. The outcome claims only
    /// what that proof shows. The text of the certificate is empty if the run was stopped before it
    /// had one.
    pub(crate) fn solve_certified(
        &self,
        settings: &Settings,
        start: Option<Vec<Item>>,
        started: Instant,
        mut observe: impl FnMut(&Run),
    ) -> Result<(Outcome, Vec<u8>)> {
        let statement = self.statement()?;
        if settings.solutions > 1 {
            return Err(Error::usage("a certificate is for one solution; leave out --solutions"));
        }
        let time_limit = settings.time_limit.map(|limit| {
            started.elapsed() + limit.saturating_sub(started.elapsed()).mul_f64(METHOD_SHARE)
        });
        let first = self.run_method(
            &Settings { time_limit, ..settings.clone() },
            start,
            started,
            &mut observe,
        )?;
        let found = self.outcome(&first);
        let run = Arc::new(self.rerun(&first, settings.clone(), started));
        let draft = Arc::new(Mutex::new(None));
        let root = self.rerun(&first, Settings { reduce: false, ..settings.clone() }, started);
        let root = Arc::new(root);
        let work = {
            let problem = self.problem.clone();
            let draft = draft.clone();
            let root = root.clone();
            let radius_bound = found.bound.filter(|_| found.stopped != StopReason::Finished);
            move |run: &Run| {
                run.phase("certificate");
                let radii = if root.best_objective().is_some() && !root.should_stop() {
                    problem.radii(&root)?
                } else {
                    None
                };
                if let Some(solution) = root.best_solution() {
                    run.offer(&solution);
                }
                certify::prove(&statement, radii, radius_bound, &draft, run)
            }
        };
        // The root may use half of what is left, and never holds up a stop.
        let root_limit = settings.time_limit.map(|limit| (started.elapsed() + limit) / 2);
        run.perform(work, |run| {
            observe(run);
            if root_limit.is_some_and(|limit| run.elapsed() > limit) || run.should_stop() {
                root.request_stop(StopReason::TimeLimit);
            }
        })?;
        // With the lock held the prover adds nothing, so the outcome and the draft agree.
        let guard = lock(&draft);
        let mut text = Vec::new();
        guard
            .iter()
            .try_for_each(|draft| draft.write(&mut text))
            .map_err(|error| Error::Internal(error.to_string()))?;
        Ok((merged(found, self.outcome(&run)), text))
    }

    /// A run that knows the solution of another, and none of its bounds.
    fn rerun(&self, first: &Run, settings: Settings, started: Instant) -> Run {
        let run = Run::new(self.problem.clone(), settings, first.notes.fork(), started)
            .under(self.requirements.clone());
        if let Some(solution) = first.best_solution() {
            run.offer(&solution);
        }
        run
    }

    /// Checks the lines of the certificate in `file`.
    ///
    /// # Errors
    /// If the problem has no certificates, or the file is none.
    pub(crate) fn verify<'a>(
        &self,
        file: &str,
        lines: impl Iterator<Item = (usize, &'a str)>,
    ) -> Result<Verification> {
        let started = Instant::now();
        let statement = self.statement()?;
        let checked =
            certificate::check(&statement, Program::new(&statement).map_err(Error::Usage)?, lines);
        let mut verification = Verification {
            schema: Outcome::SCHEMA,
            problem: self.entry.name,
            sense: self.problem.sense(),
            verified: checked.is_ok(),
            status: Status::Unknown,
            objective: None,
            bound: None,
            gap: None,
            solution: Vec::new(),
            reason: None,
            seconds: started.elapsed().as_secs_f64(),
        };
        match checked {
            Err(verdict) if verdict.is_damaged => {
                return Err(Error::at_line(file, verdict.line, verdict.cause));
            }
            Err(verdict) => {
                verification.reason =
                    Some(format!("{file}, line {}: {}", verdict.line, verdict.cause))
            }
            Ok(claim) => {
                let [objective, bound] = [&claim.objective, &claim.bound]
                    .map(|text| text.as_ref().and_then(|text| text.parse::<f64>().ok()));
                let gap =
                    objective.zip(bound).map(|(objective, bound)| relative_gap(objective, bound));
                let is_tie = claim.objective == claim.bound
                    || (!self.problem.step().is_whole() && gap.is_some_and(|gap| gap <= EQUAL));
                verification.status = match (objective, bound) {
                    (_, None) => Status::Infeasible,
                    (None, _) => Status::Unknown,
                    _ if is_tie => Status::Optimal,
                    _ => Status::Feasible,
                };
                [verification.objective, verification.bound, verification.gap] =
                    [objective, bound, gap].map(|value| value.map(Outcome::number));
                verification.solution = claim.solution.unwrap_or_default();
            }
        }
        Ok(verification)
    }
}

/// The outcome of the certificate's search, with the method's counters and phases before its own.
fn merged(found: Outcome, mut certified: Outcome) -> Outcome {
    certified.notes.retain(|note| found.notes.contains(note) || !note.contains("back end"));
    let sign = found.sense.sign();
    if let Some(bound) =
        found.bound.filter(|bound| certified.bound.is_none_or(|own| sign * bound > sign * own))
    {
        certified
            .notes
            .push(format!("without a certificate, the method reached the bound {bound}"));
    } else if found.status == Status::Infeasible && certified.status != found.status {
        certified
            .notes
            .push("without a certificate, the method found the instance infeasible".to_owned());
    }
    certified.reason = certified.reason.map(|own| found.reason.unwrap_or(own));
    certified.reductions = found.reductions;
    certified.details = found.details.into_iter().chain(certified.details).collect();
    certified.statistics = certified.statistics.into_iter().chain(found.statistics).collect();
    let own = certified.phases.remove("certificate");
    certified.phases = found
        .phases
        .into_iter()
        .chain(own.map(|seconds| ("certificate".to_owned(), seconds)))
        .collect();
    certified
}
