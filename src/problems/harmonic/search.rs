//! Branch and bound on the edges: remove one, or keep it.

use super::clusters;
use super::instance::Harmonic;
use super::node::Node;
use super::rows::Rows;
use crate::Result;
use crate::base::memory;
use crate::engines::budget::{Budget, Decision, Fit, Selection, largest};
use crate::engines::depth_first::{self, Worker};
use crate::solve::tolerance::CANCELLATION;
use crate::solve::{Run, WorkLimit};

/// Balancing ends once a pass closes less than this share of what is left of the gap.
const LEAST_PROGRESS: f64 = 0.2;
/// A node is bounded again before it branches if it can drop rows that weigh this share of its gap.
const WORTH_DROPPING: f64 = 0.1;
/// The nodes below this many branchings are shared out among the threads.
const SHARED_DEPTH: usize = 9;
const ADVICE: &str = "try --method heuristic or --method rank";

/// Offers ever better sets of edges until none is left, or until it has visited `most_nodes`.
pub(super) fn search(
    problem: &Harmonic,
    rows: &Rows,
    most_nodes: Option<usize>,
    run: &Run,
) -> Result<()> {
    let copies = if most_nodes.is_some() { 1 } else { run.settings.threads };
    memory::require((40 * copies * rows.members.entry_count()) as f64, "the search", ADVICE)?;
    let limits = problem.limits(run);
    let walk = |worker: &mut Worker| {
        let nodes = WorkLimit::new(most_nodes.unwrap_or(usize::MAX));
        let search = Search { problem, limits: &limits, total: rows.total, nodes: &nodes, run };
        search.explore(Node::root(rows, limits.most_items()), 0, true, worker)?;
        Ok(!nodes.is_over(run))
    };
    if most_nodes.is_none() {
        depth_first::search_in_passes(run, |worker| walk(worker).map(drop))?;
    } else if depth_first::alone(run, walk)? {
        run.exhausted();
    }
    Ok(())
}

pub(super) struct Search<'a> {
    pub problem: &'a Harmonic,
    pub limits: &'a Budget,
    /// The centrality with nothing removed.
    pub total: f64,
    pub nodes: &'a WorkLimit,
    pub run: &'a Run,
}

