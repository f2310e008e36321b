//! Local search: remove a few nearby nodes from the tree, join the pieces again, and drop what is
//! no longer needed.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::blocks::Blocks;
use super::mehlhorn;
use crate::engines::budget::Decision;
use crate::problems::augment::contracted::{Contracted, NONE};
use crate::problems::augment::problem::marked;
use crate::solve::{Random, Run, WorkLimit};

/// A step takes time in proportion to the tree, so a larger tree is improved this many free nodes
/// at a time.
const WINDOW: usize = 100;

/// The free nodes of which a relaxed solution takes more than half.
pub(super) fn favourites(graph: &Contracted, usage: &[f64]) -> Vec<u32> {
    graph
        .nodes()
        .filter(|&node| graph.is_free[node as usize] && usage[node as usize] > 0.5)
        .collect()
}

/// A tree that prefers the free nodes `wanted`, and then those that join three or more pieces at
/// once.
pub(super) fn completed(graph: &Contracted, wanted: &[u32]) -> Vec<u32> {
    let mut charged = graph.is_free.clone();
    let mut pieces = petgraph::unionfind::UnionFind::new(graph.len());
    let mut queue: Vec<(bool, usize, u32)> = wanted.iter().map(|&node| (true, 0, node)).collect();
    queue.extend(
        graph
            .nodes()
            .filter(|&node| graph.is_free[node as usize])
            .map(|node| (false, graph.heads(node).len(), node)),
    );
    let mut queue = std::collections::BinaryHeap::from(queue);
    let mut met = Vec::new();
    let mut has_terminal: Vec<bool> = graph.nodes().map(|node| graph.is_terminal(node)).collect();
    while let Some((is_wanted, promised, node)) = queue.pop() {
        met.clear();
        met.extend(
            graph
                .heads(node)
                .iter()
                .filter(|&&head| !charged[head as usize])
                .map(|&head| pieces.find_mut(head)),
        );
        met.sort_unstable();
        met.dedup();
        let joined = met.iter().filter(|&&piece| has_terminal[piece as usize]).count();
        if is_wanted || joined >= promised.max(3) {
            charged[node as usize] = false;
            met.iter().for_each(|&piece| _ = pieces.union(node, piece));
            has_terminal[pieces.find_mut(node) as usize] = joined > 0;
        } else if joined >= 3 {
            queue.push((false, joined, node));
        }
    }
    mehlhorn::tree(graph, &charged)
}

/// A tree with no more free nodes than `chosen`. `offer` hears of each smaller one.
pub(super) fn improved(
    graph: &Contracted,
    mut chosen: Vec<u32>,
    random: &mut Random,
    effort: &WorkLimit,
    run: &Run,
    offer: impl Fn(&[u32]),
) -> Vec<u32> {
    if chosen.len() <= 2 * WINDOW {
        return Tree::new(graph, chosen).walk(usize::MAX, random, effort, run, offer);
    }
    while !chosen.is_empty() && !effort.is_over(run) {
        let decisions = window(graph, &chosen, random);
        let part = graph.restricted(&decisions);
        effort.spend(10 * graph.size());
        let moved = |from: &Contracted, to: &Contracted, nodes: &[u32]| -> Vec<u32> {
            nodes.iter().filter_map(|&node| to.free_node(from.vertices[node as usize])).collect()
        };
        let inside = Tree::new(&part, moved(graph, &part, &chosen)).walk(
            5 * WINDOW,
            random,
            effort,
            run,
            |_| {},
        );
        let before = chosen.len();
        chosen.retain(|&node| decisions[node as usize] == Decision::In);
        chosen.extend(moved(&part, graph, &inside));
        if chosen.len() < before {
            offer(&chosen);
        }
    }
    chosen
}

/// Leaves open a ball around a random chosen node, and fixes all other free nodes as they are.
fn window(graph: &Contracted, chosen: &[u32], random: &mut Random) -> Vec<Decision> {
    let is_chosen = marked(graph.len(), chosen);
    let mut ball = vec![*chosen.choose(random).expect("a node is chosen")];
    let mut is_inside = marked(graph.len(), &ball);
    let mut next = 0;
    let mut held = 1;
    while let Some(&tail) = ball.get(next).filter(|_| held < WINDOW) {
        next += 1;
        for &head in graph.heads(tail) {
            if held < WINDOW && !std::mem::replace(&mut is_inside[head as usize], true) {
                held += usize::from(is_chosen[head as usize]);
                ball.push(head);
            }
        }
    }
    let decision = |node: usize| match (graph.is_free[node] && !is_inside[node], is_chosen[node]) {
        (false, _) => Decision::Free,
        (true, true) => Decision::In,
        (true, false) => Decision::Out,
    };
    (0..graph.len()).map(decision).collect()
}

struct Tree<'a> {
    graph: &'a Contracted,
    terminals: Vec<u32>,
    chosen: Vec<u32>,
    on: Vec<bool>,
    blocks: Blocks,
    /// For each node, the number of the last pass that met it.
    met: Vec<usize>,
    /// The same for the root of each piece.
    counted: Vec<usize>,
    pass: usize,
    parents: Vec<u32>,
    work: usize,
}

impl<'a> Tree<'a> {
    fn new(graph: &'a Contracted, chosen: Vec<u32>) -> Self {
        let mut tree = Self {
            graph,
            terminals: graph.terminals(),
            chosen: Vec::new(),
            on: graph.is_free.iter().map(|is_free| !is_free).collect(),
            blocks: Blocks::new(graph),
            met: vec![0; graph.len()],
            counted: vec![0; graph.len()],
            pass: 0,
            parents: vec![NONE; graph.len()],
            work: 0,
        };
        tree.reset(&chosen);
        tree
    }

