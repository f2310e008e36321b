//! One solve of a model on a back end, with every answer checked.

use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::backend::{Answer, Backend, End, Listener, Request};
use super::model::{Column, Model};
use crate::solve::Item;
use crate::{Error, Result};

/// A checked answer, in the model's own sense and units.
#[derive(Clone, Debug)]
pub(crate) struct Solved {
    pub end: End,
    /// The best feasible vector, with integers rounded.
    pub values: Option<Vec<f64>>,
    /// No vector is better. At [`End::Optimal`] it is the objective, unless costs span too many
    /// magnitudes.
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
    pub model: &'a Model,
    pub deadline: Option<Instant>,
    pub should_stop: &'a (dyn Fn() -> bool + Sync),
    pub report: &'a (dyn Fn(Event) + Sync),
}

/// The absolute error allowed to a back end, in the units that it sees.
const BACKEND_ERROR: f64 = 1e-6;

/// The objective as a back end sees it: minimised, and scaled clear of its absolute tolerances.
struct Scaled {
    columns: Vec<Column>,
    /// A power of two, negative when the model maximises.
    factor: f64,
    /// What the costs that are still too small to be seen can add up to.
    unseen: f64,
}

impl Scaled {
    fn new(model: &Model) -> Self {
        const LARGEST: f64 = 1e8;
        const VISIBLE: f64 = 1e-3;
        let sizes = model.columns.iter().map(|column| column.cost.abs()).filter(|&size| size > 0.0);
        let (least, most) =
            sizes.fold((1.0_f64, 0.0_f64), |(least, most), size| (least.min(size), most.max(size)));
        let factor = model.sense.sign() * (1.0 / least).min(LARGEST / most).log2().floor().exp2();
        let columns: Vec<_> = model
            .columns
            .iter()
            .map(|&column| Column { cost: column.cost * factor, ..column })
            .collect();
        let faint = columns.iter().filter(|column| column.cost.abs() < VISIBLE);
        let unseen = faint.map(|column| column.cost.abs() * (column.upper - column.lower)).sum();
        Self { columns, factor, unseen }
    }

    fn cost(&self, values: &[f64]) -> f64 {
        self.columns.iter().zip(values).map(|(column, value)| column.cost * value).sum()
    }
}

/// Checks and converts what a back end says while it runs.
struct Relay<'a> {
    job: &'a Job<'a>,
    scaled: &'a Scaled,
    /// Off while a start is being completed, where bounds hold for that start alone.
    passes_on: bool,
}

impl Relay<'_> {
    fn unscale(&self, cost: f64) -> f64 {
        let Model { offset, sense, .. } = self.job.model;
        let varying = (cost - self.scaled.unseen) / self.scaled.factor;
        // Where the two parts cancel, their rounding errors may exceed what is left.
        let noise =
            if (varying + offset).abs() < 1e-3 * offset.abs() { 1e-14 * offset.abs() } else { 0.0 };
        varying + offset - sense.sign() * noise
    }

    fn cautious(&self, bound: f64) -> Option<f64> {
        bound.is_finite().then(|| self.unscale(bound - BACKEND_ERROR - 1e-8 * bound.abs()))
    }
}

impl Listener for Relay<'_> {
    fn solution(&self, values: &[f64]) {
        if let (true, Some(values)) = (self.passes_on, self.job.model.checked(values)) {
            (self.job.report)(Event::Solution(&values));
        }
    }

    fn bound(&self, bound: f64) {
        if let (true, Some(bound)) = (self.passes_on, self.cautious(bound)) {
            (self.job.report)(Event::Bound(bound));
        }
    }

    fn should_stop(&self) -> bool {
        (self.job.should_stop)()
    }
}

