//! The Lagrangian bound, raised by the volume algorithm of Barahona and Anbil.
//!
//! With a price u on each row, at most its weight if it may stay uncovered, and any scale s ≥ 0,
//! every cover costs at least s (Σu − spare) + Σ min(0, cost − s × load), where a column's load is
//! the price of its rows.

use super::instance::Cover;
use crate::engines::budget::Decision;
use crate::solve::Run;
use crate::solve::tolerance::{LONG_SUM, safe_difference};

/// Where the ascent stands, so that it can go on in a similar instance.
#[derive(Clone, Debug, Default)]
pub(crate) struct Duals {
    /// For each row; all 0 to start afresh.
    pub multipliers: Vec<f64>,
    /// For each column, how often it was in the relaxed solution of late. This nears an optimum of
    /// the LP.
    pub primal: Vec<f64>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Relaxation {
    pub bound: f64,
    /// Taking a column raises the bound by a positive reduced cost, and dropping it by a negative
    /// one's size.
    pub reduced_costs: Vec<f64>,
    /// The matrix entries that were visited.
    pub work: usize,
}

impl Relaxation {
    /// What holds for each column in every cover that costs at most `cutoff`, which the bound must
    /// not exceed.
    pub(super) fn decisions(&self, cutoff: f64) -> Vec<Decision> {
        let decision = |&reduced: &f64| match (
            self.bound + reduced.abs() * (1.0 - LONG_SUM) > cutoff,
            reduced > 0.0,
        ) {
            (false, _) => Decision::Free,
            (true, true) => Decision::Out,
            (true, false) => Decision::In,
        };
        self.reduced_costs.iter().map(decision).collect()
    }
}

// These only affect how fast the bound rises.
/// A step aims this share of the way to the target, at first.
const FIRST_STEP: f64 = 0.2;
const STEP_RANGE: std::ops::RangeInclusive<f64> = 1e-4..=2.0;
const STEP_GROWTH: f64 = 1.2;
const STEP_DECAY: f64 = 0.66;
/// The most that one relaxed solution counts in the running means.
const MOST_WEIGHT: f64 = 0.2;
/// The target lies above the bound by a share in this range, however near or far the cutoff is.
const LEAST_AIM: f64 = 0.01;
const MOST_AIM: f64 = 0.2;
/// A bound below this share of the cutoff says nothing about the scale.
const LEAST_SCALE: f64 = 0.05;
const LEAST_SLOPE: f64 = 1e-3;
/// A column with a smaller load is not bought in a partial cover.
const LEAST_LOAD: f64 = 1e-9;
/// Setting up costs about as much as this many steps.
const SETUP_STEPS: usize = 10;

/// The relaxed problem, solved at some multipliers.
#[derive(Clone, Default)]
struct Point {
    multipliers: Vec<f64>,
    loads: Vec<f64>,
    scale: f64,
    value: f64,
    /// The columns of the relaxed solution, with their shares.
    chosen: Vec<(u32, f64)>,
}

impl Cover {
    /// Raises the bound for about `rounds` steps, or until it exceeds the finite `cutoff`.
    pub fn relax(&self, duals: &mut Duals, cutoff: f64, rounds: usize, run: &Run) -> Relaxation {
        let ceiling = |row| if self.is_mandatory(row) { f64::INFINITY } else { self.weights[row] };
        let ceilings: Vec<f64> = (0..self.rows.len()).map(ceiling).collect();
        let multipliers = duals
            .multipliers
            .iter()
            .zip(&ceilings)
            .map(|(price, &ceiling)| price.min(ceiling))
            .collect();
        let mut best = Point { multipliers, ..Point::default() };
        self.evaluate(&mut best);
        if best.value <= 0.0 {
            best.multipliers = self.first_multipliers();
            self.evaluate(&mut best);
        }
        let mut trial = best.clone();
        let mut mean_slack = Vec::new();
        let mut slack = Vec::new();
        self.slack(
            (0..).zip(duals.primal.iter().copied()).filter(|entry| entry.1 > 0.0),
            &mut mean_slack,
        );
        self.slack(best.chosen.iter().copied(), &mut slack);
        let patience = (rounds / 25).clamp(3, 20);
        let mut step_factor = FIRST_STEP;
        let mut failures = 0;
        let mut round = 0;
        let mut direction = vec![0.0; self.rows.len()];
        while round < rounds
            && best.value <= cutoff
            && best.scale > 0.0
            && step_factor > *STEP_RANGE.start()
            && !run.should_stop()
        {
            // Later steps weigh less, so that the means settle.
            let most = MOST_WEIGHT * (1.0 - 0.9 * round as f64 / rounds as f64);
            let share = shortest_mix(&mean_slack, &slack).clamp(most / 10.0, most);
            mean_slack
                .iter_mut()
                .zip(&slack)
                .for_each(|(mean, slack)| *mean += share * (slack - *mean));
            duals.primal.iter_mut().for_each(|primal| *primal *= 1.0 - share);
            trial
                .chosen
                .iter()
                .for_each(|&(column, amount)| duals.primal[column as usize] += share * amount);
            round += 1;

            let rows =
                mean_slack.iter().zip(&best.multipliers).zip(ceilings.iter().zip(&self.weights));
            for (step, ((&mean, &price), (&ceiling, &weight))) in direction.iter_mut().zip(rows) {
                let is_stuck = (mean < 0.0) & (price <= 0.0) | (mean >= 0.0) & (price >= ceiling);
                *step = if is_stuck { 0.0 } else { mean * weight };
            }
            let slope = sum_of(&direction, &mean_slack, |step, mean| step * mean);
            let gap = (cutoff - best.value)
                .min(MOST_AIM * best.value.max(LEAST_SCALE * cutoff))
                .max(LEAST_AIM * best.value);
            let length = step_factor * gap / (best.scale * f64::max(slope, LEAST_SLOPE));
            let moved = best.multipliers.iter().zip(&direction).zip(&ceilings);
            trial.multipliers.clear();
            trial.multipliers.extend(moved.map(|((price, step), &ceiling)| {
                at_most(positive(price + length * step), ceiling)
            }));
            self.evaluate(&mut trial);
            self.slack(trial.chosen.iter().copied(), &mut slack);
            if trial.value > best.value {
                if sum_of(&direction, &slack, |step, slack| step * slack) >= 0.0 {
                    step_factor = (step_factor * STEP_GROWTH).min(*STEP_RANGE.end());
                }
                std::mem::swap(&mut best.multipliers, &mut trial.multipliers);
                std::mem::swap(&mut best.loads, &mut trial.loads);
                best.value = trial.value;
                best.scale = trial.scale;
                failures = 0;
            } else {
                failures += 1;
                if failures % patience == 0 {
                    step_factor *= STEP_DECAY;
                }
            }
        }
        let relaxation = self.relaxation(&best, (round + SETUP_STEPS) * self.size());
        duals.multipliers = best.multipliers;
        relaxation
    }

