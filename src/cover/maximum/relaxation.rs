//! The linear relaxation, by a restarted primal-dual iteration.
//!
//! Each column has a share from 0 to 1, and each row a price from 0 to its weight. Any prices give a bound:
//! their sum, less the largest totals that a full choice of columns can collect. So the iteration is only a
//! way to find good prices, and the bound is recomputed from them in full precision.
//!
//! The step rules follow Applegate et al., "Practical Large-Scale Linear Programming using Primal-Dual
//! Hybrid Gradient".

use super::blocks::{Blocks, Sums};
use super::residual::{Decision, Residual, count, largest, sum_of_largest};
use crate::solve::Run;

pub(crate) fn knob(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

/// An approximate solution of the relaxation and of its dual.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub prices: Vec<f64>,
    pub shares: Vec<f64>,
    pub(super) pace: Pace,
}

/// Step sizes, which carry over to a similar instance.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    step: f64,
    /// Above 1, prices move faster than shares.
    balance: f64,
}

impl Point {
    pub fn new(prices: Vec<f64>, shares: Vec<f64>) -> Self {
        Self { prices, shares, pace: Pace { step: 1.0, balance: knob("BAL", 1.0) } }
    }

    /// The columns with the largest shares.
    pub(super) fn rounded(&self, budget: usize) -> Vec<u32> {
        largest(&self.shares, budget)
    }
}

/// What some prices prove.
#[derive(Clone, Debug)]
pub(super) struct Bound {
    /// No choice loses less.
    pub loss: f64,
    /// What each column collects; minus infinity for one that is not free.
    pub gains: Vec<f64>,
}

impl Bound {
    /// Rows that a column taken in `decisions` covers must have no price.
    pub fn new(residual: &Residual, decisions: &[Decision], prices: &[f64]) -> Self {
        let gain = |(column, &decision)| {
            if decision == Decision::Free { residual.total(column, prices) } else { f64::NEG_INFINITY }
        };
        let gains: Vec<f64> = decisions.iter().enumerate().map(gain).collect();
        let collected = sum_of_largest(&mut gains.clone(), residual.budget - count(decisions, Decision::In));
        let own =
            residual.own.iter().zip(decisions).filter(|(_, decision)| **decision != Decision::In).map(|(own, _)| own);
        let charged = residual.lost + own.chain(prices).sum::<f64>();
        Self { loss: charged - collected - 2e-11 * (charged + collected), gains }
    }
}

/// When to give up on a bound that will not pass the cutoff.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effort {
    pub iterations: usize,
    /// Stop once the relaxation's own gap is this share of the distance to the cutoff.
    pub accuracy: f64,
}

impl Effort {
    pub fn pricing() -> Self {
        Self { iterations: knob("PIT", 200.0) as usize, accuracy: knob("PACC", 0.1) }
    }
    pub fn root() -> Self {
        Self { iterations: knob("RIT", 400.0) as usize, accuracy: knob("RACC", 0.1) }
    }
    pub fn node() -> Self {
        Self { iterations: knob("NIT", 200.0) as usize, accuracy: knob("NACC", 0.3) }
    }
}

const CHECK_EVERY: usize = 8;

