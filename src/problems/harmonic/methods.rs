//! How the parts make up each method.

use super::instance::Harmonic;
use super::local_search::KICKS;
use super::rows::Rows;
use super::selection::Selection;
use super::{bicriteria, local_search, model, rank, required, search};
use crate::mip::{self, Model};
use crate::problems::Method;
use crate::solve::{Item, Run};
use crate::{Error, Result};

pub(super) const METHODS: &[Method<Harmonic>] = &[
    Method::exact("exact", "branch and bound on the edges, with bounds from balanced loads", exact)
        .exporting(export)
        .extendable()
        .taking_requirements(),
    Method::exact("mip", "the integer program on merged rows", mip)
        .using_backend()
        .exporting(export)
        .extendable()
        .taking_requirements(),
    Method::heuristic(
        "heuristic",
        "tabu search from rank, degree and both greedy choices; within √(2h)",
        heuristic,
    )
    .seeded()
    .taking_requirements(),
    Method::heuristic(
        "local-search",
        "tabu search from both greedy choices and --start",
        local_search,
    )
    .seeded()
    .taking_requirements(),
    Method::heuristic(
        "greedy",
        "removes the edge that helps most, k times; no useful guarantee",
        greedy,
    )
    .taking_requirements(),
    Method::heuristic(
        "rank",
        "cuts off the most central in-neighbours; within √(2h) of the optimum",
        by_rank,
    ),
    Method::heuristic(
        "bicriteria",
        "rounds the Lovász relaxation; up to k/α edges, within 1/(1 − α) in expectation",
        bicriteria::solve,
    )
    .seeded(),
    Method::heuristic("degree", "cuts off the in-neighbours of highest in-degree", by_degree),
    Method::heuristic("empty", "removes nothing: the centrality as it is", empty),
];

/// A short heuristic and a short search settle most instances, and only the others get the long
/// ones.
fn exact(problem: &Harmonic, run: &Run) -> Result<()> {
    const SHORT_KICKS: usize = 100;
    const SHORT_NODES: usize = 1000;
    let Some(rows) = start_exactly(problem, problem.budget, SHORT_KICKS, run)? else {
        return Ok(());
    };
    if run.settings.warm_start {
        search::search(problem, &rows, Some(SHORT_NODES), run)?;
        if run.should_stop() {
            return Ok(());
        }
        polish(problem, &rows, &best_start(problem, run), KICKS, run);
        run.phase("search");
    }
    search::search(problem, &rows, None, run)
}

fn mip(problem: &Harmonic, run: &Run) -> Result<()> {
    let Some(rows) = start_exactly(problem, longest_model_row(problem, run), KICKS, run)? else {
        return Ok(());
    };
    mip::optimise(&model::formulate(problem, &rows, run)?, run)
}

fn export(problem: &Harmonic, run: &Run) -> Result<Model> {
    let rows = Rows::new(problem, longest_model_row(problem, run), run)?;
    model::formulate(
        problem,
        &rows.ok_or_else(|| Error::Internal("stopped while building the model".to_owned()))?,
        run,
    )
}

fn longest_model_row(problem: &Harmonic, run: &Run) -> usize {
    if run.settings.reduce { problem.budget } else { usize::MAX }
}

/// Offers a first solution and bound, and returns the rows unless the run is over.
fn start_exactly(
    problem: &Harmonic,
    longest: usize,
    kicks: usize,
    run: &Run,
) -> Result<Option<Rows>> {
    // Each in-neighbour that keeps its edge adds 1.
    run.bound((problem.in_neighbours.len() - problem.budget) as f64);
    let rows = if run.settings.warm_start || problem.removes_all(run) {
        best_quick_answer(problem, longest, kicks, run)?
    } else {
        problem.offer_nothing(run);
        Rows::new(problem, longest, run)?
    };
    if problem.removes_all(run) {
        run.exhausted();
    }
    run.phase("search");
    Ok(rows.filter(|_| !run.should_stop()))
}

fn heuristic(problem: &Harmonic, run: &Run) -> Result<()> {
    best_quick_answer(problem, problem.budget, KICKS, run).map(drop)
}

fn best_quick_answer(
    problem: &Harmonic,
    longest: usize,
    kicks: usize,
    run: &Run,
) -> Result<Option<Rows>> {
    run.phase("heuristic");
    let mut starts = best_start(problem, run);
    starts.push(rank::by_degree(problem));
    problem.offer(&rank::by_degree(problem), run);
    if problem.removes_all(run) {
        return Ok(None);
    }
    if let Some(ranked) = rank::by_centrality(problem, run)? {
        problem.offer(&ranked, run);
        starts.push(ranked);
    }
    improve(problem, &starts, longest, kicks, run)
}

fn local_search(problem: &Harmonic, run: &Run) -> Result<()> {
    if problem.removes_all(run) {
        return by_degree(problem, run);
    }
    let starts = best_start(problem, run);
    problem.offer_nothing(run);
    improve(problem, &starts, problem.budget, KICKS, run).map(drop)
}

fn best_start(problem: &Harmonic, run: &Run) -> Vec<Vec<u32>> {
    let edges = |start: Vec<Item>| problem.edges_of(&start).ok();
    run.best_solution().and_then(edges).into_iter().collect()
}

fn improve(
    problem: &Harmonic,
    starts: &[Vec<u32>],
    longest: usize,
    kicks: usize,
    run: &Run,
) -> Result<Option<Rows>> {
    let rows = Rows::new(problem, longest, run)?;
    rows.iter().for_each(|rows| polish(problem, rows, starts, kicks, run));
    Ok(rows)
}

fn polish(problem: &Harmonic, rows: &Rows, starts: &[Vec<u32>], kicks: usize, run: &Run) {
    run.phase("heuristic");
    if run.requirements.is_empty() {
        let offer = |edges: &[u32]| problem.offer(edges, run);
        local_search::improve(rows, problem.budget, starts, kicks, run, &offer);
    } else {
        required::improve(problem, rows, starts, required::ROUNDS * kicks / KICKS, run);
    }
}

fn greedy(problem: &Harmonic, run: &Run) -> Result<()> {
    problem.offer_nothing(run);
    let Some(rows) = Rows::new(problem, problem.budget, run)? else { return Ok(()) };
    run.phase("heuristic");
    if !run.requirements.is_empty() {
        required::improve(problem, &rows, &[], 0, run);
        return Ok(());
    }
    let rows_of = rows.members.transposed(rows.edge_count);
    let mut selection = Selection::new(&rows, &rows_of);
    while selection.size < problem.budget && !run.should_stop() {
        selection.flip(
            selection.best_to_remove(|_| true).expect("the budget is at most the number of edges"),
        );
    }
    problem.offer(&selection.removed(), run);
    Ok(())
}

fn by_rank(problem: &Harmonic, run: &Run) -> Result<()> {
    run.phase("heuristic");
    problem.offer_nothing(run);
    if let Some(ranked) = rank::by_centrality(problem, run)? {
        problem.offer(&ranked, run);
    }
    Ok(())
}

fn by_degree(problem: &Harmonic, run: &Run) -> Result<()> {
    run.phase("heuristic");
    problem.offer(&rank::by_degree(problem), run);
    Ok(())
}

fn empty(problem: &Harmonic, run: &Run) -> Result<()> {
    problem.offer_nothing(run);
    Ok(())
}
