//! The tables and plots that a suite asks for.

use super::analysis::{Case, Sample, Study, mean};
use super::quantity::recorded_names;
use crate::bench::grouping::slug;
use crate::bench::layout::{Axes, PlotView, Quantity, TableView, Views};
use crate::report::chart::{Chart, Scale, Series, Stroke};
use crate::report::document::{Cell, Column, Figure, Table, mark_best};
use crate::report::escape;

/// As `x`, it puts the cases in the order of their `y`.
const RANK: &str = "rank";
/// As `y`, it is the objective over time, from the counter of that name.
const TRACE: &str = "trace";

/// Says which columns the views name and no run has recorded.
pub(super) fn complaint(study: &Study, views: &Views) -> Option<String> {
    let known = recorded_names(study);
    let in_tables =
        views.tables.iter().flat_map(|table| &table.values).map(|quantity| &quantity.value);
    let in_plots = views.plots.iter().flat_map(|plot| [&plot.x, &plot.y.value]);
    let mut unknown: Vec<_> = in_tables
        .chain(in_plots)
        .filter(|name| !known.contains(*name) && ![RANK, "seed"].contains(&name.as_str()))
        .map(String::as_str)
        .collect();
    unknown.sort_unstable();
    unknown.dedup();
    (!unknown.is_empty()).then(|| {
        let known: Vec<_> = known.into_iter().collect();
        format!(
            "no run of '{}' recorded {}; there are {}",
            study.about().study,
            unknown.join(" or "),
            known.join(", ")
        )
    })
}

/// The methods of a view that have rows. One that the others are set against is left out, unless it
/// is named.
fn methods(study: &Study, quantity: &Quantity, of_view: Option<&Vec<String>>) -> Vec<usize> {
    match quantity.methods.as_ref().or(of_view) {
        Some(names) => names.iter().filter_map(|name| study.method(name)).collect(),
        None => {
            let is_other = |name: &String| {
                [&quantity.relative_to, &quantity.minus]
                    .iter()
                    .all(|base| base.as_ref() != Some(name))
            };
            (0..study.methods.len())
                .filter(|&method| is_other(&study.methods[method].method))
                .collect()
        }
    }
}

pub(super) fn table(study: &Study, view: &TableView<Quantity>) -> Table {
    let mut rows = study.all().by_parameters(&view.rows);
    if view.total {
        rows.push((view.rows.iter().map(|_| "all".to_owned()).collect(), study.all()));
    }
    let heading = |(index, name): (usize, &String)| {
        Column::of_text(name, rows.iter().map(|row| escape::shortened(&row.0[index], 60)))
    };
    let mut columns: Vec<_> = view.rows.iter().enumerate().map(heading).collect();
    let across = study.all().by_parameters(view.columns.as_slice());
    for (values, _) in &across {
        let is_meant = |case: &Case| {
            view.columns
                .iter()
                .zip(values)
                .all(|(name, value)| case.parameter(name).as_ref() == Some(value))
        };
        let samples: Vec<_> = rows.iter().map(|row| row.1.only(is_meant)).collect();
        let above =
            view.columns.iter().zip(values).map(|(name, value)| format!("{name} = {value}"));
        for quantity in &view.values {
            let column = |name: &str, method| {
                Column::new(name, samples.iter().map(|sample| quantity.cell(study, sample, method)))
            };
            if quantity.is_of_case() {
                let mut column = column(&quantity.title(), 0);
                // A mean over different instances would say nothing.
                column
                    .cells
                    .last_mut()
                    .filter(|_| view.total)
                    .into_iter()
                    .for_each(|cell| *cell = Cell::text(""));
                columns.push(column.under(&above.clone().collect::<String>()));
                continue;
            }
            let title = (view.values.len() > 1 || view.columns.is_none()).then(|| quantity.title());
            let group = above.clone().chain(title).collect::<Vec<_>>().join(": ");
            let rivals = methods(study, quantity, view.methods.as_ref()).into_iter();
            let mut rivals: Vec<_> = rivals
                .map(|method| column(&study.methods[method].method, method).under(&group))
                .collect();
            if let Some(best) = quantity.best(study) {
                (0..samples.len()).for_each(|row| {
                    mark_best(rivals.iter_mut().map(|column| &mut column.cells[row]), best)
                });
            }
            columns.extend(rivals);
        }
    }
    if columns.is_empty() {
        columns.push(Column::new("", [Cell::text("–")]));
    }
    let titles = || view.values.iter().map(Quantity::title).collect::<Vec<_>>().join("; ") + ".";
    Table::new(&slug(&view.name), view.caption.clone().unwrap_or_else(titles), columns)
}

