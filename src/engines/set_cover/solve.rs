//! The stages of a solve: reduce, greedy, Lagrangian fixing, local search, branch and bound, and
//! the MIP.

use super::part::Part;
use super::search::{Best, Search};
use super::{Cover, Fate, Found};
use crate::solve::{Run, WorkLimit};
use crate::{Error, Result, mip};

/// Which stages to run.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Plan<'a> {
    /// Greedy and local search.
    LocalSearch,
    /// A bound, with covers rounded from the relaxation.
    Lagrangian,
    /// Both, with the local search on the columns that fixing leaves.
    Heuristic,
    /// The back end on the reduced instance.
    Mip,
    /// All of them.
    Exact,
    /// All but the back end, for as long as the effort lasts.
    Within(&'a WorkLimit),
}

/// Local search visits about this many entries for each one in the matrix.
const SHORT_POLISH: usize = 200;
const LONG_POLISH: usize = 50_000;
/// The entries that branch and bound visits before it counts as stalled.
const SEARCH_EFFORT: usize = 2_000_000_000;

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
        report(Found::Cover(&self.minimal((0..self.costs.len() as u32).collect())));
        report(Found::Bound(0.0));
        let mut outer = Part::of(self)
            .ok_or_else(|| Error::Internal("the cover instance is infeasible".to_owned()))?;
        let first = outer.completed(&outer.cover_near(start));
        report(Found::Cover(&first));
        if run.settings.reduce {
            run.phase("reduce");
            outer = outer.reduced(run);
        }
        if run.settings.reduce && !matches!(plan, Plan::Within(_)) {
            run.reduced("forced_sets", outer.taken.len());
            run.reduced("dropped_sets", self.costs.len() - outer.taken.len() - outer.names.len());
            run.reduced("dropped_elements", self.rows.len() - outer.cover.rows.len());
        }
        let relay = |found: Found| match found {
            Found::Cover(columns) => report(Found::Cover(&outer.completed(columns))),
            Found::Bound(bound) => report(Found::Bound(outer.taken_cost + bound)),
        };
        let mut part = outer.detached();
        let best = Best::new(&part, &outer.cover_near(&first), &relay);
        relay(Found::Bound(0.0));
        run.phase("heuristic");
        if let Plan::Within(effort) = plan {
            effort.spend(4 * SHORT_POLISH * part.cover.size());
        }
        match plan {
            Plan::LocalSearch => polish(&part, &best, LONG_POLISH, run),
            Plan::Lagrangian => tighten(&mut part, &best, None, run),
            Plan::Heuristic => tighten(&mut part, &best, Some(LONG_POLISH), run),
            Plan::Mip => {
                if run.settings.warm_start {
                    polish(&part, &best, SHORT_POLISH, run);
                }
                run.phase("search");
                hand_over(&part, &part, &best, run)?;
            }
            Plan::Exact | Plan::Within(_) => {
                tighten(&mut part, &best, run.settings.warm_start.then_some(SHORT_POLISH), run);
                run.phase("search");
                if !best.is_proven() && !run.should_stop() {
                    match run.settings.reduce.then(|| part.split()).flatten() {
                        Some(components) => prove_each(&part, components, &best, plan, run)?,
                        None => prove(&part, &best, plan, run)?,
                    }
                }
            }
        }
        Ok(outer.completed(&best.cover()))
    }
}

fn polish(part: &Part, best: &Best, passes: usize, run: &Run) {
    const MOST_EFFORT: usize = 1_000_000_000;
    if !best.is_proven() && !run.should_stop() {
        let size = part.cover.size();
        // Tiny instances have few covers to visit.
        let effort = (passes.min(size * size / 50) * size).min(MOST_EFFORT);
        best.offer(part, &part.cover.improved(part.cover_near(&best.cover()), effort, run));
    }
}

/// Raises the bound, drops the columns that no better cover holds, and polishes on the rest.
fn tighten(part: &mut Part, best: &Best, passes: Option<usize>, run: &Run) {
    if best.is_proven() {
        return;
    }
    best.raise(best.relax(part, 50, run).bound);
    let relaxation = best.relax(part, 400, run);
    best.raise(relaxation.bound);
    if best.is_proven() || run.should_stop() {
        return;
    }
    let fates = relaxation.fates(best.cutoff());
    run.reduced("sets_fixed_by_bound", fates.iter().filter(|&&fate| fate != Fate::Open).count());
    match (part.restricted(&fates), passes) {
        (None, _) => best.raise(f64::INFINITY),
        (Some(core), Some(passes)) => polish(&core, best, passes, run),
        (Some(core), None) => best.offer(&core, &core.cover.rounded(&core.duals.primal)),
    }
    best.raise(relaxation.bound);
}

/// Solves a detached part. A search that stalls is passed to the back end, unless that is the weak
/// microlp.
fn prove(part: &Part, best: &Best, plan: Plan, run: &Run) -> Result<()> {
    let search = |part: Part, effort: &WorkLimit| {
        let mut search = Search::new(run, effort);
        let left = search.finish(part, best);
        run.count(
            if matches!(plan, Plan::Within(_)) { "cover_nodes" } else { "nodes" },
            search.nodes,
        );
        left
    };
    if let Plan::Within(effort) = plan {
        return search(part.clone(), effort).map(drop);
    }
    let Some(left) = search(part.clone(), &WorkLimit::new(SEARCH_EFFORT))? else { return Ok(()) };
    if run.settings.warm_start && !run.should_stop() {
        best.offer(
            &left,
            &left.cover.improved(left.cover_near(&best.cover()), SEARCH_EFFORT / 2, run),
        );
    }
    mip::try_backend(run, || hand_over(part, &left, best, run))?;
    // The back end cannot finish the proof if costs span too many magnitudes.
    if !best.is_proven() && !run.should_stop() {
        search(left, &WorkLimit::unlimited())?;
    }
    Ok(())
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
    let bound_of = |component: &Part| {
        component.cover.relax(&mut component.duals.clone(), 0.0, 0, run).bound.max(0.0)
    };
    let mut bounds: Vec<f64> = components.iter().map(bound_of).collect();
    let mut unreported = 0;
    for (index, component) in components.iter().enumerate().take_while(|_| !run.should_stop()) {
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
