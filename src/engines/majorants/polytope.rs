//! The fractional choices that fit a node's budget. They only steer the search for majorants, so
//! nothing here needs to be exact.

use super::node::Node;
use crate::engines::budget::Decision;

/// Passes over the rows, if there are several.
const SWEEPS: usize = 4;
const NEWTON_STEPS: usize = 30;
/// A row may be missed by this share of its largest amount.
const ACCURACY: f64 = 1e-7;

pub(crate) struct Polytope {
    /// 0 for an item that is fixed out, else 1.
    uppers: Vec<f64>,
    rows: Vec<Row>,
}

struct Row {
    amounts: Vec<f64>,
    lower: f64,
    upper: f64,
    /// From the last projection.
    multiplier: f64,
}

impl Polytope {
    /// Over the node's `free` items.
    pub fn new(node: &Node, free: &[u32]) -> Self {
        let chosen = node.positions(Decision::In);
        let mut rows = vec![Row {
            amounts: vec![1.0; free.len()],
            lower: f64::NEG_INFINITY,
            upper: node.left() as f64,
            multiplier: 0.0,
        }];
        for (amounts, lower, upper) in node.budget.side_rows() {
            let used: f64 = chosen.iter().map(|&item| amounts[item as usize]).sum();
            let amounts = free.iter().map(|&item| amounts[item as usize]);
            let largest = amounts.clone().fold(0.0, |largest, amount| amount.abs().max(largest));
            if largest > 0.0 {
                rows.push(Row {
                    amounts: amounts.map(|amount| amount / largest).collect(),
                    lower: (lower - used) / largest,
                    upper: (upper - used) / largest,
                    multiplier: 0.0,
                });
            }
        }
        Self { uppers: vec![1.0; free.len()], rows }
    }

    /// Keeps the items that the node has since fixed out at 0.
    pub fn follow(&mut self, node: &Node, free: &[u32]) {
        for (upper, &item) in self.uppers.iter_mut().zip(free) {
            *upper = f64::from(node.decisions[item as usize] != Decision::Out);
        }
    }

    /// Moves `point` to the nearest one that fits. A coordinate with a large step moves more
    /// easily.
    pub fn project(&mut self, point: &mut [f64], steps: &[f64]) {
        self.rows.iter().for_each(|row| row.shift(point, steps, row.multiplier));
        for _ in 0..if self.rows.len() > 1 { SWEEPS } else { 1 } {
            for row in &mut self.rows {
                row.shift(point, steps, -row.multiplier);
                row.multiplier = row.best_multiplier(point, steps, &self.uppers);
                row.shift(point, steps, row.multiplier);
            }
        }
        point.iter_mut().zip(&self.uppers).for_each(|(x, &upper)| *x = x.max(0.0).min(upper));
    }
}

impl Row {
    fn shift(&self, point: &mut [f64], steps: &[f64], multiplier: f64) {
        for ((x, step), amount) in point.iter_mut().zip(steps).zip(&self.amounts) {
            *x -= multiplier * step * amount;
        }
    }

    /// The row's sum under a multiplier, and how fast it falls as that rises.
    fn sum(&self, point: &[f64], steps: &[f64], uppers: &[f64], multiplier: f64) -> (f64, f64) {
        let mut sum = 0.0;
        let mut slope = 0.0;
        for (((x, step), amount), &upper) in point.iter().zip(steps).zip(&self.amounts).zip(uppers)
        {
            let x = x - multiplier * step * amount;
            if x > 0.0 {
                sum += amount * x.min(upper);
                slope += if x < upper { step * amount * amount } else { 0.0 };
            }
        }
        (sum, slope)
    }

    /// Newton's method from the last multiplier, kept within a bracket.
    fn best_multiplier(&self, point: &[f64], steps: &[f64], uppers: &[f64]) -> f64 {
        let (unmoved, _) = self.sum(point, steps, uppers, 0.0);
        let target = unmoved.max(self.lower).min(self.upper);
        if target == unmoved {
            return 0.0;
        }
        let sign = (unmoved - target).signum();
        let reach = |((x, step), amount): ((&f64, &f64), &f64)| {
            if *amount == 0.0 { 0.0 } else { (x.abs() + 1.0) / (step * amount.abs().max(ACCURACY)) }
        };
        let mut low = 0.0;
        let mut high = point.iter().zip(steps).zip(&self.amounts).map(reach).fold(0.0, f64::max);
        let mut size = (sign * self.multiplier).max(low).min(high);
        for _ in 0..NEWTON_STEPS {
            let (sum, slope) = self.sum(point, steps, uppers, sign * size);
            let excess = sign * (sum - target);
            if excess.abs() <= ACCURACY {
                break;
            }
            if excess > 0.0 {
                low = size
            } else {
                high = size
            }
            let next = size + excess / slope;
            size = if low < next && next < high { next } else { low.midpoint(high) };
        }
        sign * size
    }
}
