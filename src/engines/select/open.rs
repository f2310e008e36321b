//! The nodes that wait to be expanded.

use std::collections::{BTreeMap, BTreeSet};

use super::Form;
use super::node::Node;

/// Beyond this, open nodes are taken newest first, which keeps their number down.
const BEST_FIRST_BYTES: usize = 400 << 20;

pub(super) struct OpenNodes<F> {
    /// By age.
    nodes: BTreeMap<u64, Node<F>>,
    /// Bounds are not negative, so they order like their bits.
    by_bound: BTreeSet<(u64, u64)>,
    pushed: u64,
    bytes: usize,
}

impl<F: Form> OpenNodes<F> {
    pub fn new() -> Self {
        Self { nodes: BTreeMap::new(), by_bound: BTreeSet::new(), pushed: 0, bytes: 0 }
    }

    pub fn push(&mut self, node: Node<F>) {
        self.pushed += 1;
        self.bytes += node.bytes();
        self.by_bound.insert((node.bound.to_bits(), self.pushed));
        self.nodes.insert(self.pushed, node);
    }

    fn remove(&mut self, age: u64) -> Option<Node<F>> {
        let node = self.nodes.remove(&age)?;
        self.bytes -= node.bytes();
        self.by_bound.remove(&(node.bound.to_bits(), age));
        Some(node)
    }

    pub fn pop(&mut self) -> Option<Node<F>> {
        self.remove(if self.bytes < BEST_FIRST_BYTES {
            self.by_bound.first()?.1
        } else {
            *self.nodes.last_key_value()?.0
        })
    }

    pub fn discard_above(&mut self, cutoff: f64) {
        while let Some(&(_, age)) =
            self.by_bound.last().filter(|last| f64::from_bits(last.0) > cutoff)
        {
            self.remove(age);
        }
    }

    pub fn least_bound(&self) -> Option<f64> {
        self.by_bound.first().map(|first| f64::from_bits(first.0))
    }
}
