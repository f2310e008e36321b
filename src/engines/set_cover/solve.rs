//! The stages of a solve: reduce, greedy, Lagrangian fixing, local search, branch and bound, and
//! the MIP.

use super::best::Best;
use super::prove::{hand_over, prove, prove_each};
use crate::base::memory;

use crate::solve::tolerance::EQUAL;

use super::heuristics::{Heuristics, Mix};
use super::instance::{Cover, Found};

use super::part::Part;

use crate::engines::budget::{Decision, Fit};
use crate::solve::{Run, WorkLimit};
use crate::{Error, Result};

/// Which stages to run.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Plan<'a> {
    /// Greedy and row weighting.
    LocalSearch,
    /// The Lagrangian heuristic of Caprara, Fischetti and Toth.
    ThreePhase,
    /// A bound, with covers rounded from the relaxation.
    Lagrangian,
    /// The bound, then both heuristics on the columns that fixing leaves.
    Heuristic,
    /// The back end on the reduced instance.
    Mip,
    /// All of them.
    Exact,
    /// All but the back end, for as long as the effort lasts.
    Within(&'a WorkLimit),
}

/// What the copies of the matrix take, before a search goes deep.
const BYTES_PER_ENTRY: f64 = 50.0;

/// The heuristics end after this many passes over the matrix without success.
const SHORT_POLISH: usize = 200;
const LONG_POLISH: usize = 200_000;
const MOST_PATIENCE: usize = 3_000_000_000;

/// The steps of the first ascent, whose rounding sets the target of the second.
const ASCENT_STEPS: [usize; 2] = [50, 400];

impl Cover {
    /// The best cover that `plan` finds, for a feasible instance. `start` may be any columns to
    /// begin near.
    ///
    /// It only reads limits and settings from `run`, and adds to its counters.
    pub fn solve(
        &self,
        plan: Plan,
        start: &[u32],
        run: &Run,
        report: impl Fn(Found) + Sync,
    ) -> Result<Vec<u32>> {
        Ok(self.solve_for(None, plan, start, run, &report)?.0)
    }

    /// Looks for a cover that costs at most `limit`.
    pub fn at_most(&self, limit: f64, plan: Plan, start: &[u32], run: &Run) -> Result<Fit> {
        let (cover, is_proven) = self.solve_for(Some(limit), plan, start, run, &|_| {})?;
        Ok(match is_proven {
            _ if self.cost(&cover) <= limit => Fit::Found(cover),
            // A search does not tell costs apart that are this close.
            _ if self.cost(&cover) <= limit * (1.0 + 2.0 * EQUAL) => Fit::Unknown,
            true => Fit::Impossible,
            false => Fit::Unknown,
        })
    }

    /// The best cover, and whether it is proven that none is wanted instead.
    fn solve_for(
        &self,
        enough: Option<f64>,
        plan: Plan,
        start: &[u32],
        run: &Run,
        report: &(dyn Fn(Found) + Sync),
    ) -> Result<(Vec<u32>, bool)> {
        if enough.is_none() {
            report(Found::Cover(&self.minimal((0..self.costs.len() as u32).collect())));
        }
        report(Found::Bound(0.0));
        memory::require(BYTES_PER_ENTRY * self.size() as f64, "this cover", "try --method greedy")?;
        let mut outer = Part::of(self)
            .ok_or_else(|| Error::Internal("the cover instance is infeasible".to_owned()))?;
        let first = outer.completed(&outer.cover_near(start));
        report(Found::Cover(&first));
        if enough.is_some_and(|enough| self.cost(&first) <= enough) {
            return Ok((first, true));
        }
        if run.settings.reduce {
            run.phase("reduce");
            outer = outer.reduced(run);
        }
        if run.settings.reduce && enough.is_none() && !matches!(plan, Plan::Within(_)) {
            run.reduced("forced_sets", outer.taken.len());
            run.reduced("dropped_sets", self.costs.len() - outer.taken.len() - outer.names.len());
            run.reduced("dropped_elements", self.rows.len() - outer.cover.rows.len());
        }
        let relay = |found: Found| match found {
            Found::Cover(columns) => report(Found::Cover(&outer.completed(columns))),
            Found::Bound(bound) => report(Found::Bound(outer.taken_cost + bound)),
        };
        let mut part = outer.detached();
        let best = Best::new(&part, &outer.cover_near(&first), &relay)
            .wanting(enough.map(|enough| enough - outer.taken_cost));
        relay(Found::Bound(0.0));
        run.phase("heuristic");
        let limit = if let Plan::Within(limit) = plan { Some(limit) } else { None };
        limit.inspect(|limit| limit.spend(4 * SHORT_POLISH * part.cover.size()));
        match plan {
            Plan::LocalSearch => polish(&part, Mix::RowWeighting, LONG_POLISH, &best, run),
            Plan::Lagrangian => drop(tighten(&mut part, &best, run)),
            Plan::ThreePhase | Plan::Heuristic => {
                let mix = if matches!(plan, Plan::Heuristic) { Mix::Both } else { Mix::ThreePhase };
                if let Some(core) = tighten(&mut part, &best, run) {
                    polish(&core, mix, LONG_POLISH, &best, run);
                }
            }
            Plan::Mip => {
                if run.settings.warm_start {
                    polish(&part, Mix::RowWeighting, SHORT_POLISH, &best, run);
                }
                run.phase("search");
                hand_over(&part, &part, &best, run)?;
            }
            Plan::Exact | Plan::Within(_) => {
                if let Some(core) = tighten(&mut part, &best, run)
                    && run.settings.warm_start
                {
                    polish(&core, Mix::Both, SHORT_POLISH, &best, run);
                }
                run.phase("search");
                if !best.is_proven() && !run.should_stop() {
                    match run.settings.reduce.then(|| part.split()).flatten() {
                        Some(components) => prove_each(&part, components, &best, limit, run)?,
                        None => prove(&part, &best, limit, run)?,
                    }
                }
            }
        }
        Ok((outer.completed(&best.cover()), best.is_proven()))
    }
}

fn polish(part: &Part, mix: Mix, passes: usize, best: &Best, run: &Run) {
    let size = part.cover.size();
    // Tiny instances have few covers to visit.
    let patience = (passes.min(size.saturating_mul(size) / 50) * size).min(MOST_PATIENCE);
    Heuristics::new(part, mix, best, run).run(patience, best, run);
}

/// Raises the bound, and returns what is left without the columns that no better cover holds.
fn tighten(part: &mut Part, best: &Best, run: &Run) -> Option<Part> {
    if best.is_proven() {
        return None;
    }
    best.raise(best.relax(part, ASCENT_STEPS[0], run).bound);
    let relaxation = best.relax(part, ASCENT_STEPS[1], run);
    best.raise(relaxation.bound);
    if best.is_proven() || run.should_stop() {
        return None;
    }
    let decisions = relaxation.decisions(best.cutoff());
    if best.enough().is_none() {
        run.reduced(
            "sets_fixed_by_bound",
            decisions.iter().filter(|&&decision| decision != Decision::Free).count(),
        );
    }
    let core = part.restricted(&decisions);
    core.iter().for_each(|core| best.offer(core, &core.cover.rounded(&core.duals.primal)));
    let core = core.filter(|core| !core.is_solved());
    best.raise(if core.is_some() { relaxation.bound } else { f64::INFINITY });
    core
}
