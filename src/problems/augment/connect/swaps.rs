//! A weighting local search for graphs in which most free nodes touch terminals. It keeps one node
//! fewer than the best tree has, and swaps nodes until every terminal has a chosen neighbour and
//! the chosen nodes form one piece. A terminal gains weight for as long as it has none.

use std::cmp::Reverse;

use rand::seq::IndexedRandom;

use crate::problems::augment::contracted::{Contracted, NONE};
use crate::solve::{Random, Run, WorkLimit};

#[derive(Clone, Copy, Default)]
struct Visit {
    /// Counts on through all searches, so that nothing needs to be cleared.
    order: u64,
    low: u64,
    piece: u32,
    /// The pieces that its own falls into without the node.
    parts: u32,
}

pub(super) struct Swaps<'a> {
    graph: &'a Contracted,
    chosen: Vec<u32>,
    is_chosen: Vec<bool>,
    /// The chosen neighbours of each active node.
    beside: Vec<Vec<u32>>,
    /// The terminals without one.
    bare: Vec<u32>,
    /// 0 for a node that is no terminal.
    weights: Vec<i64>,
    total_weight: i64,
    terminal_count: i64,
    /// What a piece weighs beyond half the terminals' mean weight.
    piece_weight: i64,
    /// The weight of the terminals that a free node alone covers, or would cover.
    scores: Vec<i64>,
    /// The step at which each node last changed.
    moved: Vec<u64>,
    step: u64,
    visits: Vec<Visit>,
    clock: u64,
    /// The clock when the last search for pieces began.
    began: u64,
    /// Each piece's number of nodes.
    pieces: Vec<u64>,
    stack: Vec<(u32, usize)>,
    met: Vec<u32>,
    work: usize,
}

impl<'a> Swaps<'a> {
    /// For a graph with at least two terminals.
    pub fn new(graph: &'a Contracted) -> Self {
        let bare = graph.terminals();
        let weights: Vec<i64> = graph.nodes().map(|node| graph.is_terminal(node).into()).collect();
        let score = |heads: &[u32]| heads.iter().map(|&head| weights[head as usize]).sum();
        Self {
            graph,
            chosen: Vec::new(),
            is_chosen: vec![false; graph.len()],
            beside: vec![Vec::new(); graph.len()],
            total_weight: bare.len() as i64,
            terminal_count: bare.len() as i64,
            bare,
            piece_weight: 0,
            scores: graph.arcs.iter().map(score).collect(),
            weights,
            moved: vec![0; graph.len()],
            step: 0,
            visits: vec![Visit::default(); graph.len()],
            clock: 0,
            began: 0,
            pieces: Vec::new(),
            stack: Vec::new(),
            met: Vec::new(),
            work: 0,
        }
    }

    /// Looks for trees smaller than `best`, and keeps the smallest there. A later call goes on
    /// from where this one ends.
    pub fn improve(
        &mut self,
        best: &mut Vec<u32>,
        random: &mut Random,
        effort: &WorkLimit,
        run: &Run,
        offer: impl Fn(&[u32]),
    ) {
        if self.chosen.is_empty() || self.chosen.len() >= best.len() {
            self.chosen.clone().into_iter().for_each(|node| self.remove(node));
            best.iter().for_each(|&node| self.add(node));
        }
        while best.len() > 1 && !effort.is_over(run) {
            self.step += 1;
            self.find_pieces();
            if self.bare.is_empty() && self.pieces.len() == 1 && self.chosen.len() < best.len() {
                best.clone_from(&self.chosen);
                offer(best);
            }
            self.raise_weights();
            self.remove(self.cheapest());
            if self.chosen.len() + 1 < best.len() {
                self.find_pieces();
                let node = self.most_useful(random);
                self.add(node);
            }
            effort.spend(std::mem::take(&mut self.work));
        }
    }

    fn add(&mut self, node: u32) {
        self.chosen.push(node);
        self.is_chosen[node as usize] = true;
        self.moved[node as usize] = self.step;
        for head in self.active_neighbours(node) {
            let weight = self.weights[head as usize];
            match self.beside[head as usize][..] {
                [] if weight > 0 => {
                    self.bare.retain(|&terminal| terminal != head);
                    self.shift_scores(head, -weight);
                    self.scores[node as usize] += weight;
                }
                [only] => self.scores[only as usize] -= weight,
                _ => {}
            }
            self.beside[head as usize].push(node);
        }
    }

    fn remove(&mut self, node: u32) {
        self.chosen.retain(|&other| other != node);
        self.is_chosen[node as usize] = false;
        self.moved[node as usize] = self.step;
        for head in self.active_neighbours(node) {
            let weight = self.weights[head as usize];
            self.beside[head as usize].retain(|&other| other != node);
            match self.beside[head as usize][..] {
                [] if weight > 0 => {
                    self.bare.push(head);
                    self.shift_scores(head, weight);
                    self.scores[node as usize] -= weight;
                }
                [only] => self.scores[only as usize] += weight,
                _ => {}
            }
        }
    }

