//! Branch and bound. Nodes are split in parallel batches and merged in order, so a run repeats
//! exactly.

use std::ops::ControlFlow;

use rayon::prelude::*;

use super::history::{History, Rise};
use super::node::Node;
use super::open::OpenNodes;
use super::{Best, Decision, Effort, Form, Point, Task};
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
struct Harvest<F> {
    open: Option<Node<F>>,
    best: Best,
    rise: Option<Rise>,
}

/// Looks for every choice that `goal` still wants, from a guess at the relaxation. True if it got
/// through.
pub(crate) fn search<F: Form>(whole: F, guess: Point, goal: &mut dyn Goal, run: &Run) -> bool {
    let mut history = History::new(guess.shares.len());
    let mut open = OpenNodes::new();
    let mut task = Task::new(goal.cutoff(), Effort::ROOT, run);
    let root = Node::root(whole, guess, &task).settle(&mut task);
    let mut harvests = vec![Harvest { open: root, best: task.best, rise: None }];
    loop {
        run.count("nodes", harvests.len());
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
        let batch: Vec<Node<F>> = std::iter::from_fn(|| open.pop())
            .take(if threads > 1 { 4 * threads } else { 1 })
            .collect();
        let sides: Vec<Side<F>> = batch.iter().flat_map(|node| split(node, &history)).collect();
        harvests =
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
fn split<'a, F: Form>(parent: &'a Node<F>, history: &History) -> [Side<'a, F>; 2] {
    let Node { form, point, decisions, gains, .. } = parent;
    let sides = |column: usize| {
        let share = point.shares[column];
        let stake = if share > 1e-3 { form.importance(column, gains[column]).sqrt() } else { 0.0 };
        // Leaving a column out is the weak side, and more so the smaller its share.
        [(false, share.powf(1.5)), (true, 1.0 - share)].map(|(taken, moved)| Side {
            parent,
            column,
            taken,
            estimate: stake * moved.max(1e-2),
        })
    };
    let promise =
        |side: &Side<F>| side.estimate * history.expected_factor(form.id(side.column), side.taken);
    let free = (0..decisions.len()).filter(|&column| decisions[column] == Decision::Free);
    let scored = free.map(sides).map(|sides| (sides.iter().map(promise).product::<f64>(), sides));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).expect("an open node has free columns").1
}

impl<F: Form> Side<'_, F> {
    fn settle(self, cutoff: f64, run: &Run) -> Harvest<F> {
        let mut task = Task::new(cutoff, Effort::NODE, run);
        let open = self
            .parent
            .child(self.column, if self.taken { Decision::In } else { Decision::Out })
            .settle(&mut task);
        let factor =
            (open.as_ref().map_or(cutoff, |child| child.bound) - self.parent.bound) / self.estimate;
        let rise = factor.is_finite().then_some(Rise {
            column: self.parent.form.id(self.column),
            taken: self.taken,
            factor,
        });
        Harvest { open, best: task.best, rise }
    }
}
