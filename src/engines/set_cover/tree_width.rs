//! Dynamic programming for full covers of small tree width.
//!
//! Rows are eliminated one by one. A table stands for some columns, and holds for each set of
//! the remaining rows that they may hit the cheapest way to do so, unless another way dominates.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;

use super::effort::Effort;
use super::instance::Cover;
use crate::base::memory;
use crate::base::simd::vectorised;
use crate::solve::Random;

/// Rows that are in one table have different bits.
type Mask = u64;
const MOST_WIDTH: usize = Mask::BITS as usize;

/// An order of elimination, with the neighbours that each row has when its turn comes.
type Order = Vec<(u32, Vec<u32>)>;

#[derive(Clone, Copy)]
struct State {
    hit: Mask,
    cost: f64,
    /// Its columns, as a place among the `Choice`s.
    choice: u32,
}

#[derive(Clone, Copy)]
enum Choice {
    Nothing,
    Column(u32),
    Both(u32, u32),
}

const EMPTY: State = State { hit: 0, cost: 0.0, choice: 0 };

/// What it costs to hit the rows that a state misses.
#[derive(Clone, Copy)]
struct Repair {
    /// No row of the table costs more to hit.
    cost: f64,
    /// The rows that a column in no table yet hits at that cost. Only such a repair may break a
    /// tie, since another table may have dropped the states that hold its columns.
    fresh: Mask,
}

struct Program<'a> {
    choices: Vec<Choice>,
    effort: &'a Effort<'a>,
    /// The work that may still be done.
    allowance: usize,
}

impl Cover {
    /// An optimal cover, if that takes at most `allowance` work. It follows the narrowest of
    /// so many `orders`. No row may be empty.
    pub(super) fn by_elimination(
        &self,
        orders: u64,
        allowance: usize,
        effort: &Effort,
    ) -> Option<Vec<u32>> {
        let mut program = Program { choices: vec![Choice::Nothing], effort, allowance };
        // Each further row of a table multiplies its states by about this.
        const GROWTH: f64 = 1.4;
        let size = |order: &Order| {
            order.iter().map(|(_, near)| GROWTH.powi(near.len() as i32)).sum::<f64>()
        };
        let tried = (0..orders)
            .filter_map(|number| program.least_fill_order(self, effort.run.random(number)));
        let order = tried.min_by(|a, b| size(a).total_cmp(&size(b)))?;
        let mut turns = vec![0; order.len()];
        let mut bits: Vec<Mask> = vec![0; order.len()];
        for (turn, (row, neighbours)) in order.iter().enumerate().rev() {
            let used = neighbours.iter().fold(0, |used, &other| used | bits[other as usize]);
            bits[*row as usize] = 1 << used.trailing_ones();
            turns[*row as usize] = turn;
        }
        let cheapest = self.cheapest_by_row();
        let mut is_placed = vec![false; self.costs.len()];
        let mut waiting: Vec<Vec<Vec<State>>> = vec![Vec::new(); order.len()];
        let mut finished = Vec::new();
        for (turn, (row, neighbours)) in order.iter().enumerate() {
            let bag = || neighbours.iter().chain([row]).map(|&row| row as usize);
            let cost = bag().map(|row| cheapest[row]).fold(0.0, f64::max);
            let repair = |is_placed: &[bool]| {
                let is_fresh = |&column: &u32| {
                    !is_placed[column as usize] && self.costs[column as usize] <= cost
                };
                let fresh = bag().filter(|&row| self.rows.get(row).iter().any(is_fresh));
                Repair { cost, fresh: fresh.fold(0, |mask, row| mask | bits[row]) }
            };
            let bag_size: usize = bag().map(|row| self.rows.get(row).len()).sum();
            let mut tables = std::mem::take(&mut waiting[turn]);
            tables.sort_by_key(Vec::len);
            let mut states = tables.pop().unwrap_or_else(|| vec![EMPTY]);
            for table in tables {
                states = program.joined(&states, &table, repair(&is_placed))?;
            }
            for &column in self.rows.get(*row as usize) {
                if !std::mem::replace(&mut is_placed[column as usize], true) {
                    let rows = self.columns.get(column as usize).iter();
                    let taken = State {
                        hit: rows.fold(0, |mask, &row| mask | bits[row as usize]),
                        cost: self.costs[column as usize],
                        choice: program.record(Choice::Column(column)),
                    };
                    program.spend(bag_size)?;
                    states = program.joined(&states, &[EMPTY, taken], repair(&is_placed))?;
                }
            }
            let bit = bits[*row as usize];
            states.retain(|state| state.hit & bit != 0);
            states.iter_mut().for_each(|state| state.hit &= !bit);
            match neighbours.iter().map(|&other| turns[other as usize]).min() {
                Some(parent) => waiting[parent].push(states),
                None => {
                    finished.push(states.iter().min_by(|a, b| a.cost.total_cmp(&b.cost))?.choice)
                }
            }
        }
        let mut columns = Vec::new();
        while let Some(choice) = finished.pop() {
            match program.choices[choice as usize] {
                Choice::Nothing => {}
                Choice::Column(column) => columns.push(column),
                Choice::Both(one, other) => finished.extend([one, other]),
            }
        }
        Some(columns)
    }
}

