//! Column generation at one node: the pairs' blocks, joined by the shortcuts' own variables.

use rayon::prelude::*;

use super::explore::Context;
use super::master::{Block, Change, Sums};
use super::pricing::{Pricer, Routes};
use super::problem::{Pair, Payoff};
use super::shares::Shares;
use crate::Result;
use crate::base::memory;
use crate::engines::budget::Decision;
use crate::engines::majorants::{Majorant, Node, Polytope};

/// The blocks are split into so many parts, whatever the number of threads, so that sums agree.
const PARTS: usize = 8;
/// The rows that a program may have. Pricing a pair counts as so many more.
const MOST_ROWS: usize = 4_000_000;
const ROWS_PER_PAIR: usize = 200;
/// Primal-dual steps between two rounds of pricing.
const STEPS: usize = 15;
/// The weight of the newest majorant in a running mix, which evens out their noise.
const FRESHNESS: f64 = 0.3;
/// Rounds between two attempts to round the point.
const ROUNDING_PERIOD: usize = 10;
/// However few pairs use a shortcut, its variable moves as if this share of the weight did.
const LEAST_LOAD: f64 = 1e-3;

/// Pricing ends after `rounds`, or once a `window` of them closes less than a `share` of the gap.
struct Effort {
    rounds: usize,
    window: usize,
    share: f64,
}

const AT_ROOT: Effort = Effort { rounds: 1000, window: 40, share: 0.02 };
const BELOW_ROOT: Effort = Effort { rounds: 40, window: 8, share: 0.05 };

/// The linear program where a node left it.
#[derive(Clone, Default)]
pub(super) struct Warm {
    items: Vec<u32>,
    pub point: Vec<f64>,
    blocks: Vec<Block>,
}

impl Warm {
    pub fn bytes(&self) -> usize {
        self.blocks.iter().map(Block::bytes).sum()
    }
}

/// The linear program of one node.
pub(super) struct Program<'a> {
    free: Vec<u32>,
    value: f64,
    shares: &'a Shares,
    /// The rows of the shares that are too light to be priced, in a large instance.
    light: Vec<usize>,
    blocks: Vec<Block>,
    routes: Routes,
    polytope: Polytope,
    point: Vec<f64>,
}

impl<'a> Program<'a> {
    pub fn new(
        context: &Context,
        node: &Node,
        shares: &'a Shares,
        tables: &super::node::Node,
        warm: &Warm,
    ) -> Result<Self> {
        let free = tables.candidates.clone();
        let chosen = &node.positions(Decision::In);
        let value = tables.value;
        let payoff = context.problem.payoff;
        let mut heavy = Vec::from_iter(0..shares.pairs.len());
        heavy.sort_by(|&a, &b| shares.weights[b].total_cmp(&shares.weights[a]));
        let mut entries = 0;

        let count = heavy
            .iter()
            .take_while(|&&row| {
                entries += shares.row(row).len() + ROWS_PER_PAIR;
                entries <= MOST_ROWS
            })
            .count();
        let light = heavy.split_off(count);
        heavy.sort_unstable();
        memory::require(
            16.0 * entries as f64,
            "column generation",
            "give fewer --candidates, or use --method heuristic",
        )?;
        let change = |item: &u32| match free.binary_search(item) {
            Ok(slot) => Change::MovedTo(slot as u32),
            Err(_) if chosen.contains(item) => Change::Taken,
            Err(_) => Change::Dropped,
        };
        let changes: Vec<Change> = warm.items.iter().map(change).collect();
        let block = |&row: &usize| {
            let open = shares.pairs[row];
            let mut pair = context.pairs[open.index as usize];
            if payoff == Payoff::Saving {
                // The node's value counts the saving down to just this distance.
                let distance = f64::from(open.distance) * context.unit;
                pair = Pair { distance, limit: distance, ..pair };
            }
            let mut block =
                Block::new(open.index, pair, shares.weights[row], payoff, shares.row(row));
            if let Ok(place) = warm.blocks.binary_search_by_key(&open.index, |block| block.index) {
                block.inherit(&warm.blocks[place], &changes);
            }
            block
        };
        let blocks: Vec<Block> = heavy.par_iter().map(block).collect();
        let graph = context
            .problem
            .network
            .with(&context.positions_of(chosen), &context.positions_of(&free));
        let routes = Routes::new(graph, blocks.iter().map(Block::pair), node.left());
        let mut point = vec![0.0; free.len()];
        for (change, &x) in changes.iter().zip(&warm.point) {
            if let Change::MovedTo(slot) = change {
                point[*slot as usize] = x;
            }
        }
        Ok(Self {
            polytope: Polytope::new(node, &free),
            free,
            value,
            shares,
            light,
            blocks,
            routes,
            point,
        })
    }

    fn part_size(&self) -> usize {
        self.blocks.len() / PARTS + 1
    }

