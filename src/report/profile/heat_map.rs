//! The profile as a picture.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::table::{Cell, Profile, percentage};
use crate::report::text;
use crate::{Error, Result};

impl Profile {
    /// Two maps: the share that leaves, and its rise from one budget to the next, which shows
    /// tipping points.
    pub fn svg(&self) -> Result<String> {
        let map_width = (CELL.0 * self.budgets.len() as i32).max(320) + MARGIN;
        let size = (2 * map_width + 20, TOP + CELL.1 * self.rows().count() as i32 + 60);
        let mut svg = String::new();
        let canvas =
            SVGBackend::with_string(&mut svg, (size.0 as u32, size.1 as u32)).into_drawing_area();
        let draw = || {
            canvas.fill(&WHITE)?;
            let name =
                std::path::Path::new(&self.file).file_name().unwrap_or_default().to_string_lossy();
            let title =
                text::printable(&format!("Core resilience of {name} (method {})", self.method));
            label(&canvas, &title, (size.0 / 2, 22), 22, BLACK)?;
            self.draw_map(
                &canvas,
                MARGIN,
                map_width,
                "Vertices that leave, in % of the core",
                |cell| cell.decrease_percent,
            )?;
            self.draw_map(
                &canvas,
                map_width + MARGIN,
                map_width,
                "Rise since the budget before",
                |cell| cell.step_percent,
            )?;
            canvas.present()
        };
        draw().map_err(|error| Error::Internal(format!("cannot draw the heat map: {error}")))?;
        drop(canvas);
        Ok(svg)
    }

    fn draw_map(
        &self,
        canvas: &Canvas,
        left: i32,
        width: i32,
        title: &str,
        value: fn(&Cell) -> f64,
    ) -> Drawn {
        let inner = width - MARGIN;
        let bottom = TOP + CELL.1 * self.rows().count() as i32;
        let edge = |column: i32| left + inner * column / self.budgets.len() as i32;
        let largest = self.cells.iter().map(value).fold(f64::MIN_POSITIVE, f64::max);
        label(canvas, title, (left + inner / 2, TOP - 16), 17, BLACK)?;
        label(canvas, "edges deleted", (left + inner / 2, bottom + 40), 16, BLACK)?;
        for (budget, column) in self.budgets.iter().zip(0..) {
            label(
                canvas,
                &budget.to_string(),
                (edge(column).midpoint(edge(column + 1)), bottom + 14),
                15,
                BLACK,
            )?;
        }
        for (cells, row) in self.rows().zip(0..) {
            let top = TOP + CELL.1 * row;
            label(
                canvas,
                &format!("K = {}", cells[0].core),
                (left - MARGIN / 2 + 4, top + CELL.1 / 2),
                15,
                BLACK,
            )?;
            for (cell, column) in cells.iter().zip(0..) {
                // The root keeps small shares apart when one cell holds a total collapse.
                let heat = (value(cell) / largest).sqrt();
                let corners = [(edge(column), top), (edge(column + 1) - 2, top + CELL.1 - 2)];
                canvas.draw(&Rectangle::new(corners, shade(heat).filled()))?;
                let figure =
                    if cell.core_size == 0 { "-".to_owned() } else { percentage(value(cell)) };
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

/// From near white at 0 to dark blue at 1.
fn shade(heat: f64) -> RGBColor {
    let mix = |light: f64, dark: f64| (light + (dark - light) * heat) as u8;
    RGBColor(mix(240.0, 8.0), mix(246.0, 56.0), mix(252.0, 124.0))
}

fn label(canvas: &Canvas, text: &str, centre: (i32, i32), size: u32, colour: RGBColor) -> Drawn {
    let style =
        ("sans-serif", size).into_font().color(&colour).pos(Pos::new(HPos::Center, VPos::Center));
    canvas.draw_text(text, &style, centre)
}
