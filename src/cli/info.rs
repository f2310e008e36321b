//! `exactnet info`: what was read, dropped and merged.

use std::path::PathBuf;

use clap::{ArgMatches, Args, Command};
use serde_json::{Value, json};

use super::{Console, Exit, parsed};
use crate::Result;
use crate::base::notes::Notes;
use crate::graph::components::Components;
use crate::graph::{Graph, Labels};
use crate::io::sets::{self, SetSystem};
use crate::io::{Accepts, Input, Network, Places, ReadFlags};
use crate::report::text;
use crate::solve::Outcome;
use crate::solve::watch::watch;

#[derive(Args)]
struct Flags {
    /// The graph, points, costs or set system; - is stdin
    file: PathBuf,
}

pub(super) fn command() -> Command {
    ReadFlags::augment_args(Flags::augment_args(Command::new("info")))
        .about("Tell what a file holds")
        .long_about(None)
}

pub(super) fn run(matches: &ArgMatches, console: &Console) -> Result<Exit> {
    let notes = Notes::default();
    let input = Input {
        notes: notes.clone(),
        ..Input::file(parsed::<Flags>(matches)?.file, parsed(matches)?)
    };
    let facts = watch(1, move || read(&input), || console.is_interrupted());
    console.notes(&notes);
    let Some(mut facts) = facts.transpose()? else { return Ok(Exit::cut_short(console)) };
    let page = page(&facts);
    facts["notes"] = json!(notes.all());
    console.result(&facts, &page, None).map(|()| Exit::Success)
}

/// A file is taken for a graph, unless its name or `--format` says otherwise or only a numbered set
/// format fits.
fn read(input: &Input) -> Result<Value> {
    let extension = input.path.extension().and_then(|extension| extension.to_str());
    if input.options.format.as_deref().or(extension).is_some_and(sets::is_format) {
        return sets::read(input).map(|system| describe_sets(&system, input));
    }
    input.places(Accepts::ANY).map(|places| describe_places(&places, input)).or_else(|error| {
        let system = input
            .path
            .is_file()
            .then(|| sets::read(&Input::file(&input.path, input.options.clone())).ok());
        let numbered =
            system.flatten().filter(|system| !["sets", "matrix"].contains(&system.format));
        numbered.map(|system| describe_sets(&system, input)).ok_or(error)
    })
}

fn describe_sets(system: &SetSystem, input: &Input) -> Value {
    let members = system.holders.transposed(system.costs.len());
    json!({
        "schema": Outcome::SCHEMA,
        "file": input.path.to_string_lossy(),
        "format": system.format,
        "sets": system.costs.len(),
        "elements": system.holders.len(),
        "elements_in_no_set": system.holders.iter().filter(|sets| sets.is_empty()).count(),
        "sizes": spread((0..members.len()).map(|set| members.get(set).len() as f64)),
        "costs": spread(system.costs.iter().copied()),
        "first_labels": system.sets.iter().take(5).collect::<Vec<_>>(),
        "first_elements": system.elements.iter().take(5).collect::<Vec<_>>(),
    })
}

fn describe_places(places: &Places, input: &Input) -> Value {
    let first = |labels: &Labels| json!(labels.iter().take(5).collect::<Vec<_>>());
    let mut facts = json!({
        "schema": Outcome::SCHEMA,
        "file": input.path.to_string_lossy(),
        "format": places.format(),
    });
    match places {
        Places::Graph(network) => return describe(network),
        Places::Points(points) => {
            facts["points"] = json!(points.positions.len());
            facts["metric"] = json!(format!("{:?}", points.metric).to_lowercase());
            for (axis, name) in ["x", "y"].into_iter().enumerate() {
                facts[name] = json!(spread(points.positions.iter().map(|position| position[axis])));
            }
            facts["first_labels"] = first(&points.labels);
        }
        Places::Costs(costs) => {
            facts["sites"] = json!(costs.sites.len());
            facts["clients"] = json!(costs.clients.len());
            facts["pairs"] = json!(costs.entries.len());
            facts["costs"] = json!(spread(costs.entries.iter().map(|entry| entry.2)));
            facts["first_labels"] = first(&costs.sites);
            facts["first_clients"] = first(&costs.clients);
        }
    }
    facts["attributes"] = json!(places.attributes());
    facts
}

fn describe(network: &Network) -> Value {
    let Network { graph, summary, .. } = network;
    let components = Components::new(graph);
    json!({
        "schema": Outcome::SCHEMA,
        "file": summary.file,
        "format": summary.format,
        "encoding": summary.encoding,
        "gzip": summary.gzip,
        "vertices": graph.vertex_count(),
        "edges": graph.edge_count(),
        "directed": graph.is_directed(),
        "weighted": graph.is_weighted(),
        "components": components.count(),
        "largest_component": components.sizes.iter().max(),
        "isolated_vertices": components.sizes.iter().filter(|&&size| size == 1).count(),
        "degrees": spread(graph.vertices().map(|vertex| graph.degree(vertex) as f64)),
        "lengths_from": summary.lengths,
        "lengths": lengths(graph),
        "first_labels": graph.labels().iter().take(5).collect::<Vec<_>>(),
        "vertex_attributes": network.vertex_attributes(),
        "edge_attributes": summary.edge_attributes,
        "medians": network.medians,
        "terminals": network.terminals.len(),
        "zones": network.zones.len(),
        "edges_listed": summary.records,
        "loops_dropped": summary.loops,
        "repeats_merged": summary.repeats,
        "vertices_dropped": summary.dropped_vertices,
        "edges_dropped": summary.dropped_edges,
    })
}

fn lengths(graph: &Graph) -> Option<Value> {
    spread((0..graph.edge_count() as u32).map(|edge| graph.length(edge)))
        .filter(|_| graph.is_weighted())
}

fn spread(values: impl ExactSizeIterator<Item = f64> + Clone) -> Option<Value> {
    let least = values.clone().reduce(f64::min)?;
    let most = values.clone().reduce(f64::max)?;
    let count = values.len() as f64;
    let mean = values.sum::<f64>() / count;
    Some(json!({
        "min": Outcome::number(least),
        "mean": Outcome::number(mean),
        "max": Outcome::number(most),
    }))
}

/// The facts for a person, without those that have nothing to say.
fn page(facts: &Value) -> String {
    let is_shown = |(name, value): &(&String, &Value)| match name.as_str() {
        "schema" => false,
        "edges" | "directed" | "weighted" => true,
        _ => !value.is_null() && **value != 0 && **value != false,
    };
    let facts = facts.as_object().into_iter().flatten().filter(is_shown);
    text::facts(facts.map(|(name, value)| (name.as_str(), text::value(value))))
}
