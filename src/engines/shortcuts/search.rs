//! Branch and bound over sets of shortcuts.
//!
//! The top of the tree is searched best first, so that the bound falls steadily. Tasks run in
//! batches that do not talk to each other and are merged in order, so the result does not depend on
//! timing.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::explore::{Context, Explorer, Task};
use super::node::Node;
use super::{Design, Pair, Shortcut, Tables, reduce};
use crate::Result;
use crate::base::memory;
use crate::solve::Run;

/// Once waiting tasks take this many bytes, they are searched depth first instead of split.
const QUEUE_BYTES: usize = 1 << 29;
const TASKS_PER_THREAD: usize = 16;

/// Gives the true objective. The design may overrate a solution, but must not underrate one.
pub(crate) trait Judge: Sync {
    /// The objective of `chosen` with each of `lasts` in turn, until the run stops. Adding a
    /// shortcut must never lower it.
    fn objectives(&self, chosen: &[u32], lasts: &[u32]) -> Vec<f64>;
}

/// Improves on the run's best solution until it is proven optimal. The run must hold one, if only
/// the empty one.
pub(crate) fn solve(design: &Design, judge: &dyn Judge, run: &Run) -> Result<()> {
    if let Some((context, bound)) = prepare(design, judge, run)? {
        run.phase("search");
        if context.budget > 0 {
            best_first(design, &context, bound);
        }
        run.exhausted();
    }
    Ok(())
}

/// The root of the search and its bound; `None` if the run is over before that.
fn prepare<'a>(
    design: &Design,
    judge: &'a dyn Judge,
    run: &'a Run,
) -> Result<Option<(Context<'a>, f64)>> {
    run.phase("reduce");
    let reduces = run.settings.reduce;
    let Some(prospects) = reduce::prospects(design, run) else { return Ok(None) };
    let bound = design.base + prospects.iter().sum::<f64>() + design.rounding();
    run.bound(bound);
    let hopeful =
        design.pairs.iter().zip(prospects).filter(|&(_, prospect)| prospect > 0.0 || !reduces);
    let pairs: Vec<Pair> = hopeful.map(|(&pair, _)| pair).collect();
    run.reduced("hopeless_pairs", design.pairs.len() - pairs.len());
    let Some(tables) = Tables::new(design, &pairs, run)? else { return Ok(None) };
    require_memory(&tables, &[], design.budget, run)?;

    let all = &design.network.shortcuts;
    let positions =
        if reduces { reduce::useful_shortcuts(&tables) } else { (0..all.len() as u32).collect() };
    run.reduced("useless_candidates", all.len() - positions.len());
    let leaders =
        if reduces { reduce::leaders(design, &positions) } else { vec![None; positions.len()] };
    run.reduced("candidates_in_series", leaders.iter().flatten().count());

    let shortcuts: Vec<Shortcut> =
        positions.iter().map(|&position| all[position as usize]).collect();
    let budget = design.budget.min(shortcuts.len());
    require_memory(&tables, &shortcuts, budget, run)?;

    let root = Node::root(tables, &shortcuts);
    Ok(root.map(|root| (Context { root, budget, positions, leaders, judge, run }, bound)))
}

fn require_memory(tables: &Tables, shortcuts: &[Shortcut], budget: usize, run: &Run) -> Result<()> {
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

fn best_first(design: &Design, context: &Context, bound: f64) {
    let run = context.run;
    let queue_bytes =
        memory::available().map_or(QUEUE_BYTES, |free| QUEUE_BYTES.min(free as usize / 4));
    let mut queue = Queue::default();
    queue.push(Task {
        chosen: Vec::new(),
        candidates: (0..context.positions.len() as u32).collect(),
        bound,
    });
    while !run.should_stop() {
        let cutoff = run.cutoff();
        let waiting = std::iter::from_fn(|| queue.pop()).take_while(|task| task.bound >= cutoff);
        let batch: Vec<Task> = waiting.take(TASKS_PER_THREAD * run.settings.threads).collect();
        if batch.is_empty() {
            break;
        }
        let may_split = queue.bytes < queue_bytes;
        let work_off = |task| Explorer::work_off(context, task, cutoff, may_split);
        let explorers: Vec<Explorer> = batch.par_iter().with_max_len(1).map(work_off).collect();
        let is_complete = !run.should_stop();
        for explorer in explorers {
            run.count("nodes", explorer.nodes);
            if let Some(solution) = explorer.found {
                run.offer(&design.items(&solution));
            }
            explorer.postponed.into_iter().for_each(|task| queue.push(task));
        }
        if let (true, Some(bound), Some(best)) = (is_complete, queue.bound(), run.best_objective())
        {
            run.bound(bound.max(best));
        }
    }
}

/// Tasks by falling bound; among equals the newest first, which dives.
#[derive(Default)]
struct Queue {
    tasks: BTreeMap<(u64, usize), Task>,
    pushed: usize,
    bytes: usize,
}

impl Queue {
    fn push(&mut self, task: Task) {
        self.pushed += 1;
        self.bytes += Self::bytes_of(&task);
        // Floats that are not negative order like their bits.
        self.tasks.insert(((task.bound.max(0.0) + 0.0).to_bits(), self.pushed), task);
    }

    fn pop(&mut self) -> Option<Task> {
        self.tasks
            .pop_last()
            .map(|entry| entry.1)
            .inspect(|task| self.bytes -= Self::bytes_of(task))
    }

    fn bound(&self) -> Option<f64> {
        self.tasks.last_key_value().map(|entry| entry.1.bound)
    }

    fn bytes_of(task: &Task) -> usize {
        2 * size_of::<Task>() + 4 * (task.chosen.len() + task.candidates.len())
    }
}
