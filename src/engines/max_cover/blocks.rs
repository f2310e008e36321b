//! The row side of the relaxation, in single precision and in blocks that fit the first-level
//! cache.

use rayon::prelude::*;

use super::residual::Residual;
use crate::base::simd::vectorised;
use crate::engines::select::{Rows, Sums};

const ROWS: usize = 4096;
const LANES: usize = 8;
/// With fewer nonzeros, a pass is over before a second thread could help.
const PARALLEL_NONZEROS: usize = 50_000;

type Lanes = [f32; LANES];

pub(super) struct Blocks {
    blocks: Vec<Block>,
    parallel: bool,
    /// Weights are divided by this, to stay in range.
    scale: f64,
}

struct Block {
    row_count: usize,
    /// The columns that have rows here, each with the end of its part of `entries`.
    columns: Vec<(u32, u32)>,
    entries: Vec<u16>,
    /// The prices that each of those columns collects here.
    gains: Vec<f32>,
    prices: Box<[f32; ROWS]>,
    cover_change: Box<[f32; ROWS]>,
    groups: Vec<Group>,
    sums: Sums,
}

/// Eight rows, laid out for the vector unit.
#[derive(Clone, Copy, Default)]
struct Group {
    weight: Lanes,
    step: Lanes,
    inverse_step: Lanes,
    /// The sum of the shares of a row's columns.
    cover: Lanes,
    cover_total: Lanes,
    price_total: Lanes,
    restart_price: Lanes,
    best_price: Lanes,
}

impl Blocks {
    /// `steps` says how fast each row's price moves.
    pub fn new(residual: &Residual, prices: &[f64], steps: &[f64]) -> Self {
        let scale = residual.weights.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let mut blocks: Vec<Block> =
            residual.weights.chunks(ROWS).map(|rows| Block::new(rows.len())).collect();
        for (row, &weight) in residual.weights.iter().enumerate() {
            let block = &mut blocks[row / ROWS];
            let lane = row % LANES;
            let group = &mut block.groups[row % ROWS / LANES];
            group.weight[lane] = (weight / scale) as f32;
            group.step[lane] = (steps[row] / scale).max(1e-18) as f32;
            group.inverse_step[lane] = group.step[lane].recip();
            block.prices[row % ROWS] = ((prices[row] / scale) as f32).min(group.weight[lane]);
        }
        for (rows, column) in residual.rows_of.iter().zip(0..) {
            let mut rest = rows;
            while let Some(&first) = rest.first() {
                let index = first as usize / ROWS;
                let (here, later) =
                    rest.split_at(rest.partition_point(|&row| row as usize / ROWS == index));
                let block = &mut blocks[index];
                block.entries.extend(here.iter().map(|&row| (row as usize % ROWS) as u16));
                block.columns.push((column, block.entries.len() as u32));
                block.gains.push(0.0);
                rest = later;
            }
        }
        Self {
            blocks,
            parallel: residual.rows.entry_count() >= PARALLEL_NONZEROS
                && rayon::current_num_threads() > 1,
            scale,
        }
    }

    fn for_each_group(&mut self, mut visit: impl FnMut(&mut Group, &mut Lanes)) {
        for block in &mut self.blocks {
            block
                .groups
                .iter_mut()
                .zip(block.prices.as_chunks_mut().0)
                .for_each(|(group, prices)| visit(group, prices));
        }
    }

    /// The best prices in full precision, each between 0 and its row's weight.
    pub fn best_prices(&self, weights: &[f64]) -> Vec<f64> {
        let single = self.blocks.iter().flat_map(|block| {
            block.groups.iter().flat_map(|group| group.best_price).take(block.row_count)
        });
        let widen = |(price, &weight): (f32, &f64)| {
            let price = self.scale * f64::from(price);
            // A price at its limit must be exactly there, or a tight bound misses by rounding.
            if price >= weight * (1.0 - 1e-5) { weight } else { price.max(0.0) }
        };
        single.zip(weights).map(widen).collect()
    }
}

impl Rows for Blocks {
    fn advance(
        &mut self,
        _shares: &[f64],
        share_change: &[f32],
        speed: f64,
        gains: &mut [f64],
    ) -> Sums {
        let pass = |block: &mut Block| {
            vectorised(
                #[inline(always)]
                || {
                    block.spread(share_change);
                    block.move_prices(speed as f32);
                    block.collect();
                },
            );
        };
        if self.parallel {
            self.blocks.par_iter_mut().for_each(pass);
        } else {
            self.blocks.iter_mut().for_each(pass);
        }
        let mut sums = Sums::default();
        for block in &self.blocks {
            for (&(column, _), &gain) in block.columns.iter().zip(&block.gains) {
                gains[column as usize] += self.scale * f64::from(gain);
            }
            sums.prices += self.scale * block.sums.prices;
            sums.movement += self.scale * block.sums.movement;
        }
        sums
    }

