//! One pair's part of the linear program over sets of shortcuts.
//!
//! A column is a set that helps the pair, and its columns add up to 1 at most. A row says that
//! those with a certain shortcut add up to no more than the shortcut's own variable. The duals of
//! the rows are prices. Any prices give a majorant: the pair gains no more than the prices of the
//! shortcuts taken, plus the best profit of any set.
//!
//! The program has a row for nearly every pair and shortcut, too many for the simplex method, so it
//! is solved by primal-dual steps (Chambolle and Pock). Amounts are shares of the pair's weight.

use super::pricing::{BARRED, Pricer, STEPS};
use super::problem::{Pair, Payoff};
use super::shares::Entry;
use crate::engines::majorants::Majorant;

/// A column leaves after so many rounds without use.
const MOST_IDLE: u8 = 6;
/// A pair whose best known profit is this near its weight is conceded.
const CONCEDED: f32 = 0.005;

#[derive(Clone, Copy, Debug)]
struct Row {
    slot: u32,
    price: f32,
}

#[derive(Clone, Debug)]
struct Column {
    /// Places among the block's rows.
    rows: Vec<u32>,
    /// Of its path; only where savings count.
    length: f64,
    worth: f32,
    value: f32,
    idle: u8,
}

#[derive(Clone, Debug)]
pub(super) struct Block {
    /// Its place among the root's pairs.
    pub index: u32,
    /// With its distance at this node.
    pair: Pair,
    /// The most that it can gain.
    weight: f64,
    payoff: Payoff,
    /// Sorted by slot. The pair cannot use any other shortcut.
    rows: Vec<Row>,
    columns: Vec<Column>,
    /// The rows that some column is in, each with its step length.
    active: Vec<(u32, f32)>,
    /// The dual of the row that limits the sum of the columns.
    profit: f32,
}

/// The rows of one shortcut, each times the weight of its pair.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    /// The prices of those that some column is in, and of the others.
    pub active: f64,
    pub idle: f64,
    /// Their number.
    pub load: f64,
}

/// What has become of a shortcut since the parent node.
#[derive(Clone, Copy)]
pub(super) enum Change {
    Taken,
    Dropped,
    MovedTo(u32),
}

impl Block {
    /// The shares are prices at which no set makes a profit.
    pub fn new(index: u32, pair: Pair, weight: f64, payoff: Payoff, shares: &[Entry]) -> Self {
        let rows =
            shares.iter().map(|entry| Row { slot: entry.slot, price: entry.share }).collect();
        Self {
            index,
            pair,
            weight,
            payoff,
            rows,
            columns: Vec::new(),
            active: Vec::new(),
            profit: 0.0,
        }
    }

