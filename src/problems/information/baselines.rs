//! Methods that order the edges once, and remove the first k that keep the graph connected.

use rand::seq::SliceRandom;

use super::instance::Information;
use super::remaining::{Remaining, by_falling_score};
use super::sketch::{self, Sketch};
use super::solver::Solver;
use crate::Result;
use crate::graph::paths::hops;
use crate::graph::{EdgeId, Vertex};
use crate::solve::Run;

fn remove_in_order(problem: &Information, order: &[EdgeId], run: &Run) {
    let mut remaining = Remaining::new(problem, &[]);
    remaining.remove_in_order(order);
    problem.offer(remaining.removed(), run);
}

fn remove_highest(problem: &Information, score: impl Fn(EdgeId) -> f64, run: &Run) {
    remove_in_order(
        problem,
        &by_falling_score(problem.candidates.iter().map(|&edge| (edge, score(edge)))),
        run,
    );
}

pub(super) fn random(problem: &Information, run: &Run) -> Result<()> {
    run.phase("heuristic");
    let mut order = problem.candidates.clone();
    order.shuffle(&mut run.random(0));
    remove_in_order(problem, &order, run);
    Ok(())
}

/// The share of spanning trees that hold an edge is its effective resistance.
pub(super) fn spanning(problem: &Information, run: &Run) -> Result<()> {
    run.phase("heuristic");
    if let Solver::Direct(factor) = Solver::new(&Remaining::new(problem, &[])) {
        let inverse = factor.selected_inverse();
        remove_highest(
            problem,
            |edge| inverse.resistance(problem.ends(edge).0, problem.ends(edge).1),
            run,
        );
    } else if let Some(sketch) = Sketch::new(problem, sketch::plan(problem, run)?, run) {
        remove_highest(problem, |edge| sketch.resistance(edge), run);
    } else if run.best_objective().is_none() {
        remove_in_order(problem, &problem.candidates, run);
    }
    Ok(())
}

pub(super) fn betweenness(problem: &Information, run: &Run) -> Result<()> {
    run.phase("heuristic");
    let shares = path_shares(problem);
    remove_highest(problem, |edge| shares[edge as usize], run);
    Ok(())
}

/// For each edge, the sum over all vertices of the share of their shortest paths to the target that
/// use it.
pub(super) fn path_shares(problem: &Information) -> Vec<f64> {
    let graph = &problem.graph;
    let depths = hops(graph.outgoing(), &[problem.target], |_, _| true);
    let mut order: Vec<Vertex> = graph.vertices().collect();
    order.sort_by_key(|&vertex| depths[vertex as usize]);
    let parents = |vertex: Vertex| {
        let arcs = graph.outgoing().arcs(vertex);
        let depths = &depths;
        arcs.map(|(other, edge)| (other as usize, edge))
            .filter(move |arc| depths[arc.0] < depths[vertex as usize])
    };
    // Logarithms, because the counts overflow on a large grid.
    let mut paths = vec![0.0; order.len()];
    for &vertex in &order[1..] {
        let most = parents(vertex).map(|(parent, _)| paths[parent]).fold(0.0, f64::max);
        paths[vertex as usize] =
            most + parents(vertex).map(|arc| f64::exp(paths[arc.0] - most)).sum::<f64>().ln();
    }
    let mut carried = vec![1.0; order.len()];
    let mut shares = vec![0.0; graph.edge_count()];
    for &vertex in order.iter().rev() {
        for (parent, edge) in parents(vertex) {
            shares[edge as usize] =
                carried[vertex as usize] * f64::exp(paths[parent] - paths[vertex as usize]);
            carried[parent] += shares[edge as usize];
        }
    }
    shares
}
