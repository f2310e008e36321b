//! Methods that take candidates in a fixed order.

use std::cmp::Reverse;

use rand::seq::SliceRandom;

use super::instance::{Influence, Target};
use super::quota::Quota;
use crate::Result;
use crate::solve::Run;

/// What lies next to a source comes first, and then whatever leads to the highest out-degree.
pub(super) fn high_degree(problem: &Influence, run: &Run) -> Result<()> {
    run.phase("heuristic");
    let mut ranks = vec![(false, 0); problem.is_candidate.len()];
    for step in problem.log.steps().filter(|step| !problem.is_source[step.user as usize]) {
        let rank = &mut ranks[problem.target_on(step.edge, step.user) as usize];
        *rank =
            (*rank).max((problem.is_source[step.from as usize], problem.graph.degree(step.user)));
    }
    let mut order = problem.used_candidates();
    order.sort_by_key(|&target| Reverse(ranks[target as usize]));
    offer_first(problem, order, run)
}

pub(super) fn random(problem: &Influence, run: &Run) -> Result<()> {
    run.phase("heuristic");
    let mut order = problem.used_candidates();
    order.shuffle(&mut run.random(0));
    offer_first(problem, order, run)
}

fn offer_first(problem: &Influence, order: Vec<Target>, run: &Run) -> Result<()> {
    let mut quota = Quota::new(problem);
    problem.offer(order.into_iter().filter(|&target| quota.take(target)), run);
    Ok(())
}
