//! Greedy choices under requirements, or where an element needs several sets.

use super::instance::{Covering, Goal};
use crate::base::Lists;
use crate::engines::budget::{Budget, Decision};
use crate::engines::lazy_greedy::LazyGreedy;
use crate::solve::{Item, Run};

/// The covers that are tried while the multipliers of the requirements settle.
const MULTIPLIER_STEPS: usize = 30;
/// The entries that the local search for maximum coverage may visit.
const LOCAL_SEARCH_WORK: usize = 100_000_000;
const MOST_ROUNDS: usize = 200;
/// Stands in for a price of 0 or less in a ratio.
const ALMOST_FREE: f64 = 1e-200;

pub(super) struct Greedy<'a> {
    covering: &'a Covering,
    /// The elements of each set.
    members: Lists,
    budget: Budget,
    fixed: Vec<u32>,
    run: &'a Run,
}

impl Covering {
    pub(super) fn offer_greedy(&self, polish: bool, run: &Run) {
        let greedy = Greedy::new(self, run);
        match self.goal {
            Goal::Cheapest { spare } => greedy.cheapest(spare),
            Goal::Most { .. } => greedy.most(polish),
        }
    }
}

impl<'a> Greedy<'a> {
    pub fn new(covering: &'a Covering, run: &'a Run) -> Self {
        Self {
            covering,
            members: covering.holders.transposed(covering.costs.len()),
            budget: covering.budget(run),
            fixed: covering.sets_that_are(Decision::In),
            run,
        }
    }

    fn offer(&self, sets: &[u32]) -> Option<f64> {
        self.run.offer(&Item::singles(sets.iter().copied()))
    }

    /// Offers a choice that follows `primal`, which says from 0 to 1 how much each set is wanted.
    pub fn round(&self, primal: &[f64]) {
        /// Keeps the costs in play among sets that are wholly wanted.
        const FULL: f64 = 1.001;
        let covering = self.covering;
        match covering.goal {
            Goal::Cheapest { spare } => {
                let prices: Vec<f64> = covering
                    .costs
                    .iter()
                    .zip(primal)
                    .map(|(cost, value)| cost * (FULL - value))
                    .collect();
                self.offer_completed(&self.cover_at(&prices, spare));
            }
            Goal::Most { .. } => {
                if let Some(sets) = self.budget.fit(primal, &covering.decisions).found() {
                    self.offer(&sets);
                }
            }
        }
    }

    /// Adds to a cover the cheapest sets that make it meet the requirements, if there are any.
    fn offer_completed(&self, cover: &[u32]) {
        if self.budget.allows(cover) {
            self.offer(cover);
            return;
        }
        let mut decisions = self.covering.decisions.clone();
        cover.iter().for_each(|&set| decisions[set as usize] = Decision::In);
        let savings: Vec<f64> = self.covering.costs.iter().map(|cost| -cost).collect();
        if let Some(sets) = self.budget.fit(&savings, &decisions).found() {
            self.offer(&sets);
        }
    }

    /// Charges each set for what it uses of each requirement, at a rate that follows the excess.
    fn cheapest(&self, spare: usize) {
        let costs = &self.covering.costs;
        let rows = self.run.requirements.rows();
        let mut multipliers = vec![0.0; rows.len()];
        let mut prices = costs.clone();
        for step in 1..=MULTIPLIER_STEPS {
            let cover = self.cover_at(&prices, spare);
            self.offer_completed(&cover);
            if self.run.should_stop() {
                return;
            }
            let cost: f64 = cover.iter().map(|&set| costs[set as usize]).sum();
            let items = Item::singles(cover);
            prices.clone_from(costs);
            for (row, multiplier) in rows.clone().zip(&mut multipliers) {
                let (lower, upper) = row.range();
                let used = row.sum(&items);
                let size =
                    items.iter().map(|&item| row.amount(item).abs()).sum::<f64>() + row.limit.abs();
                let change = cost / size.max(ALMOST_FREE) / (step as f64).sqrt();
                *multiplier = match () {
                    () if used > upper => *multiplier + change,
                    () if used < lower => *multiplier - change,
                    () => *multiplier * (1.0 - 0.5 / step as f64),
                };
                for (price, set) in prices.iter_mut().zip(0..) {
                    *price += *multiplier * row.amount(Item::Single(set));
                }
            }
            if multipliers.iter().all(|&multiplier| multiplier == 0.0) {
                return;
            }
        }
    }

