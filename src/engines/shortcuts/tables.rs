//! Distances from every origin and to every destination, kept current as shortcuts are added.
//!
//! They are single precision with limits rounded up, so a pair may count a little too early but
//! never too late.

use rayon::prelude::*;

use super::buckets::Point;
use super::graph::{Direction, Shortcut};
use super::kernels::{LANES, for_each_at_most, lanes, lower};
use super::problem::{Pair, Payoff, ShortcutProblem};
use crate::Result;
use crate::base::memory;
use crate::base::simd::vectorised;
use crate::solve::Run;

/// Lengths are measured in units of the longest pair and cut off here. That is still a metric, and
/// a finite one.
const FAR: f64 = 2.0;

/// Stands in for any scaled length that single precision would round to 0.
pub(super) const UNDERFLOW: f32 = 1e-30;

/// A search from one end of a pair goes this much farther than it must, for rounding.
const RADIUS_MARGIN: f64 = 1.001;

/// A pair that can still gain.
#[derive(Clone, Copy, Debug)]
pub(super) struct OpenPair {
    /// Its place among the pairs that the tables were made for.
    pub index: u32,
    /// Rows of the two tables.
    pub origin: u32,
    pub destination: u32,
    pub distance: f32,
    pub limit: f32,
    pub weight: f64,
}

/// Gives each pair its distance `through` a new shortcut, drops those that are done, and returns
/// the gain.
#[inline]
pub(super) fn shorten(
    open: &mut Vec<OpenPair>,
    payoff: Payoff,
    through: impl Fn(&OpenPair) -> f32,
) -> f64 {
    let mut gain = 0.0;
    open.retain_mut(|pair| {
        let distance = through(pair).min(pair.distance);
        gain += pair.gain(payoff, distance);
        pair.distance = distance;
        if payoff == Payoff::Saving {
            pair.limit = distance;
        }
        payoff == Payoff::Saving || distance > pair.limit
    });
    gain
}

impl OpenPair {
    /// What the pair gains if its distance falls to `distance`.
    #[inline]
    pub fn gain(&self, payoff: Payoff, distance: f32) -> f64 {
        match payoff {
            Payoff::Threshold => f64::from(distance <= self.limit) * self.weight,
            Payoff::Saving => self.weight * (f64::from(self.distance) - f64::from(distance)),
        }
    }
}

/// An added arc, with the distances to its tail and from its head just before it came.
#[derive(Clone, Debug)]
struct Added {
    length: f32,
    to_tail: Vec<f32>,
    from_head: Vec<f32>,
}

#[derive(Clone)]
pub(crate) struct DistanceTables<'a> {
    pub(super) problem: &'a ShortcutProblem,
    pub(super) run: &'a Run,
    pub(super) unit: f64,
    /// Bounds the relative error of any distance.
    pub(super) rounding: f32,
    pub(super) forward: Vec<Vec<f32>>,
    pub(super) backward: Vec<Vec<f32>>,
    /// The most that a shortcut from each point saves.
    best_saving: Vec<f32>,
    /// By shortcut.
    lengths: Vec<f32>,
    added: Vec<Added>,
    pub(super) open: Vec<OpenPair>,
    pub(super) chosen: Vec<u32>,
    pub(super) value: f64,
}

