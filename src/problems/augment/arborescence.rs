//! The integer program of `connect` and `reach`: a tree from a root that collects enough prizes.

use super::contracted::Contracted;
use crate::Result;
use crate::base::memory;
use crate::graph::Labels;
use crate::mip::{self, Model, Var};
use crate::solve::{Item, Run, Sense};

/// A relaxation in which every node of the tree has a parent, but parents may form cycles.
pub(super) struct Arborescence<'a> {
    pub graph: &'a Contracted,
    labels: &'a Labels,
    pub root: u32,
    /// Whether each node is in the tree.
    pub nodes: Vec<Var>,
    /// For each node, its possible parents with the variables of their arcs.
    pub parents: Vec<Vec<(u32, Var)>>,
}

impl<'a> Arborescence<'a> {
    pub fn new(
        graph: &'a Contracted,
        labels: &'a Labels,
        root: u32,
        prize: usize,
    ) -> Result<(Self, Model)> {
        const BYTES_PER_ARC: f64 = 400.0;
        memory::require(
            BYTES_PER_ARC * graph.size() as f64,
            "this model",
            "try --method heuristic",
        )?;
        let name = |node: u32| labels.get(graph.vertices[node as usize]);
        let mut model = Model::new(Sense::Min);
        model.add_constant(graph.taken.len() as f64);
        graph.taken.iter().for_each(|&vertex| model.always_choose(Item::Single(vertex)));
        let needs_all = graph.prizes.iter().map(|&prize| prize as usize).sum::<usize>() == prize;
        let variable = |node: u32| {
            if graph.is_free[node as usize] {
                let item = Item::Single(graph.vertices[node as usize]);
                return model.decision(format_args!("activate_{}", name(node)), 1.0, item);
            }
            let is_needed = node == root || needs_all && graph.prizes[node as usize] > 0;
            model.continuous(
                format_args!("reached_{}", name(node)),
                f64::from(is_needed)..=1.0,
                0.0,
            )
        };
        let nodes: Vec<Var> = graph.nodes().map(variable).collect();
        let mut parents = vec![Vec::new(); graph.len()];
        for tail in graph.nodes() {
            for &head in graph.heads(tail).iter().filter(|&&head| head != root) {
                let arc = model.continuous(
                    format_args!("arc_{}_{}", name(tail), name(head)),
                    0.0..=1.0,
                    0.0,
                );
                parents[head as usize].push((tail, arc));
            }
        }
        for head in graph.nodes().filter(|&head| head != root) {
            let arcs = &parents[head as usize];
            let terms =
                arcs.iter().map(|&(_, arc)| (arc, 1.0)).chain([(nodes[head as usize], -1.0)]);
            model.equal(format_args!("parent_{}", name(head)), terms, 0.0);
            for &(tail, arc) in arcs.iter().filter(|&&(tail, _)| tail != root) {
                let others = &parents[tail as usize];
                let back = others
                    .binary_search_by_key(&head, |other| other.0)
                    .ok()
                    .map(|place| (others[place].1, 1.0));
                let terms = [(arc, 1.0), (nodes[tail as usize], -1.0)].into_iter().chain(back);
                model.at_most(format_args!("tail_{}_{}", name(tail), name(head)), terms, 0.0);
            }
        }
        let prizes =
            nodes.iter().zip(&graph.prizes).map(|(&node, &prize)| (node, f64::from(prize)));
        model.at_least("prizes", prizes, prize as f64);
        Ok((Self { graph, labels, root, nodes, parents }, model))
    }

    fn name(&self, node: u32) -> &str {
        self.labels.get(self.graph.vertices[node as usize])
    }

    /// The sum of the arcs `(tail, head)`, none of which enters the root.
    pub fn sum_of(
        &self,
        cut: impl Iterator<Item = (u32, u32)>,
    ) -> impl Iterator<Item = (Var, f64)> {
        cut.map(|(tail, head)| {
            let arcs = &self.parents[head as usize];
            (arcs[arcs.partition_point(|arc| arc.0 < tail)].1, 1.0)
        })
    }

    /// Makes the model exact at once: the root sends one unit of flow to each node of the tree.
    pub fn with_flow(&self, mut model: Model) -> Model {
        let most = self.graph.len() as f64 - 1.0;
        let mut balances: Vec<_> = self.nodes.iter().map(|&node| vec![(node, -1.0)]).collect();
        for head in self.graph.nodes() {
            for &(tail, arc) in &self.parents[head as usize] {
                let ends = format!("{}_{}", self.name(tail), self.name(head));
                let flow = model.continuous(format_args!("flow_{ends}"), 0.0..=most, 0.0);
                model.at_most(format_args!("carry_{ends}"), [(flow, 1.0), (arc, -most)], 0.0);
                balances[head as usize].push((flow, 1.0));
                balances[tail as usize].push((flow, -1.0));
            }
        }
        for (terms, node) in balances.into_iter().zip(0..).filter(|&(_, node)| node != self.root) {
            model.equal(format_args!("balance_{}", self.name(node)), terms, 0.0);
        }
        model
    }

    /// Solves the relaxation, and cuts off each tree node that the root does not reach, until there
    /// is none.
    pub fn solve(&self, mut model: Model, run: &Run) -> Result<()> {
        mip::generate_rows(&mut model, run, |model, values| {
            let value = |node: u32| values[self.nodes[node as usize].index()];
            let is_on = |node: u32| !self.graph.is_free[node as usize] || value(node) > 0.5;
            let mut last_head = vec![None; self.graph.len()];
            for head in self.graph.nodes().filter(|&head| value(head) > 1e-6 && !run.should_stop())
            {
                // The nodes that reach `head`. Those just outside are a separator.
                let mut inside = vec![head];
                let mut next = 0;
                last_head[head as usize] = Some(head);
                while let Some(&node) =
                    inside.get(next).filter(|_| last_head[self.root as usize] != Some(head))
                {
                    next += 1;
                    for &(tail, _) in
                        self.parents[node as usize].iter().filter(|&&(tail, _)| is_on(tail))
                    {
                        if last_head[tail as usize].replace(head) != Some(head) {
                            inside.push(tail);
                        }
                    }
                }
                if last_head[self.root as usize] != Some(head) {
                    let arcs = inside.iter().flat_map(|&node| &self.parents[node as usize]);
                    let entering =
                        arcs.filter(|&&(tail, _)| !is_on(tail)).map(|&(_, arc)| (arc, 1.0));
                    let terms = entering.chain([(self.nodes[head as usize], -1.0)]);
                    model.at_least(format_args!("separator_{}", self.name(head)), terms, 0.0);
                }
            }
        })
    }
}
