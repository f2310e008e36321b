//! Set systems: tells the format and passes the file to its reader.

mod named;
mod numbered;

use super::table::is_comment;
use super::{Accepts, Input};
use crate::base::Lists;
use crate::graph::Labels;
use crate::{Error, Result};

pub(crate) const FORMATS: [&str; 5] = ["orlib", "rail", "hgr", "domination", "sets"];

pub(crate) fn is_format(name: &str) -> bool {
    FORMATS.iter().any(|format| format.eq_ignore_ascii_case(name))
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SetSystem {
    pub format: &'static str,
    pub sets: Labels,
    /// Finite and not negative.
    pub costs: Vec<f64>,
    pub elements: Labels,
    /// For each element the sets that hold it, sorted and distinct.
    pub holders: Lists,
}

/// A line that is neither blank nor a comment, trimmed, with its number.
type Line<'a> = (usize, &'a str);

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

fn is_separator(character: char) -> bool {
    character.is_whitespace() || matches!(character, ',' | ';')
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(is_separator).filter(|word| !word.is_empty())
}

fn is_pace_comment(line: &Line) -> bool {
    words(line.1).next() == Some("c")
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

/// `value`, as read from `text`, if it can be a cost.
fn cost(value: Option<f64>, text: &str) -> Result<f64, String> {
    const LARGEST: f64 = 1e100;
    match value {
        Some(cost) if cost == 0.0 || (1.0 / LARGEST..=LARGEST).contains(&cost) => Ok(cost + 0.0),
        _ => Err(format!("'{text}' is not a cost; expected 0 or a number from 1e-100 to 1e100")),
    }
}

/// For each of `count` elements, the sets that it is paired with.
pub(crate) fn holders(mut memberships: Vec<(u32, u32)>, count: usize) -> Lists {
    memberships.sort_unstable();
    memberships.dedup();
    let mut rest = &memberships[..];
    let sets_of = |element: u32| {
        let own = rest
            .split_off(..rest.iter().take_while(|pair| pair.0 == element).count())
            .unwrap_or_default();
        own.iter().map(|pair| pair.1)
    };
    (0..count as u32).map(sets_of).collect()
}
