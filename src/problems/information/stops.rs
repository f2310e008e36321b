//! A solution has exactly k edges, so a method that stops early needs others to make up the number.

use super::instance::Information;
use super::remaining::{Remaining, by_falling_score};
use crate::graph::paths::hops;
use crate::graph::{EdgeId, Vertex};
use crate::solve::Run;

impl Information {
    /// Offers these removals. If a stop has left some open, it says so, and takes them from the
    /// method's last ranking and then by betweenness.
    pub(super) fn finish(&self, mut remaining: Remaining, ranked: &[EdgeId], run: &Run) {
        let chosen = remaining.removed().len();
        remaining.remove_in_order(ranked);
        let completed = self.completed(remaining);
        self.offer(&completed, run);
        let mut items = self.items(&completed);
        items.sort_unstable();
        if chosen < self.budget && run.best_solution() == Some(items) {
            run.notes.add(format!(
                "the method stopped after choosing {chosen} of {} edges; the others only make up \
 the number, by its last estimates or by betweenness",
                self.budget
            ));
        }
    }

    pub(super) fn offer_by_betweenness(&self, run: &Run) {
        self.offer(&self.completed(Remaining::new(self, &[])), run);
    }

    pub(super) fn is_quick_to_evaluate(&self) -> bool {
        const MOST_ENTRIES: usize = 1_000_000;
        self.pattern.as_ref().is_some_and(|pattern| pattern.entry_count() <= MOST_ENTRIES)
    }

    fn completed(&self, mut remaining: Remaining) -> Vec<EdgeId> {
        if remaining.is_short() {
            let shares = path_shares(self);
            let scored = self.candidates.iter().map(|&edge| (edge, shares[edge as usize]));
            remaining.remove_in_order(&by_falling_score(scored));
        }
        remaining.removed().to_vec()
    }

    /// On a large graph there is no time for an evaluation after a stop, so some solution must be
    /// there before.
    pub(super) fn offer_early(&self, run: &Run) {
        if !self.is_quick_to_evaluate() && run.best_objective().is_none() {
            self.offer_by_betweenness(run);
        }
    }
}

/// For each edge, the sum over all vertices of the share of their shortest paths to the target that
/// use it.
pub(super) fn path_shares(problem: &Information) -> Vec<f64> {
    let graph = &problem.graph;
    let depths = hops(graph.outgoing(), &[problem.target], |_, _| true);
    let mut order: Vec<Vertex> = graph.vertices().collect();
    order.sort_by_key(|&vertex| depths[vertex as usize]);
    let parents = |vertex: Vertex| {
        let arcs = graph.outgoing().arcs(vertex);
        let depths = &depths;
        arcs.map(|(other, edge)| (other as usize, edge))
            .filter(move |arc| depths[arc.0] < depths[vertex as usize])
    };
    // Logarithms, because the counts overflow on a large grid.
    let mut paths = vec![0.0; order.len()];
    for &vertex in &order[1..] {
        let most = parents(vertex).map(|(parent, _)| paths[parent]).fold(0.0, f64::max);
        paths[vertex as usize] =
            most + parents(vertex).map(|arc| f64::exp(paths[arc.0] - most)).sum::<f64>().ln();
    }
    let mut carried = vec![1.0; order.len()];
    let mut shares = vec![0.0; graph.edge_count()];
    for &vertex in order.iter().rev() {
        for (parent, edge) in parents(vertex) {
            shares[edge as usize] =
                carried[vertex as usize] * f64::exp(paths[parent] - paths[vertex as usize]);
            carried[parent] += shares[edge as usize];
        }
    }
    shares
}
