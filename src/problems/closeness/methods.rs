//! The methods that only group closeness has.

use super::{Closeness, Initial, grow_shrink};
use crate::Result;
use crate::engines::median::{Median, greedy, local_search};
use crate::problems::location::farness::{OnMedian, Reductions};
use crate::solve::Run;

const DEFAULT_EPSILON: f64 = 0.1;

pub(super) fn grow_shrink(problem: &Closeness, run: &Run) -> Result<()> {
    let median = problem.farness.median(Reductions::None, run)?;
    run.phase("heuristic");
    grow_shrink::group(problem.network(), &median, run);
    Ok(())
}

pub(super) fn local_search(problem: &Closeness, run: &Run) -> Result<()> {
    let median = problem.farness.median(Reductions::DominationAndAbsorption, run)?;
    let start = first_group(problem, &median, run);
    local_search::improve(&median, start, 0.0, run);
    Ok(())
}

/// The local search of Angriman et al., which never swaps a leaf in.
pub(super) fn ls(problem: &Closeness, run: &Run) -> Result<()> {
    let mut median = problem.farness.median(Reductions::None, run)?;
    let start = first_group(problem, &median, run);
    let graph = problem.network();
    // With lengths or directions, a leaf can be the best member.
    if !graph.is_weighted() && !graph.is_directed() {
        median.candidates.retain(|&vertex| graph.degree(vertex) != 1);
    }
    local_search::improve(&median, start, least_saving(problem), run);
    Ok(())
}

/// Algorithm 4 of Ternes: the same among the undominated vertices.
pub(super) fn ls_pruned(problem: &Closeness, run: &Run) -> Result<()> {
    let start = first_group(problem, &problem.farness.median(Reductions::None, run)?, run);
    let median = problem.farness.median(Reductions::Domination, run)?;
    run.phase("swaps");
    local_search::improve(&median, start, least_saving(problem), run);
    Ok(())
}

pub(super) fn grover(problem: &Closeness, run: &Run) -> Result<()> {
    problem.run_grover(run, |median| {
        run.phase("heuristic");
        if median.is_count(run) {
            local_search::improve(
                median,
                grow_shrink::group(problem.network(), median, run),
                0.0,
                run,
            );
        }
    })
}

/// ε over the number of possible swaps.
fn least_saving(problem: &Closeness) -> f64 {
    let k = problem.farness.size.most;
    let swaps = k * (problem.network().vertex_count() - k);
    problem.tuning.epsilon.unwrap_or(DEFAULT_EPSILON) / swaps.max(1) as f64
}

fn first_group(problem: &Closeness, median: &Median, run: &Run) -> Vec<u32> {
    run.phase("heuristic");
    let group = median.best_group(run).unwrap_or_else(|| match problem.tuning.initial {
        Initial::Greedy => greedy::group(median, run),
        Initial::GrowShrink => grow_shrink::group(problem.network(), median, run),
    });
    run.phase("swaps");
    group
}
