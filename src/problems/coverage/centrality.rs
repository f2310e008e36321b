//! The group's centrality, straight from the definition.

use rayon::prelude::*;

use super::{Group, MOST_PATHS, Measure, Pairs};
use crate::graph::paths::UNREACHED;
use crate::graph::{Adjacency, Vertex};

#[derive(Clone, Copy, Debug)]
pub(super) struct Centrality {
    pub value: f64,
    /// False if a share rests on more paths than can be counted.
    pub is_exact: bool,
}

pub(super) fn of(group: &Group, adjacency: &Adjacency) -> Centrality {
    let from = |source: Vertex, targets: &mut dyn Iterator<Item = Vertex>| {
        let counts = count_paths(adjacency, &group.is_member, source);
        let mut sum = Centrality { value: 0.0, is_exact: true };
        for [all, through] in
            targets.map(|target| counts[target as usize]).filter(|counts| counts[1] > 0.0)
        {
            sum.value += group.measure.value(through / all);
            sum.is_exact &= all < MOST_PATHS || group.measure == Measure::Coverage;
        }
        sum
    };
    let sums: Vec<Centrality> = match &group.pairs {
        Pairs::Among { scored, .. } => {
            let with_later =
                |place: usize| from(scored[place], &mut scored[place + 1..].iter().copied());
            (0..scored.len()).into_par_iter().map(with_later).collect()
        }
        Pairs::Listed(pairs) => {
            let sources = pairs.par_chunk_by(|a, b| a.0 == b.0);
            sources.map(|pairs| from(pairs[0].0, &mut pairs.iter().map(|pair| pair.1))).collect()
        }
    };
    Centrality {
        value: group.pairs.weight() * sums.iter().fold(0.0, |total, sum| total + sum.value),
        is_exact: sums.iter().all(|sum| sum.is_exact),
    }
}

/// For each vertex, the shortest paths from `source`, and those of them that meet the group.
fn count_paths(adjacency: &Adjacency, is_member: &[bool], source: Vertex) -> Vec<[f64; 2]> {
    let mut hops = vec![UNREACHED; is_member.len()];
    let mut counts = vec![[0.0_f64; 2]; is_member.len()];
    hops[source as usize] = 0;
    counts[source as usize] = [1.0, 0.0];
    let mut queue = vec![source];
    let mut next = 0;
    while let Some(&tail) = queue.get(next) {
        next += 1;
        let [all, through] = counts[tail as usize].map(|count| count.min(MOST_PATHS));
        counts[tail as usize] = [all, if is_member[tail as usize] { all } else { through }];
        let onward = counts[tail as usize];
        let level = hops[tail as usize] + 1;
        for &head in adjacency.neighbours(tail) {
            if hops[head as usize] == UNREACHED {
                hops[head as usize] = level;
                queue.push(head);
            }
            if hops[head as usize] == level {
                counts[head as usize] =
                    [counts[head as usize][0] + onward[0], counts[head as usize][1] + onward[1]];
            }
        }
    }
    counts
}
