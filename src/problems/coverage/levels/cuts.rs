//! The cheapest cut of each pair at a fractional point, and the majorant that these add up to.
//!
//! A cut is a set of free edges without which the pair gains nothing. In each lane it takes a
//! position: it holds the edges that bring one end within some level, and those that bring the
//! other within the rest of the distance. Where ties count, every other position leaves room for a
//! tie, and charges for the paths that would tie.

use std::array::from_fn;

use rayon::prelude::*;

use super::balls::{Balls, Charges, Sums, add};
use super::table::{APART, Members, OpenPairs, Table};
use crate::base::simd::vectorised;
use crate::engines::majorants::Majorant;

/// The pairs that are worth a task of their own.
const TASK_PAIRS: usize = 1 << 15;
/// The most by which the charge for a tie leans to one end.
const MOST_SKEW: f32 = 4.0;
/// Covers the rounding of a charge for a tie in single precision.
const ROUNDED_UP: f32 = 1.0 + 1e-5;
/// A pair with more shortest paths is charged as if it had this many, which is more.
const MOST_RIVALS: f64 = 1e4;

#[derive(Clone, Copy)]
struct Pair {
    /// The first row of each end.
    rows: [u32; 2],
    hops: u16,
    /// The positions that are worth a look.
    positions: [u16; 2],
    /// What it lacks of its full value, in units and rounded up.
    units: u32,
    /// Its number of shortest paths, or less.
    paths: f32,
}

pub(super) struct Cuts<const L: usize, const GAP: usize, const TIES: bool> {
    balls: Balls<L>,
    pairs: Vec<Pair>,
    /// By end: its pairs at distance 2 that need a new edge to each end. They get no cut, as r
    /// edges serve r (r - 1) / 2 of them at most, which is far less than cuts would allow.
    partners: Vec<u32>,
    /// What one pair stands for.
    weight: f64,
    /// What one unit is worth in the objective.
    unit: f64,
    /// The objective now, and with every pair that can gain at its full value.
    value: f64,
    ceiling: f64,
}

#[inline(always)]
fn least<const L: usize>(a: [f32; L], b: [f32; L]) -> [f32; L] {
    from_fn(|lane| if a[lane] < b[lane] { a[lane] } else { b[lane] })
}

/// Adds by halves, which vectorises.
#[inline(always)]
fn total<const L: usize>(mut lanes: [f32; L]) -> f32 {
    for half in [4, 2, 1].into_iter().filter(|&half| half < L) {
        for lane in 0..half {
            lanes[lane] += lanes[lane + half];
        }
    }
    lanes[0]
}

impl<const L: usize, const GAP: usize, const TIES: bool> Cuts<L, GAP, TIES> {
    /// The positions for each level.
    const STRIDE: usize = 1 + TIES as usize;
    /// The lanes' positions differ by at most this, so that no path gains by changing lanes.
    const WINDOW: usize = GAP * Self::STRIDE;

