//! Branch and bound on the free nodes. Each node of the search is a smaller Steiner instance.

use rand::seq::IndexedRandom;

use super::cuts::Cuts;
use super::goal::Connect;
use super::improve;
use crate::Result;
use crate::base::memory;
use crate::engines::set_cover::Fate;
use crate::problems::augment::contracted::Contracted;
use crate::problems::augment::problem::Augment;
use crate::solve::{Random, Run, WorkLimit};

/// How many terminals each node can be the parent of, in a tree that hangs from a terminal.
fn capacities(graph: &Contracted) -> Vec<usize> {
    let capacity = |heads: &[u32]| {
        let terminals = heads.iter().filter(|&&head| graph.is_terminal(head)).count();
        terminals.min(heads.len().saturating_sub(1))
    };
    graph.arcs.iter().map(capacity).collect()
}

/// For each count from 0, the most terminals that so many nodes can be the parents of.
fn most_children(graph: &Contracted) -> Vec<usize> {
    let mut capacities = capacities(graph);
    capacities.sort_unstable_by(|a, b| b.cmp(a));
    let sums = capacities.into_iter().scan(0, |sum, capacity| {
        *sum += capacity;
        Some(*sum)
    });
    std::iter::once(0).chain(sums).collect()
}

/// The fewest free nodes that can be the parents of all terminals but one.
pub(super) fn counting_bound(graph: &Contracted) -> usize {
    let orphans = graph.terminals().len() - 1;
    most_children(graph).partition_point(|&children| children < orphans)
}

pub(super) struct Search<'a> {
    pub problem: &'a Augment<Connect>,
    pub random: &'a mut Random,
    pub effort: &'a WorkLimit,
    pub run: &'a Run,
    pub nodes: usize,
}

impl Search<'_> {
    /// Whether it was shown that no solution has at most `most` vertices. If it finds one, it
    /// offers it.
    pub fn rules_out(&mut self, mut graph: Contracted, most: usize, depth: usize) -> Result<bool> {
        const BYTES_PER_ARC: f64 = 16.0;
        while !self.effort.is_over(self.run) {
            self.nodes += 1;
            self.effort.spend(200 * graph.size());
            let Some(reduced) = graph.reduced(self.run) else { return Ok(true) };
            graph = reduced;
            let Some(room) = most.checked_sub(graph.taken.len()) else { return Ok(true) };
            let terminals = graph.terminals();
            if terminals.len() == 1 {
                self.problem.offer(graph.solution(&[]), self.run);
                break;
            }
            let Some(least_capacity) = least_capacity(&graph, terminals.len() - 1, room) else {
                return Ok(true);
            };
            let is_too_small =
                |(capacity, &is_free): (usize, &bool)| is_free && capacity < least_capacity;
            let too_small = capacities(&graph).into_iter().zip(&graph.is_free).map(is_too_small);
            let mut fates: Vec<Fate> =
                too_small.map(|drop| if drop { Fate::Dropped } else { Fate::Open }).collect();
            if !fates.contains(&Fate::Dropped) {
                let size = graph.size();
                let Some(usage) = self.prune_edges(&mut graph, &terminals, room) else {
                    return Ok(true);
                };
                if 10 * graph.size() < 9 * size {
                    continue;
                }
                let Some(node) = branching_node(&graph, &usage) else { return Ok(true) };
                memory::require(
                    BYTES_PER_ARC * (size * depth) as f64,
                    "a deeper search",
                    "try --method heuristic",
                )?;
                fates[node] = Fate::Taken;
                if !self.rules_out(graph.restricted(&fates), most, depth + 1)? {
                    break;
                }
                fates[node] = Fate::Dropped;
            }
            graph = graph.restricted(&fates);
        }
        Ok(false)
    }

    /// Removes the edges that no tree with `room` free nodes has, and returns the relaxed solution.
    /// `None` if there is no such tree.
    fn prune_edges(
        &mut self,
        graph: &mut Contracted,
        terminals: &[u32],
        room: usize,
    ) -> Option<Vec<f64>> {
        let mut cuts = Cuts::new(graph, *terminals.choose(self.random)?);
        let cutoff = self.run.step().cutoff((room + 1) as f64);
        for _ in 0..3 {
            cuts.tighten(cutoff, 40, self.random, self.effort, self.run);
            if cuts.relaxation.bound > cutoff {
                return None;
            }
        }
        let usage = cuts.usage();
        let tree = improve::completed(graph, &improve::favourites(graph, &usage));
        if tree.len() <= room {
            self.problem.offer(graph.solution(&tree), self.run);
        }
        graph.arcs = cuts.usable_edges(cutoff);
        Some(usage)
    }
}

/// The least capacity of any of `room` nodes that are the parents of `orphans` terminals; `None` if
/// there are none such.
fn least_capacity(graph: &Contracted, orphans: usize, room: usize) -> Option<usize> {
    let children = most_children(graph);
    let room = room.min(graph.len());
    (children[room] >= orphans).then(|| orphans.saturating_sub(children[room - 1]))
}

/// The free node on which the relaxed solution wavers most, weighed by its degree.
fn branching_node(graph: &Contracted, usage: &[f64]) -> Option<usize> {
    let stake = |node: usize| {
        let usage = usage[node].clamp(1e-3, 1.0 - 1e-3);
        usage * (1.0 - usage).sqrt() * graph.arcs.get(node).len() as f64
    };
    (0..graph.len())
        .filter(|&node| graph.is_free[node])
        .max_by(|&a, &b| stake(a).total_cmp(&stake(b)))
}
