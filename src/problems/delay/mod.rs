//! Delay minimisation: upgrade k junctions or links so that the most trips get noticeably faster.

mod flags;
mod instance;
mod methods;
mod routes;
mod shortcuts;
mod spec;
#[cfg(test)]
mod tests;
mod trips;

pub(crate) use flags::entries;
use instance::Delay;
use spec::Spec;

use super::{Build, Method, Problem, SearchSpace, Size};
use crate::Result;
use crate::base::notes::Notes;
use crate::graph::{Graph, Labels};
use crate::solve::Sense;

impl Problem for Delay {
    const NAME: &'static str = "delay";
    const ABOUT: &'static str =
        "Upgrade k junctions or links so that the most trips get noticeably faster";
    const EXAMPLE: &'static str =
        "instances/town.csv --weighted --trips instances/town-trips.csv -k 3 --beta 0.2";
    const SENSE: Sense = Sense::Max;
    const METHODS: &'static [Method<Self>] = methods::METHODS;

    fn labels(&self) -> &Labels {
        self.graph.labels()
    }

    fn graph(&self) -> Option<&Graph> {
        Some(&self.graph)
    }

    fn search_space(&self) -> SearchSpace {
        SearchSpace {
            fixed: self.fixed.clone(),
            items: self.candidates.clone(),
            size: Size::AtMost(self.budget),
        }
    }
}

impl Build for Delay {
    type Data = Graph;
    type Spec = Spec;

    fn build(graph: Graph, spec: Spec, notes: &Notes) -> Result<Self> {
        spec.build(graph, notes)
    }
}
