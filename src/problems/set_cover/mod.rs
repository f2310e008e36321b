//! `set-cover`: the cheapest sets that cover all elements or some number of them, or the k sets
//! that cover most.

mod methods;
#[cfg(test)]
mod tests;

use super::{Method, Problem, SearchSpace, Size};
use crate::Result;
use crate::graph::{Graph, Labels};
use crate::io::Input;
use crate::io::sets::{self, SetSystem};
use crate::load::{Entry, Load};
use crate::solve::{Evaluation, Item, Objective, Run, Score, Sense, Step};

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<SetCover>()]
}

#[derive(Clone, Debug, clap::Args, serde::Serialize)]
struct Options {
    /// Cover at least this many elements instead of all (partial cover)
    #[arg(long, value_name = "N", conflicts_with = "budget")]
    at_least: Option<usize>,
    /// Cover the most elements with at most this many sets, whatever they cost (maximum coverage)
    #[arg(short = 'k', long)]
    budget: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
enum Demand {
    /// The least cost that covers this many elements.
    AtLeast(usize),
    /// The most elements that this many sets cover.
    Budget(usize),
}

struct SetCover {
    system: SetSystem,
    demand: Demand,
}

impl Objective for SetCover {
    fn sense(&self) -> Sense {
        if matches!(self.demand, Demand::Budget(_)) { Sense::Max } else { Sense::Min }
    }

    fn step(&self) -> Step {
        match self.demand {
            Demand::Budget(_) => Step::ONE,
            _ => Step::of(self.system.costs.iter().copied()),
        }
    }

    fn evaluate(&self, solution: &[Item]) -> Evaluation {
        let SetSystem { costs, elements, holders, .. } = &self.system;
        let mut is_chosen = vec![false; costs.len()];
        let mut cost = 0.0;
        for set in Item::only_singles(solution)? {
            is_chosen[set as usize] = true;
            cost += costs[set as usize];
        }
        let is_covered =
            |element: &usize| holders.get(*element).iter().any(|&set| is_chosen[set as usize]);
        let covered = (0..holders.len()).filter(is_covered).count();
        let objective = match self.demand {
            Demand::Budget(budget) if solution.len() > budget => {
                return Err(format!(
                    "it has {} sets, more than the budget of {budget}",
                    solution.len()
                ));
            }
            Demand::Budget(_) => covered as f64,
            Demand::AtLeast(wanted) if covered >= wanted => cost,
            Demand::AtLeast(wanted) => {
                return Err(match (0..holders.len()).find(|element| !is_covered(element)) {
                    Some(missed) if wanted == holders.len() => {
                        format!("element {} is not covered", elements.get(missed as u32))
                    }
                    _ => format!("it covers {covered} elements, fewer than {wanted}"),
                });
            }
        };
        Ok(Score::exact(objective)
            .with("sets", solution.len())
            .with("covered", covered)
            .with("elements", holders.len()))
    }
}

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
            Demand::Budget(budget) => Size::AtMost(budget),
            Demand::AtLeast(_) if self.system.costs.windows(2).all(|pair| pair[0] == pair[1]) => {
                Size::Fewest
            }
            Demand::AtLeast(_) => Size::Any,
        };
        SearchSpace {
            fixed: Vec::new(),
            items: Item::singles(0..self.system.costs.len() as u32),
            size,
        }
    }

    fn prepare(&self, run: &Run) -> Result<()> {
        let SetSystem { elements, holders, .. } = &self.system;
        let Demand::AtLeast(wanted) = self.demand else { return Ok(()) };
        let strays: Vec<u32> = (0..)
            .zip(holders.iter())
            .filter(|(_, sets)| sets.is_empty())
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
            run.infeasible(format!(
                "element {stray} is in no set; {coverable} of the {all} elements can be covered"
            ));
        }
        Ok(())
    }
}

impl Load for SetCover {
    type Flags = Options;

    fn load(input: &Input, options: &Options, _: u64) -> Result<Self> {
        let system = sets::read(input)?;
        let demand = options.budget.map_or(
            Demand::AtLeast(options.at_least.unwrap_or(system.holders.len())),
            Demand::Budget,
        );
        if options.budget.is_some() && system.costs.iter().any(|&cost| cost != 1.0) {
            input.notes.add("-k counts sets, so their costs are ignored");
        }
        Ok(Self { system, demand })
    }

    fn sense_under(options: &Options) -> Sense {
        if options.budget.is_some() { Sense::Max } else { Sense::Min }
    }
}
