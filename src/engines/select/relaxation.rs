//! The linear relaxation, by a restarted primal-dual iteration.
//!
//! Each column has a share from 0 to 1 that moves towards its gain, and each row a price that moves
//! against its cover. Any prices give a bound, so the iteration is only a way to find good ones: it
//! may be rough, and the form recomputes the bound from them in full precision.
//!
//! The step rules follow Applegate et al., "Practical Large-Scale Linear Programming using
//! Primal-Dual Hybrid Gradient".

use super::Task;
use crate::engines::budget::sum_of_largest;

/// An approximate solution of the relaxation and of its dual.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub prices: Vec<f64>,
    pub shares: Vec<f64>,
    sizes: StepSizes,
}

/// Step sizes, which carry over to a similar instance.
#[derive(Clone, Copy, Debug)]
struct StepSizes {
    step: f64,
    /// Above 1, prices move faster than shares.
    balance: f64,
}

impl Point {
    pub fn new(prices: Vec<f64>, shares: Vec<f64>) -> Self {
        Self { prices, shares, sizes: StepSizes { step: 1.0, balance: 1.0 } }
    }

    /// Another point, with the same step sizes.
    pub fn with(&self, prices: Vec<f64>, shares: Vec<f64>) -> Self {
        Self { prices, shares, sizes: self.sizes }
    }
}

/// The side of the iteration that holds the prices. `mean_of` picks their mean over that many
/// passes, not the last.
pub(crate) trait Rows {
    /// Takes new shares and their change, moves the prices at `speed`, and adds to `gains` what
    /// each column collects.
    fn advance(&mut self, shares: &[f64], change: &[f32], speed: f64, gains: &mut [f64]) -> Sums;
    /// The loss under `shares`, which are the last ones or their mean.
    fn loss(&self, shares: &[f64], mean_of: Option<usize>) -> f64;
    /// Keeps the prices as the best so far.
    fn keep(&mut self, mean_of: Option<usize>);
    /// Goes on from these prices with new means. Returns the squared distance from the last
    /// restart.
    fn restart(&mut self, mean_of: Option<usize>) -> f64;
}

/// Sums over the rows after a pass.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sums {
    pub prices: f64,
    /// The squared length of the change in prices.
    pub movement: f64,
}

pub(crate) struct Columns<'a> {
    /// What each column saves apart from the rows.
    pub own: &'a [f64],
    /// The loss that no column saves.
    pub lost: f64,
    pub budget: usize,
    /// The weight behind each column: the heavier, the slower its share moves.
    pub masses: Vec<f64>,
}

/// When to give up on a bound that will not pass the cutoff.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    pub iterations: usize,
    /// Stop once the relaxation's own gap is this share of the distance to the cutoff.
    pub accuracy: f64,
}

impl Effort {
    /// Between two rounds of pricing.
    pub const PRICING: Self = Self { iterations: 200, accuracy: 0.1 };
    pub(super) const ROOT: Self = Self { iterations: 400, accuracy: 0.1 };
    pub(super) const NODE: Self = Self { iterations: 200, accuracy: 0.4 };
}

// These only set the speed: no proof rests on them.

/// A column with a larger primal value is in use.
pub(crate) const IN_USE: f64 = 1e-3;
const CHECK_EVERY: usize = 8;
const SINGLE_PRECISION: f64 = 1e-6;
const CONVERGED: f64 = 1e-8;
/// The iteration restarts once its gap has shrunk by this factor.
const RESTART_DECAY: f64 = 0.3;
/// No column counts as lighter than this share of the mean.
const LEAST_MASS: f64 = 1e-4;
const STEP_GROWTH: f64 = 1.05;
const STEP_SAFETY: f64 = 0.45;
/// The least and the greatest step.
const STEPS: (f64, f64) = (0.5, 100.0);
const MOST_LEVEL_STEPS: usize = 60;
const MOST_BALANCE: f64 = 50.0;
const MOST_REBALANCING: f64 = 10.0;
const BALANCE_SMOOTHING: f64 = 0.3;

/// Iterates until the bound passes the cutoff or plainly will not, and returns about that bound.
/// The best shares go to `point`, and the best prices stay with `rows`.
pub(crate) fn optimise(
    rows: &mut dyn Rows,
    columns: Columns,
    point: &mut Point,
    task: &Task,
) -> f64 {
    let mut state = Iteration::new(rows, columns, point);
    let mut best = state.estimate(&state.now, None);
    let mut gap_at_restart = best.gap();
    state.rows.keep(None);
    point.shares.clone_from(&state.now.shares);
    // Single precision may show a bound a little higher than it is.
    let convincing = task.cutoff + SINGLE_PRECISION * state.now.prices;
    let mut iterations = 0;
    while iterations < task.effort.iterations && best.lower <= convincing && !task.run.should_stop()
    {
        (0..CHECK_EVERY).for_each(|_| state.step());
        iterations += CHECK_EVERY;
        let mean = state.total.divided(state.passes);
        let [now_gap, mean_gap] =
            [(&state.now.clone(), None), (&mean, Some(state.passes))].map(|(iterate, mean_of)| {
                let estimate = state.estimate(iterate, mean_of);
                if estimate.lower > best.lower {
                    best.lower = estimate.lower;
                    state.rows.keep(mean_of);
                }
                if estimate.upper < best.upper {
                    best.upper = estimate.upper;
                    point.shares.clone_from(&iterate.shares);
                }
                estimate.gap()
            });
        if best.gap()
            <= task.effort.accuracy * (task.cutoff - best.lower).max(0.0)
                + CONVERGED * best.upper.abs()
        {
            break;
        }
        let gap = now_gap.min(mean_gap);
        if gap < RESTART_DECAY * gap_at_restart || 3 * state.passes > iterations {
            state.restart((mean_gap < now_gap).then_some(mean));
            gap_at_restart = gap;
        }
    }
    task.run.count("relaxation_steps", iterations);
    point.sizes = state.sizes;
    best.lower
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
}

