//! Greedy selection, local search and rankings on the distance tables.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::problem::Payoff;
use super::restricted::Restricted;
use super::tables::DistanceTables;
use crate::Result;
use crate::base::memory;
use crate::engines::local_search::{IteratedSearch, PROGRESS_WEIGHT, Partial, search_within, top};
use crate::solve::{Item, Run};

/// Table cells that local search may scan: about a second.
const EFFORT: f64 = 6e9;

/// What visiting a pair or a point costs, in table cells.
const OVERHEAD: f64 = 1000.0;
/// For each shortcut of the budget, local search tries to force in this many promising ones.
const KICKS: usize = 10;
/// Values in single precision are equal within this share.
const NOISE: f64 = 1e-6;

impl Partial for DistanceTables<'_> {
    fn run(&self) -> &Run {
        self.run
    }

    fn budget(&self) -> usize {
        self.problem.budget
    }

    fn chosen(&self) -> &[u32] {
        &self.chosen
    }

    fn items(&self, positions: &[u32]) -> Vec<Item> {
        self.problem.items(positions)
    }

    fn add(&mut self, position: u32) {
        self.add_shortcut(position);
    }

    fn value(&self) -> f64 {
        self.value
    }

    fn ratings(&self, progress_weight: f64) -> Vec<f64> {
        let rating = |[gain, progress]: [f64; 2]| gain + progress_weight.max(NOISE) * progress;
        self.gains_and_progress().into_iter().map(rating).collect()
    }

    /// Progress also breaks ties.
    fn best_next(&self, progress_weight: f64) -> Option<(u32, f64)> {
        let mut best = (None, (0.0, 0.0));
        for ([gain, progress], position) in self.gains_and_progress().into_iter().zip(0..) {
            let key = (gain + progress_weight * progress, progress);
            if key > best.1 && !self.chosen.contains(&position) {
                best = (Some((position, self.value + gain)), key);
            }
        }
        best.0
    }
}

impl DistanceTables<'_> {
    /// For each shortcut its gain, and the weight of the way that it takes the other pairs towards
    /// their limits.
    fn gains_and_progress(&self) -> Vec<[f64; 2]> {
        let payoff = self.problem.payoff;
        self.sum_over_pairs(|pair, sums| {
            let shorter = (pair.distance * (1.0 - self.rounding))
                .max(pair.limit.min(pair.distance.next_down()));
            self.for_each_within(pair, shorter, |position, through| {
                let [gain, progress] = &mut sums[position as usize];
                *gain += pair.gain(payoff, through);
                if payoff == Payoff::Threshold && through > pair.limit {
                    *progress += pair.weight
                        * f64::from((pair.distance - through) / (pair.distance - pair.limit));
                }
            });
        })
    }

    /// Iterated local search from the run's best solution. Offers what it finds.
    pub fn local_search(self) -> Result<()> {
        let Self { problem, run, .. } = self;
        let budget = problem.budget.min(problem.network.shortcuts.len()) as f64;
        let points = problem.network.point_count() as f64;
        let rows = (self.forward.len() + self.backward.len()) as f64;
        let trial_cost =
            self.open.len() as f64 * (points + OVERHEAD) + budget * points * (rows + OVERHEAD);
        let trials = (EFFORT / trial_cost).min(4.0 * budget.powi(3)) as usize;
        let start = run.best_solution().map(|best| problem.positions(&best));
        if !run.requirements.is_empty() {
            return self.search_within(PROGRESS_WEIGHT, start, trials / 2);
        }
        if trials < 2 * budget as usize || !memory::fits(self.bytes()) {
            run.offer(&self.greedy(PROGRESS_WEIGHT));
            return Ok(());
        }
        let promising = top(
            self.gains_and_progress().iter().map(|[gain, progress]| gain + progress),
            KICKS * budget as usize,
        );

        IteratedSearch { empty: &self, trials, noise: NOISE }
            .run(start.unwrap_or_default(), |random| {
                promising.choose(random).copied().filter(|_| random.random_bool(0.5))
            });
        Ok(())
    }

    /// What a copy of the tables takes. Each trial of a search works on one.
    fn bytes(&self) -> f64 {
        let rows = self.forward.len() + self.backward.len() + 4 * self.problem.budget;
        4.0 * self.problem.network.point_count() as f64 * rows as f64
    }

    /// Offers greedy by gain per cost under the run's requirements, and what `rounds` exchanges
    /// find.
    pub fn search_within(
        &self,
        progress_weight: f64,
        start: Option<Vec<u32>>,
        rounds: usize,
    ) -> Result<()> {
        memory::require(2.0 * self.bytes(), "the search under requirements", "give fewer trips")?;
        let budget = self.problem.limits(&self.problem.all_positions(), self.run);
        search_within(self, &budget, progress_weight, start, rounds);
        Ok(())
    }

    /// Takes the shortcut with the largest gain, be it none, and the first among equals.
    pub fn plain_greedy(mut self) -> Vec<Item> {
        while self.chosen.len() < self.problem.budget {
            let ranking =
                top(self.gains_and_progress().iter().map(|sums| sums[0]), self.problem.budget);
            let next = ranking.into_iter().find(|position| !self.chosen.contains(position));
            let Some(position) = next.filter(|_| !self.run.should_stop()) else { break };
            self.add_shortcut(position);
        }
        self.problem.items(&self.chosen)
    }

    /// The shortcuts beside the shortest paths of the most pairs.
    pub fn most_central(&self) -> Vec<u32> {
        let shortcuts = &self.problem.network.shortcuts;
        let counts = self.sum_over_pairs(|pair, sums| {
            self.for_each_within(pair, pair.distance, |position, through| {
                let old_way = through + self.saving(&shortcuts[position as usize]);
                sums[position as usize][0] +=
                    f64::from(old_way <= pair.distance * (1.0 + 2.0 * self.rounding));
            });
        });
        top(counts.iter().map(|count| count[0]), self.problem.budget)
    }

    /// The problem in which a pair gains from one shortcut only.
    pub fn restricted(&self) -> Result<Restricted> {
        let mut restricted = Restricted::new(self.problem.network.shortcuts.len());
        let mut gains = Vec::new();
        for pair in self.open.iter().take_while(|_| !self.run.should_stop()) {
            gains.clear();
            self.for_each_within(pair, pair.limit, |position, through| {
                if self.problem.payoff == Payoff::Threshold
                    || through < pair.distance * (1.0 - self.rounding)
                {
                    gains.push((position, pair.gain(self.problem.payoff, through)));
                }
            });
            restricted.add_pair(&mut gains)?;
        }
        Ok(restricted)
    }
}
