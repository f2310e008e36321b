//! Shapley values of edges, from random orders of deletion.

use std::cmp::Reverse;

use rand::Rng;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::instance::KCore;
use super::peeling::{Core, Peeling};
use crate::Result;
use crate::graph::{EdgeId, Vertex};
use crate::solve::{Random, Run};

/// An order is drawn as this many random piles, each shuffled on its own, which keeps the work in
/// the cache.
const PILES: usize = 64;

pub(super) fn solve(problem: &KCore, run: &Run) -> Result<()> {
    by_value(problem, run.settings.reduce, run)
}

/// Algorithm 8 of Medya, *Scalable Algorithms for Network Design*: the k largest values.
pub(super) fn plain(problem: &KCore, run: &Run) -> Result<()> {
    by_value(problem, false, run)
}

fn by_value(problem: &KCore, skips_dominated: bool, run: &Run) -> Result<()> {
    run.phase("heuristic");
    let core = &problem.core;
    let by_accuracy = (core.candidates.len().max(2) as f64).ln() / problem.epsilon.powi(2);
    let totals =
        total_gains(core, problem.samples.unwrap_or(by_accuracy.ceil() as u32) as usize, run);
    let mut ranked = core.candidates.clone();
    ranked.sort_by_key(|&edge| Reverse(totals[edge as usize]));
    // Edges of one cascade have much the same value, and all but the first would be wasted.
    let mut peeling = Peeling::new(core);
    let is_useful = |&edge: &EdgeId| {
        let is_there = peeling.holds_edge(edge);
        peeling.delete(edge);
        is_there || !skips_dominated
    };
    problem
        .offer(&ranked.into_iter().filter(is_useful).take(problem.budget).collect::<Vec<_>>(), run);
    Ok(())
}

/// For each edge, the vertices that leave at its turn, summed over `samples` orders.
pub(super) fn total_gains(core: &Core, samples: usize, run: &Run) -> Vec<u64> {
    let layout = Layout::new(core);
    let workers = rayon::current_num_threads();
    let work = |worker: usize| {
        let mut sampler = Sampler::new(core, &layout);
        for sample in (worker..samples).step_by(workers).take_while(|_| !run.should_stop()) {
            sampler.add_order(&mut run.random(sample as u64));
            run.count("samples", 1);
        }
        sampler.totals
    };
    let add = |a: Vec<u64>, b: Vec<u64>| a.iter().zip(b).map(|(a, b)| a + b).collect();
    let by_place = (0..workers).into_par_iter().map(work).reduce_with(add).unwrap_or_default();
    let mut totals = vec![0; core.edges.len()];
    core.candidates
        .iter()
        .zip(&layout.links)
        .for_each(|(&edge, link)| totals[edge as usize] = by_place[link.places[0] as usize]);
    totals
}

/// A candidate, with its place in the neighbour list of each end.
#[derive(Clone, Copy, Default)]
struct Link {
    ends: [Vertex; 2],
    places: [u32; 2],
}

/// The core with all neighbour lists end to end, so that one bit for each place can say what is
/// deleted.
struct Layout {
    starts: Vec<u32>,
    neighbours: Vec<Vertex>,
    links: Vec<Link>,
}

impl Layout {
    fn new(core: &Core) -> Self {
        let mut starts = vec![0];
        let mut neighbours = Vec::new();
        let mut links = vec![Link::default(); core.edges.len()];
        for vertex in core.vertices() {
            for (other, edge) in core.adjacency.arcs(vertex) {
                let link = &mut links[edge as usize];
                let side = usize::from(vertex > other);
                link.ends[side] = vertex;
                link.places[side] = neighbours.len() as u32;
                neighbours.push(other);
            }
            starts.push(neighbours.len() as u32);
        }
        Self {
            starts,
            neighbours,
            links: core.candidates.iter().map(|&edge| links[edge as usize]).collect(),
        }
    }
}

/// Peels with no way back. Most edges of a vertex are deleted by the time it leaves, and the bits
/// skip those.
struct Sampler<'a> {
    core: &'a Core,
    layout: &'a Layout,
    /// By the first place of each link.
    totals: Vec<u64>,
    /// For each vertex that has left, that place of the link to blame. Adding them up later
    /// overlaps the cache misses.
    blamed: Vec<u32>,
    slack: Vec<i32>,
    present: Vec<u64>,
    piles: Vec<Vec<Link>>,
    leaving: Vec<Vertex>,
}

impl<'a> Sampler<'a> {
    fn new(core: &'a Core, layout: &'a Layout) -> Self {
        Self {
            core,
            layout,
            totals: vec![0; layout.neighbours.len()],
            blamed: Vec::new(),
            slack: core.slack.clone(),
            present: vec![0; layout.neighbours.len().div_ceil(64)],
            piles: vec![Vec::new(); PILES],
            leaving: Vec::new(),
        }
    }

    fn add_order(&mut self, random: &mut Random) {
        self.slack.copy_from_slice(&self.core.slack);
        self.present.fill(u64::MAX);
        let mut piles = std::mem::take(&mut self.piles);
        for links in self.layout.links.chunks(8) {
            for (&link, byte) in links.iter().zip(random.next_u64().to_le_bytes()) {
                piles[usize::from(byte) % PILES].push(link);
            }
        }
        for pile in &mut piles {
            // Drops the edges that cascades have taken along, without a branch to mispredict.
            let mut count = 0;
            for index in 0..pile.len() {
                let link = pile[index];
                pile[count] = link;
                count += usize::from(self.holds(&link));
            }
            pile.truncate(count);
            pile.shuffle(random);
            pile.drain(..).for_each(|link| self.delete(&link));
        }
        self.piles = piles;
        self.blamed.drain(..).for_each(|place| self.totals[place as usize] += 1);
    }

    fn holds(&self, link: &Link) -> bool {
        self.slack[link.ends[0] as usize].min(self.slack[link.ends[1] as usize]) > 0
    }

    fn weaken(&mut self, vertex: Vertex) {
        self.slack[vertex as usize] -= 1;
        if self.slack[vertex as usize] == 0 {
            self.leaving.push(vertex);
        }
    }

    fn delete(&mut self, link: &Link) {
        if !self.holds(link) {
            return;
        }
        for (end, place) in link.ends.into_iter().zip(link.places) {
            self.present[place as usize / 64] &= !(1 << (place % 64));
            self.weaken(end);
        }
        while let Some(vertex) = self.leaving.pop() {
            self.blamed.push(link.places[0]);
            let mut place = self.layout.starts[vertex as usize];
            let end = self.layout.starts[vertex as usize + 1];
            while place < end {
                let width = (64 - place % 64).min(end - place);
                let mut bits = (self.present[place as usize / 64] >> (place % 64))
                    & (u64::MAX >> (64 - width));
                while bits != 0 {
                    self.weaken(self.layout.neighbours[(place + bits.trailing_zeros()) as usize]);
                    bits &= bits - 1;
                }
                place += width;
            }
        }
    }
}
