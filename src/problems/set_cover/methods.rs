//! Each method, as a call to `set_cover` or, with a budget, to `max_cover`.

use super::instance::{Demand, SetCover};
use crate::engines::max_cover::{self, Coverage};
use crate::engines::set_cover::{Cover, Found, Plan};
use crate::mip::{self, Model};
use crate::problems::Method;
use crate::solve::{Item, Run, Sense};
use crate::{Error, Result};

pub(super) const ALL: &[Method<SetCover>] = &[
    Method::exact(
        "exact",
        "reductions, local search, Lagrangian branch and bound, then the MIP",
        |problem, run| solve(problem, Plan::Exact, run),
    )
    .using_backend(),
    Method::heuristic(
        "heuristic",
        "local search on what Lagrangian fixing leaves",
        |problem, run| solve(problem, Plan::Heuristic, run),
    ),
    Method::heuristic(
        "greedy",
        "most new elements for the cost; within H(largest set), or 1 - 1/e with -k",
        greedy,
    ),
    Method::heuristic("local-search", "row weighting; with -k, swaps", |problem, run| {
        solve(problem, Plan::LocalSearch, run)
    }),
    Method::heuristic(
        "lagrangian",
        "a bound near the LP's, with fixing and rounding",
        |problem, run| solve(problem, Plan::Lagrangian, run),
    ),
    Method::exact("mip", "the integer program", |problem, run| solve(problem, Plan::Mip, run))
        .using_backend()
        .exporting(model),
];

impl SetCover {
    fn cover(&self, wanted: usize) -> Cover {
        let system = &self.system;
        Cover::new(system.costs.clone(), system.holders.clone(), system.holders.len() - wanted)
    }

    fn coverage(&self) -> Coverage {
        let system = &self.system;
        Coverage {
            column_count: system.costs.len(),
            rows: system.holders.clone(),
            weights: vec![1.0; system.holders.len()],
        }
    }
}

fn offer(sets: &[u32], run: &Run) {
    run.offer(&Item::singles(sets.iter().copied()));
}

fn greedy(problem: &SetCover, run: &Run) -> Result<()> {
    run.phase("heuristic");
    let sets = match problem.demand {
        Demand::AtLeast(wanted) => {
            let cover = problem.cover(wanted);
            cover.minimal(cover.greedy())
        }
        Demand::Budget(budget) => problem.coverage().greedy(budget).columns,
    };
    offer(&sets, run);
    Ok(())
}

fn solve(problem: &SetCover, plan: Plan, run: &Run) -> Result<()> {
    let wanted = match problem.demand {
        Demand::AtLeast(wanted) => wanted,
        Demand::Budget(budget) => {
            return maximise(problem, budget.min(problem.system.costs.len()), plan, run);
        }
    };
    let report = |found: Found| match found {
        Found::Cover(sets) => offer(sets, run),
        Found::Bound(bound) => run.bound(bound),
    };
    problem.cover(wanted).solve(plan, &run.best_singles(), run, report).map(drop)
}

fn maximise(problem: &SetCover, budget: usize, plan: Plan, run: &Run) -> Result<()> {
    if matches!(plan, Plan::Lagrangian) {
        return Err(Error::usage("with -k the Lagrangian bound is part of --method exact"));
    }
    let coverage = problem.coverage();
    run.phase("heuristic");
    run.bound(coverage.rows.iter().filter(|sets| !sets.is_empty()).count() as f64);
    offer(&coverage.greedy(budget).columns, run);
    if run.settings.warm_start || !matches!(plan, Plan::Exact | Plan::Mip) {
        offer(&coverage.improve(&run.best_singles(), run).columns, run);
    }
    let report = |found: max_cover::Found| match found {
        max_cover::Found::Choice(choice) => offer(&choice.columns, run),
        max_cover::Found::Bound(bound) => run.bound(bound),
    };
    run.phase("search");
    match plan {
        _ if run.should_stop() => Ok(()),
        Plan::Exact => coverage.solve(budget, run, report).map(drop),
        Plan::Mip => mip::optimise(&model(problem, run)?, run),
        _ => Ok(()),
    }
}

fn model(problem: &SetCover, _: &Run) -> Result<Model> {
    let system = &problem.system;
    let budget = match problem.demand {
        Demand::AtLeast(wanted) if wanted > system.holders.len() => {
            return Err(Error::usage(
                "--at-least is more than the number of elements, so there is no model to export",
            ));
        }
        Demand::AtLeast(wanted) => {
            return Ok(problem
                .cover(wanted)
                .model(|set| system.sets.get(set), |element| system.elements.get(element)));
        }
        Demand::Budget(budget) => budget,
    };
    let mut model = Model::new(Sense::Max);
    let take = |set: u32| {
        model.decision(format_args!("take_{}", system.sets.get(set)), 0.0, Item::Single(set))
    };
    let takes: Vec<_> = (0..system.costs.len() as u32).map(take).collect();
    for (sets, element) in system.holders.iter().zip(0..) {
        let name = system.elements.get(element);
        let covered = model.continuous(format_args!("covered_{name}"), 0.0..=1.0, 1.0);
        let terms = sets.iter().map(|&set| (takes[set as usize], 1.0)).chain([(covered, -1.0)]);
        model.at_least(format_args!("cover_{name}"), terms, 0.0);
    }
    model.at_most("budget", takes.iter().map(|&take| (take, 1.0)), budget as f64);
    Ok(model)
}