    /// Also returns those of the `open` pairs that can still gain.
    pub fn new(
        table: &Table,
        members: &Members,
        balls: Balls<L>,
        open: &OpenPairs,
    ) -> (Self, OpenPairs) {
        // No end pays more than 4 units for each pair, and that must fit in 31 bits.
        let units =
            f64::from((1_u32 << 29) / table.ends.len().next_power_of_two().min(1 << 29) as u32);
        let weight = table.group.pairs.weight();
        let mut cuts = Self {
            balls,
            pairs: Vec::new(),
            partners: vec![0; table.ends.len()],
            weight,
            unit: weight / units,
            value: 0.0,
            ceiling: 0.0,
        };
        let mut live = OpenPairs { pairs: Vec::new(), settled: open.settled };
        let mut costs = cuts.scratch();
        let mut partial = 0.0;
        vectorised(
            #[inline(always)]
            || {
                for open in &open.pairs {
                    let standing = members.standing(open);
                    if standing.value < 1.0 {
                        let pair = Pair {
                            rows: open.ends.map(|end| end * cuts.balls.stride as u32),
                            hops: open.hops,
                            positions: cuts.positions(open.ends, open.hops),
                            units: ((1.0 - standing.value) * units).ceil() as u32,
                            paths: standing.paths.clamp(1.0, MOST_RIVALS) as f32,
                        };
                        if cuts.cheapest(&pair, &cuts.balls.traces, &mut costs).0 > 0.0 {
                            partial += standing.value;
                            let is_remote = |end: u32| {
                                cuts.balls.nearness[end as usize].iter().all(|&near| near > 1)
                            };
                            if pair.hops == 2 && open.ends.into_iter().all(is_remote) {
                                open.ends
                                    .into_iter()
                                    .for_each(|end| cuts.partners[end as usize] += 1);
                            } else {
                                cuts.pairs.push(pair);
                            }
                            live.pairs.push(*open);
                            continue;
                        }
                    }
                    live.settled += standing.value;
                }
            },
        );
        cuts.value = weight * (live.settled + partial);
        cuts.ceiling = weight * (live.settled + live.pairs.len() as f64);
        (cuts, live)
    }

    pub fn ceiling(&self) -> f64 {
        self.ceiling
    }

    fn scratch(&self) -> Vec<[f32; L]> {
        vec![[0.0; L]; Self::STRIDE * self.balls.stride + Self::WINDOW]
    }

    /// A single lane cannot deny an end the level that it has.
    #[inline(always)]
    fn positions(&self, ends: [u32; 2], hops: u16) -> [u16; 2] {
        let stride = Self::STRIDE as u16;
        let last = (hops - 1) * stride;
        if L > 1 {
            return [0, last];
        }
        let [one, other] = ends.map(|end| self.balls.nearness[end as usize][0] * stride - 1);
        [last.saturating_sub(other), last.min(one)]
    }

    /// The rows that a position denies the two ends.
    #[inline(always)]
    fn rows(pair: &Pair, position: usize) -> [usize; 2] {
        [
            pair.rows[0] as usize + position / Self::STRIDE,
            pair.rows[1] as usize + pair.hops as usize - 1 - position.div_ceil(Self::STRIDE),
        ]
    }

    /// For each end, the gain from one new path to it that ties along the other end's old paths.
    #[inline(always)]
    fn with_old_paths(&self, pair: &Pair, [one, other]: [usize; 2]) -> [[f32; L]; 2] {
        let gain = |row: usize| -> [f32; L] {
            let old = self.balls.old_paths[row];
            from_fn(|lane| old[lane] / (old[lane] + pair.paths))
        };
        [gain(other), gain(one)]
    }

    /// The charges for a new path to either end, at the levels just beyond `rows`.
    ///
    /// With u new paths to one end and v to the other, the pair's p paths get uv rivals. Their
    /// share is at most √(uv / p) / 2, and that is at most (cu + v / c) / 4√p for any skew c.
    #[inline(always)]
    fn tie_charges(&self, pair: &Pair, sums: &Sums<L>, rows: [usize; 2]) -> [[f32; L]; 2] {
        let rows = [rows[0] + 1, rows[1] + 1];
        let [one, other] = self.with_old_paths(pair, rows);
        let near = sums.tying[rows[0]];
        let far = sums.tying[rows[1]];
        let ratio: [f32; L] =
            from_fn(|lane| ((far[lane] + f32::EPSILON) / (near[lane] + f32::EPSILON)).sqrt());
        let skew = least(ratio, [MOST_SKEW; L])
            .map(|skew| if skew > 1.0 / MOST_SKEW { skew } else { 1.0 / MOST_SKEW });
        let scale = 0.25 / pair.paths.sqrt();
        [
            from_fn(|lane| one[lane] + scale * skew[lane]),
            from_fn(|lane| other[lane] + scale / skew[lane]),
        ]
    }

