//! Each method, as a call to the covering engine.

use super::instance::{Demand, SetCover};
use crate::engines::budget::Decision;
use crate::engines::covering::{Covering, Goal};
use crate::engines::set_cover::Plan;
use crate::mip::Model;
use crate::problems::Method;
use crate::solve::Run;
use crate::{Error, Result};

pub(super) const ALL: &[Method<SetCover>] = &[
    Method::exact(
        "exact",
        "reductions, heuristics, and the proof method that suits the instance",
        |problem: &SetCover, run| problem.covering().solve(Plan::Exact, run),
    )
    .using_backend()
    .taking_requirements(),
    Method::heuristic(
        "heuristic",
        "cft and row-weighting in turn, on what Lagrangian fixing leaves",
        |problem: &SetCover, run| problem.covering().solve(Plan::Heuristic, run),
    )
    .seeded()
    .taking_requirements(),
    Method::heuristic(
        "greedy",
        "most new elements for the cost; within H(largest set), or 1 - 1/e with -k",
        |problem: &SetCover, run| problem.covering().greedy(run),
    )
    .taking_requirements(),
    Method::heuristic(
        "cft",
        "Caprara, Fischetti and Toth: Lagrangian greedy and fixing on a priced core",
        cft,
    )
    .seeded(),
    Method::heuristic(
        "row-weighting",
        "local search in which uncovered elements gain weight; with -k, swaps",
        local_search,
    )
    .seeded(),
    Method::heuristic("local-search", "the same as row-weighting", local_search).seeded(),
    Method::heuristic(
        "lagrangian",
        "a bound near the LP's, with fixing and rounding",
        |problem, run| problem.covering().solve(Plan::Lagrangian, run),
    ),
    Method::exact("mip", "the integer program", |problem: &SetCover, run| {
        problem.covering().solve(Plan::Mip, run)
    })
    .using_backend()
    .exporting(model)
    .extendable()
    .taking_requirements(),
];

impl SetCover {
    fn covering(&self) -> Covering {
        let holders = &self.system.holders;
        let is_allowed = |set: &u32| self.decisions[*set as usize] != Decision::Out;
        Covering {
            costs: self.system.costs.clone(),
            decisions: self.decisions.clone(),
            holders: holders.iter().map(|sets| sets.iter().copied().filter(is_allowed)).collect(),
            weights: vec![1.0; holders.len()],
            times: 1,
            goal: match self.demand {
                Demand::AtLeast(wanted) => Goal::Cheapest { spare: holders.len() - wanted },
                Demand::Budget(budget) => Goal::Most { budget: budget.min(self.decisions.len()) },
            },
        }
    }
}

fn local_search(problem: &SetCover, run: &Run) -> Result<()> {
    problem.covering().solve(Plan::LocalSearch, run)
}

fn cft(problem: &SetCover, run: &Run) -> Result<()> {
    if !matches!(problem.demand, Demand::AtLeast(wanted) if wanted == problem.system.holders.len())
    {
        return Err(Error::usage("cft covers all elements; with -k or --at-least use heuristic"));
    }
    problem.covering().solve(Plan::ThreePhase, run)
}

fn model(problem: &SetCover, run: &Run) -> Result<Model> {
    let system = &problem.system;
    if matches!(problem.demand, Demand::AtLeast(wanted) if wanted > system.holders.len()) {
        return Err(Error::usage(
            "--at-least is more than the number of elements, so there is no model to export",
        ));
    }
    Ok(problem.covering().model(
        |set| system.sets.get(set),
        |element| system.elements.get(element),
        run,
    ))
}
