//! Heuristics for any objective whose gains can be listed, under any budget.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::limits::{Budget, Decision};
use crate::solve::Run;

/// The most items that one step of the local search takes out.
const MOST_DROPPED: usize = 3;

impl Budget {
    /// Adds to `chosen` the item with the most gain per cost, among those of a plan that meets
    /// every requirement, until no plan has another. `gains` gives what each item would add to a
    /// choice, as finite numbers. `None` if nothing that fits is found.
    pub fn greedy(
        &self,
        chosen: &[u32],
        run: &Run,
        mut gains: impl FnMut(&[u32]) -> Vec<f64>,
    ) -> Option<Vec<u32>> {
        self.greedy_without(chosen, None, run, &mut gains)
    }

    /// Takes a few items out of `start` and fills up greedily without the first of them, `rounds`
    /// times. `value` scores a choice that fits, larger being better, and is the place to offer it.
    pub fn local_search(
        &self,
        start: Vec<u32>,
        rounds: usize,
        run: &Run,
        mut gains: impl FnMut(&[u32]) -> Vec<f64>,
        mut value: impl FnMut(&[u32]) -> f64,
    ) -> Vec<u32> {
        let mut random = run.random(start.len() as u64);
        let mut best = (value(&start), start);
        for round in 0..rounds {
            if best.1.is_empty() || run.should_stop() {
                break;
            }
            let mut kept = best.1.clone();
            // Each item is first replaced alone.
            let dropped = if round < kept.len() {
                kept.rotate_left(round);
                1
            } else {
                kept.shuffle(&mut random);
                random.random_range(1..=MOST_DROPPED.min(kept.len()) as u32) as usize
            };
            if let Some(next) =
                self.greedy_without(&kept[dropped..], Some(kept[0]), run, &mut gains)
            {
                let reached = value(&next);
                if reached > best.0 || (reached == best.0 && round >= kept.len()) {
                    best = (reached, next);
                }
            }
        }
        best.1
    }

    fn greedy_without(
        &self,
        chosen: &[u32],
        barred: Option<u32>,
        run: &Run,
        gains: &mut impl FnMut(&[u32]) -> Vec<f64>,
    ) -> Option<Vec<u32>> {
        let mut chosen = chosen.to_vec();
        let mut plan = None;
        while chosen.len() < self.most {
            let gains = gains(&chosen);
            let mut decisions = vec![Decision::Free; gains.len()];
            chosen.iter().for_each(|&item| decisions[item as usize] = Decision::In);
            barred.into_iter().for_each(|item| decisions[item as usize] = Decision::Out);
            let Some(found) = self.fit(&gains, &decisions).found() else { break };
            let prices = self.best(&gains, &decisions)?;
            let gain_per_cost = |item: u32| {
                let gain = gains[item as usize];
                let cost = gain - prices.reduced[item as usize] + prices.last_in.max(0.0);
                (if cost > 0.0 { gain / cost } else { f64::INFINITY }, gain)
            };
            let is_better = |a: &u32, b: &u32| {
                gain_per_cost(*a).partial_cmp(&gain_per_cost(*b)).unwrap_or(b.cmp(a))
            };
            let next = found[chosen.len()..].iter().copied().rev().max_by(is_better);
            plan = Some(found);
            let Some(next) = next.filter(|_| !run.should_stop()) else { break };
            chosen.push(next);
        }
        plan.or_else(|| self.allows(&chosen).then_some(chosen))
    }
}
