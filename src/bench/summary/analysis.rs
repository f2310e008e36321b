//! The rows of a study as a matrix of cases by methods, and the figures taken from it.

use std::collections::BTreeSet;

use crate::bench::grouping::grouped;
use crate::bench::log::{Row, Run, Verdict};
use crate::report::comparison::{exceeds_budget, is_timed};
use crate::report::reference::{self, Basis, Claim, Reference};
use crate::solve::{Sense, StopReason};

pub(super) struct Study<'a> {
    pub rows: Vec<&'a Row>,
    /// A run of each method, for its name and kind.
    pub methods: Vec<&'a Run>,
    pub cases: Vec<Case<'a>>,
    pub contradictions: Vec<String>,
}

/// An instance with one value of each option and one seed.
pub(super) struct Case<'a> {
    /// One of its runs, for what they share.
    pub about: &'a Run,
    /// By method.
    pub rows: Vec<Option<&'a Row>>,
    pub reference: Option<Reference>,
}

impl<'a> Study<'a> {
    /// There must be at least one row, and rows come in the order of the suite.
    pub fn new(rows: Vec<&'a Row>) -> Self {
        let runs = grouped(rows.iter().map(|row| &row.run), |run| &run.method);
        let mut methods: Vec<_> = runs.into_iter().map(|runs| runs[0]).collect();
        methods.sort_by_key(|run| run.position[2]);
        let mut cases = Vec::new();
        let mut contradictions = Vec::new();
        for all_seeds in
            grouped(rows.iter().copied(), |row| (&row.run.instance, &row.run.parameters))
        {
            let about = &all_seeds[0].run;
            let sense = all_seeds.iter().find_map(|row| row.result.sense);
            // What rests on a sample holds for its own seed only.
            let claims = |seed: Option<u64>| {
                let rows = all_seeds
                    .iter()
                    .filter(|row| !row.result.estimated || Some(row.run.seed) == seed);
                about
                    .known_optimum
                    .map(known)
                    .into_iter()
                    .chain(rows.map(|row| claim(row)))
                    .collect::<Vec<_>>()
            };
            let contradiction =
                sense.and_then(|sense| reference::contradiction(&claims(None), sense));
            contradictions.extend(
                contradiction.map(|what| format!("{}, {}: {what}", about.study, about.case())),
            );
            contradictions.extend(all_seeds.iter().filter_map(|row| {
                let refusal = row.result.certificate.as_ref()?.refusal.as_ref()?;
                Some(format!("{}, but its certificate is refused: {refusal}", row.describe()))
            }));
            for own in grouped(all_seeds.iter().copied(), |row| row.run.seed) {
                cases.push(Case {
                    about: &own[0].run,
                    rows: methods
                        .iter()
                        .map(|run| own.iter().copied().find(|row| row.run.method == run.method))
                        .collect(),
                    reference: sense
                        .and_then(|sense| Reference::of(&claims(Some(own[0].run.seed)), sense)),
                });
            }
        }
        Self { rows, methods, cases, contradictions }
    }

    pub fn about(&self) -> &'a Run {
        &self.rows[0].run
    }

    pub fn all(&self) -> Sample<'_> {
        Sample(self.cases.iter().collect())
    }

    pub fn baseline(&self) -> Option<usize> {
        self.methods.iter().position(|run| run.baseline)
    }

    pub fn missing(&self) -> usize {
        self.about().planned.saturating_sub(self.rows.len())
    }

    pub fn sense(&self) -> Sense {
        self.rows.iter().find_map(|row| row.result.sense).unwrap_or(Sense::Min)
    }

    pub fn method(&self, name: &str) -> Option<usize> {
        self.methods.iter().position(|run| run.method == name)
    }

    /// The options that take several values on one instance. The draws of a rule count as one.
    pub fn varying(&self) -> BTreeSet<&'a str> {
        let mut names = BTreeSet::new();
        for runs in grouped(self.cases.iter().map(|case| case.about), |run| &run.instance) {
            let differs =
                |name: &&String| runs.iter().any(|run| run.level(name) != runs[0].level(name));
            names.extend(
                runs.iter()
                    .flat_map(|run| run.parameters.keys())
                    .filter(differs)
                    .map(String::as_str),
            );
        }
        names
    }
}

fn known(optimum: f64) -> Claim<'static> {
    let value = Some(optimum);
    Claim {
        by: "the suite",
        objective: value,
        bound: value,
        optimal: true,
        infeasible: false,
        estimated: false,
    }
}

fn claim(row: &Row) -> Claim<'_> {
    Claim {
        by: &row.run.method,
        objective: row.objective(),
        bound: row.result.bound,
        optimal: row.result.status == Verdict::Optimal,
        infeasible: row.result.status == Verdict::Infeasible,
        estimated: row.result.estimated,
    }
}

