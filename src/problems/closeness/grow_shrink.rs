//! Grow-Shrink, after Angriman, van der Grinten and Meyerhenke, "Local Search for Group Closeness
//! Maximization on Big Graphs".

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::engines::median::Median;
use crate::graph::{Graph, Vertex, paths};
use crate::solve::{Random, Run};

/// Random ranks for each vertex, from whose minima the number of descendants is estimated.
const RANKS: usize = 16;
const MOST_INSERTIONS: usize = 32;
const MOST_ROUNDS: usize = 100;

/// Begins with the user's start or a random group, and offers each improvement.
pub(super) fn group(graph: &Graph, median: &Median, run: &Run) -> Vec<Vertex> {
    let mut random = run.random(3);
    let mut group = median.best_group(run).unwrap_or_else(|| {
        let mut shuffled = median.candidates.clone();
        shuffled.shuffle(&mut random);
        median.first_group(&shuffled)
    });
    let mut farness = median.offer(&group, run);
    if group.is_empty() {
        return group;
    }
    // A long graph needs several insertions to move a member far.
    let depth = paths::hops(graph.outgoing(), &group, |_, _| true)
        .into_iter()
        .filter(|&hops| hops != u32::MAX)
        .max()
        .unwrap_or(0);
    let insertions = ((2.0 * f64::from(depth) / (median.budget as f64).sqrt()).round() as usize)
        .clamp(1, MOST_INSERTIONS);
    for _ in 0..MOST_ROUNDS {
        let mut next = group.clone();
        for _ in (0..insertions).take_while(|_| !run.should_stop()) {
            next.extend(most_promising(graph, median, &next, &mut random));
        }
        while next.len() > median.budget && !run.should_stop() {
            let losses = median.losses(&next, &median.nearest(&next));
            let needed = median.indispensable(&next);
            let cheapest = (0..next.len())
                .filter(|&slot| !needed[slot])
                .min_by(|&a, &b| losses[a].total_cmp(&losses[b]));
            next.remove(cheapest.expect("a group over budget has a member to spare"));
        }
        run.count("exchanges", 1);
        let next_farness = median.offer(&next, run);
        if next_farness >= farness {
            break;
        }
        group = next;
        farness = next_farness;
    }
    group
}

/// The candidate with the largest distance × estimated demand of its descendants in the
/// shortest-path DAG.
fn most_promising(
    graph: &Graph,
    median: &Median,
    group: &[Vertex],
    random: &mut Random,
) -> Option<Vertex> {
    let distances = median.distances(group);
    let mut order: Vec<Vertex> = graph.vertices().collect();
    order.sort_by(|&a, &b| distances[b as usize].total_cmp(&distances[a as usize]));
    // The least of exponential ranks is exponential with the sum of their rates.
    let mut rank = |demand: f64| -(1.0 - random.random::<f32>()).ln().min(-1e-9) / demand as f32;
    let mut least: Vec<[f32; RANKS]> =
        median.demands.iter().map(|&demand| std::array::from_fn(|_| rank(demand))).collect();
    for &head in &order {
        let below = least[head as usize];
        for (tail, edge) in graph.incoming().arcs(head) {
            if distances[tail as usize] + graph.length(edge) <= distances[head as usize] {
                least[tail as usize]
                    .iter_mut()
                    .zip(below)
                    .for_each(|(own, below)| *own = own.min(below));
            }
        }
    }
    let promise = |vertex: Vertex| {
        distances[vertex as usize] / f64::from(least[vertex as usize].iter().sum::<f32>())
    };
    let outside =
        median.candidates.iter().copied().filter(|&vertex| distances[vertex as usize] > 0.0);
    outside.max_by(|&a, &b| promise(a).total_cmp(&promise(b)))
}
