//! Domination and absorption, for lengths, demands, directions and candidate lists.
//! models/closeness.md has the proofs.

use rayon::prelude::*;

use super::sites::Sites;
use crate::graph::components::Components;
use crate::graph::{Graph, Vertex, paths};

/// Drops candidates that a neighbour can stand in for, and returns their number.
pub(super) fn drop_dominated(sites: &mut Sites) -> usize {
    let graph = sites.graph;
    // What choosing a vertex saves at the least: its own way from a neighbour.
    let saving = |vertex: Vertex| {
        let ways = graph
            .incoming()
            .edge_ids(vertex)
            .iter()
            .map(|&edge| sites.demands[vertex as usize] * graph.length(edge));
        ways.fold(f64::INFINITY, f64::min)
    };
    let savings: Vec<f64> = graph.vertices().into_par_iter().map(saving).collect();
    let mut ranked: Vec<f64> =
        sites.candidates.iter().map(|&vertex| savings[vertex as usize]).collect();
    let floor = *ranked.select_nth_unstable_by(sites.budget - 1, |a, b| b.total_cmp(a)).1;
    let mut replacements = ranked.iter().filter(|&&saving| saving >= floor).count();

    let mut usable = usable(sites);
    let before = sites.candidates.len();
    let dominator = |vertex: Vertex, usable: &[bool]| {
        let stands_in = |&(other, edge): &(Vertex, u32)| {
            let loss = sites.demands[vertex as usize] * graph.length(edge);
            usable[other as usize]
                && loss <= floor.min(savings[other as usize])
                && has_all_arcs_of(graph, other, vertex)
        };
        graph.incoming().arcs(vertex).find(stands_in).map(|(other, _)| other)
    };
    // Short pieces, since the hubs at the front take longest.
    let all = sites.candidates.par_iter().with_max_len(256);
    let suspects: Vec<_> =
        all.filter_map(|&vertex| Some((vertex, dominator(vertex, &usable)?))).collect();
    // One at a time, so that of two twins one stays.
    for &(vertex, other) in suspects.iter().rev() {
        let is_replacement = savings[vertex as usize] >= floor;
        if (!is_replacement || replacements > sites.budget)
            && (usable[other as usize] || dominator(vertex, &usable).is_some())
        {
            usable[vertex as usize] = false;
            replacements -= usize::from(is_replacement);
        }
    }
    sites.candidates.retain(|&vertex| usable[vertex as usize]);
    before - sites.candidates.len()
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

fn usable(sites: &Sites) -> Vec<bool> {
    let mut usable = vec![false; sites.graph.vertex_count()];
    sites.candidates.iter().chain(sites.fixed).for_each(|&vertex| usable[vertex as usize] = true);
    usable
}

/// Moves the demand of each piece without candidates that has a single entrance to that entrance.
/// Returns the number of vertices in such pieces.
pub(super) fn absorb(sites: &mut Sites) -> usize {
    #[derive(Clone, Copy, PartialEq)]
    enum Entrance {
        None,
        Only(Vertex),
        Several,
    }
    let graph = sites.graph;
    let usable = usable(sites);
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
    let depths = paths::distances(graph, &[&sites.candidates, sites.fixed].concat());
    let mut absorbed = 0;
    for vertex in inside() {
        if let Entrance::Only(entrance) = entrances[pieces.of[vertex as usize] as usize] {
            let demand = std::mem::take(&mut sites.demands[vertex as usize]);
            sites.demands[entrance as usize] += demand;
            sites.constant += demand * depths[vertex as usize];
            absorbed += 1;
        }
    }
    absorbed
}
