//! Decides columns without branching.

use super::relaxation::Bound;
use super::residual::{Decision, Residual, largest, sum_of_largest};
use crate::solve::Run;

/// Takes each column whose absence would lift the bound past `cutoff`, and drops each whose presence would.
/// There must be more columns than the budget, and a budget.
pub(super) fn by_bound(residual: &Residual, prices: &[f64], bound: &Bound, cutoff: f64, run: &Run) -> Vec<Decision> {
    let gains = &bound.gains;
    let mut leaders: Vec<f64> =
        largest(gains, residual.budget + 1).iter().map(|&column| gains[column as usize]).collect();
    leaders.sort_unstable_by(|a, b| b.total_cmp(a));
    let (last_in, first_out) = (leaders[residual.budget - 1], leaders[residual.budget]);
    let room = cutoff - bound.loss;
    let by_gain = |&gain: &f64| match gain {
        _ if gain - first_out > room => Decision::In,
        _ if last_in - gain > room => Decision::Out,
        _ => Decision::Free,
    };
    let mut decisions: Vec<Decision> = gains.iter().map(by_gain).collect();
    if super::relaxation::knob("PROBE", 1.0) == 0.0 {
        return decisions;
    }

    // Once a column is taken, the others no longer collect the prices of its rows.
    // Only the strongest rivals are worth that correction; the rest keep the best gain among them.
    let rivals = largest(gains, (2 * residual.budget + 8).min(gains.len()));
    let weakest = rivals.iter().map(|&rival| gains[rival as usize]).fold(f64::INFINITY, f64::min);
    let others = (gains.len() - rivals.len()).min(residual.budget);
    let overlaps = Overlaps::new(residual, prices, &rivals);
    let mut left = Vec::new();
    for (column, decision) in decisions.iter_mut().enumerate().filter(|(_, decision)| **decision == Decision::Free) {
        if run.should_stop() {
            break;
        }
        left.clear();
        left.extend(rivals.iter().map(|&rival| if rival as usize == column { 0.0 } else { gains[rival as usize] }));
        overlaps.subtract(residual.rows_of.get(column), prices, &mut left);
        left.extend(std::iter::repeat_n(weakest, others));
        if bound.collected - gains[column] - sum_of_largest(&mut left, residual.budget - 1) > room {
            *decision = Decision::Out;
        }
    }
    decisions
}

/// For each priced row, which of some rivals cover it.
struct Overlaps(crate::cover::Lists);

impl Overlaps {
    fn new(residual: &Residual, prices: &[f64], rivals: &[u32]) -> Self {
        let priced = |&rival: &u32| {
            residual.rows_of.get(rival as usize).iter().copied().filter(|&row| prices[row as usize] > 0.0)
        };
        Self(rivals.iter().map(priced).collect::<crate::cover::Lists>().transposed(residual.rows.len()))
    }

    fn subtract(&self, rows: &[u32], prices: &[f64], gains: &mut [f64]) {
        for &row in rows {
            self.0.get(row as usize).iter().for_each(|&rival| gains[rival as usize] -= prices[row as usize]);
        }
    }
}

/// Drops each column that another can stand in for.
///
/// The other covers all its rows and has at least its own weight. Should both be chosen, the dropped one adds only
/// its own weight, so a full budget of columns with at least that much must stay to replace it.
pub(super) fn by_dominance(residual: &Residual) -> Vec<Decision> {
    let (own, count) = (&residual.own, residual.column_count());
    let floor = largest(own, residual.budget).iter().map(|&column| own[column as usize]).fold(f64::INFINITY, f64::min);
    let mut replacements = own.iter().filter(|&&weight| weight >= floor).count();
    let mut decisions = vec![Decision::Free; count];
    for column in 0..count {
        if own[column] > floor || (own[column] == floor && replacements == residual.budget) {
            continue;
        }
        let rows = residual.rows_of.get(column);
        let stands_in = |&other: &u32| {
            let index = other as usize;
            index != column
                && decisions[index] == Decision::Free
                && own[index] >= own[column]
                && residual.rows_of.get(index).len() >= rows.len()
                && rows.iter().all(|&row| residual.rows.get(row as usize).binary_search(&other).is_ok())
        };
        let shortest = rows.iter().map(|&row| residual.rows.get(row as usize)).min_by_key(|row| row.len());
        if shortest.is_none_or(|others| others.iter().any(stands_in)) {
            decisions[column] = Decision::Out;
            replacements -= usize::from(own[column] == floor);
        }
    }
    decisions
}
