//! What new edges do for the group by other measures, as in Table 3.8 of Medya's thesis.

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::group::Group;
use super::sweep::Sweep;
use crate::graph::paths::UNREACHED;
use crate::graph::{Adjacency, Vertex};
use crate::solve::Random;

/// The chance that an edge passes a cascade on.
const PROBABILITY: f64 = 0.1;
const CASCADES: u64 = 1000;

/// Each improvement in per cent of the value without the `added` edges.
pub(super) fn improvements(group: &Group, added: &[u32], seed: u64) -> [(&'static str, f64); 3] {
    let members: Vec<Vertex> =
        group.graph.vertices().filter(|&vertex| group.is_member[vertex as usize]).collect();
    let graphs = [group.graph.outgoing(), &group.adjacency_with(added)];
    let mut distance = [0.0; 2];
    let mut closeness = [0.0; 2];
    let mut sweeps = graphs.map(|adjacency| Sweep::new(adjacency, group));
    for &member in &members {
        sweeps.iter_mut().for_each(|sweep| sweep.start(member, UNREACHED));
        // Only what the member reached before counts, so that a new path is never a loss.
        let reached = (1..=sweeps[0].depth()).flat_map(|hops| sweeps[0].level(hops));
        for (side, sweep) in sweeps.iter().enumerate() {
            let farness: f64 =
                reached.clone().map(|&vertex| f64::from(sweep.paths(vertex).hops)).sum();
            distance[side] += farness;
            closeness[side] += reached.clone().count() as f64 / farness.max(1.0);
        }
    }
    let spread = graphs.map(|adjacency| {
        let size = |cascade| {
            cascade_size(
                group,
                adjacency,
                &members,
                seed.wrapping_mul(CASCADES).wrapping_add(cascade),
            )
        };
        (0..CASCADES).into_par_iter().map(size).sum::<usize>() as f64
    });
    let percent =
        |change: f64, before: f64| if before > 0.0 { 100.0 * change / before } else { 0.0 };
    [
        ("influence_gain_percent", percent(spread[1] - spread[0], spread[0])),
        ("distance_gain_percent", percent(distance[0] - distance[1], distance[0])),
        ("closeness_gain_percent", percent(closeness[1] - closeness[0], closeness[0])),
    ]
}

/// The vertices that one independent cascade reaches. An arc's coin depends only on the arc and the
/// seed, so that the same cascade can run before and after.
fn cascade_size(group: &Group, adjacency: &Adjacency, members: &[Vertex], seed: u64) -> usize {
    let salt: u64 = Random::seed_from_u64(seed).random();
    let passes = |tail: Vertex, head: Vertex| {
        Random::seed_from_u64(salt ^ (u64::from(tail) << 32 | u64::from(head)))
            .random_bool(PROBABILITY)
    };
    let mut reached: FxHashSet<Vertex> = members.iter().copied().collect();
    let mut waiting = members.to_vec();
    while let Some(tail) = waiting.pop() {
        for &head in adjacency.neighbours(tail) {
            if passes(tail, head) && reached.insert(head) && !group.graph.is_zone(head) {
                waiting.push(head);
            }
        }
    }
    reached.len()
}
