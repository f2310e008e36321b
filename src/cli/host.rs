//! What a program that runs a command in its own process gives to it, and takes back.

use std::sync::{Arc, Mutex};

use crate::graph::Graph;
use crate::io::{CostTable, InMemory, Input};
use crate::problems::Instance;
use crate::solve::{Element, Outcome, Settings};

/// What one of the host's own methods has found, for `compare`.
pub struct Answer {
    /// The method's name.
    pub name: String,
    /// The k that it was found for, if there are several.
    pub budget: Option<u64>,
    /// Or why there is none.
    pub solution: Result<Vec<Element>, String>,
    /// The time that the method took.
    pub seconds: f64,
}

#[derive(Default)]
pub(super) struct Host {
    pub graph: Option<Arc<Graph>>,
    pub costs: Option<Arc<CostTable>>,
    pub files: InMemory,
    pub answers: Vec<Answer>,
    /// The last result, as JSON and as text.
    pub result: Mutex<Option<(String, String)>>,
}

impl Host {
    /// Puts the host's data in the place of files.
    pub fn supply(&self, input: Input) -> Input {
        Input {
            graph: self.graph.clone(),
            costs: self.costs.clone(),
            in_memory: self.files.clone(),
            ..input
        }
    }

    /// The answers for this instance, evaluated from scratch.
    pub fn outcomes(&self, instance: &Instance, settings: &Settings) -> Vec<Outcome> {
        let budget = instance.parameters.get("budget").and_then(serde_json::Value::as_u64);
        let outcome = |answer: &Answer| {
            let is_late =
                settings.time_limit.is_some_and(|limit| answer.seconds > limit.as_secs_f64());
            let solution = if is_late {
                Err("it answered after the time limit".to_owned())
            } else {
                answer.solution.clone()
            };
            Outcome {
                seconds: answer.seconds,
                ..instance.score_outside(&answer.name, settings, || solution)
            }
        };
        self.answers
            .iter()
            .filter(|answer| answer.budget.is_none_or(|k| Some(k) == budget))
            .map(outcome)
            .collect()
    }
}
