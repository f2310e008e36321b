//! Contraction and the reductions of a Steiner instance. Its terminals are the nodes with a prize.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::blocks::Blocks;
use crate::engines::budget::Decision;
use crate::graph::components::Components;
use crate::problems::augment::contracted::{Contracted, NONE};
use crate::solve::Run;

impl Contracted {
    #[inline]
    pub(super) fn is_terminal(&self, node: u32) -> bool {
        self.prizes[node as usize] > 0
    }

    pub(super) fn terminals(&self) -> Vec<u32> {
        self.nodes().filter(|&node| self.is_terminal(node)).collect()
    }

    /// The free node of a vertex, if it still has one.
    pub(super) fn free_node(&self, vertex: u32) -> Option<u32> {
        self.vertices
            .binary_search(&vertex)
            .ok()
            .filter(|&node| self.is_free[node])
            .map(|node| node as u32)
    }

    /// Makes terminals of the taken nodes, removes the dropped ones, and merges adjacent active
    /// nodes. Vertices stay in ascending order.
    pub(super) fn restricted(&self, decisions: &[Decision]) -> Self {
        let is_on = |node: u32| match decisions[node as usize] {
            Decision::Free => !self.is_free[node as usize],
            decision => decision == Decision::In,
        };
        let arcs = self
            .nodes()
            .filter(|&tail| is_on(tail))
            .flat_map(|tail| self.heads(tail).iter().map(move |&head| (tail, head)));
        let components = Components::from_edges(
            self.len(),
            arcs.filter(|&(tail, head)| tail < head && is_on(head)),
        );
        let mut numbers = vec![NONE; components.count()];
        let mut count = 0;
        for (&component, _) in
            components.of.iter().zip(decisions).filter(|(_, decision)| **decision != Decision::Out)
        {
            if numbers[component as usize] == NONE {
                numbers[component as usize] = count;
                count += 1;
            }
        }
        let group: Vec<u32> =
            components.of.iter().map(|&component| numbers[component as usize]).collect();
        let mut graph = self.merged(&group, count as usize);
        for node in (0..self.len()).filter(|&node| decisions[node] == Decision::In) {
            graph.is_free[group[node] as usize] = false;
            graph.prizes[group[node] as usize] += 1;
            graph.taken.push(self.vertices[node]);
        }
        graph
    }

    /// An instance with the same optimum; `None` if the terminals cannot be connected.
    pub(super) fn reduced(mut self, run: &Run) -> Option<Self> {
        loop {
            if run.settings.reduce {
                self.drop_bypassed_edges();
            }
            let terminals = self.terminals();
            let mut blocks = Blocks::new(&self);
            blocks.explore(&self, &terminals, &vec![true; self.len()]);
            if terminals.iter().any(|&terminal| blocks.component(terminal) != Some(terminals[0])) {
                return None;
            }
            if !run.settings.reduce || run.should_stop() {
                return Some(self);
            }
            let decision = |node: usize| match blocks.visits[node] {
                visit if !visit.is_useful => Decision::Out,
                visit if visit.is_cut && self.is_free[node] => Decision::In,
                _ => Decision::Free,
            };
            let mut decisions: Vec<Decision> = (0..self.len()).map(decision).collect();
            self.drop_dominated(&mut decisions);
            self.drop_long_chains(&mut decisions);
            let decided = decisions.iter().filter(|&&decision| decision != Decision::Free).count();
            if decided == 0 {
                return Some(self);
            }
            self = self.restricted(&decisions);
            // Another pass over a large graph is not worth a few nodes. What is left is still
            // connected.
            if 200 * decided < self.len() {
                return Some(self);
            }
        }
    }

    /// An edge is not needed if its ends have a common active neighbour.
    fn drop_bypassed_edges(&mut self) {
        let active = self.arcs_to_active();
        let is_bypassed = |tail: u32, head: u32| {
            let few = active.get(tail as usize);
            let many = active.get(head as usize);
            let (few, many) = if few.len() <= many.len() { (few, many) } else { (many, few) };
            few.iter().any(|node| many.binary_search(node).is_ok())
        };
        let is_bypassed = &is_bypassed;
        let kept = |tail: u32| {
            self.heads(tail).iter().copied().filter(move |&head| !is_bypassed(tail, head))
        };
        self.arcs = self.nodes().map(kept).collect();
    }

