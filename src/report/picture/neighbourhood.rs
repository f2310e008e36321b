//! Chooses the part of a large graph that is worth drawing.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::graph::{Graph, Vertex};

pub(super) const MOST_VERTICES: usize = 400;
/// Context stops growing here, before it turns into a ball of wool.
const MOST_EDGES: usize = 700;

/// All of a small graph. Of a large one: the `focus`, short paths that join it, and what lies
/// nearest.
pub(super) fn around(graph: &Graph, focus: &[Vertex]) -> Vec<Vertex> {
    if graph.vertex_count() <= MOST_VERTICES {
        return graph.vertices().collect();
    }
    let mut part = Part { graph, members: FxHashSet::default(), order: Vec::new(), edge_count: 0 };
    focus.iter().for_each(|&vertex| part.add(vertex));
    if focus.is_empty() {
        graph
            .vertices()
            .max_by_key(|&vertex| graph.degree(vertex))
            .into_iter()
            .for_each(|hub| part.add(hub));
    }
    let centres = part.order.clone();
    part.join(&centres);
    part.grow(&centres);
    part.order
}

fn neighbours(graph: &Graph, vertex: Vertex) -> impl Iterator<Item = Vertex> {
    let incoming = if graph.is_directed() { graph.incoming().neighbours(vertex) } else { &[] };
    graph.neighbours(vertex).iter().chain(incoming).copied()
}

struct Part<'a> {
    graph: &'a Graph,
    members: FxHashSet<Vertex>,
    order: Vec<Vertex>,
    edge_count: usize,
}

impl Part<'_> {
    fn add(&mut self, vertex: Vertex) {
        if self.order.len() < MOST_VERTICES && self.members.insert(vertex) {
            self.order.push(vertex);
            self.edge_count +=
                neighbours(self.graph, vertex).filter(|other| self.members.contains(other)).count();
        }
    }

    /// Adds the paths of a minimum spanning tree on the centres (Mehlhorn), the shortest first, as
    /// far as they fit.
    fn join(&mut self, centres: &[Vertex]) {
        // For each vertex: its nearest centre's position, the hops to it, and the next vertex on
        // the way.
        let mut homes = vec![None; self.graph.vertex_count()];
        centres
            .iter()
            .enumerate()
            .for_each(|(position, &centre)| homes[centre as usize] = Some((position, 0, centre)));
        let mut queue: VecDeque<_> = centres.iter().copied().collect();
        let mut crossings = Vec::new();
        while let Some(tail) = queue.pop_front() {
            let Some((home, hops, _)) = homes[tail as usize] else { continue };
            for head in neighbours(self.graph, tail) {
                match homes[head as usize] {
                    None => {
                        homes[head as usize] = Some((home, hops + 1, tail));
                        queue.push_back(head);
                    }
                    Some((other, more, _)) if other < home => {
                        crossings.push((hops + more, home, other, [tail, head]))
                    }
                    Some(_) => {}
                }
            }
        }
        crossings.sort_unstable();
        let mut joined = petgraph::unionfind::UnionFind::new(centres.len());
        let next = |&vertex: &Vertex| {
            homes[vertex as usize].map(|home| home.2).filter(|&next| next != vertex)
        };
        for (inner_vertices, home, other, ends) in crossings {
            if self.order.len() + inner_vertices <= MOST_VERTICES * 3 / 4
                && joined.union(home, other)
            {
                ends.into_iter()
                    .flat_map(|end| std::iter::successors(Some(end), next))
                    .for_each(|step| self.add(step));
            }
        }
    }

    /// The centres take turns to add their nearest vertex, so that a hub does not crowd out the
    /// others.
    fn grow(&mut self, centres: &[Vertex]) {
        let graph = self.graph;
        let mut reached: FxHashSet<_> = centres.iter().copied().collect();
        let mut turns: VecDeque<_> =
            centres.iter().map(|&centre| VecDeque::from([neighbours(graph, centre)])).collect();
        while self.order.len() < MOST_VERTICES
            && self.edge_count < MOST_EDGES
            && let Some(mut frontier) = turns.pop_front()
        {
            while let Some(candidates) = frontier.front_mut() {
                if let Some(vertex) = candidates.find(|&vertex| reached.insert(vertex)) {
                    self.add(vertex);
                    frontier.push_back(neighbours(graph, vertex));
                    turns.push_back(frontier);
                    break;
                }
                frontier.pop_front();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::grid;
    use crate::graph::components::Components;

    #[test]
    fn far_apart_vertices_are_shown_joined() {
        let graph = grid(60, 60);
        let focus = [0, 59, 1830, 3599];
        let shown = around(&graph, &focus);
        assert!(shown.starts_with(&focus) && (300..=MOST_VERTICES).contains(&shown.len()));
        let position = |vertex| {
            shown.iter().position(|&other| other == vertex).map(|position| position as Vertex)
        };
        let edges =
            graph.edges().iter().filter_map(|&(tail, head)| position(tail).zip(position(head)));
        assert_eq!(Components::from_edges(shown.len(), edges).count(), 1);
    }

    #[test]
    fn no_focus_and_too_much_focus_both_give_a_picture() {
        let graph = grid(30, 30);
        assert!(around(&graph, &[]).len() > 300);
        assert_eq!(around(&graph, &graph.vertices().collect::<Vec<_>>()).len(), MOST_VERTICES);
    }
}
