//! One solve of a model on a back end, with every answer checked.

use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::model::Model;
use super::scaled::Scaled;
use crate::backend::{Answer, Backend, Column, End, Listener, Request, SolverOptions};
use crate::base::notes::Notes;
use crate::solve::{Item, Step};
use crate::{Error, Result};

/// A model is solved again from its own optimum if that shrinks the back end's error by this
/// factor, up to [`MOST_SCALINGS`] times in all.
const WORTH_RESCALING: f64 = 10.0;
const MOST_SCALINGS: usize = 3;

/// A checked answer, in the model's own sense and units.
#[derive(Clone, Debug)]
pub(crate) struct Solved {
    /// What the back end says. Only `bound` proves anything.
    pub end: End,
    /// The best feasible vector, with integers rounded.
    pub values: Option<Vec<f64>>,
    /// No vector is better. At [`End::Optimal`] it misses the objective by the back end's error.
    pub bound: Option<f64>,
}

/// Progress during a solve. The final solution and bound are events too.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event<'a> {
    Solution(&'a [f64]),
    Bound(f64),
}

pub(super) struct Job<'a> {
    pub backend: &'a dyn Backend,
    pub options: &'a SolverOptions,
    pub model: &'a Model,
    pub step: Step,
    pub deadline: Option<Instant>,
    pub notes: &'a Notes,
    pub should_stop: &'a (dyn Fn() -> bool + Sync),
    pub report: &'a (dyn Fn(Event) + Sync),
}

/// Checks and converts what a back end says while it runs.
struct Relay<'a> {
    job: &'a Job<'a>,
    scaled: &'a Scaled,
    /// Only bounds up to this cost are passed on; `None` while a start is being completed, where
    /// they hold for that start alone.
    ceiling: Option<f64>,
}

impl Listener for Relay<'_> {
    fn solution(&self, values: &[f64]) {
        if let Some(values) = self.ceiling.and_then(|_| self.job.model.checked(values)) {
            (self.job.report)(Event::Solution(&values));
        }
    }

    fn bound(&self, bound: f64) {
        if bound.is_finite() && self.ceiling.is_some_and(|ceiling| bound < ceiling) {
            (self.job.report)(Event::Bound(self.scaled.safe_bound(bound)));
        }
    }

    fn should_stop(&self) -> bool {
        (self.job.should_stop)()
    }
}

