//! The search below one node. Every leaf takes exactly the budget, since a further shortcut never
//! hurts.

use rayon::prelude::*;

use super::multipliers;
use super::node::{Node, Slot};
use super::problem::{Evaluator, Pair, ShortcutProblem};
use super::shares::{Shares, keep_promising};
use crate::engines::open_nodes::{OpenNodes, Ties};
use crate::solve::{Item, Run};

/// A part of the search that waits its turn: all ways to complete `chosen` from `candidates`, by
/// slots at the root.
#[derive(Debug)]
pub(super) struct Task {
    pub chosen: Vec<Slot>,
    pub candidates: Vec<Slot>,
    pub bound: f64,
}

/// What all parts of one search have in common.
pub(super) struct Context<'a> {
    pub problem: &'a ShortcutProblem,
    /// Those that the root was made for.
    pub pairs: Vec<Pair>,
    /// The length that counts as 1 in the root's tables.
    pub unit: f64,
    pub root: Node,
    pub budget: usize,
    /// By slot at the root: its position in the problem, and its dominator.
    pub positions: Vec<u32>,
    pub dominators: Vec<Option<Slot>>,
    pub evaluator: Evaluator<'a>,
    pub run: &'a Run,
}

impl Context<'_> {
    /// From slots at the root to positions in the problem.
    pub fn positions_of(&self, slots: &[Slot]) -> Vec<u32> {
        slots.iter().map(|&slot| self.positions[slot as usize]).collect()
    }

    pub fn items(&self, slots: &[Slot]) -> Vec<Item> {
        self.problem.items(&self.positions_of(slots))
    }
}

/// Works off one task, and shares nothing that changes with any other.
pub(super) struct Subtree<'a> {
    context: &'a Context<'a>,
    chosen: Vec<Slot>,
    /// Scratch, by slot at the root; all false between uses.
    is_available: Vec<bool>,
    /// What a solution must reach to be of interest.
    cutoff: f64,
    /// The best solution that it found, by slots at the root.
    pub found: Option<Vec<u32>>,
    pub postponed: Vec<Task>,
    pub nodes: usize,
}

/// However many candidates a node has, it renews its bound about this often at most.
const MOST_RENEWALS: usize = 32;

/// A task with more candidates than this left to choose is split, not searched depth first.
const DEEPEST_TASK: usize = 3;

/// How much work a node puts into its bound.
struct Effort {
    multiplier_steps: usize,
    /// Fewer candidates have fewer partners, and so fewer shares. The bound is renewed after this
    /// many branches,
    branches: usize,
    /// and before any branch if it leaves less than this part of the candidates.
    renew_below: f64,
}

impl Effort {
    fn at(left: usize) -> Self {
        match left {
            2 => Self { multiplier_steps: 0, branches: 1000, renew_below: 0.3 },
            3 => Self { multiplier_steps: 8, branches: 8, renew_below: 0.6 },
            _ => Self { multiplier_steps: 30, branches: 4, renew_below: 0.6 },
        }
    }
}

impl<'a> Subtree<'a> {
    /// Searches all of `task`; if it `may_split`, a large one only as far as the tasks that it
    /// falls into.
    pub fn search(context: &'a Context, task: &Task, cutoff: f64, may_split: bool) -> Self {
        let mut subtree = Self {
            context,
            chosen: task.chosen.clone(),
            is_available: vec![false; context.positions.len()],
            cutoff,
            found: None,
            postponed: Vec::new(),
            nodes: 0,
        };
        let root = &context.root;
        if context.budget == 1 {
            subtree.finish(root);
        } else {
            let left = context.budget - task.chosen.len();
            let splits = may_split && (left > DEEPEST_TASK || task.chosen.is_empty());
            subtree.explore(
                root.child(&task.chosen, &task.candidates, &root.open),
                task.bound,
                splits,
            );
        }
        subtree
    }

    fn explore(&mut self, mut node: Node, mut bound: f64, splits: bool) {
        let run = self.context.run;
        let left = self.context.budget - self.chosen.len();
        if left == 1 {
            return self.finish(&node);
        }
        let effort = Effort::at(left);
        loop {
            self.nodes += 1;
            let Some(shares) = Shares::new(&node, left, run) else { return };
            let need = self.cutoff - node.value;
            let mut slots: Vec<Slot> = (0..node.candidates.len() as Slot).collect();
            let gain = keep_promising(&mut slots, &shares.totals, left, need)
                .min(shares.weights.iter().sum());
            bound = bound.min(node.value + gain);
            if bound < self.cutoff || slots.len() < left {
                return;
            }
            let columns = shares.columns();
            let gain = multipliers::tighten(
                (&shares, &columns),
                &mut slots,
                left,
                need,
                effort.multiplier_steps,
                run,
            );
            bound = bound.min(node.value + gain);
            self.drop_dominated(&node, &mut slots);
            if bound < self.cutoff || slots.len() < left {
                return;
            }
            slots.sort_by(|&a, &b| shares.totals[b as usize].total_cmp(&shares.totals[a as usize]));

            let has_shrunk =
                (slots.len() as f64) < effort.renew_below * node.candidates.len() as f64;
            let branches =
                if has_shrunk { 0 } else { effort.branches.max(slots.len() / MOST_RENEWALS) };
            let mut totals = Vec::new();
            for place in 0..=branches {
                let Some(best) = slots.get(place..place + left) else { return };
                bound = bound.min(
                    node.value + best.iter().map(|&slot| shares.totals[slot as usize]).sum::<f64>(),
                );
                if bound < self.cutoff || run.should_stop() {
                    return;
                }
                if place < branches {
                    let value = node.value + shares.after(columns.get(slots[place]), &mut totals);
                    let mut kept = slots[place + 1..].to_vec();
                    let gain = keep_promising(&mut kept, &totals, left - 1, self.cutoff - value);
                    self.branch(
                        (&node, &shares),
                        slots[place],
                        kept,
                        bound.min(value + gain),
                        splits,
                    );
                }
            }
            if splits && branches > 0 {
                return self.postpone(&node, &slots[branches..], bound);
            }
            node = node.child(&[], &slots[branches..], &shares.pairs);
        }
    }

