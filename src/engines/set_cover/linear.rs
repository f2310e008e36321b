//! Branch-and-cut on the warm LP, over the core of columns that a better cover may hold.

use super::best::Best;
use super::effort::Effort;
use super::part::Part;
use crate::Result;
use crate::engines::branch_and_cut::{self, Plugin, Relaxation, Stage};
use crate::engines::zero_half::{WholeRow, ZeroHalf};
use crate::mip::Var;
use crate::solve::Run;

/// The ascent that sets the core.
const ASCENT_STEPS: usize = 1000;
/// A better cover starts the search anew if it shrinks the core to this share.
const RESTART_SHARE: f64 = 0.6;

struct Cuts<'a> {
    core: &'a Part,
    best: &'a Best<'a>,
    effort: &'a Effort<'a>,
    zero_half: ZeroHalf,
    /// The search starts anew once the cutoff is below this.
    restart_below: f64,
    pivots: usize,
}

/// Searches the full cover `part`, which holds a cover better than the best if there is one.
pub(super) fn prove(mut part: Part, best: &Best, effort: &Effort) -> Result<()> {
    let run = effort.run;
    while !best.is_proven() && !effort.is_over() {
        let relaxation = best.relax(&mut part, ASCENT_STEPS, run);
        effort.spend(relaxation.work);
        best.raise(relaxation.bound);
        if best.is_proven() {
            break;
        }
        let Some(core) = part.restricted(&relaxation.decisions(best.cutoff())) else {
            best.raise(f64::INFINITY);
            break;
        };
        part = if run.settings.reduce { core.reduced(run) } else { core };
        if part.is_solved() {
            best.offer(&part, &[]);
            best.raise(f64::INFINITY);
            break;
        }
        run.record("core_sets", part.names.len());
        let mut reduced_costs = part.priced().reduced_costs;
        let place = (RESTART_SHARE * reduced_costs.len() as f64) as usize;
        let room = *reduced_costs.select_nth_unstable_by(place, f64::total_cmp).1;
        let rows =
            part.cover.rows.iter().map(|row| WholeRow::at_least(row.iter().copied().map(Var), 1));
        let mut cuts = Cuts {
            core: &part,
            best,
            effort,
            zero_half: ZeroHalf::new(rows.collect(), run),
            restart_below: (relaxation.bound + room).min(best.cutoff()),
            pivots: 0,
        };
        let mut lp = Relaxation::new(&part.cover.model(|column| column, |row| row), run)?;
        if branch_and_cut::search(&mut lp, &mut cuts, run)? {
            best.raise(f64::INFINITY);
        } else if best.cutoff() >= cuts.restart_below {
            break;
        }
    }
    Ok(())
}

impl Cuts<'_> {
    /// A pivot costs about one pass over the matrix.
    fn count_work(&mut self, lp: &Relaxation) {
        let pivots = lp.pivots() - std::mem::replace(&mut self.pivots, lp.pivots());
        self.effort.spend(
            (pivots + 20) * self.core.cover.size() + std::mem::take(&mut self.zero_half.work),
        );
    }
}

impl Plugin for Cuts<'_> {
    fn separate(&mut self, lp: &mut Relaxation, stage: Stage, _: &Run) -> Result<()> {
        self.count_work(lp);
        if !stage.is_integral && stage.depth == 0 && self.node_limit() > 0 {
            self.zero_half.separate(lp);
        }
        Ok(())
    }

    fn improve(&mut self, lp: &Relaxation, _: Stage, run: &Run) -> Result<()> {
        self.count_work(lp);
        self.offer(lp, run);
        Ok(())
    }

    fn offer(&mut self, lp: &Relaxation, _: &Run) {
        self.best.offer(self.core, &self.core.cover.rounded(lp.values()));
    }

    fn cutoff(&self, _: &Run) -> f64 {
        self.best.cutoff() - self.core.taken_cost
    }

    fn bound(&mut self, cost: f64, _: &Run) {
        self.best.raise(self.core.taken_cost + cost);
    }

    fn importance(&self, var: Var) -> f64 {
        let cover = &self.core.cover;
        (cover.costs[var.index()] * cover.columns.get(var.index()).len() as f64).sqrt()
    }

    fn node_limit(&self) -> usize {
        if self.effort.is_over() || self.best.cutoff() < self.restart_below {
            0
        } else {
            usize::MAX
        }
    }
}
