//! Solving a user's model: in one go, by branch-and-cut, or in rounds where there is no warm LP.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::builder::{Constraint, Model, Values};
use crate::base::notes::{Notes, lock};
use crate::engines::branch_and_cut::{self, Plugin, Relaxation, Stage};
use crate::mip::{self, End, Event};
use crate::solve::{
    Element, Evaluation, Item, Objective, Outcome, Run, Score, Sense, Settings, Step,
};
use crate::{Error, Result};

/// The result of solving a [`Model`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// As for any problem. Its `solution` names the integer variables that are not 0.
    pub outcome: Outcome,
    /// The best values found. They have been checked against every constraint and the separator.
    pub values: Option<Values>,
}

impl Model {
    /// Solves the model within the limits of `settings`, whose method is not used.
    ///
    /// # Errors
    /// If the model is not sound, or the back end is missing or fails before there is a solution.
    pub fn solve(&self, settings: &Settings) -> Result<Solution> {
        self.check()?;
        settings.chosen_backend()?;
        let search = Arc::new(Search { model: self.clone(), best: Mutex::default() });
        let settings = settings.clone().method("exact");
        let run = Arc::new(Run::new(search.clone(), settings, Notes::default(), Instant::now()));
        let shared = search.clone();
        run.perform(move |run| shared.solve(run), |_| {})?;
        // Holding the lock keeps a thread that was left behind from changing one half of the
        // result.
        let best = lock(&search.best);
        let names: Vec<&str> = self.inner.column_names.iter().collect();
        let named = |items: &[Item]| {
            let columns = Item::only_singles(items).unwrap_or_default();
            columns
                .into_iter()
                .map(|column| Element::Label(names[column as usize].to_owned()))
                .collect()
        };
        Ok(Solution { outcome: run.outcome("model", true, named), values: best.clone() })
    }
}

struct Search {
    model: Model,
    best: Mutex<Option<Values>>,
}

impl Objective for Search {
    fn sense(&self) -> Sense {
        self.model.inner.sense
    }

    fn step(&self) -> Step {
        let columns = &self.model.inner.columns;
        let is_discrete = columns.iter().all(|column| column.integer || column.cost == 0.0);
        if is_discrete { Step::of(columns.iter().map(|column| column.cost)) } else { Step::UNKNOWN }
    }

    fn evaluate(&self, _: &[Item]) -> Evaluation {
        Err("only whole vectors can be scored".to_owned())
    }
}

impl Search {
    fn solve(&self, run: &Run) -> Result<()> {
        let model = &self.model.inner;
        let start: Vec<_> =
            self.model.start.iter().map(|&(variable, value)| (variable.0.index(), value)).collect();
        if !start.is_empty() {
            mip::complete(model, run, &start)?
                .into_iter()
                .for_each(|values| self.offer(&values, run));
            if run.best_objective().is_none() && !run.should_stop() {
                run.notes.add("the start is not feasible, so it is not used");
            }
        }
        run.phase("search");
        if self.model.separator.is_some() && run.settings.abilities().open_lp.is_some() {
            return branch_and_cut::optimise(&mut Relaxation::new(model, run)?, &mut &*self, run);
        }
        self.solve_in_rounds(model.clone(), run)
    }

    fn solve_in_rounds(&self, mut model: mip::Model, run: &Run) -> Result<()> {
        while !run.should_stop() {
            let start = lock(&self.best).as_ref().map(|best| best.values.clone());
            let solved = mip::solve_from(&model, run, start, |event| match event {
                Event::Solution(values) => self.offer(values, run),
                Event::Bound(bound) => run.bound(bound),
            })?;
            if solved.end == End::Infeasible {
                run.infeasible("the model has no solution");
            }
            let (End::Optimal, Some(values)) = (solved.end, solved.values) else { break };
            let values = Values { values, are_whole: true };
            let rows = self.separated(&values)?;
            if rows.iter().all(|row| row.holds(&values.values)) {
                break;
            }
            rows.into_iter().for_each(|row| model.row("lazy", row.terms, row.relation, row.rhs));
        }
        Ok(())
    }

    fn separated(&self, values: &Values) -> Result<Vec<Constraint>> {
        let rows = self.model.separator.as_ref().map_or(Vec::new(), |separate| separate(values));
        let fault = rows.iter().find_map(|row| row.fault(values.values.len()));
        fault.map_or(Ok(rows), |fault| Err(Error::usage(format!("the separator: {fault}"))))
    }

    /// Keeps values that meet every constraint, those on demand too, if they are the best.
    fn offer(&self, values: &[f64], run: &Run) {
        let model = &self.model.inner;
        let Some(values) = model.checked(values) else { return };
        let values = Values { values, are_whole: true };
        if !self
            .separated(&values)
            .is_ok_and(|rows| rows.iter().all(|row| row.holds(&values.values)))
        {
            return;
        }
        let objective = model.objective(&values.values);
        let sign = model.sense.sign();
        let mut best = lock(&self.best);
        if run.best_objective().is_none_or(|known| sign * objective < sign * known) {
            let is_used = |&column: &u32| {
                model.columns[column as usize].integer && values.values[column as usize] != 0.0
            };
            run.offer_scored(
                Item::singles((0..model.column_count() as u32).filter(is_used)),
                Score::exact(objective),
            );
            *best = Some(values);
        }
    }
}

impl Plugin for &Search {
    fn separate(&mut self, lp: &mut Relaxation, stage: Stage, _: &Run) -> Result<()> {
        let rounded = self.model.inner.checked(lp.values()).filter(|_| stage.is_integral);
        let values = Values {
            are_whole: rounded.is_some(),
            values: rounded.unwrap_or_else(|| lp.values().to_vec()),
        };
        for row in self.separated(&values)?.into_iter().filter(|row| !row.holds(&values.values)) {
            lp.add_cut(row.terms, row.relation, row.rhs);
        }
        Ok(())
    }

    fn offer(&mut self, lp: &Relaxation, run: &Run) {
        Search::offer(self, lp.values(), run);
    }
}
