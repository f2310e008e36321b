//! Methods that order the edges once, and remove the first k that keep the graph connected.

use rand::seq::SliceRandom;

use super::instance::Information;
use super::remaining::{Remaining, by_falling_score};
use super::sketch::{self, Sketch};
use super::solver::Solver;
use crate::Result;

use crate::graph::EdgeId;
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
        problem.finish(Remaining::new(problem, &[]), &[], run);
    }
    Ok(())
}

pub(super) fn betweenness(problem: &Information, run: &Run) -> Result<()> {
    run.phase("heuristic");
    problem.offer_by_betweenness(run);
    Ok(())
}
