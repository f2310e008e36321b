//! The least step between two objective values, which lets a search prune ties.

/// The largest of 1, 0.1, …, 1e-6 of which all `values` are whole multiples; 0 if there is none.
pub(crate) fn decimal_quantum(values: impl Iterator<Item = f64>) -> f64 {
    let mut scale = 1.0;
    for value in values {
        while (value * scale - (value * scale).round()).abs() > 1e-14 * (value * scale).abs() {
            scale *= 10.0;
            if scale > 1e6 {
                return 0.0;
            }
        }
    }
    1.0 / scale
}

/// By how much a solution must beat `value` to count, if objectives differ by multiples of `quantum`.
pub(crate) fn least_improvement(value: f64, quantum: f64) -> f64 {
    (0.9999 * quantum - 1e-11 * value.abs()).max(5e-10 * value.abs()).max(f64::MIN_POSITIVE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quantum_follows_the_finest_value() {
        assert_eq!(decimal_quantum([3.0, 0.0, 1e9].into_iter()), 1.0);
        assert_eq!(decimal_quantum([3.0, 0.1, 2.25].into_iter()), 0.01);
        assert_eq!(decimal_quantum([3.0, 1.0 / 3.0].into_iter()), 0.0);
        assert_eq!(decimal_quantum([1e9, 1e-9].into_iter()), 0.0);
    }
}
