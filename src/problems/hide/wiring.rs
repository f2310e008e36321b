//! New edges for a given choice of vertices to lift.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::instance::Hide;
use super::network::{Edge, Measure};
use crate::Result;
use crate::base::memory;
use crate::graph::Vertex;
use crate::solve::Run;

pub(super) struct Wiring<'a> {
    problem: &'a Hide,
    /// The followers among the lifted vertices.
    lifted: Vec<Vertex>,
    /// The edges that each vertex still lacks.
    deficits: Vec<usize>,
    added: FxHashSet<Edge>,
    new_neighbours: Vec<Vec<Vertex>>,
    run: &'a Run,
}

impl<'a> Wiring<'a> {
    pub fn new(problem: &'a Hide, lifted: &[Vertex], run: &'a Run) -> Result<Self> {
        let network = &problem.network;
        let mut deficits = vec![0; network.graph.vertex_count()];
        lifted.iter().for_each(|&vertex| {
            deficits[vertex as usize] = problem.shortfall.gaps[vertex as usize]
        });
        if network.measure == Measure::Core {
            for &neighbour in lifted.iter().flat_map(|&vertex| network.graph.neighbours(vertex)) {
                deficits[neighbour as usize] = deficits[neighbour as usize].saturating_sub(1);
            }
        }
        let total: usize = deficits.iter().sum();
        memory::require(
            100.0 * total as f64,
            "a solution with so many edges",
            "ask for fewer --followers",
        )?;
        let lifted =
            lifted.iter().copied().filter(|&vertex| !network.is_leader[vertex as usize]).collect();
        let new_neighbours = vec![Vec::new(); deficits.len()];
        Ok(Self { problem, lifted, deficits, added: FxHashSet::default(), new_neighbours, run })
    }

    fn deficit(&self, vertex: Vertex) -> usize {
        self.deficits[vertex as usize]
    }

    fn can_join(&self, u: Vertex, v: Vertex) -> bool {
        u != v
            && !self.added.contains(&(u.min(v), u.max(v)))
            && self.problem.network.graph.find_edge(u, v).is_none()
    }

    pub fn join(&mut self, u: Vertex, v: Vertex) {
        self.added.insert((u.min(v), u.max(v)));
        for (end, other) in [(u, v), (v, u)] {
            self.deficits[end as usize] = self.deficit(end).saturating_sub(1);
            self.new_neighbours[end as usize].push(other);
        }
    }

    fn part(&mut self, u: Vertex, v: Vertex) {
        self.added.remove(&(u.min(v), u.max(v)));
        for (end, other) in [(u, v), (v, u)] {
            self.deficits[end as usize] += 1;
            self.new_neighbours[end as usize].retain(|&neighbour| neighbour != other);
        }
    }

    /// Joins vertices that both lack edges, the neediest first, until no two can be joined.
    pub fn pair_up(&mut self) {
        let entry = |this: &Self, vertex| {
            (this.deficit(vertex) > 0).then(|| (this.deficit(vertex), Reverse(vertex)))
        };
        let mut queue: BinaryHeap<_> =
            self.lifted.iter().filter_map(|&vertex| entry(self, vertex)).collect();
        while let Some((_, Reverse(vertex))) = queue.pop().filter(|_| !self.run.should_stop()) {
            let mut met = Vec::new();
            while self.deficit(vertex) > 0
                && let Some((_, Reverse(other))) = queue.pop()
            {
                if self.can_join(vertex, other) {
                    self.join(vertex, other);
                }
                met.push(other);
            }
            queue.extend(met.into_iter().filter_map(|other| entry(self, other)));
        }
    }

    /// After pairing up, replaces a new edge u:v by a:u and b:v, where a and b lack edges and may
    /// be one vertex.
    pub fn rewire(&mut self) {
        let short: Vec<Vertex> =
            self.lifted.iter().copied().filter(|&vertex| self.deficit(vertex) > 0).collect();
        // Once no short vertex can be joined to v, none ever can.
        let mut is_spent = vec![false; self.deficits.len()];
        for &a in &short {
            for index in 0..self.lifted.len() {
                let u = self.lifted[index];
                if self.deficit(a) == 0 || self.run.should_stop() {
                    break;
                }
                if !self.can_join(a, u) {
                    continue;
                }
                let mut partner_of = |v: Vertex| {
                    if is_spent[v as usize] {
                        return None;
                    }
                    let mut open = short
                        .iter()
                        .copied()
                        .filter(|&b| self.deficit(b) > 0 && self.can_join(b, v))
                        .peekable();
                    is_spent[v as usize] = open.peek().is_none();
                    open.find(|&b| b != a || self.deficit(a) > 1).map(|b| (v, b))
                };
                if let Some((v, b)) =
                    self.new_neighbours[u as usize].iter().find_map(|&v| partner_of(v))
                {
                    self.part(u, v);
                    self.join(a, u);
                    self.join(b, v);
                }
            }
        }
    }

    /// Meets the remaining deficits with edges that may help only one end. `None` if that cannot be
    /// done.
    pub fn finish(mut self) -> Option<Vec<Edge>> {
        let problem = self.problem;
        let lifted = std::mem::take(&mut self.lifted);
        for &vertex in &lifted {
            for &other in problem.shortfall.partners.iter().chain(&lifted) {
                if self.deficit(vertex) == 0 {
                    break;
                }
                if self.can_join(vertex, other) {
                    self.join(vertex, other);
                }
            }
        }
        let at = |(others, u): (Vec<Vertex>, Vertex)| {
            others.into_iter().filter(move |&v| u < v).map(move |v| (u, v))
        };
        let is_done = self.deficits.iter().all(|&deficit| deficit == 0);
        is_done.then(|| self.new_neighbours.into_iter().zip(0..).flat_map(at).collect())
    }
}

/// Lifts the given vertices with as few edges as rewiring finds, and offers those. Says whether it
/// could.
pub(super) fn lift(problem: &Hide, lifted: &[Vertex], run: &Run) -> Result<bool> {
    let mut wiring = Wiring::new(problem, lifted, run)?;
    wiring.pair_up();
    wiring.rewire();
    Ok(wiring.finish().map(|edges| problem.offer(edges, run)).is_some())
}
