//! What several runs on one instance say together: the value to measure gaps against, and whether
//! they agree.

use super::text;
use crate::solve::tolerance::EXACT_SUMS;
use crate::solve::{Sense, relative_gap};

/// What a run, or the literature, says about an instance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim<'a> {
    pub by: &'a str,
    /// The value of a feasible solution.
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    pub optimal: bool,
    pub infeasible: bool,
    /// It rests on a sample, so it contradicts nothing.
    pub estimated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    Optimum,
    Bound,
    BestFound,
}

impl Basis {
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimum => "optimum",
            Self::Bound => "bound",
            Self::BestFound => "best found",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reference {
    pub basis: Basis,
    pub value: f64,
    sense: Sense,
}

impl Reference {
    /// The optimum, or else the tightest bound, or else the best solution.
    pub fn of(claims: &[Claim], sense: Sense) -> Option<Self> {
        let by_cost = |a: &f64, b: &f64| (sense.sign() * a).total_cmp(&(sense.sign() * b));
        let optimum = claims.iter().find(|claim| claim.optimal).and_then(|claim| claim.objective);
        let bound = claims.iter().filter_map(|claim| claim.bound).max_by(by_cost);
        let best = claims.iter().filter_map(|claim| claim.objective).min_by(by_cost);
        [(Basis::Optimum, optimum), (Basis::Bound, bound), (Basis::BestFound, best)]
            .into_iter()
            .find_map(|(basis, value)| Some(Self { basis, value: value?, sense }))
    }

    /// How much worse `objective` is, as a share of the reference. No share of 0 says that.
    pub fn gap(&self, objective: f64) -> Option<f64> {
        if are_equal(objective, self.value, 1e-9) {
            return Some(0.0);
        }
        Some(self.sense.sign() * (objective - self.value) / self.value.abs())
            .filter(|gap| gap.is_finite())
    }
}

fn are_equal(a: f64, b: f64, tolerance: f64) -> bool {
    relative_gap(a, b) < tolerance || (a - b).abs() < 1e-12
}

/// Describes a solution that beats a claimed optimum or bound, or that exists against a proof that
/// none does.
pub(crate) fn contradiction(claims: &[Claim], sense: Sense) -> Option<String> {
    let certain = || claims.iter().filter(|claim| !claim.estimated);
    let cost = |value: f64| sense.sign() * value;
    let solutions = certain().filter_map(|claim| Some((claim, claim.objective?)));
    let (finder, best) = solutions.min_by(|a, b| cost(a.1).total_cmp(&cost(b.1)))?;
    let refuted = certain().find_map(|claim| {
        if claim.infeasible {
            return Some(format!("{} says that there is no solution", claim.by));
        }
        let (what, value) =
            if claim.optimal { ("optimum", claim.objective?) } else { ("bound", claim.bound?) };
        let are_whole =
            [best, value].iter().all(|number| number.fract() == 0.0 && number.abs() < EXACT_SUMS);
        (cost(best) < cost(value) && (are_whole || !are_equal(best, value, 1e-6)))
            .then(|| format!("{} claims the {what} {}", claim.by, text::number(value)))
    })?;
    let what = if finder.optimal { "claims the optimum" } else { "found" };
    Some(format!("{refuted}, but {} {what} {}", finder.by, text::number(best)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(by: &str, objective: f64, bound: Option<f64>) -> Claim<'_> {
        let optimal = bound == Some(objective);
        Claim {
            by,
            objective: Some(objective),
            bound,
            optimal,
            infeasible: false,
            estimated: false,
        }
    }

    #[test]
    fn gaps_refer_to_the_strongest_thing_known() {
        let claims =
            [found("a", 6.0, None), found("b", 7.0, Some(12.0)), found("c", 5.0, Some(10.0))];
        let reference =
            |claims| Reference::of(claims, Sense::Max).map(|found| (found.basis, found.gap(6.0)));
        assert_eq!(reference(&claims[..1]), Some((Basis::BestFound, Some(0.0))));
        assert_eq!(reference(&claims), Some((Basis::Bound, Some(0.4))));
        assert_eq!(
            reference(&[claims[2], found("d", 8.0, Some(8.0))]),
            Some((Basis::Optimum, Some(0.25)))
        );
    }

    #[test]
    fn a_solution_refutes_optima_bounds_and_infeasibility() {
        let five = found("a", 5.0, Some(5.0));
        let six = found("b", 6.0, Some(6.0));
        let check = |claims: &[Claim]| contradiction(claims, Sense::Min);
        assert_eq!(
            check(&[five, six]).unwrap(),
            "b claims the optimum 6, but a claims the optimum 5"
        );
        assert!(check(&[five, found("c", 9.0, Some(5.5))]).unwrap().contains("bound 5.5"));
        assert!(
            check(&[five, Claim { objective: None, infeasible: true, ..six }])
                .unwrap()
                .contains("no solution")
        );
        assert!(
            contradiction(&[five, found("c", 6.0, None)], Sense::Max)
                .unwrap()
                .ends_with("c found 6")
        );
        assert_eq!(
            check(&[five, found("c", 6.0, Some(4.0)), Claim { estimated: true, ..six }]),
            None
        );
        assert!(
            check(&[found("a", 1e9, Some(1e9)), found("b", 1e9 + 1.0, Some(1e9 + 1.0))]).is_some()
        );
        assert_eq!(check(&[five, found("c", 5.000_000_1, Some(5.000_000_1))]), None);
    }
}