    fn loss(&self, _shares: &[f64], mean_of: Option<usize>) -> f64 {
        let factor = (mean_of.unwrap_or(1) as f32).recip();
        let in_block = |block: &Block| {
            let mut sum = [0.0; LANES];
            for group in &block.groups {
                let cover = if mean_of.is_some() { group.cover_total } else { group.cover };
                for (lane, sum) in sum.iter_mut().enumerate() {
                    *sum += group.weight[lane] * positive(1.0 - factor * cover[lane]);
                }
            }
            total(sum)
        };
        self.scale * self.blocks.iter().map(in_block).sum::<f64>()
    }

    fn keep(&mut self, mean_of: Option<usize>) {
        self.for_each_group(|group, prices| {
            group.best_price = mean_of
                .map_or(*prices, |passes| group.price_total.map(|total| total / passes as f32));
        });
    }

    fn restart(&mut self, mean_of: Option<usize>) -> f64 {
        let mut distance = 0.0;
        self.for_each_group(|group, prices| {
            if let Some(passes) = mean_of {
                *prices = group.price_total.map(|total| total / passes as f32);
                group.cover = group.cover_total.map(|total| total / passes as f32);
            }
            distance += total(std::array::from_fn(|lane| {
                (prices[lane] - group.restart_price[lane]).powi(2) * group.inverse_step[lane]
            }));
            group.restart_price = *prices;
            group.price_total = [0.0; LANES];
            group.cover_total = [0.0; LANES];
        });
        self.scale * distance
    }
}

impl Block {
    fn new(row_count: usize) -> Self {
        Self {
            row_count,
            columns: Vec::new(),
            entries: Vec::new(),
            gains: Vec::new(),
            prices: Box::new([0.0; ROWS]),
            cover_change: Box::new([0.0; ROWS]),
            groups: vec![Group::default(); row_count.div_ceil(LANES)],
            sums: Sums::default(),
        }
    }

    #[inline(always)]
    fn spread(&mut self, share_change: &[f32]) {
        let mut start = 0;
        let cover_change = &mut *self.cover_change;
        for &(column, end) in &self.columns {
            let change = share_change[column as usize];
            if change != 0.0 {
                self.entries[start..end as usize]
                    .iter()
                    .for_each(|&row| cover_change[row as usize % ROWS] += change);
            }
            start = end as usize;
        }
    }

    #[inline(always)]
    fn move_prices(&mut self, speed: f32) {
        let [mut price_sum, mut movement] = [[0.0; LANES]; 2];
        let state = self
            .prices
            .as_chunks_mut::<LANES>()
            .0
            .iter_mut()
            .zip(self.cover_change.as_chunks_mut::<LANES>().0);
        for (group, (prices, changes)) in self.groups.iter_mut().zip(state) {
            let before = *prices;
            let change = std::mem::take(changes);
            let mut after = [0.0; LANES];
            for lane in 0..LANES {
                group.cover[lane] += change[lane];
                let missing = 1.0 - group.cover[lane];
                // Prices answer to where the shares are heading, which damps the oscillation.
                let wanted =
                    positive(before[lane] + speed * group.step[lane] * (missing - change[lane]));
                after[lane] = if wanted < group.weight[lane] { wanted } else { group.weight[lane] };
                let moved = after[lane] - before[lane];
                movement[lane] += moved * group.inverse_step[lane] * moved;
                price_sum[lane] += after[lane];
                group.price_total[lane] += after[lane];
                group.cover_total[lane] += group.cover[lane];
            }
            *prices = after;
        }
        self.sums = Sums { prices: total(price_sum), movement: total(movement) };
    }

    #[inline(always)]
    fn collect(&mut self) {
        let mut start = 0;
        let prices = &*self.prices;
        for (&(_, end), gain) in self.columns.iter().zip(&mut self.gains) {
            let (chunks, rest) = self.entries[start..end as usize].as_chunks::<4>();
            let price = |row: u16| prices[row as usize % ROWS];
            let mut even = rest.iter().map(|&row| price(row)).sum::<f32>();
            let mut odd = 0.0;
            for &[a, b, c, d] in chunks {
                even += price(a) + price(b);
                odd += price(c) + price(d);
            }
            *gain = even + odd;
            start = end as usize;
        }
    }
}

#[inline(always)]
fn positive(value: f32) -> f32 {
    if value > 0.0 { value } else { 0.0 }
}

#[inline(always)]
fn total(lanes: Lanes) -> f64 {
    lanes.iter().map(|&lane| f64::from(lane)).sum()
}
