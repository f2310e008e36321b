//! Plain text for the terminal.

use comfy_table::{CellAlignment, Table, presets};
use serde_json::{Map, Value};

pub(crate) use super::escape::line as printable;
use crate::solve::{Element, Outcome, RequirementUse, Sense, Status, StopReason};

/// Up to ten significant digits, without trailing zeros.
pub(crate) fn number(value: f64) -> String {
    if value.fract() == 0.0 && value.abs() < 1e15 {
        return format!("{}", value + 0.0);
    }
    let rounded: f64 = format!("{value:.9e}").parse().unwrap_or(value);
    if (1e-5..1e15).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// A share as a percentage. An open gap never looks closed.
pub(crate) fn percent(share: f64) -> String {
    if share > 0.0 && share < 5e-5 { "<0.01%".to_owned() } else { format!("{:.2}%", 100.0 * share) }
}

pub(crate) fn seconds(value: f64) -> String {
    if value < 1.0 { format!("{value:.3} s") } else { format!("{value:.2} s") }
}

pub(crate) fn value(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(figure) => figure.as_f64().map_or_else(|| figure.to_string(), number),
        Value::Bool(truth) => if *truth { "yes" } else { "no" }.to_owned(),
        Value::Array(items) => items.iter().map(self::value).collect::<Vec<_>>().join(", "),
        Value::Object(fields) => inline(fields, self::value),
        Value::Null => "-".to_owned(),
    }
}

fn inline(fields: &Map<String, Value>, show: impl Fn(&Value) -> String) -> String {
    fields
        .iter()
        .map(|(name, field)| format!("{} {}", name.replace('_', " "), show(field)))
        .collect::<Vec<_>>()
        .join(", ")
}

/// Names and values in two columns. Empty values are left out.
pub(crate) fn facts<'a>(facts: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let facts: Vec<_> = facts.into_iter().filter(|(_, value)| !value.is_empty()).collect();
    let width = facts.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    facts
        .iter()
        .map(|(name, value)| format!("{:width$}  {}\n", name.replace('_', " "), printable(value)))
        .collect()
}

/// A table without rules. The columns from `first_number` on are aligned right.
pub(crate) fn table(
    header: &[&str],
    rows: impl IntoIterator<Item = Vec<String>>,
    first_number: usize,
) -> String {
    let rows =
        rows.into_iter().map(|row| row.iter().map(|cell| printable(cell)).collect::<Vec<_>>());
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_header(header).add_rows(rows);
    for (index, column) in table.column_iter_mut().enumerate() {
        column.set_padding((0, 2));
        if index >= first_number {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt() + "\n"
}

pub(crate) fn solution(elements: &[Element]) -> String {
    if elements.is_empty() {
        "(empty)".to_owned()
    } else {
        elements.iter().map(Element::to_string).collect::<Vec<_>>().join(", ")
    }
}

pub(crate) fn requirement(row: &RequirementUse) -> String {
    format!("{}: uses {}, slack {}", row.requirement, number(row.used), number(row.slack))
}

pub(crate) fn status(outcome: &Outcome) -> String {
    if let Some(failure) = outcome.details.get("failure") {
        return value(failure);
    }
    let verdict = match outcome.status {
        Status::Optimal if outcome.estimated => "optimal for the sample",
        Status::Optimal => "optimal",
        Status::Feasible => "feasible",
        Status::Infeasible => "infeasible",
        Status::Unknown => "unknown",
    };
    let cause = match outcome.stopped {
        StopReason::Finished => "",
        StopReason::Gap => " (gap reached)",
        StopReason::TimeLimit => " (time limit)",
        StopReason::Interrupted => " (interrupted)",
        StopReason::Failed => " (the method failed)",
    };
    format!("{verdict}{cause}")
}

pub(crate) fn objective(objective: f64, sense: Sense, estimated: bool) -> String {
    let sense = if sense == Sense::Min { "minimised" } else { "maximised" };
    format!(
        "{} ({sense}{})",
        number(objective),
        if estimated { ", estimated from a sample" } else { "" }
    )
}

/// The result of `solve`. `verbose` adds reductions, counters and time by phase.
pub(crate) fn outcome(outcome: &Outcome, verbose: bool) -> String {
    let mut lines = vec![
        ("problem", format!("{}, method {}", outcome.problem, outcome.method)),
        ("status", status(outcome)),
        ("reason", outcome.reason.clone().unwrap_or_default()),
    ];
    lines.extend(
        outcome
            .objective
            .map(|value| ("objective", objective(value, outcome.sense, outcome.estimated))),
    );
    let gap = outcome
        .gap
        .filter(|&gap| gap > 0.0)
        .map(|gap| format!(" (gap {})", percent(gap)))
        .unwrap_or_default();
    lines.extend(outcome.bound.map(|bound| ("bound", number(bound) + &gap)));
    lines.extend(outcome.details.iter().map(|(name, detail)| (name.as_str(), value(detail))));
    lines.extend(outcome.requirements.iter().map(|row| ("requirement", requirement(row))));
    lines.extend(outcome.objective.map(|_| ("solution", solution(&outcome.solution))));
    lines.extend(outcome.unique.map(|unique| ("unique", value(&unique.into()))));
    let ranks: Vec<_> =
        (2..=outcome.solutions.len()).map(|rank| format!("solution {rank}")).collect();
    for (rank, next) in ranks.iter().zip(outcome.solutions.iter().skip(1)) {
        let doubt = if next.status == Status::Optimal { "" } else { ", rank not proven" };
        let objective = number(next.objective);
        lines.push((rank, format!("{} (objective {objective}{doubt})", solution(&next.solution))));
    }
    lines.push(("time", seconds(outcome.seconds)));
    if verbose {
        lines.push((
            "phases",
            inline(&outcome.phases, |time| seconds(time.as_f64().unwrap_or(0.0))),
        ));
        lines.push(("reductions", inline(&outcome.reductions, value)));
        lines.push(("statistics", inline(&outcome.statistics, value)));
    }
    facts(lines)
}
