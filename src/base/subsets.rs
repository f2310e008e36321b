//! Plain enumeration of subsets.

use std::ops::ControlFlow;

/// Visits every `size`-subset of `0..count` in lexicographic order, until `visit` breaks.
pub(crate) fn for_each_subset(
    count: usize,
    size: usize,
    mut visit: impl FnMut(&[usize]) -> ControlFlow<()>,
) -> ControlFlow<()> {
    if size > count {
        return ControlFlow::Continue(());
    }
    let mut chosen: Vec<usize> = (0..size).collect();
    loop {
        visit(&chosen)?;
        let Some(place) = (0..size).rfind(|&place| chosen[place] < count - size + place) else {
            return ControlFlow::Continue(());
        };
        chosen[place] += 1;
        for later in place + 1..size {
            chosen[later] = chosen[later - 1] + 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_subset_is_visited_once() {
        for (count, size, expected) in [(6, 3, 20), (4, 0, 1), (4, 4, 1), (2, 3, 0)] {
            let mut seen = std::collections::HashSet::new();
            let flow = for_each_subset(count, size, |subset| {
                assert!(seen.insert(subset.to_vec()));
                ControlFlow::Continue(())
            });
            assert!(flow.is_continue());
            assert_eq!(seen.len(), expected);
        }
    }
}
