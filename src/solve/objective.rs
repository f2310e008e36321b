//! Solutions and how they are scored.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::tolerance::Step;
use crate::base::Item;

/// Whether a smaller or a larger objective is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Sense {
    /// Smaller is better.
    Min,
    /// Larger is better.
    Max,
}

impl Sense {
    /// The factor that turns an objective into a cost, and back.
    pub(crate) fn sign(self) -> f64 {
        match self {
            Self::Min => 1.0,
            Self::Max => -1.0,
        }
    }
}

/// What a feasible solution is worth.
#[derive(Clone, Debug)]
pub(crate) struct Score {
    pub objective: f64,
    /// The objective comes from a sample.
    pub estimated: bool,
    /// Further figures for the report, under snake_case names.
    pub details: Vec<(&'static str, Value)>,
}

impl Score {
    pub fn exact(objective: f64) -> Self {
        Self { objective, estimated: false, details: Vec::new() }
    }

    pub fn estimated(objective: f64) -> Self {
        Self { estimated: true, ..Self::exact(objective) }
    }

    pub fn with(mut self, name: &'static str, value: impl Into<Value>) -> Self {
        self.details.push((name, value.into()));
        self
    }
}

/// A score, or why the solution is infeasible.
pub(crate) type Evaluation = Result<Score, String>;

/// The definition of a problem instance, which shares nothing with its solvers.
pub(crate) trait Objective: Send + Sync + 'static {
    fn sense(&self) -> Sense;

    /// What all objectives are multiples of, so that bounds may be rounded and ties pruned.
    fn step(&self) -> Step;

    /// Checks and scores any list of distinct items from scratch.
    fn evaluate(&self, solution: &[Item]) -> Evaluation;
}
