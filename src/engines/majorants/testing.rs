//! Checks a relaxation against brute force at every node of a search.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::node::{Node, Solutions};
use super::tree::{Relaxation, Relaxed, search};
use crate::Result;
use crate::engines::budget::{Budget, Decision};
use crate::solve::tolerance::SHORT_SUM;
use crate::solve::{Item, Run};

struct Checked<'a, R> {
    inner: &'a R,
    /// Every choice that fits, as bits, with its objective.
    solutions: Vec<(u32, f64)>,
    /// Finds no solution and takes the cutoff as far lower, so that the tree grows.
    is_blind: bool,
    claims: AtomicUsize,
}

fn members(set: u32) -> Vec<u32> {
    (0..u32::BITS).filter(|item| set >> item & 1 == 1).collect()
}

fn agrees(set: u32, decisions: &[Decision]) -> bool {
    let is_wrong = |(item, &decision)| {
        decision == if set >> item & 1 == 1_u32 { Decision::Out } else { Decision::In }
    };
    !decisions.iter().enumerate().any(is_wrong)
}

impl<R: Relaxation> Solutions for Checked<'_, R> {
    fn item_count(&self) -> usize {
        self.inner.item_count()
    }

    fn items(&self, chosen: &[u32]) -> Vec<Item> {
        self.inner.items(chosen)
    }

    fn objective(&self, chosen: &[u32]) -> f64 {
        if self.is_blind { f64::NAN } else { self.inner.objective(chosen) }
    }
}

impl<R: Relaxation> Relaxation for Checked<'_, R> {
    type Warm = R::Warm;
    const BATCH: usize = R::BATCH;

    fn relax(&self, node: &mut Node, warm: &R::Warm) -> Result<Option<Relaxed<R::Warm>>> {
        const BLIND_CLAIMS: usize = 300;
        if self.is_blind && self.claims.load(Ordering::Relaxed) > BLIND_CLAIMS {
            return Ok(None);
        }
        let before = node.decisions.clone();
        let relaxed = self.inner.relax(node, warm)?;
        self.claims.fetch_add(node.claims.len(), Ordering::Relaxed);
        for &(set, objective) in self.solutions.iter().filter(|entry| agrees(entry.0, &before)) {
            let least = objective * (1.0 - SHORT_SUM);
            for (majorant, _) in node.claims.iter().filter(|claim| agrees(set, &claim.1)) {
                let gain: f64 =
                    members(set).iter().map(|&item| majorant.gains[item as usize]).sum();
                assert!(majorant.constant + gain >= least, "{majorant:?}: {set:b} has {objective}");
            }
            let is_kept = agrees(set, &node.decisions) && node.bound >= least;
            assert!(is_kept || least < node.cutoff, "{set:b} with {objective} is lost");
        }
        node.claims.clear();
        Ok(relaxed)
    }
}

/// Searches twice on runs from `new_run`: blindly, and then to a proof that brute force confirms.
pub(crate) fn assert_valid_at_every_node<R: Relaxation>(
    relaxation: &R,
    start: impl Fn() -> R::Warm,
    budget: &Budget,
    new_run: impl Fn() -> Run,
) {
    let scorer = new_run();
    let sets = (0..1_u32 << relaxation.item_count()).filter(|&set| budget.allows(&members(set)));
    let scored = |set| Some((set, scorer.offer(&relaxation.items(&members(set)))?));
    let solutions: Vec<(u32, f64)> = sets.filter_map(scored).collect();
    let mut checked =
        Checked { inner: relaxation, solutions, is_blind: true, claims: AtomicUsize::new(0) };
    search(&checked, start(), budget, &new_run()).unwrap();
    checked.is_blind = false;
    let run = new_run();
    search(&checked, start(), budget, &run).unwrap();
    let progress = run.progress();
    assert_eq!(progress.bound, progress.objective);
    assert_eq!(progress.objective.is_some(), scorer.best_objective().is_some());
    assert!(scorer.best_objective().is_none_or(|optimum| optimum < run.cutoff()));
}
