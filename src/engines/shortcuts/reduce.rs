//! What can be ruled out before the search: pairs, shortcuts, and orders of shortcuts in series.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::buckets::Point;
use super::problem::{Pair, Payoff, ShortcutProblem};
use super::tables::DistanceTables;
use crate::graph::Adjacency;
use crate::solve::Run;

/// The most that each pair can be worth, were the whole budget spent on it; `None` if the run is
/// stopped first.
pub(super) fn pair_bounds(problem: &ShortcutProblem, run: &Run) -> Option<Vec<f64>> {
    let network = &problem.network;
    let from_one_origin = |pairs: &[Pair]| {
        let best = (!run.should_stop())
            .then(|| network.best_distances(pairs[0].origin, &network.shortcuts, problem.budget))?;
        Some(
            pairs
                .iter()
                .map(|pair| problem.worth(pair, best[pair.destination as usize]))
                .collect::<Vec<_>>(),
        )
    };
    let groups: Option<Vec<_>> =
        problem.pairs.par_chunk_by(|a, b| a.origin == b.origin).map(from_one_origin).collect();
    Some(groups?.concat())
}

/// The shortcuts that come near enough to some pair to help it, together with the rest of the
/// budget.
pub(super) fn useful_shortcuts(tables: &DistanceTables) -> Vec<u32> {
    let others = tables.problem.budget.saturating_sub(1) as f32 * tables.largest_saving();
    let margin = if tables.problem.payoff == Payoff::Saving {
        1.0 + 2.0 * tables.rounding
    } else {
        1.0 + tables.rounding
    };
    let near = tables.sum_over_pairs(|pair, sums| {
        tables.for_each_within(pair, (pair.limit + others) * margin, |position, _| {
            sums[position as usize][0] = 1.0
        });
    });
    near.iter().zip(0..).filter(|(near, _)| near[0] > 0.0).map(|found| found.1).collect()
}

/// For each of the `kept` shortcuts, the place of another that lies on just the same paths and
/// saves at least as much.
///
/// Some optimum takes no shortcut without its dominator. Only shortcuts that replace an arc
/// can have one.
pub(super) fn dominators(problem: &ShortcutProblem, kept: &[u32]) -> Vec<Option<u32>> {
    let network = &problem.network;
    let arcs = network.arcs.iter().zip(0..).map(|(&(tail, head, _), arc)| (tail, head, arc));
    let outgoing = Adjacency::new(network.point_count(), arcs.clone());
    let incoming =
        Adjacency::new(network.point_count(), arcs.map(|(tail, head, arc)| (head, tail, arc)));
    let chains = chains(problem, &outgoing, &incoming);
    let mut series: FxHashMap<Vec<u32>, Vec<u32>> = FxHashMap::default();
    for (&position, place) in kept.iter().zip(0..) {
        let shortcut = &network.shortcuts[position as usize];
        let chain_of = |(tail, head): (Point, Point)| {
            let (_, arc) = outgoing.arcs(tail).find(|arc| arc.0 == head)?;
            (network.arcs[arc as usize].2 == shortcut.before).then(|| chains[arc as usize])
        };
        if let Some(mut key) = shortcut.arcs().map(chain_of).collect::<Option<Vec<_>>>() {
            key.sort_unstable();
            series.entry(key).or_default().push(place);
        }
    }
    let saving = |place: u32| {
        let shortcut = &network.shortcuts[kept[place as usize] as usize];
        shortcut.before - shortcut.after
    };
    let mut dominators = vec![None; kept.len()];
    for mut places in series.into_values() {
        places.sort_by(|&a, &b| saving(b).total_cmp(&saving(a)));
        places.windows(2).for_each(|two| dominators[two[1] as usize] = Some(two[0]));
    }
    dominators
}

/// Labels the arcs so that a pair's simple path takes all or none of those with one label.
fn chains(
    ShortcutProblem { network, pairs, .. }: &ShortcutProblem,
    outgoing: &Adjacency,
    incoming: &Adjacency,
) -> Vec<u32> {
    // A path may start or end here, or branch off along a shortcut that is no arc.
    let mut is_junction = vec![false; network.point_count()];
    let new_arcs = network.shortcuts.iter().flat_map(|shortcut| shortcut.arcs());
    let new_arcs = new_arcs.filter(|(tail, head)| !outgoing.neighbours(*tail).contains(head));
    for (one, other) in pairs.iter().map(|pair| (pair.origin, pair.destination)).chain(new_arcs) {
        is_junction[one as usize] = true;
        is_junction[other as usize] = true;
    }
    let mut chains = UnionFind::new(network.arcs.len());
    for (&(tail, middle, _), arc) in
        network.arcs.iter().zip(0..).filter(|(arc, _)| !is_junction[arc.1 as usize])
    {
        let mut onward = outgoing.arcs(middle).filter(|next| next.0 != tail);
        if let (Some((head, next)), None) = (onward.next(), onward.next())
            && incoming.arcs(middle).all(|(from, other)| other == arc || from == head)
        {
            chains.union(arc, next);
        }
    }
    chains.into_labeling()
}
