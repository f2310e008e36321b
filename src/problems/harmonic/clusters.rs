//! Solves a node outright if its rows tie the edges together only in small clusters.
//!
//! Many like clusters would give the search exponentially many ties; here they are a small knapsack
//! problem.

use petgraph::unionfind::UnionFind;

use super::node::Node;

const LARGEST_CLUSTER: usize = 8;
const MOST_TABLE_ENTRIES: usize = 10_000_000;

/// The most that the node's open edges can save, and the edges that do it; `None` if the clusters
/// are too large.
pub(super) fn best_choice(node: &Node) -> Option<(f64, Vec<usize>)> {
    if node.rows().any(|row| row.0.len() > LARGEST_CLUSTER) {
        return None;
    }
    let mut sets = UnionFind::new(node.edges.len());
    for (members, _) in node.rows() {
        members[1..].iter().for_each(|&edge| _ = sets.union(members[0], edge));
    }
    let roots = sets.into_labeling();
    let mut clusters = vec![Vec::new(); roots.len()];
    roots.iter().enumerate().for_each(|(edge, &root)| clusters[root as usize].push(edge));
    let table_entries = clusters.iter().filter(|cluster| !cluster.is_empty()).count() * node.budget;
    if clusters.iter().any(|cluster| cluster.len() > LARGEST_CLUSTER)
        || table_entries > MOST_TABLE_ENTRIES
    {
        return None;
    }

    // For each cluster and each subset of it, the weight of the row that is just that subset.
    let mut weights: Vec<Vec<f64>> =
        clusters.iter().map(|cluster| vec![0.0; 1 << cluster.len()]).collect();
    let bit =
        |edge: usize| 1 << clusters[roots[edge] as usize].partition_point(|&other| other < edge);
    node.own
        .iter()
        .enumerate()
        .for_each(|(edge, own)| weights[roots[edge] as usize][bit(edge)] += own);
    for (members, weight) in node.rows() {
        let subset: usize = members.iter().map(|&edge| bit(edge as usize)).sum();
        weights[roots[members[0] as usize] as usize][subset] += weight;
    }

    let mut most_saved = vec![0.0; node.budget + 1];
    let mut choices = Vec::new();
    for (cluster, weights) in
        clusters.iter().zip(weights).filter(|(cluster, _)| !cluster.is_empty())
    {
        let options = best_of_each_size(weights);
        let mut subsets = vec![0_u8; node.budget + 1];
        for budget in (1..=node.budget).rev() {
            for (size, &(saved, subset)) in options.iter().enumerate().take(budget + 1).skip(1) {
                if most_saved[budget - size] + saved > most_saved[budget] {
                    most_saved[budget] = most_saved[budget - size] + saved;
                    subsets[budget] = subset;
                }
            }
        }
        choices.push((cluster, subsets));
    }
    let mut chosen = Vec::new();
    for (cluster, subsets) in choices.into_iter().rev() {
        let subset = subsets[node.budget - chosen.len()];
        chosen.extend(
            (0..cluster.len()).filter(|place| subset >> place & 1 == 1).map(|place| cluster[place]),
        );
    }
    Some((most_saved[node.budget], chosen))
}

/// For each size, the most that a subset saves, and that subset.
fn best_of_each_size(mut weights: Vec<f64>) -> Vec<(f64, u8)> {
    let size = weights.len().ilog2() as usize;
    for bit in (0..size).map(|place| 1 << place) {
        (0..weights.len())
            .filter(|subset| subset & bit != 0)
            .for_each(|subset| weights[subset] += weights[subset ^ bit]);
    }
    let mut best = vec![(0.0, 0); size + 1];
    for (subset, &saved) in weights.iter().enumerate() {
        if saved > best[subset.count_ones() as usize].0 {
            best[subset.count_ones() as usize] = (saved, subset as u8);
        }
    }
    best
}