impl<'a> DistanceTables<'a> {
    /// DistanceTables for some of the problem's `pairs`; `None` if the run is stopped first.
    pub fn new(problem: &'a ShortcutProblem, pairs: &[Pair], run: &'a Run) -> Result<Option<Self>> {
        let network = &problem.network;
        let longest = pairs
            .iter()
            .map(|pair| if pair.distance.is_finite() { pair.distance } else { pair.limit });
        let mut tables = Self {
            problem,
            run,
            unit: longest.fold(f64::MIN_POSITIVE, f64::max),
            rounding: (4 * problem.budget.min(network.shortcuts.len()) + 8) as f32 * f32::EPSILON,
            forward: Vec::new(),
            backward: Vec::new(),
            best_saving: vec![0.0; network.point_count().next_multiple_of(LANES)],
            lengths: Vec::new(),
            added: Vec::new(),
            open: Vec::new(),
            chosen: Vec::new(),
            value: problem.base,
        };
        for shortcut in &network.shortcuts {
            tables.lengths.push(tables.scaled(shortcut.after));
            let saving = tables.saving(shortcut);
            for (tail, _) in shortcut.arcs() {
                tables.best_saving[tail as usize] = tables.best_saving[tail as usize].max(saving);
            }
        }
        // Whatever lies farther from a pair stays out of its reach, even with the whole budget.
        let detour =
            (problem.budget as f64 + 1.0) * f64::from(tables.largest_saving()) * tables.unit;
        let origins = Ends::new(pairs, |pair| pair.origin, detour);
        let destinations = Ends::new(pairs, |pair| pair.destination, detour);
        let rows = origins.0.len()
            + destinations.0.len()
            + 4 * problem.budget.min(network.shortcuts.len());
        let bytes = 4.0 * rows as f64 * network.point_count() as f64
            + (size_of::<OpenPair>() * pairs.len()) as f64;
        memory::require(
            bytes,
            "the table of distances",
            "use a sampling method, or fewer --samples",
        )?;
        let table = |ends: &Ends, direction| -> Option<Vec<_>> {
            let row = |&(end, radius): &_| {
                (!run.should_stop()).then(|| tables.row(direction, end, radius))
            };
            ends.0.par_iter().map(row).collect()
        };
        let (Some(forward), Some(backward)) =
            (table(&origins, Direction::Forward), table(&destinations, Direction::Backward))
        else {
            return Ok(None);
        };
        let open = |(pair, index): (&Pair, u32)| {
            let distance = tables.scaled(pair.distance);
            let (limit, weight) = match problem.payoff {
                Payoff::Threshold => {
                    (tables.scaled(pair.limit) * (1.0 + tables.rounding) + UNDERFLOW, pair.weight)
                }
                Payoff::Saving => (distance, pair.weight * tables.unit),
            };
            let origin = origins.row(pair.origin);
            let destination = destinations.row(pair.destination);
            OpenPair { index, origin, destination, distance, limit, weight }
        };
        let open = pairs.iter().zip(0..).map(open).collect();
        Ok(Some(Self { forward, backward, open, ..tables }))
    }

    pub(super) fn scaled(&self, length: f64) -> f32 {
        (length / self.unit).min(FAR) as f32
    }

    /// Rounded up.
    pub(super) fn saving(&self, shortcut: &Shortcut) -> f32 {
        let saving = (shortcut.before / self.unit).min(FAR) - (shortcut.after / self.unit).min(FAR);
        saving as f32 * (1.0 + self.rounding) + UNDERFLOW
    }

    pub(super) fn largest_saving(&self) -> f32 {
        self.best_saving.iter().copied().fold(0.0, f32::max)
    }

    /// Distances without any shortcut.
    pub(super) fn row(&self, direction: Direction, source: Point, radius: f64) -> Vec<f32> {
        let distances = self.problem.network.distances(direction, source, radius);
        let mut row = vec![f32::INFINITY; self.best_saving.len()];
        row.iter_mut().zip(distances).for_each(|(cell, distance)| *cell = self.scaled(distance));
        row
    }