impl Search<'_> {
    /// `is_last` says that nothing outside this node is still open, so that its bound holds for the
    /// instance.
    fn explore(
        &self,
        mut node: Node,
        mut depth: usize,
        mut is_last: bool,
        worker: &mut Worker,
    ) -> Result<()> {
        let reducing = self.run.settings.reduce;
        while !self.nodes.is_over(self.run) {
            if depth >= SHARED_DEPTH && worker.is_in_shared_top() {
                return worker.subtree(|worker| self.explore(node.clone(), depth, false, worker));
            }
            self.nodes.spend(1);
            worker.nodes += 1;
            if self.settle(&node, worker) {
                break;
            }
            let Some((bound, best)) = self.relax(&mut node, worker.cutoff()) else { break };
            if is_last {
                worker.bound(bound);
            }
            if reducing
                && self.limits.is_count()
                && let Some(choice) = clusters::best_choice(&node)
            {
                self.complete(&node, choice, worker);
                break;
            }
            let gap = worker.cutoff() - bound;
            let room = if reducing { gap } else { f64::INFINITY };
            let open = || node.edges.iter().map(|&edge| edge as usize);
            let mut decisions: Vec<_> = open().map(|edge| best.forced(edge, room)).collect();
            let penalties: Vec<_> = open().map(|edge| best.penalty(edge, Decision::In)).collect();
            // Whether a better solution might remove all these edges.
            let is_wanted = |members: &[u32]| {
                members.iter().map(|&edge| penalties[edge as usize]).sum::<f64>() <= room
            };
            let mut shared = vec![0.0; decisions.len()];
            let mut unwanted = 0.0;
            for (members, weight) in node.rows() {
                if is_wanted(members) {
                    members.iter().for_each(|&edge| shared[edge as usize] += weight);
                } else {
                    unwanted += weight;
                }
            }
            memory::require(2.0 * node.bytes(), "the next step of the search", ADVICE)?;
            if unwanted <= WORTH_DROPPING * gap
                && decisions.iter().all(|&decision| decision == Decision::Free)
            {
                // Keeping this edge ends many rows, and removing it brings little by itself: both
                // bounds fall.
                let merit = |edge: usize| shared[edge] / (1.0 + node.own[edge]);
                let better = |&a: &usize, &b: &usize| merit(a).total_cmp(&merit(b));
                let by_own = |&a: &usize, &b: &usize| node.own[a].total_cmp(&node.own[b]);
                let pick = match node.rows().next() {
                    Some(_) => (0..decisions.len()).max_by(better),
                    None => (0..decisions.len()).max_by(by_own),
                };
                let pick = pick.expect("an edge is open");
                depth += 1;
                is_last &= !worker.is_in_shared_top();
                decisions[pick] = Decision::In;
                self.explore(node.child(&decisions, is_wanted), depth, false, worker)?;
                if reducing {
                    self.keep_dominated(&node, pick, &mut decisions);
                }
                decisions[pick] = Decision::Out;
            }
            node = node.child(&decisions, is_wanted);
        }
        Ok(())
    }

    /// Completes a node that has next to nothing left to decide, and says whether that ends it.
    fn settle(&self, node: &Node, worker: &mut Worker) -> bool {
        let has_rows = node.rows().next().is_some();
        if node.budget == 0
            || node.edges.is_empty()
            || (self.limits.is_count() && (!has_rows || node.edges.len() <= node.budget))
        {
            let chosen: Vec<_> =
                largest(&node.own, node.budget).into_iter().map(|edge| edge as usize).collect();
            let saved =
                chosen.iter().map(|&edge| node.own[edge]).chain(node.rows().map(|row| row.1));
            self.complete(node, (saved.sum(), chosen), worker);
            return true;
        }
        if has_rows {
            return false;
        }
        let gains = self.by_edge(node, &node.own);
        match self.limits.fit(&gains, &self.decisions(node)) {
            Fit::Found(edges) => self.offer(
                node.saved + edges.iter().map(|&edge| gains[edge as usize]).sum::<f64>(),
                &edges,
                worker,
            ),
            Fit::Impossible => return true,
            Fit::Unknown => {}
        }
        false
    }

    fn complete(&self, node: &Node, (saved, chosen): (f64, Vec<usize>), worker: &mut Worker) {
        let removed =
            node.removed.iter().copied().chain(chosen.iter().map(|&edge| node.edges[edge]));
        self.offer(node.saved + saved, &removed.collect::<Vec<_>>(), worker);
    }

    fn offer(&self, saved: f64, edges: &[u32], worker: &mut Worker) {
        if self.left_after(saved) <= worker.cutoff() {
            worker.offer(&self.problem.items(edges));
        }
    }

    fn left_after(&self, saved: f64) -> f64 {
        (self.total - saved - CANCELLATION * self.total).max(0.0)
    }

    /// Values of the node's open edges under the instance's numbers, with 0 for the others.
    fn by_edge(&self, node: &Node, values: &[f64]) -> Vec<f64> {
        let mut all = vec![0.0; self.problem.sources().len()];
        node.edges.iter().zip(values).for_each(|(&edge, &value)| all[edge as usize] = value);
        all
    }

    fn decisions(&self, node: &Node) -> Vec<Decision> {
        let mut decisions = vec![Decision::Out; self.problem.sources().len()];
        node.edges.iter().for_each(|&edge| decisions[edge as usize] = Decision::Free);
        node.removed.iter().for_each(|&edge| decisions[edge as usize] = Decision::In);
        decisions
    }

    /// The node's bound and the choice of loads behind it, unless it passes `cutoff`.
    pub fn relax(&self, node: &mut Node, cutoff: f64) -> Option<(f64, Selection)> {
        let decisions = self.decisions(node);
        let best = |node: &Node| self.limits.best(&self.by_edge(node, &node.loads), &decisions);
        let charges = |node: &Node, best: &Selection| -> Vec<f64> {
            let open = node.edges.iter().zip(&node.loads);
            open.map(|(&edge, load)| load - best.reduced[edge as usize]).collect()
        };
        let mut charged =
            if self.limits.is_count() { Vec::new() } else { charges(node, &best(node)?) };
        let mut before = f64::NEG_INFINITY;
        while !self.run.should_stop() {
            node.balance(&charged);
            let best = best(node)?;
            let bound = self.left_after(node.saved + best.total);
            if bound > cutoff {
                break;
            }
            if bound - before <= LEAST_PROGRESS * (cutoff - bound) {
                return Some((bound, best));
            }
            charged = charges(node, &best);
            before = bound;
        }
        None
    }

    /// Once `kept` stays, so may each edge that cannot save more than `kept` does alone: exchanging
    /// the two gives a solution no worse, in the branch that removed `kept`.
    fn keep_dominated(&self, node: &Node, kept: usize, decisions: &mut [Decision]) {
        let mut reach = node.own.clone();
        for (members, weight) in
            node.rows().filter(|row| row.0.binary_search(&(kept as u32)).is_err())
        {
            members.iter().for_each(|&edge| reach[edge as usize] += weight);
        }
        for ((decision, reach), &edge) in decisions.iter_mut().zip(reach).zip(&node.edges) {
            if reach <= node.own[kept]
                && self.limits.can_replace(node.edges[kept] as usize, edge as usize)
            {
                *decision = Decision::Out;
            }
        }
    }
}
