//! A set system as the checker of certificates takes it.

use super::instance::{Demand, SetCover, SetSystem};
use crate::certificate::{Geometry, Goal, Statement};
use crate::problems::SearchSpace;
use crate::solve::Item;
use crate::{Error, Result};

pub(super) fn statement(problem: &SetCover, space: SearchSpace) -> Result<Statement> {
    let SetSystem { sets, costs, elements, holders } = &problem.system;
    let fixed = Item::only_singles(&space.fixed).map_err(Error::Internal)?;
    let mut allowed = vec![false; costs.len()];
    for &set in Item::only_singles(&space.items).map_err(Error::Internal)?.iter().chain(&fixed) {
        allowed[set as usize] = true;
    }
    let (goal, most) = match problem.demand {
        Demand::Budget(budget) => (Goal::MaxCover { radius: 0.0, times: 1 }, budget),
        Demand::AtLeast(wanted) => {
            let too_many = || {
                Error::usage(format!(
                    "there are fewer than {wanted} elements; that needs no certificate"
                ))
            };
            let spare = holders.len().checked_sub(wanted).ok_or_else(too_many)?;
            (Goal::Cover { radius: 0.0, times: 1, spare }, costs.len())
        }
    };
    let pairs = holders
        .iter()
        .zip(0..)
        .flat_map(|(sets, element)| sets.iter().map(move |&set| (set, element, 0.0)));
    Ok(Statement {
        problem: "set-cover",
        goal,
        sites: sets.iter().map(str::to_owned).collect(),
        clients: elements.iter().map(str::to_owned).collect(),
        geometry: Geometry::Table { entries: pairs.collect() },
        demands: vec![1.0; holders.len()],
        needed: vec![true; holders.len()],
        costs: costs.clone(),
        allowed,
        fixed,
        size: (0, most),
        requirements: Vec::new(),
    })
}
