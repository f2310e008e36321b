//! Works out the figures that a suite names: any recorded column, averaged over some cases, alone
//! or against another method.

use std::collections::BTreeSet;

use serde_json::Value;

use super::analysis::{Case, Sample, Study, geometric_mean, mean};
use super::tables::{precise, rounded};
use crate::bench::layout::{Aggregate, OPTIMUM, Quantity};
use crate::bench::log::Row;
use crate::report::comparison::{exceeds_budget, is_timed};
use crate::report::document::{Best, Cell};
use crate::report::text;
use crate::solve::Sense;

/// The columns that every run can have.
const COLUMNS: [&str; 16] = [
    "objective",
    "bound",
    "gap",
    OPTIMUM,
    "reached",
    "solved",
    "verified",
    "certificate_bytes",
    "verify_seconds",
    "size",
    "time",
    "seconds",
    "cpu_seconds",
    "peak_megabytes",
    "vertices",
    "edges",
];

const CUT_SHORT: &str = "† marks a figure with a run that ended unfinished or without its proof.";
const VERIFIED: &str = "✓ marks a figure whose optima all have a verified certificate.";
const OVER_BUDGET: &str = "‡ marks a figure with a solution of more than k items.";
const PARTIAL: &str = "(a/b) marks a figure over only a of b cases.";

impl Row {
    /// A number that the run recorded, by its name in `runs.csv`.
    pub(super) fn recorded(&self, name: &str) -> Option<f64> {
        let result = &self.result;
        let is_timed = is_timed(&result.details);
        match name {
            "objective" => result.objective,
            "bound" => result.bound,
            "solved" => Some(self.is_solved().into()),
            "verified" => Some(self.is_verified().into()),
            "certificate_bytes" => result.certificate.as_ref().map(|proof| proof.bytes as f64),
            "verify_seconds" => result.certificate.as_ref().map(|proof| proof.seconds),
            "size" => result.objective.map(|_| result.solution.len() as f64),
            "seconds" => Some(result.seconds).filter(|_| is_timed),
            "cpu_seconds" => result.usage.cpu_seconds.filter(|_| is_timed),
            "peak_megabytes" => result.usage.peak_megabytes,
            "vertices" => result.usage.vertices.map(|count| count as f64),
            "edges" => result.usage.edges.map(|count| count as f64),
            _ => {
                let phase =
                    name.strip_prefix("seconds_").and_then(|phase| result.phases.get(phase));
                let parts = [&result.statistics, &result.details, &result.reductions];
                match phase.or_else(|| parts.into_iter().find_map(|part| part.get(name))) {
                    Some(Value::Bool(truth)) => Some((*truth).into()),
                    Some(value) => value.as_f64(),
                    None => self.run.value(name)?.parse().ok(),
                }
            }
        }
    }
}

impl Case<'_> {
    pub fn recorded(&self, name: &str, method: usize) -> Option<f64> {
        let any_method = || self.rows.iter().flatten().find_map(|row| row.recorded(name));
        match name {
            OPTIMUM => self.optimum(),
            "vertices" | "edges" => any_method(),
            "time" => self.time(method),
            "gap" => self.gap(method),
            "reached" => {
                let is_reached = self.gap(method).is_some_and(|gap| gap <= 0.0);
                self.rows[method].and(self.optimum()).map(|_| is_reached.into())
            }
            _ => self.rows[method]?.recorded(name),
        }
    }
}

/// The names that this study's tables and plots can use.
pub(super) fn recorded_names(study: &Study) -> BTreeSet<String> {
    let mut names: BTreeSet<_> = COLUMNS.map(str::to_owned).into();
    for Row { run, result, .. } in study.rows.iter().copied() {
        let parts = [&result.statistics, &result.details, &result.reductions];
        names.extend(
            parts.into_iter().flat_map(|part| part.keys()).chain(run.parameters.keys()).cloned(),
        );
        names.extend(result.phases.keys().map(|phase| format!("seconds_{phase}")));
    }
    names
}

/// A quantity of one method over some cases.
pub(super) struct Reading {
    pub value: f64,
    /// The cases that it covers, and those that any method has a value for.
    pub cases: [usize; 2],
    /// Some run of it has no proof though its method is exact, or did not finish.
    pub is_cut_short: bool,
    pub is_over_budget: bool,
}

impl Reading {
    pub fn is_partial(&self) -> bool {
        self.cases[0] < self.cases[1]
    }
}

impl Quantity {
    /// Whether it is the same for all methods.
    pub(super) fn is_of_case(&self) -> bool {
        [OPTIMUM, "vertices", "edges"].contains(&self.value.as_str())
    }

    fn is_count(&self) -> bool {
        ["solved", "reached", "verified"].contains(&self.value.as_str())
    }

    fn is_time(&self) -> bool {
        self.value == "time" || self.value.contains("seconds")
    }