    /// The test of bottleneck Steiner distances. A chain of free nodes of degree 2 can go if
    /// another path joins its ends with no more free nodes between any two successive terminals:
    /// one of those stretches joins the halves of a tree that loses the chain.
    fn drop_long_chains(&self, decisions: &mut [Decision]) {
        let is_link = |node: u32| self.is_free[node as usize] && self.heads(node).len() == 2;
        let mut is_seen = vec![false; self.len()];
        for node in self.nodes().filter(|&node| is_link(node)) {
            if is_seen[node as usize] {
                continue;
            }
            let mut chain = vec![node];
            let ends = [0, 1].map(|side| {
                let mut last = node;
                let mut next = self.heads(node)[side];
                while is_link(next) && next != node {
                    chain.push(next);
                    let onward = self.heads(next)[usize::from(self.heads(next)[0] == last)];
                    last = std::mem::replace(&mut next, onward);
                }
                next
            });
            chain.iter().for_each(|&link| is_seen[link as usize] = true);
            if chain.iter().all(|&link| decisions[link as usize] == Decision::Free) {
                // A detour cannot pass through a part of the chain without this node.
                decisions[node as usize] = Decision::Out;
                let decision = if self.has_detour(ends, chain.len(), decisions) {
                    Decision::Out
                } else {
                    Decision::Free
                };
                chain.iter().for_each(|&link| decisions[link as usize] = decision);
            }
        }
    }

    /// Whether a short search finds a path with at most `most` free nodes between terminals.
    fn has_detour(&self, mut ends: [u32; 2], most: usize, decisions: &[Decision]) -> bool {
        const MOST_ARCS: usize = 300;
        ends.sort_by_key(|&end| self.heads(end).len());
        let [start, end] = ends;
        let mut least = FxHashMap::from_iter([(start, 0)]);
        let mut queue = VecDeque::from([(start, 0)]);
        let mut arcs = 0;
        while let Some((tail, stretch)) = queue.pop_front().filter(|_| arcs < MOST_ARCS) {
            if self.heads(tail).binary_search(&end).is_ok() {
                return true;
            }
            for &head in self.heads(tail).iter().take(MOST_ARCS) {
                arcs += 1;
                let stretch = if self.is_terminal(head) {
                    0
                } else {
                    stretch + usize::from(self.is_free[head as usize])
                };
                let is_new = || least.get(&head).is_none_or(|&known| stretch < known);
                if stretch <= most && decisions[head as usize] != Decision::Out && is_new() {
                    least.insert(head, stretch);
                    queue.push_back((head, stretch));
                }
            }
        }
        false
    }

    /// Drops a node if another, which costs no more, is adjacent to all its other neighbours.
    fn drop_dominated(&self, decisions: &mut [Decision]) {
        const MOST_RIVALS: usize = 200;
        let mut neighbours = Vec::new();
        for node in self.nodes().filter(|&node| !self.is_terminal(node)) {
            if decisions[node as usize] != Decision::Free {
                continue;
            }
            neighbours.clear();
            neighbours.extend(
                self.heads(node).iter().filter(|&&head| decisions[head as usize] != Decision::Out),
            );
            let Some(&rarest) = neighbours.iter().min_by_key(|&&head| self.heads(head).len())
            else {
                continue;
            };
            let dominates = |&rival: &u32| {
                rival != node
                    && decisions[rival as usize] != Decision::Out
                    && (self.is_free[node as usize] || !self.is_free[rival as usize])
                    && self.heads(rival).len() + 1 >= neighbours.len()
                    && neighbours
                        .iter()
                        .all(|head| *head == rival || self.heads(rival).binary_search(head).is_ok())
            };
            if self.heads(rarest).iter().take(MOST_RIVALS).chain([&rarest]).any(dominates) {
                decisions[node as usize] = Decision::Out;
            }
        }
    }
}
