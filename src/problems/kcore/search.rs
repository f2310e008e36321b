//! The exact method: the search on ever larger sets of cheap vertices, and at last on all of them.
//!
//! The other vertices count as single items at their costs under an [`Orientation`], which makes
//! each such search a bound.

use super::instance::KCore;
use super::orientation::{Orientation, UNIT, affordable};
use super::parts::{Split, parts};
use super::peeling::Peeling;
use super::{local_search, model};
use crate::Result;
use crate::graph::Vertex;
use crate::mip::try_backend;
use crate::solve::Run;

/// The edges and vertices that the search of one part may visit: at first, and in earnest.
const QUICK_WORK: usize = 2_000_000;
const LONG_WORK: usize = 100_000_000;
/// The costs, in hundredths of a deletion, below which vertices are searched.
const THRESHOLDS: [i64; 9] = [15, 30, 45, 60, 80, 105, 130, 160, 210];
/// A set of cheap vertices is searched only if it is at most this share of all that can leave.
const LARGEST_SHARE: f64 = 0.7;
const PASSES: usize = 100;
/// The linear relaxation is left out if the degrees of the vertices that can leave add up to more.
const RELAXATION_EDGES: usize = 4_000;

pub(super) fn solve(problem: &KCore, run: &Run) -> Result<()> {
    let core = &problem.core;
    let budget = problem.usable_budget(run);
    problem.offer(&[], run);
    run.phase("reduce");
    let reduce = run.settings.reduce;
    let parts = if reduce { parts(core, budget) } else { vec![core.vertices().collect()] };
    let vulnerable = parts.concat();
    run.reduced("safe_vertices", core.size() - vulnerable.len());
    run.record("parts", parts.len());
    run.bound(vulnerable.len() as f64);
    if run.settings.warm_start {
        local_search::solve(problem, run)?;
    }
    run.phase("search");
    let whole = Split { problem, core, parts, outside: vec![0], budget, run };
    whole.search(QUICK_WORK)?;
    if !run.requirements.is_empty() {
        // The searches know only the most edges that fit, so they give no more than a bound.
        if reduce {
            relax(&whole, QUICK_WORK)?;
        }
        return model::branch_and_cut(problem, run);
    }
    if reduce && !relax(&whole, QUICK_WORK)? {
        relax(&whole, LONG_WORK)?;
    }
    let edges: usize =
        vulnerable.iter().map(|&vertex| core.adjacency.neighbours(vertex).len()).sum();
    if edges <= RELAXATION_EDGES && !run.should_stop() {
        whole.search(LONG_WORK)?;
        try_backend(run, || model::branch_and_cut_if_promising(problem, run))?;
    }
    if !run.should_stop() {
        whole.search(usize::MAX)?;
    }
    Ok(())
}

/// Searches ever larger sets of cheap vertices. Says whether `work` was enough for them all.
pub(super) fn relax(whole: &Split, work: usize) -> Result<bool> {
    if whole.run.should_stop() {
        return Ok(true);
    }
    let vulnerable = whole.parts.concat();
    let mut peeling = Peeling::new(whole.core);
    let mut orientation = Orientation::new(&peeling);
    let costs = orientation.costs(&mut peeling, &vulnerable, PASSES);
    let mut size_before = 0;
    for threshold in THRESHOLDS.into_iter().take_while(|_| !whole.run.should_stop()) {
        let mut cheap: Vec<bool> =
            costs.iter().map(|&cost| 100 * cost < threshold * UNIT).collect();
        // A vertex outside that costs nothing could pay for those inside.
        let outside = loop {
            let costs = orientation.beside(&costs, &cheap);
            let outside: Vec<_> =
                costs.iter().zip(&cheap).filter(|pair| !pair.1).map(|pair| *pair.0).collect();
            if outside.iter().all(|&cost| cost > 0) {
                break outside;
            }
            cheap.iter_mut().zip(costs).for_each(|(cheap, cost)| *cheap |= cost <= 0);
        };
        let members: Vec<Vertex> =
            vulnerable.iter().zip(cheap).filter(|pair| pair.1).map(|pair| *pair.0).collect();
        if members.len() as f64 > LARGEST_SHARE * vulnerable.len() as f64 {
            break;
        }
        if std::mem::replace(&mut size_before, members.len()) == members.len() {
            continue;
        }
        let core = &whole.core.confined_to(&members);
        let outside = affordable(outside, whole.budget);
        let split = Split { core, parts: parts(core, whole.budget), outside, ..*whole };
        whole.run.record("cheap_vertices", members.len());
        if !split.search(work)? {
            return Ok(false);
        }
    }
    Ok(true)
}
