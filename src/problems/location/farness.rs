//! The least Σ demand × cost, which is both group closeness and the p-median problem.

use std::sync::Arc;
use std::time::Instant;

use super::setting::{GroupSize, Location};
use super::{parts, reduce};
use crate::certificate::{Goal, Statement};
use crate::engines::costs::Site;
use crate::engines::median::levels::{self, Plan};
use crate::engines::median::{Median, exact, greedy, local_search, models};
use crate::mip::Model;
use crate::problems::{Method, Problem};
use crate::solve::{Item, Run, Step};
use crate::{Error, Result};

#[derive(Clone, Debug)]
pub(crate) struct Farness {
    pub location: Location,
    pub size: GroupSize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reductions {
    None,
    Domination,
    DominationAndAbsorption,
}

impl Farness {
    pub fn step(&self) -> Step {
        self.location.costs().step().times(Step::of(self.location.demands.iter().copied()))
    }

    /// The group and its farness, from scratch.
    pub fn evaluate(&self, solution: &[Item]) -> Result<(Vec<Site>, f64), String> {
        let location = &self.location;
        let group = self.size.group(location, solution)?;
        let costs = location.costs().least(&group);
        if let Some(client) = costs.iter().position(|cost| cost.is_infinite()) {
            return Err(format!(
                "the group does not reach {}",
                location.places.client_labels().get(client as u32)
            ));
        }
        Ok((group, costs.iter().zip(&location.demands).map(|(cost, demand)| cost * demand).sum()))
    }

    pub fn statement(&self, problem: &'static str) -> Result<Statement> {
        self.location.statement(problem, Goal::Median, self.size.limits(), true)
    }

    pub fn root_radii(&self, run: &Run) -> Result<Option<Vec<f64>>> {
        exact::root_radii(&self.median(Reductions::None, run)?, run)
    }

    /// Why no group reaches every client, if that is plain.
    pub fn obstacle(&self) -> Option<String> {
        parts::obstacle(&self.location, self.size.most)
    }

    /// The instance for the engine. A run has learnt of an obstacle before, but an export has not.
    pub fn median(&self, reductions: Reductions, run: &Run) -> Result<Median<'_>> {
        let location = &self.location;
        let mut median = self.size.median(location, location.costs());
        median.parts = parts::parts(location);
        if median.parts.count > median.budget
            || median.parts.members(&median.candidates).iter().any(Vec::is_empty)
        {
            return Err(Error::usage(format!(
                "the instance is infeasible: {}",
                self.obstacle().unwrap_or_default()
            )));
        }
        // Both rules replace one member by another, and route through it.
        let holds = run.settings.reduce
            && reductions >= Reductions::Domination
            && median.budget > 0
            && median.is_count(run);
        if let Some(graph) = location.graph().filter(|graph| holds && !graph.has_zones()) {
            run.phase("reduce");
            run.reduced("dominated_candidates", reduce::drop_dominated(graph, &mut median));
            if reductions == Reductions::DominationAndAbsorption {
                run.reduced("absorbed_vertices", reduce::absorb(graph, &mut median));
            }
        }
        Ok(median)
    }
}

/// A problem that the median engine solves, which gives it the methods below.
pub(crate) trait OnMedian: Problem + Clone {
    /// Calls `work` with the instance for the engine. Fails if there plainly is no solution.
    fn with_median<T>(
        &self,
        reductions: Reductions,
        run: &Run,
        work: impl FnOnce(&Median) -> Result<T>,
    ) -> Result<T>;

    /// Whether the level models keep every undominated site.
    fn keeps_all_columns(&self) -> bool {
        false
    }

    const EXACT: Method<Self> = Method::exact(
        "exact",
        "Lagrangian fixing, then branch and bound",
        |problem: &Self, run| {
            problem.with_median(Reductions::DominationAndAbsorption, run, |median| {
                exact::exact(median, run)
            })
        },
    )
    .taking_requirements();

    const HEURISTIC: Method<Self> = Method::heuristic(
        "heuristic",
        "rounds the relaxation and swaps; also gives a bound",
        |problem: &Self, run| {
            problem.with_median(Reductions::DominationAndAbsorption, run, |median| {
                exact::heuristic(median, run)
            })
        },
    )
    .taking_requirements()
    .seeded();

