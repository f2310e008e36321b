//! Greedy selection, local search and rankings on the distance tables.

use rand::RngExt;

use super::restricted::Restricted;
use super::{Goal, Tables};
use crate::Result;
use crate::base::memory;
use crate::engines::local_search::{offer_stage, random_part, swap, top};

/// Table cells that local search may scan: about a second.
const EFFORT: f64 = 6e9;

impl Tables<'_> {
    /// For each shortcut its gain, and the weight of the way that it takes the other pairs towards
    /// their limits.
    fn ratings(&self) -> Vec<[f64; 2]> {
        let goal = self.design.goal;
        self.sum_over_pairs(|pair, sums| {
            let shorter = (pair.distance * (1.0 - self.rounding))
                .max(pair.limit.min(pair.distance.next_down()));
            self.for_each_within(pair, shorter, |position, through| {
                let [gain, progress] = &mut sums[position as usize];
                *gain += pair.gain(goal, through);
                if goal == Goal::Threshold && through > pair.limit {
                    *progress += pair.weight
                        * f64::from((pair.distance - through) / (pair.distance - pair.limit));
                }
            });
        })
    }

    /// The shortcut with the most gain plus `patience` times progress, and its gain. Progress
    /// breaks ties.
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

    /// Fills the budget. Progress counts for less as the budget runs out; with no `patience` this
    /// is plain greedy.
    fn fill(&mut self, patience: f64, mut after_each: impl FnMut(&[u32])) {
        while self.chosen.len() < self.design.budget {
            let later = (self.design.budget - self.chosen.len() - 1) as f64;
            let Some((position, _)) = self
                .best_next(patience * later / (later + 1.0))
                .filter(|_| !self.run.should_stop())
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

    /// Iterated local search from the run's best solution: drop some shortcuts, refill, swap.
    /// Offers what it finds.
    pub fn local_search(self) {
        let Self { design, run, .. } = self;
        let budget = design.budget.min(design.network.shortcuts.len()) as f64;
        let points = design.network.point_count() as f64;
        let rows = (self.forward.len() + self.backward.len()) as f64;
        let trial_cost =
            self.open.len() as f64 * (points + 1000.0) + budget * points * (rows + 1000.0);
        let mut trials = (EFFORT / trial_cost).min(4.0 * budget.powi(3)) as usize;
        // Each trial works on a copy of the tables.
        if trials < 2 * budget as usize || !memory::fits(4.0 * points * (rows + 4.0 * budget)) {
            return self.greedy(0.5);
        }
        let promising = top(
            self.ratings().iter().map(|[gain, progress]| gain + progress),
            10 * budget as usize,
        );
        let mut random = run.random(1);
        let mut kept = design.positions(&run.best_solution().unwrap_or_default());
        let mut best = Vec::new();
        let mut best_value = f64::NEG_INFINITY;
        let mut patience = 0.5;
        while trials > 0 && !run.should_stop() {
            let filled = {
                let mut tables = self.with(&kept);
                tables.fill(patience, |_| {});
                (tables.chosen, tables.value)
            };
            trials = trials.saturating_sub(1 + filled.0.len() - kept.len());
            let (solution, value) = swap(filled, 1e-6, &mut trials, run, |rest| {
                let rest = self.with(rest);
                rest.best_next(0.0).map(|(position, gain)| (position, rest.value + gain))
            });
            if value > best_value {
                run.offer(&design.items(&solution));
            }
            if value >= best_value {
                best = solution;
                best_value = value;
            }
            kept = random_part(&best, &mut random);
            // A shortcut that would not be picked for its own sake may draw the rest to a better
            // corridor.
            if random.random_bool(0.5) && kept.len() < design.budget {
                let rank = random.random_range(0..10 * best.len().max(1));
                kept.extend(promising.get(rank).filter(|new| !best.contains(new)));
            }
            patience = random.random_range(0.0..1.5);
        }
    }

    /// The shortcuts beside the shortest paths of the most pairs.
    pub fn most_central(&self) -> Vec<u32> {
        let shortcuts = &self.design.network.shortcuts;
        let counts = self.sum_over_pairs(|pair, sums| {
            self.for_each_within(pair, pair.distance, |position, through| {
                let old_way = through + self.saving(&shortcuts[position as usize]);
                sums[position as usize][0] +=
                    f64::from(old_way <= pair.distance * (1.0 + 2.0 * self.rounding));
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
                if self.design.goal == Goal::Threshold
                    || through < pair.distance * (1.0 - self.rounding)
                {
                    gains.push((position, pair.gain(self.design.goal, through)));
                }
            });
            restricted.add_pair(&mut gains)?;
        }
        Ok(restricted)
    }
}
