//! Branch and bound. Nodes are expanded in parallel batches and merged in order, so a run repeats exactly.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use rayon::prelude::*;

use super::relaxation::{self, Effort, Point, knob};
use super::residual::{Decision, Residual, largest};
use super::{fixing, swaps};
use crate::solve::Run;

/// What a search is for.
pub(crate) trait Goal {
    /// Only choices that lose at most this are wanted.
    fn cutoff(&self) -> f64;
    /// Takes such a choice, and then either lowers the cutoff or ends the search.
    fn found(&mut self, columns: &[u32], loss: f64) -> ControlFlow<()>;
    /// Learns that no choice still wanted loses less than this.
    fn bound(&mut self, loss: f64);
}

/// Beyond this, open nodes are taken newest first, which keeps their number down.
const BEST_FIRST_BYTES: usize = 400 << 20;

struct Node {
    residual: Residual,
    point: Point,
    bound: f64,
}

/// What work on one node has brought.
#[derive(Default)]
struct Harvest {
    open: Vec<Node>,
    best: Option<(Vec<u32>, f64)>,
    /// A column, whether it was taken, and the rise of the bound for each unit that its share moved.
    rises: Vec<(u32, bool, f64)>,
    nodes: usize,
}

pub(super) fn search(whole: Residual, guess: Point, goal: &mut dyn Goal, run: &Run) -> bool {
    let mut history = History::new(whole.column_count());
    let mut open = OpenNodes::default();
    let mut root = Harvest::default();
    let worker = Worker { cutoff: goal.cutoff(), history: &history, run };
    let node =
        worker.settle(&whole, &guess, vec![Decision::Free; whole.column_count()], 0.0, Effort::root(), &mut root);
    drop(whole);
    root.open.extend(node);
    let mut harvests = vec![root];
    let mut tick = 0;
    loop {
        for harvest in harvests {
            run.count("nodes", harvest.nodes);
            if let Some((columns, loss)) = harvest.best.filter(|best| best.1 <= goal.cutoff())
                && goal.found(&columns, loss).is_break()
            {
                return false;
            }
            history.learn(&harvest.rises, harvest.nodes);
            harvest.open.into_iter().for_each(|node| open.push(node));
        }
        let cutoff = goal.cutoff();
        open.discard_above(cutoff);
        let Some(bound) = open.least_bound() else { return true };
        goal.bound(bound);
        if run.should_stop() {
            return false;
        }
        let threads = rayon::current_num_threads();
        let batch: Vec<Node> =
            std::iter::from_fn(|| open.pop()).take(if threads > 1 { 6 * threads } else { 1 }).collect();
        if knob("TRACE", 0.0) > 0.0 && history.nodes >= tick {
            tick = history.nodes * 2;
            let r = &batch[0].residual;
            eprintln!(
                "  nodes {} open {} room {:.2} cols {} budget {} rows {} nnz {}",
                history.nodes,
                open.nodes.len(),
                cutoff - bound,
                r.column_count(),
                r.budget,
                r.rows.len(),
                r.rows.entry_count()
            );
        }
        let worker = Worker { cutoff, history: &history, run };
        harvests = batch.into_par_iter().with_max_len(1).map(|node| worker.expand(&node)).collect();
    }
}

#[derive(Default)]
struct OpenNodes {
    /// By age.
    nodes: BTreeMap<u64, Node>,
    /// Bounds are not negative, so they order like their bits.
    by_bound: std::collections::BTreeSet<(u64, u64)>,
    pushed: u64,
    bytes: usize,
}

impl OpenNodes {
    fn push(&mut self, node: Node) {
        self.pushed += 1;
        self.bytes += node.residual.bytes();
        self.by_bound.insert((node.bound.to_bits(), self.pushed));
        self.nodes.insert(self.pushed, node);
    }

    fn remove(&mut self, age: u64) -> Option<Node> {
        let node = self.nodes.remove(&age)?;
        self.bytes -= node.residual.bytes();
        self.by_bound.remove(&(node.bound.to_bits(), age));
        Some(node)
    }

    fn pop(&mut self) -> Option<Node> {
        self.remove(if self.bytes < BEST_FIRST_BYTES {
            self.by_bound.first()?.1
        } else {
            *self.nodes.last_key_value()?.0
        })
    }

    fn discard_above(&mut self, cutoff: f64) {
        while let Some(&(_, age)) = self.by_bound.last().filter(|last| f64::from_bits(last.0) > cutoff) {
            self.remove(age);
        }
    }

    fn least_bound(&self) -> Option<f64> {
        self.by_bound.first().map(|first| f64::from_bits(first.0))
    }
}

/// How much branching on each column has raised the bound so far (pseudo-costs).
struct History {
    /// The sum and number of rises, for leaving and for taking each column; last, for all columns.
    rises: Vec<[(f64, f64); 2]>,
    nodes: usize,
}

impl History {
    fn new(columns: usize) -> Self {
        Self { rises: vec![[(0.0, 0.0); 2]; columns + 1], nodes: 0 }
    }

    fn learn(&mut self, rises: &[(u32, bool, f64)], nodes: usize) {
        self.nodes += nodes;
        for &(column, taken, rise) in rises {
            for index in [column as usize, self.rises.len() - 1] {
                let (sum, count) = &mut self.rises[index][usize::from(taken)];
                (*sum, *count) = (*sum + rise, *count + 1.0);
            }
        }
    }

    fn expected_rise(&self, column: u32, taken: bool) -> f64 {
        let mean = |index: usize| {
            Some(self.rises[index][usize::from(taken)]).filter(|rises| rises.0 > 0.0).map(|(sum, count)| sum / count)
        };
        mean(column as usize).or_else(|| mean(self.rises.len() - 1)).unwrap_or(1.0)
    }

