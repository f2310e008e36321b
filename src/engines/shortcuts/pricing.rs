//! The set of shortcuts that is worth most to one pair at given prices, over all its routes.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::buckets::Point;
use super::graph::{Direction, ShortcutGraph};
use super::problem::Pair;
use crate::base::simd::vectorised;
use crate::graph::paths::Frontier;
use crate::solve::tolerance::SHORT_SUM;

/// Under a threshold, prices are whole numbers of steps up to this.
pub(super) const STEPS: usize = 128;
/// The price of a shortcut that the pair cannot use.
pub(super) const BARRED: u8 = STEPS as u8;
/// Lengths are rounded down to whole parts of the pair's limit, which is this many.
const LIMIT: u16 = u16::MAX - 1;

/// For each price, the length of the shortest path that costs no more.
type Lengths = [u16; STEPS];

/// A node's graph, and what guides the searches in it.
pub(super) struct Routes {
    graph: ShortcutGraph,
    /// By origin: the points that it reaches, nearest first.
    orders: FxHashMap<Point, Vec<Point>>,
    /// By destination: the least distance to it that the budget allows.
    rests: FxHashMap<Point, Vec<f64>>,
}

impl Routes {
    pub fn new<'a>(
        graph: ShortcutGraph,
        pairs: impl Iterator<Item = &'a Pair> + Clone,
        left: usize,
    ) -> Self {
        let distinct = |end: fn(&Pair) -> Point| {
            let mut ends: Vec<Point> = pairs.clone().map(end).collect();
            ends.sort_unstable();
            ends.dedup();
            ends.into_par_iter()
        };
        let order = |origin| {
            let distances = graph.distances(Direction::Forward, origin, f64::INFINITY);
            let mut order: Vec<Point> = (0..distances.len() as Point).collect();
            order.sort_by(|&a, &b| distances[a as usize].total_cmp(&distances[b as usize]));
            (origin, order)
        };
        let rest = |destination| {
            let layers = graph.layers(Direction::Backward, destination, &graph.shortcuts, left);
            (destination, layers.last().expect("there is a layer without shortcuts"))
        };
        let orders = distinct(|pair| pair.origin).map(order).collect();
        let rests = distinct(|pair| pair.destination).map(rest).collect();
        Self { graph, orders, rests }
    }

    /// Each way on from a point: its head, its length, and the shortcut that it is, if any.
    #[inline(always)]
    fn for_each_way(&self, tail: Point, mut visit: impl FnMut(Point, f64, Option<u32>)) {
        for &(head, length) in self.graph.forward.leaving(tail) {
            visit(head, length, None);
        }
        for (head, slot) in self.graph.leaving.arcs(tail) {
            visit(head, self.graph.shortcuts[slot as usize].after, Some(slot));
        }
    }
}

/// A path, by the shortcuts on it.
pub(super) struct Path {
    pub shortcuts: Vec<u32>,
    pub length: f64,
}

/// Memory for one search after another.
pub(super) struct Pricer<'a> {
    routes: &'a Routes,
    lengths: Vec<Lengths>,
    /// By point: the longest path to it that can still end within the limit.
    rooms: Vec<u16>,
    /// Whether a point has lengths, and whether they have fallen since it was scanned.
    is_reached: Vec<bool>,
    is_due: Vec<bool>,
    /// For each point reached, the ways that lowered its lengths.
    ways_in: Vec<Vec<Way>>,
}

impl<'a> Pricer<'a> {
    pub fn new(routes: &'a Routes) -> Self {
        let count = routes.graph.point_count();
        Self {
            routes,
            lengths: vec![[0; STEPS]; count],
            rooms: vec![0; count],
            is_reached: vec![false; count],
            is_due: vec![false; count],
            ways_in: vec![Vec::new(); count],
        }
    }

