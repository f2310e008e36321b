//! GraphML, after Brandes, Eiglsperger and Lerner, "GraphML Primer". Nested graphs are flattened
//! and ports ignored.

use rustc_hash::FxHashMap;

use super::document::Document;
use super::xml::{Step, walk};
use crate::Result;
use crate::io::draft::Draft;
use crate::io::number::whole;
use crate::io::text::Text;

pub(super) fn read(text: &Text, draft: &mut Draft) -> Result<()> {
    let mut document = Document::new(text);
    let mut name_of_key = FxHashMap::<String, String>::default();
    // The numbers of the open nodes and edges.
    let mut owners = Vec::new();
    let mut has_graph = false;
    walk(text, |step, element, around| {
        let line = element.line;
        let parent = around.last();
        let is_structure = || around.iter().all(|outer| outer.name != "data");
        match (step, element.name.as_str(), parent.map_or("", |parent| parent.name.as_str())) {
            (Step::Open, "key", _) => {
                let id = element.get("id").unwrap_or_default();
                name_of_key
                    .insert(id.to_owned(), element.get("attr.name").unwrap_or(id).to_owned());
            }
            (Step::Close(value), "default", "key") => {
                let get = |name| parent.and_then(|key| key.get(name));
                let name = get("attr.name").or(get("id")).unwrap_or_default();
                let domain = get("for").unwrap_or("all");
                for (kind, attributes) in [
                    ("node", &mut document.vertex_attributes),
                    ("edge", &mut document.edge_attributes),
                ] {
                    if domain == kind || domain == "all" {
                        attributes.set(None, name, value, line);
                    }
                }
            }
            (Step::Open, "graph", "graphml") => {
                if std::mem::replace(&mut has_graph, true) {
                    return Err(
                        text.error_at(line, "a second graph starts here; keep one graph in a file")
                    );
                }
                document.is_directed = element
                    .get("edgedefault")
                    .map(|default| default.eq_ignore_ascii_case("directed"));
            }
            (Step::Open, "hyperedge", "graph") => {
                return Err(text.error_at(line, "hyperedges are not supported"));
            }
            (Step::Open, "node", "graph") if is_structure() => {
                let vertex = document.vertex(element.get("id"), line)?;
                owners.push(vertex);
                document.groups.extend(element.get("yfiles.foldertype").map(|_| vertex));
            }
            // OSMnx names the reference system of x and y.
            (Step::Close(value), "data", "graph") => {
                draft.is_geographic |= value.trim().eq_ignore_ascii_case("epsg:4326")
            }
            (Step::Open, "Geometry", _)
                if around
                    .iter()
                    .rfind(|outer| ["node", "edge"].contains(&outer.name.as_str()))
                    .is_some_and(|owner| owner.name == "node") =>
            {
                let vertex =
                    owners.last().copied().filter(|&vertex| (vertex as usize) < document.ids.len());
                for axis in ["x", "y"].into_iter().filter(|_| vertex.is_some()) {
                    document.vertex_attributes.set(
                        vertex,
                        axis,
                        element.get(axis).unwrap_or_default(),
                        line,
                    );
                }
            }
            (Step::Open, "edge", "graph") if is_structure() => {
                let own = element
                    .get("directed")
                    .map(|value| value == "1" || value.eq_ignore_ascii_case("true"));
                let default = parent
                    .and_then(|graph| graph.get("edgedefault"))
                    .map(|kind| kind.eq_ignore_ascii_case("directed"));
                owners.push(document.edge(
                    element.get("source"),
                    element.get("target"),
                    own.or(default),
                    line,
                )?);
            }
            (Step::Close(_), "node" | "edge", "graph") if is_structure() => drop(owners.pop()),
            (Step::Close(value), "data", kind @ ("node" | "edge"))
                if is_structure() && is_in_graph(around) =>
            {
                let key = element.get("key").unwrap_or_default();
                let attributes = if kind == "node" {
                    &mut document.vertex_attributes
                } else {
                    &mut document.edge_attributes
                };
                attributes.set(
                    owners.last().copied(),
                    name_of_key.get(key).map_or(key, String::as_str),
                    value,
                    line,
                );
            }
            // yEd keeps the label deep within its drawing data.
            (Step::Close(value), "NodeLabel", _) => {
                let outside = around
                    .iter()
                    .position(|outer| outer.name == "data")
                    .map_or(&[][..], |data| &around[..data]);
                if outside.last().is_some_and(|owner| owner.name == "node") && is_in_graph(outside)
                {
                    document.vertex_attributes.set(owners.last().copied(), "label", value, line);
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    // igraph and yEd make up the ids n0, n1, … and keep the user's names apart.
    let are_ids_made_up = document
        .ids
        .iter()
        .all(|id| id.split("::").all(|part| part.strip_prefix('n').and_then(whole).is_some()));
    document.finish(draft, are_ids_made_up)
}

/// Whether the innermost of these elements lies directly in a graph.
fn is_in_graph(elements: &[super::xml::Element]) -> bool {
    matches!(elements, [.., graph, _] if graph.name == "graph")
}