    pub(super) fn add_shortcut(&mut self, position: u32) {
        let shortcut = self.problem.network.shortcuts[position as usize];
        let length = self.lengths[position as usize];
        self.chosen.push(position);
        for (tail, head) in shortcut.arcs() {
            let (mut to_tail, mut from_head) = rayon::join(
                || self.row(Direction::Backward, tail, f64::INFINITY),
                || self.row(Direction::Forward, head, f64::INFINITY),
            );
            let tail = tail as usize;
            let head = head as usize;
            for earlier in &self.added {
                lower(&mut to_tail, earlier.length + earlier.from_head[tail], &earlier.to_tail);
                lower(&mut from_head, earlier.length + earlier.to_tail[head], &earlier.from_head);
            }
            self.value += shorten(&mut self.open, self.problem.payoff, |pair| {
                self.forward[pair.origin as usize][tail]
                    + length
                    + self.backward[pair.destination as usize][head]
            });
            let update = |rows: &mut [Vec<f32>], near: usize, far: usize, onward: &[f32]| {
                for row in rows.iter_mut().filter(|row| row[near] + length < row[far]) {
                    let start = row[near] + length;
                    vectorised(
                        #[inline(always)]
                        || lower(row, start, onward),
                    );
                }
            };
            rayon::join(
                || update(&mut self.forward, tail, head, &from_head),
                || update(&mut self.backward, head, tail, &to_tail),
            );
            self.added.push(Added { length, to_tail, from_head });
        }
    }

    /// Visits each shortcut that gives `pair` a walk of length at most `limit`, with that length.
    pub(super) fn for_each_within(
        &self,
        pair: &OpenPair,
        limit: f32,
        mut visit: impl FnMut(u32, f32),
    ) {
        let network = &self.problem.network;
        let forward = &self.forward[pair.origin as usize];
        let backward = &self.backward[pair.destination as usize];
        vectorised(
            #[inline(always)]
            || {
                for_each_at_most(
                    network.point_count(),
                    limit * (1.0 + self.rounding),
                    #[inline(always)]
                    |first| {
                        let to = lanes(forward, first);
                        let from = lanes(backward, first);
                        let saving = lanes(&self.best_saving, first);
                        std::array::from_fn(|lane| to[lane] + from[lane] - saving[lane])
                    },
                    |tail| {
                        for (head, position) in network.leaving.arcs(tail as Point) {
                            let through = forward[tail]
                                + self.lengths[position as usize]
                                + backward[head as usize];
                            if through <= limit {
                                visit(position, through);
                            }
                        }
                    },
                );
            },
        );
    }

    /// For each shortcut, two sums over the open pairs. `add` adds one pair's terms.
    pub(super) fn sum_over_pairs(
        &self,
        add: impl Fn(&OpenPair, &mut [[f64; 2]]) + Sync,
    ) -> Vec<[f64; 2]> {
        let zeros = || vec![[0.0; 2]; self.problem.network.shortcuts.len()];
        let part = |pairs: &[OpenPair]| {
            let mut sums = zeros();
            pairs
                .iter()
                .take_while(|_| !self.run.should_stop())
                .for_each(|pair| add(pair, &mut sums));
            sums
        };
        let size = self.open.len().div_ceil(rayon::current_num_threads()).max(1);
        let parts: Vec<_> = self.open.par_chunks(size).map(part).collect();
        let total = parts.into_iter().reduce(|mut total, part| {
            total
                .iter_mut()
                .flatten()
                .zip(part.iter().flatten())
                .for_each(|(sum, term)| *sum += term);
            total
        });
        total.unwrap_or_else(zeros)
    }
}

/// The distinct origins or destinations, sorted, each with the radius that its pairs can need.
struct Ends(Vec<(Point, f64)>);

impl Ends {
    fn new(pairs: &[Pair], end: impl Fn(&Pair) -> Point, detour: f64) -> Self {
        let mut radii = std::collections::BTreeMap::new();
        for pair in pairs {
            let radius: &mut f64 = radii.entry(end(pair)).or_default();
            *radius = radius.max(RADIUS_MARGIN * (pair.distance + detour));
        }
        Self(radii.into_iter().collect())
    }

    fn row(&self, point: Point) -> u32 {
        self.0.partition_point(|end| end.0 < point) as u32
    }
}
