//! The resilience profile of a graph's cores, as a table and as a heat map.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use serde::Serialize;

use super::text;
use crate::solve::{Element, Outcome, Status};
use crate::{Error, Result};

#[derive(Debug, Serialize)]
pub(crate) struct Profile {
    schema: u32,
    file: String,
    method: String,
    budgets: Vec<usize>,
    /// By core and then by budget. An interrupt leaves some out.
    cells: Vec<Cell>,
}

#[derive(Debug, Serialize)]
struct Cell {
    core: usize,
    budget: usize,
    core_size: u64,
    status: Status,
    /// The vertices that leave.
    objective: u64,
    bound: Option<u64>,
    decrease_percent: f64,
    /// How far the decrease rose since the budget before.
    step_percent: f64,
    solution: Vec<Element>,
    seconds: f64,
}

impl Profile {
    pub fn new(file: String, method: &str, budgets: Vec<usize>) -> Self {
        Self { schema: Outcome::SCHEMA, file, method: method.to_owned(), budgets, cells: Vec::new() }
    }

    /// Adds the next cell, from an outcome of `kcore`.
    pub fn add(&mut self, core: usize, budget: usize, outcome: Outcome) {
        let figure = |name: &str| outcome.details.get(name).and_then(serde_json::Value::as_f64).unwrap_or(0.0);
        let before = self.cells.last().filter(|cell| cell.core == core).map_or(0.0, |cell| cell.decrease_percent);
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

    fn rows(&self) -> impl Iterator<Item = &[Cell]> {
        self.cells.chunk_by(|a, b| a.core == b.core)
    }

    pub fn text(&self) -> String {
        let budgets: Vec<String> = self.budgets.iter().map(|budget| format!("{budget} ")).collect();
        let header: Vec<&str> = ["K", "vertices"].into_iter().chain(budgets.iter().map(String::as_str)).collect();
        let share = |cell: &Cell| {
            let mark = if cell.status == Status::Optimal { '*' } else { ' ' };
            if cell.core_size == 0 { "- ".to_owned() } else { format!("{}%{mark}", percentage(cell.decrease_percent)) }
        };
        let row = |cells: &[Cell]| {
            [cells[0].core.to_string(), cells[0].core_size.to_string()]
                .into_iter()
                .chain(cells.iter().map(share))
                .collect()
        };
        format!(
            "The share of each K-core that leaves, by the number of edges deleted (method {}):\n{}\
             * marks a proven maximum. Elsewhere a better choice of edges may take down more.\n",
            self.method,
            text::table(&header, self.rows().map(row), 0)
        )
    }

    /// Two maps: the share that leaves, and its rise from one budget to the next, which shows tipping points.
    pub fn svg(&self) -> Result<String> {
        let map_width = (CELL.0 * self.budgets.len() as i32).max(320) + MARGIN;
        let size = (2 * map_width + 20, TOP + CELL.1 * self.rows().count() as i32 + 60);
        let mut svg = String::new();
        let canvas = SVGBackend::with_string(&mut svg, (size.0 as u32, size.1 as u32)).into_drawing_area();
        let draw = || {
            canvas.fill(&WHITE)?;
            let name = std::path::Path::new(&self.file).file_name().unwrap_or_default().to_string_lossy();
            let title = text::printable(&format!("Core resilience of {name} (method {})", self.method));
            label(&canvas, &title, (size.0 / 2, 22), 22, BLACK)?;
            self.draw_map(&canvas, MARGIN, map_width, "Vertices that leave, in % of the core", |cell| {
                cell.decrease_percent
            })?;
            self.draw_map(&canvas, map_width + MARGIN, map_width, "Rise since the budget before", |cell| {
                cell.step_percent
            })?;
            canvas.present()
        };
        draw().map_err(|error| Error::Internal(format!("cannot draw the heat map: {error}")))?;
        drop(canvas);
        Ok(svg)
    }

    fn draw_map(&self, canvas: &Canvas, left: i32, width: i32, title: &str, value: fn(&Cell) -> f64) -> Drawn {
        let (inner, bottom) = (width - MARGIN, TOP + CELL.1 * self.rows().count() as i32);
        let edge = |column: i32| left + inner * column / self.budgets.len() as i32;
        let largest = self.cells.iter().map(value).fold(f64::MIN_POSITIVE, f64::max);
        label(canvas, title, (left + inner / 2, TOP - 16), 17, BLACK)?;
        label(canvas, "edges deleted", (left + inner / 2, bottom + 40), 16, BLACK)?;
        for (budget, column) in self.budgets.iter().zip(0..) {
            label(canvas, &budget.to_string(), (edge(column).midpoint(edge(column + 1)), bottom + 14), 15, BLACK)?;
        }
        for (cells, row) in self.rows().zip(0..) {
            let top = TOP + CELL.1 * row;
            label(canvas, &format!("K = {}", cells[0].core), (left - MARGIN / 2 + 4, top + CELL.1 / 2), 15, BLACK)?;
            for (cell, column) in cells.iter().zip(0..) {
                // The root keeps small shares apart when one cell holds a total collapse.
                let heat = (value(cell) / largest).sqrt();
                let corners = [(edge(column), top), (edge(column + 1) - 2, top + CELL.1 - 2)];
                canvas.draw(&Rectangle::new(corners, shade(heat).filled()))?;
                let figure = if cell.core_size == 0 { "-".to_owned() } else { percentage(value(cell)) };
                let centre = (corners[0].0.midpoint(corners[1].0), top + CELL.1 / 2);
                label(canvas, &figure, centre, 15, if heat > 0.6 { WHITE } else { BLACK })?;
            }
        }
        Ok(())
    }
}

/// Pixels: the least size of a cell, the room left of a map, and the room above it.
const CELL: (i32, i32) = (56, 34);
const MARGIN: i32 = 80;
const TOP: i32 = 76;

type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// One decimal, but never 0 for something or 100 for less than all.
fn percentage(value: f64) -> String {
    match value {
        _ if value > 0.0 && value < 0.05 => "<0.1".to_owned(),
        _ if value < 100.0 => format!("{:.1}", value.min(99.9)),
        _ => "100".to_owned(),
    }
}

/// From near white at 0 to dark blue at 1.
fn shade(heat: f64) -> RGBColor {
    let mix = |light: f64, dark: f64| (light + (dark - light) * heat) as u8;
    RGBColor(mix(240.0, 8.0), mix(246.0, 56.0), mix(252.0, 124.0))
}

fn label(canvas: &Canvas, text: &str, centre: (i32, i32), size: u32, colour: RGBColor) -> Drawn {
    let style = ("sans-serif", size).into_font().color(&colour).pos(Pos::new(HPos::Center, VPos::Center));
    canvas.draw_text(text, &style, centre)
}
