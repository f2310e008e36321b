//! The tables of a study that have a row for each method, and those over all studies.

use std::collections::BTreeSet;

use serde_json::Map;

use super::analysis::{Sample, Study, mean};
use crate::bench::log::Row;
use crate::report::document::{Best, Cell, Column, Table};
use crate::report::reference::Basis;
use crate::report::{escape, text};

/// Three significant digits, and all those before the point.
pub(super) fn rounded(value: f64) -> String {
    let decimals =
        if value == 0.0 { 0.0 } else { (2.0 - value.abs().log10().floor()).clamp(0.0, 4.0) };
    format!("{value:.0$}", decimals as usize)
}

/// A whole number, or six significant digits.
pub(super) fn precise(value: f64) -> String {
    text::number(if value.fract() == 0.0 {
        value
    } else {
        format!("{value:.5e}").parse().unwrap_or(value)
    })
}

pub(super) fn count(count: usize) -> Cell {
    Cell::figure(Some(count as f64), text::number)
}

pub(super) fn factor(value: Option<f64>) -> Cell {
    Cell::figure(value, |value| format!("{}×", rounded(value)))
}

fn hits(sample: &Sample, method: usize) -> Cell {
    let hits = sample.gaps(method).filter(|&gap| gap <= 0.0).count();
    Cell::figure((!sample.0.is_empty()).then_some(hits as f64), |hits| {
        format!("{hits}/{}", sample.0.len())
    })
}

fn mean_gap(sample: &Sample, method: usize) -> Cell {
    Cell::figure(mean(sample.gaps(method)), text::percent)
}

fn largest_gap(sample: &Sample, method: usize) -> Cell {
    Cell::figure(sample.gaps(method).reduce(f64::max), text::percent)
}

fn by_method(study: &Study, name: &str, caption: String, columns: Vec<Column>) -> Option<Table> {
    let figures: Vec<_> = columns.into_iter().filter(Column::has_figures).collect();
    let names = Column::of_text("method", study.methods.iter().map(|run| &run.method));
    (!figures.is_empty()).then(|| Table::new(name, caption, [names].into_iter().chain(figures)))
}

fn column(study: &Study, name: &str, cell: impl Fn(usize) -> Cell) -> Column {
    Column::new(name, (0..study.methods.len()).map(cell))
}

pub(super) fn speed(study: &Study) -> Option<Table> {
    let all = study.all();
    let common = all.commonly_solved();
    let mut caption = format!(
        "Cases solved, of {}, and mean time over the {} commonly solved.",
        all.0.len(),
        common.0.len()
    );
    let mut columns = vec![
        column(study, "solved", |method| count(all.solved(method))).marking(Best::Highest),
        column(study, "mean time (s)", |method| Cell::figure(mean(common.times(method)), rounded))
            .marking(Best::Lowest),
    ];
    if let Some(baseline) = study.baseline().filter(|_| study.methods.len() > 1) {
        let name = &study.methods[baseline].method;
        caption += &format!(
            " The speed-up over {name} is the geometric mean over the cases that both solved."
        );
        columns.push(
            column(study, "speed-up", |method| factor(all.speed_up(method, baseline)))
                .marking(Best::Highest),
        );
    }
    if study.rows.iter().any(|row| row.result.certificate.is_some()) {
        caption += " Exact methods wrote certificates, which their times include.";
        let verified = |method| all.rows(method).filter(|row| row.is_verified()).count();
        columns.push(column(study, "verified", |method| count(verified(method))));
    }
    let memory = |method| {
        all.rows(method).filter_map(|row| row.result.usage.peak_megabytes).reduce(f64::max)
    };
    columns.push(column(study, "peak memory (MB)", |method| {
        Cell::figure(memory(method), |size| format!("{size:.0}"))
    }));
    by_method(study, "speed", caption, columns)
}

pub(super) fn quality(study: &Study) -> Option<Table> {
    let mut columns = Vec::new();
    for basis in [Basis::Optimum, Basis::Bound, Basis::BestFound] {
        let sample = study.all().against(basis);
        let group = format!("against {}", basis.name());
        let own = [
            column(study, "reached", |method| hits(&sample, method)).marking(Best::Highest),
            column(study, "mean gap", |method| mean_gap(&sample, method)).marking(Best::Lowest),
            column(study, "largest gap", |method| largest_gap(&sample, method))
                .marking(Best::Lowest),
        ];
        columns.extend(
            own.into_iter()
                .skip(usize::from(basis == Basis::Bound))
                .map(|column| column.under(&group)),
        );
    }
    let caption = "Gaps to the optimum where it is known; elsewhere to the tightest bound, which \
                   overstates them, or failing that to the best solution found.";
    by_method(study, "gaps", caption.to_owned(), columns)
}

