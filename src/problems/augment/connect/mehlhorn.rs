//! Mehlhorn's Steiner tree, which is at most twice as long as the shortest.

use petgraph::unionfind::UnionFind;

use crate::graph::paths::Frontier;
use crate::problems::augment::contracted::{Contracted, NONE};

/// The free nodes of a tree on the terminals. An edge is half a unit long for each of its ends that
/// is `charged`.
pub(super) fn tree(graph: &Contracted, charged: &[bool]) -> Vec<u32> {
    let halves = |tail: u32, head: u32| {
        u32::from(charged[tail as usize]) + u32::from(charged[head as usize])
    };
    // For each node: the distance to the nearest terminal, that terminal, and the next node on the
    // way to it.
    let mut nearest = vec![(u32::MAX, NONE, NONE); graph.len()];
    let mut frontier = Frontier::default();
    for terminal in graph.terminals() {
        nearest[terminal as usize] = (0, terminal, NONE);
        frontier.push(0.0, terminal);
    }
    while let Some((queued, tail)) = frontier.pop() {
        let (distance, terminal, _) = nearest[tail as usize];
        if queued > f64::from(distance) {
            continue;
        }
        for &head in graph.heads(tail) {
            let through = distance + halves(tail, head);
            if through < nearest[head as usize].0 {
                nearest[head as usize] = (through, terminal, tail);
                frontier.push(through.into(), head);
            }
        }
    }
    let mut bridges = Vec::new();
    for tail in graph.nodes() {
        let from = nearest[tail as usize];
        for &head in graph
            .heads(tail)
            .iter()
            .filter(|&&head| tail < head && nearest[head as usize].1 != from.1)
        {
            bridges.push((from.0 + halves(tail, head) + nearest[head as usize].0, tail, head));
        }
    }
    bridges.sort_unstable();
    let mut joined = UnionFind::new(graph.len());
    let mut in_tree = vec![false; graph.len()];
    for (_, tail, head) in bridges {
        if joined.union(nearest[tail as usize].1, nearest[head as usize].1) {
            for mut node in [tail, head] {
                while node != NONE && !std::mem::replace(&mut in_tree[node as usize], true) {
                    node = nearest[node as usize].2;
                }
            }
        }
    }
    graph.nodes().filter(|&node| in_tree[node as usize] && graph.is_free[node as usize]).collect()
}