/// Improves `point` until its bound passes `cutoff`, or plainly will not.
pub(super) fn optimise(residual: &Residual, point: &mut Point, cutoff: f64, effort: Effort, run: &Run) -> Bound {
    let mut state = Iteration::new(residual, point);
    let mut best = state.estimate(&state.now, 1.0);
    let mut gap_at_restart = best.gap();
    state.blocks.keep(None);
    point.shares.clone_from(&state.now.shares);
    let (mut iterations, all_free) = (0, vec![Decision::Free; residual.column_count()]);
    let (art, suff) = (knob("ART", 0.36), knob("SUFF", 0.3));
    let trace = knob("TRACE", 0.0) > 1.0;
    // Single precision may show a bound a little higher than it is.
    let mut convincing = cutoff;
    while iterations < effort.iterations && !run.should_stop() {
        if best.lower > convincing {
            let exact = Bound::new(residual, &all_free, &state.blocks.best_prices(&residual.weights)).loss;
            if exact > cutoff {
                break;
            }
            convincing = best.lower + (cutoff - exact);
        }
        (0..CHECK_EVERY).for_each(|_| state.step());
        iterations += CHECK_EVERY;
        state.total.uncovered = state.blocks.mean_uncovered(state.passes) * state.passes as f64;
        let (now, mean) = (state.estimate(&state.now, 1.0), state.estimate(&state.total, state.passes as f64));
        for (estimate, mean_of, source) in [(now, None, &state.now), (mean, Some(state.passes), &state.total)] {
            if estimate.lower > best.lower {
                best.lower = estimate.lower;
                state.blocks.keep(mean_of);
            }
            if estimate.upper < best.upper {
                best.upper = estimate.upper;
                point.shares = source.shares.iter().map(|share| share / mean_of.unwrap_or(1) as f64).collect();
            }
        }
        if trace {
            eprintln!(
                "    it {iterations} now {:.2} {:.2} mean {:.2} {:.2} cutoff {cutoff:.2} {:?}",
                now.lower, now.upper, mean.lower, mean.upper, state.pace
            );
        }
        if best.gap() <= effort.accuracy * (cutoff - best.lower).max(0.0) + 1e-7 * best.upper.abs() {
            break;
        }
        let gap = now.gap().min(mean.gap());
        if gap < suff * gap_at_restart || state.passes as f64 >= art * iterations as f64 {
            state.restart(mean.gap() < now.gap());
            gap_at_restart = gap;
        }
    }
    run.count("iterations", iterations);
    run.count("work_k", iterations * residual.rows.entry_count() / 1000);
    (point.prices, point.pace) = (state.blocks.best_prices(&residual.weights), state.pace);
    Bound::new(residual, &all_free, &point.prices)
}

/// The relaxation's optimum lies about between these.
#[derive(Clone, Copy, Debug)]
struct Estimate {
    lower: f64,
    upper: f64,
}

impl Estimate {
    fn gap(self) -> f64 {
        self.upper - self.lower
    }
}

/// The column side of one iterate, or the sum of several.
#[derive(Clone, Debug)]
struct Iterate {
    shares: Vec<f64>,
    gains: Vec<f64>,
    prices: f64,
    uncovered: f64,
}

impl Iterate {
    fn zero(columns: usize) -> Self {
        Self { shares: vec![0.0; columns], gains: vec![0.0; columns], prices: 0.0, uncovered: 0.0 }
    }
}

struct Iteration<'a> {
    residual: &'a Residual,
    blocks: Blocks,
    pace: Pace,
    /// How fast each column's share moves.
    steps: Vec<f64>,
    /// The gain at which a share neither grows nor shrinks.
    level: f64,
    now: Iterate,
    total: Iterate,
    passes: usize,
    shares_at_restart: Vec<f64>,
    change: Vec<f32>,
    scratch: Vec<f64>,
    smooth: f64,
    grow: f64,
}

impl<'a> Iteration<'a> {
    fn new(residual: &'a Residual, point: &Point) -> Self {
        let count = residual.column_count();
        // A row that outweighs what a column can gain is in effect a constraint, and its full weight would swamp the steps.
        let mean = residual.weights.iter().sum::<f64>() / residual.rows.len().max(1) as f64;
        let heavy = (point.prices.iter().sum::<f64>() / residual.budget.max(1) as f64).max(mean);
        let masses: Vec<f64> = residual.weights.iter().map(|weight| weight.min(heavy)).collect();
        let power = knob("POW", 1.0);
        let row_steps: Vec<f64> = masses
            .iter()
            .zip(residual.rows.iter())
            .map(|(mass, row)| mass / (row.len().max(1) as f64).powf(power))
            .collect();
        let mass_of =
            |rows: &[u32]| rows.iter().map(|&row| masses[row as usize]).sum::<f64>().max(1e-3 * mean).max(1e-200);
        let mut state = Self {
            residual,
            blocks: Blocks::new(residual, &point.prices, &row_steps),
            pace: point.pace,
            steps: residual.rows_of.iter().map(|rows| mass_of(rows).recip()).collect(),
            level: 0.0,
            now: Iterate { shares: point.shares.clone(), ..Iterate::zero(count) },
            total: Iterate::zero(count),
            passes: 0,
            shares_at_restart: Vec::new(),
            change: vec![0.0; count],
            scratch: vec![0.0; count],
            smooth: knob("SMOOTH", 0.5),
            grow: knob("GROW", 1.05),
        };
        state.move_shares(1.0);
        state.change = state.now.shares.iter().map(|&share| share as f32).collect();
        state.move_prices(0.0);
        state.blocks.restart(None);
        state.shares_at_restart = state.now.shares.clone();
        state
    }

