//! Greedy selection that re-evaluates only the most promising candidate.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// A queue of candidates whose gains can only fall as others are chosen.
#[derive(Clone, Debug)]
pub(crate) struct LazyGreedy {
    queue: BinaryHeap<Entry>,
    round: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Entry {
    gain: f64,
    candidate: u32,
    /// The round in which `gain` was exact.
    round: u32,
}

impl Eq for Entry {}

impl Ord for Entry {
    fn cmp(&self, other: &Self) -> Ordering {
        self.gain.total_cmp(&other.gain).then(other.candidate.cmp(&self.candidate))
    }
}

impl PartialOrd for Entry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl LazyGreedy {
    /// Takes each candidate with an upper bound on its gain.
    pub fn new(bounds: impl IntoIterator<Item = (u32, f64)>) -> Self {
        Self {
            queue: bounds
                .into_iter()
                .map(|(candidate, gain)| Entry { gain, candidate, round: 0 })
                .collect(),
            round: 0,
        }
    }

    /// Removes the candidate with the largest `gain` now; the smallest one among equals.
    pub fn pop(&mut self, mut gain: impl FnMut(u32) -> f64) -> Option<(u32, f64)> {
        self.round += 1;
        loop {
            let top = self.queue.pop()?;
            if top.round == self.round {
                return Some((top.candidate, top.gain));
            }
            self.queue.push(Entry { gain: gain(top.candidate), round: self.round, ..top });
        }
    }
}
