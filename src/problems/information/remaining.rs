//! The graph after some removals, and which edges may still go without cutting it apart.

use petgraph::graph::{EdgeReference, UnGraph};
use petgraph::unionfind::UnionFind;
use petgraph::visit::{EdgeFiltered, EdgeRef};

use super::instance::Information;
use crate::graph::{Adjacency, EdgeId, Vertex};

#[derive(Clone)]
pub(super) struct Remaining<'a> {
    pub problem: &'a Information,
    /// In the order of removal.
    removed: Vec<EdgeId>,
    is_removed: Vec<bool>,
}

impl<'a> Remaining<'a> {
    pub fn new(problem: &'a Information, removed: &[EdgeId]) -> Self {
        let mut remaining = Self {
            problem,
            removed: Vec::new(),
            is_removed: vec![false; problem.graph.edge_count()],
        };
        removed.iter().for_each(|&edge| remaining.flip(edge));
        remaining
    }

    pub fn removed(&self) -> &[EdgeId] {
        &self.removed
    }

    pub fn has(&self, edge: EdgeId) -> bool {
        !self.is_removed[edge as usize]
    }

    /// Whether the budget is not yet spent.
    pub fn is_short(&self) -> bool {
        self.removed.len() < self.problem.budget
    }

    /// Removes an edge that is there, or restores one that is not.
    pub fn flip(&mut self, edge: EdgeId) {
        if self.has(edge) {
            self.removed.push(edge);
        } else {
            self.removed.retain(|&other| other != edge);
        }
        self.is_removed[edge as usize] ^= true;
    }

    pub fn edges(&self) -> impl Iterator<Item = (Vertex, Vertex, EdgeId)> + Clone + '_ {
        let all = self.problem.graph.edges().iter().zip(0..);
        all.filter(|&(_, edge)| self.has(edge)).map(|(&(x, y), edge)| (x, y, edge))
    }

    pub fn adjacency(&self) -> Adjacency {
        let backward = self.edges().map(|(x, y, edge)| (y, x, edge));
        Adjacency::new(self.problem.graph.vertex_count(), backward.chain(self.edges()))
    }

    /// The candidates that are still there and are no bridges.
    pub fn removable(&self) -> Vec<EdgeId> {
        let whole: &UnGraph<(), f64> =
            self.problem.petgraph.get_or_init(|| self.problem.graph.to_petgraph());
        let graph = EdgeFiltered::from_fn(whole, |edge: EdgeReference<f64>| {
            self.has(edge.id().index() as EdgeId)
        });
        let mut stays = self.is_removed.clone();
        petgraph::algo::bridges(&graph).for_each(|bridge| stays[bridge.id().index()] = true);
        self.problem.candidates.iter().copied().filter(|&edge| !stays[edge as usize]).collect()
    }

    /// Goes through `order`, removing each edge that is no bridge at its turn, until the budget is
    /// spent.
    ///
    /// Those are the edges that close a cycle when the graph is built up in the opposite order.
    /// Removable sets form a matroid, so an order of all candidates spends the budget whenever
    /// any choice can.
    pub fn remove_in_order(&mut self, order: &[EdgeId]) {
        let mut is_listed = vec![false; self.is_removed.len()];
        order.iter().for_each(|&edge| is_listed[edge as usize] = true);
        let mut parts = UnionFind::new(self.problem.graph.vertex_count());
        for (x, y, _) in self.edges().filter(|edge| !is_listed[edge.2 as usize]) {
            parts.union(x, y);
        }
        let mut closes_cycle = |edge: EdgeId| {
            let (x, y) = self.problem.ends(edge);
            self.has(edge) && !parts.union(x as Vertex, y as Vertex)
        };
        let spare: Vec<EdgeId> =
            order.iter().rev().copied().filter(|&edge| closes_cycle(edge)).collect();
        let wanted = self.problem.budget - self.removed.len();
        spare.iter().rev().take(wanted).for_each(|&edge| self.flip(edge));
    }
}

/// The edges in order of falling score; equals keep their order.
pub(super) fn by_falling_score(scored: impl Iterator<Item = (EdgeId, f64)>) -> Vec<EdgeId> {
    let mut scored: Vec<_> = scored.collect();
    scored.sort_by(|a, b| b.1.total_cmp(&a.1));
    scored.into_iter().map(|(edge, _)| edge).collect()
}
