//! Weighted maximum coverage: choose at most k columns so that the rows they hit weigh most.
//!
//! Inside, the measure is the *loss*, the weight left uncovered.

mod blocks;
mod dominance;
mod form;
mod instance;
mod residual;
mod swaps;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

pub(crate) use instance::{Coverage, column_key};
pub(crate) use residual::Residual;

use crate::Result;

use crate::engines::lazy_greedy::LazyGreedy;
use crate::engines::select::{self, Form, Goal, Point};
use crate::solve::tolerance::CANCELLATION;
use crate::solve::{Run, Step};

#[derive(Clone, Debug)]
pub(crate) struct Choice {
    /// At most k.
    pub columns: Vec<u32>,
    pub weight: f64,
}

/// What a search reports as it goes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Found<'a> {
    /// A better choice.
    Choice(&'a Choice),
    /// No choice covers more weight. The last one equals the best weight if the search finished.
    Bound(f64),
}

impl Coverage {
    /// Within 1 - 1/e of the optimum.
    pub fn greedy(&self, budget: usize) -> Choice {
        let rows_of = self.rows.transposed(self.column_count);
        let mut open = self.weights.clone();
        let mut queue =
            LazyGreedy::new((0..self.column_count as u32).map(|column| (column, f64::INFINITY)));
        let mut columns = Vec::new();
        while columns.len() < budget {
            let gain = |column: u32| {
                rows_of.get(column as usize).iter().map(|&row| open[row as usize]).sum()
            };
            let Some((column, _)) = queue.pop(gain).filter(|&(_, gain)| gain > 0.0) else { break };
            rows_of.get(column as usize).iter().for_each(|&row| open[row as usize] = 0.0);
            columns.push(column);
        }
        self.choice(columns)
    }

    /// Swaps columns for as long as that helps.
    pub fn improve(&self, start: &[u32], run: &Run) -> Choice {
        self.choice(swaps::improve(&Residual::whole(self, start.len()), start.to_vec(), run).0)
    }

    /// Lagrangian branch and bound. It only reads limits and settings from `run`, and adds to its
    /// counters.
    pub fn solve(&self, budget: usize, run: &Run, report: impl Fn(Found) + Sync) -> Result<Choice> {
        let greedy = self.greedy(budget);
        report(Found::Choice(&greedy));
        let total = self.weights.iter().sum();
        let step = Step::of(self.weights.iter().copied());
        let mut point = Point::new(
            self.weights.iter().map(|weight| weight / 2.0).collect(),
            vec![0.0; self.column_count],
        );
        greedy.columns.iter().for_each(|&column| point.shares[column as usize] = 1.0);
        let mut goal = MostWeight { coverage: self, total, step, best: greedy, report: &report };
        goal.bound(0.0);
        if select::search(self.form(budget), point, &mut goal, run) {
            report(Found::Bound(goal.best.weight));
        }
        Ok(goal.best)
    }

    /// The instance for a search of one's own.
    pub fn form(&self, budget: usize) -> impl Form + use<> {
        Residual::whole(self, budget)
    }

    fn choice(&self, columns: Vec<u32>) -> Choice {
        let mut chosen = vec![false; self.column_count];
        columns.iter().for_each(|&column| chosen[column as usize] = true);
        let covered = self
            .rows
            .iter()
            .zip(&self.weights)
            .filter(|(row, _)| row.iter().any(|&column| chosen[column as usize]));
        Choice { weight: covered.fold(0.0, |sum, (_, weight)| sum + weight), columns }
    }
}

struct MostWeight<'a> {
    coverage: &'a Coverage,
    total: f64,
    step: Step,
    best: Choice,
    report: &'a dyn Fn(Found),
}

impl MostWeight<'_> {
    /// What is lost in going between weights and losses.
    fn noise(&self) -> f64 {
        CANCELLATION * self.total
    }
}

impl Goal for MostWeight<'_> {
    fn cutoff(&self) -> f64 {
        self.total + self.step.cutoff(-self.best.weight) + self.noise()
    }

    fn found(&mut self, columns: &[u32], _loss: f64) -> ControlFlow<()> {
        let choice = self.coverage.choice(columns.to_vec());
        if choice.weight > self.best.weight {
            (self.report)(Found::Choice(&choice));
            self.best = choice;
        }
        ControlFlow::Continue(())
    }

    fn bound(&mut self, loss: f64) {
        (self.report)(Found::Bound((self.total - loss + self.noise()).max(self.best.weight)));
    }
}
