//! Branch-and-cut with a variable for each node and none for the arcs, after Fischetti and others,
//! "Thinning out Steiner trees". The bound is weaker than that of the arborescence, but the LP is a
//! small set cover, to which zero-half cuts apply.

use super::blocks::Blocks;
use super::counting::Counting;
use crate::Result;
use crate::engines::branch_and_cut::{Plugin, Relation, Relaxation, Stage, optimise};
use crate::engines::budget::Decision;
use crate::engines::zero_half::{WholeRow, ZeroHalf};
use crate::mip::{Model, Var};
use crate::problems::augment::contracted::Contracted;
use crate::problems::augment::flow::FlowNetwork;
use crate::solve::{Item, Run, Sense, WorkLimit};

/// A row that falls short by less is not worth adding.
const LEAST_VIOLATION: f64 = 0.01;

/// Searches a graph with two or more terminals that holds a better tree than the run's, if there is
/// one. `round` hears how much each relaxed solution takes of each node.
pub(super) fn search(
    graph: &Contracted,
    effort: &WorkLimit,
    run: &Run,
    round: impl FnMut(&[f64]),
) -> Result<()> {
    let mut model = Model::new(Sense::Min);
    model.add_constant(graph.taken.len() as f64);
    graph.taken.iter().for_each(|&vertex| model.always_choose(Item::Single(vertex)));
    for (&vertex, &is_free) in graph.vertices.iter().zip(&graph.is_free) {
        if is_free {
            model.decision("activate", 1.0, Item::Single(vertex));
        } else {
            model.continuous("active", 1.0..=1.0, 0.0);
        }
    }
    let terminals = graph.terminals();
    let neighbours = |terminal: u32| graph.heads(terminal).iter().copied().map(Var);
    for &terminal in &terminals {
        model.at_least("beside", neighbours(terminal).map(|var| (var, 1.0)), 1.0);
    }
    for Counting { capacities, needed } in Counting::both(graph) {
        let terms = (0..).zip(capacities).map(|(node, capacity)| (Var(node), capacity as f64));
        model.at_least("count", terms, needed as f64);
    }
    let rows = terminals.iter().map(|&terminal| WholeRow::at_least(neighbours(terminal), 1));
    let zero_half = ZeroHalf::new(rows.collect(), run);
    let mut cuts = NodeCuts { graph, terminals, zero_half, pivots: 0, effort, run, round };
    optimise(&mut Relaxation::new(&model, run)?, &mut cuts, run)
}

struct NodeCuts<'a, Round> {
    graph: &'a Contracted,
    terminals: Vec<u32>,
    zero_half: ZeroHalf,
    /// Those that have been charged to the effort.
    pivots: usize,
    effort: &'a WorkLimit,
    run: &'a Run,
    round: Round,
}

impl<Round> NodeCuts<'_, Round> {
    /// Vertex separators between two terminals of which the `values` take less than 1. Flow enters
    /// a node v at 2v and leaves it at 2v + 1.
    fn separators(&self, values: &[f64]) -> Vec<Vec<u32>> {
        const UNLIMITED: f64 = 2.0;
        let graph = self.graph;
        let arcs = graph.nodes().filter(|&node| values[node as usize] > 0.0).flat_map(|node| {
            let capacity =
                if graph.is_free[node as usize] { values[node as usize] } else { UNLIMITED };
            let heads = graph.heads(node).iter().filter(|&&head| values[head as usize] > 0.0);
            heads.map(move |&head| (2 * node + 1, 2 * head, UNLIMITED)).chain([(
                2 * node,
                2 * node + 1,
                capacity,
            )])
        });
        let mut network = FlowNetwork::new(2 * graph.len(), 2 * self.terminals[0] + 1, arcs);
        let mut entered = vec![None; graph.len()];
        let mut separators = Vec::new();
        for &terminal in self.terminals[1..].iter().take_while(|_| !self.run.should_stop()) {
            let Some(inside) = network.short_cut(2 * terminal, 1.0) else { continue };
            let inside = inside.iter().filter(|&end| end % 2 == 0).map(|end| end / 2);
            inside.clone().for_each(|node| entered[node as usize] = Some(terminal));
            let rim = inside.flat_map(|node| graph.heads(node)).copied();
            separators.push(
                rim.filter(|&node| entered[node as usize].replace(terminal) != Some(terminal))
                    .collect(),
            );
        }
        separators
    }

    /// The count of children once the nodes with a value above `least` are given for nothing.
    fn partition_row(&self, values: &[f64], least: f64) -> (Vec<(Var, f64)>, f64) {
        let graph = self.graph;
        let mut blocks = Blocks::new(graph);
        blocks.explore(
            graph,
            &self.terminals,
            &Vec::from_iter(values.iter().map(|&value| value > least)),
        );
        let decision = |node: u32| {
            let is_given = graph.is_free[node as usize] && blocks.component(node).is_some();
            if is_given { Decision::In } else { Decision::Free }
        };
        let rest = graph.restricted(&Vec::from_iter(graph.nodes().map(decision)));
        let Counting { capacities, needed } = Counting::of_children(&rest);
        let term = |(&vertex, capacity)| Some((Var(graph.free_node(vertex)?), capacity as f64));
        (rest.vertices.iter().zip(capacities).filter_map(term).collect(), needed as f64)
    }

    fn count_work(&mut self, lp: &Relaxation) {
        /// The passes over the graph that go with a solve, besides one for each pivot.
        const PASSES: usize = 50;
        let pivots = lp.pivots() - std::mem::replace(&mut self.pivots, lp.pivots());
        let work = (pivots + PASSES) * self.graph.size();
        self.effort.spend(work + std::mem::take(&mut self.zero_half.work));
    }
}

impl<Round: FnMut(&[f64])> Plugin for NodeCuts<'_, Round> {
    fn separate(&mut self, lp: &mut Relaxation, stage: Stage, run: &Run) -> Result<()> {
        self.count_work(lp);
        if !stage.is_integral && self.effort.is_over(run) {
            return Ok(());
        }
        let values = lp.values().to_vec();
        for separator in self.separators(&values) {
            lp.add_cut(separator.into_iter().map(|node| (Var(node), 1.0)), Relation::AtLeast, 1.0);
        }
        for least in [0.99, 0.7, 0.45] {
            let (terms, needed) = self.partition_row(&values, least);
            let sum: f64 = terms.iter().map(|&(var, factor)| factor * values[var.index()]).sum();
            if sum < needed - LEAST_VIOLATION {
                lp.add_cut(terms, Relation::AtLeast, needed);
            }
        }
        if stage.depth == 0 && !stage.is_integral {
            self.zero_half.separate(lp);
        }
        Ok(())
    }

    fn improve(&mut self, lp: &Relaxation, _: Stage, _: &Run) -> Result<()> {
        self.count_work(lp);
        (self.round)(lp.values());
        Ok(())
    }

    fn importance(&self, var: Var) -> f64 {
        self.graph.arcs.get(var.index()).len() as f64
    }

    fn node_limit(&self) -> usize {
        if self.effort.is_over(self.run) { 0 } else { usize::MAX }
    }
}
