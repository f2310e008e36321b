//! One node of the search: bounding it and fixing its columns.

use std::sync::Arc;

use super::relaxation::{self, Bound, Effort, Point, knob};
use super::residual::{Decision, Purpose, Residual, count, largest};
use super::{dominance, swaps};
use crate::solve::Run;

/// Decisions on a residual instance, which is shared until few of its columns are free.
#[derive(Clone)]
pub(super) struct Node {
    pub base: Arc<Residual>,
    pub decisions: Vec<Decision>,
    pub point: Point,
    /// What each column last collected.
    gains: Vec<f64>,
    pub bound: f64,
}

/// The best choice met on the way, with its loss.
#[derive(Debug, Default)]
pub(super) struct Best(pub Option<(Vec<u32>, f64)>);

impl Best {
    pub fn offer(&mut self, columns: Vec<u32>, loss: f64) {
        if self.0.as_ref().is_none_or(|best| loss < best.1) {
            self.0 = Some((columns, loss));
        }
    }
}

impl Node {
    pub fn root(whole: Residual, point: Point, run: &Run) -> Self {
        let decisions = vec![Decision::Free; whole.column_count()];
        let mut root = Self { base: Arc::new(whole), decisions, point, gains: Vec::new(), bound: 0.0 };
        root.compact(run);
        root.gains = Bound::new(&root.base, &root.decisions, &root.point.prices).gains;
        root
    }

    pub fn bytes(&self) -> usize {
        // The root's instance is shared by all nodes that are still wide.
        let base = if self.working_set().is_some() { 0 } else { self.base.bytes() };
        base + 8 * self.point.prices.len() + 17 * self.decisions.len() + 200
    }

    /// Bounds and fixes in turn. `None` if no choice below the node loses at most `cutoff`, other than those in `best`.
    pub fn settle(mut self, cutoff: f64, effort: Effort, best: &mut Best, run: &Run) -> Option<Self> {
        let mut pricing_rounds = 0;
        loop {
            let budget = self.base.budget_after(&self.decisions)?;
            let working = self.working_set().filter(|_| budget > 1);
            if working.is_none() {
                self.compact(run);
                if self.solve_if_trivial(best) {
                    return None;
                }
            }
            if run.should_stop() {
                return Some(self);
            }
            let (proven, shortfall) = match working {
                Some(working) => self.relax_on(&working, cutoff, effort, best, run),
                None => (relax(&self.base, &mut self.point, cutoff, effort, best, run), 0.0),
            };
            self.bound = self.bound.max(proven.loss) + 0.0;
            if self.bound > cutoff {
                return None;
            }
            let room = cutoff - proven.loss;
            self.gains = proven.gains;
            let upset = self.fix(room);
            let budget = self.base.budget_after(&self.decisions)?;
            pricing_rounds += 1;
            let misled = shortfall > knob("SHORT", 0.2) * room && pricing_rounds < 6;
            if upset <= knob("UPSET", 0.3) && !misled && budget > 1 && count(&self.decisions, Decision::Free) > budget {
                return Some(self);
            }
        }
    }

    /// Among many free columns, few matter to the relaxation: those with a share, and the next best.
    /// Returns decisions that set the others aside, or `None` if they are too few to be worth it.
    fn working_set(&self) -> Option<Vec<Decision>> {
        let is_used = |column: usize| self.decisions[column] == Decision::Free && self.point.shares[column] > 1e-3;
        let used = (0..self.decisions.len()).filter(|&column| is_used(column)).count().max(self.base.budget);
        let size = used + used / 2 + knob("WORK", 20.0) as usize;
        if (count(&self.decisions, Decision::Free) as f64) <= knob("WIDEN", 1.5) * size as f64 {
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

    /// Relaxes on a working set and prices all free columns. Also returns how much those set aside cost the bound.
    fn relax_on(
        &mut self,
        working: &[Decision],
        cutoff: f64,
        effort: Effort,
        best: &mut Best,
        run: &Run,
    ) -> (Bound, f64) {
        let mut small = self.base.restrict(working, &self.point, Purpose::Pricing);
        let hoped = relax(&small.residual, &mut small.point, cutoff, effort, best, run).loss;
        self.point = small.lift(&self.base);
        let proven = Bound::new(&self.base, &self.decisions, &self.point.prices);
        let shortfall = hoped - proven.loss;
        run.count("wide", 1);
        (proven, shortfall)
    }

    /// Moves to an instance of the free columns alone, without the dominated ones.
    fn compact(&mut self, run: &Run) {
        self.apply_decisions();
        if run.settings.reduce && self.base.budget > 0 && knob("DOM", 1.0) > 0.0 {
            self.decisions = dominance::decide(&self.base);
            if self.decisions.contains(&Decision::Out) {
                self.apply_decisions();
            }
        }
    }

    fn apply_decisions(&mut self) {
        let next = self.base.restrict(&self.decisions, &self.point, Purpose::Search);
        self.gains = self
            .gains
            .iter()
            .zip(&self.decisions)
            .filter(|(_, decision)| **decision == Decision::Free)
            .map(|(&gain, _)| gain)
            .collect();
        self.decisions = vec![Decision::Free; next.residual.column_count()];
        (self.base, self.point) = (Arc::new(next.residual), next.point);
    }

    fn solve_if_trivial(&self, best: &mut Best) -> bool {
        let base = &self.base;
        let trivial = base.budget <= 1 || base.rows.len() == 0;
        if trivial {
            // Losses rather than gains, since a small row can vanish in a sum with a heavy one.
            let totals: Vec<f64> = (0..base.column_count()).map(|column| base.total(column, &base.weights)).collect();
            let leaders = largest(&totals, base.budget);
            let ties = (0..totals.len() as u32).filter(|&column| {
                base.budget == 1 && totals[column as usize] >= totals[leaders[0] as usize] * (1.0 - 1e-11)
            });
            for columns in ties.map(|column| vec![column]).chain([leaders.clone()]) {
                best.offer(base.completed(&columns), swaps::loss(base, &columns));
            }
        }
        trivial
    }

    /// Takes each column whose absence would cost the bound more than `room`, and drops each whose presence would.
    /// Returns how much that changes the shares.
    fn fix(&mut self, room: f64) -> f64 {
        let budget = self.base.budget - count(&self.decisions, Decision::In);
        let mut leaders: Vec<f64> =
            largest(&self.gains, budget + 1).iter().map(|&column| self.gains[column as usize]).collect();
        leaders.sort_unstable_by(|a, b| b.total_cmp(a));
        let (last_in, first_out) = (leaders[budget - 1], leaders[budget]);
        let mut upset = 0.0;
        for ((decision, &gain), &share) in self.decisions.iter_mut().zip(&self.gains).zip(&self.point.shares) {
            match decision {
                Decision::Free if gain - first_out > room => (*decision, upset) = (Decision::In, upset + 1.0 - share),
                Decision::Free if last_in - gain > room => (*decision, upset) = (Decision::Out, upset + share),
                _ => {}
            }
        }
        upset
    }
}

/// Bounds an instance and, unless that settles it, rounds the relaxation.
fn relax(residual: &Residual, point: &mut Point, cutoff: f64, effort: Effort, best: &mut Best, run: &Run) -> Bound {
    let bound = relaxation::optimise(residual, point, cutoff, effort, run);
    if bound.loss <= cutoff {
        let (columns, loss) = swaps::improve(residual, point.rounded(residual.budget), run);
        best.offer(residual.completed(&columns), loss);
    }
    bound
}
