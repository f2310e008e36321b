//! The exact methods.

use super::gains::{Route, State};
use super::group::Group;
use super::{centrality, heuristics};
use crate::engines::local_search::Partial;
use crate::engines::shortcuts::model::{FlowModel, Names};
use crate::engines::shortcuts::{
    Evaluator, Pair, Payoff, Shortcut, ShortcutGraph, ShortcutProblem, search,
};
use crate::graph::paths::{self, UNREACHED};
use crate::mip::Model;
use crate::solve::{Item, Run};
use crate::{Error, Result};

fn length(hops: u32) -> f64 {
    if hops == UNREACHED { f64::INFINITY } else { f64::from(hops) }
}

/// Restates an instance whose candidates all touch the group.
///
/// A pair can gain only from a path with a new edge that is no longer than its old distance. New
/// edges are made a little shorter than 1, so that such a path is just one that beats the old
/// distance. Coverage then gains exactly what the problem says, and betweenness at most that.
fn problem(state: &State) -> Result<ShortcutProblem> {
    let Group { graph, candidates, measure, .. } = state.group;
    let budget = state.group.budget.min(candidates.len());
    let discount = 1.0 / (budget.max(1) + 1) as f64;
    let mut shortcuts = Vec::new();
    for edges in candidates.chunk_by(|a, b| a.0 == b.0) {
        let hops = paths::hops(graph.outgoing(), &[edges[0].0], |_, _| true);
        shortcuts.extend(edges.iter().map(|&(member, other)| Shortcut {
            item: Item::Edge(member, other),
            arc: (member, other),
            back: Some((other, member)),
            before: length(hops[other as usize]),
            after: 1.0 - discount,
        }));
    }
    let pair = |Route { source, target, paths }| Pair {
        origin: source,
        destination: target,
        weight: state.weight * (1.0 - measure.value(paths.share)),
        distance: length(paths.hops),
        limit: length(paths.hops).min(graph.vertex_count() as f64) - discount / 2.0,
    };
    let arcs = graph
        .edges()
        .iter()
        .flat_map(|&(one, other)| [(one, other, 1.0), (other, one, 1.0)])
        .collect();
    Ok(ShortcutProblem {
        network: ShortcutGraph::new(graph.vertex_count(), arcs, shortcuts),
        pairs: state.open_routes()?.into_iter().map(pair).collect(),
        payoff: Payoff::Threshold,
        budget,
        base: state.gains(&[]).0,
    })
}

impl Evaluator for State<'_> {
    fn objectives(&self, chosen: &[u32], lasts: &[u32]) -> Vec<f64> {
        let (value, gains) = self.with(chosen).gains(lasts);
        gains.into_iter().map(|gain| value + gain).collect()
    }
}

/// Gives the run a solution and a bound.
fn warm_start(group: &Group, run: &Run) -> Result<()> {
    run.bound(group.pairs.total());
    run.offer(&[]);
    State::require_memory(group)?;
    if run.settings.warm_start && !run.should_stop() {
        heuristics::local_search(group, run)
    } else {
        Ok(())
    }
}

/// A node of the search looks at each pair with each candidate, while enumeration gets all gains
/// from one sweep for each vertex. On larger instances the bound does not prune enough to pay for
/// that.
fn suits_the_search(group: &Group) -> bool {
    group.candidates.len() <= 2000
        && group.candidates.len().saturating_mul(group.pairs.scored_count()) <= 2_000_000
}

pub(super) fn solve(group: &Group, run: &Run) -> Result<()> {
    warm_start(group, run)?;
    let state = State::new(group, run);
    if group.is_monotone() && suits_the_search(group) {
        let problem = problem(&state)?;
        // A stop leaves the problem short of pairs.
        return if run.should_stop() { Ok(()) } else { search::solve(&problem, &state, run) };
    }
    run.phase("search");
    let all = Vec::from_iter(0..group.candidates.len() as u32);
    if group.is_monotone() {
        run.bound(centrality::of(group, &group.adjacency_with(&all)).value);
    } else {
        run.notes.add(
            "some candidates miss the group and may lower the objective, so all sets of them are \
             tried",
        );
    }
    if group.budget > 0 {
        enumerate(&state, &all);
    }
    run.exhausted();
    Ok(())
}

/// Tries every way to add one or more of `later` within the budget.
fn enumerate(state: &State, later: &[u32]) {
    let group = state.group;
    let run = state.run;
    let (value, gains) = state.gains(later);
    run.count("nodes", 1);
    for (place, gain) in gains.into_iter().enumerate().take_while(|_| !run.should_stop()) {
        if value + gain >= run.cutoff() {
            run.offer(&group.items(&[&state.added[..], &[later[place]]].concat()));
        }
        if state.added.len() + 1 < group.budget && place + 1 < later.len() {
            enumerate(&state.with(&[later[place]]), &later[place + 1..]);
        }
    }
}

fn with_model<T>(group: &Group, run: &Run, work: impl FnOnce(FlowModel) -> Result<T>) -> Result<T> {
    run.phase("model");
    let problem = problem(&State::new(group, run))?;
    let point = |vertex| group.graph.label(vertex).to_owned();
    let names = Names { label: &point, decision: "add", success: "covered", point: &point };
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
    warm_start(group, run)?;
    with_model(group, run, |flows| flows.solve(run))
}

pub(super) fn model(group: &Group, run: &Run) -> Result<Model> {
    require_monotone(group)?;
    with_model(group, run, |flows| Ok(flows.model))
}
