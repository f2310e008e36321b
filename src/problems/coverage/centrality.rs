//! The group's centrality, straight from the definition.

use std::collections::BTreeSet;

use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::group::{Centrality, Group, MOST_PATHS, Measure};
use super::metrics;
use super::pairs::Pairs;
use crate::graph::paths::UNREACHED;
use crate::graph::{Adjacency, Vertex};
use crate::solve::{Element, Evaluation, Item, Outcome, Run, Score, Step};

/// The scored pairs that share their first vertex.
#[derive(Clone, Copy)]
enum Star<'a> {
    Among(Vertex, &'a [Vertex]),
    Listed(&'a [(Vertex, Vertex)]),
}

impl Star<'_> {
    fn all(pairs: &Pairs) -> Vec<Star<'_>> {
        match pairs {
            Pairs::Among { scored, .. } => (1..scored.len())
                .map(|later| Star::Among(scored[later - 1], &scored[later..]))
                .collect(),
            Pairs::Listed(pairs) => pairs.chunk_by(|a, b| a.0 == b.0).map(Star::Listed).collect(),
        }
    }

    fn ends(self) -> (Vertex, Vec<Vertex>) {
        match self {
            Self::Among(source, targets) => (source, targets.to_vec()),
            Self::Listed(pairs) => (pairs[0].0, pairs.iter().map(|pair| pair.1).collect()),
        }
    }

    fn sum(self, group: &Group, adjacency: &Adjacency) -> Centrality {
        let (source, targets) = self.ends();
        let counts = count_paths(adjacency, group, source);
        let mut sum = Centrality { value: 0.0, is_exact: true };
        for [all, through] in
            targets.iter().map(|&target| counts[target as usize]).filter(|counts| counts[1] > 0.0)
        {
            sum.value += group.measure.value(through / all);
            sum.is_exact &= all < MOST_PATHS || group.measure == Measure::Coverage;
        }
        sum
    }
}

fn total(sums: impl Iterator<Item = Centrality> + Clone, weight: f64) -> Centrality {
    Centrality {
        value: weight * sums.clone().fold(0.0, |total, sum| total + sum.value),
        is_exact: sums.into_iter().all(|sum| sum.is_exact),
    }
}

pub(super) fn of(group: &Group, adjacency: &Adjacency) -> Centrality {
    let stars = Star::all(&group.pairs).into_par_iter();
    let sums: Vec<Centrality> = stars.map(|star| star.sum(group, adjacency)).collect();
    total(sums.into_iter(), group.pairs.weight())
}

/// Offers a first solution. Scoring one takes seconds in a large graph, so if the run stops
/// meanwhile, its objective is estimated from the pairs that are done.
pub(super) fn offer_first(group: &Group, added: &[u32], run: &Run) {
    /// The vertices and arcs that can be scanned while a stopped run waits.
    const QUICK: usize = 10_000_000;
    let mut stars: Vec<(Star, usize)> = Star::all(&group.pairs).into_iter().zip(0..).collect();
    let mut solution = group.items(added);
    solution.sort_unstable();
    if stars.len() * (group.graph.vertex_count() + 2 * group.graph.edge_count()) <= QUICK
        || run.requirements.check(&solution).is_err()
    {
        run.offer(&solution);
        return;
    }
    stars.shuffle(&mut run.random(2));
    let adjacency = group.adjacency_with(added);
    let both = |&(star, place): &(Star, usize)| {
        let before = group.before.get().is_none().then(|| star.sum(group, group.graph.outgoing()));
        let after =
            before.filter(|_| added.is_empty()).unwrap_or_else(|| star.sum(group, &adjacency));
        (place, star.ends().1.len(), before.unwrap_or(after), after)
    };
    let mut done = Vec::new();
    for batch in stars.chunks(rayon::current_num_threads()) {
        done.par_extend(batch.par_iter().map(both));
        if run.should_stop() {
            break;
        }
    }
    done.sort_unstable_by_key(|entry| entry.0);
    let pairs: usize = done.iter().map(|entry| entry.1).sum();
    let is_whole = done.len() == stars.len();
    let weight = if is_whole { group.pairs.weight() } else { group.pairs.total() / pairs as f64 };
    let before = group
        .before
        .get()
        .copied()
        .unwrap_or_else(|| total(done.iter().map(|entry| entry.2), weight));
    let mut after = total(done.iter().map(|entry| entry.3), weight);
    if is_whole {
        group.before.get_or_init(|| before);
    } else {
        after.is_exact = false;
        run.notes.add(format!(
            "the run stopped while scoring, so the objective is estimated from {pairs} pairs; \
             `evaluate` scores it in full"
        ));
    }
    run.offer_scored(solution, group.score(before, after, is_whole.then_some(added)));
}

/// For each vertex, the shortest paths from `source`, and those of them that meet the group.
fn count_paths(adjacency: &Adjacency, group: &Group, source: Vertex) -> Vec<[f64; 2]> {
    let is_member = &group.is_member;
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
        if tail != source && group.graph.is_zone(tail) {
            continue;
        }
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
        Ok(self.score(before, after, Some(&added)))
    }

    /// The other measures need the `added` edges, and time.
    fn score(&self, before: Centrality, after: Centrality, added: Option<&[u32]>) -> Score {
        let is_exact = after.is_exact && !self.pairs.is_sample();
        let score =
            if is_exact { Score::exact(after.value) } else { Score::estimated(after.value) };
        let figures = [
            ("centrality_before", before.value),
            ("gain", after.value - before.value),
            ("pairs", self.pairs.total().round()),
        ];
        let others =
            self.metrics.zip(added).map(|(seed, added)| metrics::improvements(self, added, seed));
        figures
            .into_iter()
            .chain(others.into_iter().flatten())
            .fold(score, |score, (name, value)| score.with(name, Outcome::number(value)))
    }

    pub fn step(&self) -> Step {
        if self.measure == Measure::Coverage && !self.pairs.is_sample() {
            Step::ONE
        } else {
            Step::UNKNOWN
        }
    }
}