    const LOCAL_SEARCH: Method<Self> = Method::heuristic(
        "local-search",
        "greedy, then swaps until none helps",
        |problem: &Self, run| {
            problem.with_median(Reductions::None, run, |median| {
                if run.best_objective().is_none() {
                    greedy::run(median, run);
                }
                run.phase("swaps");
                median
                    .best_group(run)
                    .into_iter()
                    .for_each(|group| local_search::improve(median, group, 0.0, run));
                Ok(())
            })
        },
    );

    const GREEDY: Method<Self> = Method::heuristic(
        "greedy",
        "Greedy++: adds the best site each time; exact for k = 1",
        |problem: &Self, run| {
            problem.with_median(Reductions::None, run, |median| {
                greedy::run(median, run);
                Ok(())
            })
        },
    )
    .taking_requirements();

    const GROVER_LP: Method<Self> = Method::exact(
        "grover-lp",
        "branch-and-cut on a warm LP, with priced columns and Benders rows",
        |problem: &Self, run| {
            problem.with_median(Reductions::DominationAndAbsorption, run, |median| {
                exact::on_lp(median, run)
            })
        },
    )
    .using_backend()
    .taking_requirements();

    const ILP_IND: Method<Self> = Method::exact(
        "ilp-ind",
        "ILPind: a variable for each client and distance, added on demand",
        |problem: &Self, run| {
            let plan = Plan { caps_from_group: false, uses_core: problem.uses_core(run) };
            problem
                .with_median(Reductions::Domination, run, |median| levels::solve(median, plan, run))
        },
    )
    .using_backend()
    .taking_requirements()
    .exporting(|problem, run| {
        problem.with_median(Reductions::Domination, run, |median| {
            exported(models::all_levels(median, run))
        })
    })
    .extendable();

    const ILP: Method<Self> =
        Method::exact("ilp", "the assignment model; quadratic in size", |problem: &Self, run| {
            problem.with_median(Reductions::None, run, |median| {
                models::solve_assignment_model(median, run)
            })
        })
        .using_backend()
        .taking_requirements()
        .exporting(|problem, run| {
            problem.with_median(Reductions::None, run, |median| {
                exported(models::assignment_model(median, run))
            })
        })
        .extendable();

    const GROVER: Method<Self> = grover(|problem, run| {
        problem.run_grover(run, |median| {
            if !problem.uses_core(run) {
                greedy::run(median, run);
            }
        })
    });

    fn uses_core(&self, run: &Run) -> bool {
        run.settings.reduce && run.settings.warm_start && !self.keeps_all_columns()
    }

    /// `start` finds the group that gives the first caps.
    fn run_grover(&self, run: &Run, start: impl FnOnce(&Median)) -> Result<()> {
        self.with_median(Reductions::DominationAndAbsorption, run, |median| {
            if greedy::is_single(median, run) {
                greedy::best_single(median, run);
                return Ok(());
            }
            if run.settings.warm_start {
                start(median);
            }
            let plan = Plan {
                caps_from_group: run.best_objective().is_some() || run.settings.warm_start,
                uses_core: self.uses_core(run),
            };
            levels::solve(median, plan, run)
        })
    }
}

/// GROVER, with a problem's own way to run it.
pub(crate) const fn grover<P: OnMedian>(run: fn(&P, &Run) -> Result<()>) -> Method<P> {
    Method::exact("grover", "GROVER: ilp-ind with absorption and caps from a heuristic", run)
        .using_backend()
        .taking_requirements()
        .exporting(last_grover_model)
}

fn last_grover_model<P: OnMedian>(problem: &P, run: &Run) -> Result<Model> {
    let objective = Arc::new(problem.clone());
    let runs = [(); 2].map(|()| {
        Run::new(objective.clone(), run.settings.clone(), run.notes.clone(), Instant::now())
            .under(run.requirements.clone())
    });
    problem.with_median(
        Reductions::DominationAndAbsorption,
        run,
        |median| match levels::last_model(median, problem.uses_core(run), runs.each_ref())? {
            Some(model) => Ok(model),
            None => exported(models::all_levels(median, run)),
        },
    )
}

fn exported(model: Result<Option<Model>>) -> Result<Model> {
    model?.ok_or_else(|| Error::Internal("an export was stopped".to_owned()))
}
