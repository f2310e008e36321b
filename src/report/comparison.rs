//! Several methods on one instance, measured against the best bound among them, for one k or many.

use serde::Serialize;
use serde_json::{Map, Value};

use super::chart::{Chart, Scale, Series, Stroke};
use super::reference::{self, Basis, Claim, Reference};
use super::text;
use crate::solve::{Outcome, Sense, Status};

#[derive(Debug, Serialize)]
pub(crate) struct Comparison {
    schema: u32,
    problem: String,
    sense: Sense,
    /// What the gaps refer to: "optimum", "bound" or "best found".
    reference: Option<&'static str>,
    reference_value: Option<f64>,
    results: Vec<Row>,
    /// Whether the methods began with the user's solution, which flatters the heuristics.
    from_start: bool,
    #[serde(skip)]
    basis: Option<Basis>,
}

#[derive(Debug, Serialize)]
struct Row {
    #[serde(flatten)]
    outcome: Outcome,
    /// How much worse than the reference, as a share of the reference.
    gap_to_reference: Option<f64>,
}

/// Whether a result's `details` say that it took more than k items, as a bicriteria method may.
pub(crate) fn exceeds_budget(details: &Map<String, Value>) -> bool {
    details
        .get("over_budget")
        .is_some_and(|over| over.as_bool().unwrap_or(over.as_f64() > Some(0.0)))
}

/// Whether a result's time was measured. That of a solution from a file was not.
pub(crate) fn is_timed(details: &Map<String, Value>) -> bool {
    !details.contains_key("untimed")
}

fn claim(outcome: &Outcome) -> Claim<'_> {
    Claim {
        by: &outcome.method,
        objective: outcome.objective.filter(|_| !exceeds_budget(&outcome.details)),
        bound: outcome.bound,
        optimal: outcome.status == Status::Optimal,
        infeasible: outcome.status == Status::Infeasible,
        estimated: outcome.estimated,
    }
}

impl Comparison {
    /// There must be at least one outcome.
    pub fn new(outcomes: Vec<Outcome>) -> Self {
        let problem = outcomes[0].problem.clone();
        let sense = outcomes[0].sense;
        let reference = Reference::of(&outcomes.iter().map(claim).collect::<Vec<_>>(), sense);
        let row = |outcome: Outcome| Row {
            gap_to_reference: claim(&outcome)
                .objective
                .and_then(|objective| reference?.gap(objective)),
            outcome,
        };
        Self {
            schema: Outcome::SCHEMA,
            problem,
            sense,
            reference: reference.map(|reference| reference.basis.name()),
            reference_value: reference.map(|reference| reference.value),
            results: outcomes.into_iter().map(row).collect(),
            basis: reference.map(|reference| reference.basis),
            from_start: false,
        }
    }

    /// Records whether the methods were given a solution to start from.
    pub fn with_start(self, from_start: bool) -> Self {
        Self { from_start, ..self }
    }

    fn outcomes(&self) -> impl Iterator<Item = &Outcome> {
        self.results.iter().map(|row| &row.outcome)
    }

    /// The outcome with the best solution, or the first if none has one.
    pub fn best(&self) -> &Outcome {
        let cost = |outcome| {
            claim(outcome)
                .objective
                .map_or(f64::INFINITY, |objective| self.sense.sign() * objective)
        };
        self.outcomes().min_by(|a, b| cost(a).total_cmp(&cost(b))).expect("there is an outcome")
    }

    /// Describes two methods that cannot both be right.
    pub fn contradiction(&self) -> Option<String> {
        reference::contradiction(&self.outcomes().map(claim).collect::<Vec<_>>(), self.sense)
    }

    pub fn text(&self) -> String {
        let gap_heading = format!("gap to {}", self.reference.unwrap_or("bound"));
        let header = ["method", "status", "objective", &gap_heading, "time"];
        let mut table = text::table(&header, self.results.iter().map(Row::cells), 2);
        if let (Some(Basis::Bound), Some(bound)) = (self.basis, self.reference_value) {
            table += &format!(
                "No optimum was proven. Gaps are to the bound {}, so the true ones may be \
                 smaller.\n",
                text::number(bound)
            );
        }
        table + &legend(self.outcomes(), self.from_start)
    }

    /// Each method as a point: its gap against its time. A reference of 0 gives no gaps, so there
    /// it is the objective.
    pub fn chart(&self) -> Chart {
        let has_gaps = self.reference_value.is_some_and(|value| value != 0.0);
        let series = |row: &Row| {
            let height = if has_gaps {
                row.gap_to_reference.map(|gap| 100.0 * gap)
            } else {
                row.outcome.objective
            };
            let points = row.seconds().zip(height).into_iter().collect();
            Series { name: row.outcome.method.clone(), points }
        };
        Chart {
            x: ("time (s)".to_owned(), Scale::Logarithmic),
            y: if has_gaps {
                (gap_title(self.basis.into_iter()), Scale::Gaps)
            } else {
                (objective_title(self.sense), Scale::Linear)
            },
            stroke: Stroke::Straight,
            unproven: Vec::new(),
            series: self.results.iter().map(series).collect(),
        }
    }
}