    /// Takes the set that helps the most elements for its price, then drops the needless ones.
    fn cover_at(&self, prices: &[f64], spare: usize) -> Vec<u32> {
        let mut needs: Vec<isize> =
            self.covering.needs().into_iter().map(|need| need as isize).collect();
        let mut open = needs.iter().filter(|&&need| need > 0).count();
        let free = self.covering.sets_that_are(Decision::Free);
        let mut queue = LazyGreedy::new(free.into_iter().map(|set| (set, f64::INFINITY)));
        let members =
            |set: u32| self.members.get(set as usize).iter().map(|&element| element as usize);
        let mut chosen = Vec::new();
        while open > spare {
            let ratio = |set: u32| {
                members(set).filter(|&element| needs[element] > 0).count() as f64
                    / prices[set as usize].max(ALMOST_FREE)
            };
            let Some((set, _)) = queue.pop(ratio) else { break };
            for element in members(set) {
                needs[element] -= 1;
                open -= usize::from(needs[element] == 0);
            }
            chosen.push(set);
        }
        chosen.sort_by(|&a, &b| prices[b as usize].total_cmp(&prices[a as usize]));
        chosen.retain(|&set| {
            let loss = members(set).filter(|&element| needs[element] == 0).count();
            let is_needed = open + loss > spare;
            if !is_needed {
                open += loss;
                members(set).for_each(|element| needs[element] += 1);
            }
            is_needed
        });
        [&self.fixed[..], &chosen].concat()
    }

    fn most(&self, polish: bool) {
        let covering = self.covering;
        let free = covering.sets_that_are(Decision::Free);
        let Goal::Most { budget } = covering.goal else { return };
        let budget = Budget::at_most(budget - self.fixed.len()).requiring(
            &self.run.requirements,
            &Item::singles(free.iter().copied()),
            &Item::singles(self.fixed.iter().copied()),
        );
        let first_needs = covering.needs();
        // A set gets its share of an element that still needs several.
        let gains = |chosen: &[u32]| {
            let mut needs = first_needs.clone();
            for &element in
                chosen.iter().flat_map(|&item| self.members.get(free[item as usize] as usize))
            {
                needs[element as usize] = needs[element as usize].saturating_sub(1);
            }
            let share = |(&need, weight): (&usize, &f64)| {
                if need == 0 { 0.0 } else { weight / (need * need) as f64 }
            };
            let shares: Vec<f64> = needs.iter().zip(&covering.weights).map(share).collect();
            let gain = |&set: &u32| {
                self.members.get(set as usize).iter().map(|&element| shares[element as usize]).sum()
            };
            free.iter().map(gain).collect()
        };
        let value = |chosen: &[u32]| {
            let sets: Vec<u32> = chosen
                .iter()
                .map(|&item| free[item as usize])
                .chain(self.fixed.iter().copied())
                .collect();
            self.offer(&sets).unwrap_or(f64::NEG_INFINITY)
        };
        let Some(start) = budget.greedy(&[], self.run, gains) else { return };
        let size = self.members.entry_count() + 100 * free.len() + 1;
        let rounds = if polish {
            (LOCAL_SEARCH_WORK / size).min(MOST_ROUNDS).min(start.len() * free.len())
        } else {
            0
        };
        budget.local_search(start, rounds, self.run, gains, value);
    }
}
