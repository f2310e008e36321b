//! Maximum coverage as the search sees it.

use super::blocks::Blocks;
use super::residual::{Purpose, Residual};
use super::{dominance, swaps};
use crate::engines::select::{
    self, Best, Bound, Columns, Compacted, Decision, Form, Point, Task, largest,
};
use crate::solve::Run;
use crate::solve::tolerance::LONG_SUM;

impl Form for Residual {
    fn budget(&self) -> usize {
        self.budget
    }

    fn id(&self, column: usize) -> u32 {
        self.ids[column]
    }

    fn importance(&self, column: usize, _gain: f64) -> f64 {
        self.total(column, &self.weights)
    }

    fn bound(&self, decisions: &[Decision], prices: &[f64]) -> Bound {
        let own = self
            .own
            .iter()
            .zip(decisions)
            .filter(|(_, decision)| **decision != Decision::In)
            .map(|(own, _)| own);
        Bound::new(self, decisions, self.lost + own.chain(prices).sum::<f64>(), |column| {
            self.total(column, prices)
        })
    }

    fn relax(&self, decisions: &[Decision], point: &mut Point, task: &mut Task) {
        if decisions.iter().all(|&decision| decision == Decision::Free) {
            return self.relax_whole(point, task);
        }
        let mut small = self.restrict(decisions, point, Purpose::Pricing);
        small.residual.relax_whole(&mut small.point, task);
        *point = small.lift(self);
    }

    fn solve_if_trivial(&self, _decisions: &[Decision], best: &mut Best) -> bool {
        if self.budget > 1 && self.rows.len() > 0 {
            return false;
        }
        let totals: Vec<f64> =
            (0..self.column_count()).map(|column| self.total(column, &self.weights)).collect();
        let leaders = largest(&totals, self.budget);
        // A light row can vanish in a sum with a heavy one, so near ties are settled by their
        // losses.
        let is_tied = |&column: &u32| {
            self.budget == 1
                && totals[column as usize] >= totals[leaders[0] as usize] * (1.0 - LONG_SUM)
        };
        for columns in (0..totals.len() as u32)
            .filter(is_tied)
            .map(|column| vec![column])
            .chain([leaders.clone()])
        {
            best.offer(self.completed(&columns), swaps::loss(self, &columns));
        }
        true
    }

    fn compacted(
        &self,
        decisions: &[Decision],
        point: &Point,
        run: &Run,
    ) -> Option<Compacted<Self>> {
        let mut next = self.restrict(decisions, point, Purpose::Search);
        if run.settings.reduce && next.residual.budget > 0 {
            let undominated = dominance::decide(&next.residual);
            if undominated.contains(&Decision::Out) {
                let mut last = next.residual.restrict(&undominated, &next.point, Purpose::Search);
                last.columns.iter_mut().for_each(|column| *column = next.columns[*column]);
                next = last;
            }
        }
        let form = next.residual;
        let bytes = 8 * form.rows.entry_count()
            + 16 * form.rows.len()
            + 20 * form.column_count()
            + 4 * form.taken.len();
        Some(Compacted { form, point: next.point, columns: next.columns, bytes })
    }
}

impl Residual {
    fn relax_whole(&self, point: &mut Point, task: &mut Task) {
        // A row that outweighs what a column can gain is in effect a constraint, and its full
        // weight would swamp the steps.
        let mean = self.weights.iter().sum::<f64>() / self.rows.len().max(1) as f64;
        let heavy = (point.prices.iter().sum::<f64>() / self.budget.max(1) as f64).max(mean);
        let masses: Vec<f64> = self.weights.iter().map(|weight| weight.min(heavy)).collect();
        let steps: Vec<f64> = masses
            .iter()
            .zip(self.rows.iter())
            .map(|(mass, row)| mass / row.len().max(1) as f64)
            .collect();
        let mut blocks = Blocks::new(self, &point.prices, &steps);
        let masses = (0..self.column_count())
            .map(|column| self.total(column, &masses) - self.own[column])
            .collect();
        let estimate = select::optimise(
            &mut blocks,
            Columns { own: &self.own, lost: self.lost, budget: self.budget, masses },
            point,
            task,
        );
        point.prices = blocks.best_prices(&self.weights);
        if estimate <= task.cutoff {
            let (columns, loss) =
                swaps::improve(self, largest(&point.shares, self.budget), task.run);
            task.best.offer(self.completed(&columns), loss);
        }
    }
}
