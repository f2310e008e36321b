//! Sets of up to 64 things, one bit each.

/// The positions of the set bits.
#[inline]
pub(crate) fn lanes_of(mut lanes: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (lanes != 0).then(|| lanes.trailing_zeros() as usize % 64)?;
        lanes &= lanes - 1;
        Some(lane)
    })
}
