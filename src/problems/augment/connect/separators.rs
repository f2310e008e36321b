//! Vertex separators: sets of free nodes that part two terminals, so that every tree holds one of
//! each.

use rand::seq::SliceRandom;

use super::blocks::Blocks;
use crate::problems::augment::contracted::Contracted;
use crate::solve::{Random, Run, WorkLimit};

/// For each piece that the terminals fall into with `chosen`, a minimal separator between it and a
/// random other one.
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
    // For each node, the last piece on whose rim it was, and the last for which it was met.
    let mut marks = vec![(None, None); graph.len()];
    roots.shuffle(random);
    for (&root, &other) in
        roots.iter().zip(roots.iter().cycle().skip(1)).take_while(|_| !effort.is_over(run))
    {
        for node in graph.nodes().filter(|&node| blocks.component(node) == Some(root)) {
            graph.heads(node).iter().for_each(|&head| marks[head as usize].0 = Some(root));
        }
        let mut stack = vec![other];
        let mut separator = Vec::new();
        while let Some(tail) = stack.pop() {
            for &head in graph.heads(tail) {
                let (rim_of, met_for) = &mut marks[head as usize];
                if met_for.replace(root) != Some(root) {
                    if *rim_of == Some(root) { separator.push(head) } else { stack.push(head) }
                }
            }
        }
        effort.spend(2 * graph.size());
        found(separator);
    }
}
