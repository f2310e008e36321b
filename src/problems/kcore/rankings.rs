//! Methods that score each edge once and delete the first k.

use rayon::prelude::*;

use super::instance::KCore;
use crate::Result;
use crate::graph::{EdgeId, Vertex};
use crate::solve::Run;

pub(super) fn low_degree(problem: &KCore, run: &Run) -> Result<()> {
    by_neighbours(problem, run, |few, many| (few.len() + many.len()) as f64)
}

pub(super) fn jaccard(problem: &KCore, run: &Run) -> Result<()> {
    by_neighbours(problem, run, |few, many| {
        let common = few.iter().filter(|vertex| many.binary_search(vertex).is_ok()).count();
        common as f64 / (few.len() + many.len() - common) as f64
    })
}

/// `score` gets the sorted neighbours in the core of an edge's two ends, the shorter list first.
fn by_neighbours(
    problem: &KCore,
    run: &Run,
    score: impl Fn(&[Vertex], &[Vertex]) -> f64 + Sync,
) -> Result<()> {
    run.phase("heuristic");
    let core = &problem.core;
    let score_edge = |&edge: &EdgeId| {
        let (u, v) = core.edges[edge as usize];
        let a = core.adjacency.neighbours(u);
        let b = core.adjacency.neighbours(v);
        match run.should_stop() {
            true => f64::INFINITY,
            false if a.len() <= b.len() => score(a, b),
            false => score(b, a),
        }
    };
    let mut ranked: Vec<(f64, EdgeId)> =
        core.candidates.par_iter().map(|edge| (score_edge(edge), *edge)).collect();
    if problem.budget < ranked.len() {
        ranked
            .select_nth_unstable_by(problem.budget, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    }
    problem
        .offer(&ranked.iter().take(problem.budget).map(|&(_, edge)| edge).collect::<Vec<_>>(), run);
    Ok(())
}
