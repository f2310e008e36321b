//! The constructions of the papers.

use std::ops::Range;

use crate::graph::{Graph, Vertex};

/// A network built to hide its leaders.
pub(crate) struct CaptainNetwork {
    pub graph: Graph,
    pub leaders: Range<Vertex>,
    pub captains: Range<Vertex>,
}

/// The captain network of Waniek et al., with `group_size` captains in each group.
///
/// Several leaders form a clique and have one group each; a single leader has two groups. Captains
/// of different groups are joined, and each remaining vertex has one captain from every group. All
/// must fit into `vertices`.
pub(crate) fn captain(vertices: usize, leaders: usize, group_size: usize) -> CaptainNetwork {
    let [vertices, leaders, group_size] =
        [vertices, leaders, group_size].map(|count| count as Vertex);
    let groups = leaders.max(2);
    let captains = leaders..leaders + groups * group_size;
    assert!(leaders > 0 && group_size > 0 && captains.end <= vertices);
    let group = |number: Vertex| leaders + number * group_size..leaders + (number + 1) * group_size;
    let mut edges: Vec<_> = all_pairs(0..leaders, 0..leaders).collect();
    for number in 0..groups {
        edges.extend(group(number).map(|captain| (number % leaders, captain)));
        edges.extend(all_pairs(group(number), group(number).end..captains.end));
        edges.extend(group(number).cycle().zip(captains.end..vertices));
    }
    CaptainNetwork {
        graph: Graph::from_edges(vertices as usize, false, edges),
        leaders: 0..leaders,
        captains,
    }
}

/// G_r, on which greedy group closeness with k = 2 is about r/3 times the optimum: a path of 2r − 1
/// vertices with r² leaves at each end. The two ends are optimal.
#[cfg(test)]
pub(crate) fn greedy_trap(size: usize) -> Graph {
    greedy_trap_for(size, 2)
}

/// G_r for any k from 2: each further unit of the budget adds one more arm at the path's centre.
pub(crate) fn greedy_trap_for(size: usize, budget: usize) -> Graph {
    let size = size as Vertex;
    let path = 2 * size - 1;
    let mut edges: Vec<_> = (1..path).map(|next| (next - 1, next)).collect();
    let mut count = path;
    for arm in 0..budget {
        let mut end = [0, path - 1, size - 1][arm.min(2)];
        for _ in 1..if arm < 2 { 0 } else { size } {
            edges.push((end, count));
            end = count;
            count += 1;
        }
        edges.extend((count..count + size * size).map(|leaf| (end, leaf)));
        count += size * size;
    }
    Graph::from_edges(count as usize, false, edges)
}

/// An instance of harmonic centrality minimisation.
pub(crate) struct HarmonicTrap {
    pub graph: Graph,
    pub target: Vertex,
    pub budget: usize,
}

/// Theorem 3 of the harmonic paper: greedy leaves 1 + k/2 where 3/2 is optimal, for k = `size` ≥ 2.
pub(crate) fn harmonic_greedy_trap(size: usize) -> HarmonicTrap {
    harmonic_trap(size, 1, 1)
}

/// Theorem 5 of the harmonic paper: ranking leaves k + k(k - 1)/2 where 3k/2 is optimal, for k =
/// `size` ≥ 2.
pub(crate) fn harmonic_rank_trap(size: usize) -> HarmonicTrap {
    harmonic_trap(size, size, size - 1)
}

/// The target 0 has `lone` in-neighbours with `followers` of their own each, and `size` that share
/// `size` followers.
fn harmonic_trap(size: usize, lone: usize, followers: usize) -> HarmonicTrap {
    let [k, lone, followers] = [size, lone, followers].map(|count| count as Vertex);
    let sharing = 1 + lone..1 + lone + k;
    let shared = sharing.end..sharing.end + k;
    let arcs = all_pairs(1..sharing.end, 0..1)
        .chain(all_pairs(shared.clone(), sharing))
        .chain((0..lone * followers).map(|number| (shared.end + number, 1 + number / followers)));
    let graph = Graph::from_edges((shared.end + lone * followers) as usize, true, arcs);
    HarmonicTrap { graph, target: 0, budget: size }
}

fn all_pairs(tails: Range<Vertex>, heads: Range<Vertex>) -> impl Iterator<Item = (Vertex, Vertex)> {
    tails.flat_map(move |tail| heads.clone().map(move |head| (tail, head)))
}
