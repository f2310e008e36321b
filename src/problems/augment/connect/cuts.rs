//! The directed cut bound. In a tree that hangs from a root, an arc costs what its head does, and
//! some arc enters each set of nodes that holds a terminal but not the root.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;
use rustc_hash::FxHashMap;

use crate::base::Lists;
use crate::engines::set_cover::{Cover, Duals, Relaxation};
use crate::graph::Adjacency;
use crate::graph::paths::dijkstra;
use crate::problems::augment::contracted::Contracted;
use crate::solve::{Random, Run, WorkLimit};

/// Cuts with prices. Arcs are numbered by head, and then by the tail's place among the head's
/// neighbours.
pub(super) struct Cuts<'a> {
    graph: &'a Contracted,
    root: u32,
    first_arc: Vec<usize>,
    costs: Vec<f64>,
    rows: Lists,
    duals: Duals,
    /// The best so far. Its bound counts free nodes.
    pub relaxation: Relaxation,
}

impl<'a> Cuts<'a> {
    pub fn new(graph: &'a Contracted, root: u32) -> Self {
        let mut first_arc = Vec::new();
        let mut costs = Vec::new();
        for (tails, &is_free) in graph.arcs.iter().zip(&graph.is_free) {
            first_arc.push(costs.len());
            costs.extend(tails.iter().map(|_| f64::from(is_free)));
        }
        let duals = Duals { multipliers: Vec::new(), primal: vec![0.0; costs.len()] };
        let relaxation = Relaxation { reduced_costs: costs.clone(), ..Relaxation::default() };
        Self { graph, root, first_arc, costs, rows: Lists::default(), duals, relaxation }
    }

    /// The arcs into `head`, each with its tail.
    fn arcs_into(&self, head: u32) -> impl Iterator<Item = (usize, u32)> {
        (self.first_arc[head as usize]..).zip(self.graph.heads(head).iter().copied())
    }

    fn arc(&self, tail: u32, head: u32) -> usize {
        self.first_arc[head as usize]
            + self.graph.heads(head).partition_point(|&other| other < tail)
    }

    /// Each cut, as the tails and heads of its arcs.
    pub fn all(&self) -> impl Iterator<Item = impl Iterator<Item = (u32, u32)>> {
        let ends = |&arc: &u32| {
            let head = self.first_arc.partition_point(|&first| first <= arc as usize) - 1;
            (self.graph.arcs.get(head)[arc as usize - self.first_arc[head]], head as u32)
        };
        self.rows.iter().map(move |row| row.iter().map(ends))
    }

    /// How much of each node the relaxed solution takes.
    pub fn usage(&self) -> Vec<f64> {
        self.graph
            .nodes()
            .map(|node| self.arcs_into(node).map(|(arc, _)| self.duals.primal[arc]).sum())
            .collect()
    }

    /// Lowers the prices to make room for new cuts, finds them by dual ascent, and then optimises
    /// all prices.
    pub fn tighten(
        &mut self,
        cutoff: f64,
        rounds: usize,
        random: &mut Random,
        effort: &WorkLimit,
        run: &Run,
    ) {
        let mut rows = Lists::default();
        let mut prices = Vec::new();
        let mut places = FxHashMap::default();
        let mut add = |row: &[u32], price: f64| {
            let place = *places.entry(row.to_vec()).or_insert_with(|| {
                rows.push(row.iter().copied());
                prices.push(0.0);
                prices.len() - 1
            });
            prices[place] += price;
        };
        let mut slack = self.costs.clone();
        let kept = random.random_range(0.3..0.9);
        for (row, price) in
            self.rows.iter().zip(&self.duals.multipliers).filter(|(_, price)| **price > 0.0)
        {
            row.iter().for_each(|&arc| slack[arc as usize] -= kept * price);
            add(row, kept * price);
        }
        self.ascend(slack, random, effort, run, add);
        self.rows = rows.clone();
        self.duals.multipliers = prices;
        let relaxation =
            Cover::new(self.costs.clone(), rows, 0).relax(&mut self.duals, cutoff, rounds, run);
        effort.spend(relaxation.work);
        if relaxation.bound > self.relaxation.bound {
            self.relaxation = relaxation;
        }
    }

