//! Branch and bound. Nodes are split in parallel batches and merged in order, so a run repeats
//! exactly.

use std::ops::ControlFlow;

use rayon::prelude::*;

use super::node::Node;
use crate::engines::open_nodes::{OpenNodes, Ties};
use crate::engines::pseudo_costs::{Observation, PseudoCosts};

use super::{Best, Decision, Effort, Form, IN_USE, Point, Task};
use crate::solve::Run;

const NODES_PER_THREAD: usize = 4;
/// Leaving out a column with the value y is expected to raise the bound by y to this power.
const DOWN_EXPONENT: f64 = 1.5;
/// No side of a branching is expected to move a value by less.
const LEAST_MOVE: f64 = 1e-2;

/// What a search is for.
pub(crate) trait Goal {
    /// Only choices that lose at most this are wanted.
    fn cutoff(&self) -> f64;
    /// Takes such a choice, and then either lowers the cutoff or ends the search.
    fn found(&mut self, columns: &[u32], loss: f64) -> ControlFlow<()>;
    /// Learns that no choice still wanted loses less than this.
    fn bound(&mut self, loss: f64);

    /// The search gives up after this many nodes.
    fn node_limit(&self) -> usize {
        usize::MAX
    }
}

/// What work on one node has brought.
struct NodeResult<F> {
    open: Option<Node<F>>,
    best: Best,
    rise: Option<Observation>,
}

/// Looks for every choice that `goal` still wants, from a guess at the relaxation. True if it got
/// through.
pub(crate) fn search<F: Form>(whole: F, guess: Point, goal: &mut dyn Goal, run: &Run) -> bool {
    let mut pseudo_costs = PseudoCosts::default();
    let mut open = OpenNodes::new(Ties::Oldest);
    let mut task = Task::new(goal.cutoff(), Effort::ROOT, run);
    let root = Node::root(whole, guess, &task).settle(&mut task);
    let mut results = vec![NodeResult { open: root, best: task.best, rise: None }];
    let mut nodes = 0;
    loop {
        run.count("nodes", results.len());
        nodes += results.len();
        for result in results {
            if let Some((columns, loss)) = result.best.0.filter(|best| best.1 <= goal.cutoff())
                && goal.found(&columns, loss).is_break()
            {
                return false;
            }
            result.rise.into_iter().for_each(|rise| pseudo_costs.learn(rise));
            if let Some(node) = result.open {
                let bytes = node.bytes();
                let bound = node.bound;
                open.push(node, bound, bytes);
            }
        }
        let cutoff = goal.cutoff();
        open.discard_above(cutoff);
        let Some(bound) = open.least_bound() else { return true };
        goal.bound(bound);
        if run.should_stop() || nodes >= goal.node_limit() {
            return false;
        }
        let threads = rayon::current_num_threads();
        let batch: Vec<Node<F>> = std::iter::from_fn(|| open.pop())
            .take(if threads > 1 { NODES_PER_THREAD * threads } else { 1 })
            .collect();
        let sides: Vec<Side<F>> =
            batch.iter().flat_map(|node| split(node, &pseudo_costs)).collect();
        results =
            sides.into_par_iter().with_max_len(1).map(|side| side.settle(cutoff, run)).collect();
    }
}

/// One child of a node.
struct Side<'a, F> {
    parent: &'a Node<F>,
    column: usize,
    taken: bool,
    /// A first guess at the rise of the bound, up to a factor; 0 for a column without a share.
    estimate: f64,
}

/// Splits on the column that promises to raise the bound most on both sides.
fn split<'a, F: Form>(parent: &'a Node<F>, pseudo_costs: &PseudoCosts) -> [Side<'a, F>; 2] {
    let Node { form, point, decisions, gains, .. } = parent;
    let sides = |column: usize| {
        let share = point.shares[column];
        let stake =
            if share > IN_USE { form.importance(column, gains[column]).sqrt() } else { 0.0 };
        // Leaving a column out is the weak side, and more so the smaller its share.
        [(false, share.powf(DOWN_EXPONENT)), (true, 1.0 - share)].map(|(taken, moved)| Side {
            parent,
            column,
            taken,
            estimate: stake * moved.max(LEAST_MOVE),
        })
    };
    let promise = |side: &Side<F>| {
        side.estimate * pseudo_costs.expected_factor(form.id(side.column), side.taken)
    };
    let free = (0..decisions.len()).filter(|&column| decisions[column] == Decision::Free);
    let scored = free.map(sides).map(|sides| (sides.iter().map(promise).product::<f64>(), sides));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).expect("an open node has free columns").1
}

impl<F: Form> Side<'_, F> {
    fn settle(self, cutoff: f64, run: &Run) -> NodeResult<F> {
        let mut task = Task::new(cutoff, Effort::NODE, run);
        let open = self
            .parent
            .child(self.column, if self.taken { Decision::In } else { Decision::Out })
            .settle(&mut task);
        let factor =
            (open.as_ref().map_or(cutoff, |child| child.bound) - self.parent.bound) / self.estimate;
        let rise = factor.is_finite().then_some(Observation {
            column: self.parent.form.id(self.column),
            taken: self.taken,
            factor,
        });
        NodeResult { open, best: task.best, rise }
    }
}