impl Row {
    /// The value of its solution, unless that takes more than the budget.
    pub(super) fn objective(&self) -> Option<f64> {
        self.result.objective.filter(|_| !exceeds_budget(&self.result.details))
    }

    /// Its optimum or infeasibility has a certificate, which was verified.
    pub(super) fn is_verified(&self) -> bool {
        matches!(self.result.status, Verdict::Optimal | Verdict::Infeasible)
            && self.result.certificate.as_ref().is_some_and(|certificate| certificate.verified)
    }

    /// An exact method has its proof; a heuristic has run to its end with a solution.
    pub(super) fn is_solved(&self) -> bool {
        match (self.result.status, self.result.stopped) {
            (Verdict::Optimal | Verdict::Infeasible, _)
            | (Verdict::Feasible, Some(StopReason::Gap)) => true,
            // A method that watches the clock itself may end at its limit and call that finished.
            (Verdict::Feasible, Some(StopReason::Finished)) => {
                !self.run.exact && self.result.seconds < self.run.time_limit
            }
            _ => false,
        }
    }
}

impl Case<'_> {
    /// The time that a method took, if it solved the case.
    pub fn time(&self, method: usize) -> Option<f64> {
        self.rows[method]
            .filter(|row| row.is_solved() && is_timed(&row.result.details))
            .map(|row| row.result.seconds.max(1e-6))
    }

    pub fn gap(&self, method: usize) -> Option<f64> {
        self.reference?.gap(self.rows[method]?.objective()?)
    }

    pub fn basis(&self) -> Option<Basis> {
        self.reference.map(|reference| reference.basis)
    }

    pub fn optimum(&self) -> Option<f64> {
        self.reference
            .filter(|reference| reference.basis == Basis::Optimum)
            .map(|reference| reference.value)
    }

    /// Its instance, its seed or the level of an option.
    pub fn parameter(&self, name: &str) -> Option<String> {
        match name {
            "instance" => Some(self.about.instance.clone()),
            "seed" => Some(self.about.seed.to_string()),
            "budget" => self.parameter("k"),
            _ => self.about.level(name).map(str::to_owned),
        }
    }

    pub fn k(&self) -> Option<u64> {
        self.about.parameters.get("k")?.parse().ok()
    }
}

/// Some cases of one study.
#[derive(Clone)]
pub(super) struct Sample<'a>(pub Vec<&'a Case<'a>>);

impl<'a> Sample<'a> {
    pub fn by<K: std::hash::Hash + Eq>(&self, key: impl Fn(&'a Case<'a>) -> K) -> Vec<Self> {
        grouped(self.0.iter().copied(), |&case| key(case)).into_iter().map(Self).collect()
    }

    pub fn only(&self, wanted: impl Fn(&Case) -> bool) -> Self {
        Self(self.0.iter().copied().filter(|case| wanted(case)).collect())
    }

    pub fn against(&self, basis: Basis) -> Self {
        self.only(|case| case.basis() == Some(basis))
    }

    /// The cases solved by every method that solved any.
    pub fn commonly_solved(&self) -> Self {
        let methods = 0..self.0.first().map_or(0, |case| case.rows.len());
        let able: Vec<_> = methods.filter(|&method| self.times(method).next().is_some()).collect();
        self.only(|case| !able.is_empty() && able.iter().all(|&method| case.time(method).is_some()))
    }

    pub fn rows(&self, method: usize) -> impl Iterator<Item = &'a Row> {
        self.0.iter().filter_map(move |case| case.rows[method])
    }

    pub fn solved(&self, method: usize) -> usize {
        self.rows(method).filter(|row| row.is_solved()).count()
    }

    /// A sample for each combination of these parameters, with their values.
    pub fn by_parameters(&self, names: &[impl AsRef<str>]) -> Vec<(Vec<String>, Self)> {
        let key = |case: &Case| -> Vec<_> {
            names
                .iter()
                .map(|name| case.parameter(name.as_ref()).unwrap_or_else(|| "–".to_owned()))
                .collect()
        };
        self.by(key).into_iter().map(|sample| (key(sample.0[0]), sample)).collect()
    }

    pub fn times(&self, method: usize) -> impl Iterator<Item = f64> {
        self.0.iter().filter_map(move |case| case.time(method))
    }

    pub fn gaps(&self, method: usize) -> impl Iterator<Item = f64> {
        self.0.iter().filter_map(move |case| case.gap(method))
    }

    /// The geometric mean over the cases that both solved.
    pub fn speed_up(&self, method: usize, baseline: usize) -> Option<f64> {
        geometric_mean(
            self.0.iter().filter_map(|case| Some(case.time(baseline)? / case.time(method)?)),
        )
    }
}

pub(super) fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

pub(super) fn geometric_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    mean(values.map(f64::ln)).map(f64::exp)
}
