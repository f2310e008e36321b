//! Solving a model as part of a run.

use std::time::Instant;

use super::model::Model;
use super::verified::{Event, Job, Solved};
use crate::backend::{BackendKind, End, FULL_BUILD};
use crate::base::memory;
use crate::solve::{Item, Run};
use crate::{Error, Result};

/// HiGHS peaks at about this much a nonzero, and the others at less.
const BYTES_PER_NONZERO: f64 = 200.0;

/// Fails if a back end would need more memory for the model, as far as it is built, than there is.
pub(crate) fn require_memory(model: &Model) -> Result<()> {
    let bytes = BYTES_PER_NONZERO * model.nonzero_count() as f64;
    memory::require(bytes, "this model", "try --method exact or --method heuristic")
}

/// Solves any model within the run's limits. What its solutions and bounds mean is up to `report`.
pub(crate) fn solve(
    model: &Model,
    run: &Run,
    start: Option<&[Item]>,
    report: impl Fn(Event) + Sync,
) -> Result<Solved> {
    with_job(model, run, &report, |job| {
        finish(job, start.and_then(|start| job.complete(start)), run)
    })
}

/// Like [`solve`], from a feasible vector.
pub(crate) fn solve_from(
    model: &Model,
    run: &Run,
    start: Option<Vec<f64>>,
    report: impl Fn(Event) + Sync,
) -> Result<Solved> {
    with_job(model, run, &report, |job| finish(job, start, run))
}

/// A feasible vector in which some columns have the given values, if there is one.
pub(crate) fn complete(
    model: &Model,
    run: &Run,
    fixed: &[(usize, f64)],
) -> Result<Option<Vec<f64>>> {
    with_job(model, run, &|_| {}, |job| Ok(job.complete_values(fixed.iter().copied())))
}

fn with_job<T>(
    model: &Model,
    run: &Run,
    report: &(dyn Fn(Event) + Sync),
    work: impl FnOnce(&Job) -> Result<T>,
) -> Result<T> {
    require_memory(model)?;
    let backend = run.settings.chosen_backend()?;
    if model.nonzero_count() > run.settings.abilities().practical_nonzeros {
        let advice =
            if BackendKind::AVAILABLE.len() > 1 { "choose another --backend" } else { FULL_BUILD };
        run.notes.add(format!("this model is large for {}; {advice}", backend.name()));
    }
    run.count("mip_solves", 1);
    run.record("model_columns", model.column_count());
    run.record("model_rows", model.row_count());
    run.record("model_nonzeros", model.nonzero_count());
    let job = Job {
        backend,
        options: &run.settings.solver,
        model,
        step: run.step(),
        deadline: run.time_left().and_then(|left| Instant::now().checked_add(left)),
        notes: &run.notes,
        should_stop: &|| run.should_stop(),
        report,
    };
    work(&job)
}

fn finish(job: &Job, start: Option<Vec<f64>>, run: &Run) -> Result<Solved> {
    let solved = job.solve(start)?;
    if solved.end == End::Stopped && run.time_left().is_some_and(|left| left.as_secs() < 1) {
        // The back end's clock may strike just before the run's.
        run.request_stop(crate::solve::watch::stop_reason(&run.settings));
    }
    Ok(solved)
}

/// Solves a model whose optimum is the instance's.
pub(crate) fn optimise(model: &Model, run: &Run) -> Result<()> {
    conclude(&optimise_relaxation(model, run)?, run);
    Ok(())
}

/// Solves a model whose optimum is at least as good as the instance's.
///
/// It starts from the run's best solution, offers every solution and reports every bound.
pub(crate) fn optimise_relaxation(model: &Model, run: &Run) -> Result<Solved> {
    let start = run.best_solution();
    let solved = solve(model, run, start.as_deref(), |event| match event {
        Event::Solution(values) => drop(run.offer(&model.decode(values))),
        Event::Bound(bound) => run.bound(bound),
    })?;
    if solved.end == End::Infeasible {
        run.infeasible("the model has no solution");
    }
    Ok(solved)
}

/// Closes a gap that is only the back end's tolerance. Whole objectives need no such help, as their
/// bounds are rounded.
pub(crate) fn conclude(solved: &Solved, run: &Run) {
    if let (End::Optimal, Some(bound), Some(best)) =
        (solved.end, solved.bound, run.best_objective())
        && run.step().forgives_backend(best, (best - bound).abs())
    {
        run.exhausted();
    }
}

/// Optimises a relaxation again and again. `separate` adds rows that cut off the vector it is
/// given, and the loop ends when it adds none. None of the back ends has lazy constraints.
pub(crate) fn generate_rows(
    model: &mut Model,
    run: &Run,
    mut separate: impl FnMut(&mut Model, &[f64]),
) -> Result<()> {
    while !run.should_stop() {
        let solved = optimise_relaxation(model, run)?;
        let (End::Optimal, Some(values)) = (solved.end, &solved.values) else { break };
        run.count("iterations", 1);
        let rows_before = model.row_count();
        if !run.should_stop() {
            separate(model, values);
        }
        if model.row_count() == rows_before {
            conclude(&solved, run);
            break;
        }
    }
    Ok(())
}

/// Gives a stalled search to a strong back end, and says whether that worked. If not, the search
/// can still go on.
pub(crate) fn try_backend(run: &Run, work: impl FnOnce() -> Result<()>) -> Result<bool> {
    if !run.settings.abilities().takes_over_searches {
        return Ok(false);
    }
    match work() {
        Err(Error::TooLarge(_)) => {
            run.notes.add("the model is too large for the memory, so the search goes on without it")
        }
        Err(error @ Error::Backend(_)) => {
            run.notes.add(format!("{error}; the search goes on without it"))
        }
        other => return other.map(|()| true),
    }
    Ok(false)
}

/// A model's optimum on the best back end.
#[cfg(test)]
pub(crate) fn optimum_of(model: &Model) -> Option<f64> {
    let solved = solve(model, &crate::problems::testing::idle_run(), None, |_| {}).unwrap();
    solved.values.map(|values| model.objective(&values))
}
