//! A proximal bundle method, for a relaxation that gives its least majorant at any fractional
//! point. Every mix of majorants is one too, and the method steers towards the mix with the lowest
//! bound.

use super::node::{Majorant, Node};
use super::polytope::Polytope;
use crate::engines::budget::{Decision, sum_of_largest};

/// The most majorants that are kept apart.
const SIZE: usize = 24;
/// The step grows after a point that keeps half its promise, and shrinks after a worse one.
const GROWTH: f64 = 1.5;
const SHRINKAGE: f64 = 0.99;
/// Weights are shifted at most so often, until the gap between the majorants falls to that share.
const SHIFTS: usize = 12;
const BALANCED: f64 = 0.1;

/// How much work a node puts into its bound.
struct Effort {
    rounds: usize,
    /// Once the relaxation is known to exceed the cutoff, more rounds only fix more items. They end
    /// when the bound is within this share of that excess.
    accuracy: f64,
}

const AT_ROOT: Effort = Effort { rounds: 200, accuracy: 0.05 };
const BELOW_ROOT: Effort = Effort { rounds: 40, accuracy: 1.0 };

/// Where the method stopped, for the next node to start from.
#[derive(Clone, Debug)]
pub(crate) struct Start {
    /// The items that were free.
    pub items: Vec<u32>,
    /// The best point, and the mix of majorants.
    pub point: Vec<f64>,
    pub mix: Majorant,
}

impl Start {
    /// The same over fewer `items`; the node has decided on the others.
    fn narrowed(&self, node: &Node, items: &[u32]) -> Self {
        let mut narrowed = Self {
            items: items.to_vec(),
            point: Vec::new(),
            mix: Majorant { constant: self.mix.constant, gains: Vec::new() },
        };
        for ((item, &x), &gain) in self.items.iter().zip(&self.point).zip(&self.mix.gains) {
            if items.get(narrowed.point.len()) == Some(item) {
                narrowed.point.push(x);
                narrowed.mix.gains.push(gain);
            } else if node.decisions[*item as usize] == Decision::In {
                narrowed.mix.constant += gain;
            }
        }
        narrowed
    }
}

struct Bundle {
    polytope: Polytope,
    ones: Vec<f64>,
    /// Each with its weight in the mix. The weights add up to 1.
    majorants: Vec<(Majorant, f64)>,
    centre: Vec<f64>,
    /// How far the trial point moves from the centre for each unit of gain.
    step: f64,
}

/// Tightens the node by calling `oracle` on points over `items`, which hold all its free ones.
pub(crate) fn minimise_bound(
    node: &mut Node,
    items: Vec<u32>,
    start: Option<&Start>,
    mut oracle: impl FnMut(&[f64]) -> Majorant,
) -> Start {
    let left = node.left();
    let Start { mut point, mix, .. } =
        start.map(|start| start.narrowed(node, &items)).unwrap_or_else(|| {
            let point = vec![0.0; items.len()];
            Start { items: Vec::new(), mix: oracle(&point), point }
        });
    let mut polytope = Polytope::new(node, &items);
    let ones = vec![1.0; items.len()];
    polytope.project(&mut point, &ones);
    let mut bundle =
        Bundle { polytope, ones, majorants: vec![(mix, 1.0)], centre: point.clone(), step: 0.0 };
    let mut mix = bundle.mix();
    node.apply(&items, &mix);
    let mut value = f64::NEG_INFINITY;
    let effort = if node.is_root { AT_ROOT } else { BELOW_ROOT };
    for round in 0..effort.rounds {
        if node.is_closed() || node.has_outgrown(&items) || node.run.should_stop() {
            break;
        }
        node.run.count("majorants", 1);
        let majorant = oracle(&point);
        let reached = majorant.at(&point);
        if round == 0 {
            let typical = sum_of_largest(majorant.gains.clone(), left) / left as f64;
            bundle.step = 1.0 / typical.max(f64::MIN_POSITIVE.sqrt());
        } else if reached - value > 0.5 * (mix.at(&point) - value) {
            bundle.step *= GROWTH;
        } else if reached < value {
            bundle.step *= SHRINKAGE;
        }
        if reached > value {
            value = reached;
            bundle.centre = point;
        }
        bundle.polytope.follow(node, &items);
        bundle.add(majorant);
        point = bundle.rebalance();
        mix = bundle.mix();
        node.apply(&items, &mix);
        if node.bound - value <= effort.accuracy * (value - node.cutoff).clamp(0.0, value.abs()) {
            break;
        }
    }
    Start { items, point: bundle.centre, mix }
}