    /// Alternates between pricing and steps on the columns so far. Also returns the last gains.
    pub fn minimise_bound(mut self, node: &mut Node) -> (Warm, Vec<f64>) {
        let Effort { rounds, window, share } = if node.is_root { AT_ROOT } else { BELOW_ROOT };
        let mut mix: Option<Majorant> = None;
        let mut bounds = Vec::new();
        for round in 0..rounds {
            let light = self.shares.majorant_at(&self.light, self.value, &self.point);
            let Some(majorant) = self.price(&light, node) else { break };
            node.run.count("pricing_rounds", 1);
            node.apply(&self.free, &majorant);

            let mix = mix.get_or_insert_with(|| majorant.clone());
            mix.move_towards(&majorant, FRESHNESS);
            let bound = node.apply(&self.free, mix);
            if (round + 1) % ROUNDING_PERIOD == 0 && !node.is_closed() {
                node.round(&self.free, &self.point);
            }

            bounds.push(bound);
            let has_stalled = round >= window
                && bounds[round - window] - bound < share * (bound - node.cutoff.max(0.0));
            if node.is_closed() || node.has_outgrown(&self.free) || has_stalled {
                break;
            }
            self.polytope.follow(node, &self.free);
            self.take_steps(&light, node);
        }
        if !node.is_closed() {
            node.round(&self.free, &self.point);
        }
        let gains = mix.map_or_else(|| self.shares.totals.clone(), |mix| mix.gains);
        (Warm { items: self.free, point: self.point, blocks: self.blocks }, gains)
    }

    /// The majorant at the present prices; `None` if the run is stopped first.
    fn price(&mut self, light: &Majorant, node: &Node) -> Option<Majorant> {
        let size = self.part_size();
        let part = |blocks: &mut [Block]| {
            let mut pricer = Pricer::new(&self.routes);
            let mut majorant = Majorant { constant: 0.0, gains: vec![0.0; self.free.len()] };
            for block in blocks {
                if node.run.should_stop() {
                    return None;
                }
                block.price(&mut pricer, &mut majorant);
            }
            Some(majorant)
        };
        let parts: Vec<Majorant> =
            self.blocks.par_chunks_mut(size).map(part).collect::<Option<_>>()?;
        let mut majorant = light.clone();
        for part in parts {
            majorant.constant += part.constant;
            majorant.gains.iter_mut().zip(part.gains).for_each(|(sum, gain)| *sum += gain);
        }
        Some(majorant)
    }

    /// Primal-dual steps on the columns so far. Then the prices outside them fall where the
    /// shortcut is in use, until pricing finds a column that holds them up.
    fn take_steps(&mut self, light: &Majorant, node: &Node) {
        let count = self.free.len();
        let size = self.part_size();
        let sum_part = |blocks: &[Block]| {
            let mut sums = vec![Sums::default(); count];
            blocks.iter().for_each(|block| block.add_to(&mut sums));
            sums
        };
        let parts: Vec<Vec<Sums>> = self.blocks.par_chunks(size).map(sum_part).collect();
        let total = |field: fn(&Sums) -> f64| -> Vec<f64> {
            (0..count).map(|slot| parts.iter().map(|sums| field(&sums[slot])).sum()).collect()
        };
        let least_load =
            LEAST_LOAD * self.shares.weights.iter().sum::<f64>() + f64::MIN_POSITIVE.sqrt();
        let steps: Vec<f64> =
            total(|sums| sums.load).iter().map(|load| 1.0 / (load + least_load)).collect();
        let idle = total(|sums| sums.idle);
        let mut active = total(|sums| sums.active);
        let mut mean = vec![0.0; count];
        for _ in (0..STEPS).take_while(|_| !node.run.should_stop()) {
            let moved = |slot: usize| {
                self.point[slot] + steps[slot] * (light.gains[slot] + idle[slot] + active[slot])
            };
            let mut next: Vec<f64> = (0..count).map(moved).collect();
            self.polytope.project(&mut next, &steps);
            let ahead: Vec<f32> =
                next.iter().zip(&self.point).map(|(new, old)| (2.0 * new - old) as f32).collect();
            mean.iter_mut().zip(&next).for_each(|(mean, x)| *mean += (x / STEPS as f64) as f32);
            self.point = next;
            let part = |blocks: &mut [Block]| {
                let mut usage = vec![0.0; count];
                let mut totals = vec![0.0; count];
                blocks.iter_mut().for_each(|block| block.step(&ahead, &mut usage, &mut totals));
                totals
            };
            let parts: Vec<Vec<f64>> = self.blocks.par_chunks_mut(size).map(part).collect();
            active = (0..count).map(|slot| parts.iter().map(|totals| totals[slot]).sum()).collect();
        }
        self.blocks.par_iter_mut().for_each(|block| block.cut_idle_prices(&mean));
    }
}
