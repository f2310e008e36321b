//! Branch-and-cut on the arborescence: the arcs into a set of nodes without the root carry at least
//! as much as the tree has of any node in it.

use super::arborescence::Arborescence;
use super::flow::FlowNetwork;
use crate::Result;
use crate::backend::Var;
use crate::engines::branch_and_cut::{Plugin, Relation, Relaxation, Stage};
use crate::solve::{Run, WorkLimit};

/// What the LP costs, in passes over the graph.
const PASSES_PER_PIVOT: usize = 6;
const PASSES_PER_SOLVE: usize = 200;

pub(super) struct DirectedCuts<'a, Round> {
    pub tree: &'a Arborescence<'a>,
    pub effort: &'a WorkLimit,
    pub run: &'a Run,
    /// Hears how much a relaxed solution takes of each node, to make a solution of it.
    pub round: Round,
    /// Those that have been charged to the effort.
    pub pivots: usize,
}

impl<Round> DirectedCuts<'_, Round> {
    fn count_work(&mut self, lp: &Relaxation) {
        let pivots = lp.pivots() - std::mem::replace(&mut self.pivots, lp.pivots());
        self.effort.spend((PASSES_PER_PIVOT * pivots + PASSES_PER_SOLVE) * self.tree.graph.size());
    }

    fn amounts(&self, lp: &Relaxation) -> Vec<f64> {
        self.tree.nodes.iter().map(|node| lp.values()[node.index()]).collect()
    }

    /// The row for the nodes `inside`, of which `sink` is one. Since each node's arcs add up to the
    /// node, it can be written with the arcs that enter or with those within; this is the shorter.
    fn row(&self, inside: &[u32], sink: u32, is_inside: &mut [bool]) -> Vec<(Var, f64)> {
        let Arborescence { nodes, parents, .. } = self.tree;
        inside.iter().for_each(|&node| is_inside[node as usize] = true);
        let arcs = inside.iter().flat_map(|&head| &parents[head as usize]);
        let (within, entering): (Vec<_>, Vec<_>) =
            arcs.partition(|&&(tail, _)| is_inside[tail as usize]);
        inside.iter().for_each(|&node| is_inside[node as usize] = false);
        let mut terms = vec![(nodes[sink as usize], -1.0)];
        if entering.len() <= within.len() + inside.len() {
            terms.extend(entering.iter().map(|&&(_, arc)| (arc, 1.0)));
        } else {
            terms.extend(inside.iter().map(|&node| (nodes[node as usize], 1.0)));
            terms.extend(within.iter().map(|&&(_, arc)| (arc, -1.0)));
        }
        terms
    }
}

impl<Round: FnMut(&[f64])> Plugin for DirectedCuts<'_, Round> {
    fn separate(&mut self, lp: &mut Relaxation, stage: Stage, run: &Run) -> Result<()> {
        self.count_work(lp);
        let Arborescence { graph, root, parents, .. } = self.tree;

        if !stage.is_integral && self.effort.is_over(run) {
            return Ok(());
        }
        let amounts = self.amounts(lp);
        let values = lp.values();
        let arcs = parents.iter().zip(0..).flat_map(|(arcs, head)| {
            arcs.iter().map(move |&(tail, arc)| (tail, head, values[arc.index()]))
        });
        let mut network = FlowNetwork::new(graph.len(), *root, arcs);
        let mut sinks: Vec<u32> =
            graph.nodes().filter(|&node| amounts[node as usize] > 0.0).collect();
        sinks.sort_by(|&a, &b| {
            amounts[b as usize]
                .total_cmp(&amounts[a as usize])
                .then(graph.prizes[b as usize].cmp(&graph.prizes[a as usize]))
        });
        let mut is_inside = vec![false; graph.len()];
        // Nested cuts could take quadratic space.
        let mut room = 10 * graph.size();
        for sink in sinks.into_iter().take_while(|_| !run.should_stop()) {
            if room > 0
                && let Some(inside) = network.short_cut(sink, amounts[sink as usize])
            {
                let row = self.row(&inside, sink, &mut is_inside);
                room = room.saturating_sub(row.len());
                lp.add_cut(row, Relation::AtLeast, 0.0);
            }
        }
        Ok(())
    }

    fn improve(&mut self, lp: &Relaxation, _: Stage, _: &Run) -> Result<()> {
        self.count_work(lp);
        let amounts = self.amounts(lp);
        (self.round)(&amounts);
        Ok(())
    }

    fn importance(&self, var: Var) -> f64 {
        self.tree
            .nodes
            .binary_search(&var)
            .map_or(1.0, |node| self.tree.graph.arcs.get(node).len() as f64)
    }

    fn node_limit(&self) -> usize {
        if self.effort.is_over(self.run) { 0 } else { usize::MAX }
    }
}