    /// The least price of a path within the pair's limit, or [`STEPS`] if it is that or more; and
    /// the shortcuts of such a path. It may overlook the budget and miss the limit by a hair, which
    /// can only lower the price.
    pub fn cheapest_within_limit(
        &mut self,
        pair: &Pair,
        prices: &[u8],
    ) -> (usize, Option<Vec<u32>>) {
        let routes = self.routes;
        let rests = &routes.rests[&pair.destination];
        let scale = f64::from(LIMIT) / pair.loose_limit().max(f64::MIN_POSITIVE.sqrt());
        let parts = |length: f64| (length * scale) as u16;
        self.is_reached.fill(false);
        self.is_due.fill(false);
        self.rooms
            .iter_mut()
            .zip(rests)
            .for_each(|(room, &rest)| *room = LIMIT.saturating_sub(parts(rest)));
        self.reach(pair.origin);
        self.lengths[pair.origin as usize] = [0; STEPS];
        self.is_due[pair.origin as usize] = true;
        let mut least = STEPS;
        vectorised(
            #[inline(always)]
            || {
                // A copy of the lengths at the tail, behind as many that are too long: any shift
                // fits.
                let mut padded = [u16::MAX; 2 * STEPS];
                let mut due = 1;
                for &tail in routes.orders[&pair.origin].iter().cycle() {
                    if due == 0 || least == 0 {
                        break;
                    }
                    if !std::mem::take(&mut self.is_due[tail as usize]) {
                        continue;
                    }
                    due -= 1;
                    padded[STEPS..].copy_from_slice(&self.lengths[tail as usize]);
                    if tail == pair.destination {
                        least = padded[STEPS..].partition_point(|&length| length > LIMIT);
                        continue;
                    }
                    routes.for_each_way(
                        tail,
                        #[inline(always)]
                        |head, length, slot| {
                            let price = slot.map_or(0, |slot| prices[slot as usize]);
                            if price == BARRED {
                                return;
                            }
                            let length = parts(length);
                            let room = self.rooms[head as usize];
                            let shifted: &Lengths = padded[STEPS - usize::from(price)..][..STEPS]
                                .try_into()
                                .expect("the slice has that length");
                            // Only a path that is cheaper than the best so far matters.
                            if shifted[least - 1].saturating_add(length) > room {
                                return;
                            }
                            self.reach(head);
                            let mut fall = 0;
                            for (old, &start) in self.lengths[head as usize].iter_mut().zip(shifted)
                            {
                                let new = start.saturating_add(length);
                                let new = if new > room { u16::MAX } else { new }.min(*old);
                                fall |= *old - new;
                                *old = new;
                            }
                            if fall != 0 {
                                self.ways_in[head as usize].push((tail, length, price, slot));
                                due += usize::from(!std::mem::replace(
                                    &mut self.is_due[head as usize],
                                    true,
                                ));
                            }
                        },
                    );
                }
            },
        );
        (least, (least < STEPS).then(|| self.trace(pair, least)).flatten())
    }

    #[inline(always)]
    fn reach(&mut self, point: Point) {
        if !std::mem::replace(&mut self.is_reached[point as usize], true) {
            self.lengths[point as usize] = [u16::MAX; STEPS];
            self.ways_in[point as usize].clear();
        }
    }

    /// The shortcuts of a path to the destination at that price. Ways that cost nothing form
    /// cycles, so this searches back depth first.
    fn trace(&mut self, pair: &Pair, price: usize) -> Option<Vec<u32>> {
        // Each point with the price of the path to it, and the shortcut by which that goes on.
        let mut path = vec![(pair.destination, price, None)];
        while let Some(&(point, price, _)) = path.last() {
            if point == pair.origin {
                return Some(path.iter().filter_map(|step| step.2).collect());
            }
            self.is_reached[point as usize] = false;
            let back = |&(tail, length, paid, slot): &(Point, u16, u8, Option<u32>)| {
                let before =
                    price.checked_sub(paid.into()).filter(|_| self.is_reached[tail as usize])?;
                let through = self.lengths[tail as usize][before].saturating_add(length);
                (through <= self.lengths[point as usize][price]).then_some((tail, before, slot))
            };
            match self.ways_in[point as usize].iter().find_map(back) {
                Some(step) => path.push(step),
                None => drop(path.pop()),
            }
        }
        None
    }

    /// The path with the least sum of length and tolls, and a lower bound on that sum.
    pub fn cheapest_with_tolls(&self, pair: &Pair, tolls: &[f64]) -> (f64, Path) {
        let routes = self.routes;
        let rests = &routes.rests[&pair.destination];
        // The sum, the length alone, and the way that led here.
        let mut best = vec![(f64::INFINITY, f64::INFINITY, pair.origin, None); rests.len()];
        let mut frontier = Frontier::default();
        best[pair.origin as usize] = (0.0, 0.0, pair.origin, None);
        frontier.push(0.0, pair.origin);
        while let Some((key, tail)) = frontier.pop().filter(|next| next.1 != pair.destination) {
            let (sum, so_far, ..) = best[tail as usize];
            if key > sum {
                continue;
            }
            routes.for_each_way(tail, |head, length, slot| {
                let through = sum + length + slot.map_or(0.0, |slot| tolls[slot as usize]);
                if through < best[head as usize].0
                    && through + rests[head as usize] <= pair.loose_limit()
                {
                    best[head as usize] = (through, so_far + length, tail, slot);
                    frontier.push(through, head);
                }
            });
        }
        let (sum, length, ..) = best[pair.destination as usize];
        let back = |&point: &Point| (point != pair.origin).then(|| best[point as usize].2);
        let points = std::iter::successors(Some(pair.destination), back);
        let shortcuts = points.filter_map(|point| best[point as usize].3).collect();
        (sum.min(pair.limit) * (1.0 - SHORT_SUM), Path { shortcuts, length })
    }
}

/// A way into a point: its tail, length, price and shortcut.
type Way = (Point, u16, u8, Option<u32>);
