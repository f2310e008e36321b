//! The bounds of a node in the tree of majorants: shares first, then column generation. A shallow
//! node goes to the search on shares, which is faster there.

use super::explore::{Context, Subtree, Task, best_first};
use super::program::{Program, Warm};
use super::shares::Shares;
use crate::Result;
use crate::engines::budget::Decision;
use crate::engines::majorants::{
    Majorant, Node, Relaxation, Relaxed, Solutions, branching_scores, bundle,
};
use crate::solve::Item;

/// Whether the search on shares is the faster way to choose `left` of so many candidates. At the
/// root it is given more, since it reports its bound there and uses all threads.
pub(super) fn is_shallow(left: usize, candidates: usize, is_root: bool) -> bool {
    /// The most left to choose, each with the most decimal digits in the number of ways to do so.
    const AT_ROOT: &[(usize, f64)] = &[(3, f64::INFINITY), (6, 15.0), (8, 10.5), (usize::MAX, 8.0)];
    const BELOW_ROOT: &[(usize, f64)] = &[(3, f64::INFINITY), (usize::MAX, 7.0)];
    let factor = |taken: usize| candidates.saturating_sub(taken).max(1) as f64 / (taken + 1) as f64;
    let digits: f64 = (0..left).map(|taken| factor(taken).log10()).sum();
    let limits = if is_root { AT_ROOT } else { BELOW_ROOT };
    limits.iter().any(|&(most, most_digits)| left <= most && digits <= most_digits)
}

pub(super) struct Bounds<'a> {
    pub context: &'a Context<'a>,
    pub pricing: Pricing,
}

/// Which nodes get column generation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Pricing {
    Nowhere,
    WhereDeep,
    #[cfg(test)]
    Everywhere,
}

impl Solutions for Bounds<'_> {
    fn item_count(&self) -> usize {
        self.context.positions.len()
    }

    fn items(&self, chosen: &[u32]) -> Vec<Item> {
        self.context.items(chosen)
    }

    fn objective(&self, chosen: &[u32]) -> f64 {
        (self.context.evaluator)(&self.items(chosen))
    }
}

impl Relaxation for Bounds<'_> {
    type Warm = Warm;
    const BATCH: usize = 4;

    fn relax(&self, node: &mut Node, warm: &Warm) -> Result<Option<Relaxed<Warm>>> {
        let context = self.context;
        let chosen = node.positions(Decision::In);
        let free = node.positions(Decision::Free);
        let left = node.left();
        let is_shallow = match self.pricing {
            Pricing::Nowhere => true,
            Pricing::WhereDeep => is_shallow(left, free.len(), node.is_root),
            #[cfg(test)]
            Pricing::Everywhere => false,
        };
        if is_shallow && node.budget.is_count() {
            self.search_on_shares(node, Task { chosen, candidates: free, bound: node.bound });
            return Ok(None);
        }
        let tables = context.root.child(&chosen, &free, &context.root.open);
        let cold = |scores| Ok(Some(Relaxed { warm: Warm::default(), bytes: 0, scores }));
        if left == 1 {
            let majorant = Majorant { constant: tables.value, gains: tables.gains() };
            node.apply(&free, &majorant);
            if !node.is_closed() {
                node.round(&free, &majorant.gains);
            }
            return cold(majorant.gains);
        }
        let Some(shares) = Shares::new(&tables, left, node.run) else { return Ok(None) };
        let ceiling = tables.value + shares.weights.iter().sum::<f64>();
        node.apply(&free, &Majorant { constant: ceiling, gains: vec![0.0; free.len()] });
        node.apply(&free, &Majorant { constant: tables.value, gains: shares.totals.clone() });
        if node.is_closed() || node.has_outgrown(&free) {
            return Ok(Some(Relaxed { warm: warm.clone(), bytes: 0, scores: shares.totals }));
        }
        if is_shallow {
            let rows = Vec::from_iter(0..shares.pairs.len());
            let start = bundle::minimise_bound(node, free.clone(), None, |point| {
                shares.majorant_at(&rows, tables.value, point)
            });
            if !node.is_closed() {
                node.round(&free, &start.point);
            }
            return cold(branching_scores(&start.point, &shares.totals));
        }
        let (warm, gains) =
            Program::new(context, node, &shares, &tables, warm)?.minimise_bound(node);
        Ok(Some(Relaxed {
            scores: branching_scores(&warm.point, &gains),
            bytes: warm.bytes(),
            warm,
        }))
    }
}

impl Bounds<'_> {
    /// Settles the node. That search leaves out solutions with room to spare, for which one at
    /// least as good is found here or in another node.
    fn search_on_shares(&self, node: &mut Node, task: Task) {
        if node.is_root {
            return best_first(self.context, task);
        }
        let subtree = Subtree::search(self.context, &task, node.cutoff, false);
        node.run.count("nodes", subtree.nodes);
        subtree.found.inspect(|found| node.consider(found));
    }
}
