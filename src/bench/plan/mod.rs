//! Expands a suite into runs, and checks all that can be checked without solving.

mod instances;
mod methods;
mod optima;
mod options;
mod planner;
mod request;
mod rules;
mod scaled;
mod setting;
mod study;
mod suite;
mod task;
mod values;
mod views;

use std::path::PathBuf;

use clap::Command;
pub(crate) use instances::short_name;
use planner::Planner;
pub(crate) use request::{Filter, Request, Shard};
use rustc_hash::FxHashMap;
pub(crate) use suite::clap_cause;
use suite::{Source, Study, unknown};
pub(crate) use task::Task;

use super::layout::Layout;
use super::log::{Measured, Row};
use crate::Result;
use crate::base::notes::Notes;

pub(crate) struct Plan {
    /// The working folder of every run.
    pub folder: PathBuf,
    pub tasks: Vec<Task>,
    pub layout: Layout,
}

/// The tasks of this shard that have no row.
#[derive(Default)]
pub(crate) struct Missing<'a> {
    pub to_run: Vec<&'a Task>,
    /// Rows for the repeats of runs that cannot depend on the seed.
    pub copies: Vec<Row>,
    /// How many repeats wait for their first run, which tells whether the seed matters.
    pub waiting: usize,
}

impl Missing<'_> {
    pub fn count(&self) -> usize {
        self.to_run.len() + self.copies.len() + self.waiting
    }
}

impl Plan {
    /// `solve` is the command that will be run; its parser checks every option. Generated files are
    /// written.
    pub fn new(request: &Request, solve: &Command, notes: &Notes) -> Result<Self> {
        let source = Source::read(&request.suite, notes)?;
        let suite = source.parse()?;
        let planner = Planner::new(request, &source, &suite, notes)?;
        let only = &request.filter.studies;
        let names = || suite.study.iter().map(Study::name);
        if let Some(wrong) = only.iter().find(|wanted| names().all(|name| name != *wanted)) {
            return Err(source.file_error(unknown("study", wrong, names())));
        }
        let mut tasks = Vec::new();
        for (position, study) in suite.study.iter().enumerate() {
            if names().take(position).any(|name| name == study.name()) {
                return Err(source.error(
                    &study.problem,
                    format!("two studies are called '{}'; give one a `name`", study.name()),
                ));
            }
            if only.is_empty() || only.iter().any(|name| name == study.name()) {
                tasks.extend(planner.study(study, position, solve)?);
            }
        }
        let layout = planner.finish(&tasks)?;
        // All methods and seeds of a case go to one shard, so their times come from one machine.
        for (number, case) in
            tasks.chunk_by_mut(|a, b| a.run.case_key() == b.run.case_key()).enumerate()
        {
            case.iter_mut().for_each(|task| task.in_shard = request.shard.holds(number));
        }
        Ok(Self { folder: source.folder.clone(), tasks, layout })
    }

    /// A row counts if `is_done` says so. A repeat is run only if its first run rests on a sample,
    /// since the seed then draws the instance itself.
    pub fn missing(&self, logged: &[Row], is_done: impl Fn(&Row) -> bool) -> Missing<'_> {
        let mut rows = self.latest_rows(logged);
        rows.iter_mut().for_each(|row| *row = row.filter(|row| is_done(row)));
        let mut missing = Missing::default();
        for (index, task) in self.tasks.iter().enumerate() {
            match task.repeats.map(|back| rows[index - back]) {
                _ if !task.in_shard || rows[index].is_some() => {}
                Some(None) => missing.waiting += 1,
                Some(Some(first)) if !first.result.estimated => {
                    let result =
                        Measured { copied_from_seed: Some(first.run.seed), ..first.result.clone() };
                    missing.copies.push(Row::new(task.run.clone(), result, first.machine.clone()));
                }
                _ => missing.to_run.push(task),
            }
        }
        missing
    }

    /// The logged rows that belong to this plan, under its present titles, order and known optima.
    pub fn rows(&self, logged: &[Row]) -> Vec<Row> {
        let current = |(task, row): (&Task, Option<&Row>)| {
            Some(Row { run: task.run.clone(), ..row?.clone() })
        };
        self.tasks.iter().zip(self.latest_rows(logged)).filter_map(current).collect()
    }

    fn latest_rows<'r>(&self, logged: &'r [Row]) -> Vec<Option<&'r Row>> {
        let latest: FxHashMap<_, _> =
            logged.iter().map(|row| ((row.run.key(), &row.run.fingerprint), row)).collect();
        self.tasks
            .iter()
            .map(|task| latest.get(&(task.run.key(), &task.run.fingerprint)).copied())
            .collect()
    }
}