    #[inline(always)]
    fn cost(&self, pair: &Pair, sums: &Sums<L>, position: usize) -> [f32; L] {
        let rows = Self::rows(pair, position);
        let mut cost = sums.within[rows[0]];
        add(&mut cost, sums.within[rows[1]]);
        if TIES && position % 2 == 1 {
            let [one, other] = self.tie_charges(pair, sums, rows);
            let near = sums.tying[rows[0] + 1];
            let far = sums.tying[rows[1] + 1];
            add(&mut cost, from_fn(|lane| one[lane] * near[lane] + other[lane] * far[lane]));
        }
        cost
    }

    /// The cost of the cheapest cut, and the first position of its window. For a pair with no path
    /// that is the end which stays apart from the group.
    #[inline(always)]
    fn cheapest(&self, pair: &Pair, sums: &Sums<L>, costs: &mut [[f32; L]]) -> (f32, usize) {
        let [first, last] = pair.positions.map(usize::from);
        let mut best = (f32::INFINITY, 0);
        let mut keep =
            |cost: f32, position| best = if cost < best.0 { (cost, position) } else { best };
        if pair.hops == APART {
            for end in 0..2 {
                keep(total(least(sums.within[self.farthest(pair, end)], sums.totals)), end);
            }
        } else if L == 1 {
            for position in first..last + 1 {
                keep(self.cost(pair, sums, position)[0], position);
            }
        } else {
            for (position, cost) in costs[..last + 1].iter_mut().enumerate() {
                *cost = self.cost(pair, sums, position);
            }
            for cost in &mut costs[last + 1..][..Self::WINDOW] {
                *cost = [f32::INFINITY; L];
            }
            for start in 0..last.saturating_sub(Self::WINDOW) / Self::STRIDE + 1 {
                let window = &costs[start * Self::STRIDE..][..Self::WINDOW + 1];
                keep(
                    total(window.iter().fold(sums.totals, |low, &cost| least(low, cost))),
                    start * Self::STRIDE,
                );
            }
        }
        best
    }

    /// The row of an end that holds every edge which gives it any path to the group.
    #[inline(always)]
    fn farthest(&self, pair: &Pair, end: usize) -> usize {
        pair.rows[end] as usize + self.balls.stride - 2
    }

    /// Charges `units` in each lane for the cut at `position`.
    #[inline(always)]
    fn charge(
        &self,
        pair: &Pair,
        sums: &Sums<L>,
        position: usize,
        units: [u32; L],
        charges: &mut Charges<L>,
    ) {
        let rows = Self::rows(pair, position);
        add(&mut charges.within[rows[0]], units);
        add(&mut charges.within[rows[1]], units);
        if TIES && position % 2 == 1 {
            for (row, shares) in rows.into_iter().zip(self.tie_charges(pair, sums, rows)) {
                add(&mut charges.tying[row + 1], from_fn(|lane| part(units[lane], shares[lane])));
            }
        }
    }

    /// Charges for the cheapest cut that starts at `start`. A lane whose edges cost less all
    /// together than any position of the window is cut off whole.
    #[inline(always)]
    fn charge_window(
        &self,
        pair: &Pair,
        sums: &Sums<L>,
        start: usize,
        costs: &[[f32; L]],
        charges: &mut Charges<L>,
    ) {
        let mut unpaid = [pair.units; L];
        let mut pay = |cost: [f32; L], lowest: [f32; L]| {
            let units: [u32; L] =
                from_fn(|lane| if cost[lane] <= lowest[lane] { unpaid[lane] } else { 0 });
            unpaid = from_fn(|lane| unpaid[lane] - units[lane]);
            units
        };
        if pair.hops == APART {
            let row = self.farthest(pair, start);
            add(&mut charges.within[row], pay(sums.within[row], sums.totals));
        } else if L == 1 {
            return self.charge(pair, sums, start, [pair.units; L], charges);
        } else {
            let window = &costs[start..][..Self::WINDOW + 1];
            let lowest = window.iter().fold(sums.totals, |low, &cost| least(low, cost));
            for (offset, &cost) in window.iter().enumerate() {
                if start + offset <= pair.positions[1] as usize {
                    self.charge(pair, sums, start + offset, pay(cost, lowest), charges);
                }
            }
        }
        add(&mut charges.totals, unpaid.map(u64::from));
    }

