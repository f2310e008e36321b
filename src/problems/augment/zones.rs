//! Zones, at which a path may start or end but through which it may not pass. The arcs that this
//! rule forbids are taken out, so that no method needs to know it.

use crate::graph::{Graph, GraphBuilder, Vertex};
use crate::{Error, Result};

/// The vertices of `graph` with other edges.
pub(super) fn rewired(
    graph: &Graph,
    is_directed: bool,
    is_weighted: bool,
    edges: impl Iterator<Item = (Vertex, Vertex, f64)>,
) -> Graph {
    let mut builder = GraphBuilder::default();
    builder.labels = graph.labels().clone();
    edges.for_each(|(tail, head, length)| builder.edge(tail, head, length));
    builder.simplify(is_directed);
    builder.build(is_directed, is_weighted)
}

/// The arcs that paths from `source` may use, if there are zones.
pub(super) fn open_from(graph: &Graph, source: Vertex) -> Option<Graph> {
    let tails = graph.vertices().filter(|&tail| tail == source || !graph.is_zone(tail));
    let arcs = tails.flat_map(|tail| {
        graph.outgoing().arcs(tail).map(move |(head, edge)| (tail, head, graph.length(edge)))
    });
    graph.has_zones().then(|| rewired(graph, true, graph.is_weighted(), arcs))
}

/// The edges that a tree on the `terminals` may use, if there are zones.
pub(super) fn open_between(graph: &Graph, terminals: &[Vertex]) -> Result<Option<Graph>> {
    if !graph.has_zones() {
        return Ok(None);
    }
    let mut is_open: Vec<bool> = graph.vertices().map(|vertex| !graph.is_zone(vertex)).collect();
    terminals.iter().for_each(|&terminal| is_open[terminal as usize] = true);
    let edges = graph.edges().iter().filter(|&&(u, v)| is_open[u as usize] && is_open[v as usize]);
    let open = rewired(graph, false, false, edges.map(|&(u, v)| (u, v, 1.0)));
    // A path between two terminals gains nothing by passing through either.
    let can_be_passed =
        |&&zone: &&Vertex| terminals.len() > 2 && graph.is_zone(zone) && open.degree(zone) > 1;
    match terminals.iter().find(can_be_passed) {
        Some(&zone) => Err(Error::usage(format!(
            "the terminal {} is a zone with several neighbours, so a tree could pass through it; \
             name one of those neighbours instead",
            graph.label(zone)
        ))),
        None => Ok(Some(open)),
    }
}
