//! Branch and bound on the free nodes. Each node of the search is a smaller Steiner instance.

use rand::seq::IndexedRandom;

use super::counting::Counting;
use super::cuts::Cuts;
use super::goal::Connect;
use super::improve;
use crate::Result;
use crate::base::{Lists, memory};
use crate::engines::budget::Decision;
use crate::engines::symmetry::orbits;
use crate::problems::augment::contracted::Contracted;
use crate::problems::augment::problem::Augment;
use crate::solve::{Random, Run, WorkLimit};

pub(super) struct Search<'a> {
    pub problem: &'a Augment<Connect>,
    pub random: &'a mut Random,
    pub effort: &'a WorkLimit,
    pub run: &'a Run,
    pub nodes: usize,
}

impl Search<'_> {
    /// Whether it was shown that no solution has at most `most` vertices. If it finds one, it
    /// offers it. Symmetry is looked for until an instance has none.
    pub fn rules_out(
        &mut self,
        mut graph: Contracted,
        most: usize,
        depth: usize,
        mut is_symmetric: bool,
    ) -> Result<bool> {
        const BYTES_PER_ARC: f64 = 16.0;
        /// What a node costs besides its relaxation, in passes over its graph.
        const PASSES: usize = 200;
        while !self.effort.is_over(self.run) {
            self.nodes += 1;
            self.effort.spend(PASSES * graph.size());
            let Some(reduced) = graph.reduced(self.run) else { return Ok(true) };
            graph = reduced;
            let Some(room) = most.checked_sub(graph.taken.len()) else { return Ok(true) };
            let terminals = graph.terminals();
            if terminals.len() == 1 {
                self.problem.offer(graph.solution(&[]), self.run);
                break;
            }
            let Some(mut decisions) = counted_out(&graph, room) else { return Ok(true) };
            if !decisions.contains(&Decision::Out) {
                let size = graph.size();
                let Some((usage, usable)) = self.relax(&graph, &terminals, room) else {
                    return Ok(true);
                };
                let orbits = is_symmetric.then(|| self.orbits(&graph)).flatten();
                is_symmetric = orbits.is_some();
                // Which edges go depends on the root, so dropping them would break the symmetry.
                if !is_symmetric {
                    graph.arcs = usable;
                }
                if 10 * graph.size() < 9 * size {
                    continue;
                }
                let orbits = orbits.unwrap_or_else(|| graph.nodes().collect());
                let Some(node) = branching_node(&graph, &usage, &orbits) else { return Ok(true) };
                memory::require(
                    BYTES_PER_ARC * (size * depth) as f64,
                    "a deeper search",
                    "try --method heuristic",
                )?;
                decisions[node] = Decision::In;
                if !self.rules_out(graph.restricted(&decisions), most, depth + 1, is_symmetric)? {
                    break;
                }
                // A tree with any node of the orbit has an image with this one.
                for other in (0..graph.len()).filter(|&other| orbits[other] == orbits[node]) {
                    decisions[other] = Decision::Out;
                }
            }
            graph = graph.restricted(&decisions);
        }
        Ok(false)
    }

    /// The orbit of each node, if some free nodes are alike.
    fn orbits(&self, graph: &Contracted) -> Option<Vec<u32>> {
        const PASSES: usize = 2000;
        let colour = |node: u32| {
            2 * u32::from(graph.is_free[node as usize]) + u32::from(graph.is_terminal(node))
        };
        let colours: Vec<u32> = graph.nodes().map(colour).collect();
        let effort = WorkLimit::new((PASSES * graph.size()).min(50_000_000));
        let orbits = orbits(&graph.arcs, &colours, &effort, self.run);
        let is_moved = |node: usize| graph.is_free[node] && orbits[node] as usize != node;
        (0..graph.len()).any(is_moved).then_some(orbits)
    }

    /// The relaxed solution, and the edges that a tree with `room` free nodes can have. `None` if
    /// there is no such tree.
    fn relax(
        &mut self,
        graph: &Contracted,
        terminals: &[u32],
        room: usize,
    ) -> Option<(Vec<f64>, Lists)> {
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
        Some((usage, cuts.usable_edges(cutoff)))
    }
}

/// Drops the free nodes that are too small for a tree with `room` of them; `None` if all are.
fn counted_out(graph: &Contracted, room: usize) -> Option<Vec<Decision>> {
    let mut decisions = vec![Decision::Free; graph.len()];
    for counting in Counting::both(graph) {
        let least = counting.least_capacity(room)?;
        for node in (0..graph.len())
            .filter(|&node| graph.is_free[node] && counting.capacities[node] < least)
        {
            decisions[node] = Decision::Out;
        }
    }
    Some(decisions)
}

/// The free node on which the relaxed solution wavers most, weighed by its degree and the size of
/// its orbit.
fn branching_node(graph: &Contracted, usage: &[f64], orbits: &[u32]) -> Option<usize> {
    let mut sizes = vec![0.0; graph.len()];
    orbits.iter().for_each(|&orbit| sizes[orbit as usize] += 1.0);
    let stake = |node: usize| {
        let usage = usage[node].clamp(1e-3, 1.0 - 1e-3);
        usage
            * (1.0 - usage).sqrt()
            * graph.arcs.get(node).len() as f64
            * sizes[orbits[node] as usize]
    };
    (0..graph.len())
        .filter(|&node| graph.is_free[node])
        .max_by(|&a, &b| stake(a).total_cmp(&stake(b)))
}
