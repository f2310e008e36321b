//! The two local searches, which take turns on one tree.

use super::improve;
use super::swaps::Swaps;
use crate::problems::augment::contracted::Contracted;
use crate::solve::{Random, Run, WorkLimit};

pub(super) struct Walker<'a> {
    graph: &'a Contracted,
    /// The weighting search, once it has begun.
    swaps: Option<Swaps<'a>>,
    random: Random,
}

impl<'a> Walker<'a> {
    pub fn new(graph: &'a Contracted, run: &Run) -> Self {
        Self { graph, swaps: None, random: run.random(1) }
    }

    /// Rebuilds parts of the tree with the free nodes `tree`. Then, if it is more a cover than a
    /// set of paths, swaps nodes. `offer` hears of each smaller tree.
    pub fn improved(
        &mut self,
        tree: Vec<u32>,
        effort: usize,
        run: &Run,
        offer: impl Fn(&[u32]),
    ) -> Vec<u32> {
        let Self { graph, swaps, random } = self;
        let is_like_cover = is_like_cover(graph, &tree);
        let rebuilding = WorkLimit::new(if is_like_cover { effort / 2 } else { effort });
        let mut tree = improve::improved(graph, tree, random, &rebuilding, run, &offer);
        if is_like_cover {
            let swaps = swaps.get_or_insert_with(|| Swaps::new(graph));
            swaps.improve(&mut tree, random, &WorkLimit::new(effort), run, offer);
        }
        tree
    }
}

pub(super) fn is_like_cover(graph: &Contracted, tree: &[u32]) -> bool {
    tree.len() < graph.terminals().len()
}
