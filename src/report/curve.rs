//! One method for several budgets: the result of `solve` with a range of k.

use serde::Serialize;

use super::chart::{Chart, Scale, Series};
use super::comparison::objective_title;
use super::text;
use crate::solve::{Outcome, Status};

#[derive(Debug, Serialize)]
pub(crate) struct Curve {
    schema: u32,
    results: Vec<Point>,
}

#[derive(Debug, Serialize)]
struct Point {
    budget: u64,
    #[serde(flatten)]
    outcome: Outcome,
}

impl Curve {
    /// There must be at least one outcome.
    pub fn new(outcomes: Vec<(u64, Outcome)>) -> Self {
        let results = outcomes.into_iter().map(|(budget, outcome)| Point { budget, outcome });
        Self { schema: Outcome::SCHEMA, results: results.collect() }
    }

    pub fn text(&self) -> String {
        let number = |value: Option<f64>| value.map_or_else(|| "-".to_owned(), text::number);
        let cells = |Point { budget, outcome }: &Point| {
            vec![
                budget.to_string(),
                text::status(outcome),
                number(outcome.objective),
                number(outcome.bound),
                text::seconds(outcome.seconds),
            ]
        };
        let header = ["k", "status", "objective", "bound", "time"];
        let solved = self.results.iter().filter(|point| point.outcome.objective.is_some());
        let solutions: Vec<_> = solved
            .map(|point| (format!("k = {}", point.budget), text::solution(&point.outcome.solution)))
            .collect();
        let table = text::table(&header, self.results.iter().map(cells), 2);
        let solutions = solutions.iter().map(|(k, solution)| (k.as_str(), solution.clone()));
        format!("{table}\n{}", text::facts(solutions))
    }

    /// The objective against k. Unproven points are marked, and the bound is drawn beside them.
    pub fn chart(&self) -> Chart {
        let points = |value: &dyn Fn(&Outcome) -> Option<f64>| -> Vec<_> {
            let point = |point: &Point| Some((point.budget as f64, value(&point.outcome)?));
            self.results.iter().filter_map(point).collect()
        };
        let unproven =
            points(&|outcome| outcome.objective.filter(|_| outcome.status != Status::Optimal));
        let first = &self.results[0].outcome;
        let series = vec![
            Series { name: first.method.clone(), points: points(&|outcome| outcome.objective) },
            Series {
                name: "bound".to_owned(),
                points: points(&|outcome| outcome.bound.filter(|_| !unproven.is_empty())),
            },
        ];
        Chart {
            unproven,
            ..Chart::against_k((objective_title(first.sense), Scale::Linear), series)
        }
    }
}
