//! The whole graph with its solution and the attributes of its file, for Gephi and NetworkX.

use std::fmt::Display;
use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use super::data::Picture;
use crate::graph::annotations::{Annotations, Attribute};
use crate::graph::{Graph, Vertex};
use crate::report::escape;

/// The id, name and type of an attribute.
type Key = (String, String, &'static str);

fn keys(own: &[(&str, &str, &'static str)]) -> Vec<Key> {
    own.iter().map(|&(id, name, kind)| (id.to_owned(), name.to_owned(), kind)).collect()
}

fn data(key: &str, value: impl Display) -> String {
    format!("<data key=\"{key}\">{value}</data>")
}

pub(super) fn write(picture: &Picture, graph: &Graph, out: &mut dyn Write) -> io::Result<()> {
    let nothing = Annotations::default();
    let file = picture.annotations.unwrap_or(&nothing);
    // Gephi takes `r`, `g` and `b` as a vertex's colour.
    let mut vertex_keys = keys(&[
        ("label", "label", "string"),
        ("role", "role", "string"),
        ("solution", "solution", "boolean"),
        ("r", "r", "int"),
        ("g", "g", "int"),
        ("b", "b", "int"),
    ]);
    if picture.assignments.is_some() {
        vertex_keys.extend(keys(&[("site", "site", "string"), ("distance", "distance", "double")]));
    }
    let axes = if file.geographic { ["lon", "lat"] } else { ["x", "y"] };
    let is_attribute = |name: &&str| file.vertex_attributes.iter().any(|kept| kept.name == *name);
    let adds_coordinates = !file.coordinates.is_empty() && !axes.iter().any(is_attribute);
    if adds_coordinates {
        vertex_keys.extend(keys(&axes.map(|axis| (axis, axis, "double"))));
    }
    let mut edge_keys = keys(&[("chosen", "solution", "boolean"), ("added", "added", "boolean")]);
    if graph.is_weighted() {
        edge_keys.extend(keys(&[("length", "length", "double")]));
    }
    add_keys(&mut vertex_keys, 'v', &file.vertex_attributes);
    add_keys(&mut edge_keys, 'e', &file.edge_attributes);

    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    for (owner, keys) in [("node", vertex_keys), ("edge", edge_keys)] {
        for (id, name, kind) in keys {
            writeln!(
                out,
                r#"<key id="{id}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>"#
            )?;
        }
    }
    let direction = if graph.is_directed() { "directed" } else { "undirected" };
    writeln!(out, "<graph edgedefault=\"{direction}\">")?;
    let ids = ids(graph);
    let served = picture.served();
    for (label, id) in graph.labels().iter().zip(&ids) {
        let role = picture.role(label);
        let mut fields =
            data("label", id) + &data("role", role.name()) + &data("solution", role.is_chosen());
        fields.extend(
            ["r", "g", "b"].into_iter().zip(role.rgb()).map(|(key, value)| data(key, value)),
        );
        if let Some((all, &(site, distance))) = picture.assignments.zip(served.get(label)) {
            fields += &data("site", escape::xml_data(&all.sites[site].label));
            fields += &data("distance", distance);
        }
        if let Some(place) = file.coordinates_of(label).filter(|_| adds_coordinates) {
            fields.extend(axes.into_iter().zip(place).map(|(key, value)| data(key, value)));
        }
        let row = file.labels.find(label).map(|row| row as usize);
        fields += &values('v', &file.vertex_attributes, row);
        writeln!(out, "<node id=\"{id}\">{fields}</node>")?;
    }
    let rows = edge_rows(file, graph);
    for link in picture.links(graph) {
        let (tail, head) = link.ends;
        let mut fields = data("chosen", link.is_chosen) + &data("added", link.length.is_none());
        fields.extend(
            link.length.filter(|_| graph.is_weighted()).map(|length| data("length", length)),
        );
        // An undirected edge may be written either way round.
        let row =
            rows.get(&(tail, head)).or(rows.get(&(head, tail))).filter(|_| link.length.is_some());
        fields += &values('e', &file.edge_attributes, row.copied());
        let [source, target] = [tail, head].map(|end| &ids[end as usize]);
        writeln!(out, "<edge source=\"{source}\" target=\"{target}\">{fields}</edge>")?;
    }
    writeln!(out, "</graph>\n</graphml>")
}

/// The labels, as far as XML can hold them, and all different.
fn ids(graph: &Graph) -> Vec<String> {
    let is_plain = |label: &&str| !label.contains(escape::is_special);
    let mut taken: FxHashSet<_> = graph.labels().iter().filter(is_plain).map(escape::xml).collect();
    let id = |label: &str| {
        let mut id = escape::xml_data(label);
        while !is_plain(&label) && !taken.insert(id.clone()) {
            id.push('_');
        }
        id
    };
    graph.labels().iter().map(id).collect()
}

/// Adds the keys of the file's attributes. One whose name is taken becomes `input_NAME`.
fn add_keys(keys: &mut Vec<Key>, prefix: char, attributes: &[Attribute]) {
    for (index, attribute) in attributes.iter().enumerate() {
        let mut name = escape::xml(&attribute.name);
        while keys.iter().any(|key| key.1 == name) {
            name = format!("input_{name}");
        }
        keys.push((format!("{prefix}{index}"), name, type_of(attribute)));
    }
}

/// The narrowest type that loses nothing: `007` is a string.
fn type_of(attribute: &Attribute) -> &'static str {
    let all = |test: fn(&str) -> bool| attribute.values.iter().flatten().all(|value| test(value));
    let is_padded = |value: &str| {
        value.starts_with('0') && value[1..].starts_with(|c: char| c.is_ascii_digit())
    };
    if attribute.values.iter().flatten().any(|value| is_padded(value)) {
        "string"
    } else if all(|value| value.parse::<i64>().is_ok()) {
        "long"
    } else if all(|value| value.parse().is_ok_and(f64::is_finite)) {
        "double"
    } else if all(|value| ["true", "false"].iter().any(|truth| value.eq_ignore_ascii_case(truth))) {
        "boolean"
    } else {
        "string"
    }
}

fn values(prefix: char, attributes: &[Attribute], row: Option<usize>) -> String {
    let field = |(index, attribute): (usize, &Attribute)| {
        let value = attribute.values.get(row?)?.as_ref()?;
        Some(data(&format!("{prefix}{index}"), escape::xml_data(value)))
    };
    attributes.iter().enumerate().filter_map(field).collect()
}

/// Where the attributes of each edge are, by its ends in the graph.
fn edge_rows(file: &Annotations, graph: &Graph) -> FxHashMap<(Vertex, Vertex), usize> {
    let find = |end| graph.labels().find(file.labels.get(end));
    let rows = file.edges.iter().enumerate().rev();
    rows.filter_map(|(row, &(tail, head))| Some(((find(tail)?, find(head)?), row))).collect()
}
