//! Heuristics under requirements, by gain per cost.

use std::cell::RefCell;

use super::instance::Harmonic;
use super::node::Node;
use super::rows::Rows;
use super::selection::Selection;
use crate::engines::budget::Decision;
use crate::solve::Run;

/// The rounds of local search from each start.
pub(super) const ROUNDS: usize = 200;
/// The passes that even out the loads for the second start.
const PASSES: usize = 20;

/// Offers the greedy choice. With any `rounds`, improves on it, on the choice with the largest
/// loads and on each of `starts`.
pub(super) fn improve(
    problem: &Harmonic,
    rows: &Rows,
    starts: &[Vec<u32>],
    rounds: usize,
    run: &Run,
) {
    let limits = problem.limits(run);
    let rows_of = rows.members.transposed(rows.edge_count);
    let selection = RefCell::new(Selection::new(rows, &rows_of));
    let gains = |edges: &[u32]| {
        selection.borrow_mut().set(edges);
        selection.borrow().worth.clone()
    };
    let saved = |edges: &[u32]| {
        selection.borrow_mut().set(edges);
        selection.borrow().saved
    };
    let greedy = limits.greedy(&[], run, gains);
    greedy.iter().for_each(|edges| problem.offer(edges, run));
    if rounds == 0 {
        return;
    }
    // Greedy sees a row only when one edge is left of it; loads see it from the start.
    let free = vec![Decision::Free; rows.edge_count];
    let mut root = Node::root(rows, limits.most_items());
    for _ in (0..PASSES).take_while(|_| !run.should_stop()) {
        let Some(best) = limits.best(&root.loads, &free) else { return };
        root.balance(
            &root
                .loads
                .iter()
                .zip(best.reduced)
                .map(|(load, reduced)| load - reduced)
                .collect::<Vec<_>>(),
        );
    }
    let repaired = starts.iter().filter_map(|start| limits.repair(start, rows.edge_count));
    for start in greedy.into_iter().chain(limits.fit(&root.loads, &free).found()).chain(repaired) {
        problem.offer(&limits.local_search(start, rounds, run, gains, saved), run);
    }
}
