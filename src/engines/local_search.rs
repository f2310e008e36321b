//! What heuristics that pick k candidates by position share.

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::engines::budget::Budget;
use crate::solve::{Item, Random, Run};

/// What progress towards a gain counts in a first greedy solution, next to the gain itself.
pub(crate) const PROGRESS_WEIGHT: f64 = 0.5;

/// Scoring may take longer than a stopped run waits, so a run with a deadline scores a few stages
/// of a greedy solution.
fn is_stage(run: &Run, count: usize) -> bool {
    run.settings.time_limit.is_some() && [1, 4, 16, 64].contains(&count)
}

/// The positions of the `count` largest scores, largest first; the earliest among equals.
pub(crate) fn top(scores: impl IntoIterator<Item = f64>, count: usize) -> Vec<u32> {
    let mut ranked: Vec<(f64, u32)> = scores.into_iter().zip(0..).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.into_iter().take(count).map(|entry| entry.1).collect()
}

/// Some chosen candidates, with what it takes to rate the next one. Larger values are better.
pub(crate) trait Partial: Clone {
    fn run(&self) -> &Run;

    /// The most candidates of a solution.
    fn budget(&self) -> usize;

    fn chosen(&self) -> &[u32];

    /// The whole solution that these positions stand for.
    fn items(&self, positions: &[u32]) -> Vec<Item>;

    fn add(&mut self, position: u32);

    fn value(&self) -> f64;

    /// The best candidate to add, and the value with it; `None` if none is of use. Progress that
    /// does not pay yet counts with `progress_weight`.
    fn best_next(&self, progress_weight: f64) -> Option<(u32, f64)>;

    /// What each candidate would add, with its progress at that weight.
    fn ratings(&self, progress_weight: f64) -> Vec<f64>;

    fn with(&self, positions: &[u32]) -> Self {
        let mut partial = self.clone();
        positions.iter().for_each(|&position| partial.add(position));
        partial
    }

    /// Fills the budget, and returns the value then. Progress counts for less as the budget runs
    /// out, and with a weight of 0 this is plain greedy.
    fn fill(&mut self, progress_weight: f64, offers_stages: bool) -> f64 {
        let mut value = None;
        while self.chosen().len() < self.budget() {
            let later = (self.budget() - self.chosen().len() - 1) as f64;
            let next = self.best_next(progress_weight * later / (later + 1.0));
            let Some((position, reached)) = next.filter(|_| !self.run().should_stop()) else {
                break;
            };
            self.add(position);
            value = Some(reached);
            if offers_stages && is_stage(self.run(), self.chosen().len()) {
                self.run().offer(&self.items(self.chosen()));
            }
        }
        value.unwrap_or_else(|| self.value())
    }

    /// The greedy solution.
    fn greedy(mut self, progress_weight: f64) -> Vec<Item> {
        self.fill(progress_weight, true);
        self.items(self.chosen())
    }
}

/// Iterated local search: drop some candidates, force one in, fill up greedily, swap.
pub(crate) struct IteratedSearch<'a, P> {
    pub empty: &'a P,
    /// How often it may still rate all candidates.
    pub trials: usize,
    /// Values within this share of each other are equal.
    pub noise: f64,
}

impl<P: Partial> IteratedSearch<'_, P> {
    /// Offers what it finds from `start`. `kick` draws the candidate to force in, if any: one that
    /// would not be picked for its own sake may draw the rest to a better place.
    pub fn run(mut self, start: Vec<u32>, kick: impl Fn(&mut Random) -> Option<u32>) {
        let run = self.empty.run();
        let mut random = run.random(1);
        let mut kept = start;
        let mut best = Vec::new();
        let mut best_value = f64::NEG_INFINITY;
        let mut progress_weight = PROGRESS_WEIGHT;
        while self.trials > 0 && !run.should_stop() {
            let mut partial = self.empty.with(&kept);
            let value = partial.fill(progress_weight, best_value == f64::NEG_INFINITY);
            let filled = partial.chosen().to_vec();
            drop(partial);
            self.trials = self.trials.saturating_sub(1 + filled.len() - kept.len());
            let (solution, value) = self.swap(filled, value);
            if value > best_value {
                run.offer(&self.empty.items(&solution));
            }
            if value >= best_value {
                best = solution;
                best_value = value;
            }
            kept = random_part(&best, &mut random);
            let has_room = kept.len() < self.empty.budget();
            kept.extend(kick(&mut random).filter(|new| has_room && !best.contains(new)));
            progress_weight = random.random_range(0.0..3.0 * PROGRESS_WEIGHT);
        }
    }

    /// Replaces one candidate at a time by the best other, while that raises the value.
    pub fn swap(&mut self, mut solution: Vec<u32>, mut value: f64) -> (Vec<u32>, f64) {
        let mut settled = 0;
        while settled < solution.len() && self.trials > 0 && !self.empty.run().should_stop() {
            self.trials -= 1;
            solution.rotate_left(1);
            let last = solution.len() - 1;
            settled += 1;
            if let Some((position, reached)) = self.empty.with(&solution[..last]).best_next(0.0)
                && position != solution[last]
                && reached > value * (1.0 + self.noise)
            {
                solution[last] = position;
                value = reached;
                settled = 1;
            }
        }
        (solution, value)
    }
}

/// Under requirements: greedy by gain per cost, then up to `rounds` exchanges from that or from a
/// `start` that fits. Offers what it finds.
pub(crate) fn search_within<P: Partial>(
    empty: &P,
    budget: &Budget,
    progress_weight: f64,
    start: Option<Vec<u32>>,
    rounds: usize,
) {
    let run = empty.run();
    let mut last = empty.clone();
    let mut ratings = |chosen: &[u32]| {
        if !chosen.starts_with(last.chosen()) {
            last = empty.clone();
        }
        chosen[last.chosen().len()..].iter().for_each(|&position| last.add(position));
        let later = budget.most_items().saturating_sub(chosen.len() + 1) as f64;
        last.ratings(progress_weight * later / (later + 1.0))
    };
    let mut best = f64::NEG_INFINITY;
    let mut value = |chosen: &[u32]| {
        let value = empty.with(chosen).value();
        if value > best {
            best = value;
            run.offer(&empty.items(chosen));
        }
        value
    };
    let starts = start.into_iter().chain(budget.greedy(&[], run, &mut ratings));
    let scored = starts.map(|start| (value(&start), start));
    if let Some((_, start)) = scored.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| rounds > 0) {
        budget.local_search(start, rounds, run, ratings, value);
    }
}

/// A random part of a solution, which leaves out at least one of its candidates.
pub(crate) fn random_part(solution: &[u32], random: &mut Random) -> Vec<u32> {
    let mut part = solution.to_vec();
    part.shuffle(random);
    part.truncate(random.random_range(0..solution.len().max(1) as u32) as usize);
    part
}
