//! The exact methods.

use std::cell::LazyCell;

use super::gains::{Route, State};
use super::group::Group;
use super::levels::Levels;
use super::{centrality, heuristics};
use crate::engines::budget::{Budget, Decision};
use crate::engines::local_search::Partial;
use crate::engines::majorants;
use crate::engines::shortcuts::model::{FlowModel, Names};
use crate::engines::shortcuts::{Pair, Payoff, Point, Shortcut, ShortcutGraph, ShortcutProblem};
use crate::graph::Vertex;
use crate::graph::paths::UNREACHED;
use crate::mip::Model;
use crate::solve::{Item, Run};
use crate::{Error, Result};

/// With a larger budget, local search takes far longer than the first bound.
const QUICK_BUDGET: usize = 10;

/// Gives the run a solution and a bound. `early` runs before local search.
fn warm_start(group: &Group, run: &Run, early: impl FnOnce() -> Result<()>) -> Result<()> {
    run.bound(group.pairs.total());
    let start = heuristics::begin_at_hubs(group, run)?;
    if run.settings.warm_start {
        early()?;
        heuristics::search_from(group, start, run)?;
    }
    Ok(())
}

pub(super) fn solve(group: &Group, run: &Run) -> Result<()> {
    let budget = group.limits(run);
    let levels = LazyCell::new(|| {
        run.phase("reduce");
        group.is_monotone().then(|| Levels::new(group, run)).flatten()
    });
    warm_start(group, run, || {
        let pays = budget.most_items() > QUICK_BUDGET
            && group.pairs.scored_count() <= heuristics::SEARCHED_PAIRS;
        if pays && let Some(levels) = &*levels {
            majorants::bound_root(levels, levels.start(), &budget, run)?;
        }
        Ok(())
    })?;
    if let Some(levels) = &*levels {
        return majorants::search(levels, levels.start(), &budget, run);
    }
    if run.should_stop() {
        return Ok(());
    }
    run.phase("search");
    let all = Vec::from_iter(0..group.candidates.len() as u32);
    if group.is_monotone() {
        run.notes.add(
            "the tables of the level bound are too large, so all sets of candidates are tried; \
             give fewer --candidates or --evaluation-vertices",
        );
        run.bound(centrality::of(group, &group.adjacency_with(&all)).value);
    } else {
        run.notes.add(
            "some candidates miss the group and may lower the objective, so all sets of them are \
             tried",
        );
    }
    run.offer(&[]);
    enumerate(&State::new(group, run), &all, &budget);
    run.exhausted();
    Ok(())
}

/// Tries every way to add one or more of `later` within the budget.
fn enumerate(state: &State, later: &[u32], budget: &Budget) {
    let group = state.group;
    let run = state.run;
    let mut decisions = vec![Decision::Out; group.candidates.len()];
    later.iter().for_each(|&position| decisions[position as usize] = Decision::Free);
    state.added.iter().for_each(|&position| decisions[position as usize] = Decision::In);
    let room = budget.most_items() - state.added.len();
    if room == 0 || budget.best(&vec![0.0; decisions.len()], &decisions).is_none() {
        return;
    }
    let (value, gains) = state.gains(later);
    run.count("nodes", 1);
    for (place, gain) in gains.into_iter().enumerate().take_while(|_| !run.should_stop()) {
        if value + gain >= run.cutoff() {
            run.offer(&group.items(&[&state.added[..], &[later[place]]].concat()));
        }
        if room > 1 && place + 1 < later.len() {
            enumerate(&state.with(&[later[place]]), &later[place + 1..], budget);
        }
    }
}

/// Restates coverage with candidates that all touch the group as shortcuts.
///
/// A pair is covered by a path with a new edge that is no longer than its old distance. New edges
/// are made a little shorter than 1, so that such a path is just one that beats the old distance.
/// A zone has a second point for arrivals, from which nothing leads on.
fn as_shortcuts(state: &State) -> Result<ShortcutProblem> {
    let Group { graph, candidates, .. } = state.group;
    let budget = state.group.limits(state.run).most_items();
    let discount = 1.0 / (budget.max(1) + 1) as f64;
    let count = graph.vertex_count();
    let entrance = |vertex: Vertex| vertex + if graph.is_zone(vertex) { count as Point } else { 0 };
    let shortcut = |&(member, other): &(Vertex, Vertex)| Shortcut {
        item: Item::Edge(member, other),
        arc: (member, entrance(other)),
        back: Some((other, entrance(member))),
        before: f64::INFINITY,
        after: 1.0 - discount,
    };
    let pair = |Route { source, target, paths }| {
        let distance = if paths.hops == UNREACHED { f64::INFINITY } else { paths.hops.into() };
        Pair {
            origin: source,
            destination: entrance(target),
            weight: state.weight,
            distance,
            limit: distance.min(count as f64) - discount / 2.0,
        }
    };
    let arcs = graph
        .edges()
        .iter()
        .flat_map(|&(one, other)| [(one, entrance(other), 1.0), (other, entrance(one), 1.0)]);
    let points = if graph.has_zones() { 2 * count } else { count };
    Ok(ShortcutProblem {
        network: ShortcutGraph::new(
            points,
            arcs.collect(),
            candidates.iter().map(shortcut).collect(),
        ),
        pairs: state.open_routes()?.into_iter().map(pair).collect(),
        payoff: Payoff::Threshold,
        budget,
        fixed: Vec::new(),
        base: state.value(),
    })
}

fn with_model<T>(group: &Group, run: &Run, work: impl FnOnce(FlowModel) -> Result<T>) -> Result<T> {
    run.phase("model");
    let problem = as_shortcuts(&State::new(group, run))?;
    let label = |vertex| group.graph.label(vertex).to_owned();
    let point = |point: Point| match point.checked_sub(group.graph.vertex_count() as Point) {
        Some(zone) => label(zone) + ".end",
        None => label(point),
    };
    let names = Names { label: &label, decision: "add", success: "covered", point: &point };
    work(FlowModel::new(&problem, &names, run)?)
}

fn require_monotone(group: &Group) -> Result<()> {
    let fault = || {
        Error::usage("the flow model needs candidates that all touch the group; use --method exact")
    };
    group.is_monotone().then_some(()).ok_or_else(fault)
}

pub(super) fn mip(group: &Group, run: &Run) -> Result<()> {
    require_monotone(group)?;
    warm_start(group, run, || Ok(()))?;
    with_model(group, run, |flows| flows.solve(run))
}

pub(super) fn model(group: &Group, run: &Run) -> Result<Model> {
    require_monotone(group)?;
    with_model(group, run, |flows| Ok(flows.model))
}