    /// Searches or postpones the solutions that take `slot` and otherwise only `kept`.
    fn branch(
        &mut self,
        (node, shares): (&Node, &Shares),
        slot: Slot,
        mut kept: Vec<Slot>,
        bound: f64,
        splits: bool,
    ) {
        self.chosen.push(node.candidates[slot as usize]);
        self.drop_dominated(node, &mut kept);
        if self.chosen.len() + kept.len() >= self.context.budget {
            if splits {
                self.postpone(node, &kept, bound);
            } else {
                self.explore(node.child(&[slot], &kept, &shares.pairs), bound, false);
            }
        }
        self.chosen.pop();
    }

    fn postpone(&mut self, node: &Node, slots: &[Slot], bound: f64) {
        let candidates = slots.iter().map(|&slot| node.candidates[slot as usize]).collect();
        self.postponed.push(Task { chosen: self.chosen.clone(), candidates, bound });
    }

    /// Drops the slots whose dominator is gone, and all of them if that of a chosen one is.
    fn drop_dominated(&mut self, node: &Node, slots: &mut Vec<Slot>) {
        let dominators = &self.context.dominators;
        let present: Vec<Slot> = slots.iter().map(|&slot| node.candidates[slot as usize]).collect();
        present
            .iter()
            .chain(&self.chosen)
            .for_each(|&candidate| self.is_available[candidate as usize] = true);
        let is_backed = |candidate: Slot| {
            let mut above =
                std::iter::successors(Some(candidate), |&candidate| dominators[candidate as usize]);
            above.all(|dominator| self.is_available[dominator as usize])
        };
        let is_alive = self.chosen.iter().all(|&candidate| is_backed(candidate));
        slots.retain(|&slot| is_alive && is_backed(node.candidates[slot as usize]));
        present
            .iter()
            .chain(&self.chosen)
            .for_each(|&candidate| self.is_available[candidate as usize] = false);
    }

    /// Adds the last candidate. The evaluator has the last word on those that promise enough.
    fn finish(&mut self, node: &Node) {
        let context = self.context;
        self.nodes += 1;
        let gains = node.gains();
        let mut slots: Vec<usize> =
            (0..gains.len()).filter(|&slot| node.value + gains[slot] >= self.cutoff).collect();
        slots.sort_by(|&a, &b| gains[b].total_cmp(&gains[a]));
        for slot in slots {
            if node.value + gains[slot] < self.cutoff || context.run.should_stop() {
                return;
            }
            let solution = [&self.chosen[..], &[node.candidates[slot]]].concat();
            let objective = (context.evaluator)(&context.items(&solution));
            if objective >= self.cutoff {
                self.cutoff = objective + context.run.step().least_improvement(objective);
                self.found = Some(solution);
            }
        }
    }
}

const TASKS_PER_THREAD: usize = 16;

/// Searches all of a task, best first, and reports to the run as it goes. Tasks run in batches that
/// do not talk to each other and are merged in order, so the result does not depend on timing.
pub(super) fn best_first(context: &Context, task: Task) {
    let run = context.run;
    let mut queue = OpenNodes::new(Ties::Newest);
    enqueue(&mut queue, task);
    while !run.should_stop() {
        let cutoff = run.cutoff();
        queue.discard_above(-cutoff);
        let waiting = std::iter::from_fn(|| queue.pop());
        let batch: Vec<Task> = waiting.take(TASKS_PER_THREAD * run.settings.threads).collect();
        if batch.is_empty() {
            break;
        }

        let search = |task| Subtree::search(context, task, cutoff, true);
        let subtrees: Vec<Subtree> = batch.par_iter().with_max_len(1).map(search).collect();
        let is_complete = !run.should_stop();
        for subtree in subtrees {
            run.count("nodes", subtree.nodes);
            if let Some(solution) = subtree.found {
                run.offer(&context.items(&solution));
            }
            subtree.postponed.into_iter().for_each(|task| enqueue(&mut queue, task));
        }
        if let (true, Some(bound), Some(best)) =
            (is_complete, queue.least_bound(), run.best_objective())
        {
            run.bound(best.max(-bound));
        }
    }
}

fn enqueue(queue: &mut OpenNodes<Task>, task: Task) {
    let bytes = 2 * size_of::<Task>() + 4 * (task.chosen.len() + task.candidates.len());
    let bound = task.bound;
    queue.push(task, -bound, bytes);
}
