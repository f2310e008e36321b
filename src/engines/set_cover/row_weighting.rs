//! Row-weighting local search, after Gao, Yao, Weise and Li, "An efficient local search heuristic
//! with row weighting for the unicost set covering problem".
//!
//! It stays cheaper than the best cover, and makes the rows that stay uncovered count for more.

use rand::RngExt;

use super::best::Best;
use super::greedy::ALMOST_FREE;
use super::part::Part;
use crate::solve::{Random, Run};

/// From a larger cover, the column to remove is the best of a run of this many.
const SAMPLE: usize = 256;

/// A set of small numbers with constant-time changes and random access.
struct Bag {
    members: Vec<u32>,
    position: Vec<u32>,
}

impl Bag {
    fn new(range: usize) -> Self {
        Self { members: Vec::new(), position: vec![0; range] }
    }

    fn insert(&mut self, member: u32) {
        self.position[member as usize] = self.members.len() as u32;
        self.members.push(member);
    }

    fn remove(&mut self, member: u32) {
        let place = self.position[member as usize];
        self.members.swap_remove(place as usize);
        if let Some(&moved) = self.members.get(place as usize) {
            self.position[moved as usize] = place;
        }
    }
}

#[derive(Clone, Copy)]
struct Column {
    /// The penalty that a chosen column's removal adds, or that another's addition saves.
    score: f64,
    inverse_cost: f64,
    /// The step at which it last came or went.
    moved: u64,
}

/// A search that can be taken up again.
pub(super) struct RowWeighting {
    part: Part,
    chosen: Bag,
    uncovered: Bag,
    cost: f64,
    missed: f64,
    /// For each row, how many chosen columns hit it, and the exclusive or of their numbers.
    hits: Vec<(u32, u32)>,
    penalties: Vec<f64>,
    columns: Vec<Column>,
    /// Whether a row of the column was covered or uncovered since the column was removed.
    may_return: Vec<bool>,
    /// The chosen columns that the last addition made less useful.
    relieved: Vec<u32>,
    step: u64,
    work: usize,
    random: Random,
}

impl RowWeighting {
    /// Starts near the columns with these `names`.
    pub fn new(part: Part, names: &[u32], random: Random) -> Self {
        let cover = &part.cover;
        let row_count = cover.rows.len();
        let column = |(rows, cost): (&[u32], &f64)| Column {
            score: rows.iter().map(|&row| cover.weights[row as usize]).sum(),
            inverse_cost: cost.max(ALMOST_FREE).recip(),
            moved: 0,
        };
        let mut uncovered = Bag::new(row_count);
        (0..row_count as u32).for_each(|row| uncovered.insert(row));
        let start = part.cover_near(names);
        let mut search = Self {
            chosen: Bag::new(cover.costs.len()),
            uncovered,
            cost: 0.0,
            missed: cover.weights.iter().sum(),
            hits: vec![(0, 0); row_count],
            penalties: cover.weights.clone(),
            columns: cover.columns.iter().zip(&cover.costs).map(column).collect(),
            may_return: vec![true; cover.costs.len()],
            relieved: Vec::new(),
            step: 0,
            work: 0,
            random,
            part,
        };
        start.into_iter().for_each(|column| search.flip(column, true));
        search
    }

    /// Goes on until it has visited about `work` entries, or the best cover is proven.
    pub fn advance(&mut self, work: usize, best: &Best, run: &Run) {
        let first_step = self.step;
        let spare = self.part.cover.spare;
        let mut cutoff = best.cutoff() - self.part.taken_cost;
        self.work = 0;
        while self.work < work && cutoff >= 0.0 && !run.should_stop() {
            self.step += 1;
            if self.missed > spare {
                self.add_most_useful();
            }
            while self.missed <= spare || self.cost > cutoff {
                if self.missed <= spare && self.cost <= cutoff || self.chosen.members.is_empty() {
                    // The running cost drifts, so it is summed anew.
                    self.cost = self.part.cover.cost(&self.chosen.members);
                    self.work += self.chosen.members.len();
                    if self.missed <= spare {
                        best.offer(&self.part, &self.chosen.members);
                    }
                    cutoff =
                        if best.is_proven() { -1.0 } else { best.cutoff() - self.part.taken_cost };
                }
                if self.chosen.members.is_empty() || cutoff < 0.0 {
                    break;
                }
                self.remove_least_useful();
            }
            // In a partial cover many rows are meant to stay uncovered.
            if !self.part.cover.is_partial() {
                self.penalise_uncovered();
            }
            self.work += 1;
        }
        run.count("local_search_steps", (self.step - first_step) as usize);
    }

