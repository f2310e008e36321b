//! Sets that others make needless, also under requirements.

use super::instance::{Covering, Goal};
use crate::base::Lists;
use crate::engines::budget::{Budget, Decision};
use crate::solve::{Item, Run, WorkLimit};

/// The search for dominance is quadratic, so it ends after so many comparisons.
const MOST_WORK: usize = 100_000_000;

/// Puts `Out` each free set that lies within another which is no worse in cost and in any
/// requirement. Both may be chosen, so leaving the set out must break no requirement either.
///
/// It holds where one set covers an element, and any number of sets up to a limit may be chosen.
pub(crate) fn drop_dominated(
    holders: &Lists,
    costs: &[f64],
    decisions: &mut [Decision],
    run: &Run,
) {
    let members = holders.transposed(costs.len());
    let items = Item::singles(0..costs.len() as u32);
    let budget = Budget::at_most(costs.len()).requiring(&run.requirements, &items, &[]);
    let work = WorkLimit::new(MOST_WORK);
    for set in (0..costs.len()).take_while(|_| !work.is_over(run)) {
        let is_spare = run.requirements.rows().all(|row| {
            let (lower, upper) = row.range();
            let amount = row.amount(items[set]);
            (amount <= 0.0 || lower.is_infinite()) && (amount >= 0.0 || upper.is_infinite())
        });
        if !is_spare || decisions[set] != Decision::Free {
            continue;
        }
        let elements = members.get(set);
        let stands_in = |&other: &u32| {
            let index = other as usize;
            let holds = |element: &u32| members.get(index).binary_search(element).is_ok();
            index != set
                && decisions[index] == Decision::Free
                && costs[index] <= costs[set]
                && members.get(index).len() >= elements.len()
                && budget.can_replace(index, set)
                && elements.iter().all(holds)
        };
        let rivals = elements
            .iter()
            .map(|&element| holders.get(element as usize))
            .min_by_key(|sets| sets.len());
        work.spend(rivals.map_or(0, <[u32]>::len));
        if rivals.is_none_or(|rivals| rivals.iter().any(stands_in)) {
            decisions[set] = Decision::Out;
        }
    }
}

impl Covering {
    /// An instance with the same optimum.
    pub(super) fn reduced(&self, run: &Run) -> Self {
        let mut decisions = self.decisions.clone();
        if run.settings.reduce && self.times == 1 {
            let free_of_cost = vec![0.0; self.costs.len()];
            let costs =
                if matches!(self.goal, Goal::Most { .. }) { &free_of_cost } else { &self.costs };
            drop_dominated(&self.holders, costs, &mut decisions, run);
            run.reduced(
                "dropped_sets",
                decisions.iter().zip(&self.decisions).filter(|(now, before)| now != before).count(),
            );
        }
        let is_kept = |set: &u32| decisions[*set as usize] != Decision::Out;
        let holders =
            self.holders.iter().map(|sets| sets.iter().copied().filter(is_kept)).collect();
        Self {
            holders,
            decisions,
            costs: self.costs.clone(),
            weights: self.weights.clone(),
            ..*self
        }
    }
}
