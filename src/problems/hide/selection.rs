//! Choosing the followers to lift, by an estimate of the edges that they need.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::instance::Hide;
use super::network::Measure;
use crate::graph::{Adjacency, Vertex};
use crate::solve::Run;

/// Annealing makes this many moves for each follower of the pool, or as many as visit `WORK` edges.
const MOVES: usize = 300;
const WORK: usize = 40_000_000;

/// A subset of a pool of followers, which are numbered by their place in it.
pub(super) struct Selection<'a> {
    pool: &'a [Vertex],
    adjacency: Adjacency,
    gaps: Vec<usize>,
    by_core: bool,
    /// The fewest members that it may end with.
    size: usize,
    /// The members come first.
    order: Vec<u32>,
    places: Vec<usize>,
    count: usize,
    member_neighbours: Vec<usize>,
    /// The estimate, in halves of an edge.
    cost: i64,
}

impl<'a> Selection<'a> {
    pub fn new(problem: &Hide, pool: &'a [Vertex], size: usize) -> Self {
        let graph = &problem.network.graph;
        let mut numbers = vec![None; graph.vertex_count()];
        pool.iter().zip(0..).for_each(|(&vertex, number)| numbers[vertex as usize] = Some(number));
        let edges =
            graph.edges().iter().filter_map(|&(u, v)| numbers[u as usize].zip(numbers[v as usize]));
        Self {
            pool,
            adjacency: Adjacency::undirected(pool.len(), edges),
            gaps: pool.iter().map(|&vertex| problem.shortfall.gaps[vertex as usize]).collect(),
            by_core: problem.network.measure == Measure::Core,
            size,
            order: (0..pool.len() as u32).collect(),
            places: (0..pool.len()).collect(),
            count: 0,
            member_neighbours: vec![0; pool.len()],
            cost: 0,
        }
    }

    pub fn members(&self) -> Vec<Vertex> {
        self.order[..self.count].iter().map(|&member| self.pool[member as usize]).collect()
    }

    fn holds(&self, follower: u32) -> bool {
        self.places[follower as usize] < self.count
    }

    fn share(&self, follower: u32, member_neighbours: usize) -> i64 {
        let deficit = self.gaps[follower as usize].saturating_sub(if self.by_core {
            member_neighbours
        } else {
            0
        });
        Hide::halves(deficit, self.size.saturating_sub(1 + member_neighbours)) as i64
    }

    /// What the estimate rises by if a follower joins, or leaves if it is a member.
    fn change(&self, follower: u32) -> i64 {
        let step = if self.holds(follower) { -1 } else { 1 };
        let members =
            self.adjacency.neighbours(follower).iter().filter(|&&other| self.holds(other));
        let effect = |&other: &u32| {
            let now = self.member_neighbours[other as usize];
            self.share(other, now.wrapping_add_signed(step)) - self.share(other, now)
        };
        step as i64 * self.share(follower, self.member_neighbours[follower as usize])
            + members.map(effect).sum::<i64>()
    }

    fn toggle(&mut self, follower: u32) {
        self.cost += self.change(follower);
        let (step, border) =
            if self.holds(follower) { (-1, self.count - 1) } else { (1, self.count) };
        let place = self.places[follower as usize];
        let displaced = self.order[border];
        self.order.swap(place, border);
        self.places.swap(follower as usize, displaced as usize);
        self.count = self.count.wrapping_add_signed(step);
        for &other in self.adjacency.neighbours(follower) {
            self.member_neighbours[other as usize] =
                self.member_neighbours[other as usize].wrapping_add_signed(step);
        }
    }

    /// Adds or drops the follower that costs least, one by one, up or down to the size.
    pub fn settle(&mut self, run: &Run) {
        let dropping = self.count > self.size;
        // Among equals, the highest joins first and the lowest leaves first.
        let entry = |this: &Self, follower: u32| {
            let tie = if dropping { !follower } else { follower };
            (this.holds(follower) == dropping)
                .then(|| Reverse((this.change(follower), tie, follower)))
        };
        let mut queue: BinaryHeap<_> =
            (0..self.pool.len() as u32).filter_map(|follower| entry(self, follower)).collect();
        while self.count != self.size
            && let Some(top @ Reverse((_, _, follower))) = queue.pop()
        {
            match entry(self, follower) {
                Some(now) if now >= top => self.toggle(follower),
                risen => {
                    queue.extend(risen);
                    continue;
                }
            }
            if self.by_core && !run.should_stop() {
                queue.extend(
                    self.adjacency
                        .neighbours(follower)
                        .iter()
                        .filter_map(|&other| entry(self, other)),
                );
            }
        }
    }

    pub fn fill(&mut self) {
        while let Some(&follower) = self.order.get(self.count) {
            self.toggle(follower);
        }
    }

    /// The best members that simulated annealing meets.
    pub fn anneal(mut self, run: &Run) -> Vec<Vertex> {
        const HOT: f64 = 1.5;
        const COLD: f64 = 0.15;
        let mut random = run.random(0);
        let pool_size = self.pool.len();
        let mut best = (self.cost, self.members());
        let mut moves = 0;
        let mut work = 0;
        loop {
            let progress =
                (moves as f64 / (MOVES * pool_size) as f64).max(work as f64 / WORK as f64);
            if progress >= 1.0 || self.count == pool_size || self.count == 0 || run.should_stop() {
                return best.1;
            }
            let member =
                |random: &mut crate::solve::Random| self.order[random.random_range(0..self.count)];
            let leaver = member(&mut random);
            let host = member(&mut random);
            let nearby = self.adjacency.neighbours(host).choose(&mut random).copied();
            let joiner = match nearby
                .filter(|&nearby| self.by_core && !self.holds(nearby) && random.random())
            {
                Some(nearby) => nearby,
                None => self.order[random.random_range(self.count..pool_size)],
            };
            // In a core, one more member can save its neighbours more than it costs.
            let toggled: &[u32] = match moves % 8 {
                0 if self.by_core => &[joiner],
                4 if self.count > self.size => &[leaver],
                _ => &[leaver, joiner],
            };
            let before = self.cost;
            toggled.iter().for_each(|&follower| self.toggle(follower));
            let temperature = HOT * (COLD / HOT).powf(progress);
            if (self.cost - before) as f64 > -temperature * random.random::<f64>().ln() {
                toggled.iter().for_each(|&follower| self.toggle(follower));
            }
            if self.cost < best.0 {
                best = (self.cost, self.members());
                work += self.count / 4;
            }
            moves += 1;
            work += 40
                + 4 * toggled
                    .iter()
                    .map(|&follower| self.adjacency.neighbours(follower).len())
                    .sum::<usize>();
        }
    }
}
