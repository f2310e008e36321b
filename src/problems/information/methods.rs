//! How the parts make up each method.

use std::sync::Arc;

use super::factor::{BLOCK, Factor};
use super::gains::Gains;
use super::instance::Information;
use super::matrices::EdgeMatrices;
use super::pattern::{Pattern, eccentricity};
use super::remaining::Remaining;
use super::{baselines, local_search, search, sketch, walks};
use crate::base::memory;
use crate::problems::Method;
use crate::solve::Run;
use crate::{Error, Result};

pub(super) const METHODS: &[Method<Information>] = &[
    Method::exact("exact", "branch and bound on edge-by-edge matrices; for small k", exact),
    Method::heuristic("heuristic", "greedy and swap search; sketch on large graphs", heuristic)
        .seeded(),
    Method::heuristic(
        "greedy",
        "ExactSM: removes the best edge, k times, by rank-one updates",
        greedy,
    ),
    Method::heuristic(
        "sketch",
        "greedy on random projections and a Laplacian solver; for large graphs",
        sketch::greedy,
    )
    .seeded(),
    Method::heuristic(
        "approxi-sc",
        "ApproxiSC: greedy on Schur complements from random walks",
        walks::approxi_sc,
    )
    .seeded(),
    Method::heuristic(
        "fast-icm",
        "FastICM: ApproxiSC with reused walks and sampled vertices",
        walks::fast_icm,
    )
    .seeded(),
    Method::heuristic(
        "betweenness",
        "the edges on most shortest paths to the target",
        baselines::betweenness,
    ),
    Method::heuristic("spanning", "the edges in most spanning trees", baselines::spanning),
    Method::heuristic(
        "random",
        "a seeded random choice that keeps the graph connected",
        baselines::random,
    )
    .seeded(),
];

const ADVICE: &str = "--method sketch needs far less";
/// Up to this product of vertices and factor entries, a pass over all columns of M takes seconds.
const QUICK_INVERSION: f64 = 1e11;

fn exact(problem: &Information, run: &Run) -> Result<()> {
    let whole = Remaining::new(problem, &[]);
    if problem.budget == 0 {
        problem.offer(&[], run);
        run.exhausted();
        return Ok(());
    }
    let edges = whole.removable();
    run.reduced("bridges", problem.candidates.len() - edges.len());
    // Every level of the search but the last two has a table of its own, on each thread.
    let tables = if problem.budget == 1 { 0 } else { (problem.budget - 2).max(1) };
    let copies = |depth| if depth == 0 { 1.0 } else { run.settings.threads as f64 };
    let of_level = |depth| copies(depth) * EdgeMatrices::bytes(edges.len() - depth);
    let bytes = (0..tables).map(of_level).sum::<f64>() + column_bytes(problem, run);
    memory::require(
        bytes,
        "the exact search",
        "try --method heuristic or --method sketch, or fewer --candidates or --threads",
    )?;
    let Some(pattern) = &problem.pattern else {
        return Err(Error::TooLarge(format!(
            "the exact search must factor the Laplacian, which is too large; {ADVICE}"
        )));
    };
    run.bound(distance_bound(problem));
    if problem.budget == 1 {
        greedy(problem, run)?;
        run.exhausted();
        return Ok(());
    }
    if run.settings.warm_start {
        heuristic(problem, run)?;
    } else if run.best_objective().is_none() {
        problem.offer_by_betweenness(run);
    }
    run.phase("search");
    search::search(problem, &Factor::new(pattern, &whole), edges, run)
}

/// A resistance is at most a distance. The removals cut a breadth-first tree of height h into at
/// most k + 1 parts, and a path can cross each part but the target's in 2h − 1 steps. The j-th
/// nearest vertex is also within j.
fn distance_bound(problem: &Information) -> f64 {
    let height = f64::from(eccentricity(&problem.graph, problem.target));
    let farthest = height + problem.budget as f64 * (2.0 * height - 1.0);
    let count = problem.graph.vertex_count();
    count as f64 / (1..count).map(|place| farthest.min(place as f64)).sum::<f64>()
}

fn heuristic(problem: &Information, run: &Run) -> Result<()> {
    let is_quick = |pattern: &&Arc<Pattern>| {
        pattern.entry_count() as f64 * problem.graph.vertex_count() as f64 <= QUICK_INVERSION
    };
    let Some(pattern) = problem.pattern.as_ref().filter(is_quick) else {
        return sketch::greedy(problem, run);
    };
    let start = run.best_solution().and_then(|start| problem.edges_of(&start).ok());
    if let Some(whole) = exact_gains(problem, pattern, run)? {
        local_search::improve(&whole, start.as_deref(), run);
    }
    Ok(())
}

fn greedy(problem: &Information, run: &Run) -> Result<()> {
    let pattern = match &problem.pattern {
        Some(pattern) => pattern.clone(),
        None => {
            // Its true size shows only after an ordering, which takes very long on just the graphs
            // that fill up.
            let dense = 8.0 * (problem.graph.vertex_count() as f64).powi(2);
            memory::require(dense, "a full factor of the Laplacian", ADVICE)?;
            let no_room =
                || Error::TooLarge(format!("there is no memory to order the Laplacian; {ADVICE}"));
            Arc::new(Pattern::new(&problem.graph).ok_or_else(no_room)?)
        }
    };
    if let Some(mut gains) = exact_gains(problem, &pattern, run)? {
        gains.fill(|_| true);
        problem.finish(gains.remaining, &[], run);
    }
    Ok(())
}

/// The gains in the whole graph. If the run stops first there are none, but some solution has been
/// offered.
fn exact_gains<'a>(
    problem: &'a Information,
    pattern: &Arc<Pattern>,
    run: &'a Run,
) -> Result<Option<Gains<'a>>> {
    memory::require(
        1.5 * pattern.bytes() + column_bytes(problem, run),
        "the factor of the Laplacian",
        ADVICE,
    )?;
    problem.offer_early(run);
    run.phase("heuristic");
    let gains = Gains::new(Remaining::new(problem, &[]), pattern, run);
    if gains.is_none() && run.best_objective().is_none() {
        problem.finish(Remaining::new(problem, &[]), &[], run);
    }
    Ok(gains)
}

/// The columns of M that are held at one time.
fn column_bytes(problem: &Information, run: &Run) -> f64 {
    8.0 * problem.graph.vertex_count() as f64 * (4 * BLOCK * (run.settings.threads + 1)) as f64
}
