//! The problem restated: lift some more followers to the level at which the top leader stands now.
//!
//! New edges can raise a leader's core number, but only needless ones do. If no edge can be spared,
//! each has an end with exactly `level` neighbours in the `level`-core. That end is in no higher
//! core, so neither is the edge.

use std::cmp::Reverse;

use super::network::{LedGraph, Measure};
use crate::graph::Vertex;

pub(super) struct Shortfall {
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

impl Shortfall {
    pub fn new(network: &LedGraph, wanted: usize) -> Self {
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
fn can_reach(network: &LedGraph, level: usize) -> Vec<bool> {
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
