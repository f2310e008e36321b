//! The one rule for "can this bound prune that solution", and the margins that proofs rest on.
//!
//! A bound is computed in floating point, so it first gives up the margin that covers its own
//! rounding. [`Step`] then says whether anything better than the best solution fits above it.

/// A sum of up to 1e5 terms is off by at most this share of the sum of their sizes. Longer sums
/// stay within it in practice, as their errors cancel. Lagrangian bounds give up this much.
pub(crate) const LONG_SUM: f64 = 2e-11;

/// The same for a sum of a few thousand terms, such as the length of a path.
pub(crate) const SHORT_SUM: f64 = 1e-12;

/// What is lost in going between a value and its difference from a total, as a share of the total.
pub(crate) const CANCELLATION: f64 = 1e-13;

/// What is lost in eliminating on a grounded Laplacian, as a share of a diagonal entry.
pub(crate) const ELIMINATION: f64 = 1e-7;

/// Where no step is known, objectives count as equal within this relative distance.
pub(crate) const EQUAL: f64 = 5e-10;

/// The same on a MIP back end, whose continuous variables are only as exact as its tolerance.
const EQUAL_ON_BACKEND: f64 = 1e-7;

/// A bound that passes a solution by more than this share is wrong, not merely rounded.
const CONTRADICTION: f64 = 1e-8;

/// However large two objectives are, a difference of this much is never noise: a user sees it.
const VISIBLE: f64 = 0.5;

/// A bound may be this share of a step too high without pruning a better solution.
const STEP_SLACK: f64 = 1e-4;

/// Whole numbers add up exactly below this, which is 2^53.
pub(crate) const EXACT_SUMS: f64 = 9_007_199_254_740_992.0;

/// Something of which every objective is a whole multiple, so that a search can prune ties.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Step {
    size: f64,
    /// The data are whole numbers, so that their sums carry no rounding.
    whole: bool,
}

impl Step {
    /// For an objective that counts.
    pub const ONE: Self = Self { size: 1.0, whole: true };
    /// For an objective that may take any value.
    pub const UNKNOWN: Self = Self { size: 0.0, whole: false };

    /// The step of sums of `values`: their greatest common divisor if they are whole, or else the
    /// largest of 0.1, …, 1e-6 that divides them all.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Self {
        const FINEST: f64 = 1e6;
        /// A decimal that was read from text, times a power of ten, is this close to a whole
        /// number.
        const PARSING: f64 = 1e-14;
        let mut scale = 1.0;
        let mut divisor = 0.0;
        for value in values {
            if value.fract() != 0.0 {
                scale = f64::max(scale, 10.0);
            } else if divisor != 1.0 {
                divisor = greatest_common_divisor(value.abs(), divisor);
            }
            while (value * scale - (value * scale).round()).abs() > PARSING * (value * scale).abs()
            {
                scale *= 10.0;
                if scale > FINEST {
                    return Self::UNKNOWN;
                }
            }
        }
        if scale == 1.0 {
            Self { size: divisor.max(1.0), whole: true }
        } else {
            Self { size: 1.0 / scale, whole: false }
        }
    }

    /// The step of sums of products, such as demand × distance.
    pub fn times(self, other: Self) -> Self {
        Self { size: self.size * other.size, whole: self.whole && other.whole }
    }

    /// The step of a share of `total`.
    pub fn over(self, total: f64) -> Self {
        if total > 0.0 { Self { size: self.size / total, whole: false } } else { Self::UNKNOWN }
    }

    pub fn is_whole(self) -> bool {
        self.whole
    }

    /// 0 if it is unknown.
    pub fn size(self) -> f64 {
        self.size
    }

    /// By how much a solution must beat `value` to count. A node whose bound comes closer to the
    /// best solution than this is pruned, and a run whose bound does is optimal.
    pub fn least_improvement(self, value: f64) -> f64 {
        let value = value.abs();
        let floor = if self.whole { 0.5 * self.size } else { (EQUAL * value).min(VISIBLE) };
        let next_number = (value.next_up() - value).max(f64::MIN_POSITIVE);
        (self.size - self.noise(value)).max(floor).max(next_number)
    }

    /// The cost that a part of a search must be able to reach to be worth a visit.
    pub fn cutoff(self, best_cost: f64) -> f64 {
        if best_cost.is_finite() {
            best_cost - self.least_improvement(best_cost)
        } else {
            best_cost
        }
    }

    /// The least objective that is not below `bound`, with allowance for noise in the bound.
    pub fn rounded_up(self, bound: f64) -> f64 {
        if !self.whole || bound.abs() >= EXACT_SUMS {
            return bound;
        }
        let noise = self.noise(bound.abs()).min(0.5 * self.size);
        ((bound - noise) / self.size).ceil() * self.size
    }

    fn noise(self, value: f64) -> f64 {
        STEP_SLACK * self.size + 0.5 * LONG_SUM * value
    }

    /// Whether a lower `bound` lies so far above the `cost` of a solution that it must be wrong.
    pub fn contradicts(self, bound: f64, cost: f64) -> bool {
        let size = cost.abs();
        let allowed = if self.whole && size < EXACT_SUMS {
            0.5 * self.size
        } else {
            (CONTRADICTION * size).min(VISIBLE).max(SHORT_SUM * size.max(1.0))
        };
        bound - cost > allowed
    }

    /// Whether whole objectives near `value` are too large for double precision to tell apart.
    pub fn is_lost_in(self, value: f64) -> bool {
        self.whole && value.abs() >= EXACT_SUMS && CANCELLATION * value.abs() > self.size
    }

    /// Whether a back end's optimum stands as one, though its bound may be off by `error`. Whole
    /// objectives get no such grace.
    pub fn forgives_backend(self, objective: f64, error: f64) -> bool {
        !self.whole && error <= (EQUAL_ON_BACKEND * objective.abs()).min(VISIBLE)
    }
}

