//! One node of the search: bounding it and fixing its columns.

use std::sync::Arc;

use super::{Decision, Form, IN_USE, Point, Task, count, largest};

/// A node is relaxed again if the columns set aside cost its bound this share of the gap,
const MOST_SHORTFALL: f64 = 0.2;
/// or if fixing moves the primal values by this much in all.
const MOST_DISTURBANCE: f64 = 0.3;
/// A working set has this many columns more than one and a half times those in use.
const SPARE_COLUMNS: usize = 16;

/// Decisions on an instance, which is shared until few of its columns are free.
pub(super) struct Node<F> {
    pub form: Arc<F>,
    /// The size of `form`, if this node made it.
    form_bytes: usize,
    pub decisions: Vec<Decision>,
    pub point: Point,
    /// What each column last collected.
    pub gains: Vec<f64>,
    pub bound: f64,
}

impl<F: Form> Node<F> {
    pub fn root(form: F, point: Point, task: &Task) -> Self {
        let decisions = vec![Decision::Free; point.shares.len()];
        let gains = form.bound(&decisions, &point.prices).gains;
        let mut root =
            Self { form: Arc::new(form), form_bytes: 0, decisions, point, gains, bound: 0.0 };
        root.compact(task);
        root
    }

    pub fn child(&self, column: usize, decision: Decision) -> Self {
        let mut decisions = self.decisions.clone();
        decisions[column] = decision;
        Self {
            form: self.form.clone(),
            form_bytes: 0,
            decisions,
            point: self.point.clone(),
            gains: self.gains.clone(),
            bound: self.bound,
        }
    }

    pub fn bytes(&self) -> usize {
        self.form_bytes + 8 * self.point.prices.len() + 17 * self.decisions.len() + 200
    }

    /// How many columns are still to be taken; `None` if the decisions take too many or leave too
    /// few.
    fn budget(&self) -> Option<usize> {
        let budget = self.form.budget().checked_sub(count(&self.decisions, Decision::In))?;
        (budget <= count(&self.decisions, Decision::Free)).then_some(budget)
    }

    /// Bounds and fixes in turn. `None` if nothing that the task wants is left below the node.
    pub fn settle(mut self, task: &mut Task) -> Option<Self> {
        const MOST_PRICING_ROUNDS: usize = 6;
        for round in 1.. {
            let budget = self.budget()?;
            let working = match self.working_set(budget) {
                Some(working) => working,
                None => {
                    self.compact(task);
                    if self.form.solve_if_trivial(&self.decisions, &mut task.best) {
                        return None;
                    }
                    self.decisions.clone()
                }
            };
            if task.run.should_stop() {
                break;
            }
            self.form.relax(&working, &mut self.point, task);
            let proven = self.form.bound(&self.decisions, &self.point.prices);
            // Adding 0 turns -0 into 0.
            self.bound = self.bound.max(proven.loss) + 0.0;
            if self.bound > task.cutoff {
                return None;
            }
            let room = task.cutoff - proven.loss;
            let lacks_columns = proven.shortfall(&working, budget) > MOST_SHORTFALL * room
                && round < MOST_PRICING_ROUNDS;
            self.gains = proven.gains;
            let is_disturbed = self.fix(budget, room) > MOST_DISTURBANCE;
            if !is_disturbed
                && !lacks_columns
                && (2..count(&self.decisions, Decision::Free)).contains(&self.budget()?)
            {
                break;
            }
        }
        Some(self)
    }

    /// Among many free columns, few matter to the relaxation: those with a share, and the next
    /// best. Returns decisions that set the others aside, or `None` if that is not worth it.
    fn working_set(&self, budget: usize) -> Option<Vec<Decision>> {
        let is_used = |column: usize| {
            self.decisions[column] == Decision::Free && self.point.shares[column] > IN_USE
        };
        let used = (0..self.decisions.len()).filter(|&column| is_used(column)).count().max(budget);
        let size = used + used / 2 + SPARE_COLUMNS;
        if budget <= 1 || count(&self.decisions, Decision::Free) <= size + size / 2 {
            return None;
        }
        let merit = |column: usize| match self.decisions[column] {
            Decision::Free if is_used(column) => f64::INFINITY,
            Decision::Free => self.gains[column],
            _ => f64::NEG_INFINITY,
        };
        let mut working: Vec<Decision> = self
            .decisions
            .iter()
            .map(|&decision| if decision == Decision::In { decision } else { Decision::Out })
            .collect();
        for column in largest(&(0..working.len()).map(merit).collect::<Vec<_>>(), size) {
            working[column as usize] = Decision::Free;
        }
        Some(working)
    }

    fn compact(&mut self, task: &Task) {
        if let Some(next) = self.form.compacted(&self.decisions, &self.point, task.run) {
            self.gains = next.columns.iter().map(|&column| self.gains[column]).collect();
            self.decisions = vec![Decision::Free; next.columns.len()];
            self.form = Arc::new(next.form);
            self.form_bytes = next.bytes;
            self.point = next.point;
        }
    }

    /// Takes each column whose absence would cost the bound more than `room`, and drops each whose
    /// presence would. Returns how much that changes the shares.
    fn fix(&mut self, budget: usize, room: f64) -> f64 {
        let mut leaders: Vec<f64> = largest(&self.gains, budget + 1)
            .iter()
            .map(|&column| self.gains[column as usize])
            .collect();
        leaders.sort_unstable_by(|a, b| b.total_cmp(a));
        let last_in = leaders[budget - 1];
        let first_out = leaders[budget];
        let mut moved = 0.0;
        for ((decision, &gain), &share) in
            self.decisions.iter_mut().zip(&self.gains).zip(&self.point.shares)
        {
            match decision {
                Decision::Free if gain - first_out > room => {
                    (*decision, moved) = (Decision::In, moved + 1.0 - share)
                }
                Decision::Free if last_in - gain > room => {
                    (*decision, moved) = (Decision::Out, moved + share)
                }
                _ => {}
            }
        }
        moved
    }
}
