//! Single cover without requirements, on what the fixed sets leave.

use super::instance::{Covering, Goal};
use crate::base::Lists;
use crate::engines::budget::Decision;
use crate::engines::max_cover::{self, Coverage};
use crate::engines::set_cover::{Cover, Found, Plan};
use crate::solve::{Item, Run};
use crate::{Error, Result, mip};

struct Rest {
    fixed: Vec<u32>,
    /// The elements that no fixed set holds.
    rows: Lists,
    weights: Vec<f64>,
    covered_weight: f64,
}

fn offer(fixed: &[u32], sets: &[u32], run: &Run) {
    run.offer(&Item::singles(fixed.iter().chain(sets).copied()));
}

impl Covering {
    fn rest(&self) -> Rest {
        let mut rest = Rest {
            fixed: self.sets_that_are(Decision::In),
            rows: Lists::default(),
            weights: Vec::new(),
            covered_weight: 0.0,
        };
        for ((sets, &weight), need) in self.holders.iter().zip(&self.weights).zip(self.needs()) {
            if need == 0 {
                rest.covered_weight += weight;
            } else {
                rest.rows.push(sets.iter().copied());
                rest.weights.push(weight);
            }
        }
        rest
    }

    pub(super) fn plain_greedy(&self, run: &Run) {
        let Rest { fixed, rows, weights, .. } = self.rest();
        let sets = match self.goal {
            Goal::Cheapest { spare } => {
                let cover = Cover::new(self.costs.clone(), rows, spare);
                cover.minimal(cover.greedy())
            }
            Goal::Most { budget } => {
                Coverage { column_count: self.costs.len(), rows, weights }
                    .greedy(budget - fixed.len())
                    .columns
            }
        };
        offer(&fixed, &sets, run);
    }

    pub(super) fn solve_plain(&self, plan: Plan, run: &Run) -> Result<()> {
        let spare = match self.goal {
            Goal::Cheapest { spare } => spare,
            Goal::Most { budget } => return self.maximise(budget, plan, run),
        };
        let Rest { fixed, rows, .. } = self.rest();
        let fixed_cost: f64 = fixed.iter().map(|&set| self.costs[set as usize]).sum();
        let report = |found: Found| match found {
            Found::Cover(sets) => offer(&fixed, sets, run),
            Found::Bound(bound) => run.bound(fixed_cost + bound),
        };
        Cover::new(self.costs.clone(), rows, spare)
            .solve(plan, &run.best_singles(), run, report)
            .map(drop)
    }

    fn maximise(&self, budget: usize, plan: Plan, run: &Run) -> Result<()> {
        if matches!(plan, Plan::Lagrangian | Plan::ThreePhase) {
            return Err(Error::usage("this method minimises cost; with -k use exact or heuristic"));
        }
        let Rest { fixed, rows, weights, covered_weight } = self.rest();
        // Only the sets that add something are columns.
        let mut is_useful = vec![false; self.costs.len()];
        rows.iter().flatten().for_each(|&set| is_useful[set as usize] = true);
        let sets: Vec<u32> =
            (0..is_useful.len() as u32).filter(|&set| is_useful[set as usize]).collect();
        let mut columns = vec![0; is_useful.len()];
        sets.iter().zip(0..).for_each(|(&set, column)| columns[set as usize] = column);
        let rows = rows.iter().map(|row| row.iter().map(|&set| columns[set as usize])).collect();
        let coverage = Coverage { column_count: sets.len(), rows, weights };
        let budget = (budget - fixed.len()).min(sets.len());
        let report = |found: max_cover::Found| match found {
            max_cover::Found::Choice(choice) => {
                let chosen: Vec<u32> =
                    choice.columns.iter().map(|&column| sets[column as usize]).collect();
                offer(&fixed, &chosen, run);
            }
            max_cover::Found::Bound(bound) => run.bound(covered_weight + bound),
        };

        run.phase("heuristic");
        let coverable =
            coverage.rows.iter().zip(&coverage.weights).filter(|(row, _)| !row.is_empty());
        report(max_cover::Found::Bound(coverable.map(|(_, weight)| weight).sum()));
        report(max_cover::Found::Choice(&coverage.greedy(budget)));
        if run.settings.warm_start || !matches!(plan, Plan::Exact | Plan::Mip) {
            let best = run.best_singles().into_iter().filter(|&set| is_useful[set as usize]);
            let start: Vec<u32> = best.map(|set| columns[set as usize]).collect();
            report(max_cover::Found::Choice(&coverage.improve(&start, run)));
        }
        run.phase("search");
        match plan {
            _ if run.should_stop() => {}
            Plan::Exact => {
                coverage.solve(budget, run, report)?;
                run.exhausted();
            }
            Plan::Mip => mip::optimise(&self.numbered_model(run), run)?,
            _ => {}
        }
        Ok(())
    }
}
