//! Vertex separators: sets of free nodes that part two terminals, so that every tree holds one of
//! each.

use rand::seq::SliceRandom;

use super::blocks::Blocks;
use crate::base::Lists;
use crate::problems::augment::contracted::{Contracted, NONE};
use crate::solve::{Random, Run, WorkLimit};

/// The arcs that one round may visit to make its separators minimal.
const MOST_SEARCHED: usize = 20_000_000;

/// For each piece that the terminals fall into with `chosen`, a minimal separator between it and a
/// random other one. Among many pieces, it is the part of the rim that leads anywhere.
pub(super) fn around_pieces(
    graph: &Contracted,
    chosen: &[u32],
    random: &mut Random,
    effort: &WorkLimit,
    run: &Run,
    mut found: impl FnMut(Vec<u32>),
) {
    let mut on: Vec<bool> = graph.is_free.iter().map(|is_free| !is_free).collect();
    chosen.iter().for_each(|&node| on[node as usize] = true);
    let mut roots = graph.terminals();
    let mut blocks = Blocks::new(graph);
    blocks.explore(graph, &roots, &on);
    roots.retain(|&terminal| blocks.component(terminal) == Some(terminal));
    if roots.len() < 2 {
        return;
    }
    let pieces: Lists = graph.nodes().map(|node| blocks.component(node)).collect();
    let pieces = pieces.transposed(graph.len());
    let mut rim = Rim { graph, marks: vec![(NONE, NONE); graph.len()], root: NONE };
    let is_affordable = roots.len() * graph.size() <= MOST_SEARCHED;
    roots.shuffle(random);
    for (&root, &other) in
        roots.iter().zip(roots.iter().cycle().skip(1)).take_while(|_| !run.should_stop())
    {
        let nodes = rim.surround(root, pieces.get(root as usize));
        if is_affordable {
            effort.spend(2 * graph.size());
            found(rim.seen_from(other));
        } else {
            found(nodes.into_iter().filter(|&node| rim.leads_out(node)).collect());
        }
    }
}

/// The neighbours of one piece at a time.
struct Rim<'a> {
    graph: &'a Contracted,
    /// For each node, the last piece that it was in or beside, and the last for which it was met.
    marks: Vec<(u32, u32)>,
    root: u32,
}

impl Rim<'_> {
    /// Moves on to the piece with these `members`, and lists its rim.
    fn surround(&mut self, root: u32, members: &[u32]) -> Vec<u32> {
        self.root = root;
        members.iter().for_each(|&member| self.marks[member as usize].0 = root);
        let heads = members.iter().flat_map(|&member| self.graph.heads(member)).copied();
        heads
            .filter(|&head| std::mem::replace(&mut self.marks[head as usize].0, root) != root)
            .collect()
    }

    /// Whether a node of the rim has a neighbour beyond it.
    fn leads_out(&self, node: u32) -> bool {
        self.graph.heads(node).iter().any(|&head| self.marks[head as usize].0 != self.root)
    }

    /// The part of the rim that paths from a terminal outside meet first.
    fn seen_from(&mut self, terminal: u32) -> Vec<u32> {
        let mut stack = vec![terminal];
        let mut separator = Vec::new();
        while let Some(tail) = stack.pop() {
            for &head in self.graph.heads(tail) {
                let (rim_of, met_for) = &mut self.marks[head as usize];
                if std::mem::replace(met_for, self.root) != self.root {
                    if *rim_of == self.root { separator.push(head) } else { stack.push(head) }
                }
            }
        }
        separator
    }
}
