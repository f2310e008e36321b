//! The least step between two objective values, which lets a search prune ties.

/// Up to this many steps, sums of whole numbers and their bounds are exact to well within one step.
pub(crate) const COUNTABLE: f64 = 1e13;

/// A step of which all `values` are whole multiples: their greatest common divisor if they are
/// whole, or else the largest of 0.1, …, 1e-6; 0 if there is none.
pub(crate) fn quantum_of(values: impl Iterator<Item = f64>) -> f64 {
    let mut scale = 1.0;
    let mut divisor = 0.0;
    for value in values {
        if value.fract() != 0.0 {
            scale = f64::max(scale, 10.0);
        } else if divisor != 1.0 {
            divisor = greatest_common_divisor(value, divisor);
        }
        while (value * scale - (value * scale).round()).abs() > 1e-14 * (value * scale).abs() {
            scale *= 10.0;
            if scale > 1e6 {
                return 0.0;
            }
        }
    }
    if scale == 1.0 { divisor.max(1.0) } else { 1.0 / scale }
}

fn greatest_common_divisor(one: f64, other: f64) -> f64 {
    if other == 0.0 { one } else { greatest_common_divisor(other, one % other) }
}

/// By how much a solution must beat `value` to count, if objectives differ by multiples of
/// `quantum`.
pub(crate) fn least_improvement(value: f64, quantum: f64) -> f64 {
    let is_countable = quantum >= 1.0 && value.abs() < COUNTABLE * quantum;
    let floor = if is_countable { 0.5 * quantum } else { 5e-10 * value.abs() };
    (0.9999 * quantum - 1e-11 * value.abs()).max(floor).max(f64::MIN_POSITIVE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quantum_follows_the_finest_value() {
        assert_eq!(quantum_of([3.0, 0.0, 1e9].into_iter()), 1.0);
        assert_eq!(quantum_of([6e9, 0.0, 4e9].into_iter()), 2e9);
        assert_eq!(quantum_of([3.0, 0.1, 2.25].into_iter()), 0.01);
        assert_eq!(quantum_of([3.0, 1.0 / 3.0].into_iter()), 0.0);
        assert_eq!(quantum_of([1e9, 1e-9].into_iter()), 0.0);
    }
}
