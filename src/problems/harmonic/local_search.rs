//! Iterated tabu search over swaps of a removed and a kept edge.

use rand::RngExt;

use super::rows::Rows;
use super::selection::Selection;
use crate::solve::{Random, Run};

pub(super) const KICKS: usize = 2000;
/// The kicks end early after visiting this many entries.
const WORK: usize = 100_000_000;
/// A tabu search ends after this many swaps without a gain.
const PATIENCE: usize = 20;

const KICKS_PER_ROW: usize = 10;
/// The steps for which a swapped edge is left alone.
const TENURE: std::ops::Range<usize> = 2..8;

/// Improves on each of `starts`, and on the greedy choices from both ends. `budget` must leave an
/// edge.
pub(super) fn improve(
    rows: &Rows,
    budget: usize,
    starts: &[Vec<u32>],
    kicks: usize,
    run: &Run,
    offer: &dyn Fn(&[u32]),
) {
    let rows_of = rows.members.transposed(rows.edge_count);
    let mut search =
        Tabu { selection: Selection::new(rows, &rows_of), budget, run, random: run.random(0) };
    let mut best = (f64::NEG_INFINITY, Vec::new());
    let mut record = |found: &(f64, Vec<u32>)| {
        if found.0 > best.0 + Selection::NOISE {
            offer(&found.1);
            best = found.clone();
        }
    };
    let extremes = [Vec::new(), (0..rows.edge_count as u32).collect()];
    let mut results = Vec::new();
    for start in extremes.iter().chain(starts).take_while(|_| !run.should_stop()) {
        search.selection.set(start);
        search.fit(&[]);
        results.push(search.descend());
        results.last().into_iter().for_each(&mut record);
    }
    search.selection.work = 0;
    // The starts often lie in different valleys, so each keeps its own line of descent.
    for kick in 0..kicks.min(KICKS_PER_ROW * rows.members.len()) {
        if run.should_stop() || search.selection.work > WORK {
            break;
        }
        let line = kick % results.len();
        search.selection.set(&results[line].1);
        search.kick(rows);
        let found = search.descend();
        record(&found);
        if found.0 > results[line].0 - Selection::NOISE {
            results[line] = found;
        }
        run.count("kicks", 1);
    }
}

struct Tabu<'a> {
    selection: Selection<'a>,
    budget: usize,
    run: &'a Run,
    random: Random,
}

impl Tabu<'_> {
    /// Removes or restores edges greedily until the budget is met. It leaves the sorted `pinned`
    /// edges alone.
    fn fit(&mut self, pinned: &[u32]) {
        let is_free = |edge| pinned.binary_search(&edge).is_err();
        while self.selection.size != self.budget {
            let next = if self.selection.size < self.budget {
                self.selection.best_to_remove(is_free)
            } else {
                self.selection.best_to_restore(is_free)
            };
            match next {
                Some(edge) => self.selection.flip(edge),
                None if pinned.is_empty() => {
                    unreachable!("the budget is less than the number of edges")
                }
                None => return self.fit(&[]),
            }
        }
    }

    /// Single swaps cannot see a row with several kept edges, so this saves a whole row, or gives
    /// up a part of one.
    fn kick(&mut self, rows: &Rows) {
        let row = rows.members.get(self.random.random_range(0..rows.members.len()));
        let removing = row.iter().any(|&edge| !self.selection.is_removed(edge));
        let pinned = if removing { row } else { &row[..self.random.random_range(1..=row.len())] };
        for &edge in pinned {
            if self.selection.is_removed(edge) != removing {
                self.selection.flip(edge);
            }
        }
        self.fit(pinned);
    }

    /// The most that swaps from here save, and the edges that do it.
    fn descend(&mut self) -> (f64, Vec<u32>) {
        let mut best = (self.selection.saved, self.selection.removed());
        let mut free_from = vec![0; self.selection.edge_count()];
        let mut step = 0;
        let mut last_gain = 0;
        while step < last_gain + PATIENCE && !self.run.should_stop() {
            step += 1;
            let is_free = |edge: u32| free_from[edge as usize] <= step;
            let Some(restored) = self.selection.best_to_restore(is_free) else { break };
            self.selection.flip(restored);
            let removed = self
                .selection
                .best_to_remove(|edge| edge != restored && is_free(edge))
                .unwrap_or(restored);
            self.selection.flip(removed);
            for edge in [restored, removed] {
                free_from[edge as usize] = step + self.random.random_range(TENURE);
            }
            if self.selection.saved > best.0 + Selection::NOISE {
                best = (self.selection.saved, self.selection.removed());
                last_gain = step;
            }
        }
        best
    }
}
