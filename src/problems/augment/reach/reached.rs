//! What the source reaches so far, and what lies beyond.

use petgraph::graph::DiGraph;
use rand::seq::SliceRandom;

use super::goal::Reach;
use crate::base::Lists;
use crate::engines::lazy_greedy::LazyGreedy;
use crate::graph::components::Components;
use crate::problems::augment::contracted::{Contracted, NONE};
use crate::problems::augment::problem::Augment;
use crate::solve::Random;

/// The graph with each strong component of active vertices as one node, whose prize is its size.
pub(super) struct Condensed {
    /// An arc between active nodes leads to a smaller number.
    pub graph: Contracted,
    pub to_active: Lists,
    pub root: u32,
    /// The active node with the largest prize, through which the gains of many nodes may overlap.
    pub giant: u32,
    /// The prize to collect.
    pub wanted: usize,
}

impl Condensed {
    pub fn new(problem: &Augment<Reach>) -> Self {
        let count = problem.given.len();
        let given = &problem.given;
        let edges = problem
            .graph
            .edges()
            .iter()
            .copied()
            .filter(|&(tail, head)| given[tail as usize] && given[head as usize]);
        let (group, group_count) = if problem.graph.is_directed() {
            strong_components(count, edges)
        } else {
            let Components { of, sizes } = Components::from_edges(count, edges);
            (of, sizes.len())
        };
        let graph = Contracted::of(problem, vec![1; count]).merged(&group, group_count);
        let root = group[problem.goal.source as usize];
        let active = graph.nodes().filter(|&node| !graph.is_free[node as usize]);
        let giant = active.max_by_key(|&node| graph.prizes[node as usize]).unwrap_or(root);
        Self { to_active: graph.arcs_to_active(), graph, root, giant, wanted: problem.goal.count }
    }
}

/// Each vertex's component, numbered against the direction of the arcs, and their count.
fn strong_components(count: usize, arcs: impl Iterator<Item = (u32, u32)>) -> (Vec<u32>, usize) {
    let mut graph = DiGraph::<(), ()>::with_capacity(count, 0);
    for _ in 0..count {
        graph.add_node(());
    }
    graph.extend_with_edges(arcs);
    let components = petgraph::algo::kosaraju_scc(&graph);
    let mut group = vec![0; count];
    for (members, number) in components.iter().zip(0..) {
        members.iter().for_each(|member| group[member.index()] = number);
    }
    (group, components.len())
}

pub(super) struct Reached<'a> {
    pub condensed: &'a Condensed,
    pub contains: Vec<bool>,
    /// In the order in which they were reached.
    pub nodes: Vec<u32>,
    pub prize: usize,
    /// The arcs visited so far.
    pub work: usize,
}

impl<'a> Reached<'a> {
    pub fn new(condensed: &'a Condensed) -> Self {
        let mut reached = Self {
            condensed,
            contains: vec![false; condensed.graph.len()],
            nodes: Vec::new(),
            prize: 0,
            work: 0,
        };
        reached.add(condensed.root);
        reached
    }

    /// What is reached through the active nodes and the free ones that are `on`.
    pub fn through(condensed: &'a Condensed, on: &[bool]) -> Self {
        let mut reached = Self::new(condensed);
        let mut next = 0;
        while let Some(&tail) = reached.nodes.get(next) {
            next += 1;
            let heads = condensed.graph.heads(tail);
            heads.iter().filter(|&&head| on[head as usize]).for_each(|&head| reached.add(head));
            reached.work += heads.len();
        }
        reached
    }

    /// Adds `node` and all that it reaches through active nodes.
    pub fn add(&mut self, node: u32) {
        let mut next = self.nodes.len();
        self.enter(node);
        while let Some(&tail) = self.nodes.get(next) {
            next += 1;
            self.condensed.to_active.get(tail as usize).iter().for_each(|&head| self.enter(head));
        }
    }

    fn enter(&mut self, node: u32) {
        self.work += 1;
        if !std::mem::replace(&mut self.contains[node as usize], true) {
            self.nodes.push(node);
            self.prize += self.condensed.graph.prizes[node as usize] as usize;
        }
    }

    /// Goes back to when there were `count` nodes.
    pub fn truncate(&mut self, count: usize) {
        for node in self.nodes.drain(count..) {
            self.contains[node as usize] = false;
            self.prize -= self.condensed.graph.prizes[node as usize] as usize;
        }
    }

    /// The free nodes among them.
    pub fn chosen(&self) -> Vec<u32> {
        self.nodes
            .iter()
            .copied()
            .filter(|&node| self.condensed.graph.is_free[node as usize])
            .collect()
    }

    /// The prize that is still to be collected.
    pub fn missing(&self) -> usize {
        self.condensed.wanted.saturating_sub(self.prize)
    }

    /// What adding `node` would collect of the missing prize.
    pub fn gain(&mut self, node: u32) -> usize {
        let count = self.nodes.len();
        let missing = self.missing();
        self.add(node);
        let gain = missing - self.missing();
        self.truncate(count);
        gain
    }

