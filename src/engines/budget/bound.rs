//! The most that the items which still fit can gain: the largest gains, after a multiplier on each
//! requirement has charged them for what they use.

use super::limits::{Budget, Decision, positions};
use crate::solve::tolerance::LONG_SUM;

/// Passes over the multipliers, each of which is set to its best while the others stay.
const SWEEPS: usize = 3;
/// Newton steps on one multiplier. They end by themselves long before, but for rounding.
const STEPS: usize = 40;

/// A bound on the gain of the free items, and what each decision would cost it.
#[derive(Clone, Debug)]
pub(crate) struct Selection {
    /// No choice that fits gains more from the free items.
    pub total: f64,
    /// The free items that count in the total. They need not meet the requirements.
    pub taken: Vec<u32>,
    /// Each gain less its charges.
    pub reduced: Vec<f64>,
    /// One for each requirement: positive where its upper end binds.
    pub multipliers: Vec<f64>,
    /// The reduced gain that must make way if another item is forced in.
    pub last_in: f64,
    /// The reduced gain that takes the place of an item that is forced out.
    pub first_out: f64,
}

impl Selection {
    /// By how much the total falls at the least if a free item is `forced` in or out.
    pub fn penalty(&self, item: usize, forced: Decision) -> f64 {
        match forced {
            Decision::In => (self.last_in - self.reduced[item]).max(0.0),
            Decision::Out => (self.reduced[item] - self.first_out).max(0.0),
            Decision::Free => 0.0,
        }
    }

    /// The decision that a free item must take if the total may fall by no more than `room`.
    pub fn forced(&self, item: usize, room: f64) -> Decision {
        if self.penalty(item, Decision::Out) > room {
            Decision::In
        } else if self.penalty(item, Decision::In) > room {
            Decision::Out
        } else {
            Decision::Free
        }
    }
}

impl Budget {
    /// Only the gains of free items are read, and under requirements they must be finite. `None` if
    /// it is plain that nothing fits.
    pub fn best(&self, gains: &[f64], decisions: &[Decision]) -> Option<Selection> {
        let rest = Rest::new(self, decisions)?;
        let mut multipliers = vec![0.0; self.rows.len()];
        for _ in 0..self.rows.len().min(SWEEPS) {
            for row in 0..self.rows.len() {
                multipliers[row] = rest.best_multiplier(gains, multipliers.clone(), row)?;
            }
        }
        Some(rest.select(gains, multipliers))
    }
}

/// What is left of a budget after the items that are in.
pub(super) struct Rest<'a> {
    budget: &'a Budget,
    pub free: Vec<u32>,
    pub least: usize,
    pub most: usize,
    pub ranges: Vec<(f64, f64)>,
    pub group_room: Vec<usize>,
}

pub(super) fn charge(multiplier: f64, (lower, upper): (f64, f64)) -> f64 {
    match multiplier {
        0.0 => 0.0,
        _ if multiplier > 0.0 => multiplier * upper,
        _ => multiplier * lower,
    }
}

impl<'a> Rest<'a> {
    pub fn new(budget: &'a Budget, decisions: &[Decision]) -> Option<Self> {
        let chosen = positions(decisions, Decision::In);
        let group_room = budget.group_room(decisions)?;
        let free = positions(decisions, Decision::Free);
        let least = budget.least.saturating_sub(chosen.len());
        let most = budget.most.checked_sub(chosen.len())?.min(free.len());
        let ranges = budget
            .rows
            .iter()
            .map(|row| (row.lower - row.sum(&chosen), row.upper - row.sum(&chosen)))
            .collect();
        (least <= most).then_some(Self { budget, free, least, most, ranges, group_room })
    }

    /// The best count of free items by `values`, and the best of the others.
    fn top(&self, values: &[f64]) -> (Vec<u32>, Option<u32>) {
        let better =
            |a: &u32, b: &u32| values[*b as usize].total_cmp(&values[*a as usize]).then(a.cmp(b));
        let mut order = self.free.clone();
        if self.most < order.len() {
            order.select_nth_unstable_by(self.most, better);
            order.truncate(self.most + 1);
        }
        order.sort_unstable_by(better);
        let count =
            order.partition_point(|&item| values[item as usize] > 0.0).clamp(self.least, self.most);
        let next = order.get(count).copied();
        order.truncate(count);
        (order, next)
    }

