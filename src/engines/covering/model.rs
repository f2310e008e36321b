//! The integer program.

use std::fmt::Display;

use super::instance::{Covering, Goal};
use crate::engines::budget::Decision;
use crate::mip::{Model, Var};
use crate::solve::{Item, Run, Sense};

pub(super) struct Formulation {
    pub model: Model,
    /// For each set that is free.
    pub takes: Vec<Option<Var>>,
    /// For each element that the fixed sets leave open in maximum coverage.
    pub covered: Vec<Option<Var>>,
}

impl Covering {
    /// The model without reductions, with the run's requirements.
    pub fn model<S: Display, E: Display>(
        &self,
        set_name: impl Fn(u32) -> S,
        element_name: impl Fn(u32) -> E,
        run: &Run,
    ) -> Model {
        self.formulation(set_name, element_name, run).model
    }

    pub(super) fn numbered_model(&self, run: &Run) -> Model {
        self.model(|set| set, |element| element, run)
    }

    pub(super) fn formulation<S: Display, E: Display>(
        &self,
        set_name: impl Fn(u32) -> S,
        element_name: impl Fn(u32) -> E,
        run: &Run,
    ) -> Formulation {
        let is_most = matches!(self.goal, Goal::Most { .. });
        let mut model = Model::new(if is_most { Sense::Max } else { Sense::Min });
        let mut takes = vec![None; self.costs.len()];
        let cost = |set: u32| if is_most { 0.0 } else { self.costs[set as usize] };
        let fixed = self.sets_that_are(Decision::In);
        for &set in &fixed {
            model.always_choose(Item::Single(set));
            model.add_constant(cost(set));
        }
        for set in self.sets_that_are(Decision::Free) {
            takes[set as usize] = Some(model.decision(
                format_args!("take_{}", set_name(set)),
                cost(set),
                Item::Single(set),
            ));
        }
        let mut covered = vec![None; self.holders.len()];
        let mut misses = Vec::new();
        for ((sets, need), element) in self.holders.iter().zip(self.needs()).zip(0..) {
            let name = element_name(element);
            let weight = self.weights[element as usize];
            // With a need of 1, whole sets make it whole.
            let mut indicator = |prefix: &str, cost: f64| match need {
                1 => model.continuous(format_args!("{prefix}_{name}"), 0.0..=1.0, cost),
                _ => model.binary(format_args!("{prefix}_{name}"), cost),
            };
            let (extra, least) = match self.goal {
                _ if need == 0 => {
                    model.add_constant(if is_most { weight } else { 0.0 });
                    continue;
                }
                Goal::Cheapest { spare: 0 } => (None, need as f64),
                Goal::Cheapest { .. } => {
                    let miss = indicator("miss", 0.0);
                    misses.push((miss, 1.0));
                    (Some((miss, need as f64)), need as f64)
                }
                Goal::Most { .. } => {
                    let var = indicator("covered", weight);
                    covered[element as usize] = Some(var);
                    (Some((var, -(need as f64))), 0.0)
                }
            };
            let terms = sets.iter().filter_map(|&set| takes[set as usize]).map(|var| (var, 1.0));
            model.at_least(format_args!("cover_{name}"), terms.chain(extra), least);
        }
        match self.goal {
            Goal::Cheapest { spare } if !misses.is_empty() => {
                model.at_most("missed", misses, spare as f64)
            }
            Goal::Cheapest { .. } => {}
            Goal::Most { budget } => model.at_most(
                "budget",
                takes.iter().flatten().map(|&take| (take, 1.0)),
                (budget - fixed.len()) as f64,
            ),
        }
        model.require(&run.requirements);
        Formulation { model, takes, covered }
    }
}
