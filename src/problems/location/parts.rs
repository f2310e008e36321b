//! What it takes for a group to reach every client.
//!
//! In a graph without zones, it takes a member in each part that nothing outside it reaches.

use petgraph::graph::DiGraph;

use super::places::Places;
use super::setting::Location;
use crate::engines::median::Parts;
use crate::graph::components::Components;
use crate::graph::{Graph, Vertex};

/// The parts that hold no fixed site.
pub(super) fn parts(location: &Location) -> Parts {
    let may_fall_short = match &location.places {
        Places::Graph(routes) => return parts_of_graph(&routes.graph, &location.fixed),
        Places::Points { .. } => false,
        Places::Table { costs, .. } => !costs.is_complete(),
    };
    if !location.fixed.is_empty() {
        return Parts { may_fall_short, ..Parts::default() };
    }
    Parts { numbers: vec![Some(0); location.allowed.len()], count: 1, may_fall_short }
}

fn parts_of_graph(graph: &Graph, fixed: &[Vertex]) -> Parts {
    let component =
        if graph.is_directed() { strong_components(graph) } else { Components::new(graph).of };
    let mut reached = vec![false; graph.vertex_count()];
    let crossing = graph
        .edges()
        .iter()
        .filter(|&&(tail, head)| component[tail as usize] != component[head as usize]);
    for &vertex in crossing.map(|(_, head)| head).chain(fixed) {
        reached[component[vertex as usize] as usize] = true;
    }
    let mut known = vec![None; graph.vertex_count()];
    let mut count = 0;
    let mut number = |component: usize| {
        *known[component].get_or_insert_with(|| {
            count += 1;
            count as u32 - 1
        })
    };
    let numbers = component
        .iter()
        .map(|&component| (!reached[component as usize]).then(|| number(component as usize)))
        .collect();
    Parts { numbers, count, may_fall_short: graph.has_zones() }
}

/// Why no group of `most` sites reaches every client, if that is plain.
pub(super) fn obstacle(location: &Location, most: usize) -> Option<String> {
    let parts = parts(location);
    let is_covered =
        parts.members(&location.free_sites()).iter().all(|members| !members.is_empty());
    if !is_covered || parts.may_fall_short {
        let costs = location.costs().least(&[&location.fixed[..], &location.free_sites()].concat());
        if let Some(client) = costs.iter().position(|cost| cost.is_infinite()) {
            return Some(format!(
                "no candidate reaches {}",
                location.places.client_labels().get(client as u32)
            ));
        }
    }
    let graph = location.graph()?;
    let needed = parts.count + location.fixed.len();
    if needed <= most {
        return None;
    }
    let (what, remedy) = if graph.is_directed() {
        ("strong components that no arc enters", "--undirected, --reverse or --largest-component")
    } else {
        ("components", "--largest-component")
    };
    let besides = if location.fixed.is_empty() { "" } else { " without a fixed vertex" };
    let members = parts.members(&graph.vertices().collect::<Vec<_>>());
    let smallest = graph.label(members.iter().min_by_key(|members| members.len())?[0]);
    Some(format!(
        "the graph has {} {what}{besides}, such as that of {smallest}, and each needs a member; \
             use k ≥ {needed}, or {remedy}",
        parts.count
    ))
}

fn strong_components(graph: &Graph) -> Vec<u32> {
    let mut arcs: DiGraph<(), ()> =
        DiGraph::with_capacity(graph.vertex_count(), graph.edge_count());
    for _ in graph.vertices() {
        arcs.add_node(());
    }
    arcs.extend_with_edges(graph.edges());
    let mut component = vec![0; arcs.node_count()];
    // Unlike petgraph's Tarjan, this one does not recurse.
    for (members, number) in petgraph::algo::kosaraju_scc(&arcs).iter().zip(0..) {
        members.iter().for_each(|member| component[member.index()] = number);
    }
    component
}