    fn select(&self, gains: &[f64], multipliers: Vec<f64>) -> Selection {
        let mut reduced = gains.to_vec();
        let mut charges = 0.0;
        // The size of all that is rounded on the way, beyond the plain sum of gains.
        let mut size = 0.0;
        for ((row, &multiplier), &range) in
            self.budget.rows.iter().zip(&multipliers).zip(&self.ranges)
        {
            for (gain, amount) in reduced.iter_mut().zip(&row.amounts).filter(|_| multiplier != 0.0)
            {
                *gain -= multiplier * amount;
                size += (multiplier * amount).abs();
            }
            charges += charge(multiplier, range);
            size += charge(multiplier, range).abs();
        }
        let tolls = self.charge_groups(&mut reduced);
        let (taken, next) = self.top(&reduced);
        let value = |item: &u32| reduced[*item as usize];
        let last = taken.last().map_or(f64::INFINITY, value);
        let next = next.as_ref().map_or(f64::NEG_INFINITY, value);
        Selection {
            total: taken.iter().map(value).sum::<f64>()
                + charges
                + tolls
                + LONG_SUM * (size + tolls),
            last_in: if taken.len() < self.most { last.min(0.0) } else { last },
            first_out: if taken.len() > self.least { next.max(0.0) } else { next },
            taken,
            reduced,
            multipliers,
        }
    }

    /// Charges each group's items by as much as its first item beyond the cap beats the best one
    /// that is left out overall, and returns what the caps are worth at those prices.
    fn charge_groups(&self, gains: &mut [f64]) -> f64 {
        let Some((groups, _)) = &self.budget.groups else { return 0.0 };
        let mut order = self.free.clone();
        order.sort_unstable_by(|&a, &b| gains[b as usize].total_cmp(&gains[a as usize]));
        let mut room = self.group_room.clone();
        let mut beyond_cap: Vec<Option<f64>> = vec![None; room.len()];
        let mut left = self.most;
        let mut level = 0.0;
        for &item in &order {
            let group = groups[item as usize] as usize;
            if room[group] == 0 {
                beyond_cap[group].get_or_insert(gains[item as usize]);
            } else if left == 0 {
                level = gains[item as usize].max(0.0);
                break;
            } else {
                room[group] -= 1;
                left -= 1;
            }
        }
        let tolls: Vec<f64> = beyond_cap
            .iter()
            .map(|gain| gain.map_or(0.0, |gain| (gain - level).max(0.0)))
            .collect();
        order
            .iter()
            .for_each(|&item| gains[item as usize] -= tolls[groups[item as usize] as usize]);
        tolls.iter().zip(&self.group_room).map(|(toll, &room)| toll * room as f64).sum()
    }

    /// The bound is convex and piecewise linear in one multiplier: this intersects tangents from
    /// both sides until they meet on it. `None` if the row cannot be met.
    fn best_multiplier(&self, gains: &[f64], mut multipliers: Vec<f64>, row: usize) -> Option<f64> {
        let side_row = &self.budget.rows[row];
        multipliers[row] = 0.0;
        let base = self.select(gains, multipliers);
        let used = side_row.sum(&base.taken);
        let (lower, upper) = self.ranges[row];
        let (sign, limit) = match used {
            _ if used > upper => (1.0, upper),
            _ if used < lower => (-1.0, -lower),
            _ => return Some(0.0),
        };
        // A tangent is the gain of some items, and the room that they leave.
        let tangent = |items: &[u32]| {
            (
                items.iter().map(|&item| base.reduced[item as usize]).sum::<f64>(),
                limit - sign * side_row.sum(items),
            )
        };
        let charged = |scale: f64, price: f64| {
            let values: Vec<f64> = base
                .reduced
                .iter()
                .zip(&side_row.amounts)
                .map(|(gain, amount)| scale * gain - price * sign * amount)
                .collect();
            tangent(&self.top(&values).0)
        };
        let mut over = tangent(&base.taken);
        let mut under = charged(0.0, 1.0);
        if under.1 < 0.0 {
            return None;
        }
        let mut price = 0.0;
        for _ in 0..STEPS {
            price = ((over.0 - under.0) / (under.1 - over.1)).max(0.0);
            let next = charged(1.0, price);
            if next == over || next == under || next.0 + price * next.1 <= over.0 + price * over.1 {
                break;
            }
            if next.1 < 0.0 { over = next } else { under = next }
        }
        Some(if price.is_finite() { sign * price } else { 0.0 })
    }
}

/// The positions of the `count` largest values; the first among equals.
pub(crate) fn largest(values: &[f64], count: usize) -> Vec<u32> {
    let mut order: Vec<u32> = (0..values.len() as u32).collect();
    if count < order.len() {
        order.select_nth_unstable_by(count, |&a, &b| {
            values[b as usize].total_cmp(&values[a as usize]).then(a.cmp(&b))
        });
        order.truncate(count);
    }
    order
}

/// The sum of the `count` largest values.
pub(crate) fn sum_of_largest(mut values: Vec<f64>, count: usize) -> f64 {
    if count < values.len() {
        values.select_nth_unstable_by(count, |a, b| b.total_cmp(a));
    }
    values.iter().take(count).sum()
}