fn greatest_common_divisor(one: f64, other: f64) -> f64 {
    if other == 0.0 { one } else { greatest_common_divisor(other, one % other) }
}

/// A lower bound on `charged` − `collected`, two long sums that are not negative.
pub(crate) fn safe_difference(charged: f64, collected: f64) -> f64 {
    charged - collected - LONG_SUM * (charged + collected)
}

/// By how much a short sum may pass a `limit` and still count as within it. That is never a whole
/// unit, as sums of whole numbers carry no rounding.
pub(crate) fn rounding_allowance(limit: f64) -> f64 {
    (SHORT_SUM * limit).min(0.5 * VISIBLE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_step_follows_the_finest_value() {
        assert_eq!(Step::of([3.0, 0.0, 1e9]), Step::ONE);
        assert_eq!(Step::of([6e9, 0.0, -4e9]).size(), 2e9);
        assert_eq!(Step::of([3.0, 0.1, 2.25]).size(), 0.01);
        assert_eq!(Step::of([3.0, 1.0 / 3.0]), Step::UNKNOWN);
        assert_eq!(Step::of([1e9, 1e-9]), Step::UNKNOWN);
    }

    #[test]
    fn the_cutoff_prunes_ties_and_keeps_the_next_better_whole_value() {
        for best in [1.0, 1e3, 3e9 + 10.0, 4e12 + 15.0, 9e15] {
            let cutoff = Step::ONE.cutoff(best);
            assert!(best - 1.0 <= cutoff && cutoff < best, "{best}: {cutoff}");
        }
    }

    #[test]
    fn a_whole_unit_counts_even_where_no_step_is_known() {
        assert!(Step::UNKNOWN.cutoff(3e12 + 10.0) >= 3e12 + 9.0);
        assert!(!Step::UNKNOWN.forgives_backend(3e12, 1.0));
    }

    #[test]
    fn bounds_round_up_to_whole_steps_only() {
        assert_eq!(Step::of([4.0, 6.0]).rounded_up(6.5), 8.0);
        assert_eq!(Step::ONE.rounded_up(9.000_000_1), 9.0);
        assert_eq!(Step::of([0.5]).times(Step::of([10.0])).rounded_up(6.5), 6.5);
    }
}
