//! `set-cover`: the cheapest sets that cover all elements or some number of them, or the k sets
//! that cover most.

mod flags;
mod instance;
mod methods;
mod statement;
#[cfg(test)]
mod tests;

pub(crate) use flags::entries;
use instance::Demand;
pub(crate) use instance::{SetCover, SetSystem, Spec};

use super::{Build, Method, Problem, SearchSpace, Size};
use crate::base::notes::Notes;
use crate::certificate::Statement;
use crate::engines::budget::{Decision, count};
use crate::graph::{Graph, Labels};
use crate::solve::{Item, Run, Sense};
use crate::{Error, Result};

impl Problem for SetCover {
    const NAME: &'static str = "set-cover";
    const ABOUT: &'static str =
        "Cover elements with the cheapest sets; --format is orlib, rail, hgr, domination or sets";
    const EXAMPLE: &'static str = "instances/stations.sets";
    const SENSE: Sense = Sense::Min;
    const METHODS: &'static [Method<Self>] = methods::ALL;

    fn labels(&self) -> &Labels {
        &self.system.sets
    }

    fn graph(&self) -> Option<&Graph> {
        None
    }

    fn search_space(&self) -> SearchSpace {
        let size = match self.demand {
            Demand::Budget(budget) => Size::AtMost(budget - count(&self.decisions, Decision::In)),
            Demand::AtLeast(_) if self.system.costs.windows(2).all(|pair| pair[0] == pair[1]) => {
                Size::Fewest
            }
            Demand::AtLeast(_) => Size::Any,
        };
        let with = |wanted: Decision| {
            Item::singles(
                (0..)
                    .zip(&self.decisions)
                    .filter(|(_, decision)| **decision == wanted)
                    .map(|(set, _)| set),
            )
        };
        SearchSpace { fixed: with(Decision::In), items: with(Decision::Free), size }
    }

    fn statement(&self) -> Option<Result<Statement>> {
        Some(statement::statement(self, self.search_space()))
    }

    fn prepare(&self, run: &Run) -> Result<()> {
        let SetSystem { elements, holders, .. } = &self.system;
        let Demand::AtLeast(wanted) = self.demand else { return Ok(()) };
        let strays: Vec<u32> = (0..)
            .zip(holders.iter())
            .filter(|(_, sets)| {
                sets.iter().all(|&set| self.decisions[set as usize] == Decision::Out)
            })
            .map(|(stray, _)| stray)
            .collect();
        let coverable = holders.len() - strays.len();
        if wanted > holders.len() {
            run.infeasible(format!(
                "there are only {} elements, fewer than {wanted}",
                holders.len()
            ));
        } else if wanted > coverable {
            let stray = elements.get(strays[0]);
            let all = holders.len();
            let set = if holders.get(strays[0] as usize).is_empty() { "set" } else { "candidate" };
            run.infeasible(format!(
                "element {stray} is in no {set}; {coverable} of the {all} elements can be covered"
            ));
        }
        Ok(())
    }
}

impl Build for SetCover {
    type Data = SetSystem;
    type Spec = Spec;

    fn build(system: SetSystem, spec: Spec, notes: &Notes) -> Result<Self> {
        system.check().map_err(Error::usage)?;
        let demand = match (spec.budget, spec.at_least) {
            (Some(_), Some(_)) => return Err(Error::usage("-k and --at-least exclude each other")),
            (Some(budget), None) => Demand::Budget(budget),
            (None, wanted) => Demand::AtLeast(wanted.unwrap_or(system.holders.len())),
        };
        if spec.budget.is_some() && system.costs.iter().any(|&cost| cost != 1.0) {
            notes.add("-k counts sets, so their costs are ignored");
        }
        let others = if spec.candidates.is_some() { Decision::Out } else { Decision::Free };
        let mut decisions = vec![others; system.costs.len()];
        let candidates = spec.candidates.iter().flatten().map(|set| (set, Decision::Free));
        for (&set, decision) in candidates.chain(spec.fixed.iter().map(|set| (set, Decision::In))) {
            let missing = || Error::usage(format!("there is no set at position {set}"));
            *decisions.get_mut(set as usize).ok_or_else(missing)? = decision;
        }
        let fixed = count(&decisions, Decision::In);
        if let Some(k) = spec.budget.filter(|&k| k < fixed) {
            return Err(Error::usage(format!(
                "{fixed} sets are fixed, but k = {k} and they count in it"
            )));
        }
        Ok(Self { system, demand, decisions })
    }
}
