//! The tree, searched best first. Nodes run in batches that are merged in order, so the result does
//! not depend on timing.

use std::sync::Arc;

use rayon::prelude::*;

use super::node::{Node, Solutions};
use crate::Result;
use crate::engines::budget::{Budget, Decision};
use crate::engines::open_nodes::{OpenNodes, Ties};
use crate::solve::Run;

pub(crate) trait Relaxation: Solutions {
    /// What a node hands on to its children.
    type Warm: Send + Sync;

    /// The nodes of one batch, unless there are more threads.
    const BATCH: usize;

    /// Tightens a node that has room for a free item. It gives `None` if it has searched all of
    /// the node, or the run has stopped.
    fn relax(&self, node: &mut Node, warm: &Self::Warm) -> Result<Option<Relaxed<Self::Warm>>>;
}

pub(crate) struct Relaxed<Warm> {
    pub warm: Warm,
    pub bytes: usize,
    /// For each item that was free at the outset, how well it suits branching.
    pub scores: Vec<f64>,
}

/// Favours the items that give most to the bound at a fractional `point`.
pub(crate) fn branching_scores(point: &[f64], gains: &[f64]) -> Vec<f64> {
    /// Ranks the items that the point leaves out by their gains.
    const TRACE: f64 = 1e-6;

    point.iter().zip(gains).map(|(x, gain)| (x + TRACE) * gain).collect()
}

struct Waiting<Warm> {
    decisions: Vec<Decision>,
    bound: f64,
    warm: Arc<Warm>,
    bytes: usize,
}

/// Improves on the run's best solution, if it has one, until that is proven optimal.
pub(crate) fn search<R: Relaxation>(
    relaxation: &R,
    start: R::Warm,
    budget: &Budget,
    run: &Run,
) -> Result<()> {
    run.phase("search");
    let mut queue = OpenNodes::new(Ties::Newest);
    let mut batch = vec![(Node::root(relaxation, budget, run), Arc::new(start))];
    while !batch.is_empty() {
        run.count("nodes", batch.len());
        let expand = |(node, warm): &mut (Node, _)| expand(relaxation, node, Arc::clone(warm));
        let children: Result<Vec<_>> = batch.par_iter_mut().with_max_len(1).map(expand).collect();
        for chosen in batch.into_iter().filter_map(|(node, _)| node.found) {
            run.offer(&relaxation.items(&chosen));
        }
        for child in children?.into_iter().flatten() {
            let Waiting { bound, bytes, .. } = child;
            queue.push(child, -bound, bytes);
        }
        if run.should_stop() {
            return Ok(());
        }
        queue.discard_above(-run.cutoff());
        if let Some(bound) = queue.least_bound() {
            run.bound(-bound);
        }
        let resume = |Waiting { decisions, bound, warm, .. }| {
            let mut node = Node::root(relaxation, budget, run);
            node.decisions = decisions;
            node.bound = bound;
            node.is_root = false;
            (node, warm)
        };
        let size = R::BATCH.max(run.settings.threads);
        batch = std::iter::from_fn(|| queue.pop()).take(size).map(resume).collect();
    }
    run.exhausted();
    Ok(())
}

/// Gives the run the bound of the root, and the solution that it rounds to.
pub(crate) fn bound_root<R: Relaxation>(
    relaxation: &R,
    start: R::Warm,
    budget: &Budget,
    run: &Run,
) -> Result<()> {
    run.phase("search");
    expand(relaxation, &mut Node::root(relaxation, budget, run), Arc::new(start)).map(drop)
}

/// Relaxes a node for as long as that fixes many items, and returns its children.
fn expand<R: Relaxation>(
    relaxation: &R,
    node: &mut Node,
    mut warm: Arc<R::Warm>,
) -> Result<Vec<Waiting<R::Warm>>> {
    while !node.is_closed() && !node.run.should_stop() {
        if node.left() == 0 {
            node.consider(&node.positions(Decision::In));
            break;
        }
        let free = node.positions(Decision::Free);
        let Some(relaxed) = relaxation.relax(node, &warm)? else { break };
        warm = Arc::new(relaxed.warm);
        if node.is_closed() || node.has_outgrown(&free) {
            continue;
        }
        let scored = free.iter().map(|&item| item as usize).zip(relaxed.scores).rev();
        let (item, _) = scored
            .filter(|&(item, _)| node.decisions[item] == Decision::Free)
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .expect("a node without free items is outgrown");
        let child = |decision| {
            let mut decisions = node.decisions.clone();
            decisions[item] = decision;
            let bytes = decisions.len() + relaxed.bytes / 2 + 4 * size_of::<Waiting<R::Warm>>();
            Waiting { decisions, bound: node.bound, warm: warm.clone(), bytes }
        };
        return Ok(vec![child(Decision::Out), child(Decision::In)]);
    }
    Ok(Vec::new())
}
