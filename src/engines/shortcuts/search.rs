//! Branch and bound over sets of shortcuts.
//!
//! The top of the tree is searched best first, so that the bound falls steadily. Tasks run in
//! batches that do not talk to each other and are merged in order, so the result does not depend on
//! timing.

use rayon::prelude::*;

use super::explore::{Context, Subtree, Task};
use super::graph::Shortcut;
use super::node::Node;
use super::problem::{Evaluator, Pair, ShortcutProblem};
use super::reduce;
use super::tables::DistanceTables;
use crate::Result;
use crate::base::memory;
use crate::engines::open_nodes::{OpenNodes, Ties};
use crate::solve::Run;

const TASKS_PER_THREAD: usize = 16;

/// Improves on the run's best solution until it is proven optimal. The run must hold one, if only
/// the empty one.
pub(crate) fn solve(problem: &ShortcutProblem, evaluator: &dyn Evaluator, run: &Run) -> Result<()> {
    if let Some((context, bound)) = prepare(problem, evaluator, run)? {
        run.phase("search");
        if context.budget > 0 {
            best_first(problem, &context, bound);
        }
        run.exhausted();
    }
    Ok(())
}

/// The root of the search and its bound; `None` if the run is over before that.
fn prepare<'a>(
    problem: &ShortcutProblem,
    evaluator: &'a dyn Evaluator,
    run: &'a Run,
) -> Result<Option<(Context<'a>, f64)>> {
    run.phase("reduce");
    let reduces = run.settings.reduce;
    let Some(pair_bounds) = reduce::pair_bounds(problem, run) else { return Ok(None) };
    let bound = problem.base + pair_bounds.iter().sum::<f64>() + problem.rounding();
    run.bound(bound);
    let hopeful =
        problem.pairs.iter().zip(pair_bounds).filter(|&(_, bound)| bound > 0.0 || !reduces);
    let pairs: Vec<Pair> = hopeful.map(|(&pair, _)| pair).collect();
    run.reduced("hopeless_pairs", problem.pairs.len() - pairs.len());
    let Some(tables) = DistanceTables::new(problem, &pairs, run)? else { return Ok(None) };
    require_memory(&tables, &[], problem.budget, run)?;

    let all = &problem.network.shortcuts;
    let positions =
        if reduces { reduce::useful_shortcuts(&tables) } else { (0..all.len() as u32).collect() };
    run.reduced("useless_candidates", all.len() - positions.len());
    let dominators =
        if reduces { reduce::dominators(problem, &positions) } else { vec![None; positions.len()] };
    run.reduced("candidates_in_series", dominators.iter().flatten().count());

    let shortcuts: Vec<Shortcut> =
        positions.iter().map(|&position| all[position as usize]).collect();
    let budget = problem.budget.min(shortcuts.len());
    require_memory(&tables, &shortcuts, budget, run)?;

    let root = Node::root(tables, &shortcuts);
    Ok(root.map(|root| (Context { root, budget, positions, dominators, evaluator, run }, bound)))
}

fn require_memory(
    tables: &DistanceTables,
    shortcuts: &[Shortcut],
    budget: usize,
    run: &Run,
) -> Result<()> {
    const SAMPLED_PAIRS: usize = 200;
    const BYTES_PER_SHARE: f64 = 16.0;
    let columns = (shortcuts.len() * Node::sides(shortcuts)) as f64;
    let ends = (tables.forward.len() + tables.backward.len()) as f64;
    let others = budget.saturating_sub(1) as f32 * tables.largest_saving();
    let stride = tables.open.len().div_ceil(SAMPLED_PAIRS).max(1);
    let mut shares = 0;
    for pair in tables.open.iter().step_by(stride) {
        tables.for_each_within(pair, pair.limit + others, |_, _| shares += stride);
    }
    let between = if budget > 1 { 4.0 * columns } else { 0.0 };
    let node =
        4.0 * columns * (between + ends * (budget + 1) as f64) + BYTES_PER_SHARE * shares as f64;
    let nodes = if budget > 1 { run.settings.threads } else { 1 };
    memory::require(
        node * nodes as f64,
        "the exact search",
        "give fewer --candidates, or use --method heuristic",
    )
}

fn best_first(problem: &ShortcutProblem, context: &Context, bound: f64) {
    let run = context.run;
    let mut queue = OpenNodes::new(Ties::Newest);
    enqueue(
        &mut queue,
        Task {
            chosen: Vec::new(),
            candidates: (0..context.positions.len() as u32).collect(),
            bound,
        },
    );
    while !run.should_stop() {
        let cutoff = run.cutoff();
        queue.discard_above(-cutoff);
        let waiting = std::iter::from_fn(|| queue.pop());
        let batch: Vec<Task> = waiting.take(TASKS_PER_THREAD * run.settings.threads).collect();
        if batch.is_empty() {
            break;
        }

        let search = |task| Subtree::search(context, task, cutoff);
        let subtrees: Vec<Subtree> = batch.par_iter().with_max_len(1).map(search).collect();
        let is_complete = !run.should_stop();
        for subtree in subtrees {
            run.count("nodes", subtree.nodes);
            if let Some(solution) = subtree.found {
                run.offer(&problem.items(&solution));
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
