//! Baselines that link the group to central vertices, whatever that gains.

use rayon::prelude::*;

use super::centrality::offer_first;
use super::group::Group;
use super::sweep::Meeting;
use crate::Result;
use crate::base::memory;
use crate::engines::local_search::top;
use crate::engines::max_cover::Coverage;
use crate::graph::Vertex;
use crate::solve::Run;

/// For each vertex outside the group, the candidates that end in it.
fn candidates_at(group: &Group) -> Vec<Vec<u32>> {
    let mut at = vec![Vec::new(); group.graph.vertex_count()];
    for (&(one, other), position) in group.candidates.iter().zip(0..) {
        for end in [one, other].into_iter().filter(|&end| !group.is_member[end as usize]) {
            at[end as usize].push(position);
        }
    }
    at
}

/// One edge to each vertex of `ranking` until the budget is spent. The members take turns.
fn link(group: &Group, ranking: impl IntoIterator<Item = Vertex>) -> Vec<u32> {
    let at = candidates_at(group);
    let mut chosen = Vec::new();
    for vertex in ranking {
        let unused: Vec<u32> =
            at[vertex as usize].iter().copied().filter(|edge| !chosen.contains(edge)).collect();
        if chosen.len() == group.budget {
            break;
        } else if !unused.is_empty() {
            chosen.push(unused[chosen.len() % unused.len()]);
        }
    }
    chosen
}

fn by_degree(group: &Group) -> Vec<Vertex> {
    top(group.graph.vertices().map(|vertex| group.graph.degree(vertex) as f64), usize::MAX)
}

pub(super) fn high_degree(group: &Group, run: &Run) -> Result<()> {
    run.phase("heuristic");
    group.note_unused_samples(run);
    offer_first(group, &to_hubs(group), run);
    Ok(())
}

pub(super) fn to_hubs(group: &Group) -> Vec<u32> {
    link(group, by_degree(group))
}

/// Picks each vertex for the sampled pairs whose shortest paths hold it and none of those picked
/// before.
pub(super) fn high_acc(group: &Group, run: &Run) -> Result<()> {
    const BATCH: usize = 4096;
    run.phase("heuristic");
    let at = candidates_at(group);
    let mut random = run.random(0);
    let mut coverage =
        Coverage { column_count: at.len(), rows: Default::default(), weights: Vec::new() };
    let inside = |meeting: &mut Meeting, &pair: &_| {
        if run.should_stop() { Vec::new() } else { meeting.interior(pair) }
    };
    for first in (0..group.samples).step_by(BATCH).take_while(|_| !run.should_stop()) {
        let expected = (coverage.rows.entry_count() / first.max(1) + 4) as f64
            * (group.samples - first) as f64;
        memory::require(
            8.0 * expected,
            "the sample",
            "give fewer --samples or a larger --epsilon",
        )?;
        let pairs: Vec<_> = (first..group.samples)
            .take(BATCH)
            .map_while(|_| group.pairs.draw(&mut random))
            .collect();
        let meeting = || Meeting::new(group.graph.outgoing(), group);
        for row in pairs.par_iter().with_min_len(256).map_init(meeting, inside).collect::<Vec<_>>()
        {
            coverage.rows.push(row.into_iter().filter(|&vertex| !at[vertex as usize].is_empty()));
            coverage.weights.push(1.0);
        }
    }
    run.record("samples", coverage.weights.len());
    let central = coverage.greedy(group.budget.min(at.len())).columns;
    let others = by_degree(group).into_iter().filter(|vertex| !central.contains(vertex));
    offer_first(group, &link(group, central.iter().copied().chain(others)), run);
    Ok(())
}
