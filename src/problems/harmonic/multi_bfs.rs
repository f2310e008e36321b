//! Breadth-first search backwards from many in-neighbours of the target at once, one bit each.

use super::instance::Harmonic;
use crate::graph::Vertex;
use crate::solve::Run;

/// A frontier is wide if it holds more than one vertex in this many.
const WIDE: usize = 8;

/// For each vertex, the sources that it reaches without passing through the target or a zone.
pub(super) struct MultiBfs {
    words: usize,
    reached: Vec<u64>,
}

impl MultiBfs {
    pub fn bytes(problem: &Harmonic, sources: usize) -> f64 {
        problem.graph.vertex_count() as f64 * (16 * sources.div_ceil(64) + 16) as f64
    }

    /// Calls `grows(vertex, hops, before, after)` whenever some sources lie exactly `hops` ≥ 1 away
    /// from a vertex, nearest first. It gives up, with `None`, if the run stops or `grows`
    /// returns false.
    pub fn new(
        problem: &Harmonic,
        sources: &[Vertex],
        run: &Run,
        mut grows: impl FnMut(Vertex, u32, &[u64], &[u64]) -> bool,
    ) -> Option<Self> {
        let count = problem.graph.vertex_count();
        let words = sources.len().div_ceil(64);
        let span = |vertex: Vertex| vertex as usize * words..(vertex as usize + 1) * words;
        let mut reached = vec![0_u64; count * words];
        let mut all = vec![0_u64; words];
        for (bit, &source) in sources.iter().enumerate() {
            reached[span(source)][bit / 64] |= 1 << (bit % 64);
            all[bit / 64] |= 1 << (bit % 64);
        }
        let leads_on = |head| head != problem.target && !problem.graph.is_zone(head);
        let mut next = reached.clone();
        let mut frontier = sources.to_vec();
        let mut touched = Vec::new();
        let mut is_touched = vec![false; count];
        let mut hops = 0;
        while !frontier.is_empty() {
            hops += 1;
            if run.should_stop() {
                return None;
            }
            if frontier.len() > count / WIDE {
                // Reading from the neighbours lets cache misses overlap, and passes over the
                // vertices that are done.
                frontier.clear();
                for tail in (0..count as Vertex).filter(|&tail| reached[span(tail)] != all[..]) {
                    let heads =
                        problem.graph.neighbours(tail).iter().filter(|&&head| leads_on(head));
                    for (index, word) in next[span(tail)].iter_mut().enumerate() {
                        *word = heads.clone().fold(*word, |word, &head| {
                            word | reached[head as usize * words + index]
                        });
                    }
                    touched.push(tail);
                }
            }
            for head in frontier.drain(..).filter(|&head| leads_on(head)) {
                let from = &reached[span(head)];
                for &tail in problem.graph.incoming().neighbours(head) {
                    next[span(tail)].iter_mut().zip(from).for_each(|(word, more)| *word |= more);
                    if !std::mem::replace(&mut is_touched[tail as usize], true) {
                        touched.push(tail);
                    }
                }
            }
            // In order, half of the memory accesses are sequential.
            touched.sort_unstable();
            for vertex in touched.drain(..) {
                is_touched[vertex as usize] = false;
                let before = &mut reached[span(vertex)];
                let after = &next[span(vertex)];
                if before != after {
                    grows(vertex, hops, before, after).then_some(())?;
                    before.copy_from_slice(after);
                    frontier.push(vertex);
                }
            }
        }
        Some(Self { words, reached })
    }

    pub fn reached(&self, vertex: Vertex) -> &[u64] {
        &self.reached[vertex as usize * self.words..][..self.words]
    }
}
