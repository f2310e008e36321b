//! Greedy removal against simulated cascades, with probabilities learnt from the log.

use std::cmp::Reverse;
use std::ops::Range;

use petgraph::algo::dominators;
use petgraph::graph::{DiGraph, NodeIndex};
use rand::RngExt;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::instance::{Influence, Target};
use super::quota::Quota;
use crate::Result;
use crate::base::memory;
use crate::graph::Vertex;
use crate::solve::{Random, Run};

#[derive(Clone, Copy, PartialEq)]
enum Diffusion {
    /// Each link is live by a draw of its own.
    IndependentCascade,
    /// One draw at each user makes at most one link into it live.
    LinearThreshold,
}

pub(super) fn independent_cascade(problem: &Influence, run: &Run) -> Result<()> {
    solve(problem, Diffusion::IndependentCascade, run)
}

pub(super) fn linear_threshold(problem: &Influence, run: &Run) -> Result<()> {
    solve(problem, Diffusion::LinearThreshold, run)
}

fn solve(problem: &Influence, diffusion: Diffusion, run: &Run) -> Result<()> {
    const PILOTS: u32 = 8;
    run.phase("heuristic");
    problem.offer([], run);
    let links = links(problem, diffusion);
    let samples = problem.rules.samples;
    let sources: Vec<Vertex> =
        problem.graph.vertices().filter(|&user| problem.is_source[user as usize]).collect();
    let draw =
        |sample: u32| Cascade::draw(&links, &sources, diffusion, &mut run.random(sample.into()));
    let typical =
        (0..PILOTS).map(|sample| draw(sample).live.len()).sum::<usize>() as f64 / f64::from(PILOTS);
    memory::require(
        f64::from(samples) * (100.0 + 48.0 * typical),
        "this simulation",
        "lower --samples",
    )?;
    let mut cascades: Vec<Cascade> =
        (0..samples).into_par_iter().filter(|_| !run.should_stop()).map(draw).collect();
    run.count("samples", cascades.len());
    let mut quota = Quota::new(problem);
    let mut chosen = Vec::new();
    let mut open = problem.used_candidates();
    let mut totals = vec![0; problem.is_candidate.len()];
    let mut stale: Vec<&mut Cascade> = cascades.iter_mut().collect();
    while quota.spare > 0 {
        stale
            .iter()
            .flat_map(|cascade| &cascade.losses)
            .for_each(|&(target, lost)| totals[target as usize] -= lost);
        stale
            .par_iter_mut()
            .filter(|_| !run.should_stop())
            .for_each(|cascade| cascade.remove(chosen.last().copied()));
        stale
            .iter()
            .flat_map(|cascade| &cascade.losses)
            .for_each(|&(target, lost)| totals[target as usize] += lost);
        open.retain(|&target| Some(&target) != chosen.last() && quota.admits(target));
        let best = open.iter().copied().min_by_key(|&target| Reverse(totals[target as usize]));
        let Some(best) = best.filter(|&best| totals[best as usize] > 0 && !run.should_stop())
        else {
            break;
        };
        quota.take(best);
        chosen.push(best);
        stale = cascades
            .iter_mut()
            .filter(|cascade| cascade.live.binary_search_by_key(&best, |link| link.0).is_ok())
            .collect();
    }
    problem.offer(chosen, run);
    Ok(())
}

struct Link {
    user: Vertex,
    target: Target,
    /// The draws, from 0 to 1, that make it live.
    window: Range<f64>,
}

