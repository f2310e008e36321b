//! The best solution and bound of a run. Only this file decides that a solution is optimal.

use super::tolerance::COUNTABLE;
use super::{Item, Score, Sense, Status};

/// Objective and bound count as equal within this relative distance, unless objectives are whole
/// numbers.
pub(crate) const TOLERANCE: f64 = 1e-9;
/// A bound that passes a known solution by more than this is wrong, not merely rounded.
const CONTRADICTION: f64 = 1e-6;

/// The distance between objective and bound, relative to the larger of them: from 0 to 1 for equal
/// signs.
pub(crate) fn relative_gap(objective: f64, bound: f64) -> f64 {
    if objective == bound {
        0.0
    } else {
        (objective - bound).abs() / objective.abs().max(bound.abs())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Incumbent {
    sense: Sense,
    integral: bool,
    best: Option<(Vec<Item>, Score)>,
    /// No solution costs less. A cost is an objective times the sense's sign.
    least_cost: f64,
    infeasible: Option<String>,
    /// A solution has disproved a bound, so no bound of this run is trusted.
    contradicted: bool,
}

impl Incumbent {
    pub fn new(sense: Sense, integral: bool) -> Self {
        Self {
            sense,
            integral,
            best: None,
            least_cost: f64::NEG_INFINITY,
            infeasible: None,
            contradicted: false,
        }
    }

    /// Keeps a scored solution if it is the best so far.
    pub fn offer(&mut self, solution: Vec<Item>, score: Score) -> bool {
        let improves = self.sense.sign() * score.objective < self.cost();
        if improves {
            self.best = Some((solution, score));
            self.check();
        }
        improves
    }

    /// Keeps a bound if it is the tightest so far.
    pub fn tighten(&mut self, bound: f64) {
        let cost = self.sense.sign() * bound;
        if !cost.is_finite() {
            return;
        }
        // Rounding noise must not lift a bound to the next whole number.
        let rounded = (cost - (1e-6 + TOLERANCE * cost.abs()).min(0.5)).ceil();
        self.least_cost = self.least_cost.max(if self.integral { rounded } else { cost });
        self.check();
    }

    pub fn declare_infeasible(&mut self, reason: String) {
        self.infeasible.get_or_insert(reason);
        self.check();
    }

    fn check(&mut self) {
        let cost = self.cost();
        let excess = self.least_cost - cost;
        let passed = excess > CONTRADICTION * cost.abs() && excess > f64::EPSILON * 1e4;
        self.contradicted |= self.best.is_some() && (passed || self.infeasible.is_some());
    }

    fn cost(&self) -> f64 {
        self.objective().map_or(f64::INFINITY, |objective| self.sense.sign() * objective)
    }

    pub fn best(&self) -> Option<&(Vec<Item>, Score)> {
        self.best.as_ref()
    }

    pub fn objective(&self) -> Option<f64> {
        self.best.as_ref().map(|(_, score)| score.objective)
    }

    pub fn bound(&self) -> Option<f64> {
        if self.contradicted || self.infeasible.is_some() || !self.least_cost.is_finite() {
            return None;
        }
        let cost = self.cost();
        let noise =
            if self.integral && cost.abs() < COUNTABLE { 0.0 } else { TOLERANCE * cost.abs() };
        let closed = cost.is_finite() && cost - self.least_cost <= noise;
        // Adding 0 turns -0 into 0.
        Some(self.sense.sign() * if closed { cost } else { self.least_cost } + 0.0)
    }

    pub fn gap(&self) -> Option<f64> {
        Some(relative_gap(self.objective()?, self.bound()?))
    }

    pub fn status(&self) -> Status {
        match (&self.best, &self.infeasible) {
            (Some(_), _) if self.gap() == Some(0.0) => Status::Optimal,
            (Some(_), _) => Status::Feasible,
            (None, Some(_)) => Status::Infeasible,
            (None, None) => Status::Unknown,
        }
    }

    pub fn infeasibility(&self) -> Option<&str> {
        self.infeasible.as_deref().filter(|_| self.best.is_none())
    }

    pub fn is_contradicted(&self) -> bool {
        self.contradicted
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn holding(sense: Sense, integral: bool, objective: f64, bound: f64) -> Incumbent {
        let mut incumbent = Incumbent::new(sense, integral);
        incumbent.tighten(bound);
        incumbent.offer(Vec::new(), Score::exact(objective));
        incumbent
    }

    #[test]
    fn bounds_are_rounded_only_for_whole_objectives() {
        assert_eq!(holding(Sense::Min, true, 10.0, 9.2).status(), Status::Optimal);
        assert_eq!(holding(Sense::Max, true, 10.0, 10.8).status(), Status::Optimal);
        assert_eq!(holding(Sense::Min, false, 10.0, 9.2).status(), Status::Feasible);
    }

    #[test]
    fn a_large_whole_objective_must_meet_its_bound() {
        assert_eq!(holding(Sense::Min, true, 3e10 + 1.0, 3e10).status(), Status::Feasible);
    }

    #[test]
    fn noise_does_not_lift_a_bound() {
        assert_eq!(holding(Sense::Min, true, 10.0, 9.000_000_1).bound(), Some(9.0));
    }

    #[test]
    fn tiny_objectives_are_not_optimal_by_default() {
        assert_eq!(holding(Sense::Min, false, 2e-12, 1e-12).status(), Status::Feasible);
    }

    #[test]
    fn a_disproved_bound_is_withdrawn() {
        let incumbent = holding(Sense::Min, true, 10.0, 12.0);
        assert_eq!((incumbent.status(), incumbent.bound()), (Status::Feasible, None));
    }

    #[test]
    fn a_solution_overrules_a_claim_of_infeasibility() {
        let mut incumbent = holding(Sense::Min, true, 10.0, 10.0);
        incumbent.declare_infeasible("claimed".into());
        assert_eq!((incumbent.status(), incumbent.infeasibility()), (Status::Feasible, None));
    }
}
