//! A Lagrangian bound over all paths at once.
//!
//! Give each choice any share to keep, and each path the product λ of the shares on it. A path
//! survives a set T at least λ (1 - its choices in T) times. Summed over paths: the influence
//! without T is at least the influence with those shares, less the sum over T of share × gain. The
//! heaviest T makes that a bound.

use super::paths::{Flow, Paths};
use super::quota::Limits;
use crate::engines::budget::Decision;
use crate::solve::Run;
use crate::solve::tolerance::CANCELLATION;

/// A round has stalled if it closes less than this share of the gap.
const LEAST_PROGRESS: f64 = 0.03;
/// After this many stalls in a row, the rivals of the chosen ones are taken to be weaker by a
/// factor.
const PATIENCE: usize = 2;
const DISCOUNT: f64 = 0.95;
/// The part of the way that a share moves in one round.
const DAMPING: f64 = 0.6;

pub(super) struct Relaxation {
    /// No solution leaves less influence.
    pub bound: f64,
    /// For each choice, the same for the solutions that remove it.
    pub bounds_if_removed: Vec<f64>,
    pub gains: Vec<f64>,
    pub passes: usize,
}

impl Relaxation {
    /// Whether a solution up to `cutoff` may remove a choice.
    pub fn decision(&self, choice: usize, cutoff: f64) -> Decision {
        if self.bounds_if_removed[choice] > cutoff { Decision::Out } else { Decision::Free }
    }
}

/// Improves the shares in `kept` for up to `rounds` rounds, or until the bound passes `cutoff`.
/// `None` if nothing meets the requirements.
pub(super) fn relax(
    paths: &Paths,
    limits: &Limits,
    kept: &mut [f64],
    cutoff: f64,
    rounds: usize,
    run: &Run,
) -> Option<Relaxation> {
    let floor = paths.weights[0];
    let mut best = Relaxation {
        bound: floor,
        bounds_if_removed: vec![floor; kept.len()],
        gains: Vec::new(),
        passes: 0,
    };
    let mut stalls = 0;
    let mut previous = f64::NEG_INFINITY;
    let mut discount = 1.0;
    let mut before_discount = f64::NEG_INFINITY;
    while best.passes < rounds {
        best.passes += 1;
        let flow = Flow::new(paths, kept);
        best.gains = flow.gains(paths);
        let weights: Vec<f64> =
            best.gains.iter().zip(&*kept).map(|(gain, kept)| gain * kept).collect();
        let heaviest = limits.best(&weights)?;
        let bound = flow.influence() * (1.0 - CANCELLATION) - heaviest.total;
        for (choice, known) in best.bounds_if_removed.iter_mut().enumerate() {
            *known = known.max(bound + heaviest.penalty(choice, Decision::In));
        }
        best.bound = best.bound.max(bound);
        stalls = if bound - previous > LEAST_PROGRESS * (cutoff - bound) { 0 } else { stalls + 1 };
        previous = previous.max(bound);
        if best.bound > cutoff
            || (stalls == PATIENCE && best.bound <= before_discount)
            || run.should_stop()
        {
            break;
        }
        if stalls == PATIENCE {
            // Winners on the same paths fill more places than they should, so the true rivals may
            // be weaker.
            discount *= DISCOUNT;
            before_discount = best.bound;
            stalls = 0;
        }
        // Lowering a winner's share costs nothing while it still wins, and it lowers the weights of
        // those on its paths.
        let plain = limits.best(&best.gains)?;
        for ((kept, &gain), reduced) in kept.iter_mut().zip(&best.gains).zip(plain.reduced) {
            let rival = (plain.first_out.max(0.0) + (gain - reduced)).max(0.0) * discount;
            *kept += DAMPING * (if gain > rival { rival / gain } else { 1.0 } - *kept);
        }
    }
    Some(best)
}
