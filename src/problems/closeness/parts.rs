//! The parts of a graph that nothing outside them reaches.
//!
//! A group reaches every vertex exactly when it has a member in each such part.

use petgraph::graph::DiGraph;

use super::Closeness;
use crate::graph::Vertex;
use crate::graph::components::Components;

/// The parts that hold no fixed vertex, numbered from 0.
#[derive(Debug)]
pub(super) struct Parts {
    of: Vec<Option<u32>>,
    pub count: usize,
}

impl Parts {
    pub fn new(problem: &Closeness) -> Self {
        let graph = &problem.graph;
        let component = if graph.is_directed() {
            strong_components(problem)
        } else {
            Components::new(graph).of
        };
        let mut reached = vec![false; graph.vertex_count()];
        let crossing = graph
            .edges()
            .iter()
            .filter(|&&(tail, head)| component[tail as usize] != component[head as usize]);
        for &vertex in crossing.map(|(_, head)| head).chain(&problem.fixed) {
            reached[component[vertex as usize] as usize] = true;
        }
        let mut numbers = vec![None; graph.vertex_count()];
        let mut count = 0;
        let mut number = |component: usize| {
            *numbers[component].get_or_insert_with(|| {
                count += 1;
                count as u32 - 1
            })
        };
        let of = component
            .iter()
            .map(|&component| (!reached[component as usize]).then(|| number(component as usize)))
            .collect();
        Self { of, count }
    }

    pub fn of(&self, vertex: Vertex) -> Option<usize> {
        self.of[vertex as usize].map(|part| part as usize)
    }

    /// For each part, the positions in `vertices` of those that lie in it.
    pub fn members(&self, vertices: &[Vertex]) -> Vec<Vec<u32>> {
        let mut members = vec![Vec::new(); self.count];
        for (&vertex, position) in vertices.iter().zip(0..) {
            if let Some(part) = self.of(vertex) {
                members[part].push(position);
            }
        }
        members
    }

    /// Why no group reaches every vertex, if none does.
    pub fn obstacle(&self, problem: &Closeness) -> Option<String> {
        let graph = &problem.graph;
        if let Some(empty) = self.members(&problem.free_vertices()).iter().position(Vec::is_empty) {
            let vertex = graph.vertices().find(|&vertex| self.of(vertex) == Some(empty))?;
            return Some(format!("no candidate reaches {}", graph.label(vertex)));
        }
        let needed = self.count + problem.fixed.len();
        let (what, remedy) = if graph.is_directed() {
            ("parts that no arc enters", "--undirected, --reverse or --largest-component")
        } else {
            ("components", "--largest-component")
        };
        let besides = if problem.fixed.is_empty() { "" } else { " without a fixed vertex" };
        (needed > problem.budget).then(|| {
            format!(
                "the graph has {} {what}{besides}, and each needs a member; use k ≥ {needed}, or \
                 {remedy}",
                self.count
            )
        })
    }
}

fn strong_components(problem: &Closeness) -> Vec<u32> {
    let mut arcs: DiGraph<(), ()> =
        DiGraph::with_capacity(problem.graph.vertex_count(), problem.graph.edge_count());
    for _ in problem.graph.vertices() {
        arcs.add_node(());
    }
    arcs.extend_with_edges(problem.graph.edges());
    let mut component = vec![0; arcs.node_count()];
    // Unlike petgraph's Tarjan, this one does not recurse.
    for (members, number) in petgraph::algo::kosaraju_scc(&arcs).iter().zip(0..) {
        members.iter().for_each(|member| component[member.index()] = number);
    }
    component
}
