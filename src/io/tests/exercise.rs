//! Feeds a file of any content to one reader. The mutation test and the fuzzer both use this.

use std::path::Path;

use crate::graph::Graph;
use crate::io::list::{self, Shape};
use crate::io::table::{self, Column};
use crate::io::{Accepts, Input, Network, Places, ReadFlags, sets};
use crate::{Error, Result};

/// `reader` is a format, `detect`, `places`, `side`, `list` or `sets`. `switches` picks the
/// options, and `towns` is the graph that side files and lists refer to. Panics unless the outcome
/// is a sound result or an error about the input.
pub fn exercise(reader: &str, file: &Path, switches: u8, towns: &Network) {
    let job = Input::file(file, ReadFlags::default());
    let notes = &job.notes;
    let labels = towns.graph.labels();
    let name = file.to_string_lossy();
    let outcome = match (reader, switches % 3) {
        ("side", 0) => towns.vertex_values(&name, "demand", notes).map(assert_amounts),
        ("side", 1) => towns
            .trips(file, notes)
            .map(|trips| assert_amounts(trips.into_iter().map(|trip| trip.2))),
        ("side", _) => actions(&job),
        ("sets", _) => set_system(job, switches),
        ("places", _) => places(job, switches),
        ("list", 2) if switches > 127 => {
            let columns = ["minutes".to_owned()];
            list::item_table(
                &format!("@{name}"),
                labels,
                Shape::Either,
                &columns,
                "--candidates",
                &job,
            )
            .map(|table| assert_eq!(table.items.len(), table.columns[0].len()))
        }
        ("list", 0) => list::positions(&format!("@{name}"), labels, "--fixed", &job).map(drop),
        ("list", 1) => list::pairs(&format!("@{name}"), labels, "--candidates", &job).map(drop),
        ("list", _) => list::items(&format!("@{name}"), labels, "--start", &job).map(drop),
        _ => graph(reader, file, switches),
    };
    assert!(
        matches!(outcome, Ok(()) | Err(Error::Input { .. } | Error::Usage(_) | Error::TooLarge(_))),
        "{outcome:?}"
    );
}

fn graph(reader: &str, file: &Path, switches: u8) -> Result<()> {
    let is_on = |bit: u8| switches >> bit & 1 == 1;
    let options = ReadFlags {
        format: (reader != "detect").then(|| reader.to_owned()),
        weighted: is_on(0),
        weight_column: (is_on(0) && is_on(1) && is_on(2)).then(|| "minutes".to_owned()),
        directed: is_on(3) && !is_on(4),
        undirected: is_on(3) && is_on(4),
        reverse: is_on(5),
        largest_component: is_on(6),
        strengths: is_on(1) && !is_on(2),
        largest_strong_component: is_on(6) && is_on(5),
        ..ReadFlags::default()
    };
    let input =
        Input { annotations: is_on(2).then(Default::default), ..Input::file(file, options) };
    let network = input.network(if is_on(7) {
        Accepts { directed: false, weighted: true }
    } else {
        Accepts::ANY
    })?;
    assert_sound(&network.graph);
    assert!(
        network
            .terminals
            .iter()
            .chain(&network.zones)
            .all(|vertex| network.graph.vertices().contains(vertex))
    );
    let attribute = network
        .vertex_attributes()
        .into_iter()
        .rfind(|name| name.bytes().all(|byte| byte.is_ascii_alphabetic()));
    attribute.map_or(Ok(()), |name| {
        network.vertex_values(name, "demand", &input.notes).map(assert_amounts)
    })
}

fn assert_sound(graph: &Graph) {
    assert!(graph.edges().is_sorted_by(|a, b| a < b));
    assert!(
        graph
            .edges()
            .iter()
            .all(|&(tail, head)| tail < head || (tail > head && graph.is_directed()))
    );
    assert_amounts((0..graph.edge_count() as u32).map(|edge| graph.length(edge)));
    assert!(
        graph.vertices().all(|vertex| graph.labels().find(graph.label(vertex)) == Some(vertex))
    );
}

fn assert_amounts(values: impl IntoIterator<Item = f64>) {
    assert!(values.into_iter().all(|value| value.is_finite() && value.is_sign_positive()));
}

fn set_system(mut job: Input, switches: u8) -> Result<()> {
    job.options.format = sets::FORMATS
        .iter()
        .chain(&["json", "matrix"])
        .nth(usize::from(switches % 12))
        .map(|&name| name.to_owned());
    let system = sets::read(&job)?;
    assert_eq!(
        (system.sets.len(), system.elements.len()),
        (system.costs.len(), system.holders.len())
    );
    assert!(system.holders.iter().flatten().all(|&set| (set as usize) < system.costs.len()));
    assert_amounts(system.costs);
    Ok(())
}

fn actions(job: &Input) -> Result<()> {
    let columns = [&["user"], &["action"], &["time"]].map(|names| Column { names, required: true });
    table::read(&job.path, &columns, job, |row| {
        assert!((0..3).all(|column| row.get(column).is_some()));
        drop(row.number(2));
        Ok(())
    })
}

fn places(mut job: Input, switches: u8) -> Result<()> {
    job.options.format =
        ["points", "costs", "tsplib"].get(usize::from(switches % 5)).map(|&name| name.to_owned());
    job.annotations = (switches > 127).then(Default::default);
    match job.places(Accepts::ANY)? {
        Places::Graph(network) => assert_sound(&network.graph),
        Places::Points(points) => {
            assert_eq!(points.labels.len(), points.positions.len());
            assert!(points.positions.as_flattened().iter().all(|value| value.is_finite()));
        }
        Places::Costs(costs) => {
            assert!(costs.entries.is_sorted_by(|a, b| (a.0, a.1) < (b.0, b.1)));
            for (client, site, cost) in costs.entries {
                assert!(
                    (client as usize) < costs.clients.len() && (site as usize) < costs.sites.len()
                );
                assert_amounts([cost]);
            }
        }
    }
    Ok(())
}
