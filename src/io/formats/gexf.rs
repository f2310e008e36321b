//! GEXF, Gephi's format, in its versions 1.1 to 1.3. A dynamic graph is read as the union of all
//! its times.

use rustc_hash::FxHashMap;

use super::document::Document;
use super::xml::{Element, Step, walk};
use crate::Result;
use crate::io::draft::Draft;
use crate::io::text::Text;

pub(super) fn read(text: &Text, draft: &mut Draft) -> Result<()> {
    let mut document = Document::new(text);
    // The titles of the attributes by their ids: first those of nodes, then those of edges.
    let mut titles: [FxHashMap<String, String>; 2] = Default::default();
    // Of each open node and edge: whether it is an edge, and its number.
    let mut owners: Vec<(bool, u32)> = Vec::new();
    let is_for_edges = |around: &[Element]| {
        around.iter().any(|outer| outer.name == "attributes" && outer.get("class") == Some("edge"))
    };
    let is_arc = |kind: &str| kind.eq_ignore_ascii_case("directed");
    let mut has_graph = false;
    let mut has_own_weight = false;
    walk(text, |step, element, around| {
        let line = element.line;
        let mut set = |is_edge: bool, owner: Option<u32>, name: &str, value: Option<&str>| {
            let attributes = if is_edge {
                &mut document.edge_attributes
            } else {
                &mut document.vertex_attributes
            };
            attributes.set(owner, name, value.unwrap_or_default(), line);
        };
        match (step, element.name.as_str()) {
            (Step::Open, "graph") => {
                if std::mem::replace(&mut has_graph, true) {
                    return Err(
                        text.error_at(line, "a second graph starts here; keep one graph in a file")
                    );
                }
                document.is_directed = element.get("defaultedgetype").map(is_arc);
            }
            (Step::Open, "attribute") => {
                let id = element.get("id").unwrap_or_default();
                titles[usize::from(is_for_edges(around))]
                    .insert(id.to_owned(), element.get("title").unwrap_or(id).to_owned());
            }
            (Step::Close(value), "default") => {
                if let Some(title) = around.last().and_then(|attribute| attribute.get("title")) {
                    set(is_for_edges(around), None, title, Some(value));
                }
            }
            (Step::Open, "node") => {
                let vertex = document.vertex(element.get("id"), line)?;
                document.vertex_attributes.set(
                    Some(vertex),
                    "label",
                    element.get("label").unwrap_or_default(),
                    line,
                );
                owners.push((false, vertex));
            }
            (Step::Open, "edge") => {
                let edge = document.edge(
                    element.get("source"),
                    element.get("target"),
                    element.get("type").map(is_arc),
                    line,
                )?;
                owners.push((true, edge));
                has_own_weight = false;
            }
            (Step::Open, "position") => {
                if let Some(&(false, vertex)) = owners.last() {
                    for axis in ["x", "y"] {
                        set(false, Some(vertex), axis, element.get(axis));
                    }
                }
            }
            (Step::Close(_), "node" | "edge") => {
                // A weight among the values, as in a dynamic graph, overrides the plain one.
                if let Some((true, edge)) = owners.pop()
                    && !has_own_weight
                {
                    set(true, Some(edge), "weight", element.get("weight"));
                }
            }
            (Step::Open, "attvalue") => {
                if let (Some(&(is_edge, owner)), Some(id)) =
                    (owners.last(), element.get("for").or(element.get("id")))
                {
                    let title = titles[usize::from(is_edge)].get(id).map_or(id, String::as_str);
                    let is_weight = is_edge && (id == "weight" || title == "weight");
                    has_own_weight |= is_weight;
                    set(
                        is_edge,
                        Some(owner),
                        if is_weight { "weight" } else { title },
                        element.get("value"),
                    );
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    // Gephi leaves out a weight of 1, which is the format's default.
    if document.edge_attributes.names().contains(&"weight") {
        document.edge_attributes.set(None, "weight", "1", 1);
    }
    document.finish(draft, true)
}
