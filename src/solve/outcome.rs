//! The result of a run, which is also the stored JSON format.

use serde::{Deserialize, Serialize, Serializer};
use serde_json::{Map, Value};

use super::objective::Sense;

/// What is known about the solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// The solution is proven best.
    Optimal,
    /// There is a solution, without a proof.
    Feasible,
    /// It is proven that there is no solution.
    Infeasible,
    /// The run stopped without a solution.
    Unknown,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum StopReason {
    /// The method ran to its end.
    Finished,
    /// The wanted gap was reached.
    Gap,
    /// Time ran out.
    TimeLimit,
    /// The user cancelled it.
    Interrupted,
    /// The method failed after it had found a solution; the notes say how.
    Failed,
}

/// One part of a solution, in the user's own labels.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Element {
    /// A vertex or a set.
    Label(String),
    /// An edge, by its ends.
    Edge(String, String),
}

impl std::fmt::Display for Element {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Label(label) => write!(formatter, "{label}"),
            Self::Edge(tail, head) => write!(formatter, "{tail}:{head}"),
        }
    }
}

/// The result of a run. It serialises to the JSON that `exactnet solve --json` prints.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The version of this format.
    pub schema: u32,
    /// The problem's name.
    pub problem: String,
    /// The method's name.
    pub method: String,
    /// Whether the objective is minimised or maximised.
    pub sense: Sense,
    /// What is known about the solution.
    pub status: Status,
    /// The solution's value, computed from scratch.
    #[serde(serialize_with = "plain_number")]
    pub objective: Option<f64>,
    /// No solution is better than this.
    #[serde(serialize_with = "plain_number")]
    pub bound: Option<f64>,
    /// The distance between objective and bound, relative to the larger of them.
    #[serde(serialize_with = "plain_number")]
    pub gap: Option<f64>,
    /// Whether the objective comes from a sample. `Optimal` then holds for that sample only.
    pub estimated: bool,
    /// The best solution found; empty if there is none.
    pub solution: Vec<Element>,
    /// Wall time.
    pub seconds: f64,
    /// Why the instance is infeasible.
    pub reason: Option<String>,
    /// Why the run ended.
    pub stopped: StopReason,
    /// The problem's own figures for the solution.
    pub details: Map<String, Value>,
    /// What the reductions removed.
    pub reductions: Map<String, Value>,
    /// Counters such as search nodes, iterations and model sizes.
    pub statistics: Map<String, Value>,
    /// Seconds by phase.
    pub phases: Map<String, Value>,
    /// The options that were in force.
    pub parameters: Map<String, Value>,
    /// Remarks on the input and the run.
    pub notes: Vec<String>,
    /// The version of exactnet.
    pub version: String,
    /// How much of each requirement the solution uses.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub requirements: Vec<RequirementUse>,
    /// The best distinct solutions in order, this one first, if more than one was asked for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub solutions: Vec<RankedSolution>,
    /// Whether no other solution is as good, if that was asked and is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unique: Option<bool>,
}

/// One requirement, as a solution meets it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RequirementUse {
    /// Such as `cost<=250`.
    pub requirement: String,
    /// The sum over the solution.
    #[serde(serialize_with = "plain")]
    pub used: f64,
    /// The distance of that sum from its limit.
    #[serde(serialize_with = "plain")]
    pub slack: f64,
}

/// One of the best distinct solutions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RankedSolution {
    /// `Optimal` if it is proven that only those before it can be better.
    pub status: Status,
    /// Its value, computed from scratch.
    #[serde(serialize_with = "plain")]
    pub objective: f64,
    /// In the user's own labels.
    pub solution: Vec<Element>,
}

impl Outcome {
    pub(crate) const SCHEMA: u32 = 1;

    /// A run that has found nothing.
    pub(crate) fn unknown(problem: &str, method: &str, sense: Sense, stopped: StopReason) -> Self {
        Self {
            schema: Self::SCHEMA,
            problem: problem.to_owned(),
            method: method.to_owned(),
            sense,
            status: Status::Unknown,
            objective: None,
            bound: None,
            gap: None,
            estimated: false,
            solution: Vec::new(),
            seconds: 0.0,
            reason: None,
            stopped,
            details: Map::new(),
            reductions: Map::new(),
            statistics: Map::new(),
            phases: Map::new(),
            parameters: Map::new(),
            notes: Vec::new(),
            requirements: Vec::new(),
            solutions: Vec::new(),
            unique: None,
            version: env!("CARGO_PKG_VERSION").to_owned(),
        }
    }

    /// A number for JSON: `213` rather than `213.0`.
    pub(crate) fn number(value: f64) -> Value {
        if value.fract() == 0.0 && value.abs() < 9e15 {
            (value as i64).into()
        } else {
            value.into()
        }
    }
}

fn plain_number<S: Serializer>(value: &Option<f64>, serializer: S) -> Result<S::Ok, S::Error> {
    value.map(Outcome::number).serialize(serializer)
}

fn plain<S: Serializer>(value: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    Outcome::number(*value).serialize(serializer)
}
