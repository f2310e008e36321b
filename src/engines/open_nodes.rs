//! The nodes of a search that wait to be expanded.

use std::collections::{BTreeMap, BTreeSet};

use ordered_float::OrderedFloat;

use crate::base::memory;

/// Beyond this, open nodes are taken newest first, which keeps their number down.
const BEST_FIRST_BYTES: f64 = 420e6;
/// The same beyond this share of the free memory.
const SHARE_OF_MEMORY: f64 = 0.25;
/// Small searches never ask how much memory there is.
const ALWAYS_THERE: usize = 8 << 20;

/// Which of two nodes with the same bound comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ties {
    Oldest,
    Newest,
}

/// Yields the node with the least bound, or the newest once they take too much memory. A search for
/// a maximum negates its bounds.
pub(crate) struct OpenNodes<Node> {
    /// Each with its bound and its size, by age.
    nodes: BTreeMap<i64, (Node, f64, usize)>,
    by_bound: BTreeSet<(OrderedFloat<f64>, i64)>,
    /// 1 or -1, which turns an age into its place among equals and back.
    order: i64,
    pushed: i64,
    bytes: usize,
    most_bytes: Option<f64>,
}

impl<Node> OpenNodes<Node> {
    pub fn new(ties: Ties) -> Self {
        Self {
            nodes: BTreeMap::new(),
            by_bound: BTreeSet::new(),
            order: if ties == Ties::Oldest { 1 } else { -1 },
            pushed: 0,
            bytes: 0,
            most_bytes: None,
        }
    }

    pub fn push(&mut self, node: Node, bound: f64, bytes: usize) {
        self.pushed += 1;
        self.bytes += bytes;
        self.by_bound.insert((bound.into(), self.order * self.pushed));
        self.nodes.insert(self.pushed, (node, bound, bytes));
    }

    pub fn pop(&mut self) -> Option<Node> {
        let limit = || {
            memory::available()
                .map_or(BEST_FIRST_BYTES, |free| BEST_FIRST_BYTES.min(SHARE_OF_MEMORY * free))
        };
        if self.bytes > ALWAYS_THERE
            && self.bytes as f64 > *self.most_bytes.get_or_insert_with(limit)
        {
            return self.pop_newest();
        }
        self.remove(self.order * self.by_bound.first()?.1)
    }

    pub fn pop_newest(&mut self) -> Option<Node> {
        self.remove(*self.nodes.last_key_value()?.0)
    }

    pub fn newest_bound(&self) -> Option<f64> {
        self.nodes.last_key_value().map(|(_, entry)| entry.1)
    }

    pub fn least_bound(&self) -> Option<f64> {
        self.by_bound.first().map(|first| first.0.0)
    }

    pub fn discard_above(&mut self, cutoff: f64) {
        while let Some(&(_, place)) = self.by_bound.last().filter(|last| last.0.0 > cutoff) {
            self.remove(self.order * place);
        }
    }

    fn remove(&mut self, age: i64) -> Option<Node> {
        let (node, bound, bytes) = self.nodes.remove(&age)?;
        self.bytes -= bytes;
        self.by_bound.remove(&(bound.into(), self.order * age));
        Some(node)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn order(ties: Ties, bytes: usize) -> String {
        let mut open = OpenNodes::new(ties);
        for (name, bound) in [('a', 2.0), ('b', -1.0), ('c', 2.0), ('d', 9.0), ('e', 0.0)] {
            open.push(name, bound, bytes);
        }
        open.discard_above(2.0);
        assert_eq!(open.least_bound(), Some(-1.0));
        std::iter::from_fn(|| open.pop()).collect()
    }

    #[test]
    fn the_least_bound_comes_first_until_memory_is_short() {
        assert_eq!(order(Ties::Oldest, 1), "beac");
        assert_eq!(order(Ties::Newest, 1), "beca");
        assert_eq!(order(Ties::Oldest, 1 << 29), "ecba");
    }
}
