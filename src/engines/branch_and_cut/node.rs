//! The work at one node: solving, pricing, cutting and fixing.

use super::plugin::{Plugin, Stage};
use super::relaxation::Relaxation;
use crate::Result;
use crate::backend::{Column, LpEnd, Var};
use crate::solve::Run;

/// The rounds of cuts without progress after which the root branches. Other nodes do after one.
const ROOT_STALLS: usize = 4;
/// Without a solution, the gap that progress is measured by is this share of the bound.
const ASSUMED_GAP: f64 = 0.1;

pub(super) enum Ending {
    /// Nothing that is wanted is left below the node.
    Closed,
    /// The values are optimal, whole and break no row, and yet the bound does not pass the cutoff.
    Whole,
    /// It must be split, or the run is over.
    Open,
}

pub(super) struct Work<'a, P> {
    pub lp: &'a mut Relaxation,
    pub plugin: &'a mut P,
    pub run: &'a Run,
    pub depth: usize,
    pub bound: f64,
    /// The bound that goes with the present reduced costs.
    pub dual_bound: f64,
    /// The least bound of all other nodes.
    pub elsewhere: f64,
}

impl<P: Plugin> Work<'_, P> {
    pub fn settle(&mut self) -> Result<Ending> {
        let mut stalls = 0;
        let mut before = f64::NEG_INFINITY;
        while !self.run.should_stop() {
            let columns = self.lp.column_count();
            let end = self.solve()?;
            let cutoff = self.plugin.cutoff(self.run);
            if self.bound > cutoff || self.bound == f64::INFINITY {
                return Ok(Ending::Closed);
            }
            self.plugin.bound(self.bound.min(self.elsewhere), self.run);
            if end != LpEnd::Optimal {
                break;
            }
            let stage = self.stage();
            if stage.is_integral {
                self.plugin.offer(self.lp, self.run);
                if self.bound > self.plugin.cutoff(self.run) {
                    return Ok(Ending::Closed);
                }
            }
            self.lp.purge()?;
            if self.lp.column_count() > columns {
                continue;
            }
            let gap = if cutoff.is_finite() {
                cutoff - self.bound
            } else {
                ASSUMED_GAP * self.bound.abs()
            };
            let has_moved = self.lp.bound() - before > self.plugin.least_progress(self.depth) * gap;
            stalls = if has_moved { 0 } else { stalls + 1 };
            before = self.lp.bound();
            let is_spent =
                !stage.is_integral && stalls >= if self.depth == 0 { ROOT_STALLS } else { 1 };
            if is_spent || !self.cut(stage)? {
                self.plugin.improve(self.lp, stage, self.run)?;
                return Ok(if stage.is_integral { Ending::Whole } else { Ending::Open });
            }
        }
        Ok(Ending::Open)
    }

    fn stage(&self) -> Stage {
        Stage { depth: self.depth, is_integral: self.lp.is_integral() }
    }

    /// Solves and prices once, and raises the bound.
    fn solve(&mut self) -> Result<LpEnd> {
        // A cost above the cutoff means nothing while columns are missing.
        let cutoff = if P::PRICES { f64::INFINITY } else { self.plugin.cutoff(self.run) };
        let mut end = self.lp.solve(cutoff, self.run)?;
        if end == LpEnd::Hopeless && self.lp.bound() <= cutoff && cutoff.is_finite() {
            end = self.lp.solve(f64::INFINITY, self.run)?;
        }
        self.dual_bound = self.lp.bound();
        if P::PRICES && self.dual_bound.is_finite() {
            let stage = self.stage();
            self.dual_bound -= self.plugin.price(self.lp, stage, self.run)?;
        }
        self.bound = self.bound.max(self.dual_bound);
        Ok(end)
    }

    /// Whether the relaxation has changed so that its values no longer hold.
    fn cut(&mut self, stage: Stage) -> Result<bool> {
        if self.lp.restore_broken_cuts() {
            return Ok(true);
        }
        let rows = self.lp.row_count();
        self.plugin.separate(self.lp, stage, self.run)?;
        self.run.count("cuts", self.lp.row_count() - rows);
        let is_outside =
            |(column, value): (&Column, &f64)| !(column.lower..=column.upper).contains(value);
        Ok(self.lp.breaks_rows_from(rows)
            || self.lp.columns.iter().zip(self.lp.values()).any(is_outside))
    }
}

/// Reduced costs, with the bound and the column bounds that they go with.
pub(super) struct Penalties {
    bound: f64,
    /// Each integer column with its reduced cost and the bound that it rests on.
    columns: Vec<(Var, f64, f64)>,
}

impl Penalties {
    pub fn new(lp: &Relaxation, bound: f64) -> Self {
        let entry = |var: Var| {
            let reduced = lp.reduced_cost(var);
            let (lower, upper) = lp.solved_range(var);
            let matters = lp.columns[var.index()].integer && lower < upper && reduced != 0.0;
            matters.then_some((var, reduced, if reduced > 0.0 { lower } else { upper }))
        };
        Self { bound, columns: (0..lp.column_count() as u32).map(Var).filter_map(entry).collect() }
    }

    /// The range to which each column must keep if the cost is to stay within `cutoff`.
    pub fn ranges(&self, cutoff: f64) -> impl Iterator<Item = (Var, f64, f64)> {
        self.columns.iter().map(move |&(var, reduced, rest)| {
            let steps = ((cutoff - self.bound) / reduced.abs()).next_up().floor().max(0.0);
            if reduced > 0.0 { (var, rest, rest + steps) } else { (var, rest - steps, rest) }
        })
    }
}
