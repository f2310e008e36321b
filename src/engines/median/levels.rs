//! The iterative integer programs ILPind and GROVER: solve the level model, raise the cap of each
//! client that has reached it, and repeat.

use super::exact::begin_search;
use super::instance::{Median, distinct};
use super::models::{level_model, unreached};
use super::root::Root;
use crate::Result;
use crate::engines::costs::Site;
use crate::mip::{self, End, Event, Model};
use crate::solve::tolerance::SHORT_SUM;
use crate::solve::{Item, Run};

/// ILPind's first model tells apart the distances up to this many hops.
const FIRST_HOPS: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    /// Whether the first caps lie just beyond the best group, as in GROVER.
    pub caps_from_group: bool,
    /// Whether Lagrangian bounds first rule out what sites they can.
    pub uses_core: bool,
}

pub(crate) fn solve(median: &Median, plan: Plan, run: &Run) -> Result<()> {
    let Some(mut root) = Root::begin(median, plan.uses_core, run)? else { return Ok(()) };
    if plan.uses_core {
        run.phase("bound");
        root.converge()?;
        if !begin_search(&mut root) {
            return Ok(());
        }
    }
    let live = root.live.clone();
    iterate(&mut root, live, plan.caps_from_group).map(drop)
}

/// GROVER's last model, whose optimum is the instance's. It takes two runs of its own, since the
/// bounds that pick its columns may prove the optimum, which ends a run. `None` if there is nothing
/// to choose.
pub(crate) fn last_model(
    median: &Median,
    uses_core: bool,
    [first, second]: [&Run; 2],
) -> Result<Option<Model>> {
    let Some(mut root) = Root::begin(median, true, first)? else { return Ok(None) };
    root.fixes = uses_core;
    root.converge()?;
    begin_search(&mut root);
    if let Some(group) = median.best_group(first) {
        median.offer(&group, second);
    }
    root.run = second;
    let sites = distinct(root.core.iter().chain(&root.live).copied());
    iterate(&mut root, sites, true)
}

/// `sites` must include all that a better group may hold. Returns the last model.
fn iterate(root: &mut Root, sites: Vec<Site>, caps_from_group: bool) -> Result<Option<Model>> {
    let median = root.median;
    let run = root.run;
    root.look_at_best();
    let sites = distinct(sites.into_iter().chain(root.group.iter().copied()));
    let Root { strides, nearest, radii, table, .. } = root;
    let mut caps = median.limited(|client| {
        let least = if strides.is_discrete {
            strides.cost(client, FIRST_HOPS)
        } else {
            strides.beyond(client, 0.0)
        };
        let known = if strides.is_discrete {
            nearest.first[client]
        } else {
            nearest.first[client].max(radii[client])
        };
        if caps_from_group && known < median.far {
            least.max(strides.beyond(client, known))
        } else {
            least
        }
    });
    let sign = run.sense().sign();
    let mut doubtful = Vec::new();
    let step = median.costs.step().size();
    loop {
        // The model's values must keep to the step, or its bound is rounded up past its optimum.
        if step > 0.0 {
            caps = median.limited(|client| {
                caps[client].max((caps[client] / step * (1.0 - SHORT_SUM)).ceil() * step)
            });
        }
        run.phase("model");
        let Some(mut choice) = level_model(median, table, &sites, &caps, run)? else {
            return Ok(None);
        };
        choice.require_reach(median, &sites, &doubtful, run)?;
        let model = choice.model;
        run.phase("search");
        run.count("iterations", 1);
        let solved =
            mip::solve(&model, run, run.best_solution().as_deref(), |event| match event {
                Event::Solution(values) => drop(run.offer(&model.decode(values))),
                Event::Bound(bound) => median.report(sign * bound, run),
            })?;
        if solved.end == End::Infeasible {
            run.infeasible("the model has no solution");
        }
        let Some(values) =
            solved.values.filter(|_| solved.end == End::Optimal && !run.should_stop())
        else {
            return Ok(Some(model));
        };
        let costs =
            median.costs.least(&Item::only_singles(&model.decode(&values)).unwrap_or_default());
        let missed = unreached(&costs);
        let needed =
            median.limited(|client| if costs[client].is_finite() { costs[client] } else { 0.0 });
        if missed.is_empty() && needed.iter().zip(&caps).all(|(needed, cap)| needed <= cap) {
            if let Some((bound, best)) = solved.bound.zip(run.best_objective())
                && run.step().forgives_backend(best, sign * (best - bound))
            {
                run.exhausted();
            }
            return Ok(Some(model));
        }
        doubtful.extend(missed);
        caps = median.limited(|client| match needed[client] {
            cost if cost < caps[client] => caps[client],
            // No number of hops reaches the cost of a reciprocal distance without a path.
            cost if strides.distance(client, cost).is_infinite() => cost,
            _ if strides.is_discrete => strides.beyond(client, caps[client]),
            cost => strides.beyond(client, cost),
        });
    }
}