    fn active_neighbours(&self, node: u32) -> impl Iterator<Item = u32> + use<'a> {
        let graph = self.graph;
        graph.heads(node).iter().copied().filter(|&head| !graph.is_free[head as usize])
    }

    fn shift_scores(&mut self, terminal: u32, change: i64) {
        let heads = self.graph.heads(terminal);
        heads.iter().for_each(|&head| self.scores[head as usize] += change);
        self.work += heads.len();
    }

    fn raise_weights(&mut self) {
        for place in 0..self.bare.len() {
            let terminal = self.bare[place];
            self.weights[terminal as usize] += 1;
            self.shift_scores(terminal, 1);
        }
        self.total_weight += self.bare.len() as i64;
        self.piece_weight += i64::from(self.pieces.len() > 1 && self.bare.is_empty());
    }

    fn weight_of_piece(&self) -> i64 {
        self.piece_weight + self.total_weight / (2 * self.terminal_count)
    }

    /// The chosen node whose loss weighs least, of those that have not just come.
    fn cheapest(&self) -> u32 {
        let piece = self.weight_of_piece();
        let loss = |&node: &u32| {
            let node = node as usize;
            let loss = self.scores[node] + piece * i64::from(self.visits[node].parts);
            (self.moved[node] + 1 >= self.step, loss, self.moved[node])
        };
        self.chosen.iter().copied().min_by_key(loss).expect("a node is chosen")
    }

    /// The best of the nodes that mend one random fault.
    fn most_useful(&mut self, random: &mut Random) -> u32 {
        let graph = self.graph;
        let centre =
            self.bare.choose(random).copied().unwrap_or_else(|| self.in_smallest_piece(random));
        let piece = self.weight_of_piece();
        let mut met = std::mem::take(&mut self.met);
        let mut work = 0;
        let gain = |&node: &u32| {
            met.clear();
            for &head in graph.heads(node) {
                let member = self.beside[head as usize].first().copied().unwrap_or(head);
                let visit = &self.visits[member as usize];
                if visit.order > self.began && !met.contains(&visit.piece) {
                    met.push(visit.piece);
                }
            }
            work += 2 * graph.heads(node).len();
            let moved = self.moved[node as usize];
            let gain = self.scores[node as usize] + piece * met.len() as i64;
            (moved < self.step, gain, Reverse(moved))
        };
        let is_open = |&node: &u32| graph.is_free[node as usize] && !self.is_chosen[node as usize];
        let best = graph.heads(centre).iter().copied().filter(is_open).max_by_key(gain);
        self.met = met;
        self.work += work;
        // The node that has just left is open.
        best.unwrap_or_else(|| {
            graph
                .nodes()
                .filter(is_open)
                .max_by_key(|&node| self.moved[node as usize])
                .expect("a node is open")
        })
    }

    /// A random chosen node of the smallest piece, or an active neighbour of one.
    fn in_smallest_piece(&self, random: &mut Random) -> u32 {
        let smallest = (0..self.pieces.len()).min_by_key(|&piece| self.pieces[piece]);
        let is_inside = |node: &&u32| Some(self.visits[**node as usize].piece as usize) == smallest;
        let members: Vec<u32> = self.chosen.iter().filter(is_inside).copied().collect();
        let member = *members.choose(random).expect("no terminal is bare");
        let next = self.graph.heads(member).choose(random).copied();
        next.filter(|&next| !self.graph.is_free[next as usize]).unwrap_or(member)
    }

    /// A depth-first search of the chosen nodes, and of the active ones that join two of them.
    fn find_pieces(&mut self) {
        self.began = self.clock;
        self.pieces.clear();
        for place in 0..self.chosen.len() {
            let root = self.chosen[place];
            if self.visits[root as usize].order > self.began {
                continue;
            }
            let before = self.clock;
            self.enter(root);
            self.visits[root as usize].parts = 0;
            while let Some((node, next)) = self.stack.pop() {
                match self.next_child(node, next) {
                    (NONE, _) => self.leave(node),
                    (child, next) => {
                        self.stack.push((node, next));
                        self.enter(child);
                    }
                }
            }
            self.pieces.push(self.clock - before);
        }
    }

    /// The first neighbour from place `next` on that is still to be visited, and the place after.
    fn next_child(&mut self, node: u32, next: usize) -> (u32, usize) {
        let is_free = self.graph.is_free[node as usize];
        let heads = if is_free { self.graph.heads(node) } else { &self.beside[node as usize] };
        for (place, &head) in heads.iter().enumerate().skip(next) {
            self.work += 2;
            if self.is_chosen[head as usize] || self.beside[head as usize].len() > 1 {
                let order = self.visits[head as usize].order;
                if order <= self.began {
                    return (head, place + 1);
                }
                let low = &mut self.visits[node as usize].low;
                *low = order.min(*low);
            }
        }
        (NONE, 0)
    }

    fn enter(&mut self, node: u32) {
        self.clock += 1;
        self.work += 8;
        let piece = self.pieces.len() as u32;
        self.visits[node as usize] = Visit { order: self.clock, low: self.clock, piece, parts: 1 };
        self.stack.push((node, 0));
    }

    fn leave(&mut self, node: u32) {
        if let Some(&(parent, _)) = self.stack.last() {
            let low = self.visits[node as usize].low;
            let parent = &mut self.visits[parent as usize];
            parent.parts += u32::from(low >= parent.order);
            parent.low = parent.low.min(low);
        }
    }
}
