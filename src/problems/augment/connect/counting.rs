//! Bounds from how many terminals one free node can account for.

use crate::problems::augment::contracted::Contracted;

/// The capacities of the free nodes of every minimal tree add up to `needed` or more.
pub(super) struct Counting {
    pub capacities: Vec<usize>,
    pub needed: usize,
}

impl Counting {
    /// Both counts, neither of which implies the other.
    pub fn both(graph: &Contracted) -> [Self; 2] {
        [Self::of_children(graph), Self::of_newcomers(graph)]
    }

    /// In a tree that hangs from a terminal, each other terminal is the child of a free node, which
    /// has a parent of its own.
    pub fn of_children(graph: &Contracted) -> Self {
        let capacity = |node: u32| {
            terminals_beside(graph, node).count().min(graph.heads(node).len().saturating_sub(1))
        };
        Self {
            capacities: graph.nodes().map(capacity).collect(),
            needed: graph.terminals().len() - 1,
        }
    }

    /// The free nodes of a tree can be ordered so that each but the first is adjacent to an earlier
    /// one, or shares an active neighbour with it. The terminals that they share are not new. In a
    /// hypercube those are always two.
    fn of_newcomers(graph: &Contracted) -> Self {
        /// Nodes beside hubs are not worth comparing with all others there.
        const MOST_RIVALS: usize = 500;
        let mut shared = vec![0; graph.len()];
        let least_shared = |node: u32| {
            let heads = graph.heads(node);
            if !heads.iter().all(|&head| graph.is_terminal(head)) {
                return 0;
            }
            if heads.iter().map(|&head| graph.heads(head).len()).sum::<usize>() > MOST_RIVALS {
                return 1;
            }
            let rivals = heads.iter().flat_map(|&head| graph.heads(head));
            rivals.clone().for_each(|&rival| shared[rival as usize] += 1);
            let counts = rivals.map(|&rival| std::mem::take(&mut shared[rival as usize]));
            counts.filter(|&count| count > 0).min().unwrap_or(0)
        };
        let overlaps: Vec<usize> = graph.nodes().map(least_shared).collect();
        let capacity = |node: u32| terminals_beside(graph, node).count() - overlaps[node as usize];
        let terminals = graph.terminals().len();
        // The first node shares nothing.
        let head_start = overlaps.iter().copied().max().unwrap_or(0);
        let needed = if terminals > 1 { terminals - head_start } else { 0 };
        Self { capacities: graph.nodes().map(capacity).collect(), needed }
    }

    /// For each count from 0, the greatest capacity of so many nodes.
    fn totals(&self) -> Vec<usize> {
        let mut totals = self.capacities.clone();
        totals.sort_unstable_by(|a, b| b.cmp(a));
        totals.insert(0, 0);
        (1..totals.len()).for_each(|count| totals[count] += totals[count - 1]);
        totals
    }

    /// No tree has fewer free nodes.
    pub fn bound(&self) -> usize {
        self.totals().partition_point(|&total| total < self.needed)
    }

    /// The least capacity of any node in a tree with up to `room` free nodes; `None` if there is
    /// no such tree.
    pub fn least_capacity(&self, room: usize) -> Option<usize> {
        let totals = self.totals();
        let room = room.min(self.capacities.len());
        (totals[room] >= self.needed)
            .then(|| self.needed.saturating_sub(totals[room.saturating_sub(1)]))
    }
}

fn terminals_beside(graph: &Contracted, node: u32) -> impl Iterator<Item = u32> {
    graph.heads(node).iter().copied().filter(|&head| graph.is_terminal(head))
}
