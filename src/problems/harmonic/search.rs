//! Branch and bound on the edges: remove one, or keep it.

use super::clusters;
use super::node::{Fate, Node};
use super::rows::Rows;
use crate::Result;
use crate::base::memory;
use crate::solve::{Run, WorkLimit};

/// Balancing ends once a pass closes less than this share of what is left of the gap.
const LEAST_PROGRESS: f64 = 0.2;
/// A node is bounded again before it branches if it can drop rows that weigh this share of its gap.
const WORTH_DROPPING: f64 = 0.1;
const ADVICE: &str = "try --method heuristic or --method rank";

/// Offers ever better sets of edges until none is left, or the limit on its nodes is reached.
pub(super) fn search(
    rows: &Rows,
    budget: usize,
    nodes: &WorkLimit,
    run: &Run,
    offer: &dyn Fn(&[u32]),
) -> Result<()> {
    memory::require(40.0 * rows.members.entry_count() as f64, "the search", ADVICE)?;
    let mut search =
        Search { run, nodes, offer, total: rows.total, needed: rows.total - run.cutoff() };
    search.explore(Node::root(rows, budget), true)?;
    if !nodes.is_over(run) {
        run.exhausted();
    }
    Ok(())
}

struct Search<'a> {
    run: &'a Run,
    nodes: &'a WorkLimit,
    offer: &'a dyn Fn(&[u32]),
    /// The centrality with nothing removed.
    total: f64,
    /// What a solution must save to be better than the best.
    needed: f64,
}

impl Search<'_> {
    /// `is_last` says that nothing outside this node is still open, so that its bound holds for the
    /// instance.
    fn explore(&mut self, mut node: Node, is_last: bool) -> Result<()> {
        while !self.nodes.is_over(self.run) {
            self.nodes.spend(1);
            self.run.count("nodes", 1);
            if node.edges.len() <= node.budget || node.rows().next().is_none() {
                self.complete(&node, plain_choice(&node));
                break;
            }
            let Some(gap) = self.gap(&mut node, is_last) else { break };
            let reducing = self.run.settings.reduce;
            if reducing && let Some(choice) = clusters::best_choice(&node) {
                self.complete(&node, choice);
                break;
            }
            let penalties = Penalties::new(&node, if reducing { gap } else { f64::INFINITY });
            let mut fates: Vec<Fate> =
                node.loads.iter().map(|&load| penalties.fate(load)).collect();
            let is_wanted = |members: &[u32]| penalties.can_afford(members);
            let mut shared = vec![0.0; fates.len()];
            let mut unwanted = 0.0;
            for (members, weight) in node.rows() {
                if is_wanted(members) {
                    members.iter().for_each(|&edge| shared[edge as usize] += weight);
                } else {
                    unwanted += weight;
                }
            }
            memory::require(2.0 * node.bytes(), "the next step of the search", ADVICE)?;
            if unwanted <= WORTH_DROPPING * gap && fates.iter().all(|&fate| fate == Fate::Open) {
                // Keeping this edge ends many rows, and removing it brings little by itself: both
                // bounds fall.
                let merit = |edge: usize| shared[edge] / (1.0 + node.own[edge]);
                let pick = (0..fates.len())
                    .max_by(|&a, &b| merit(a).total_cmp(&merit(b)))
                    .expect("an edge is open");
                fates[pick] = Fate::Removed;
                self.explore(node.child(&fates, is_wanted), false)?;
                if reducing {
                    keep_dominated(&node, pick, &mut fates);
                }
                fates[pick] = Fate::Kept;
            }
            node = node.child(&fates, is_wanted);
        }
        Ok(())
    }

    /// Offers the node's best choice of open edges, if it saves enough.
    fn complete(&mut self, node: &Node, (saved, chosen): (f64, Vec<usize>)) {
        if node.saved + saved >= self.needed {
            let removed =
                node.removed.iter().copied().chain(chosen.iter().map(|&edge| node.edges[edge]));
            (self.offer)(&removed.collect::<Vec<_>>());
            self.needed = self.total - self.run.cutoff();
        }
    }

    /// By how much the node's bound exceeds what is needed, if it does.
    fn gap(&self, node: &mut Node, is_last: bool) -> Option<f64> {
        let mut before = f64::INFINITY;
        while !self.run.should_stop() {
            node.balance();
            let mut loads = node.loads.clone();
            let largest = loads.select_nth_unstable_by(node.budget, |a, b| b.total_cmp(a)).0;
            let most_saved = node.saved + largest.iter().sum::<f64>();
            let gap = most_saved - self.needed;
            if gap < 0.0 {
                break;
            }
            if is_last {
                self.run.bound(self.total - most_saved);
            }
            if before - gap <= LEAST_PROGRESS * gap {
                return Some(gap);
            }
            before = gap;
        }
        None
    }
}

/// Solves a node in which every row is saved anyway, or no row is left.
fn plain_choice(node: &Node) -> (f64, Vec<usize>) {
    let mut best: Vec<usize> = (0..node.edges.len()).collect();
    best.sort_by(|&a, &b| node.own[b].total_cmp(&node.own[a]));
    best.truncate(node.budget);
    (best.iter().map(|&edge| node.own[edge]).chain(node.rows().map(|row| row.1)).sum(), best)
}

/// What it costs the bound to depart from the edges with the largest loads.
struct Penalties {
    gap: f64,
    /// The least load within the budget.
    last_in: f64,
    /// The largest load beyond it.
    first_out: f64,
    of_removing: Vec<f64>,
}

impl Penalties {
    fn new(node: &Node, gap: f64) -> Self {
        let mut loads = node.loads.clone();
        let (largest, &mut first_out, _) =
            loads.select_nth_unstable_by(node.budget, |a, b| b.total_cmp(a));
        let last_in = largest.iter().copied().fold(f64::INFINITY, f64::min);
        Self {
            gap,
            last_in,
            first_out,
            of_removing: node.loads.iter().map(|load| (last_in - load).max(0.0)).collect(),
        }
    }

    fn fate(&self, load: f64) -> Fate {
        if load - self.first_out > self.gap {
            Fate::Removed
        } else if self.last_in - load > self.gap {
            Fate::Kept
        } else {
            Fate::Open
        }
    }

    /// Whether a better solution might remove all these edges.
    fn can_afford(&self, edges: &[u32]) -> bool {
        edges.iter().map(|&edge| self.of_removing[edge as usize]).sum::<f64>() <= self.gap
    }
}

/// Once `kept` stays, so may each edge that cannot save more than `kept` does alone: exchanging the
/// two gives a solution no worse, in the branch that removed `kept`.
fn keep_dominated(node: &Node, kept: usize, fates: &mut [Fate]) {
    let mut reach = node.own.clone();
    for (members, weight) in node.rows().filter(|row| row.0.binary_search(&(kept as u32)).is_err())
    {
        members.iter().for_each(|&edge| reach[edge as usize] += weight);
    }
    for (fate, _) in fates.iter_mut().zip(reach).filter(|&(_, reach)| reach <= node.own[kept]) {
        *fate = Fate::Kept;
    }
}