    /// Wong's dual ascent: prices the cut around the nodes that reach a terminal for nothing, small
    /// cuts first.
    fn ascend(
        &self,
        mut slack: Vec<f64>,
        random: &mut Random,
        effort: &WorkLimit,
        run: &Run,
        mut found: impl FnMut(&[u32], f64),
    ) {
        const NO_SLACK: f64 = 0.05;
        // A terminal waits until the root or another waiting terminal reaches it.
        let mut is_waiting: Vec<bool> =
            self.graph.nodes().map(|node| self.graph.is_terminal(node)).collect();
        let terminals =
            self.graph.terminals().into_iter().filter(|&terminal| terminal != self.root);
        let mut queue: BinaryHeap<_> =
            terminals.map(|terminal| (Reverse(0), random.random::<u32>(), terminal)).collect();
        let mut met = vec![0; self.graph.len()];
        let mut pass = 0_usize;
        let mut inside = Vec::new();
        let mut cut = Vec::new();
        // On a graph with hubs, the cuts could take quadratic space.
        let mut room = 20 * self.graph.size().min(1_000_000);
        'queue: while let Some((_, _, terminal)) =
            queue.pop().filter(|_| room > 0 && !effort.is_over(run))
        {
            pass += 1;
            met[terminal as usize] = pass;
            inside.clear();
            inside.push(terminal);
            cut.clear();
            while let Some(head) = inside.pop() {
                effort.spend(2 * self.graph.heads(head).len());
                for (arc, tail) in self.arcs_into(head) {
                    if slack[arc] > NO_SLACK {
                        cut.push((arc as u32, tail));
                    } else if std::mem::replace(&mut met[tail as usize], pass) != pass {
                        if is_waiting[tail as usize] {
                            is_waiting[terminal as usize] = false;
                            continue 'queue;
                        }
                        inside.push(tail);
                    }
                }
            }
            let mut row: Vec<u32> = cut
                .iter()
                .filter(|entry| met[entry.1 as usize] != pass)
                .map(|entry| entry.0)
                .collect();
            if queue.peek().is_none_or(|&(Reverse(next), ..)| 4 * row.len() <= 5 * next) {
                let price = row.iter().map(|&arc| slack[arc as usize]).fold(1.0, f64::min);
                row.iter().for_each(|&arc| slack[arc as usize] -= price);
                row.sort_unstable();
                found(&row, price);
                room = room.saturating_sub(row.len() + 1);
            }
            queue.push((Reverse(row.len()), random.random(), terminal));
        }
    }

    /// The edges that a tree within `cutoff` can use. Each of its arcs lies on a path from the root
    /// to a terminal, and the reduced costs along that path add to the bound.
    pub fn usable_edges(&self, cutoff: f64) -> Lists {
        let cost =
            |tail: u32, head: u32| self.relaxation.reduced_costs[self.arc(tail, head)].max(0.0);
        let mut others = self.graph.terminals();
        others.retain(|&terminal| terminal != self.root);
        let arcs = self
            .graph
            .nodes()
            .flat_map(|tail| self.graph.heads(tail).iter().map(move |&head| (tail, head, 0)));
        let adjacency = Adjacency::new(self.graph.len(), arcs);
        let before = dijkstra(&adjacency, &[self.root], |tail, head, _| cost(tail, head));
        let after = dijkstra(&adjacency, &others, |head, tail, _| cost(tail, head));
        let is_usable = |tail: u32, head: u32| {
            head != self.root
                && self.relaxation.bound
                    + before[tail as usize]
                    + cost(tail, head)
                    + after[head as usize]
                    <= cutoff
        };
        let kept = |tail: u32| {
            self.graph
                .heads(tail)
                .iter()
                .copied()
                .filter(move |&head| is_usable(tail, head) || is_usable(head, tail))
        };
        self.graph.nodes().map(kept).collect()
    }
}
