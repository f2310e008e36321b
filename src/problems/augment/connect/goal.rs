//! The terminals, and whether they are connected.

use crate::graph::paths::{UNREACHED, hops};
use crate::graph::{Graph, Vertex};
use crate::problems::augment::contracted::Contracted;
use crate::problems::augment::problem::{Augment, marked};

pub(crate) struct Connect {
    /// At least one, and distinct.
    pub terminals: Vec<Vertex>,
}

impl Connect {
    /// The hops from the first terminal along active paths, and a terminal that they do not reach.
    pub(super) fn first_apart(&self, graph: &Graph, on: &[bool]) -> (Vec<u32>, Option<Vertex>) {
        let hops = hops(graph.outgoing(), &self.terminals[..1], |head, _| on[head as usize]);
        let apart =
            self.terminals.iter().copied().find(|&terminal| hops[terminal as usize] == UNREACHED);
        (hops, apart)
    }
}

impl Augment<Connect> {
    /// The graph as it is, with a prize on each terminal.
    pub(super) fn uncontracted(&self) -> Contracted {
        Contracted::of(
            self,
            marked(self.given.len(), &self.goal.terminals).into_iter().map(u32::from).collect(),
        )
    }
}
