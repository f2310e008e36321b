//! Line charts as SVG. Series differ in colour and in marker, so they survive a print in grey.

use std::f64::consts::{FRAC_PI_2, TAU};

use plotters::coord::Shift;
use plotters::coord::ranged1d::ValueFormatter;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Axis;
use super::data::{Chart, Series, Stroke, UNPROVEN};
use crate::report::escape;
use crate::report::palette::COLOURS;

// Plotters rounds to whole units, so a panel is laid out at twice the size it is meant for.
const PANEL: (i32, i32) = (900, 600);
const LEGEND_ROW: i32 = 40;
const FONT: (&str, i32) = ("Helvetica, Arial, sans-serif", 32);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// The charts side by side over one legend. They must have the same series, in the same order.
pub(crate) fn svg(charts: &[Chart]) -> String {
    let is_drawn =
        |index: &usize| charts.iter().any(|chart| !chart.series[*index].points.is_empty());
    let name = |index: usize| (Some(index), escape::shortened(&charts[0].series[index].name, 40));
    let mut names: Vec<_> = (0..charts[0].series.len()).filter(is_drawn).map(name).collect();
    if charts.iter().any(|chart| !chart.unproven.is_empty()) {
        names.push((None, UNPROVEN.to_owned()));
    }
    let width = PANEL.0 * charts.len() as i32;
    let entry_width =
        90 + 14 * names.iter().map(|(_, name)| name.chars().count()).max().unwrap_or(0) as i32;
    let per_row = ((width - 40) / entry_width).clamp(1, names.len().max(1) as i32);
    let height = PANEL.1 + LEGEND_ROW * names.len().div_ceil(per_row as usize) as i32 + 10;

    let mut svg = String::new();
    let draw = |root: Area| -> Drawn {
        root.fill(&WHITE)?;
        let (panels, legend) = root.split_vertically(PANEL.1);
        for (chart, panel) in charts.iter().zip(panels.split_evenly((1, charts.len()))) {
            draw_chart(chart, &panel)?;
        }
        for ((index, name), place) in names.iter().zip(0..) {
            let x = (width - per_row * entry_width) / 2 + 30 + place % per_row * entry_width;
            let y = LEGEND_ROW / 2 + place / per_row * LEGEND_ROW;
            if let Some(index) = *index {
                legend.draw(&PathElement::new([(x, y), (x + 50, y)], pen(index)))?;
            }
            legend.draw(&(EmptyElement::at((x + 25, y)) + index.map_or_else(cross, marker)))?;
            legend.draw_text(
                name,
                &TextStyle::from(FONT).pos(Pos::new(HPos::Left, VPos::Center)),
                (x + 60, y),
            )?;
        }
        root.present()
    };
    draw(SVGBackend::with_string(&mut svg, (width as u32, height as u32)).into_drawing_area())
        .expect("drawing into a string cannot fail");
    svg
}

fn draw_chart(chart: &Chart, panel: &Area) -> Drawn {
    const MARKERS_ON_STEPS: usize = 10;
    let points = || chart.series.iter().flat_map(|series| &series.points);
    let x = Axis::new(points().map(|point| point.0).collect(), chart.x.1);
    let y = Axis::new(points().map(|point| point.1).collect(), chart.y.1);
    let widest_tick = y.ticks.iter().map(|tick| Axis::format(tick).len()).max();
    let mut plot = ChartBuilder::on(panel)
        .margin(20)
        .margin_right(40)
        .x_label_area_size(85)
        .y_label_area_size(65 + 15 * widest_tick.unwrap_or(0) as i32)
        .build_cartesian_2d(x, y)?;
    plot.configure_mesh()
        .bold_line_style(RGBColor(225, 225, 225))
        .axis_style(BLACK.stroke_width(2))
        .set_all_tick_mark_size(7)
        .label_style(FONT)
        .x_desc(&chart.x.0)
        .y_desc(&chart.y.0)
        .draw()?;
    for (index, Series { points, .. }) in chart.series.iter().enumerate() {
        let (line, stride) = match chart.stroke {
            Stroke::Straight => (points.clone(), 1),
            Stroke::Steps => {
                let ends = points.iter().skip(1).map(|point| point.0).chain([f64::INFINITY]);
                let treads = points.iter().zip(ends).flat_map(|(&(x, y), end)| [(x, y), (end, y)]);
                let foot = points.first().map(|&(x, _)| (x, 0.0));
                (
                    foot.into_iter().chain(treads).collect(),
                    points.len().div_ceil(MARKERS_ON_STEPS).max(1),
                )
            }
        };
        plot.draw_series(LineSeries::new(line, pen(index)))?;
        plot.draw_series(
            points
                .iter()
                .rev()
                .step_by(stride)
                .map(|&point| EmptyElement::at(point) + marker(index)),
        )?;
    }
    plot.draw_series(chart.unproven.iter().map(|&point| EmptyElement::at(point) + cross()))?;
    Ok(())
}

fn cross() -> PathElement<(i32, i32)> {
    PathElement::new([(-14, -14), (14, 14), (0, 0), (-14, 14), (14, -14)], RED.stroke_width(3))
}

fn pen(series: usize) -> ShapeStyle {
    let (red, green, blue) = COLOURS[series % COLOURS.len()];
    RGBColor(red, green, blue).stroke_width(3)
}

/// A hollow polygon, so that equal values of several series all show.
fn marker(series: usize) -> PathElement<(i32, i32)> {
    // Corners, radius and turn: circle, triangle, square, diamond, triangle on its tip, pentagon.
    const SHAPES: [(u32, f64, f64); 6] = [
        (12, 11.0, 0.0),
        (3, 10.0, 0.0),
        (4, 9.0, 0.125),
        (4, 10.0, 0.0),
        (3, 10.0, 0.5),
        (5, 8.0, 0.0),
    ];
    let (corners, radius, turn) = SHAPES[series % SHAPES.len()];
    let corner = |number: u32| {
        let (sine, cosine) =
            (TAU * (f64::from(number) / f64::from(corners) + turn) - FRAC_PI_2).sin_cos();
        ((radius * cosine).round() as i32, (radius * sine).round() as i32)
    };
    PathElement::new((0..corners + 2).map(corner).collect::<Vec<_>>(), pen(series).stroke_width(2))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::chart::axis::Scale;

    #[test]
    fn any_values_can_be_drawn_and_names_stay_text() {
        for values in [&[][..], &[0.0], &[-3.0, -3.0], &[1e-300, 1e300], &[1e15, 1e15 + 1.0]] {
            for scale in [Scale::Linear, Scale::FromZero, Scale::Logarithmic, Scale::Gaps] {
                let series = Series {
                    name: "<b>".to_owned(),
                    points: values.iter().map(|&v| (v, v)).collect(),
                };
                let svg = svg(&[Chart::against_k(("y".to_owned(), scale), vec![series])]);
                assert!(
                    svg.trim_end().ends_with("</svg>")
                        && !svg.contains("<b>")
                        && !svg.contains("NaN")
                );
                assert_eq!(svg.contains("&lt;b&gt;"), !values.is_empty());
            }
        }
    }
}
