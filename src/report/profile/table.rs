//! The cells of the profile, and their text.

use serde::Serialize;

use crate::report::text;
use crate::solve::{Element, Outcome, Status};

#[derive(Debug, Serialize)]
pub(crate) struct Profile {
    schema: u32,
    pub(super) file: String,
    pub(super) method: String,
    pub(super) budgets: Vec<usize>,
    /// By core and then by budget. An interrupt leaves some out.
    pub(super) cells: Vec<Cell>,
}

#[derive(Debug, Serialize)]
pub(super) struct Cell {
    pub(super) core: usize,
    budget: usize,
    pub(super) core_size: u64,
    status: Status,
    /// The vertices that leave.
    objective: u64,
    bound: Option<u64>,
    pub(super) decrease_percent: f64,
    /// How far the decrease rose since the budget before.
    pub(super) step_percent: f64,
    solution: Vec<Element>,
    seconds: f64,
}

impl Profile {
    pub fn new(file: String, method: &str, budgets: Vec<usize>) -> Self {
        Self {
            schema: Outcome::SCHEMA,
            file,
            method: method.to_owned(),
            budgets,
            cells: Vec::new(),
        }
    }

    /// Adds the next cell, from an outcome of `kcore`.
    pub fn add(&mut self, core: usize, budget: usize, outcome: Outcome) {
        let figure = |name: &str| {
            outcome.details.get(name).and_then(serde_json::Value::as_f64).unwrap_or(0.0)
        };
        let before = self
            .cells
            .last()
            .filter(|cell| cell.core == core)
            .map_or(0.0, |cell| cell.decrease_percent);
        self.cells.push(Cell {
            core,
            budget,
            core_size: figure("core_before") as u64,
            status: outcome.status,
            objective: outcome.objective.unwrap_or(0.0) as u64,
            bound: outcome.bound.map(|bound| bound as u64),
            decrease_percent: figure("decrease_percent"),
            step_percent: figure("decrease_percent") - before,
            solution: outcome.solution,
            seconds: outcome.seconds,
        });
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = &[Cell]> {
        self.cells.chunk_by(|a, b| a.core == b.core)
    }

    pub fn text(&self) -> String {
        let budgets: Vec<String> = self.budgets.iter().map(|budget| format!("{budget} ")).collect();
        let header: Vec<&str> =
            ["K", "vertices"].into_iter().chain(budgets.iter().map(String::as_str)).collect();
        let share = |cell: &Cell| {
            let mark = if cell.status == Status::Optimal { '*' } else { ' ' };
            if cell.core_size == 0 {
                "- ".to_owned()
            } else {
                format!("{}%{mark}", percentage(cell.decrease_percent))
            }
        };
        let row = |cells: &[Cell]| {
            [cells[0].core.to_string(), cells[0].core_size.to_string()]
                .into_iter()
                .chain(cells.iter().map(share))
                .collect()
        };
        format!(
            "The share of each K-core that leaves, by the number of edges deleted (method \
             {}):\n{}* marks a proven maximum. Elsewhere a better choice of edges may take down \
             more.\n",
            self.method,
            text::table(&header, self.rows().map(row), 0)
        )
    }
}

/// One decimal, but never 0 for something or 100 for less than all.
pub(super) fn percentage(value: f64) -> String {
    match value {
        _ if value > 0.0 && value < 0.05 => "<0.1".to_owned(),
        _ if value < 100.0 => format!("{:.1}", value.min(99.9)),
        _ => "100".to_owned(),
    }
}