    pub fn pair(&self) -> &Pair {
        &self.pair
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.rows[..]) + 128 * self.columns.len()
    }

    /// Takes over the prices and the columns that the same pair had at the parent node.
    pub fn inherit(&mut self, parent: &Self, changes: &[Change]) {
        let ratio = (parent.weight / self.weight).min(1e6) as f32;
        let mut place = 0;
        let mut moved = |row: &Row| match changes[row.slot as usize] {
            Change::MovedTo(slot) => {
                place += self.rows[place..].iter().take_while(|row| row.slot < slot).count();
                let Some(own) = self.rows.get_mut(place).filter(|own| own.slot == slot) else {
                    return Change::Dropped;
                };
                own.price = (ratio * row.price).min(1.0);
                Change::MovedTo(place as u32)
            }
            other => other,
        };
        let places: Vec<Change> = parent.rows.iter().map(&mut moved).collect();
        for column in &parent.columns {
            let changes = column.rows.iter().map(|&row| places[row as usize]);
            if changes.clone().all(|change| !matches!(change, Change::Dropped)) {
                let rows = changes.filter_map(|change| {
                    if let Change::MovedTo(place) = change { Some(place) } else { None }
                });
                self.add_column(rows.collect(), column.length, column.value);
            }
        }
        self.profit = self.best_known_profit();
        self.find_active_rows();
    }

    fn add_column(&mut self, mut rows: Vec<u32>, length: f64, value: f32) {
        rows.sort_unstable();
        rows.dedup();
        let worth = match self.payoff {
            Payoff::Threshold => 1.0,
            Payoff::Saving => (self.saving(length) as f32).min(1.0),
        };
        match self.columns.iter_mut().find(|column| column.rows == rows) {
            Some(same) => {
                same.value += value;
                same.worth = same.worth.max(worth);
                same.length = same.length.min(length);
                same.idle = 0;
            }
            None => self.columns.push(Column { rows, length, worth, value, idle: 0 }),
        }
    }

    fn saving(&self, length: f64) -> f64 {
        ((self.pair.distance - length) * self.pair.weight / self.weight).max(0.0)
    }

    #[inline]
    fn profit_of(rows: &[Row], column: &Column) -> f32 {
        column.worth - column.rows.iter().map(|&row| rows[row as usize].price).sum::<f32>()
    }

    fn best_known_profit(&self) -> f32 {
        self.columns.iter().map(|column| Self::profit_of(&self.rows, column)).fold(0.0, f32::max)
    }

    fn find_active_rows(&mut self) {
        let mut rows: Vec<u32> =
            self.columns.iter().flat_map(|column| &column.rows).copied().collect();
        rows.sort_unstable();
        self.active = rows
            .chunk_by(|a, b| a == b)
            .map(|same| (same[0], 1.0 / (same.len() + 1) as f32))
            .collect();
    }

    /// Adds its rows to the `sums` by slot.
    pub fn add_to(&self, sums: &mut [Sums]) {
        let mut active = self.active.iter().peekable();
        for (row, place) in self.rows.iter().zip(0..) {
            let is_active = active.next_if(|entry| entry.0 == place).is_some();
            let sums = &mut sums[row.slot as usize];
            *if is_active { &mut sums.active } else { &mut sums.idle } +=
                self.weight * f64::from(row.price);
            sums.load += self.weight;
        }
    }

    /// One primal-dual step against the shortcuts' variables `point`. Adds the weighted prices of
    /// its active rows to `totals`. `usage` is scratch, all 0 between uses.
    pub fn step(&mut self, point: &[f32], usage: &mut [f32], totals: &mut [f64]) {
        let mut sum = 0.0;
        for column in &mut self.columns {
            let step = 1.0 / (column.rows.len() + 1) as f32;
            let value = (column.value + step * (Self::profit_of(&self.rows, column) - self.profit))
                .max(0.0);
            let ahead = 2.0 * value - std::mem::replace(&mut column.value, value);
            if ahead != 0.0 {
                sum += ahead;
                column.rows.iter().for_each(|&row| usage[row as usize] += ahead);
            }
        }
        self.profit = (self.profit + (sum - 1.0) / self.columns.len().max(1) as f32).max(0.0);
        for &(place, step) in &self.active {
            let row = &mut self.rows[place as usize];
            let excess = std::mem::take(&mut usage[place as usize]) - point[row.slot as usize];
            row.price = (row.price + step * excess).clamp(0.0, 1.0);
            totals[row.slot as usize] += self.weight * f64::from(row.price);
        }
    }

    /// Lowers the prices that no column holds up, each by the share in `cuts` at its slot.
    pub fn cut_idle_prices(&mut self, cuts: &[f32]) {
        let mut active = self.active.iter().peekable();
        for (row, place) in self.rows.iter_mut().zip(0..) {
            if active.next_if(|entry| entry.0 == place).is_none() {
                row.price *= (1.0 - cuts[row.slot as usize]).max(0.0);
            }
        }
    }

    /// Adds its part of the majorant at the present prices, and takes the best set as a column.
    pub fn price(&mut self, pricer: &mut Pricer, majorant: &mut Majorant) {
        self.columns.retain_mut(|column| {
            column.idle = if column.value > 0.0 { 0 } else { column.idle + 1 };
            column.idle <= MOST_IDLE
        });
        let (profit, path) = match self.payoff {
            Payoff::Threshold => self.price_threshold(pricer, &mut majorant.gains),
            Payoff::Saving => self.price_saving(pricer, &mut majorant.gains),
        };
        majorant.constant += self.weight * profit;
        if let Some((slots, length)) = path {
            let rows = slots
                .iter()
                .map(|&slot| self.rows.partition_point(|row| row.slot < slot) as u32)
                .collect();
            self.add_column(rows, length, 0.0);
        }
        self.find_active_rows();
    }

    /// Prices are rounded to steps of the cheapest known set, and the majorant takes them so.
    fn price_threshold(
        &self,
        pricer: &mut Pricer,
        gains: &mut [f64],
    ) -> (f64, Option<(Vec<u32>, f64)>) {
        let known = 1.0 - self.best_known_profit();
        if known < CONCEDED {
            return (1.0, None);
        }
        let steps_in_one = STEPS as f32 / known;
        let step = f64::from(known) / STEPS as f64;
        let mut prices = vec![BARRED; gains.len()];
        for row in &self.rows {
            let price = ((row.price * steps_in_one + 0.5) as u8).min(BARRED);
            prices[row.slot as usize] = price;
            gains[row.slot as usize] += self.weight * step * f64::from(price);
        }
        let (least, slots) = pricer.cheapest_within_limit(&self.pair, &prices);
        (1.0 - step * least as f64, slots.map(|slots| (slots, 0.0)))
    }

    fn price_saving(&self, pricer: &Pricer, gains: &mut [f64]) -> (f64, Option<(Vec<u32>, f64)>) {
        let mut tolls = vec![f64::INFINITY; gains.len()];
        for row in &self.rows {
            let price = self.weight * f64::from(row.price);
            tolls[row.slot as usize] = price / self.pair.weight;
            gains[row.slot as usize] += price;
        }
        let (least, path) = pricer.cheapest_with_tolls(&self.pair, &tolls);
        (
            self.saving(least).min(1.0),
            (!path.shortcuts.is_empty()).then_some((path.shortcuts, path.length)),
        )
    }
}
