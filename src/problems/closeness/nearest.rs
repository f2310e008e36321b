//! Each vertex's two nearest members, from which the effect of any swap follows.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::sites::Sites;
use crate::graph::Vertex;

pub(super) struct Nearest {
    pub first: Vec<f64>,
    /// `Sites::far` where no second member reaches the vertex.
    pub second: Vec<f64>,
    /// The nearest member's place in the group. All fixed vertices share the place after the last.
    pub slot: Vec<u32>,
}

impl Nearest {
    pub fn new(sites: &Sites, group: &[Vertex]) -> Self {
        let graph = sites.graph;
        let count = sites.graph.vertex_count();
        let mut nearest = Self {
            first: vec![sites.far; count],
            second: vec![sites.far; count],
            slot: vec![u32::MAX; count],
        };
        let fixed = sites.fixed.iter().map(|&vertex| (vertex, group.len() as u32));
        // Hop counts come in order by themselves; lengths need the heap.
        let mut line = VecDeque::new();
        let mut heap = BinaryHeap::new();
        for (vertex, slot) in group.iter().copied().zip(0..).chain(fixed) {
            nearest.improve(vertex, 0.0, slot);
            line.push_back((0.0_f64.to_bits(), vertex, slot));
        }
        while let Some((bits, tail, slot)) =
            line.pop_front().or_else(|| heap.pop().map(|Reverse(entry)| entry))
        {
            let distance = f64::from_bits(bits);
            let index = tail as usize;
            if distance
                > if nearest.slot[index] == slot {
                    nearest.first[index]
                } else {
                    nearest.second[index]
                }
            {
                continue;
            }
            for (head, edge) in graph.outgoing().arcs(tail) {
                let through = distance + graph.length(edge);
                if nearest.improve(head, through, slot) {
                    let entry = (through.to_bits(), head, slot);
                    if graph.is_weighted() {
                        heap.push(Reverse(entry))
                    } else {
                        line.push_back(entry)
                    }
                }
            }
        }
        nearest
    }

    #[inline]
    fn improve(&mut self, vertex: Vertex, distance: f64, slot: u32) -> bool {
        let index = vertex as usize;
        if distance >= self.second[index] {
            return false;
        }
        if distance < self.first[index] {
            if self.slot[index] != slot {
                self.second[index] = self.first[index];
            }
            self.first[index] = distance;
            self.slot[index] = slot;
        } else if self.slot[index] == slot {
            return false;
        } else {
            self.second[index] = distance;
        }
        true
    }

    /// What the farness rises by without each member.
    pub fn losses(&self, sites: &Sites, members: usize) -> Vec<f64> {
        let mut losses = vec![0.0; members + 1];
        for (index, demand) in sites.demands.iter().enumerate() {
            losses[self.slot[index] as usize] += demand * (self.second[index] - self.first[index]);
        }
        losses.truncate(members);
        losses
    }
}
