//! A depth-first search from the terminals that finds which nodes separate them and which serve
//! none.

use crate::problems::augment::contracted::{Contracted, NONE};

#[derive(Clone, Copy, Default)]
pub(super) struct Visit {
    /// From 1; 0 for a node that no terminal reaches.
    order: u32,
    low: u32,
    parent: u32,
    /// The terminal that the search of this component began at.
    pub root: u32,
    /// Whether the node's subtree holds a terminal. All nodes for which it does not can be removed
    /// together.
    pub leads_to_terminal: bool,
    /// Whether removing the node separates two terminals.
    pub is_cut: bool,
    /// Whether the node lies on a simple path between two terminals, or is one.
    pub is_useful: bool,
}

pub(super) struct Blocks {
    pub visits: Vec<Visit>,
    visited: Vec<u32>,
    stack: Vec<(u32, usize)>,
}

impl Blocks {
    pub fn new(graph: &Contracted) -> Self {
        Self { visits: vec![Visit::default(); graph.len()], visited: Vec::new(), stack: Vec::new() }
    }

    /// Searches the nodes that are `on`, and returns the arcs visited.
    pub fn explore(&mut self, graph: &Contracted, terminals: &[u32], on: &[bool]) -> usize {
        self.visited.drain(..).for_each(|node| self.visits[node as usize] = Visit::default());
        let mut work = 0;
        for &root in terminals {
            if self.visits[root as usize].order == 0 {
                self.enter(graph, root, NONE, root);
            }
            while let Some((node, next)) = self.stack.pop() {
                let heads = graph.heads(node);
                let mut low = self.visits[node as usize].low;
                let child = heads[next..].iter().position(|&head| {
                    on[head as usize] && {
                        let order = self.visits[head as usize].order;
                        low = if order > 0 { low.min(order) } else { low };
                        order == 0
                    }
                });
                self.visits[node as usize].low = low;
                if let Some(offset) = child {
                    self.stack.push((node, next + offset + 1));
                    self.enter(graph, heads[next + offset], node, root);
                } else {
                    self.leave(node);
                    work += heads.len() + 10;
                }
            }
        }
        for &node in &self.visited {
            let visit = self.visits[node as usize];
            let shares_block = |parent: &Visit| parent.is_useful && visit.low < parent.order;
            self.visits[node as usize].is_useful =
                visit.leads_to_terminal || shares_block(&self.visits[visit.parent as usize]);
        }
        work
    }

    fn enter(&mut self, graph: &Contracted, node: u32, parent: u32, root: u32) {
        self.visited.push(node);
        let order = self.visited.len() as u32;
        let leads_to_terminal = graph.is_terminal(node);
        self.visits[node as usize] =
            Visit { order, low: order, parent, root, leads_to_terminal, ..Visit::default() };
        self.stack.push((node, 0));
    }

    fn leave(&mut self, node: u32) {
        let visit = self.visits[node as usize];
        if let Some(parent) = self.visits.get_mut(visit.parent as usize) {
            parent.low = parent.low.min(visit.low);
            parent.leads_to_terminal |= visit.leads_to_terminal;
            parent.is_cut |= visit.leads_to_terminal && visit.low >= parent.order;
        }
    }

    /// The root of the node's component, if a terminal reaches it.
    pub fn component(&self, node: u32) -> Option<u32> {
        let visit = &self.visits[node as usize];
        (visit.order > 0).then_some(visit.root)
    }
}