impl Iterate {
    fn zero(columns: usize) -> Self {
        Self { shares: vec![0.0; columns], gains: vec![0.0; columns], prices: 0.0 }
    }

    fn divided(&self, count: usize) -> Self {
        let divide = |values: &[f64]| values.iter().map(|value| value / count as f64).collect();
        Self {
            shares: divide(&self.shares),
            gains: divide(&self.gains),
            prices: self.prices / count as f64,
        }
    }
}

struct Iteration<'a> {
    rows: &'a mut dyn Rows,
    columns: Columns<'a>,
    sizes: StepSizes,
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
}

impl<'a> Iteration<'a> {
    fn new(rows: &'a mut dyn Rows, columns: Columns<'a>, point: &Point) -> Self {
        let count = point.shares.len();
        let least_mass =
            (LEAST_MASS * columns.masses.iter().sum::<f64>() / count as f64).max(1e-200);
        let mut state = Self {
            rows,
            sizes: point.sizes,
            steps: columns.masses.iter().map(|mass| mass.max(least_mass).recip()).collect(),
            columns,
            level: 0.0,
            now: Iterate { shares: point.shares.clone(), ..Iterate::zero(count) },
            total: Iterate::zero(count),
            passes: 0,
            shares_at_restart: Vec::new(),
            change: vec![0.0; count],
            scratch: vec![0.0; count],
        };
        state.move_shares(1.0);
        state.change = state.now.shares.iter().map(|&share| share as f32).collect();
        state.move_prices(0.0);
        state.rows.restart(None);
        state.shares_at_restart = state.now.shares.clone();
        state
    }

    fn step(&mut self) {
        let StepSizes { step, balance } = self.sizes;
        self.move_shares(step / balance);
        let sums = self.move_prices(step * balance);
        let mut movement = sums.movement / balance;
        let mut interaction = 0.0;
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
        self.sizes.step = (step * STEP_GROWTH)
            .min(STEP_SAFETY * movement / interaction.abs())
            .clamp(STEPS.0, STEPS.1);
    }

    /// Leaves the old gains in `scratch`.
    fn move_prices(&mut self, speed: f64) -> Sums {
        std::mem::swap(&mut self.scratch, &mut self.now.gains);
        self.now.gains.copy_from_slice(self.columns.own);
        let sums = self.rows.advance(&self.now.shares, &self.change, speed, &mut self.now.gains);
        self.now.prices = sums.prices;
        sums
    }

    /// Moves each share by its gain over the level, with the level found so that the shares add up
    /// to the budget.
    fn move_shares(&mut self, speed: f64) {
        let now = &mut self.now;
        let steps = &self.steps;
        let budget = self.columns.budget as f64;
        let mut low = f64::INFINITY;
        let mut high = f64::NEG_INFINITY;
        for (step, gain) in steps.iter().zip(&now.gains) {
            let reach = (speed * step).recip();
            low = low.min(gain - reach);
            high = high.max(gain + reach);
        }
        for _ in 0..MOST_LEVEL_STEPS {
            let mut excess = -budget;
            let mut slope = 0.0;
            for (column, share) in self.scratch.iter_mut().enumerate() {
                let wanted =
                    now.shares[column] + speed * steps[column] * (now.gains[column] - self.level);
                *share = wanted.clamp(0.0, 1.0);
                excess += *share;
                slope += if *share == wanted { speed * steps[column] } else { 0.0 };
            }
            if excess.abs() < CONVERGED {
                break;
            }
            (low, high) = if excess > 0.0 {
                (low.max(self.level), high)
            } else {
                (low, high.min(self.level))
            };
            let newton = self.level + excess / slope;
            self.level = if low < newton && newton < high { newton } else { low.midpoint(high) };
        }
        for ((change, share), &new) in
            self.change.iter_mut().zip(&mut now.shares).zip(&self.scratch)
        {
            *change = (new - *share) as f32;
            *share = new;
        }
    }

    fn estimate(&self, iterate: &Iterate, mean_of: Option<usize>) -> Estimate {
        let Columns { own, lost, budget, .. } = self.columns;
        let all = lost + own.iter().sum::<f64>();
        let saved: f64 = own.iter().zip(&iterate.shares).map(|(own, share)| own * share).sum();
        Estimate {
            lower: all + iterate.prices - sum_of_largest(iterate.gains.clone(), budget),
            upper: all + self.rows.loss(&iterate.shares, mean_of) - saved,
        }
    }

    /// Begins new means, from the old `mean` if it is given, and balances the steps by how far each
    /// side has come.
    fn restart(&mut self, mean: Option<Iterate>) {
        let price_distance = self.rows.restart(mean.as_ref().map(|_| self.passes));
        if let Some(mean) = mean {
            self.now = mean;
        }
        self.total = Iterate::zero(self.steps.len());
        self.passes = 0;
        let moves = self.now.shares.iter().zip(&self.shares_at_restart).zip(&self.steps);
        let share_distance: f64 =
            moves.map(|((now, then), step)| (now - then).powi(2) / step).sum();
        self.shares_at_restart.clone_from(&self.now.shares);
        let ratio = (price_distance / share_distance).sqrt();
        if ratio.is_normal() {
            self.sizes.balance = (self.sizes.balance
                * (ratio / self.sizes.balance)
                    .clamp(MOST_REBALANCING.recip(), MOST_REBALANCING)
                    .powf(BALANCE_SMOOTHING))
            .clamp(MOST_BALANCE.recip(), MOST_BALANCE);
        }
    }
}
