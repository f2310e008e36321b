//! The whole graph with its solution, for Graphviz and Gephi.

use std::io::{self, Write};

use super::{Picture, Role};
use crate::report::escape;

pub(super) fn write_dot(picture: &Picture, out: &mut dyn Write) -> io::Result<()> {
    let graph = picture.graph;
    let (kind, joint) = if graph.is_directed() { ("digraph", "->") } else { ("graph", "--") };
    writeln!(out, "{kind} exactnet {{")?;
    writeln!(
        out,
        "  graph [label=\"{}\", overlap=false, outputorder=edgesfirst];",
        escape::dot(&picture.title)
    )?;
    writeln!(
        out,
        "  node [style=filled, fillcolor=\"{}\", solution=false];",
        Role::Other.colour()
    )?;
    writeln!(out, "  edge [color=gray60, solution=false];")?;
    for vertex in graph.vertices() {
        write!(out, "  {vertex} [label=\"{}\"", escape::dot(graph.label(vertex)))?;
        let role = picture.role(vertex);
        if role != Role::Other {
            let name = role.name();
            let colour = role.colour();
            write!(
                out,
                ", role={name}, solution={}, fillcolor=\"{colour}\", fontcolor=white",
                role == Role::Solution
            )?;
        }
        writeln!(out, "];")?;
    }
    for link in picture.links() {
        let mut attributes = Vec::new();
        attributes.extend(
            link.length
                .filter(|_| graph.is_weighted())
                .map(|length| format!("length=\"{length}\"")),
        );
        attributes.extend(
            link.is_chosen.then(|| {
                format!("solution=true, color=\"{}\", penwidth=3", Role::Solution.colour())
            }),
        );
        attributes.extend(link.length.is_none().then(|| "added=true, style=dashed".to_owned()));
        let list = if attributes.is_empty() {
            String::new()
        } else {
            format!(" [{}]", attributes.join(", "))
        };
        writeln!(out, "  {} {joint} {}{list};", link.ends.0, link.ends.1)?;
    }
    writeln!(out, "}}")
}

/// Gephi takes `r`, `g` and `b` as a vertex's colour.
const GRAPHML_HEAD: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="label" for="node" attr.name="label" attr.type="string"/>
<key id="role" for="node" attr.name="role" attr.type="string"/>
<key id="solution" for="node" attr.name="solution" attr.type="boolean"/>
<key id="r" for="node" attr.name="r" attr.type="int"/>
<key id="g" for="node" attr.name="g" attr.type="int"/>
<key id="b" for="node" attr.name="b" attr.type="int"/>
<key id="chosen" for="edge" attr.name="solution" attr.type="boolean"/>
<key id="added" for="edge" attr.name="added" attr.type="boolean"/>"#;

pub(super) fn write_graphml(picture: &Picture, out: &mut dyn Write) -> io::Result<()> {
    let graph = picture.graph;
    let data =
        |key: &str, value: &dyn std::fmt::Display| format!("<data key=\"{key}\">{value}</data>");
    writeln!(out, "{GRAPHML_HEAD}")?;
    if graph.is_weighted() {
        writeln!(out, r#"<key id="length" for="edge" attr.name="length" attr.type="double"/>"#)?;
    }
    writeln!(
        out,
        "<graph edgedefault=\"{}\">",
        if graph.is_directed() { "directed" } else { "undirected" }
    )?;
    let labels: Vec<_> = graph.vertices().map(|vertex| escape::xml(graph.label(vertex))).collect();
    for (label, &role) in labels.iter().zip(&picture.roles) {
        let mut fields = data("label", label)
            + &data("role", &role.name())
            + &data("solution", &(role == Role::Solution));
        fields.extend(
            ["r", "g", "b"].into_iter().zip(role.rgb()).map(|(key, value)| data(key, &value)),
        );
        writeln!(out, "<node id=\"{label}\">{fields}</node>")?;
    }
    for link in picture.links() {
        let mut fields = data("chosen", &link.is_chosen) + &data("added", &link.length.is_none());
        fields.extend(
            link.length.filter(|_| graph.is_weighted()).map(|length| data("length", &length)),
        );
        let source = &labels[link.ends.0 as usize];
        let target = &labels[link.ends.1 as usize];
        writeln!(out, "<edge source=\"{source}\" target=\"{target}\">{fields}</edge>")?;
    }
    writeln!(out, "</graph>\n</graphml>")
}
