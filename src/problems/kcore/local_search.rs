//! Local search on the list of vertices that are pushed out: drop a few, then spend the budget
//! again.

use std::collections::BinaryHeap;

use rand::RngExt;

use super::instance::KCore;
use super::peeling::Peeling;
use super::{greedy, required};
use crate::Result;
use crate::graph::Vertex;
use crate::solve::{Random, Run};

/// The search ends after visiting this many edges, or after this many rounds in a row without a
/// gain.
const WORK: usize = 40_000_000;
const PATIENCE: usize = 1000;

/// The weights of near leavers in the fresh starts.
const FORESIGHTS: [f64; 3] = [0.0, 0.3, 1.0];
/// Vertices that cost this much more than the cheapest are still tried.
const PRICE_RANGE: usize = 3;
const ROUNDS_PER_OFFER: usize = 4;

pub(super) fn solve(problem: &KCore, run: &Run) -> Result<()> {
    improve(problem, &FORESIGHTS, run);
    Ok(())
}

pub(super) fn from_greedy_cut(problem: &KCore, run: &Run) -> Result<()> {
    if run.best_solution().is_none() {
        greedy::solve(problem, run)?;
    }
    improve(problem, &[], run);
    Ok(())
}

/// Starts from the best of the run's solution and a fresh one for each of the `foresights`.
fn improve(problem: &KCore, foresights: &[f64], run: &Run) {
    run.phase("heuristic");
    if !run.requirements.is_empty() {
        return required::improve(problem, run);
    }
    let core = &problem.core;
    let budget = problem.usable_budget(run);
    let mut builder = Builder { peeling: Peeling::new(core), random: run.random(0), budget, run };
    for edge in core.edges_of(&run.best_solution().unwrap_or_default()) {
        builder.peeling.delete(edge);
    }
    let start = builder.peeling.left.clone();
    let mut current = builder.build(start, 0.0, 0.0);
    for &foresight in foresights {
        let fresh = builder.build(Vec::new(), foresight, 0.0);
        if fresh.left > current.left {
            current = fresh;
        }
    }
    let offer = |plan: &Plan| {
        problem.offer(&Peeling::new(core).replay(plan.pushes.iter().copied(), budget).1, run)
    };
    offer(&current);
    let mut offered = current.left;
    let mut idle = 0;
    let patience = PATIENCE.min(core.size() * budget);
    while idle < patience
        && builder.peeling.work < WORK
        && current.left < core.size()
        && !run.should_stop()
    {
        let kept = builder.thinned(&current.pushes);
        let (foresight, noise) = builder.random.random::<(f64, f64)>();
        let next = builder.build(kept, foresight, noise * noise);
        idle = if next.left > current.left { 0 } else { idle + 1 };
        if next.left >= current.left {
            current = next;
        }
        // An offer costs as much as a few rounds, so gains in quick succession share one.
        if current.left > offered && idle >= ROUNDS_PER_OFFER {
            offer(&current);
            offered = current.left;
        }
        run.count("iterations", 1);
    }
    offer(&current);
}

struct Plan {
    pushes: Vec<Vertex>,
    left: usize,
}

struct Builder<'a> {
    peeling: Peeling<'a>,
    random: Random,
    budget: usize,
    run: &'a Run,
}

impl Builder<'_> {
    /// `pushes` without a few of them; now and then without most.
    fn thinned(&mut self, pushes: &[Vertex]) -> Vec<Vertex> {
        let mut kept = pushes.to_vec();
        let count = 1 + (self.random.random::<f64>().powi(3) * kept.len() as f64) as usize;
        for _ in 0..count.min(kept.len()) {
            kept.remove(self.random.random_range(0..kept.len()));
        }
        kept
    }

    /// Pushes out `first`, and then always the vertex of the best worth, each raised by a random
    /// share up to `noise`.
    fn build(&mut self, first: Vec<Vertex>, foresight: f64, noise: f64) -> Plan {
        self.peeling.reset();
        let (mut pushes, edges) = self.peeling.replay(first, self.budget);
        let mut spare = self.budget - edges.len();
        let vertices = self.peeling.core.vertices();
        let luck: Vec<f64> =
            vertices.clone().map(|_| 1.0 + noise * self.random.random::<f64>()).collect();
        self.peeling.work += luck.len();
        // Dear vertices rarely pay, and they are the slowest to try.
        let cheapest = vertices
            .clone()
            .filter_map(|vertex| self.peeling.price(vertex, spare))
            .min()
            .unwrap_or(0);
        let mut stale: Vec<Vertex> = vertices.collect();
        let mut queue = BinaryHeap::new();
        while spare > 0 && !self.run.should_stop() {
            let limit = spare.min(cheapest + PRICE_RANGE);
            let entry = |peeling: &mut Peeling, vertex: Vertex| {
                // Positive floats order like their bits.
                Some((
                    (worth(peeling, vertex, limit, foresight)? * luck[vertex as usize]).to_bits(),
                    vertex,
                ))
            };
            let pending = stale.drain(..).take_while(|_| !self.run.should_stop());
            queue.extend(pending.filter_map(|vertex| entry(&mut self.peeling, vertex)));
            let dearer = || {
                self.peeling
                    .core
                    .vertices()
                    .filter_map(|v| Some((self.peeling.price(v, spare)?, v)))
                    .min()
            };
            let vertex = match queue.pop() {
                Some(top) => match entry(&mut self.peeling, top.1) {
                    Some(now) if now >= top => top.1,
                    fallen => {
                        queue.extend(fallen);
                        continue;
                    }
                },
                None => match dearer() {
                    Some((_, vertex)) => vertex,
                    None => break,
                },
            };
            let mark = self.peeling.mark();
            spare -= self.peeling.slack(vertex) as usize;
            self.peeling.push(vertex);
            pushes.push(vertex);
            stale.extend(self.peeling.touched_since(mark));
            stale.sort_unstable();
            stale.dedup();
        }
        Plan { pushes, left: self.peeling.left.len() }
    }
}

/// The vertices that leave for each edge spent. With `foresight`, those that come close to leaving
/// count in part.
fn worth(peeling: &mut Peeling, vertex: Vertex, limit: usize, foresight: f64) -> Option<f64> {
    let price = peeling.price(vertex, limit)?;
    let mark = peeling.mark();
    let gain = peeling.push(vertex);
    let slacks = peeling.touched_since(mark).map(|touched| f64::from(peeling.slack(touched)));
    let progress: f64 =
        slacks.filter(|&slack| slack > 0.0).map(|slack| 1.0 / (slack * (slack + 1.0))).sum();
    peeling.undo(mark);
    Some((gain as f64 + foresight * progress) / price as f64)
}
