//! Set systems: tells the format and passes the file to its reader.

mod named;
mod numbered;
mod system;

pub(crate) use super::format::{SET_FORMATS as FORMATS, is_set_format as is_format};
use super::input::{Accepts, Input};
use super::table::is_comment;
use crate::base::Lists;
pub(crate) use system::SetSystem;
#[cfg(test)]
#[allow(unused_imports)]
pub(crate) use system::holders;
use system::{Line, is_pace_comment, is_separator, words};

use crate::{Error, Result};

pub(crate) fn read(input: &Input) -> Result<SetSystem> {
    if input.graph.is_some() {
        return neighbourhoods(input);
    }
    let options = &input.options;
    let format = options.format.as_deref().map(str::to_ascii_lowercase);
    let text = input.text(&input.path)?;
    let is_data = |line: &Line| line.1.contains(|c: char| !is_separator(c)) && !is_comment(line.1);
    let lines: Vec<Line> =
        text.lines().map(|(number, line)| (number, line.trim())).filter(is_data).collect();
    let first: Vec<&str> = lines
        .iter()
        .find(|line| !is_pace_comment(line))
        .map_or(Vec::new(), |line| words(line.1).collect());
    let announces_each_line = first.get(1).is_some_and(|sets| sets.parse() == Ok(lines.len() - 1));
    let found = match first[..] {
        _ if lines.is_empty() => return Err(Error::in_file(&text.name, "the file holds no sets")),
        ["p", "hs", ..] => "hgr",
        ["p", "ds", ..] => "domination",
        [rows, columns] if [rows, columns].iter().all(|count| count.parse::<u64>().is_ok()) => {
            "orlib"
        }
        _ => "sets",
    };
    let format = format.as_deref().unwrap_or(found);
    if format == "domination" && found != "domination" {
        return neighbourhoods(input);
    }
    if options.weighted
        || options.weight_column.is_some()
        || options.directed
        || options.reverse
        || options.largest_component
    {
        return Err(Error::usage(format!(
            "the options for reading graphs do not apply to the format {format}"
        )));
    }
    match format {
        "orlib" if options.format.is_some() => numbered::by_rows(&text.name, &lines),
        "orlib" => numbered::by_rows(&text.name, &lines).or_else(|mut error| {
            if let Error::Input { cause, .. } = &mut error {
                cause.push_str(
                    " (read as orlib; --format also takes rail, sets, or domination for a graph)",
                );
            }
            // The other OR-Library layout has the same header, and a line for each set.
            announces_each_line
                .then(|| numbered::by_columns(&text.name, &lines).ok())
                .flatten()
                .ok_or(error)
        }),
        "rail" => numbered::by_columns(&text.name, &lines),
        "hgr" => numbered::hitting_set(&text.name, &lines),
        "domination" => numbered::dominating_set(&text.name, &lines),
        "sets" => named::read(&text, &lines, &input.notes),
        other => Err(Error::usage(format!(
            "a set system has one of the formats {}, not {other}",
            FORMATS.join(", ")
        ))),
    }
}

/// Domination in a graph of any format: a vertex covers itself and the heads of its edges.
fn neighbourhoods(input: &Input) -> Result<SetSystem> {
    if input.path.as_os_str() == "-" {
        return Err(Error::usage(
            "from stdin, --format domination reads only PACE files; give other graphs by name",
        ));
    }
    let mut input = input.clone();
    input.options.format = None;
    let graph = input.network(Accepts::UNWEIGHTED)?.graph;
    let sets: Lists = graph
        .vertices()
        .map(|vertex| graph.neighbours(vertex).iter().copied().chain([vertex]))
        .collect();
    let labels = graph.labels();
    let count = graph.vertex_count();
    Ok(SetSystem {
        format: "domination",
        sets: labels.clone(),
        costs: vec![1.0; count],
        elements: labels.clone(),
        holders: sets.transposed(count),
    })
}