    /// What these multipliers prove as they are.
    pub(super) fn priced(&self, multipliers: &[f64]) -> Relaxation {
        let mut point = Point { multipliers: multipliers.to_vec(), ..Point::default() };
        self.evaluate(&mut point);
        self.relaxation(&point, self.size())
    }

    fn relaxation(&self, point: &Point, work: usize) -> Relaxation {
        let reduced_costs = self
            .costs
            .iter()
            .zip(&point.loads)
            .map(|(cost, load)| cost - point.scale * load)
            .collect();
        Relaxation { bound: point.value, reduced_costs, work }
    }

    /// Prices that give a positive bound at once.
    fn first_multipliers(&self) -> Vec<f64> {
        if self.is_partial() {
            return self.weights.clone();
        }
        let share = |&column: &u32| {
            self.costs[column as usize] / self.columns.get(column as usize).len() as f64
        };
        self.rows.iter().map(|row| row.iter().map(share).reduce(f64::min).unwrap_or(0.0)).collect()
    }

    fn evaluate(&self, point: &mut Point) {
        let Point { multipliers, loads, chosen, .. } = point;
        loads.clear();
        loads.extend(
            self.columns
                .iter()
                .map(|rows| rows.iter().map(|&row| multipliers[row as usize]).sum::<f64>()),
        );
        let total = sum_of(multipliers, multipliers, |price, _| price);
        chosen.clear();
        let scale = if self.is_partial() {
            self.fill_knapsack(loads, total - self.spare, chosen)
        } else {
            // Which columns pay changes from step to step, so a branch on it would be mispredicted.
            chosen.resize(loads.len(), (0, 1.0));
            let mut count = 0;
            for ((load, cost), column) in loads.iter().zip(&self.costs).zip(0..) {
                chosen[count].0 = column;
                count += usize::from(load > cost);
            }
            chosen.truncate(count);
            1.0
        };
        let profit = sum_of(loads, &self.costs, |load, cost| positive(scale * load - cost));
        point.scale = scale;
        point.value = safe_difference(scale * total, scale * self.spare + profit);
    }