impl Job<'_> {
    pub fn solve(&self, start: Option<&[Item]>) -> Result<Solved> {
        let solved = self.solve_silently(start)?;
        if let Some(values) = &solved.values {
            (self.report)(Event::Solution(values));
        }
        if let Some(bound) = solved.bound {
            (self.report)(Event::Bound(bound));
        }
        Ok(solved)
    }

    fn solve_silently(&self, start: Option<&[Item]>) -> Result<Solved> {
        // The back ends disagree on empty rows and models, so those are settled here.
        if self.model.rows().any(|row| row.terms.is_empty() && !row.holds(&[])) {
            return Ok(Solved { end: End::Infeasible, values: None, bound: None });
        }
        if self.model.nonzero_count() == 0 {
            let best = |column: &Column| {
                if self.model.sense.sign() * column.cost < 0.0 {
                    column.upper
                } else {
                    column.lower
                }
            };
            let values: Vec<f64> = self.model.columns.iter().map(best).collect();
            return Ok(Solved {
                end: End::Optimal,
                bound: Some(self.model.objective(&values)),
                values: Some(values),
            });
        }
        let scaled = Scaled::new(self.model);
        let start = start.and_then(|start| self.complete(start, &scaled));
        let relay = Relay { job: self, scaled: &scaled, passes_on: true };
        let mut complaint = Error::Backend("no answer".to_owned());
        for careful in [false, true] {
            if self.is_over() {
                return Ok(Solved { end: End::Stopped, values: start, bound: None });
            }
            let request = Request {
                model: self.model,
                columns: &scaled.columns,
                start: start.as_deref(),
                time_limit: self.time_left(),
                careful,
                listener: &relay,
            };
            match self
                .backend
                .minimise(&request)
                .and_then(|answer| self.accept(answer, &request, &relay))
            {
                Ok(solved) => return Ok(solved),
                Err(error) => complaint = error,
            }
        }
        Err(complaint)
    }

    fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    fn is_over(&self) -> bool {
        (self.should_stop)() || self.time_left() == Some(Duration::ZERO)
    }

    /// Finds the other variables' values for a solution, by a solve with its decisions fixed.
    fn complete(&self, start: &[Item], scaled: &Scaled) -> Option<Vec<f64>> {
        let chosen: FxHashSet<Item> = start.iter().copied().collect();
        let mut columns = scaled.columns.clone();
        for &(var, item, at_one) in &self.model.decisions {
            let value = f64::from(chosen.contains(&item) == at_one);
            columns[var.index()].lower = value;
            columns[var.index()].upper = value;
        }
        if self.model.decisions.len() == columns.len() {
            return self
                .model
                .checked(&columns.iter().map(|column| column.lower).collect::<Vec<_>>());
        }
        if self.is_over() {
            return None;
        }
        let listener = &Relay { job: self, scaled, passes_on: false };
        let request = Request {
            model: self.model,
            columns: &columns,
            start: None,
            time_limit: self.time_left(),
            careful: false,
            listener,
        };
        self.model.checked(&self.backend.minimise(&request).ok()?.values?)
    }

    fn accept(&self, answer: Answer, request: &Request, relay: &Relay) -> Result<Solved> {
        let doubt = |what: &str| Err(Error::Backend(what.to_owned()));
        let cost = |values: &[f64]| relay.scaled.cost(values);
        let found = answer.values.and_then(|values| self.model.checked(&values));
        let slack = |cost: f64| 10.0 * BACKEND_ERROR + 1e-7 * cost.abs();
        match answer.end {
            // A solve that runs out of time in presolve can look infeasible.
            End::Infeasible if self.is_over() => Ok(Solved {
                end: End::Stopped,
                values: request.start.map(<[f64]>::to_vec),
                bound: None,
            }),
            End::Infeasible if request.start.is_some() => {
                doubt("it calls a model infeasible that has a known solution")
            }
            End::Infeasible if !request.careful => doubt("infeasibility is not confirmed"),
            End::Infeasible => Ok(Solved { end: End::Infeasible, values: None, bound: None }),
            End::Optimal => {
                let Some(values) = found else {
                    return doubt("its optimal solution breaks the model");
                };
                let optimum = cost(&values);
                if request.start.is_some_and(|start| cost(start) < optimum - slack(optimum)) {
                    return doubt("its optimal solution is worse than the start");
                }
                if answer.bound.is_none_or(|bound| (bound - optimum).abs() > slack(optimum)) {
                    return doubt("its optimal solution does not meet its bound");
                }
                // With huge costs, rounding the vector may have cost whole units.
                let bound =
                    answer.bound.filter(|bound| optimum - bound > slack(0.0)).unwrap_or(optimum);
                Ok(Solved {
                    end: End::Optimal,
                    values: Some(values),
                    bound: Some(relay.unscale(bound)),
                })
            }
            End::Stopped => {
                let known = found.into_iter().chain(request.start.map(<[f64]>::to_vec));
                let values = known.min_by(|a, b| cost(a).total_cmp(&cost(b)));
                // A back end that was cut short early may pass off its incumbent's value as a
                // bound.
                let is_open = |bound: &f64| {
                    values.as_deref().is_none_or(|values| *bound < cost(values) - slack(*bound))
                };
                let bound = answer.bound.filter(is_open).and_then(|bound| relay.cautious(bound));
                Ok(Solved { end: End::Stopped, values, bound })
            }
        }
    }
}