impl Bundle {
    fn mix(&self) -> Majorant {
        let used = self.majorants.iter().filter(|entry| entry.1 > 0.0);
        let total: f64 = used.clone().map(|entry| entry.1).sum();
        let mut mix = Majorant { constant: 0.0, gains: vec![0.0; self.centre.len()] };
        for (majorant, weight) in used {
            let share = weight / total;
            mix.constant += share * majorant.constant;
            mix.gains.iter_mut().zip(&majorant.gains).for_each(|(sum, gain)| *sum += share * gain);
        }
        mix
    }

    /// Makes room by dropping the oldest unused majorant, or else by merging all into their mix.
    fn add(&mut self, majorant: Majorant) {
        if self.majorants.len() == SIZE {
            match self.majorants.iter().position(|entry| entry.1 == 0.0) {
                Some(unused) => drop(self.majorants.remove(unused)),
                None => self.majorants = vec![(self.mix(), 1.0)],
            }
        }
        self.majorants.push((majorant, 0.0));
    }

    /// The best point near the centre under these gains.
    fn trial(&mut self, gains: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut point: Vec<f64> =
            self.centre.iter().zip(gains).map(|(x, gain)| x + self.step * gain).collect();
        self.polytope.project(&mut point, &self.ones);
        point
    }

    /// Shifts weight from the majorant that is highest at the trial point to the lowest, again and
    /// again, and returns the trial point then.
    fn rebalance(&mut self) -> Vec<f64> {
        let mut gains = self.mix().gains;
        let mut point = self.trial(gains.iter().copied());
        let mut first_gap = None;
        for _ in 0..SHIFTS {
            let support: Vec<usize> = (0..point.len()).filter(|&slot| point[slot] > 0.0).collect();
            let value = |(majorant, _): &(Majorant, f64)| {
                majorant.constant
                    + support.iter().map(|&slot| majorant.gains[slot] * point[slot]).sum::<f64>()
            };
            let values: Vec<f64> = self.majorants.iter().map(value).collect();
            let by_value = |a: &usize, b: &usize| values[*a].total_cmp(&values[*b]);
            let used = (0..values.len()).filter(|&place| self.majorants[place].1 > 0.0);
            let (Some(low), Some(high)) =
                ((0..values.len()).min_by(by_value), used.max_by(by_value))
            else {
                break;
            };
            let gap = values[high] - values[low];
            if gap <= BALANCED * *first_gap.get_or_insert(gap) {
                break;
            }
            let (lower, _) = &self.majorants[low];
            let (higher, available) = &self.majorants[high];
            let change = Majorant {
                constant: lower.constant - higher.constant,
                gains: lower.gains.iter().zip(&higher.gains).map(|(a, b)| a - b).collect(),
            };
            let curvature: f64 = support.iter().map(|&slot| change.gains[slot].powi(2)).sum();
            let mut shift = available.min(gap / (self.step * curvature).max(f64::MIN_POSITIVE));
            // Items that enter on the way add to the curvature, so the step may have to shrink.
            for tries_left in (0..3).rev() {
                point = self.trial(
                    gains.iter().zip(&change.gains).map(|(gain, change)| gain + shift * change),
                );
                let overshoot = change.at(&point);
                if overshoot <= 0.5 * gap || tries_left == 0 {
                    break;
                }
                shift *= gap / (gap + overshoot);
            }
            gains.iter_mut().zip(&change.gains).for_each(|(gain, change)| *gain += shift * change);
            self.majorants[low].1 += shift;
            self.majorants[high].1 -= shift;
        }
        point
    }
}