    /// For each node, a bound on its gain from one pass over the graph: alone, and once the giant
    /// has been added. The last value is the giant's own gain.
    pub fn gain_bounds(&mut self) -> (Vec<usize>, Vec<usize>, usize) {
        let count = self.nodes.len();
        let before = self.prize;
        let missing = self.missing();
        let mut alone = self.subtree_sums(missing);
        self.add(self.condensed.giant);
        let beside = self.subtree_sums(missing);
        let of_giant = self.prize - before;
        self.truncate(count);
        alone
            .iter_mut()
            .zip(&beside)
            .for_each(|(alone, beside)| *alone = (*alone).min(beside + of_giant));
        (alone, beside, of_giant)
    }

    /// Adds up prizes along all paths into unreached active nodes, up to `most`.
    fn subtree_sums(&mut self, most: usize) -> Vec<usize> {
        let Condensed { graph, to_active, .. } = self.condensed;
        let mut sums = vec![0; graph.len()];
        for is_free in [false, true] {
            for node in (0..graph.len())
                .filter(|&node| graph.is_free[node] == is_free && !self.contains[node])
            {
                let beyond: usize =
                    to_active.get(node).iter().map(|&head| sums[head as usize]).sum();
                sums[node] = most.min(beyond + graph.prizes[node] as usize);
            }
        }
        self.work += 2 * graph.len() + to_active.entry_count();
        sums
    }

    /// The nodes of `layers`, ready to be drawn by gain for each activation that it takes to reach
    /// them.
    pub fn ranking(&mut self, layers: &Layers) -> LazyGreedy {
        let (bounds, ..) = self.gain_bounds();
        LazyGreedy::new(
            layers
                .nodes
                .iter()
                .map(|&node| (node, bounds[node as usize] as f64 / layers.depth(node) as f64)),
        )
    }
}

/// The free nodes beyond the reached ones, by the fewest activations that reach them.
pub(super) struct Layers {
    /// In order of depth.
    pub nodes: Vec<u32>,
    /// The active nodes that they lead to.
    pub passed: Vec<u32>,
    /// 0 for a node that was not met.
    depths: Vec<u32>,
    /// The free node before each on a best path.
    parents: Vec<u32>,
    /// The prize of that path, counting each active node for the first free one that met it.
    pub prizes: Vec<usize>,
}

impl Layers {
    pub fn new(graph: &Contracted) -> Self {
        let count = graph.len();
        Self {
            nodes: Vec::new(),
            passed: Vec::new(),
            depths: vec![0; count],
            parents: vec![NONE; count],
            prizes: vec![0; count],
        }
    }

    pub fn depth(&self, node: u32) -> usize {
        self.depths[node as usize] as usize
    }

    /// The free nodes from `node` back to the reached part.
    pub fn path(&self, node: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(node), |&node| {
            Some(self.parents[node as usize]).filter(|&parent| parent != NONE)
        })
    }

    /// Searches `deepest` layers around the dead, and returns the arcs visited. `random` shuffles
    /// each layer.
    pub fn explore(
        &mut self,
        reached: &Reached,
        dead: &[bool],
        deepest: usize,
        mut random: Option<&mut Random>,
    ) -> usize {
        let graph = &reached.condensed.graph;
        self.nodes
            .drain(..)
            .chain(self.passed.drain(..))
            .for_each(|node| self.depths[node as usize] = 0);
        let mut work = 0;
        let mut meet_heads = |layers: &mut Self, tail: u32, parent: u32, depth: usize| {
            work += graph.heads(tail).len() + 1;
            for &head in graph.heads(tail) {
                let place = head as usize;
                if layers.depths[place] > 0 || reached.contains[place] || dead[place] {
                    continue;
                }
                if !graph.is_free[place] {
                    layers.depths[place] = depth as u32;
                    layers.passed.push(head);
                } else if depth < deepest {
                    layers.depths[place] = depth as u32 + 1;
                    layers.parents[place] = parent;
                    layers.nodes.push(head);
                }
            }
        };
        reached.nodes.iter().for_each(|&tail| meet_heads(self, tail, NONE, 0));
        let mut start = 0;
        while start < self.nodes.len() {
            let end = self.nodes.len();
            if let Some(random) = &mut random {
                self.nodes[start..].shuffle(random);
            }
            for place in std::mem::replace(&mut start, end)..end {
                let node = self.nodes[place];
                let mut next = self.passed.len();
                let depth = self.depth(node);
                let parent = self.parents[node as usize];
                let mut prize = 1 + if parent == NONE { 0 } else { self.prizes[parent as usize] };
                meet_heads(self, node, node, depth);
                while let Some(&active) = self.passed.get(next) {
                    next += 1;
                    prize += graph.prizes[active as usize] as usize;
                    meet_heads(self, active, node, depth);
                }
                self.prizes[node as usize] = prize;
            }
        }
        work
    }
}
