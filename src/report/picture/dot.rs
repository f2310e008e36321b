//! The whole graph with its solution, for Graphviz.

use std::io::{self, Write};

use super::data::{Picture, Role};
use crate::graph::Graph;
use crate::report::escape;

pub(super) fn write(picture: &Picture, graph: &Graph, out: &mut dyn Write) -> io::Result<()> {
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
        let role = picture.role(graph.label(vertex));
        if role != Role::Other {
            let name = role.name();
            let colour = role.colour();
            write!(
                out,
                ", role={name}, solution={}, fillcolor=\"{colour}\", fontcolor=white",
                role.is_chosen()
            )?;
        }
        writeln!(out, "];")?;
    }
    for link in picture.links(graph) {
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
