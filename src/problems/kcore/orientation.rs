//! A lower bound on the cost of making any set of vertices leave, as a sum over its vertices.
//!
//! An edge between two leavers saves one of them one deletion. So if each edge is split between its
//! ends in any way, a set costs at least its slacks less its vertices' parts. Splitting so that
//! these costs are even gives the best bound, as for densest subgraphs.

use super::peeling::Peeling;
use crate::graph::{EdgeId, Vertex};

/// One deletion. Parts are whole numbers, so that nothing is rounded.
pub(super) const UNIT: i64 = 1 << 10;
const OUTSIDE: u32 = u32::MAX;

#[derive(Clone)]
pub(super) struct Orientation {
    /// For each edge, the part of its smaller end. Each use starts from the last.
    parts: Vec<i64>,
    places: Vec<u32>,
    /// The edges among the last members, with the places of their smaller and larger end.
    inner: Vec<(u32, u32, EdgeId)>,
}

impl Orientation {
    pub fn new(peeling: &Peeling) -> Self {
        let core = peeling.core;
        Self {
            parts: vec![UNIT / 2; core.edges.len()],
            places: vec![OUTSIDE; core.size()],
            inner: Vec::new(),
        }
    }

    /// The cost of each of `members`, if only they can leave, after `passes` that even the costs
    /// out.
    pub fn costs(&mut self, peeling: &mut Peeling, members: &[Vertex], passes: usize) -> Vec<i64> {
        members.iter().zip(0..).for_each(|(&vertex, place)| self.places[vertex as usize] = place);
        let mut costs: Vec<i64> =
            members.iter().map(|&vertex| UNIT * i64::from(peeling.slack(vertex))).collect();
        self.inner.clear();
        for (&vertex, place) in members.iter().zip(0..) {
            peeling.work += peeling.core.adjacency.neighbours(vertex).len();
            for (other, edge) in peeling.core.adjacency.arcs(vertex) {
                let other_place = self.places[other as usize];
                if other_place != OUTSIDE && vertex < other {
                    costs[place as usize] -= self.parts[edge as usize];
                    costs[other_place as usize] -= UNIT - self.parts[edge as usize];
                    self.inner.push((place, other_place, edge));
                }
            }
        }
        members.iter().for_each(|&vertex| self.places[vertex as usize] = OUTSIDE);
        for _ in 0..passes {
            for &(first, second, edge) in &self.inner {
                let part = &mut self.parts[edge as usize];
                let shift = ((costs[first as usize] - costs[second as usize]) / 2)
                    .clamp(-*part, UNIT - *part);
                *part += shift;
                costs[first as usize] -= shift;
                costs[second as usize] += shift;
            }
        }
        peeling.work += passes * self.inner.len();
        costs
    }

    /// The last `costs` after each edge that leaves the `cheap` members is given wholly to its
    /// other end. The other members then cost that much whatever happens among the cheap ones.
    pub fn beside(&self, costs: &[i64], cheap: &[bool]) -> Vec<i64> {
        let mut costs = costs.to_vec();
        for &(first, second, edge) in &self.inner {
            let part = self.parts[edge as usize];
            match (cheap[first as usize], cheap[second as usize]) {
                (true, false) => costs[second as usize] -= part,
                (false, true) => costs[first as usize] -= UNIT - part,
                _ => {}
            }
        }
        costs
    }
}

/// For each budget up to `budget` or until all fit, how many vertices of these costs it pays for.
pub(super) fn affordable(mut costs: Vec<i64>, budget: usize) -> Vec<usize> {
    costs.sort_unstable();
    let mut counts = Vec::new();
    let mut count = 0;
    let mut spent = 0;
    for budget in 0..=budget as i64 {
        while count < costs.len() && spent + costs[count] <= UNIT * budget {
            spent += costs[count];
            count += 1;
        }
        counts.push(count);
        if count == costs.len() {
            break;
        }
    }
    counts
}
