//! The group's centrality, straight from the definition.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::group::{Centrality, Group, MOST_PATHS, Measure};
use super::pairs::Pairs;
use crate::graph::paths::UNREACHED;
use crate::graph::{Adjacency, Vertex};
use crate::solve::{Element, Evaluation, Item, Outcome, Score, Step};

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

impl Group {
    pub fn evaluate(&self, solution: &[Item]) -> Evaluation {
        let position = |(one, other)| {
            let is_there = self.graph.find_edge(one, other).is_some();
            let fault = if is_there {
                "is in the graph already"
            } else {
                "is not a candidate; see --candidates"
            };
            let name = || Element::of(Item::Edge(one, other), self.graph.labels());
            self.position((one, other)).ok_or_else(|| format!("{} {fault}", name()))
        };
        let added = Item::only_edges(solution)?
            .into_iter()
            .map(position)
            .collect::<Result<BTreeSet<u32>, _>>()?;
        if added.len() < solution.len() {
            return Err("an edge is listed twice".to_owned());
        }
        if added.len() > self.budget {
            return Err(format!("it has {} edges, and the budget is {}", added.len(), self.budget));
        }
        // No lock is held while this is worked out, since the work may run other tasks of the pool.
        let before = self.before.get().copied().unwrap_or_else(|| of(self, self.graph.outgoing()));
        self.before.get_or_init(|| before);
        let added = Vec::from_iter(added);
        let after = if added.is_empty() { before } else { of(self, &self.adjacency_with(&added)) };
        let is_exact = after.is_exact && !self.pairs.is_sample();
        let score =
            if is_exact { Score::exact(after.value) } else { Score::estimated(after.value) };
        let figures = [
            ("centrality_before", before.value),
            ("gain", after.value - before.value),
            ("pairs", self.pairs.total().round()),
        ];
        Ok(figures
            .into_iter()
            .fold(score, |score, (name, value)| score.with(name, Outcome::number(value))))
    }

    pub fn step(&self) -> Step {
        if self.measure == Measure::Coverage && !self.pairs.is_sample() {
            Step::ONE
        } else {
            Step::UNKNOWN
        }
    }
}
