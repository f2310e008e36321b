//! A graph in which active vertices that reach each other are one node.

use super::problem::{Augment, Goal};
use crate::base::Lists;
use crate::graph::Vertex;

/// In place of a node.
pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(super) struct Contracted {
    /// The heads of each node's arcs, sorted.
    pub arcs: Lists,
    /// The first vertex of each node.
    pub vertices: Vec<Vertex>,
    /// Whether the node is an inactive vertex that may be chosen.
    pub is_free: Vec<bool>,
    /// What reaching the node is worth.
    pub prizes: Vec<u32>,
    /// The vertices that are decided to be in the solution.
    pub taken: Vec<Vertex>,
}

impl Contracted {
    /// One node for each vertex; nothing is merged yet.
    pub fn of<G: Goal>(problem: &Augment<G>, prizes: Vec<u32>) -> Self {
        let graph = &problem.graph;
        Self {
            arcs: graph.vertices().map(|vertex| graph.neighbours(vertex).iter().copied()).collect(),
            vertices: graph.vertices().collect(),
            is_free: problem.given.iter().map(|given| !given).collect(),
            prizes,
            taken: problem.required.clone(),
        }
    }

    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    /// What one pass over the graph costs.
    pub fn size(&self) -> usize {
        self.len() + self.arcs.entry_count()
    }

    pub fn nodes(&self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }

    #[inline]
    pub fn heads(&self, node: u32) -> &[u32] {
        self.arcs.get(node as usize)
    }

    /// The arcs whose heads are not free.
    pub fn arcs_to_active(&self) -> Lists {
        self.arcs
            .iter()
            .map(|heads| heads.iter().copied().filter(|&head| !self.is_free[head as usize]))
            .collect()
    }

    /// The taken vertices and those of the free nodes `chosen`.
    pub fn solution(&self, chosen: &[u32]) -> impl Iterator<Item = Vertex> {
        self.taken.iter().copied().chain(chosen.iter().map(|&node| self.vertices[node as usize]))
    }

    /// Makes each node a part of the new node `group[node]`, below `count`, or drops it if that is
    /// `NONE`.
    pub fn merged(&self, group: &[u32], count: usize) -> Self {
        let groups: Lists = group.iter().map(|&group| (group != NONE).then_some(group)).collect();
        let members = groups.transposed(count);
        let mut arcs = Lists::default();
        let mut heads = Vec::new();
        let mut last_tail = vec![NONE; count];
        for (members, tail) in members.iter().zip(0..) {
            last_tail[tail as usize] = tail;
            for head in members
                .iter()
                .flat_map(|&member| self.heads(member))
                .map(|&head| group[head as usize])
            {
                if head != NONE && std::mem::replace(&mut last_tail[head as usize], tail) != tail {
                    heads.push(head);
                }
            }
            heads.sort_unstable();
            arcs.push(heads.drain(..));
        }
        Self {
            arcs,
            vertices: members.iter().map(|members| self.vertices[members[0] as usize]).collect(),
            is_free: members
                .iter()
                .map(|members| members.len() == 1 && self.is_free[members[0] as usize])
                .collect(),
            prizes: members
                .iter()
                .map(|members| members.iter().map(|&member| self.prizes[member as usize]).sum())
                .collect(),
            taken: self.taken.clone(),
        }
    }
}
