//! Vertex lists, trips and action logs for a given graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::seq::index;
use rand::{RngExt, SeedableRng};

use crate::graph::{Graph, Vertex};
use crate::solve::Random;

/// `count` different members of `pool`, in its order.
pub(crate) fn vertices(pool: &[Vertex], count: usize, seed: u64) -> Vec<Vertex> {
    let mut positions =
        index::sample(&mut Random::seed_from_u64(seed), pool.len(), count).into_vec();
    positions.sort_unstable();
    positions.into_iter().map(|position| pool[position]).collect()
}

/// `count` different pairs of different vertices, each with a heavy-tailed number of travellers.
pub(crate) fn trips(graph: &Graph, count: usize, seed: u64) -> Vec<(Vertex, Vertex, usize)> {
    const MEAN_TRAVELLERS: f64 = 10.0;
    let mut random = Random::seed_from_u64(seed);
    let others = graph.vertex_count().saturating_sub(1);
    let mut numbers = index::sample(&mut random, graph.vertex_count() * others, count).into_vec();
    numbers.sort_unstable();
    let trip = |number: usize| {
        let origin = number / others;
        let other = number % others;
        let destination = other + usize::from(other >= origin);
        (origin as Vertex, destination as Vertex, heavy_tailed(MEAN_TRAVELLERS, &mut random))
    };
    numbers.into_iter().map(trip).collect()
}

/// A whole number from 1 with about this mean, whose tail falls as 1/x² (Lomax).
fn heavy_tailed(mean: f64, random: &mut Random) -> usize {
    1 + ((mean - 1.0) * ((1.0 - random.random::<f64>()).sqrt().recip() - 1.0)).round() as usize
}

/// A row of an action log.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Action {
    pub user: Vertex,
    pub action: usize,
    pub time: u64,
}

/// A log of `rows` rows, in which each action has a heavy-tailed number of users with mean
/// `mean_size`.
///
/// An action spreads as an independent cascade with probability 1/in-degree. Whenever that dies out
/// too early, one more user takes the action up unprompted. The graph must have a vertex.
pub(crate) fn actions(graph: &Graph, rows: usize, mean_size: f64, seed: u64) -> Vec<Action> {
    const LONGEST_WAIT: u64 = 100;
    let mut random = Random::seed_from_u64(seed);
    let mut log = Vec::with_capacity(rows);
    let mut last_action = vec![usize::MAX; graph.vertex_count()];
    for action in 0.. {
        if log.len() == rows {
            break;
        }
        let size = heavy_tailed(mean_size, &mut random).min(graph.vertex_count().div_ceil(2));
        let end = rows.min(log.len() + size);
        let mut prompted = BinaryHeap::new();
        let mut now = action as u64;
        while log.len() < end {
            let Reverse((time, user)) = prompted
                .pop()
                .unwrap_or_else(|| Reverse((now + 1, lively_user(graph, &mut random))));
            if std::mem::replace(&mut last_action[user as usize], action) == action {
                continue;
            }
            now = time;
            log.push(Action { user, action, time });
            for &follower in graph.neighbours(user) {
                if random.random_range(0..graph.incoming().neighbours(follower).len()) == 0 {
                    prompted.push(Reverse((now + random.random_range(1..=LONGEST_WAIT), follower)));
                }
            }
        }
    }
    log
}

/// A vertex drawn in proportion to its out-degree plus one.
fn lively_user(graph: &Graph, random: &mut Random) -> Vertex {
    let ticket = random.random_range(0..graph.edge_count() + graph.vertex_count());
    match graph.edges().get(ticket) {
        Some(&(tail, _)) if graph.is_directed() || random.random() => tail,
        Some(&(_, head)) => head,
        None => (ticket - graph.edge_count()) as Vertex,
    }
}

/// Vertices or edges, by their labels, as a file for `@FILE`: one a line, or JSON if a label could
/// not stand on a line.
pub(crate) fn list_text(items: &[Vec<&str>]) -> String {
    if items.iter().flatten().any(|label| label.contains(char::is_control)) {
        return format!("{}\n", serde_json::json!(items));
    }
    items.iter().map(|labels| labels.join("\t") + "\n").collect()
}
