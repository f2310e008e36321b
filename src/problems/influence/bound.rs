//! A Lagrangian bound over all paths at once.
//!
//! Give each choice any share to keep, and each path the product λ of the shares on it. A path
//! survives a set T at least λ (1 - its choices in T) times. Summed over paths: the influence
//! without T is at least the influence with those shares, less the sum over T of share × gain. The
//! heaviest T makes that a bound.

use rustc_hash::FxHashMap;

use super::paths::{Flow, Paths};
use super::quota::Quota;
use crate::graph::Vertex;
use crate::solve::Run;

pub(super) struct Relaxation {
    /// No solution leaves less influence.
    pub bound: f64,
    /// For each choice, the same for the solutions that remove it.
    pub bounds_if_removed: Vec<f64>,
    pub gains: Vec<f64>,
    pub passes: usize,
}

/// Improves the shares in `kept` for up to `rounds` rounds, or until the bound passes `cutoff`.
pub(super) fn relax(
    paths: &Paths,
    quota: &Quota,
    kept: &mut [f64],
    cutoff: f64,
    rounds: usize,
    run: &Run,
) -> Relaxation {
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
        let contest = Contest::new(paths, quota, &weights);
        let bound = flow.influence() - contest.total;
        for (choice, known) in best.bounds_if_removed.iter_mut().enumerate() {
            *known = known.max(bound + (contest.margin(choice).last_in - weights[choice]).max(0.0));
        }
        best.bound = best.bound.max(bound);
        stalls = if bound - previous > 0.03 * (cutoff - bound) { 0 } else { stalls + 1 };
        previous = previous.max(bound);
        if best.bound > cutoff
            || (stalls == 2 && best.bound <= before_discount)
            || run.should_stop()
        {
            break;
        }
        if stalls == 2 {
            // Winners on the same paths fill more places than they should, so the true rivals may
            // be weaker.
            discount = 0.95 * discount;
            before_discount = best.bound;
            stalls = 0;
        }
        // Lowering a winner's share costs nothing while it still wins, and it lowers the weights of
        // those on its paths.
        let contest = Contest::new(paths, quota, &best.gains);
        for (choice, (kept, &gain)) in kept.iter_mut().zip(&best.gains).enumerate() {
            let rival = contest.margin(choice).first_out * discount;
            *kept += 0.6 * (if gain > rival { rival / gain } else { 1.0 } - *kept);
        }
    }
    best
}

/// The weights on each side of a limit; 0 where there is none.
#[derive(Clone, Copy, Default)]
struct Margin {
    last_in: f64,
    first_out: f64,
}

/// The heaviest set within the relaxed quota.
struct Contest<'a> {
    total: f64,
    budget: Margin,
    /// The vertices whose caps it reaches.
    full: FxHashMap<Vertex, Margin>,
    paths: &'a Paths,
    quota: Quota<'a>,
}

impl<'a> Contest<'a> {
    fn new(paths: &'a Paths, quota: &Quota<'a>, weights: &[f64]) -> Self {
        let mut quota = quota.relaxed();
        let mut total = 0.0;
        let mut budget = Margin::default();
        let mut full = FxHashMap::<Vertex, Margin>::default();
        for choice in quota.ranked(weights) {
            let target = paths.targets[choice];
            let weight = weights[choice];
            let taken = quota.take(target);
            if taken {
                total += weight;
                budget.last_in = if quota.spare == 0 { weight } else { 0.0 };
            }
            if let Some(head) =
                quota.charged(target).next().filter(|_| !quota.is_within_caps(target))
            {
                let margin = full.entry(head).or_default();
                if taken {
                    margin.last_in = weight
                } else {
                    margin.first_out = margin.first_out.max(weight)
                }
            } else if !taken {
                budget.first_out = weight;
                break;
            }
        }
        Self { total, budget, full, paths, quota }
    }

    /// The weights that a choice competes with.
    fn margin(&self, choice: usize) -> Margin {
        let own = self
            .quota
            .charged(self.paths.targets[choice])
            .next()
            .and_then(|head| self.full.get(&head));
        own.map_or(self.budget, |own| Margin {
            last_in: own.last_in.max(self.budget.last_in),
            first_out: own.first_out.max(self.budget.first_out),
        })
    }
}
