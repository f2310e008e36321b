//! Set systems: tells the format and passes the file to its reader.

mod draft;
mod named;
mod numbered;
mod saved;
mod system;

use super::attributes::About;
pub(crate) use super::format::{SET_FORMATS as FORMATS, is_set_format as is_format};
use super::input::{Accepts, Input};
use super::names::{listed, quoted};
use super::network::Network;
use super::table::is_comment;
use crate::base::{Lists, memory};
pub(crate) use system::SetSystem;
#[cfg(test)]
#[allow(unused_imports)]
pub(crate) use system::holders;
use system::{Line, cost, is_pace_comment, is_separator, words};

use crate::{Error, Result};

pub(crate) fn read(input: &Input) -> Result<SetSystem> {
    if input.graph.is_some() {
        return neighbourhoods(input);
    }
    let options = &input.options;
    let format = options.format.as_deref().map(str::to_ascii_lowercase);
    let text = input.text(&input.path)?;
    const BYTES_PER_LINE: f64 = 48.0;
    const BYTES_PER_WORD: f64 = 24.0;
    let cells = text.content().bytes().filter(|byte| b" \t\n,;".contains(byte)).count();
    let bytes = BYTES_PER_LINE * text.lines().count() as f64 + BYTES_PER_WORD * cells as f64;
    memory::require(bytes, &format!("reading {}", text.name), "use a machine with more memory")?;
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
    let found = if found == "sets" && format.is_none() {
        saved::format_of(&text, &input.options)?
    } else {
        found
    };
    let format = format.as_deref().unwrap_or(found);
    if format == "domination" && found != "domination" {
        return neighbourhoods(input);
    }
    let is_for_graphs = options.weighted
        || options.strengths
        || options.directed
        || options.largest_component
        || options.largest_strong_component
        || options.reverse && format != "matrix"
        || options.columns() != [None; 3] && format != "sets";
    if is_for_graphs {
        return Err(Error::usage(format!(
            "the options for reading graphs do not apply to the format {format}"
        )));
    }
    match format {
        "orlib" if options.format.is_some() => numbered::by_rows(&text.name, &lines),
        "orlib" => {
            // The other OR-Library layout has the same header, and a line for each set.
            let by_columns = announces_each_line
                .then(|| numbered::by_columns(&text.name, &lines).ok())
                .flatten();
            match (numbered::by_rows(&text.name, &lines), by_columns) {
                (Ok(one), Some(other))
                    if one.costs != other.costs || !one.holders.iter().eq(other.holders.iter()) =>
                {
                    Err(text.error(
                        "both of OR-Library's layouts fit; give --format orlib or --format rail",
                    ))
                }
                (Ok(system), _) | (_, Some(system)) => Ok(system),
                (Err(mut error), None) => {
                    if let Error::Input { cause, .. } = &mut error {
                        cause.push_str(
                            " (read as orlib; --format also takes rail, sets, or domination for a \
                             graph)",
                        );
                    }
                    Err(error)
                }
            }
        }
        "gmt" => saved::gmt(&text, &lines, &input.notes),
        "json" => saved::json(&text, &input.notes),
        "matrix" => saved::incidences(&text, options.reverse, &input.notes),
        "rail" => numbered::by_columns(&text.name, &lines),
        "hgr" => numbered::hitting_set(&text.name, &lines),
        "domination" => numbered::dominating_set(&text.name, &lines),
        "sets" => named::read(&text, &lines, options.columns(), &input.notes),
        other => Err(Error::usage(format!(
            "a set system has one of the formats {}, json, matrix, not {other}",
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
    let stated = input.options.weight_column.take();
    let network = input.network(Accepts::UNWEIGHTED)?;
    let costs = vertex_costs(&network, stated.as_deref(), &input)?;
    let graph = network.graph;
    let sets: Lists = graph
        .vertices()
        .map(|vertex| graph.neighbours(vertex).iter().copied().chain([vertex]))
        .collect();
    let labels = graph.labels();
    let count = graph.vertex_count();
    Ok(SetSystem {
        format: "domination",
        sets: labels.clone(),
        costs,
        elements: labels.clone(),
        holders: sets.transposed(count),
    })
}

/// The attribute that the user names, or that is called cost or weight; 1 where there is none.
fn vertex_costs(network: &Network, stated: Option<&str>, input: &Input) -> Result<Vec<f64>> {
    let About { file, attributes, .. } = &network.about;
    let count = network.graph.vertex_count();
    let found = match stated {
        Some(name) => Some(attributes.find(name).ok_or_else(|| {
            Error::in_file(
                file,
                format!(
                    "no vertex attribute is called {}; there are {}",
                    quoted(name),
                    listed(&attributes.names())
                ),
            )
        })?),
        None => ["cost", "weight"].into_iter().find_map(|name| attributes.find(name)),
    };
    let Some(attribute) = found else { return Ok(vec![1.0; count]) };
    let values = attributes.amounts(attribute, count, "cost", file)?;
    let default = if values.contains(&None) { ", or 1 where it is missing" } else { "" };
    input.notes.add(format!(
        "{file}: a vertex costs its {}{default}",
        quoted(attributes.names()[attribute])
    ));
    let checked = |value: f64| {
        cost(Some(value), &value.to_string()).map_err(|cause| Error::in_file(file, cause))
    };
    values.into_iter().map(|value| checked(value.unwrap_or(1.0))).collect()
}
