use std::collections::BTreeSet;

use super::*;
use crate::graph::components::Components;
use crate::graph::{Graph, Vertex, paths};

fn is_connected(graph: &Graph) -> bool {
    Components::new(graph).count() == 1
}

#[test]
fn preferential_attachment_is_connected_and_grows_hubs() {
    let graph = barabasi_albert(5000, 3, 1);
    assert_eq!((graph.vertex_count(), graph.edge_count()), (5000, 3 * 4997));
    assert!(is_connected(&graph));
    assert!(graph.vertices().any(|vertex| graph.degree(vertex) > 100));
    assert_eq!(barabasi_albert(2, 1, 1).edges(), [(0, 1)]);
}

#[test]
fn a_uniform_graph_has_exactly_the_edges_asked_for() {
    for (vertices, edges) in [(2, 1), (30, 435), (30, 100), (100_000, 50)] {
        assert_eq!(erdos_renyi(vertices, edges, 3).edge_count(), edges);
    }
}

#[test]
fn rewiring_keeps_the_number_of_edges_and_shrinks_the_world() {
    let reach = |graph: &Graph| paths::distances(graph, &[0]).into_iter().fold(0.0, f64::max);
    let ring = watts_strogatz(600, 6, 0.0, 1);
    let small_world = watts_strogatz(600, 6, 0.1, 1);
    assert_eq!((ring.edge_count(), small_world.edge_count()), (1800, 1800));
    assert_eq!(reach(&ring), 100.0);
    assert!(reach(&small_world) < 20.0);
    for (vertices, neighbours) in [(5, 4), (6, 4), (3, 2)] {
        assert_eq!(
            watts_strogatz(vertices, neighbours, 1.0, 1).edge_count(),
            vertices * neighbours / 2
        );
    }
}

#[test]
fn a_grid_is_numbered_row_by_row() {
    assert_eq!(grid(2, 3).edges(), [(0, 1), (0, 3), (1, 2), (1, 4), (2, 5), (3, 4), (4, 5)]);
    assert_eq!(grid(3, 1).edges(), [(0, 1), (1, 2)]);
}

#[test]
fn roads_are_connected_and_sparse_with_whole_positive_times() {
    for vertices in (2..40).chain([10_001]) {
        let graph = road(vertices, vertices as u64);
        assert!(graph.vertex_count() == vertices && is_connected(&graph));
        assert!(
            (0..graph.edge_count() as u32)
                .map(|edge| graph.length(edge))
                .all(|t| t >= 1.0 && t.fract() == 0.0)
        );
    }
    assert!((13_000..15_000).contains(&road(10_000, 1).edge_count()));
}

#[test]
fn captain_networks_have_the_degrees_of_the_thesis() {
    for (leaders, p, leader_degree, captain_degree) in [(1, 4, 8, 1 + 4), (3, 4, 2 + 4, 1 + 8)] {
        let groups = leaders.max(2);
        let network = captain(leaders + groups * p + 5 * p, leaders, p);
        let degrees = |range: std::ops::Range<Vertex>| {
            range.map(|v| network.graph.degree(v)).collect::<Vec<_>>()
        };
        assert_eq!(degrees(network.leaders.clone()), vec![leader_degree; leaders]);
        assert_eq!(degrees(network.captains.clone()), vec![captain_degree + 5; groups * p]);
        assert_eq!(
            degrees(network.captains.end..network.graph.vertices().end),
            vec![groups; 5 * p]
        );
    }
}

#[test]
fn the_centre_of_the_greedy_trap_costs_a_cube() {
    let graph = greedy_trap(10);
    let farness = |group: &[Vertex]| paths::distances(&graph, group).into_iter().sum::<f64>();
    assert_eq!(graph.vertex_count(), 219);
    assert!(graph.vertices().all(|vertex| vertex == 9 || farness(&[vertex]) > farness(&[9])));
    assert!(farness(&[9, 18]) >= 1000.0 && farness(&[0, 18]) <= 290.0);
}

#[test]
fn the_harmonic_traps_have_the_values_of_their_theorems() {
    let keeping = |graph: &Graph, kept: std::ops::Range<Vertex>| {
        let hops = paths::hops(graph.incoming(), &kept.collect::<Vec<_>>(), |_, _| true);
        hops.into_iter()
            .filter(|&hops| hops != paths::UNREACHED)
            .map(|hops| 1.0 / f64::from(hops + 1))
            .sum::<f64>()
    };
    let trap = harmonic_greedy_trap(6);
    assert_eq!((trap.graph.incoming().neighbours(trap.target).len(), trap.budget), (7, 6));
    assert_eq!((keeping(&trap.graph, 1..2), keeping(&trap.graph, 2..3)), (1.5, 4.0));
    let trap = harmonic_rank_trap(6);
    assert_eq!((trap.graph.incoming().neighbours(trap.target).len(), trap.budget), (12, 6));
    assert_eq!((keeping(&trap.graph, 7..13), keeping(&trap.graph, 1..7)), (9.0, 21.0));
}

#[test]
fn trips_are_different_pairs_of_different_vertices() {
    let all = trips(&grid(2, 3), 30, 1);
    assert!(all.iter().all(|&(origin, destination, count)| origin != destination
        && destination < 6
        && count > 0));
    assert_eq!(all.iter().map(|trip| (trip.0, trip.1)).collect::<BTreeSet<_>>().len(), 30);
}

#[test]
fn most_actions_follow_a_neighbour_and_a_few_cascades_are_large() {
    let graph = barabasi_albert(2000, 3, 1);
    let log = actions(&graph, 20_000, 20.0, 1);
    assert_eq!(log.iter().map(|row| (row.user, row.action)).collect::<BTreeSet<_>>().len(), 20_000);
    let cascades: Vec<_> = log.chunk_by(|a, b| a.action == b.action).collect();
    assert!(
        (800..1300).contains(&cascades.len()) && cascades.iter().any(|cascade| cascade.len() > 150)
    );
    let prompted = |cascade: &&[side_files::Action]| {
        let follows = |row: &&side_files::Action| {
            cascade.iter().any(|other| {
                other.time < row.time && graph.find_edge(other.user, row.user).is_some()
            })
        };
        cascade.iter().filter(follows).count()
    };
    assert!(cascades.iter().map(prompted).sum::<usize>() > 10_000);
    assert_eq!(actions(&Graph::from_edges(1, true, []), 5, 20.0, 1).len(), 5);
}
