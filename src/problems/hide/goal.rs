//! The problem restated: lift some more followers to the level at which the top leader stands now.
//!
//! New edges can raise a leader's core number, but only needless ones do. If no edge can be spared,
//! each has an end with exactly `level` neighbours in the `level`-core. That end is in no higher
//! core, so neither is the edge.

use std::cmp::Reverse;

use super::{Edge, Hide, Measure, Network};
use crate::graph::Vertex;
use crate::solve::{Item, Run};

pub(super) struct Goal {
    pub level: usize,
    /// How many more followers must reach the level.
    pub missing: usize,
    pub ranks: Vec<usize>,
    /// The edges that each vertex lacks if no other is lifted; 0 at or above the level.
    pub gaps: Vec<usize>,
    /// The followers below the level that can reach it, the highest first.
    pub prospects: Vec<Vertex>,
    /// The leaders that could join the core, and so support followers.
    pub supporters: Vec<Vertex>,
    /// The followers to whom a new edge counts even if they are not lifted, the highest first.
    pub partners: Vec<Vertex>,
}

impl Goal {
    pub fn new(network: &Network, wanted: usize) -> Self {
        let graph = &network.graph;
        let by_core = network.measure == Measure::Core;
        let ranks = network.ranks(graph.outgoing());
        let level = network.top_leader(&ranks);
        let is_high = |vertex: Vertex| ranks[vertex as usize] >= level;
        let counted = |vertex| {
            graph.neighbours(vertex).iter().filter(|&&other| !by_core || is_high(other)).count()
        };
        let gaps = graph.vertices().map(|vertex| level.saturating_sub(counted(vertex))).collect();
        let can_rise = can_reach(network, level);
        let mut order: Vec<Vertex> = graph.vertices().collect();
        order.sort_by_key(|&vertex| {
            Reverse((ranks[vertex as usize], counted(vertex), graph.degree(vertex)))
        });
        let rising = order.iter().filter(|&&vertex| !is_high(vertex) && can_rise[vertex as usize]);
        let (supporters, prospects) =
            rising.partition(|&&vertex| network.is_leader[vertex as usize]);
        order
            .retain(|&vertex| !network.is_leader[vertex as usize] && (!by_core || is_high(vertex)));
        let missing = wanted.saturating_sub(network.followers_at(level, &ranks));
        Self { level, missing, ranks, gaps, prospects, supporters, partners: order }
    }
}

/// Whether each vertex reaches `level` once all followers are joined. For leaders it may say yes in
/// vain.
fn can_reach(network: &Network, level: usize) -> Vec<bool> {
    let graph = &network.graph;
    let followers = network.followers().count();
    let leaders_at = |vertex| {
        graph.neighbours(vertex).iter().filter(|&&v| network.is_leader[v as usize]).count()
    };
    let by_degree = |vertex: Vertex| match network.is_leader[vertex as usize] {
        true => network.measure == Measure::Core && graph.degree(vertex) >= level,
        false => followers + leaders_at(vertex) > level,
    };
    if network.measure == Measure::Degree || followers > level {
        return graph.vertices().map(by_degree).collect();
    }
    // With so few followers, their pairs are fewer than the edges of the top leader's core.
    network
        .ranks(&network.with(&network.absent_edges()))
        .into_iter()
        .map(|rank| rank >= level)
        .collect()
}

impl Hide {
    /// The share of the new edges, in halves, that falls to a lifted vertex. It lacks `deficit`
    /// edges, and can split the cost of one with each of `unjoined` other lifted vertices.
    pub(super) fn halves(deficit: usize, unjoined: usize) -> usize {
        2 * deficit - deficit.min(unjoined)
    }

    /// The least share of a vertex, whoever else is lifted.
    pub(super) fn least_halves(&self, vertex: Vertex) -> usize {
        let deficit = self.goal.level.saturating_sub(self.network.graph.degree(vertex));
        match self.network.measure {
            Measure::Degree => Self::halves(deficit, self.goal.missing.saturating_sub(1)),
            Measure::Core => deficit,
        }
    }

    /// The sum of the `count` least shares among the prospects.
    pub(super) fn cheapest_halves(&self, count: usize) -> usize {
        let mut shares: Vec<usize> =
            self.goal.prospects.iter().map(|&vertex| self.least_halves(vertex)).collect();
        shares.sort_unstable();
        shares.iter().take(count).sum()
    }

    pub(super) fn lower_bound(&self) -> usize {
        let goal = &self.goal;
        // An edge raises a degree or a core number by at most 1.
        let climb = goal.prospects[..goal.missing]
            .last()
            .map_or(0, |&last| goal.level - goal.ranks[last as usize]);
        climb.max(self.cheapest_halves(goal.missing).div_ceil(2))
    }

    /// Offers edges that lift enough followers. By core number, the needless ones are dropped
    /// first.
    pub(super) fn offer(&self, mut edges: Vec<Edge>, run: &Run) {
        let network = &self.network;
        let level = self.goal.level;
        if network.measure == Measure::Core {
            let adjacency = network.with(&edges);
            let ranks = network.ranks(&adjacency);
            let is_high = |vertex: Vertex| ranks[vertex as usize] >= level;
            let degree = |vertex| {
                adjacency.neighbours(vertex).iter().filter(|&&other| is_high(other)).count()
            };
            let mut degrees: Vec<usize> = network.graph.vertices().map(degree).collect();
            edges.retain(|&(u, v)| {
                if !is_high(u) || !is_high(v) {
                    return false;
                }
                let needed = degrees[u as usize] == level || degrees[v as usize] == level;
                degrees[u as usize] -= usize::from(!needed);
                degrees[v as usize] -= usize::from(!needed);
                needed
            });
        }
        run.offer(&Item::edges(edges));
    }
}