    fn step(&mut self) {
        let Pace { step, balance } = self.pace;
        self.move_shares(step / balance);
        let sums = self.move_prices(step * balance);
        let (mut movement, mut interaction) = (sums.movement / balance, 0.0);
        for column in 0..self.change.len() {
            let change = f64::from(self.change[column]);
            movement += balance * change * change / self.steps[column];
            interaction += change * (self.now.gains[column] - self.scratch[column]);
            self.total.shares[column] += self.now.shares[column];
            self.total.gains[column] += self.now.gains[column];
        }
        self.total.prices += sums.prices;
        self.passes += 1;
        // A step of 1 always converges; longer ones do while the two sides do not fight each other.
        self.pace.step = (step * self.grow).min(0.45 * movement / interaction.abs()).clamp(0.5, 100.0);
    }

    /// Leaves the old gains in `scratch`.
    fn move_prices(&mut self, speed: f64) -> Sums {
        std::mem::swap(&mut self.scratch, &mut self.now.gains);
        self.now.gains.copy_from_slice(&self.residual.own);
        let sums = self.blocks.advance(&self.change, speed, &mut self.now.gains);
        (self.now.prices, self.now.uncovered) = (sums.prices, sums.uncovered);
        sums
    }

    /// Moves each share by its gain over the level, with the level found so that the shares add up to the budget.
    fn move_shares(&mut self, speed: f64) {
        let (now, steps, budget) = (&mut self.now, &self.steps, self.residual.budget as f64);
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        for (step, gain) in steps.iter().zip(&now.gains) {
            let reach = (speed * step).recip();
            (low, high) = (low.min(gain - reach), high.max(gain + reach));
        }
        for _ in 0..60 {
            let (mut excess, mut slope) = (-budget, 0.0);
            for (column, share) in self.scratch.iter_mut().enumerate() {
                let wanted = now.shares[column] + speed * steps[column] * (now.gains[column] - self.level);
                *share = wanted.clamp(0.0, 1.0);
                excess += *share;
                slope += if *share == wanted { speed * steps[column] } else { 0.0 };
            }
            if excess.abs() < 1e-8 {
                break;
            }
            (low, high) = if excess > 0.0 { (low.max(self.level), high) } else { (low, high.min(self.level)) };
            let newton = self.level + excess / slope;
            self.level = if low < newton && newton < high { newton } else { low.midpoint(high) };
        }
        for ((change, share), &new) in self.change.iter_mut().zip(&mut now.shares).zip(&self.scratch) {
            (*change, *share) = ((new - *share) as f32, new);
        }
    }

    /// `iterate` is the sum of `count` iterates.
    fn estimate(&self, iterate: &Iterate, count: f64) -> Estimate {
        let Residual { own, lost, budget, .. } = self.residual;
        let all = lost + own.iter().sum::<f64>();
        let own_covered: f64 = own.iter().zip(&iterate.shares).map(|(own, share)| own * share).sum();
        Estimate {
            lower: all + (iterate.prices - sum_of_largest(&mut iterate.gains.clone(), *budget)) / count,
            upper: all + (iterate.uncovered - own_covered) / count,
        }
    }

    fn restart(&mut self, from_mean: bool) {
        let total = std::mem::replace(&mut self.total, Iterate::zero(self.steps.len()));
        let passes = std::mem::take(&mut self.passes);
        if from_mean {
            let mean = |totals: Vec<f64>| totals.into_iter().map(|total| total / passes as f64).collect();
            (self.now.shares, self.now.gains) = (mean(total.shares), mean(total.gains));
        }
        let price_distance = self.blocks.restart(from_mean.then_some(passes));
        let moves = self.now.shares.iter().zip(&self.shares_at_restart).zip(&self.steps);
        let share_distance: f64 = moves.map(|((now, then), step)| (now - then).powi(2) / step).sum();
        self.shares_at_restart.clone_from(&self.now.shares);
        let ratio = (price_distance / share_distance).sqrt() * knob("BIAS", 1.0);
        if ratio.is_normal() {
            self.pace.balance =
                (self.pace.balance * (ratio / self.pace.balance).clamp(0.1, 10.0).powf(self.smooth)).clamp(0.02, 50.0);
        }
    }
}