impl Row {
    fn seconds(&self) -> Option<f64> {
        Some(self.outcome.seconds).filter(|_| is_timed(&self.outcome.details))
    }

    fn cells(&self) -> Vec<String> {
        let mark = if self.outcome.estimated { "~" } else { "" };
        let excess = if exceeds_budget(&self.outcome.details) { " (more than k)" } else { "" };
        vec![
            self.outcome.method.clone(),
            text::status(&self.outcome) + excess,
            self.outcome
                .objective
                .map_or_else(|| "-".to_owned(), |value| format!("{mark}{}", text::number(value))),
            self.gap_to_reference.map_or_else(|| "-".to_owned(), text::percent),
            self.seconds().map_or_else(|| "-".to_owned(), text::seconds),
        ]
    }
}

fn legend<'a>(mut outcomes: impl Iterator<Item = &'a Outcome>, from_start: bool) -> String {
    let mut legend = String::new();
    if outcomes.any(|outcome| outcome.estimated) {
        legend += "~ marks an estimate from a sample.\n";
    }
    if from_start {
        legend += "Each of exactnet's methods began with --start and can report nothing worse, so \
                   these are not the heuristics' own gaps.\n";
    }
    legend
}

pub(super) fn objective_title(sense: Sense) -> String {
    format!("objective ({} is better)", if sense == Sense::Min { "lower" } else { "higher" })
}

/// A comparison for each of several budgets.
#[derive(Debug, Serialize)]
pub(crate) struct Sweep {
    schema: u32,
    comparisons: Vec<Step>,
}

#[derive(Debug, Serialize)]
struct Step {
    #[serde(rename = "budget")]
    k: u64,
    #[serde(flatten)]
    comparison: Comparison,
}

impl Sweep {
    /// There must be at least one step.
    pub fn new(steps: impl IntoIterator<Item = (u64, Comparison)>) -> Self {
        let comparisons = steps.into_iter().map(|(k, comparison)| Step { k, comparison }).collect();
        Self { schema: Outcome::SCHEMA, comparisons }
    }

    fn rows(&self) -> impl Iterator<Item = (&Step, &Row)> {
        self.comparisons
            .iter()
            .flat_map(|step| step.comparison.results.iter().map(move |row| (step, row)))
    }

    pub fn text(&self) -> String {
        let cells = |(step, row): (&Step, &Row)| {
            [
                vec![step.k.to_string()],
                row.cells(),
                vec![step.comparison.reference.unwrap_or("-").to_owned()],
            ]
            .concat()
        };
        text::table(
            &["k", "method", "status", "objective", "gap", "time", "gap to"],
            self.rows().map(cells),
            3,
        ) + &legend(
            self.rows().map(|(_, row)| &row.outcome),
            self.comparisons[0].comparison.from_start,
        )
    }

    /// Objective, gap and time against k.
    pub fn charts(&self) -> [Chart; 3] {
        let mut methods = Vec::new();
        for (_, row) in self.rows() {
            if !methods.contains(&&row.outcome.method) {
                methods.push(&row.outcome.method);
            }
        }
        let chart = |title: String, scale, value: fn(&Row) -> Option<f64>| {
            let series = |&method: &&String| {
                let own = self.rows().filter(|(_, row)| row.outcome.method == *method);
                let points =
                    own.filter_map(|(step, row)| Some((step.k as f64, value(row)?))).collect();
                Series { name: method.clone(), points }
            };
            Chart::against_k((title, scale), methods.iter().map(series).collect())
        };
        let gap_title = gap_title(self.comparisons.iter().filter_map(|step| step.comparison.basis));
        // Where no method proved the optimum, the best value found is marked.
        let unproven = |step: &Step| {
            let is_open = step.comparison.basis != Some(Basis::Optimum);
            Some((step.k as f64, step.comparison.best().objective.filter(|_| is_open)?))
        };
        let title = objective_title(self.comparisons[0].comparison.sense);
        [
            Chart {
                unproven: self.comparisons.iter().filter_map(unproven).collect(),
                ..chart(title, Scale::Linear, |row| row.outcome.objective)
            },
            chart(gap_title, Scale::Gaps, |row| row.gap_to_reference.map(|gap| 100.0 * gap)),
            chart("time (s)".to_owned(), Scale::Logarithmic, Row::seconds),
        ]
    }
}

/// The title of an axis of gaps that have these bases.
pub(crate) fn gap_title(bases: impl Iterator<Item = Basis> + Clone) -> String {
    let used = [Basis::Optimum, Basis::Bound, Basis::BestFound]
        .into_iter()
        .filter(|&basis| bases.clone().any(|b| b == basis));
    format!("gap to {} (%)", used.map(Basis::name).collect::<Vec<_>>().join(" or "))
}
