//! The stages of a solve: reduce, greedy, Lagrangian fixing, local search, branch and bound, and
//! the MIP.

use super::best::Best;
use super::effort::Effort;
use super::heuristics::{Heuristics, Mix};
use super::instance::{Cover, Found};
use super::linear;
use super::part::Part;
use super::search::Search;
use crate::engines::budget::{Decision, Fit};
use crate::solve::{Run, WorkLimit};
use crate::{Error, Result, mip};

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

/// The heuristics end after this many passes over the matrix without success.
const SHORT_POLISH: usize = 200;
const LONG_POLISH: usize = 200_000;
const MOST_PATIENCE: usize = 3_000_000_000;

/// The steps of the first ascent, whose rounding sets the target of the second.
const ASCENT_STEPS: [usize; 2] = [50, 400];

/// The work that dynamic programming may do before the search.
const ELIMINATION_EFFORT: usize = 300_000_000;

/// The entries that branch and bound visits before it counts as stalled.
const SEARCH_EFFORT: usize = 200_000_000;
const SEARCH_PASSES: usize = 4000;
const PARTIAL_SEARCH_EFFORT: usize = 2_000_000_000;

/// In a denser matrix the LP is slower than the Lagrangian search, which pays only where cuts have
/// a small gap to close.
const SMALL_GAP: f64 = 0.06;
const MOST_DENSITY: f64 = 0.03;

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

    /// Looks for a cover of at most `count` columns, which must all cost 1.
    pub fn at_most(&self, count: usize, plan: Plan, start: &[u32], run: &Run) -> Result<Fit> {
        let (cover, is_proven) = self.solve_for(Some(count as f64), plan, start, run, &|_| {})?;
        Ok(match is_proven {
            _ if cover.len() <= count => Fit::Found(cover),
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
        if let Plan::Within(effort) = plan {
            effort.spend(4 * SHORT_POLISH * part.cover.size());
        }
        match plan {
            Plan::LocalSearch => polish(part, Mix::RowWeighting, LONG_POLISH, &best, run),
            Plan::Lagrangian => drop(tighten(&mut part, &best, run)),
            Plan::ThreePhase | Plan::Heuristic => {
                let mix = if matches!(plan, Plan::Heuristic) { Mix::Both } else { Mix::ThreePhase };
                if let Some(core) = tighten(&mut part, &best, run) {
                    polish(core, mix, LONG_POLISH, &best, run);
                }
            }
            Plan::Mip => {
                if run.settings.warm_start {
                    polish(part.clone(), Mix::RowWeighting, SHORT_POLISH, &best, run);
                }
                run.phase("search");
                hand_over(&part, &part, &best, run)?;
            }
            Plan::Exact | Plan::Within(_) => {
                if let Some(core) = tighten(&mut part, &best, run)
                    && run.settings.warm_start
                {
                    polish(core, Mix::Both, SHORT_POLISH, &best, run);
                }
                run.phase("search");
                if !best.is_proven() && !run.should_stop() {
                    match run.settings.reduce.then(|| part.split()).flatten() {
                        Some(components) => prove_each(&part, components, &best, plan, run)?,
                        None => prove(&part, &best, plan, run)?,
                    }
                }
            }
        }
        Ok((outer.completed(&best.cover()), best.is_proven()))
    }
}

fn polish(part: Part, mix: Mix, passes: usize, best: &Best, run: &Run) {
    let size = part.cover.size();
    // Tiny instances have few covers to visit.
    let patience = (passes.min(size.saturating_mul(size) / 50) * size).min(MOST_PATIENCE);
    Heuristics::new(part, mix, run).run(patience, best, run);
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

/// Solves a detached part. A search that stalls is passed to the back end, unless that is the weak
/// microlp.
fn prove(part: &Part, best: &Best, plan: Plan, run: &Run) -> Result<()> {
    let search = |part: Part, effort: &Effort| {
        let mut search = Search::new(effort);
        let left = search.finish(part, best);
        run.count(
            if matches!(plan, Plan::Within(_)) { "cover_nodes" } else { "nodes" },
            search.nodes,
        );
        left
    };
    if let Plan::Within(limit) = plan {
        return search(part.clone(), &Effort::new(run, limit, &|_| false)).map(drop);
    }
    let stages = |listener: &dyn Fn(usize) -> bool| {
        let unlimited = WorkLimit::unlimited();
        let effort = Effort::new(run, &unlimited, listener);
        if !part.cover.is_partial()
            && let Some(columns) = part.cover.by_elimination(ELIMINATION_EFFORT, &effort)
        {
            run.count("solved_by_elimination", 1);
            best.offer(part, &columns);
            best.raise(f64::INFINITY);
            return Ok(());
        }
        let cover = &part.cover;
        let density =
            cover.rows.entry_count() as f64 / (cover.rows.len() * cover.costs.len()) as f64;
        let is_tight = best.cutoff() - best.bound() <= SMALL_GAP * best.cutoff();
        let suits_lp = run.settings.abilities().takes_over_searches
            && (cover.is_partial() || is_tight || density <= MOST_DENSITY);
        if !suits_lp {
            return search(part.clone(), &effort).map(drop);
        }
        let limit = WorkLimit::new(if cover.is_partial() {
            PARTIAL_SEARCH_EFFORT
        } else {
            SEARCH_EFFORT.min(SEARCH_PASSES * cover.size())
        });
        let Some(left) = search(part.clone(), &Effort::new(run, &limit, listener))? else {
            return Ok(());
        };
        mip::try_backend(run, || {
            if cover.is_partial() {
                hand_over(part, &left, best, run)
            } else {
                linear::prove(left.clone(), best, &effort)
            }
        })?;
        // An LP solver cannot finish the proof if costs span too many magnitudes.
        if !best.is_proven() && !run.should_stop() {
            search(left, &effort)?;
        }
        Ok(())
    };
    if run.settings.warm_start {
        Heuristics::new(part.clone(), Mix::Both, run).beside(part, best, run, stages)
    } else {
        stages(&|_| false)
    }
}

/// Lets the back end choose among the columns of `left` and of the best cover, which is its start.
pub(super) fn hand_over(part: &Part, left: &Part, best: &Best, run: &Run) -> Result<()> {
    if best.is_proven() || run.should_stop() {
        return Ok(());
    }
    let start = best.cover();
    let mut allowed = vec![false; part.names.len()];
    start
        .iter()
        .chain(&left.names)
        .chain(&left.taken)
        .for_each(|&column| allowed[column as usize] = true);
    part.cover.solve_model(&allowed, &start, run, |found| match found {
        Found::Cover(columns) => best.offer(part, columns),
        Found::Bound(bound) => best.raise(bound),
    })
}

/// Solves the components of a detached part one by one. Each starts from its share of the best
/// cover and the bound.
fn prove_each(
    part: &Part,
    components: Vec<Part>,
    best: &Best,
    plan: Plan,
    run: &Run,
) -> Result<()> {
    run.count("components", components.len());
    let mut is_chosen = vec![false; part.names.len()];
    best.cover().iter().for_each(|&column| is_chosen[column as usize] = true);
    let share = |component: &Part| -> Vec<u32> {
        (0..)
            .zip(&component.names)
            .filter(|(_, name)| is_chosen[**name as usize])
            .map(|(column, _)| column)
            .collect()
    };
    let mut covers: Vec<Vec<u32>> =
        components.iter().map(|component| component.completed(&share(component))).collect();
    let bound_of = |component: &Part| component.priced().bound.max(0.0);
    let mut bounds: Vec<f64> = components.iter().map(bound_of).collect();
    let mut unreported = 0;
    for (index, component) in
        components.iter().enumerate().take_while(|_| !run.should_stop() && !best.is_proven())
    {
        // A report costs a pass over the whole instance, so small components share one.
        unreported += component.cover.size();
        let is_heard = 50 * unreported >= part.cover.size();
        let relay = |found: Found| match found {
            _ if !is_heard => {}
            Found::Cover(columns) => {
                let others = covers[..index].iter().chain(&covers[index + 1..]).flatten().copied();
                best.offer(part, &others.chain(component.completed(columns)).collect::<Vec<_>>());
            }
            Found::Bound(bound) => {
                best.raise(bounds[..index].iter().chain(&bounds[index + 1..]).sum::<f64>() + bound)
            }
        };
        let alone = component.detached();
        let own = Best::new(&alone, &share(component), &relay);
        own.raise(bounds[index]);
        prove(&alone, &own, plan, run)?;
        let found = (component.completed(&own.cover()), own.bound());
        drop(own);
        (covers[index], bounds[index]) = found;
        if is_heard {
            unreported = 0;
        }
    }
    best.offer(part, &covers.concat());
    best.raise(bounds.iter().sum());
    Ok(())
}
