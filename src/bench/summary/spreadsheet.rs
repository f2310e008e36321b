//! `runs.csv`: a line for each run.

use std::collections::BTreeSet;
use std::io::{self, Write};

use serde_json::{Value, json};

use super::analysis::Study;
use crate::report::{escape, text};
use crate::solve::Outcome;

const NAMES: [&str; 4] = ["study", "problem", "instance", "method"];
const RESULTS: [&str; 11] = [
    "status",
    "stopped",
    "objective",
    "bound",
    "estimated",
    "known_optimum",
    "seconds",
    "cpu_seconds",
    "peak_megabytes",
    "vertices",
    "edges",
];
const SETTINGS: [&str; 5] = ["seed", "time_limit", "threads", "failure", "copied_from_seed"];
/// The parts of a row whose fields become columns, each with the ending of a name that is taken.
const PARTS: [(&str, &str); 4] = [
    ("statistics", "count"),
    ("details", "detail"),
    ("reductions", "reduced"),
    ("values", "value"),
];

pub(super) fn write(studies: &[Study], out: &mut dyn Write) -> io::Result<()> {
    let rows = || studies.iter().flat_map(|study| &study.rows);
    let parameters: BTreeSet<&str> =
        rows().flat_map(|row| row.run.parameters.keys()).map(String::as_str).collect();
    let names_in = |part: &str| -> BTreeSet<&String> {
        match part {
            "statistics" => rows().flat_map(|row| row.result.statistics.keys()).collect(),
            "details" => rows()
                .flat_map(|row| row.result.details.keys())
                .filter(|name| *name != "failure")
                .collect(),
            "reductions" => rows().flat_map(|row| row.result.reductions.keys()).collect(),
            _ => rows().flat_map(|row| row.run.values.keys()).collect(),
        }
    };
    let recorded: Vec<_> = PARTS
        .into_iter()
        .flat_map(|(part, ending)| names_in(part).into_iter().map(move |name| (part, ending, name)))
        .collect();
    let phases: BTreeSet<&str> =
        rows().flat_map(|row| row.result.phases.keys()).map(String::as_str).collect();
    let mut header: Vec<String> = Vec::new();
    let derived = [
        "reference",
        "reference_value",
        "gap_to_reference",
        "version",
        "solution",
        "certificate",
        "verified",
    ];
    let names = NAMES.iter().chain(&parameters).chain(&RESULTS).chain(&SETTINGS).chain(&derived);
    let names = names
        .map(|name| (*name, "count"))
        .chain(recorded.iter().map(|&(_, ending, name)| (name.as_str(), ending)));
    for (name, ending) in names {
        // A counter may share its name with an option, as `samples` does.
        let name = escape::spreadsheet(name);
        header.push(if header.contains(&name) { format!("{name}_{ending}") } else { name });
    }
    header.extend(phases.iter().map(|phase| format!("seconds_{}", escape::line(phase))));
    let mut table = csv::Writer::from_writer(out);
    table.write_record(header)?;
    for case in studies.iter().flat_map(|study| &study.cases) {
        for row in case.rows.iter().flatten() {
            let fields = serde_json::to_value(row)?;
            let derived = [
                json!(case.basis().map(|basis| basis.name())),
                json!(case.reference.map(|reference| reference.value)),
                json!(row.objective().and_then(|objective| case.reference?.gap(objective))),
                json!(row.machine.version),
                json!(row.result.objective.map(|_| text::solution(&row.result.solution))),
                fields["certificate"]["file"].clone(),
                fields["certificate"]["verified"].clone(),
            ];
            let values = (NAMES.iter().map(|name| &fields[name]))
                .chain(parameters.iter().map(|name| &fields["parameters"][name]))
                .chain(RESULTS.iter().chain(&SETTINGS).map(|name| &fields[name]))
                .chain(&derived)
                .chain(recorded.iter().map(|(part, _, name)| &fields[part][name]))
                .chain(phases.iter().map(|name| &fields["phases"][name]));
            table.write_record(values.map(cell))?;
        }
    }
    table.flush()
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => escape::spreadsheet(text),
        Value::Number(number) if number.is_f64() => {
            Outcome::number(number.as_f64().unwrap_or_default()).to_string()
        }
        other => other.to_string(),
    }
}