    /// The majorant that is least at `point`, for solutions with up to `left` more edges.
    pub fn least_at(&self, point: &[f64], left: usize) -> Majorant {
        let sums = self.balls.sums(point);
        let mut majorant = self.majorant(|pairs, charges| {
            vectorised(
                #[inline(always)]
                || {
                    let mut costs = self.scratch();
                    let mut conceded = 0;
                    for pair in pairs {
                        let (cost, start) = self.cheapest(pair, &sums, &mut costs);
                        if cost < 1.0 {
                            self.charge_window(pair, &sums, start, &costs, charges);
                        } else {
                            conceded += u64::from(pair.units);
                        }
                    }
                    conceded
                },
            )
        });
        for (gain, end) in majorant.gains.iter_mut().zip(&self.balls.own_ends) {
            let partners = end.map_or(0, |end| self.partners[end] as usize);
            *gain += self.weight * partners.min(left - 1) as f64 / 2.0;
        }
        majorant
    }

    /// A majorant for the solutions with one more edge. For coverage it is exact.
    pub fn of_last_edge(&self) -> Majorant {
        let stride = self.balls.stride;
        self.majorant(|pairs, charges| {
            for pair in pairs {
                for (end, other) in [(0, 1), (1, 0)] {
                    let nearness = self.balls.nearness[pair.rows[other] as usize / stride];
                    for (lane, near) in nearness.into_iter().enumerate() {
                        if pair.hops == APART && usize::from(near) < stride - 1 {
                            charges.within[self.farthest(pair, end)][lane] += pair.units;
                        } else if pair.hops != APART && near < pair.hops {
                            let row = pair.rows[end] as usize + usize::from(pair.hops - near);
                            charges.within[row - usize::from(TIES)][lane] += pair.units;
                            if TIES {
                                let old = self.balls.old_paths
                                    [pair.rows[other] as usize + usize::from(near)][lane];
                                charges.tying[row][lane] +=
                                    part(pair.units, old / (old + pair.paths));
                            }
                        }
                    }
                }
            }
            0
        })
    }

    /// `charge` takes some pairs, and returns the units of those that it counts in full.
    fn majorant(&self, charge: impl Fn(&[Pair], &mut Charges<L>) -> u64 + Sync) -> Majorant {
        let part = |pairs: &[Pair]| {
            let mut charges = self.balls.no_charges();
            (charge(pairs, &mut charges), charges)
        };
        let size = self.pairs.len().div_ceil(2 * rayon::current_num_threads()).max(TASK_PAIRS);
        let all =
            self.pairs.par_chunks(size).map(part).reduce_with(|(conceded, mut charges), other| {
                let rows = charges.within.iter_mut().chain(&mut charges.tying);
                rows.zip(other.1.within.into_iter().chain(other.1.tying))
                    .for_each(|(row, more)| add(row, more));
                add(&mut charges.totals, other.1.totals);
                (conceded + other.0, charges)
            });
        let (conceded, charges) = all.unwrap_or_else(|| (0, self.balls.no_charges()));
        let gains = self.balls.gains(&charges).into_iter().map(|units| self.unit * units).collect();
        Majorant { constant: self.value + self.unit * conceded as f64, gains }
    }
}

/// A `share` of some units, rounded up.
#[inline(always)]
fn part(units: u32, share: f32) -> u32 {
    (units as f32 * share * ROUNDED_UP) as u32 + u32::from(units > 0 && share > 0.0)
}
