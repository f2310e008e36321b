//! A core: the few columns of low reduced cost, on which most of the work is done.

use super::lagrangian::Relaxation;
use super::part::Part;
use crate::engines::budget::Decision;
use crate::solve::Run;

/// The columns that a core keeps for each row, and again as many for each row overall.
pub(super) const CORE_DEPTH: usize = 5;

/// The bound on a core is taken for that of all columns once they differ by this share.
const PRICED_OUT: f64 = 2e-4;

impl Part {
    /// The `depth` cheapest columns of each row, and the `depth` × rows cheapest of all.
    pub fn core_columns(&self, reduced_costs: &[f64], depth: usize) -> Vec<bool> {
        let mut is_kept = vec![false; self.names.len()];
        let mut keep_cheapest = |columns: &mut Vec<u32>, count: usize| {
            if count < columns.len() {
                columns.select_nth_unstable_by(count, |&a, &b| {
                    reduced_costs[a as usize].total_cmp(&reduced_costs[b as usize]).then(a.cmp(&b))
                });
                columns.truncate(count);
            }
            columns.iter().for_each(|&column| is_kept[column as usize] = true);
            columns.iter().map(|&column| reduced_costs[column as usize]).fold(f64::MIN, f64::max)
        };
        let mut columns: Vec<u32> = (0..self.names.len() as u32).collect();
        let threshold = keep_cheapest(&mut columns, depth * self.cover.rows.len());
        for row in self.cover.rows.iter() {
            let cheap = row.iter().filter(|&&column| reduced_costs[column as usize] < threshold);
            if cheap.take(depth).count() < depth {
                row.clone_into(&mut columns);
                keep_cheapest(&mut columns, depth);
            }
        }
        is_kept
    }

    /// The core of this `depth`, joined by the columns with these `names`.
    pub fn core_around(&self, names: &[u32], depth: usize) -> Self {
        let mut is_kept = self.core_columns(&self.priced().reduced_costs, depth);
        self.positions(names).for_each(|column| is_kept[column as usize] = true);
        self.keeping(&is_kept)
    }

    /// The part with only these columns, which must hit every row.
    pub fn keeping(&self, is_kept: &[bool]) -> Self {
        let decisions: Vec<Decision> =
            is_kept.iter().map(|&kept| if kept { Decision::Free } else { Decision::Out }).collect();
        self.restricted(&decisions).expect("a core hits every row")
    }

    /// The bound and the reduced costs of the present multipliers, without what is taken.
    pub fn priced(&self) -> Relaxation {
        self.cover.priced(&self.duals.multipliers)
    }

    /// Like `Cover::relax`. With many columns a row it steps on cores, and prices all between them.
    pub fn relax(&mut self, cutoff: f64, rounds: usize, run: &Run) -> Relaxation {
        const MOST_CORES: usize = 12;
        const FIRST_STEPS: usize = 50;
        const WIDE: usize = 4 * CORE_DEPTH;
        if self.cover.is_partial() || self.names.len() < WIDE * self.cover.rows.len() {
            return self.cover.relax(&mut self.duals, cutoff, rounds, run);
        }
        let mut best = self.priced();
        if best.bound <= 0.0 {
            // Without multipliers there is nothing to choose a core by.
            best = self.cover.relax(&mut self.duals, cutoff, rounds.min(FIRST_STEPS), run);
        }
        let mut best_duals = self.duals.clone();
        let mut is_kept = self.core_columns(&best.reduced_costs, CORE_DEPTH);
        let mut work = best.work;
        for _ in 0..MOST_CORES {
            if best.bound > cutoff || run.should_stop() {
                break;
            }
            let mut core = self.keeping(&is_kept);
            let estimate = core.cover.relax(&mut core.duals, cutoff, rounds, run);
            self.duals.multipliers = core.duals.multipliers;
            let mut primal = core.duals.primal.into_iter();
            for (value, &kept) in self.duals.primal.iter_mut().zip(&is_kept) {
                *value = if kept { primal.next().unwrap_or(0.0) } else { 0.0 };
            }
            let priced = self.priced();
            work += estimate.work + priced.work;
            // A core that only grows cannot cycle.
            let entering = self.core_columns(&priced.reduced_costs, 2);
            is_kept.iter_mut().zip(entering).for_each(|(kept, enters)| *kept |= enters);
            let is_settled = estimate.bound - priced.bound <= PRICED_OUT * priced.bound;
            if priced.bound > best.bound {
                best = priced;
                best_duals.clone_from(&self.duals);
            } else {
                self.duals.multipliers.clone_from(&best_duals.multipliers);
            }
            if is_settled {
                break;
            }
        }
        self.duals = best_duals;
        Relaxation { work, ..best }
    }
}
