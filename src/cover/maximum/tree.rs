//! Branch and bound. Nodes are split in parallel batches and merged in order, so a run repeats exactly.

use std::ops::ControlFlow;

use rayon::prelude::*;

use super::history::{History, Rise};
use super::node::{Best, Node};
use super::open::OpenNodes;
use super::relaxation::{Effort, Point, knob};
use super::residual::{Decision, Residual};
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

/// What work on one node has brought.
struct Harvest {
    open: Option<Node>,
    best: Best,
    rise: Option<Rise>,
}

pub(super) fn search(whole: Residual, guess: Point, goal: &mut dyn Goal, run: &Run) -> bool {
    let mut history = History::new(whole.column_count());
    let mut open = OpenNodes::default();
    let mut best = Best::default();
    let root = Node::root(whole, guess, run).settle(goal.cutoff(), Effort::root(), &mut best, run);
    let mut harvests = vec![Harvest { open: root, best, rise: None }];
    let (mut tick, mut nodes) = (0, 0);
    loop {
        run.count("nodes", harvests.len());
        nodes += harvests.len();
        for harvest in harvests {
            if let Some((columns, loss)) = harvest.best.0.filter(|best| best.1 <= goal.cutoff())
                && goal.found(&columns, loss).is_break()
            {
                return false;
            }
            harvest.rise.into_iter().for_each(|rise| history.learn(rise));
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
        if knob("TRACE", 0.0) > 0.0 && nodes >= tick {
            tick = nodes * 2;
            let r = &batch[0].base;
            eprintln!(
                "  {:.2?} nodes {} room {:.2} free {} cols {} budget {} rows {} nnz {}",
                run.elapsed(),
                nodes,
                cutoff - bound,
                super::residual::count(&batch[0].decisions, Decision::Free),
                r.column_count(),
                r.budget,
                r.rows.len(),
                r.rows.entry_count()
            );
        }
        let sides: Vec<Side> = batch.iter().flat_map(|node| split(node, &history)).collect();
        harvests = sides.into_par_iter().with_max_len(1).map(|side| side.settle(cutoff, run)).collect();
    }
}

/// One child of a node.
struct Side<'a> {
    parent: &'a Node,
    column: usize,
    taken: bool,
    /// The weight that the column covers, times the distance that its share must move.
    estimate: f64,
}

/// Splits on the column that promises to raise the bound most on both sides.
fn split<'a>(parent: &'a Node, history: &History) -> [Side<'a>; 2] {
    let Node { base, point, decisions, .. } = parent;
    let (mode, up, tp) = (knob("MODE", 0.0), knob("UP", 1.0), knob("TP", 0.5));
    let mut open = base.weights.clone();
    if mode >= 2.0 {
        for column in (0..decisions.len())
            .filter(|&column| decisions[column] == Decision::In || (mode >= 4.0 && point.shares[column] > 0.98))
        {
            base.rows_of.get(column).iter().for_each(|&row| open[row as usize] = 0.0);
        }
    }
    let sides = |column: usize| {
        let share = point.shares[column];
        let weight = if share > 1e-3 { base.total(column, &open).max(1e-200).powf(tp) } else { 1e-100 };
        [(false, share.powf(up)), (true, 1.0 - share)].map(|(taken, moved)| Side {
            parent,
            column,
            taken,
            estimate: weight * moved.max(1e-2),
        })
    };
    let promise = |sides: &[Side; 2]| {
        sides
            .iter()
            .map(|side| {
                side.estimate
                    * if mode % 2.0 == 1.0 { history.expected_factor(base.ids[side.column], side.taken) } else { 1.0 }
            })
            .product::<f64>()
    };
    let free = (0..decisions.len()).filter(|&column| decisions[column] == Decision::Free);
    free.map(sides)
        .map(|sides| (promise(&sides), sides))
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .expect("an open node has free columns")
        .1
}

impl Side<'_> {
    fn settle(self, cutoff: f64, run: &Run) -> Harvest {
        let (mut child, mut best) = (self.parent.clone(), Best::default());
        child.decisions[self.column] = if self.taken { Decision::In } else { Decision::Out };
        let open = child.settle(cutoff, Effort::node(), &mut best, run);
        let rise = open.as_ref().map_or(cutoff, |child| child.bound) - self.parent.bound;
        let rise = Rise { column: self.parent.base.ids[self.column], taken: self.taken, factor: rise / self.estimate };
        Harvest { open, best, rise: (self.estimate > 1e-90).then_some(rise) }
    }
}
