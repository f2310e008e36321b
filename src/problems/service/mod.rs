//! `service`: the fewest sites that have every client within a radius, or the k sites that have
//! the most demand within it.

mod flags;
mod instance;
mod methods;
#[cfg(test)]
mod tests;

pub(crate) use flags::entries;
pub(crate) use instance::{Service, Spec};

use super::assignments::Assignments;
use super::location::{Location, Places};
use super::{Build, Method, Problem, SearchSpace, Size};
use crate::base::notes::Notes;
use crate::certificate::{Goal, Statement};
use crate::graph::{Graph, Labels};
use crate::solve::requirements::noise;
use crate::solve::{Item, Run, Sense};
use crate::{Error, Result};

impl Problem for Service {
    const NAME: &'static str = "service";
    const ABOUT: &'static str =
        "Place the fewest sites so that every client is within a radius, or with -k serve the most";
    const EXAMPLE: &'static str = "instances/harbour.edges --radius 2";
    const SENSE: Sense = Sense::Min;
    const METHODS: &'static [Method<Self>] = methods::ALL;

    fn labels(&self) -> &Labels {
        self.location.labels()
    }

    fn graph(&self) -> Option<&Graph> {
        self.location.graph()
    }

    fn statement(&self) -> Option<Result<Statement>> {
        let Self { radius, times, .. } = *self;
        let goal = if self.budget.is_some() {
            Goal::MaxCover { radius, times }
        } else {
            Goal::Cover { radius, times, spare: 0 }
        };
        let most = self.budget.unwrap_or(self.location.allowed.len());
        Some(self.location.statement(Self::NAME, goal, (0, most), false))
    }

    fn search_space(&self) -> SearchSpace {
        let fixed = self.location.fixed.len();
        self.location.search_space(self.budget.map_or(Size::Fewest, |k| Size::AtMost(k - fixed)))
    }

    fn assignments(&self, solution: &[Item]) -> Option<Assignments> {
        self.location.assignments(solution, self.reach)
    }

    fn prepare(&self, run: &Run) -> Result<()> {
        if self.budget.is_none() {
            let all = [self.location.free_sites(), self.location.fixed.clone()].concat();
            if let Some(fault) = self.fault(&self.served_by(&all), "candidate") {
                run.infeasible(fault);
            }
        }
        Ok(())
    }
}

impl Build for Service {
    type Data = Places;
    type Spec = Spec;

    fn build(places: Places, spec: Spec, notes: &Notes) -> Result<Self> {
        let Spec { location, radius, budget, times } = spec;
        let location = Location::new(places, location)?;
        if !(0.0..f64::MAX).contains(&radius) {
            return Err(Error::usage(format!(
                "the radius is {radius}; it must be finite and not negative"
            )));
        }
        let times = times.unwrap_or(1);
        if times == 0 {
            return Err(Error::usage("--times must be at least 1"));
        }
        let allowed = location.allowed.iter().filter(|&&allowed| allowed).count();
        // k is an upper limit, so it may pass the number of sites.
        let budget = budget.map(|k| k.min(allowed.max(1)));
        match budget {
            Some(k) => location.check_size(k)?,
            None if location.demands.iter().any(|&demand| demand != 1.0) => notes
                .add("without -k, demand only says who is a client: those with none need no site"),
            None => {}
        }
        Ok(Self {
            location,
            radius,
            reach: radius + noise(radius),
            budget,
            times: times.min(allowed + 1),
        })
    }
}
