//! Several methods on one instance, measured against the best bound among them.

use serde::Serialize;

use super::text;
use crate::solve::{Outcome, Sense, Status, relative_gap};

#[derive(Debug, Serialize)]
pub(crate) struct Comparison {
    schema: u32,
    problem: String,
    sense: Sense,
    /// What the gaps refer to: "optimum" or "bound".
    reference: Option<&'static str>,
    reference_value: Option<f64>,
    results: Vec<Row>,
}

#[derive(Debug, Serialize)]
struct Row {
    #[serde(flatten)]
    outcome: Outcome,
    /// How much worse than the reference, as a share of the reference.
    gap_to_reference: Option<f64>,
}

impl Comparison {
    /// There must be at least one outcome.
    pub fn new(outcomes: Vec<Outcome>) -> Self {
        let (problem, sense) = (outcomes[0].problem.clone(), outcomes[0].sense);
        let sign = sense.sign();
        let optimum =
            outcomes.iter().find(|outcome| outcome.status == Status::Optimal).and_then(|outcome| outcome.objective);
        let bound =
            outcomes.iter().filter_map(|outcome| outcome.bound).max_by(|a, b| (sign * a).total_cmp(&(sign * b)));
        let reference_value = optimum.or(bound);
        let row = |outcome: Outcome| {
            let gap = |(objective, reference): (f64, f64)| {
                if relative_gap(objective, reference) < 1e-9 {
                    0.0
                } else {
                    sign * (objective - reference) / reference.abs()
                }
            };
            Row {
                gap_to_reference: outcome.objective.zip(reference_value).map(gap).filter(|gap| gap.is_finite()),
                outcome,
            }
        };
        Self {
            schema: Outcome::SCHEMA,
            problem,
            sense,
            reference: reference_value.map(|_| if optimum.is_some() { "optimum" } else { "bound" }),
            reference_value,
            results: outcomes.into_iter().map(row).collect(),
        }
    }

    /// Describes two methods that claim different optima.
    pub fn contradiction(&self) -> Option<String> {
        let proofs = self
            .results
            .iter()
            .map(|row| &row.outcome)
            .filter(|outcome| outcome.status == Status::Optimal && !outcome.estimated);
        let mut claims = proofs.filter_map(|outcome| Some((&outcome.method, outcome.objective?)));
        let (first, optimum) = claims.next()?;
        let (second, other) = claims.find(|&(_, other)| relative_gap(optimum, other) > 1e-6)?;
        Some(format!("{first} proves {optimum} but {second} proves {other}"))
    }

    pub fn text(&self) -> String {
        let gap_heading = format!("gap to {}", self.reference.unwrap_or("bound"));
        let cells = |row: &Row| {
            let mark = if row.outcome.estimated { "~" } else { "" };
            vec![
                row.outcome.method.clone(),
                text::status(&row.outcome),
                row.outcome
                    .objective
                    .map_or_else(|| "-".to_owned(), |objective| format!("{mark}{}", text::number(objective))),
                row.gap_to_reference.map_or_else(|| "-".to_owned(), text::percent),
                text::seconds(row.outcome.seconds),
            ]
        };
        let mut table =
            text::table(&["method", "status", "objective", &gap_heading, "time"], self.results.iter().map(cells), 2);
        if let (Some("bound"), Some(bound)) = (self.reference, self.reference_value) {
            table += &format!(
                "No optimum was proven. Gaps are to the bound {}, so the true ones may be smaller.\n",
                text::number(bound)
            );
        }
        if self.results.iter().any(|row| row.outcome.estimated) {
            table += "~ marks an estimate from a sample.\n";
        }
        table
    }
}
