//! Lagrange multipliers on the shares, so that candidates which help the same pairs do not all
//! count in full.
//!
//! With a price from 0 to its weight on each pair, the gain is at most the weight left unpriced
//! plus the largest totals of priced shares.

use super::node::Slot;
use super::shares::{Columns, Shares, keep_promising};
use crate::solve::Run;
use crate::solve::tolerance::SHORT_SUM;

/// What a step that does not lower the bound leaves of the step length.
const SHRINK: f64 = 0.8;
/// A step aims to lower the bound by at least the first of these shares, and at most the second.
const TARGETS: [f64; 2] = [0.01, 0.3];
const LONGEST_STEP: f64 = 1e6;

/// Lowers the bound on what `size` of the `slots` can gain by subgradient steps, and returns it.
/// Drops the slots that cannot reach `need` at some step.
pub(super) fn tighten(
    (shares, columns): (&Shares, &Columns),
    slots: &mut Vec<Slot>,
    size: usize,
    need: f64,
    steps: usize,
    run: &Run,
) -> f64 {
    let weights = &shares.weights;
    // Covers the rounding in the running totals.
    let noise = SHORT_SUM * weights.iter().sum::<f64>();
    let mut totals = shares.totals.clone();
    let mut unpriced = noise;
    let mut duals = vec![1.0; weights.len()];
    let mut slopes = vec![0.0; weights.len()];
    let mut best = f64::INFINITY;
    let mut step_scale = 1.0;
    let mut ranked = Vec::new();
    let mut covered = vec![0.0; weights.len()];
    for step in 0..=steps {
        let bound = unpriced + keep_promising(slots, &totals, size, need - unpriced);
        step_scale *= if bound < best { 1.0 } else { SHRINK };
        best = best.min(bound);
        if slots.len() < size || step == steps || run.should_stop() {
            break;
        }
        ranked.clone_from(slots);
        ranked.select_nth_unstable_by(size - 1, |&a, &b| {
            totals[b as usize].total_cmp(&totals[a as usize])
        });
        covered.fill(-1.0);
        for cell in ranked[..size].iter().flat_map(|&slot| columns.get(slot)) {
            covered[cell.row as usize] += f64::from(cell.share);
        }
        let mut norm = 0.0;
        for row in 0..weights.len() {
            // Keeping part of the last direction damps the zigzag between rival corridors.
            let slope: f64 = 0.5 * (covered[row] + slopes[row]);
            let is_stuck = if slope > 0.0 { duals[row] == 0.0 } else { duals[row] == 1.0 };
            slopes[row] = if is_stuck { 0.0 } else { slope };
            norm += weights[row] * slopes[row] * slopes[row];
        }
        if norm == 0.0 {
            break;
        }
        let length =
            step_scale * (bound - need).max(TARGETS[0] * bound).min(TARGETS[1] * bound) / norm;
        for row in (0..weights.len()).filter(|&row| slopes[row] != 0.0) {
            let dual = (duals[row] - length.min(LONGEST_STEP) * slopes[row]).clamp(0.0, 1.0);
            let change = weights[row] * (dual - std::mem::replace(&mut duals[row], dual));
            unpriced -= change;
            shares
                .row(row)
                .iter()
                .for_each(|entry| totals[entry.slot as usize] += change * f64::from(entry.share));
        }
    }
    best
}