    fn reset(&mut self, chosen: &[u32]) {
        self.chosen.drain(..).for_each(|node| self.on[node as usize] = false);
        self.chosen.extend(chosen);
        chosen.iter().for_each(|&node| self.on[node as usize] = true);
    }

    /// The last of the smallest trees in up to `steps` steps.
    fn walk(
        mut self,
        steps: usize,
        random: &mut Random,
        effort: &WorkLimit,
        run: &Run,
        offer: impl Fn(&[u32]),
    ) -> Vec<u32> {
        let mut best = self.chosen.clone();
        let mut current = self.chosen.clone();
        for _ in (0..steps).take_while(|_| !effort.is_over(run)) {
            let Some(&centre) = current.choose(random) else { break };
            self.remove_around(centre, random);
            let is_joined =
                self.rejoin(if random.random_bool(0.9) { centre } else { NONE }, random);
            let climbs = self.chosen.len() <= best.len() + 1 && random.random_bool(0.01);
            if is_joined && (self.chosen.len() <= current.len() || climbs) {
                current.clone_from(&self.chosen);
            } else {
                self.reset(&current);
            }
            if current.len() < best.len() {
                offer(&current);
            }
            if current.len() <= best.len() {
                best.clone_from(&current);
            }
            effort.spend(std::mem::take(&mut self.work));
        }
        best
    }

    /// Removes `centre`, and up to two more chosen nodes that a random walk from it meets.
    fn remove_around(&mut self, centre: u32, random: &mut Random) {
        let mut node = centre;
        let mut left = random.random_range(1..=3);
        for _ in 0..30 {
            if self.graph.is_free[node as usize] && std::mem::take(&mut self.on[node as usize]) {
                left -= 1;
            }
            match self.graph.heads(node).choose(random) {
                Some(&next) if left > 0 => node = next,
                _ => break,
            }
        }
    }

    /// Finds the pieces, and removes the chosen nodes that lead to no terminal. Returns whether
    /// there were any.
    fn strip(&mut self) -> bool {
        self.work += self.blocks.explore(self.graph, &self.terminals, &self.on);
        let mut is_stripped = false;
        self.chosen.retain(|&node| {
            let stays = self.blocks.visits[node as usize].leads_to_terminal;
            is_stripped |= std::mem::replace(&mut self.on[node as usize], stays) && !stays;
            stays
        });
        is_stripped
    }

    /// Makes the tree connected and minimal without `banned`, if that can be done.
    fn rejoin(&mut self, banned: u32, random: &mut Random) -> bool {
        loop {
            if self.strip() {
                continue;
            }
            let is_root = |&&terminal: &&u32| self.blocks.component(terminal) == Some(terminal);
            let roots: Vec<u32> = self.terminals.iter().filter(is_root).copied().collect();
            if roots.len() > 1 {
                if !self.join(roots[random.random_range(0..roots.len())], banned, random) {
                    return false;
                }
                continue;
            }
            let spare: Vec<u32> = self
                .chosen
                .iter()
                .copied()
                .filter(|&node| !self.blocks.visits[node as usize].is_cut)
                .collect();
            let Some(&node) = spare.choose(random) else { return true };
            self.on[node as usize] = false;
        }
    }

    /// Adds a cheapest path from the piece of `root` to another, and of those one whose end meets
    /// most pieces.
    fn join(&mut self, root: u32, banned: u32, random: &mut Random) -> bool {
        self.pass += 1;
        let search = self.pass;
        let mut layer = Vec::new();
        self.met[root as usize] = search;
        self.flood(root, NONE, search, &mut layer);
        while !layer.is_empty() {
            layer.retain(|&node| node != banned);
            layer.shuffle(random);
            let ends = layer.iter().map(|&node| (self.pieces_beside(node, root), node));
            if let Some((1.., mut node)) = ends.max_by_key(|end| end.0) {
                while node != NONE {
                    self.on[node as usize] = true;
                    self.chosen.push(node);
                    node = self.parents[node as usize];
                }
                return true;
            }
            std::mem::take(&mut layer)
                .into_iter()
                .for_each(|node| self.flood(node, node, search, &mut layer));
        }
        false
    }

    /// Adds to `layer` the free nodes that `start` reaches through nodes that are on.
    fn flood(&mut self, start: u32, parent: u32, search: usize, layer: &mut Vec<u32>) {
        let mut next = Some(start);
        let mut stack = Vec::new();
        while let Some(tail) = next {
            self.work += self.graph.heads(tail).len() + 4;
            for &head in self.graph.heads(tail) {
                if std::mem::replace(&mut self.met[head as usize], search) != search {
                    self.parents[head as usize] = parent;
                    if self.on[head as usize] { stack.push(head) } else { layer.push(head) }
                }
            }
            next = stack.pop();
        }
    }

    fn pieces_beside(&mut self, node: u32, own: u32) -> usize {
        self.pass += 1;
        self.work += self.graph.heads(node).len() + 4;
        let pieces = self.graph.heads(node).iter().filter_map(|&head| self.blocks.component(head));
        pieces
            .filter(|&piece| {
                piece != own
                    && std::mem::replace(&mut self.counted[piece as usize], self.pass) != self.pass
            })
            .count()
    }
}
