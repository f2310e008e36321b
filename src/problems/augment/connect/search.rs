//! Branch and bound on the free nodes, which rules out one size after another. Each node of the
//! search is a smaller Steiner instance. Nodes are expanded in batches and merged in order, so the
//! search is the same on any number of threads.

use rand::seq::IndexedRandom;
use rayon::prelude::*;

use super::counting::Counting;
use super::cuts::Cuts;
use super::improve;
use crate::Result;
use crate::base::{Lists, memory};
use crate::engines::budget::Decision;
use crate::engines::symmetry::orbits;
use crate::graph::Vertex;
use crate::problems::augment::contracted::Contracted;
use crate::solve::{Random, Run, WorkLimit};

/// A batch has up to this many nodes, and fewer if their graphs add up to this size.
const BATCH: usize = 16;
const BATCH_SIZE: usize = 100_000;
/// What a node costs, in passes over its graph.
const PASSES_PER_NODE: usize = 600;
/// The cut bound of a node is renewed this often, with this many steps each.
const ASCENTS: usize = 3;
const STEPS: usize = 40;
/// The first of the random streams that the nodes use.
const FIRST_STREAM: u64 = 2;

pub(super) struct Search<'a> {
    graph: &'a Contracted,
    /// The size that is being ruled out. No solution is smaller.
    most: usize,
    /// The deepest are last.
    open: Vec<Node>,
    nodes: u64,
}

struct Node {
    graph: Contracted,
    /// Symmetry is looked for until an instance has none.
    is_symmetric: bool,
}

enum Expansion {
    Children(Vec<Node>),
    Solution(Vec<Vertex>),
}

impl<'a> Search<'a> {
    pub fn new(graph: &'a Contracted) -> Self {
        Self { graph, most: 0, open: Vec::new(), nodes: 0 }
    }

    /// Goes on from where it was, or from the size `least` if that is larger, and raises the run's
    /// bound. A solution that it finds is optimal.
    pub fn deepen(
        &mut self,
        least: usize,
        effort: &WorkLimit,
        run: &Run,
    ) -> Result<Option<Vec<Vertex>>> {
        const BYTES_PER_ARC: usize = 16;
        if least > self.most {
            self.most = least;
            self.open.clear();
        }
        while !effort.is_over(run) {
            if self.open.is_empty() {
                run.bound(self.most as f64);
                self.open
                    .push(Node { graph: self.graph.clone(), is_symmetric: run.settings.reduce });
            }
            let mut batch = Vec::new();
            let mut size = 0;
            while batch.len() < BATCH
                && size < BATCH_SIZE
                && let Some(node) = self.open.pop()
            {
                self.nodes += 1;
                size += node.graph.size();
                batch.push((node, run.random(FIRST_STREAM + self.nodes)));
            }
            effort.spend(PASSES_PER_NODE * size);
            run.count("nodes", batch.len());
            let expansions: Vec<Expansion> = batch
                .into_par_iter()
                .map(|(node, mut random)| node.expand(self.most, &mut random, run))
                .collect();
            for expansion in expansions.into_iter().rev() {
                match expansion {
                    Expansion::Solution(solution) => return Ok(Some(solution)),
                    Expansion::Children(children) => {
                        if self.open.len() + children.len() > self.open.capacity() {
                            let held: usize = self.open.iter().map(|node| node.graph.size()).sum();
                            memory::require(
                                (BYTES_PER_ARC * held) as f64,
                                "a deeper search",
                                "try --method heuristic",
                            )?;
                        }
                        self.open.extend(children);
                    }
                }
            }
            if self.open.is_empty() {
                self.most += 1;
                run.bound(self.most as f64);
            }
        }
        Ok(None)
    }
}

impl Node {
    /// If this node has a solution with at most `most` vertices, one of its children does.
    fn expand(self, most: usize, random: &mut Random, run: &Run) -> Expansion {
        self.try_expand(most, random, run).unwrap_or(Expansion::Children(Vec::new()))
    }

    /// `None` if the node is ruled out.
    fn try_expand(self, most: usize, random: &mut Random, run: &Run) -> Option<Expansion> {
        let mut graph = self.graph.reduced(run)?;
        let room = most.checked_sub(graph.taken.len())?;
        let terminals = graph.terminals();
        if terminals.len() == 1 {
            return Some(Expansion::Solution(graph.taken));
        }
        let mut decisions = counted_out(&graph, room)?;
        if decisions.contains(&Decision::Out) {
            return Some(Expansion::Children(vec![Self {
                graph: graph.restricted(&decisions),
                ..self
            }]));
        }
        let (usage, usable) = relax(&graph, *terminals.choose(random)?, room, random, run)?;
        let tree = improve::completed(&graph, &improve::favourites(&graph, &usage));
        if tree.len() <= room {
            return Some(Expansion::Solution(graph.solution(&tree).collect()));
        }
        let orbits = self.is_symmetric.then(|| free_orbits(&graph, run)).flatten();
        let is_symmetric = orbits.is_some();
        // Which edges go depends on the root, so dropping them would break the symmetry.
        if !is_symmetric {
            let size = graph.size();
            graph.arcs = usable;
            if 10 * graph.size() < 9 * size {
                return Some(Expansion::Children(vec![Self { graph, is_symmetric }]));
            }
        }
        let orbits = orbits.unwrap_or_else(|| graph.nodes().collect());
        let node = branching_node(&graph, &usage, &orbits)?;
        decisions[node] = Decision::In;
        let with = graph.restricted(&decisions);
        // A tree with any node of the orbit has an image with this one.
        for other in (0..graph.len()).filter(|&other| orbits[other] == orbits[node]) {
            decisions[other] = Decision::Out;
        }
        let children =
            [graph.restricted(&decisions), with].map(|graph| Self { graph, is_symmetric });
        Some(Expansion::Children(children.into()))
    }
}

/// The orbit of each node, if some free nodes are alike.
fn free_orbits(graph: &Contracted, run: &Run) -> Option<Vec<u32>> {
    const PASSES: usize = 2000;
    const MOST_EFFORT: usize = 50_000_000;
    let colour = |node: u32| {
        2 * u32::from(graph.is_free[node as usize]) + u32::from(graph.is_terminal(node))
    };
    let colours: Vec<u32> = graph.nodes().map(colour).collect();
    let effort = WorkLimit::new((PASSES * graph.size()).min(MOST_EFFORT));
    let orbits = orbits(&graph.arcs, &colours, &effort, run);
    let is_moved = |node: usize| graph.is_free[node] && orbits[node] as usize != node;
    (0..graph.len()).any(is_moved).then_some(orbits)
}

/// The relaxed solution, and the edges that a tree with `room` free nodes can have. `None` if there
/// is no such tree.
fn relax(
    graph: &Contracted,
    root: u32,
    room: usize,
    random: &mut Random,
    run: &Run,
) -> Option<(Vec<f64>, Lists)> {
    /// On a graph with hubs, the dual ascent can take quadratic time.
    const MOST_PASSES: usize = 20_000;
    let effort = WorkLimit::new(MOST_PASSES * graph.size());
    let mut cuts = Cuts::new(graph, root);
    let cutoff = run.step().cutoff((room + 1) as f64);
    for _ in 0..ASCENTS {
        cuts.tighten(cutoff, STEPS, random, &effort, run);
        if cuts.relaxation.bound > cutoff {
            return None;
        }
    }
    Some((cuts.usage(), cuts.usable_edges(cutoff)))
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
