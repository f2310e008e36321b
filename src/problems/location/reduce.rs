//! Domination and absorption, for lengths, demands, directions and candidate lists.
//! models/closeness.md has the proofs.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::engines::median::Median;
use crate::graph::components::Components;
use crate::graph::paths::Frontier;
use crate::graph::{Graph, Vertex, paths};

/// Drops candidates that a neighbour can stand in for, and returns their number.
pub(super) fn drop_dominated(graph: &Graph, median: &mut Median) -> usize {
    // What choosing a vertex saves at the least: its own way from a neighbour.
    let saving = |vertex: Vertex| {
        let ways = graph
            .incoming()
            .edge_ids(vertex)
            .iter()
            .map(|&edge| median.demands[vertex as usize] * graph.length(edge));
        ways.fold(f64::INFINITY, f64::min)
    };
    let savings: Vec<f64> = graph.vertices().into_par_iter().map(saving).collect();
    let mut ranked: Vec<f64> =
        median.candidates.iter().map(|&vertex| savings[vertex as usize]).collect();
    let floor = *ranked.select_nth_unstable_by(median.budget - 1, |a, b| b.total_cmp(a)).1;
    let mut replacements = ranked.iter().filter(|&&saving| saving >= floor).count();

    let mut usable = usable(median);
    let before = median.candidates.len();
    let dominator = |vertex: Vertex, usable: &[bool]| {
        let stands_in = |&(other, edge): &(Vertex, u32)| {
            let loss = median.demands[vertex as usize] * graph.length(edge);
            usable[other as usize]
                && loss <= floor.min(savings[other as usize])
                && (has_all_arcs_of(graph, other, vertex)
                    || (graph.is_weighted() && has_all_paths_of(graph, other, vertex)))
        };
        graph.incoming().arcs(vertex).find(stands_in).map(|(other, _)| other)
    };
    // Short pieces, since the hubs at the front take longest.
    let all = median.candidates.par_iter().with_max_len(256);
    let suspects: Vec<_> =
        all.filter_map(|&vertex| Some((vertex, dominator(vertex, &usable)?))).collect();
    // One at a time, so that of two twins one stays.
    for &(vertex, other) in suspects.iter().rev() {
        let is_replacement = savings[vertex as usize] >= floor;
        if (!is_replacement || replacements > median.budget)
            && (usable[other as usize] || dominator(vertex, &usable).is_some())
        {
            usable[vertex as usize] = false;
            replacements -= usize::from(is_replacement);
        }
    }
    median.candidates.retain(|&vertex| usable[vertex as usize]);
    before - median.candidates.len()
}

fn has_all_arcs_of(graph: &Graph, other: Vertex, vertex: Vertex) -> bool {
    let matched = |(head, edge): (Vertex, u32)| {
        head == other
            || graph
                .find_edge(other, head)
                .is_some_and(|own| graph.length(own) <= graph.length(edge))
    };
    graph.degree(other) + 1 >= graph.degree(vertex) && graph.outgoing().arcs(vertex).all(matched)
}

/// Whether a short search finds `other` no farther than `vertex` from each head of its arcs.
fn has_all_paths_of(graph: &Graph, other: Vertex, vertex: Vertex) -> bool {
    const MOST_ARCS: usize = 200;
    let wanted = || graph.outgoing().arcs(vertex).map(|(head, edge)| (head, graph.length(edge)));
    let limit = wanted().map(|arc| arc.1).fold(0.0, f64::max);
    let mut distances = FxHashMap::from_iter([(other, 0.0)]);
    let mut frontier = Frontier::default();
    frontier.push(0.0, other);
    let mut arcs_left = MOST_ARCS;
    while arcs_left > 0
        && let Some((distance, tail)) = frontier.pop()
    {
        for (head, edge) in graph.outgoing().arcs(tail).take(arcs_left) {
            let through = distance + graph.length(edge);
            arcs_left -= 1;
            if through <= limit && distances.get(&head).is_none_or(|&known| through < known) {
                distances.insert(head, through);
                frontier.push(through, head);
            }
        }
    }
    wanted().all(|(head, length)| distances.get(&head).is_some_and(|&known| known <= length))
}

fn usable(median: &Median) -> Vec<bool> {
    let mut usable = vec![false; median.costs.site_count()];
    median.candidates.iter().chain(median.fixed).for_each(|&vertex| usable[vertex as usize] = true);
    usable
}

/// Moves the demand of each piece without candidates that has a single entrance to that entrance.
/// Returns the number of vertices in such pieces.
pub(super) fn absorb(graph: &Graph, median: &mut Median) -> usize {
    #[derive(Clone, Copy, PartialEq)]
    enum Entrance {
        None,
        Only(Vertex),
        Several,
    }
    let usable = usable(median);
    let inner = graph
        .edges()
        .iter()
        .copied()
        .filter(|&(tail, head)| !usable[tail as usize] && !usable[head as usize]);
    let pieces = Components::from_edges(graph.vertex_count(), inner);
    let mut entrances = vec![Entrance::None; pieces.count()];
    let inside = || graph.vertices().filter(|&vertex| !usable[vertex as usize]);
    for vertex in inside() {
        let entrance = &mut entrances[pieces.of[vertex as usize] as usize];
        for &tail in
            graph.incoming().neighbours(vertex).iter().filter(|&&tail| usable[tail as usize])
        {
            *entrance = if [Entrance::None, Entrance::Only(tail)].contains(entrance) {
                Entrance::Only(tail)
            } else {
                Entrance::Several
            };
        }
    }
    if !entrances.iter().any(|entrance| matches!(entrance, Entrance::Only(_))) {
        return 0;
    }
    let depths = paths::distances(graph, &[&median.candidates, median.fixed].concat());
    let mut absorbed = 0;
    for vertex in inside() {
        if let Entrance::Only(entrance) = entrances[pieces.of[vertex as usize] as usize] {
            let demand = std::mem::take(&mut median.demands[vertex as usize]);
            median.demands[entrance as usize] += demand;
            median.constant += demand * depths[vertex as usize];
            absorbed += 1;
        }
    }
    absorbed
}