    fn trials(&self, column: u32) -> f64 {
        self.rises[column as usize][0].1
    }
}

struct Worker<'a> {
    cutoff: f64,
    history: &'a History,
    run: &'a Run,
}

impl Worker<'_> {
    /// Splits a node on the most promising column, after trying out some whose history is short.
    fn expand(&self, node: &Node) -> Harvest {
        let Node { residual, point, .. } = node;
        let mode = knob("MODE", 0.0);
        let bias = knob("UP", 1.0);
        let totals = residual.totals(&residual.weights);
        let promise = |column: usize| {
            let (share, id) = (point.shares[column].clamp(1e-6, 1.0 - 1e-3), residual.ids[column]);
            let base = share.powf(bias) * (1.0 - share);
            if mode == 1.0 {
                base
            } else if mode == 2.0 {
                base * totals[column]
            } else {
                base * self.history.expected_rise(id, false) * self.history.expected_rise(id, true)
            }
        };
        let promises: Vec<f64> = (0..residual.column_count()).map(promise).collect();
        let mut shortlist =
            largest(&promises, (1 + self.history.nodes / knob("RAMP", 30.0) as usize).min(knob("SB", 4.0) as usize));
        shortlist.sort_by(|&a, &b| promises[b as usize].total_cmp(&promises[a as usize]));
        let mut harvest = Harvest::default();
        let mut best_score = -1.0;
        let reliable = knob("REL", 2.0);
        for (rank, column) in shortlist.into_iter().map(|column| column as usize).enumerate() {
            if rank > 0 && self.history.trials(residual.ids[column]) >= reliable {
                continue;
            }
            let (children, score) = self.split(node, column, &mut harvest);
            if children.len() < 2 || score > best_score {
                (harvest.open, best_score) = (children, score);
            }
            if harvest.open.len() < 2 {
                break;
            }
        }
        harvest
    }

    /// The children that stay open, and the product of the rises of the bound.
    fn split(&self, node: &Node, column: usize, harvest: &mut Harvest) -> (Vec<Node>, f64) {
        let child = |decision: Decision| {
            let mut decisions = vec![Decision::Free; node.residual.column_count()];
            decisions[column] = decision;
            let mut harvest = Harvest::default();
            (
                self.settle(&node.residual, &node.point, decisions, node.bound, Effort::node(), &mut harvest),
                harvest.best,
            )
        };
        let (without, with) = rayon::join(|| child(Decision::Out), || child(Decision::In));
        let (mut children, mut score) = (Vec::new(), 1.0);
        let (share, room) = (node.point.shares[column], self.cutoff - node.bound);
        for ((child, best), taken, moved) in [(without, false, share), (with, true, 1.0 - share)] {
            let rise = child.as_ref().map_or(room, |child| child.bound - node.bound).max(1e-3 * room);
            harvest.rises.push((node.residual.ids[column], taken, rise / moved.max(0.05)));
            harvest.nodes += 1;
            score *= rise;
            children.extend(child);
            if let Some((columns, loss)) = best {
                harvest.offer(columns, loss);
            }
        }
        (children, score)
    }

    /// Applies decisions, then bounds and fixes in turn. `None` if nothing wanted is left below the node.
    fn settle(
        &self,
        parent: &Residual,
        point: &Point,
        decisions: Vec<Decision>,
        mut bound: f64,
        effort: Effort,
        harvest: &mut Harvest,
    ) -> Option<Node> {
        let (mut residual, mut point) = parent.restrict(&decisions, point)?;
        let again = knob("AGAIN", 0.25);
        let mut stale = true;
        loop {
            if self.run.settings.reduce && residual.budget > 0 {
                let dominated = fixing::by_dominance(&residual);
                if decided(&dominated) > 0 {
                    (residual, point) = residual.restrict(&dominated, &point)?;
                }
            }
            if residual.budget <= 1 || residual.rows.len() == 0 || residual.budget == residual.column_count() {
                let columns = largest(&residual.totals(&residual.weights), residual.budget);
                harvest.offer(residual.completed(&columns), swaps::loss(&residual, &columns));
                return None;
            }
            if !stale || self.run.should_stop() {
                break;
            }
            let proven = relaxation::optimise(&residual, &mut point, self.cutoff, effort, self.run);
            bound = bound.max(proven.loss);
            if bound > self.cutoff {
                return None;
            }
            let decisions = fixing::by_bound(&residual, &point.prices, &proven, self.cutoff, self.run);
            let upset = |(decision, share): (&Decision, &f64)| match decision {
                Decision::Free => 0.0,
                Decision::In => 1.0 - share,
                Decision::Out => *share,
            };
            stale = decided(&decisions) as f64 > again * decisions.len() as f64
                || decisions.iter().zip(&point.shares).map(upset).sum::<f64>() > 0.1;
            if decided(&decisions) > 0 {
                (residual, point) = residual.restrict(&decisions, &point)?;
            }
        }
        let (columns, loss) = swaps::improve(&residual, point.rounded(residual.budget), self.run);
        harvest.offer(residual.completed(&columns), loss);
        Some(Node { residual, point, bound: bound + 0.0 })
    }
}

impl Harvest {
    fn offer(&mut self, columns: Vec<u32>, loss: f64) {
        if self.best.as_ref().is_none_or(|best| loss < best.1) {
            self.best = Some((columns, loss));
        }
    }
}

fn decided(decisions: &[Decision]) -> usize {
    decisions.iter().filter(|&&decision| decision != Decision::Free).count()
}
