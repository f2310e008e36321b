//! Row-weighting local search: stay cheaper than the best cover, and make rows that stay uncovered
//! count for more.

use rand::RngExt;

use super::Cover;
use super::greedy::ALMOST_FREE;
use crate::solve::{Random, Run};

/// From a larger cover, the column to remove is the best of this many random ones.
const SAMPLE: usize = 100;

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

struct State<'a> {
    cover: &'a Cover,
    chosen: Bag,
    uncovered: Bag,
    cost: f64,
    missed: f64,
    /// For each row, how many chosen columns hit it, and the exclusive or of their numbers.
    hits: Vec<(u32, u32)>,
    penalties: Vec<f64>,
    /// The penalty that a chosen column's removal adds, or that another's addition saves.
    scores: Vec<f64>,
    /// The step at which each column last came or went.
    moved: Vec<u64>,
    step: u64,
    work: usize,
}

impl<'a> State<'a> {
    fn new(cover: &'a Cover) -> Self {
        let row_count = cover.rows.len();
        let column_count = cover.costs.len();
        Self {
            cover,
            chosen: Bag::new(column_count),
            uncovered: Bag {
                members: (0..row_count as u32).collect(),
                position: (0..row_count as u32).collect(),
            },
            cost: 0.0,
            missed: cover.weights.iter().sum(),
            hits: vec![(0, 0); row_count],
            penalties: cover.weights.clone(),
            scores: cover
                .columns
                .iter()
                .map(|rows| rows.iter().map(|&row| cover.weights[row as usize]).sum())
                .collect(),
            moved: vec![0; column_count],
            step: 10,
            work: 0,
        }
    }

    fn shift_scores(&mut self, row: u32, amount: f64) {
        let columns = self.cover.rows.get(row as usize);
        columns.iter().for_each(|&column| self.scores[column as usize] += amount);
        self.work += columns.len();
    }

    fn flip(&mut self, column: u32, adding: bool) {
        let sign = if adding { 1.0 } else { -1.0 };
        let own_score = self.scores[column as usize];
        let rows = self.cover.columns.get(column as usize);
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
                    self.missed -= sign * self.cover.weights[row as usize];
                    self.shift_scores(row, -penalty);
                }
                (1, only_other) => self.scores[only_other as usize] -= penalty,
                _ => {}
            }
        }
        if adding {
            self.chosen.insert(column)
        } else {
            self.chosen.remove(column)
        }
        self.scores[column as usize] = own_score;
        self.moved[column as usize] = self.step;
        self.cost += sign * self.cover.costs[column as usize];
        self.work += 2 * rows.len() + 10;
    }

    /// The column with the largest `sign` × score for its cost, the longest unmoved among equals.
    /// Those that moved in the last `rest` steps come last.
    fn best(&self, columns: impl Iterator<Item = u32>, sign: f64, rest: u64) -> Option<u32> {
        let rank = |column: usize| {
            let ratio = sign * self.scores[column] / self.cover.costs[column].max(ALMOST_FREE);
            (self.moved[column] + rest <= self.step, ratio, !self.moved[column])
        };
        let ranked = columns.map(|column| (rank(column as usize), column));
        ranked
            .reduce(|best, next| if next.0 > best.0 { next } else { best })
            .map(|(_, column)| column)
    }

    fn remove_least_useful(&mut self, random: &mut Random) {
        let chosen = &self.chosen.members;
        let column = if chosen.len() <= SAMPLE {
            self.best(chosen.iter().copied(), -1.0, 1)
        } else {
            self.best((0..SAMPLE).map(|_| chosen[random.random_range(0..chosen.len())]), -1.0, 1)
        };
        self.work += 2 * chosen.len().min(SAMPLE);
        self.flip(column.expect("a column is chosen"), false);
    }

    /// Covers a random uncovered row.
    fn add_most_useful(&mut self, random: &mut Random) {
        let row = self.uncovered.members[random.random_range(0..self.uncovered.members.len())];
        let columns = self.cover.rows.get(row as usize);
        let column = self.best(columns.iter().copied(), 1.0, random.random_range(2..=4));
        self.work += 2 * columns.len();
        self.flip(column.expect("no row is empty"), true);
    }

    fn penalise_uncovered(&mut self) {
        for place in 0..self.uncovered.members.len() {
            let row = self.uncovered.members[place];
            self.penalties[row as usize] += 1.0;
            self.shift_scores(row, 1.0);
        }
    }
}

impl Cover {
    /// The cheapest cover met in visiting about `effort` entries, from the cover `start`. No row
    /// may be empty.
    pub(super) fn improved(&self, start: Vec<u32>, effort: usize, run: &Run) -> Vec<u32> {
        let mut state = State::new(self);
        let mut random = run.random(effort as u64);
        start.iter().for_each(|&column| state.flip(column, true));
        let mut best_cost = state.cost;
        let mut best = start;
        let is_cheaper = |cost: f64, best_cost: f64| cost < best_cost * (1.0 - 1e-9);
        while state.work < effort && best_cost > 0.0 && !run.should_stop() {
            state.step += 1;
            if state.missed > self.spare {
                state.add_most_useful(&mut random);
            }
            while !state.chosen.members.is_empty()
                && (state.missed <= self.spare || !is_cheaper(state.cost, best_cost))
            {
                if state.missed <= self.spare && is_cheaper(state.cost, best_cost) {
                    // The running cost drifts, so it is summed anew.
                    state.cost = self.cost(&state.chosen.members);
                    state.work += state.chosen.members.len();
                    if state.cost < best_cost {
                        best.clone_from(&state.chosen.members);
                        best_cost = state.cost;
                    }
                }
                state.remove_least_useful(&mut random);
            }
            // In a partial cover many rows are meant to stay uncovered.
            if !self.is_partial() {
                state.penalise_uncovered();
            }
            state.work += 1;
        }
        run.count("local_search_steps", state.step as usize - 10);
        self.minimal(best)
    }
}
