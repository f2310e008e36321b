//! Greedy selection, local search and rankings on the distance tables.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::restricted::Restricted;
use super::{Goal, Tables};
use crate::Result;
use crate::solve::{Item, Run};

/// Table cells that local search may scan: about a second.
const EFFORT: f64 = 6e9;

impl Tables<'_> {
    /// For each shortcut its gain, and the weight of the way that it takes the other pairs towards their limits.
    fn ratings(&self) -> Vec<[f64; 2]> {
        let goal = self.design.goal;
        self.sum_over_pairs(|pair, sums| {
            let shorter = (pair.distance * (1.0 - self.rounding)).max(pair.limit.min(pair.distance.next_down()));
            self.for_each_within(pair, shorter, |position, through| {
                let [gain, progress] = &mut sums[position as usize];
                *gain += pair.gain(goal, through);
                if goal == Goal::Threshold && through > pair.limit {
                    *progress += pair.weight * f64::from((pair.distance - through) / (pair.distance - pair.limit));
                }
            });
        })
    }

    /// The shortcut with the most gain plus `patience` times progress, and its gain. Progress breaks ties.
    fn best_next(&self, patience: f64) -> Option<(u32, f64)> {
        let mut best = (None, (0.0, 0.0));
        for ([gain, progress], position) in self.ratings().into_iter().zip(0..) {
            let key = (gain + patience * progress, progress);
            if key > best.1 && !self.chosen.contains(&position) {
                best = (Some((position, gain)), key);
            }
        }
        best.0
    }

    /// Fills the budget. Progress counts for less as the budget runs out; with no `patience` this is plain greedy.
    fn fill(&mut self, patience: f64, mut after_each: impl FnMut(&[u32])) {
        while self.chosen.len() < self.design.budget {
            let later = (self.design.budget - self.chosen.len() - 1) as f64;
            let Some((position, _)) =
                self.best_next(patience * later / (later + 1.0)).filter(|_| !self.run.should_stop())
            else {
                break;
            };
            self.add(position);
            after_each(&self.chosen);
        }
    }

    /// Offers the greedy solution.
    pub fn greedy(mut self, patience: f64) {
        let Self { design, run, .. } = self;
        self.fill(patience, |chosen| offer_stage(run, &design.items(chosen)));
        let items = design.items(&self.chosen);
        drop(self);
        run.offer(&items);
    }

    fn with(&self, solution: &[u32]) -> Self {
        let mut tables = self.clone();
        solution.iter().for_each(|&position| tables.add(position));
        tables
    }

    /// Iterated local search from the run's best solution: drop some shortcuts, refill, swap. Offers what it finds.
    pub fn local_search(self) {
        let Self { design, run, .. } = self;
        let budget = design.budget.min(design.network.shortcuts.len()) as f64;
        let (points, rows) = (design.network.point_count() as f64, (self.forward.len() + self.backward.len()) as f64);
        let trial_cost = self.open.len() as f64 * (points + 1000.0) + budget * points * (rows + 1000.0);
        let mut trials = (EFFORT / trial_cost).min(4.0 * budget.powi(3)) as usize;
        if trials < 2 * budget as usize {
            return self.greedy(0.5);
        }
        let promising = top(self.ratings().iter().map(|[gain, progress]| gain + progress), 10 * budget as usize);
        let mut random = run.random(1);
        let mut kept = design.positions(&run.best_solution().unwrap_or_default());
        let (mut best, mut best_value) = (Vec::new(), f64::NEG_INFINITY);
        let mut patience = 0.5;
        while trials > 0 && !run.should_stop() {
            let mut tables = self.with(&kept);
            tables.fill(patience, |_| {});
            trials = trials.saturating_sub(1 + tables.chosen.len() - kept.len());
            let (solution, value) = self.swap(tables.chosen, tables.value, &mut trials);
            if value > best_value {
                run.offer(&design.items(&solution));
            }
            if value >= best_value {
                (best, best_value) = (solution, value);
            }
            kept.clone_from(&best);
            kept.shuffle(&mut random);
            kept.truncate(random.random_range(0..best.len().max(1)));
            // A shortcut that would not be picked for its own sake may draw the rest to a better corridor.
            if random.random_bool(0.5) && kept.len() < design.budget {
                let rank = random.random_range(0..10 * best.len().max(1));
                kept.extend(promising.get(rank).filter(|new| !best.contains(new)));
            }
            patience = random.random_range(0.0..1.5);
        }
    }

    /// Replaces one shortcut at a time by the best other, while that helps and `trials` last.
    fn swap(&self, mut solution: Vec<u32>, mut value: f64, trials: &mut usize) -> (Vec<u32>, f64) {
        let mut settled = 0;
        while settled < solution.len() && *trials > 0 && !self.run.should_stop() {
            *trials -= 1;
            solution.rotate_left(1);
            let last = solution.len() - 1;
            let rest = self.with(&solution[..last]);
            settled += 1;
            if let Some((position, gain)) = rest.best_next(0.0)
                && position != solution[last]
                && rest.value + gain > value * (1.0 + 1e-6)
            {
                (solution[last], value, settled) = (position, rest.value + gain, 1);
            }
        }
        (solution, value)
    }

    /// The shortcuts beside the shortest paths of the most pairs.
    pub fn most_central(&self) -> Vec<u32> {
        let shortcuts = &self.design.network.shortcuts;
        let counts = self.sum_over_pairs(|pair, sums| {
            self.for_each_within(pair, pair.distance, |position, through| {
                let old_way = through + self.saving(&shortcuts[position as usize]);
                sums[position as usize][0] += f64::from(old_way <= pair.distance * (1.0 + 2.0 * self.rounding));
            });
        });
        top(counts.iter().map(|count| count[0]), self.design.budget)
    }

    /// The problem in which a pair gains from one shortcut only.
    pub fn restricted(&self) -> Result<Restricted> {
        let mut restricted = Restricted::new(self.design.network.shortcuts.len());
        let mut gains = Vec::new();
        for pair in self.open.iter().take_while(|_| !self.run.should_stop()) {
            gains.clear();
            self.for_each_within(pair, pair.limit, |position, through| {
                if self.design.goal == Goal::Threshold || through < pair.distance * (1.0 - self.rounding) {
                    gains.push((position, pair.gain(self.design.goal, through)));
                }
            });
            restricted.add_pair(&mut gains)?;
        }
        Ok(restricted)
    }
}

/// Scoring may take longer than a stopped run waits, so a run with a deadline scores a few stages of a greedy solution.
pub(crate) fn offer_stage(run: &Run, chosen: &[Item]) {
    if run.settings.time_limit.is_some() && [1, 4, 16, 64].contains(&chosen.len()) {
        run.offer(chosen);
    }
}

/// The positions of the `count` largest scores, largest first; the earliest among equals.
pub(crate) fn top(scores: impl IntoIterator<Item = f64>, count: usize) -> Vec<u32> {
    let mut ranked: Vec<(f64, u32)> = scores.into_iter().zip(0..).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.into_iter().take(count).map(|entry| entry.1).collect()
}