    pub(super) fn title(&self) -> String {
        let mut title = self.value.replace('_', " ");
        if let Some(other) = &self.minus {
            title = format!("{title} minus that of {other}");
        }
        self.name.clone().unwrap_or_else(|| match &self.relative_to {
            Some(other) if self.inverse => format!("{title}: {other} / method"),
            Some(other) => format!("{title} / {other}"),
            None if self.value == "time" => format!("{title} (s)"),
            None => title,
        })
    }

    /// Which end is better, where that is known.
    pub(super) fn best(&self, study: &Study) -> Option<Best> {
        let is_low_better = match self.value.as_str() {
            "objective" => study.sense() == Sense::Min,
            "gap" | "peak_megabytes" => true,
            _ if self.is_count() => false,
            _ if self.is_time() => true,
            _ => return None,
        };
        Some(if is_low_better != self.inverse { Best::Lowest } else { Best::Highest })
    }

    /// A method's value on a case, and the value to divide it by.
    fn pair(&self, study: &Study, case: &Case, method: usize) -> Option<(f64, f64)> {
        let of = |other: &String| match other.as_str() {
            OPTIMUM => case.optimum(),
            name => case.recorded(&self.value, study.method(name)?),
        };
        let zero = self.minus.as_ref().map_or(Some(0.0), of)?;
        let unit = self.relative_to.as_ref().map_or(Some(1.0), |other| Some(of(other)? - zero))?;
        let own = case.recorded(&self.value, method)? - zero;
        Some(if self.inverse { (unit, own) } else { (own, unit) })
    }

    /// An arithmetic mean of ratios is the ratio of the means, so that a single 0 does no harm.
    pub(super) fn reading(&self, study: &Study, sample: &Sample, method: usize) -> Option<Reading> {
        let pairs: Vec<_> =
            sample.0.iter().filter_map(|case| self.pair(study, case, method)).collect();
        let divide = |(above, below): (f64, f64)| if above == below { 1.0 } else { above / below };
        let ratios = pairs.iter().copied().map(divide);
        let usual = if self.is_count() && self.relative_to.is_none() {
            Aggregate::Sum
        } else {
            Aggregate::Mean
        };
        let value = match self.aggregate.unwrap_or(usual) {
            Aggregate::Mean => divide((
                mean(pairs.iter().map(|pair| pair.0))?,
                mean(pairs.iter().map(|pair| pair.1))?,
            )),
            Aggregate::Geometric => geometric_mean(ratios)?,
            Aggregate::Min => ratios.reduce(f64::min)?,
            Aggregate::Max => ratios.reduce(f64::max)?,
            Aggregate::Sum => ratios.reduce(|a, b| a + b)?,
        };
        let has_value = |case: &Case| match self.value.as_str() {
            OPTIMUM | "time" => true,
            _ => (0..case.rows.len()).any(|other| self.pair(study, case, other).is_some()),
        };
        let used = sample.only(|case| self.pair(study, case, method).is_some());
        let others =
            self.relative_to.iter().chain(&self.minus).filter_map(|name| study.method(name));
        let mut rows = others.chain([method]).flat_map(|method| used.rows(method));
        let is_cut_short =
            !self.is_of_case() && !self.is_count() && rows.any(|row| !row.is_solved());
        let is_over_budget = self.value == "objective"
            && used.rows(method).any(|row| exceeds_budget(&row.result.details));
        let cases = [pairs.len(), sample.only(has_value).0.len()];
        (!value.is_nan()).then_some(Reading { value, cases, is_cut_short, is_over_budget })
    }

    pub(super) fn cell(&self, study: &Study, sample: &Sample, method: usize) -> Cell {
        let Some(reading) = self.reading(study, sample, method) else { return Cell::text("–") };
        let show = |value: f64| match self.relative_to {
            _ if value.is_infinite() => if value < 0.0 { "-∞" } else { "∞" }.to_owned(),
            Some(_) if !self.is_time() && value.abs() < 10.0 => format!("{value:.3}"),
            Some(_) => rounded(value),
            None if self.is_time() => rounded(value),
            None if self.value == "gap" => text::percent(value),
            None if self.is_count() && self.aggregate.is_none() => {
                format!("{value}/{}", reading.cases[0])
            }
            None => precise(value),
        };
        let [own, all] = reading.cases;
        Cell::figure(Some(reading.value), show)
            .remark(reading.is_cut_short.then(|| ("†".to_owned(), CUT_SHORT)))
            .remark(reading.is_over_budget.then(|| ("‡".to_owned(), OVER_BUDGET)))
            .remark(reading.is_partial().then(|| (format!(" ({own}/{all})"), PARTIAL)))
            .vouch(self.is_verified(sample, method).then_some(("✓", VERIFIED)))
    }

    fn is_verified(&self, sample: &Sample, method: usize) -> bool {
        sample.0.iter().all(|case| match self.value.as_str() {
            OPTIMUM => case.rows.iter().flatten().any(|row| row.is_verified()),
            "objective" => case.rows[method].is_some_and(Row::is_verified),
            _ => false,
        })
    }
}
