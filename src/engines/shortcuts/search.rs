//! The exact search: its reductions, its root, and the choice between its two trees.

use super::explore::{Context, Task, best_first};
use super::graph::Shortcut;
use super::node::Node;
use super::problem::{Evaluator, Pair, ShortcutProblem};
use super::program::Warm;
use super::reduce;
use super::relaxation::{Bounds, Pricing, is_shallow};
use super::tables::DistanceTables;
use crate::Result;
use crate::base::memory;
use crate::engines::majorants;
use crate::solve::Run;

/// Improves on the run's best solution until it is proven optimal. Without requirements the run
/// must hold one, if only that without any shortcut.
pub(crate) fn solve(problem: &ShortcutProblem, evaluator: Evaluator, run: &Run) -> Result<()> {
    let Some((context, bound)) = prepare(problem, evaluator, run)? else { return Ok(()) };
    let is_deep = !is_shallow(context.budget, context.positions.len(), true);
    if is_deep || !run.requirements.is_empty() {
        // Prices take long to settle, so a node needs those of the root to start from.
        let pricing = if is_deep { Pricing::WhereDeep } else { Pricing::Nowhere };
        let bounds = Bounds { context: &context, pricing };
        return majorants::search(
            &bounds,
            Warm::default(),
            &problem.limits(&context.positions, run),
            run,
        );
    }
    run.phase("search");
    if context.budget > 0 {
        best_first(
            &context,
            Task { chosen: Vec::new(), candidates: context.root.candidates.clone(), bound },
        );
    }
    run.exhausted();
    Ok(())
}

/// The root of the search and its bound; `None` if the run is over before that.
pub(super) fn prepare<'a>(
    problem: &'a ShortcutProblem,
    evaluator: Evaluator<'a>,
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
    // A requirement may call for a shortcut that gains nothing, or for the worse of two.
    let reduces = reduces && run.requirements.is_empty();
    let positions =
        if reduces { reduce::useful_shortcuts(&tables) } else { problem.all_positions() };
    run.reduced("useless_candidates", all.len() - positions.len());
    let dominators =
        if reduces { reduce::dominators(problem, &positions) } else { vec![None; positions.len()] };
    run.reduced("candidates_in_series", dominators.iter().flatten().count());

    let shortcuts: Vec<Shortcut> =
        positions.iter().map(|&position| all[position as usize]).collect();
    let budget = problem.budget.min(shortcuts.len());
    require_memory(&tables, &shortcuts, budget, run)?;

    let unit = tables.unit;
    let root = Node::root(tables, &shortcuts);
    Ok(root.map(|root| {
        (
            Context { problem, pairs, unit, root, budget, positions, dominators, evaluator, run },
            bound,
        )
    }))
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
