//! `center`: the k sites whose worst-served client costs least (the vertex p-center problem).

mod flags;
mod instance;
mod model;
mod search;
mod subset;
#[cfg(test)]
mod tests;

pub(crate) use flags::entries;
pub(crate) use instance::{Center, Spec};

use super::assignments::Assignments;
use super::location::{GroupSize, Location, Places};
use super::{Build, Method, Problem, SearchSpace};
use crate::base::notes::Notes;
use crate::certificate::{Goal, Statement};
use crate::graph::{Graph, Labels};
use crate::solve::{Item, Run, Sense};
use crate::{Result, mip};

impl Problem for Center {
    const NAME: &'static str = "center";
    const ABOUT: &'static str =
        "Place k sites so that the worst-served client is nearest (p-center)";
    const EXAMPLE: &'static str = "instances/harbour.edges -k 3";
    const SENSE: Sense = Sense::Min;
    const METHODS: &'static [Method<Self>] = &[
        Method::exact(
            "exact",
            "bisects the radius, with set cover on a growing subset of the clients",
            search::exact,
        )
        .using_backend()
        .taking_requirements(),
        Method::heuristic(
            "heuristic",
            "the same, with little work on each cover",
            search::heuristic,
        )
        .seeded()
        .taking_requirements(),
        Method::heuristic(
            "greedy",
            "serves the worst client next; within 2 on an undirected graph or points",
            search::greedy,
        )
        .taking_requirements(),
        Method::exact("mip", "the model with a variable for each distinct cost", solve_model)
            .using_backend()
            .exporting(model::levels)
            .extendable()
            .taking_requirements(),
    ];

    fn labels(&self) -> &Labels {
        self.location.labels()
    }

    fn graph(&self) -> Option<&Graph> {
        self.location.graph()
    }

    fn statement(&self) -> Option<Result<Statement>> {
        Some(self.location.statement(Self::NAME, Goal::Center, self.size.limits(), false))
    }

    fn search_space(&self) -> SearchSpace {
        self.size.search_space(&self.location)
    }

    fn assignments(&self, solution: &[Item]) -> Option<Assignments> {
        self.location.assignments(solution, f64::INFINITY)
    }

    fn prepare(&self, run: &Run) -> Result<()> {
        let all = [self.location.free_sites(), self.location.fixed.clone()].concat();
        let costs = self.location.costs().least(&all);
        match self.worst_client(&costs) {
            Some(client) if costs[client as usize].is_infinite() => {
                let name = self.location.places.client_labels().get(client);
                run.infeasible(format!("no candidate can serve {name}"));
            }
            worst => run.bound(worst.map_or(0.0, |client| costs[client as usize])),
        }
        Ok(())
    }
}

impl Build for Center {
    type Data = Places;
    type Spec = Spec;

    fn build(places: Places, spec: Spec, notes: &Notes) -> Result<Self> {
        let location = Location::new(places, spec.location)?;
        let size = GroupSize::new(&location, spec.budget, spec.at_most)?;
        if location.demands.iter().any(|&demand| demand != 0.0 && demand != 1.0) {
            notes.add("demand only says who is a client: the worst cost is not weighted by it");
        }
        Ok(Self { location, size })
    }
}

fn solve_model(problem: &Center, run: &Run) -> Result<()> {
    if run.settings.warm_start {
        search::greedy(problem, run)?;
    }
    run.phase("search");
    if run.should_stop() { Ok(()) } else { mip::optimise(&model::levels(problem, run)?, run) }
}
