//! Covering in all its forms: cheapest, partial or maximum, once or several times, with fixed sets
//! and under the run's requirements.
//!
//! The plain forms go to `set_cover` and `max_cover`, and the rest to branch-and-cut. Set j is
//! `Item::Single(j)`, and solutions and bounds go straight to the run.

mod constrained;
mod dominance;
mod greedy;
mod instance;
mod model;
mod plain;

pub(crate) use dominance::drop_dominated;
pub(crate) use instance::{Covering, Goal};

use crate::engines::set_cover::Plan;
use crate::solve::Run;
use crate::{Result, mip};

impl Covering {
    /// Without requirements, enough elements must be coverable.
    pub fn solve(&self, plan: Plan, run: &Run) -> Result<()> {
        if self.is_plain(run) {
            return self.solve_plain(plan, run);
        }
        run.phase("reduce");
        self.reduced(run).solve_constrained(plan, run)
    }

    fn solve_constrained(&self, plan: Plan, run: &Run) -> Result<()> {
        run.phase("heuristic");
        if run.settings.warm_start || !matches!(plan, Plan::Exact | Plan::Mip) {
            self.offer_greedy(true, run);
        }
        run.phase("search");
        match plan {
            _ if run.should_stop() => Ok(()),
            Plan::Mip => mip::optimise(&self.numbered_model(run), run),
            Plan::Exact => self.branch_and_cut(usize::MAX, run),
            _ => self.branch_and_cut(constrained::HEURISTIC_NODES, run),
        }
    }

    pub fn greedy(&self, run: &Run) -> Result<()> {
        run.phase("heuristic");
        if self.is_plain(run) {
            self.plain_greedy(run);
            return Ok(());
        }
        self.offer_greedy(false, run);
        // Requirements can be too tight for a greedy.
        if run.best_objective().is_none() {
            self.branch_and_cut(0, run)?;
        }
        Ok(())
    }

    fn is_plain(&self, run: &Run) -> bool {
        self.times == 1 && run.requirements.is_empty()
    }
}