impl Program<'_> {
    fn spend(&mut self, work: usize) -> Option<()> {
        self.effort.spend(work);
        self.allowance = self.allowance.checked_sub(work)?;
        (!self.effort.is_over()).then_some(())
    }

    fn record(&mut self, choice: Choice) -> u32 {
        self.choices.push(choice);
        self.choices.len() as u32 - 1
    }

    /// The unions of a state of each table, without the dominated ones.
    fn joined(&mut self, one: &[State], other: &[State], repair: Repair) -> Option<Vec<State>> {
        const WORK_PER_PAIR: usize = 60;
        let pairs = one.len() * other.len();
        self.spend(WORK_PER_PAIR * pairs)?;
        memory::fits((40 * pairs + 24 * self.choices.len()) as f64).then_some(())?;
        let mut unions = Vec::with_capacity(pairs);
        for a in one {
            unions
                .extend(other.iter().map(|b| (a.cost + b.cost, a.hit | b.hit, a.choice, b.choice)));
        }
        // A state can be dominated only by one before it.
        unions.sort_unstable_by_key(|&(cost, hit, ..)| {
            (cost.to_bits(), Reverse(hit.count_ones()), hit)
        });
        unions.dedup_by_key(|union| union.1);
        let mut kept: Vec<State> = Vec::new();
        for batch in unions.chunks(256) {
            let mut work = 0;
            for &(cost, hit, a, b) in batch {
                let dominates = |better: &State| {
                    let missed = hit & !better.hit;
                    let repaired = better.cost + repair.cost * f64::from(missed.count_ones());
                    repaired <= cost && (repaired < cost || missed & !repair.fresh == 0)
                };
                let found = vectorised(
                    #[inline(always)]
                    || kept.iter().position(dominates),
                );
                work += found.unwrap_or(kept.len());
                if found.is_none() {
                    let choice =
                        if a == 0 || b == 0 { a.max(b) } else { self.record(Choice::Both(a, b)) };
                    kept.push(State { hit, cost, choice });
                }
            }
            self.spend(work)?;
        }
        Some(kept)
    }

    /// Eliminates the row whose neighbours lack the fewest links, where rows that share a column
    /// are linked. `None` if a table would be too wide.
    fn least_fill_order(&mut self, cover: &Cover, mut random: Random) -> Option<Order> {
        cover.columns.iter().all(|rows| rows.len() <= MOST_WIDTH).then_some(())?;
        self.spend(cover.columns.iter().map(|rows| 10 * rows.len() * rows.len()).sum())?;
        let tidy = |row: u32, list: &mut Vec<u32>| {
            list.sort_unstable();
            list.dedup();
            list.retain(|&other| other != row);
        };
        let neighbours_of = |(columns, row): (&[u32], u32)| {
            let mut list = columns
                .iter()
                .flat_map(|&column| cover.columns.get(column as usize))
                .copied()
                .collect();
            tidy(row, &mut list);
            list
        };
        let mut links: Vec<Vec<u32>> = cover.rows.iter().zip(0..).map(neighbours_of).collect();
        let mut is_near = vec![false; links.len()];
        let mut fill_of = |row: u32, links: &[Vec<u32>], work: &mut usize| {
            let near = &links[row as usize];
            if near.len() >= MOST_WIDTH {
                return usize::MAX;
            }
            near.iter().for_each(|&other| is_near[other as usize] = true);
            let mut missing = 0;
            for list in near.iter().map(|&other| &links[other as usize]) {
                missing +=
                    near.len() - 1 - list.iter().filter(|&&third| is_near[third as usize]).count();
                *work += list.len() + 10;
            }
            near.iter().for_each(|&other| is_near[other as usize] = false);
            missing
        };
        let mut work = 0;
        let mut fills: Vec<Option<usize>> =
            (0..links.len() as u32).map(|row| Some(fill_of(row, &links, &mut work))).collect();
        let ties: Vec<u32> = fills.iter().map(|_| random.random()).collect();
        let entry = |row: u32, fills: &[Option<usize>]| {
            Reverse((fills[row as usize], ties[row as usize], row))
        };
        let mut queue: BinaryHeap<_> =
            (0..links.len() as u32).map(|row| entry(row, &fills)).collect();
        let mut order = Order::new();
        while let Some(Reverse((fill, _, row))) = queue.pop() {
            if fills[row as usize] != fill {
                continue;
            }
            (fills[row as usize].take() != Some(usize::MAX)).then_some(())?;
            let near = std::mem::take(&mut links[row as usize]);
            for &other in &near {
                let list = &mut links[other as usize];
                list.retain(|&third| third != row);
                list.extend(&near);
                tidy(other, list);
                work += 10 * list.len();
            }
            for &other in &near {
                fills[other as usize] = Some(fill_of(other, &links, &mut work));
                queue.push(entry(other, &fills));
            }
            order.push((row, near));
            self.spend(std::mem::take(&mut work))?;
        }
        Some(order)
    }
}
