//! Graphs in JSON: the node-link and adjacency forms of NetworkX and D3, Cytoscape's, graphology's,
//! and a plain list of edges.

use super::document::Document;
use crate::Result;
use crate::io::attributes::Attributes;
use crate::io::draft::Draft;
use crate::io::json::{Fields, Json, Node};
use crate::io::names::{self, listed, quoted};
use crate::io::options::ReadFlags;
use crate::io::table::{SOURCE, TARGET, named_pair};
use crate::io::text::Text;

pub(super) fn read(text: &Text, draft: &mut Draft) -> Result<()> {
    let json = Json::new(text)?;
    let mut root = json.root().fields();
    if root.get("nodes").is_none() && root.within("graph").get("nodes").is_some() {
        root = root.within("graph");
    }
    let holder = root.get("elements").unwrap_or(json.root());
    let is_cytoscape = root.get("elements").is_some();
    let elements = root.within("elements");
    let lists = if is_cytoscape { &elements } else { &root };
    let mut nodes = lists.get("nodes").map(Node::elements);
    let mut edges = ["links", "edges"].iter().find_map(|name| lists.get(name)).map(Node::elements);
    if holder.is_array() {
        let is_edge = |node: &Node| node.is_array() || ends(&flat(*node), draft.options).is_ok();
        let (found, others): (Vec<_>, Vec<_>) = holder.elements().into_iter().partition(is_edge);
        edges = Some(found).filter(|found| !found.is_empty());
        nodes = Some(others);
    }
    if edges.is_none() && root.get("adjacency").is_none() && !is_cytoscape {
        return Err(text.error(
            "this JSON has no 'links', 'edges' or 'elements'; set-cover reads an object of lists",
        ));
    }

    let mut document = Document::new(text);
    let is_true = |name: &str| root.text(name).map(|value| value == "true");
    document.is_directed = is_true("directed")
        .or_else(|| root.within("options").text("type").map(|kind| kind == "directed"));
    draft.is_multigraph = is_true("multigraph") == Some(true);
    let nodes = nodes.unwrap_or_default();
    let mut has_ids = true;
    for (&node, position) in nodes.iter().zip(0..) {
        let fields = flat(node);
        let id = if node.is_object() {
            fields.text("id").or_else(|| fields.text("key"))
        } else {
            node.text()
        };
        has_ids &= id.is_some();
        // D3's older form refers to nodes by their positions.
        let id = id.unwrap_or_else(|| format!("{position}").into());
        let vertex = document.vertex(Some(&id), json.line(node))?;
        keep(&mut document.vertex_attributes, vertex, &fields, &["id", "key"], json.line(node));
    }
    for edge in edges.unwrap_or_default() {
        add_edge(&json, edge, draft.options, &mut document)?;
    }
    for (list, vertex) in root
        .get("adjacency")
        .map(Node::elements)
        .unwrap_or_default()
        .into_iter()
        .zip(0..nodes.len() as u32)
    {
        let tail = document.ids.get(vertex).to_owned();
        for neighbour in list.elements() {
            let fields = neighbour.fields();
            let head = fields.text("id");
            let is_second_half = head
                .as_ref()
                .and_then(|head| document.ids.find(head))
                .is_some_and(|head| head < vertex);
            if document.is_directed == Some(true) || !is_second_half {
                let edge =
                    document.edge(Some(&tail), head.as_deref(), None, json.line(neighbour))?;
                keep(
                    &mut document.edge_attributes,
                    edge,
                    &fields,
                    &["id", "key"],
                    json.line(neighbour),
                );
            }
        }
    }
    if nodes.is_empty() {
        document.declare_all();
    }
    // Cytoscape's own ids are serial numbers.
    let prefers_names = !has_ids || document.vertex_attributes.find("SUID").is_some();
    document.finish(draft, prefers_names)
}

fn add_edge(json: &Json, edge: Node, options: &ReadFlags, document: &mut Document) -> Result<()> {
    let mut fields = flat(edge);
    let line = json.line(edge);
    if edge.is_array() {
        let parts = edge.elements();
        if !(2..=3).contains(&parts.len()) {
            return Err(json.error(edge, "an edge in JSON is two ends and perhaps a weight"));
        }
        fields = parts.get(2).map(|data| data.fields()).unwrap_or_default();
        fields.0.extend(["source", "target", "weight"].map(str::to_owned).into_iter().zip(parts));
    }
    let [tail, head] =
        ends(&fields, options).map_err(|cause| json.error(edge, cause))?.map(|at| &fields.0[at]);
    // D3 replaces the ends by the nodes themselves.
    let id = |end: Node<'_>| {
        if end.is_object() {
            end.fields().text("id").map(String::from)
        } else {
            end.text().map(String::from)
        }
    };
    let number = document.edge(id(tail.1).as_deref(), id(head.1).as_deref(), None, line)?;
    keep(&mut document.edge_attributes, number, &fields, &[&tail.0, &head.0, "id", "key"], line);
    Ok(())
}

/// Which two of the fields are the ends of an edge.
pub(super) fn ends(fields: &Fields, options: &ReadFlags) -> Result<[usize; 2], String> {
    let names: Vec<_> = fields.0.iter().map(|field| field.0.as_str()).collect();
    let plain = ["source", "target"].map(|end| names.iter().position(|&name| name == end));
    let usual = if plain.contains(&None) { named_pair(&names, &[SOURCE, TARGET]) } else { plain };
    let end = |end: usize| match options.columns()[end] {
        Some(name) => names::position(&names, name).ok_or_else(|| {
            format!("no field is called {}; there are {}", quoted(name), listed(&names))
        }),
        None => usual[end].ok_or_else(|| {
            format!(
                "the edge has no source and target among {}; name them with --source-column and \
                 --target-column",
                listed(&names)
            )
        }),
    };
    Ok([end(0)?, end(1)?])
}

/// The fields of a node or an edge, with those that formats keep one level down.
fn flat(node: Node) -> Fields {
    let mut fields = node.fields();
    for name in ["data", "position", "attributes", "metadata"] {
        let inner = fields.within(name);
        fields.0.extend(inner.0);
    }
    fields
}

pub(super) fn keep(
    attributes: &mut Attributes,
    owner: u32,
    fields: &Fields,
    structural: &[&str],
    line: usize,
) {
    for (name, value) in fields.texts().filter(|field| !structural.contains(&field.0)) {
        attributes.set(Some(owner), name, &value, line);
    }
}