/// A figure for each combination of the view's `each` that has something to show.
pub(super) fn figures(study: &Study, view: &PlotView<Quantity>) -> Vec<Figure> {
    let figure = |(values, sample): (Vec<String>, Sample)| {
        let caption = view
            .caption
            .clone()
            .unwrap_or_else(|| format!("{} against {}.", view.y.title(), view.x));
        let part = |(name, value): (&String, &String)| {
            if name == "instance" { value.clone() } else { format!("{name} = {value}") }
        };
        let parts = view.each.iter().zip(&values).map(part).collect::<Vec<_>>().join(", ");
        Figure {
            name: [&view.name]
                .into_iter()
                .chain(&values)
                .map(|part| slug(part))
                .collect::<Vec<_>>()
                .join("-"),
            caption: if parts.is_empty() { caption } else { format!("{parts}: {caption}") },
            chart: chart(study, view, &sample),
        }
    };
    let figures = study.all().by_parameters(&view.each).into_iter().map(figure);
    figures
        .filter(|figure| figure.chart.series.iter().any(|series| !series.points.is_empty()))
        .collect()
}

fn chart(study: &Study, view: &PlotView<Quantity>, sample: &Sample) -> Chart {
    let is_gap = view.y.value == "gap" && view.y.relative_to.is_none();
    let mut unproven = Vec::new();
    let mut series = Vec::new();
    for method in methods(study, &view.y, view.methods.as_ref()) {
        let mut points = if view.y.value == TRACE {
            trace(sample, method)
        } else {
            points(study, view, sample, method)
        };
        points.iter_mut().for_each(|point| point.0.1 *= if is_gap { 100.0 } else { 1.0 });
        unproven.extend(points.iter().filter(|point| point.1).map(|point| point.0));
        let points = points.into_iter().map(|point| point.0).collect();
        series.push(Series { name: study.methods[method].method.clone(), points });
    }
    let scale = |axis| {
        if view.log.is_some_and(|log| log == axis || log == Axes::Both) {
            Scale::Logarithmic
        } else {
            Scale::Linear
        }
    };
    let (x, y) = match view.y.value.as_str() {
        TRACE => ("time / time to the first solution".to_owned(), "objective".to_owned()),
        _ => (x_title(sample, &view.x), view.y.title() + if is_gap { " (%)" } else { "" }),
    };
    Chart {
        x: (x, scale(Axes::X)),
        y: (y, scale(Axes::Y)),
        stroke: Stroke::Straight,
        series,
        unproven,
    }
}

/// For a multiple such as `0.5 × n`, the axis has the factor.
fn x_title(sample: &Sample, x: &str) -> String {
    let level = sample.0[0].parameter(x).unwrap_or_default();
    match level.split_once(" × ") {
        Some((_, unit)) => format!("{x} (× {unit})"),
        None => x.replace('_', " "),
    }
}

/// A point, and whether a run behind it was cut short.
type Point = ((f64, f64), bool);

/// A point that lacks some of its cases is left out, since it would not compare with the others.
fn points(study: &Study, view: &PlotView<Quantity>, sample: &Sample, method: usize) -> Vec<Point> {
    let x = |case: &Case| match case.parameter(&view.x) {
        Some(level) => {
            level.split(' ').find_map(|word| word.parse().ok().filter(|x: &f64| x.is_finite()))
        }
        None => case.recorded(&view.x, method),
    };
    let is_rank = view.x == RANK;
    let groups = if is_rank {
        sample.by(|case| case.about.case_key())
    } else {
        sample.by(|case| x(case).map(f64::to_bits))
    };
    let point = |group: &Sample| {
        let reading = view
            .y
            .reading(study, group, method)
            .filter(|reading| !reading.is_partial() && reading.value.is_finite())?;
        Some((
            (if is_rank { reading.value } else { x(group.0[0])? }, reading.value),
            reading.is_cut_short,
        ))
    };
    let mut points: Vec<Point> = groups.iter().filter_map(point).collect();
    points.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
    if is_rank {
        points.iter_mut().zip(1..).for_each(|(point, rank)| point.0.0 = f64::from(rank));
    }
    points
}

/// The mean objective at multiples of each run's time to its first solution.
fn trace(sample: &Sample, method: usize) -> Vec<Point> {
    const STEPS: u32 = 20;
    let read = |row: &crate::bench::log::Row| {
        let steps: Vec<(f64, f64)> =
            serde_json::from_value(row.result.statistics.get(TRACE)?.clone()).ok()?;
        let first = steps.first()?.0.max(1e-6);
        Some(
            steps
                .into_iter()
                .map(|(seconds, objective)| ((seconds / first).max(1.0), objective))
                .collect(),
        )
    };
    let traces: Vec<Vec<_>> = sample.rows(method).filter_map(read).collect();
    let longest = traces.iter().flatten().map(|step| step.0).fold(2.0, f64::max);
    let point = |step: u32| {
        let x = longest.powf(f64::from(step) / f64::from(STEPS));
        let best = traces.iter().filter_map(|trace| trace.iter().rfind(|step| step.0 <= x));
        Some(((x, mean(best.map(|step| step.1))?), false))
    };
    (0..=STEPS).filter_map(point).collect()
}
