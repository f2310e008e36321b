//! The lengths of the paper's experiments: the chance that a random surfer's step crosses an edge.

use crate::graph::{Graph, Vertex};
use crate::problems::augment::zones::rewired;

const DAMPING: f64 = 0.85;

/// The ranks, which sum to 1, are final once they change by less than this in all.
const SETTLED: f64 = 1e-12;

/// An arc is as long as its tail's rank over its out-degree, and an edge as its two arcs together.
pub(super) fn with_pagerank_lengths(graph: &Graph) -> Graph {
    let ranks = pagerank(graph);
    let share = |tail: Vertex| ranks[tail as usize] / graph.degree(tail) as f64;
    let edges = graph.edges().iter().map(|&(tail, head)| {
        (tail, head, share(tail) + if graph.is_directed() { 0.0 } else { share(head) })
    });
    let zones: Vec<Vertex> = graph.vertices().filter(|&vertex| graph.is_zone(vertex)).collect();
    rewired(graph, graph.is_directed(), true, edges).with_zones(&zones)
}

/// By power iteration. From a vertex without arcs the surfer jumps anywhere.
fn pagerank(graph: &Graph) -> Vec<f64> {
    /// Enough for the damping to shrink any change below `SETTLED`.
    const MOST_ROUNDS: usize = 200;
    let count = graph.vertex_count() as f64;
    let mut ranks = vec![1.0 / count; graph.vertex_count()];
    for _ in 0..MOST_ROUNDS {
        let share =
            |tail: Vertex| DAMPING * ranks[tail as usize] / graph.degree(tail).max(1) as f64;
        let shares: Vec<f64> = graph.vertices().map(share).collect();
        let arriving = |head| {
            graph.incoming().neighbours(head).iter().map(|&tail| shares[tail as usize]).sum()
        };
        let arrivals: Vec<f64> = graph.vertices().map(arriving).collect();
        let jump = (1.0 - arrivals.iter().sum::<f64>()) / count;
        let mut change = 0.0;
        for (rank, arrived) in ranks.iter_mut().zip(arrivals) {
            change += (std::mem::replace(rank, arrived + jump) - arrived - jump).abs();
        }
        if change < SETTLED {
            break;
        }
    }
    ranks
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With ranks a and b, a = 0.075 + 0.425 b and a + b = 1.
    #[test]
    fn an_arc_into_a_dead_end_is_as_long_as_its_tail_ranks() {
        let graph = with_pagerank_lengths(&Graph::from_edges(2, true, [(0, 1)]));
        assert!((graph.length(0) - 0.5 / 1.425).abs() < 1e-10);
    }

    #[test]
    fn the_edges_of_a_star_share_all_rank() {
        let graph =
            with_pagerank_lengths(&Graph::from_edges(5, false, (1..5).map(|leaf| (0, leaf))));
        assert!((0..4).all(|edge| (graph.length(edge) - 0.25).abs() < 1e-10));
    }
}