/// The links out of each user. A link's probability is the share of that user's actions that
/// travelled along it.
fn links(problem: &Influence, diffusion: Diffusion) -> Vec<Vec<Link>> {
    let mut steps: Vec<_> =
        problem.log.steps().filter(|step| !problem.is_source[step.user as usize]).collect();
    steps.sort_unstable_by_key(|step| (step.user, step.from));
    let mut links: Vec<Vec<Link>> = problem.graph.vertices().map(|_| Vec::new()).collect();
    for incoming in steps.chunk_by(|a, b| a.user == b.user) {
        let shares = incoming.chunk_by(|a, b| a.from == b.from).map(|same| {
            (
                same[0],
                same.len() as f64 / f64::from(problem.log.action_counts[same[0].from as usize]),
            )
        });
        let scale = shares.clone().map(|(_, share)| share).sum::<f64>().max(1.0);
        let mut start = 0.0;
        for (step, share) in shares {
            let window = if diffusion == Diffusion::LinearThreshold {
                start..start + share / scale
            } else {
                0.0..share
            };
            start = window.end;
            let target = problem.target_on(step.edge, step.user);
            links[step.from as usize].push(Link { user: step.user, target, window });
        }
    }
    links
}

/// The part of one simulation that the sources reach. They are node 0.
struct Cascade {
    node_count: usize,
    /// `(target, head, tail)`, sorted.
    live: Vec<(Target, u32, u32)>,
    /// How many users are no longer reached without each target.
    losses: Vec<(Target, usize)>,
}

impl Cascade {
    fn draw(
        links: &[Vec<Link>],
        sources: &[Vertex],
        diffusion: Diffusion,
        random: &mut Random,
    ) -> Self {
        let mut nodes = FxHashMap::default();
        let mut thresholds = FxHashMap::default();
        let mut pending: Vec<(Vertex, u32)> = sources.iter().map(|&source| (source, 0)).collect();
        let mut live = Vec::new();
        while let Some((user, tail)) = pending.pop() {
            for link in &links[user as usize] {
                let draw: f64 = match diffusion {
                    Diffusion::IndependentCascade => random.random(),
                    Diffusion::LinearThreshold => {
                        *thresholds.entry(link.user).or_insert_with(|| random.random())
                    }
                };
                if link.window.contains(&draw) {
                    let next = nodes.len() as u32 + 1;
                    let head = *nodes.entry(link.user).or_insert(next);
                    pending.extend((head == next).then_some((link.user, head)));
                    live.push((link.target, head, tail));
                }
            }
        }
        live.sort_unstable();
        Self { node_count: nodes.len() + 1, live, losses: Vec::new() }
    }

    /// Puts a gate for each target before the node it leads to. Without the target, what its gate
    /// dominates is lost.
    fn remove(&mut self, target: Option<Target>) {
        self.live.retain(|link| Some(link.0) != target);
        let gates: Vec<_> = self.live.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).collect();
        let arcs = gates.iter().zip(self.node_count as u32..).flat_map(|(links, gate)| {
            links.iter().map(move |link| (link.2, gate)).chain([(gate, links[0].1)])
        });
        let graph = DiGraph::<(), ()>::from_edges(arcs.chain([(0, 0)]));
        let tree = dominators::simple_fast(&graph, NodeIndex::new(0));
        let mut lost = vec![0; gates.len()];
        for above in (1..self.node_count)
            .filter_map(|node| tree.strict_dominators(NodeIndex::new(node)))
            .flatten()
        {
            if let Some(gate) = above.index().checked_sub(self.node_count) {
                lost[gate] += 1;
            }
        }
        self.losses =
            gates.iter().map(|links| links[0].0).zip(lost).filter(|&(_, lost)| lost > 0).collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_bottleneck_loses_users() {
        // Targets 0 to 3 form a diamond that ends at node 3, and 4 leads on from there.
        let live = vec![(0, 1, 0), (1, 2, 0), (2, 3, 1), (3, 3, 2), (4, 4, 3)];
        let mut cascade = Cascade { node_count: 5, live, losses: Vec::new() };
        cascade.remove(None);
        assert_eq!(cascade.losses, [(0, 1), (1, 1), (4, 1)]);
        cascade.remove(Some(1));
        assert_eq!(cascade.losses, [(0, 3), (2, 2), (4, 1)]);
    }
}