pub(super) fn effort(study: &Study) -> Option<Table> {
    const COUNTERS: [(&str, &str, &str); 6] = [
        ("iterations", "", "iterations"),
        ("nodes", "", "search nodes"),
        ("mip_solves", "", "MIP solves"),
        ("model_columns", "last model", "columns"),
        ("model_rows", "last model", "rows"),
        ("model_nonzeros", "last model", "nonzeros"),
    ];
    let common = study.all().commonly_solved();
    let counter = |(key, group, name): (&str, &str, &str)| {
        let figure = |method| {
            let values: Vec<_> = common
                .rows(method)
                .filter_map(|row| row.result.statistics.get(key)?.as_f64())
                .collect();
            // A run that did none of some work has no counter for it, but one without a model has
            // no size.
            let runs = if group.is_empty() { common.rows(method).count() } else { values.len() };
            (!values.is_empty()).then(|| values.iter().sum::<f64>() / runs as f64)
        };
        column(study, name, |method| Cell::figure(figure(method), rounded)).under(group)
    };
    let caption = "Mean work and model size over the commonly solved cases.";
    by_method(study, "work", caption.to_owned(), COUNTERS.map(counter).into())
}

/// What the methods say about their solutions and reductions.
pub(super) fn details(study: &Study) -> Option<Table> {
    let all = study.all();
    let mut columns = Vec::new();
    type Figures = fn(&Row) -> &Map<String, serde_json::Value>;
    let parts: [(_, Figures); 2] =
        [("solution", |row| &row.result.details), ("reductions", |row| &row.result.reductions)];
    for (group, part) in parts {
        let numbers =
            study.rows.iter().flat_map(|row| part(row)).filter(|field| field.1.is_number());
        for key in numbers.map(|field| field.0).collect::<BTreeSet<_>>() {
            let figure =
                |method| mean(all.rows(method).filter_map(|row| part(row).get(key)?.as_f64()));
            columns.push(
                column(study, &key.replace('_', " "), |method| {
                    Cell::figure(figure(method), rounded)
                })
                .under(group),
            );
        }
    }
    by_method(study, "details", "Mean details, over the runs that record them.".to_owned(), columns)
}

pub(super) const OVERVIEW: [&str; 6] =
    ["study", "cases", "optimum known", "runs", "failed", "missing"];

/// The figures of `OVERVIEW` after the study's name.
pub(super) fn overview_figures(study: &Study) -> [usize; 5] {
    let failed = study.rows.iter().filter(|row| row.result.failure.is_some()).count();
    [
        study.cases.len(),
        study.all().against(Basis::Optimum).0.len(),
        study.rows.len(),
        failed,
        study.missing(),
    ]
}

pub(super) fn overview(studies: &[Study]) -> Table {
    let figures: Vec<_> = studies.iter().map(overview_figures).collect();
    let names = Column::of_text(OVERVIEW[0], studies.iter().map(|study| &study.about().study));
    let columns = OVERVIEW[1..]
        .iter()
        .zip(0..)
        .map(|(name, index)| Column::new(name, figures.iter().map(|row| count(row[index]))));
    let caption = "A case is an instance with one value of each option and one seed. A run is one \
                   method on one case.";
    Table::new("overview", caption, [names].into_iter().chain(columns))
}

/// Every heuristic of every study against the optimum.
pub(super) fn heuristics(studies: &[Study]) -> Option<Table> {
    let mut lines = Vec::new();
    for study in studies {
        let sample = study.all().against(Basis::Optimum);
        let heuristics = (0..study.methods.len())
            .filter(|&method| !study.methods[method].exact && !sample.0.is_empty());
        lines.extend(heuristics.map(|method| (study.methods[method], sample.clone(), method)));
    }
    let figures = |name, cell: fn(&Sample, usize) -> Cell| {
        Column::new(name, lines.iter().map(|(_, sample, method)| cell(sample, *method)))
    };
    let time = |sample: &Sample, method| {
        Cell::figure(mean(sample.rows(method).filter_map(|row| row.recorded("seconds"))), rounded)
    };
    let columns = [
        Column::of_text("study", lines.iter().map(|line| &line.0.study)),
        Column::of_text("heuristic", lines.iter().map(|line| &line.0.method)),
        figures("optimal", hits),
        figures("mean gap", mean_gap),
        figures("largest gap", largest_gap),
        figures("mean time (s)", time),
    ];
    (!lines.is_empty()).then(|| {
        Table::new(
            "heuristics",
            "Heuristics against the optimum, on the cases where that is known.",
            columns,
        )
    })
}

pub(super) fn failures(study: &Study) -> Option<Table> {
    const MOST: usize = 20;
    let failed: Vec<_> = study.rows.iter().filter(|row| row.result.failure.is_some()).collect();
    let texts = |name, text: fn(&Row) -> String| {
        Column::of_text(name, failed.iter().take(MOST).map(|row| text(row)))
    };
    let columns = [
        texts("case", |row| escape::shortened(&row.run.case(), 40)),
        texts("method", |row| row.run.method.clone()),
        texts("status", |row| row.result.status.name()),
        texts("cause", |row| {
            escape::shortened(row.result.failure.as_deref().unwrap_or_default(), 120)
        }),
    ];
    let caption = format!("Failed runs: {}. runs.csv has each in full.", failed.len());
    (!failed.is_empty()).then(|| Table::new("failures", caption, columns))
}