    fn flip(&mut self, column: u32, adding: bool) {
        let cover = &self.part.cover;
        let sign = if adding { 1.0 } else { -1.0 };
        let own_score = self.columns[column as usize].score;
        let rows = cover.columns.get(column as usize);
        if adding {
            self.relieved.clear();
        }
        for &row in rows {
            let (count, all) = self.hits[row as usize];
            let after = (if adding { count + 1 } else { count - 1 }, all ^ column);
            self.hits[row as usize] = after;
            let penalty = sign * self.penalties[row as usize];
            match if adding { (count, all) } else { after } {
                (0, _) => {
                    if adding {
                        self.uncovered.remove(row)
                    } else {
                        self.uncovered.insert(row)
                    }
                    self.missed -= sign * cover.weights[row as usize];
                    let others = cover.rows.get(row as usize);
                    for &other in others {
                        self.columns[other as usize].score -= penalty;
                        self.may_return[other as usize] = true;
                    }
                    self.work += others.len();
                }
                (1, only_other) => {
                    self.columns[only_other as usize].score -= penalty;
                    if adding {
                        self.relieved.push(only_other);
                    }
                }
                _ => {}
            }
        }
        if adding {
            self.chosen.insert(column)
        } else {
            self.chosen.remove(column)
        }
        self.columns[column as usize].score = own_score;
        self.columns[column as usize].moved = self.step;
        self.may_return[column as usize] = adding;
        self.cost += sign * cover.costs[column as usize];
        self.work += 8 * rows.len() + 40;
    }

    /// The column with the largest `sign` × score for its cost, the longest unmoved among equals.
    fn best<'a>(
        &self,
        columns: impl Iterator<Item = &'a u32>,
        sign: f64,
        is_allowed: impl Fn(usize) -> bool,
    ) -> Option<u32> {
        let mut best = None;
        let mut best_ratio = f64::NEG_INFINITY;
        let mut best_moved = u64::MAX;
        columns.for_each(|&index| {
            let column = &self.columns[index as usize];
            let ratio = sign * column.score * column.inverse_cost;
            if ratio >= best_ratio
                && (ratio > best_ratio || column.moved < best_moved)
                && is_allowed(index as usize)
            {
                best = Some(index);
                best_ratio = ratio;
                best_moved = column.moved;
            }
        });
        best
    }

    fn remove_least_useful(&mut self) {
        let chosen = &self.chosen.members;
        let start = self.random.random_range(0..chosen.len());
        let end = start + SAMPLE.min(chosen.len());
        let sample = chosen[start..end.min(chosen.len())]
            .iter()
            .chain(&chosen[..end.saturating_sub(chosen.len())]);
        let rest = self.random.random_range(1..=2);
        let is_rested = |column: usize| self.columns[column].moved + rest <= self.step;
        let column =
            self.best(self.relieved.iter().chain(sample), -1.0, is_rested).unwrap_or(chosen[start]);
        self.work += end - start + self.relieved.len();
        self.relieved.retain(|&other| other != column);
        self.flip(column, false);
    }

    /// Covers a random uncovered row.
    fn add_most_useful(&mut self) {
        let row = self.uncovered.members[self.random.random_range(0..self.uncovered.members.len())];
        let columns = self.part.cover.rows.get(row as usize);
        let rest = if self.part.cover.is_partial() { self.random.random_range(2..=4) } else { 0 };
        let is_allowed = |column: usize| {
            self.may_return[column] && self.columns[column].moved + rest <= self.step
        };
        let column = self
            .best(columns.iter(), 1.0, is_allowed)
            .unwrap_or_else(|| columns[self.random.random_range(0..columns.len())]);
        self.work += 2 * columns.len();
        self.flip(column, true);
    }

    fn penalise_uncovered(&mut self) {
        for &row in &self.uncovered.members {
            self.penalties[row as usize] += 1.0;
            let columns = self.part.cover.rows.get(row as usize);
            columns.iter().for_each(|&column| self.columns[column as usize].score += 1.0);
            self.work += columns.len() + 4;
        }
    }
}