impl Job<'_> {
    /// `start` is a feasible vector.
    pub fn solve(&self, start: Option<Vec<f64>>) -> Result<Solved> {
        let solved = self.solve_silently(start)?;
        if let Some(values) = &solved.values {
            (self.report)(Event::Solution(values));
        }
        if let Some(bound) = solved.bound {
            (self.report)(Event::Bound(bound));
        }
        Ok(solved)
    }

    fn solve_silently(&self, mut known: Option<Vec<f64>>) -> Result<Solved> {
        let model = self.model;
        // The back ends disagree on empty rows and models, so those are settled here.
        if model.matrix.rows().any(|row| row.terms.is_empty() && !row.holds(&[])) {
            return Ok(Solved { end: End::Infeasible, values: None, bound: None });
        } else if model.nonzero_count() == 0 {
            let cheapest = |column: &Column| {
                Column { cost: model.sense.sign() * column.cost, ..*column }.cheapest()
            };
            known = Some(model.columns.iter().map(cheapest).collect());
        }
        let mut scaled = Scaled::new(model, known.as_deref(), self.step.size());
        for scaling in 1.. {
            if let Some(values) = known.take_if(|values| Scaled::is_trivially_best(model, values)) {
                return Ok(Solved {
                    end: End::Optimal,
                    bound: Some(model.objective(&values)),
                    values: Some(values),
                });
            }
            let mut solved = self.ask_twice(&scaled, known)?;
            let (End::Optimal, Some(values), Some(bound)) =
                (solved.end, &solved.values, solved.bound)
            else {
                return Ok(solved);
            };
            let objective = model.objective(values);
            let error = (objective - bound).abs();
            if self.step.forgives_backend(objective, error) {
                solved.bound = Some(objective);
                return Ok(solved);
            }
            let next = Scaled::new(model, Some(values), self.step.size());
            let helps = Scaled::is_trivially_best(model, values)
                || WORTH_RESCALING * next.objective_error(next.cost(values)) < error
                || (scaled.tolerance > next.tolerance);
            if error < 0.5 * self.step.size() || !helps || scaling == MOST_SCALINGS {
                return Ok(solved);
            }
            (self.report)(Event::Solution(values));
            (self.report)(Event::Bound(bound));
            scaled = next;
            known = solved.values;
        }
        unreachable!("the last scaling returns")
    }

    fn ask_twice(&self, scaled: &Scaled, start: Option<Vec<f64>>) -> Result<Solved> {
        let ceiling = start.as_ref().map_or(f64::INFINITY, |start| scaled.cost(start));
        let relay = Relay { job: self, scaled, ceiling: Some(ceiling) };
        let ask = |careful: bool| {
            if self.is_over() {
                return Ok(Solved { end: End::Stopped, values: start.clone(), bound: None });
            }
            let request = Request {
                start: start.as_deref(),
                careful,
                ..self.request(&scaled.columns, &relay)
            };
            self.accept(self.backend.minimise(&request)?, &request, scaled)
        };
        match ask(false) {
            Ok(Solved { end: End::Infeasible, .. }) => ask(true),
            Err(Error::Backend(complaint)) => {
                let name = self.backend.name();
                self.notes
                    .add(format!("{name} was asked again, without its short cuts: {complaint}"));
                ask(true)
            }
            other => other,
        }
    }

    fn request<'r>(&'r self, columns: &'r [Column], relay: &'r Relay) -> Request<'r> {
        Request {
            matrix: &self.model.matrix,
            columns,
            start: None,
            time_limit: self.time_left(),
            careful: false,
            tolerance: relay.scaled.tolerance,
            options: self.options,
            listener: relay,
        }
    }

    fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    fn is_over(&self) -> bool {
        (self.should_stop)() || self.time_left() == Some(Duration::ZERO)
    }

    /// Finds the other variables' values for a solution, by a solve with its decisions fixed.
    pub fn complete(&self, start: &[Item]) -> Option<Vec<f64>> {
        let chosen: FxHashSet<Item> = start.iter().copied().collect();
        let fixed =
            self.model.decisions.iter().map(|&(var, item, at_one)| {
                (var.index(), f64::from(chosen.contains(&item) == at_one))
            });
        self.complete_values(fixed)
    }

    /// The same for some columns and their values.
    pub fn complete_values(&self, fixed: impl Iterator<Item = (usize, f64)>) -> Option<Vec<f64>> {
        let scaled = &Scaled::new(self.model, None, self.step.size());
        let mut columns = scaled.columns.clone();
        for (index, value) in fixed {
            columns[index] = Column { lower: value, upper: value, ..columns[index] };
        }
        if columns.iter().all(|column| column.lower == column.upper) {
            return self
                .model
                .checked(&columns.iter().map(|column| column.lower).collect::<Vec<_>>());
        } else if self.is_over() || self.model.nonzero_count() == 0 {
            return None;
        }
        let relay = Relay { job: self, scaled, ceiling: None };
        self.model.checked(&self.backend.minimise(&self.request(&columns, &relay)).ok()?.values?)
    }

    fn accept(&self, answer: Answer, request: &Request, scaled: &Scaled) -> Result<Solved> {
        let doubt = |what: &str| Err(Error::Backend(what.to_owned()));
        let found = answer.values.and_then(|values| self.model.checked(&values));
        let found_cost = found.as_deref().map(|values| scaled.cost(values));
        let known = found.into_iter().chain(request.start.map(<[f64]>::to_vec));
        let sign = self.model.sense.sign();
        let values = known.min_by(|a, b| {
            (sign * self.model.objective(a)).total_cmp(&(sign * self.model.objective(b)))
        });
        let least = values.as_deref().map_or(f64::INFINITY, |values| scaled.cost(values));
        let (end, bound) = match (answer.end, found_cost) {
            // A solve that runs out of time in presolve can look infeasible.
            (End::Infeasible, _) if self.is_over() => (End::Stopped, None),
            (End::Infeasible, _) if values.is_some() => {
                return doubt("it calls a model infeasible that has a known solution");
            }
            (End::Infeasible, _) => (End::Infeasible, None),
            (End::Optimal, None) => return doubt("its optimal solution breaks the model"),
            (End::Optimal, Some(optimum)) if least < optimum - scaled.error(optimum) => {
                return doubt("its optimal solution is worse than the start");
            }
            (End::Optimal, Some(optimum)) => {
                // With a gap of the user's own, the bound is all that the back end claims.
                let allowed = if self.options.values.is_empty() {
                    WORTH_RESCALING * scaled.error(optimum)
                } else {
                    f64::INFINITY
                };
                match answer.bound.filter(|bound| {
                    (optimum - allowed..=optimum + scaled.error(optimum)).contains(bound)
                }) {
                    Some(bound) => (End::Optimal, Some(bound.min(least))),
                    None => return doubt("its optimal solution does not meet its bound"),
                }
            }
            // A back end that was cut short early may pass off its incumbent's value as a bound.
            (End::Stopped, _) => (
                End::Stopped,
                answer
                    .bound
                    .filter(|&bound| bound.is_finite() && bound + scaled.error(bound) < least),
            ),
        };
        Ok(Solved { end, values, bound: bound.map(|bound| scaled.safe_bound(bound)) })
    }
}