    /// Buys a load of `needed` as cheaply as fractions allow. The last column's cost per load is
    /// the best scale.
    fn fill_knapsack(&self, loads: &[f64], mut needed: f64, chosen: &mut Vec<(u32, f64)>) -> f64 {
        let loaded =
            (0..).zip(loads.iter().zip(&self.costs)).filter(|(_, (load, _))| **load > LEAST_LOAD);
        let mut offers: Vec<(f64, u32)> =
            loaded.map(|(column, (load, cost))| (cost / load, column)).collect();
        let mut rest = &mut offers[..];
        let mut scale = 0.0;
        while needed > 0.0 && !rest.is_empty() {
            let (cheaper, &mut (rate, column), dearer) = rest
                .select_nth_unstable_by_key(rest.len() / 4, |&(rate, column)| {
                    (rate.to_bits(), column)
                });
            let load: f64 = cheaper.iter().map(|offer| loads[offer.1 as usize]).sum();
            if load >= needed {
                rest = cheaper;
                continue;
            }
            chosen.extend(cheaper.iter().map(|offer| (offer.1, 1.0)));
            chosen.push((column, ((needed - load) / loads[column as usize]).min(1.0)));
            needed = needed - load - loads[column as usize];
            scale = rate;
            rest = dearer;
        }
        scale
    }

    /// How far each row is from being covered once.
    fn slack(&self, chosen: impl Iterator<Item = (u32, f64)>, slack: &mut Vec<f64>) {
        slack.clear();
        slack.resize(self.rows.len(), 1.0);
        for (column, amount) in chosen {
            self.columns.get(column as usize).iter().for_each(|&row| slack[row as usize] -= amount);
        }
    }
}

/// The share of `new` that makes its mix with `old` shortest.
fn shortest_mix(old: &[f64], new: &[f64]) -> f64 {
    let along = sum_of(old, new, |old, new| old * (old - new));
    let square = sum_of(old, new, |old, new| (old - new) * (old - new));
    if square > 0.0 { along / square } else { 1.0 }
}

/// Σ term(left, right), in separate sums that need not wait for each other.
#[inline]
fn sum_of(left: &[f64], right: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    const LANES: usize = 8;
    let left = left.as_chunks::<LANES>();
    let right = right.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (left, right) in left.0.iter().zip(right.0) {
        (0..LANES).for_each(|lane| sums[lane] += term(left[lane], right[lane]));
    }
    sums.into_iter()
        .chain(left.1.iter().zip(right.1).map(|(&left, &right)| term(left, right)))
        .sum()
}

/// Unlike `f64::max` and `f64::min`, these two are one instruction each.
#[inline]
fn positive(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}

#[inline]
fn at_most(value: f64, ceiling: f64) -> f64 {
    if value < ceiling { value } else { ceiling }
}
