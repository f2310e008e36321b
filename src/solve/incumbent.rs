//! The best solution and bound of a run. Only this file decides that a solution is optimal.

use super::tolerance::SHORT_SUM;
use super::{Item, Score, Sense, Status, Step};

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
    step: Step,
    best: Option<(Vec<Item>, Score)>,
    /// No solution costs less. A cost is an objective times the sense's sign.
    least_cost: f64,
    infeasible: Option<String>,
    /// A solution has disproved a bound, so no bound of this run is trusted.
    contradicted: bool,
}

impl Incumbent {
    pub fn new(sense: Sense, step: Step) -> Self {
        Self {
            sense,
            step,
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
        self.least_cost = self.least_cost.max(self.step.rounded_up(cost));
        self.check();
    }

    pub fn declare_infeasible(&mut self, reason: String) {
        self.infeasible.get_or_insert(reason);
        self.check();
    }

    fn check(&mut self) {
        let passed = self.step.contradicts(self.least_cost, self.cost());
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
        let least_cost = if self.is_beyond_precision() {
            self.least_cost.min(cost) - SHORT_SUM * cost.abs()
        } else if self.is_closed() {
            cost
        } else {
            self.least_cost
        };
        // Adding 0 turns -0 into 0.
        Some(self.sense.sign() * least_cost + 0.0)
    }

    /// The cost that a solution must reach to count as better.
    pub fn cutoff(&self) -> f64 {
        self.step.cutoff(self.cost())
    }

    /// Whether the bound leaves nothing to search for.
    pub fn is_closed(&self) -> bool {
        !self.contradicted && self.least_cost > self.cutoff()
    }

    /// Whether the objective is too large to be exact, so that no search can prove it best.
    pub fn is_beyond_precision(&self) -> bool {
        self.objective().is_some_and(|objective| self.step.is_lost_in(objective))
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
        let mut incumbent = Incumbent::new(sense, if integral { Step::ONE } else { Step::UNKNOWN });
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
    fn a_large_whole_objective_disproves_a_bound_one_above_it() {
        assert!(holding(Sense::Min, true, 4e12 + 15.0, 4e12 + 16.0).is_contradicted());
    }

    #[test]
    fn a_whole_objective_past_double_precision_is_never_optimal() {
        let incumbent = holding(Sense::Min, true, 1e16, 1e16);
        assert_eq!((incumbent.status(), incumbent.is_closed()), (Status::Feasible, true));
        assert!(incumbent.bound().unwrap() < 1e16);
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
