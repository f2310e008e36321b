//! An instance and its objective.

use serde::{Deserialize, Serialize};

use crate::base::Lists;
use crate::engines::budget::Decision;
use crate::graph::Labels;
use crate::solve::{Evaluation, Item, Objective, Score, Sense, Step};

#[derive(Clone, Debug, Default)]
pub(crate) struct SetSystem {
    pub sets: Labels,
    /// For each set; finite and not negative.
    pub costs: Vec<f64>,
    pub elements: Labels,
    /// For each element the sets that hold it, sorted and distinct.
    pub holders: Lists,
}

impl SetSystem {
    pub(super) fn check(&self) -> Result<(), String> {
        /// Sums and ratios of costs in this range neither overflow nor vanish.
        const COSTS: std::ops::RangeInclusive<f64> = 1e-100..=1e100;
        if self.costs.len() != self.sets.len() || self.holders.len() != self.elements.len() {
            return Err("each set needs one cost, and each element one list of sets".to_owned());
        }
        for (set, cost) in self.sets.iter().zip(&self.costs) {
            if *cost != 0.0 && !COSTS.contains(cost) {
                return Err(format!(
                    "set {set} costs {cost}; expected 0 or a number from 1e-100 to 1e100"
                ));
            }
        }
        for (element, sets) in self.elements.iter().zip(self.holders.iter()) {
            if !sets.is_sorted_by(|a, b| a < b)
                || sets.last().is_some_and(|&set| set as usize >= self.costs.len())
            {
                return Err(format!("the sets of element {element} must exist, and ascend"));
            }
        }
        Ok(())
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Spec {
    /// Cover this many elements instead of all.
    pub at_least: Option<usize>,
    /// Cover the most elements with at most this many sets.
    pub budget: Option<usize>,
    /// Sets in every solution. They count in the cost and in the budget.
    pub fixed: Vec<u32>,
    /// The sets to choose from; all if absent.
    pub candidates: Option<Vec<u32>>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Demand {
    /// The least cost that covers this many elements.
    AtLeast(usize),
    /// The most elements that this many sets cover.
    Budget(usize),
}

pub(crate) struct SetCover {
    pub system: SetSystem,
    pub(super) demand: Demand,
    /// `In` for a fixed set, and `Out` for one that is no candidate.
    pub(super) decisions: Vec<Decision>,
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
        let SetSystem { sets, costs, elements, holders } = &self.system;
        let mut is_chosen = vec![false; costs.len()];
        let mut cost = 0.0;
        for set in Item::only_singles(solution)? {
            is_chosen[set as usize] = true;
            cost += costs[set as usize];
        }
        for ((name, decision), &chosen) in sets.iter().zip(&self.decisions).zip(&is_chosen) {
            match (decision, chosen) {
                (Decision::In, false) => return Err(format!("the fixed set {name} is missing")),
                (Decision::Out, true) => return Err(format!("{name} is not a candidate")),
                _ => {}
            }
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
