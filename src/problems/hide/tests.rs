use proptest::prelude::*;

use super::network::Measure;
use super::*;
use crate::graph::Vertex;
use crate::graph::cores::core_numbers;
use crate::problems::testing::{assert_methods_agree, graphs, instance, seeded, solve};
use crate::solve::{Objective, Settings, Status};

fn measures() -> impl Strategy<Value = Measure> {
    prop_oneof![Just(Measure::Degree), Just(Measure::Core)]
}

/// The vertex of the highest degree leads, and so do those in `mask`.
fn problem(graph: &Graph, mask: u32, wanted: usize, measure: Measure) -> Hide {
    let top = graph.vertices().max_by_key(|&vertex| graph.degree(vertex));
    let leaders: Vec<Vertex> =
        graph.vertices().filter(|&v| Some(v) == top || v < 32 && mask >> v & 1 == 1).collect();
    Hide::new(graph.clone(), &leaders, wanted, measure)
}

fn with_clique(size: Vertex, graph: &Graph) -> Graph {
    let clique = (0..size).flat_map(|u| (0..u).map(move |v| (u, v)));
    Graph::from_edges(graph.vertex_count(), false, clique.chain(graph.edges().iter().copied()))
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn methods_agree_with_brute_force(
        graph in graphs(3..=7, false, &[]),
        mask in 0..4_u32,
        wanted in 0..=6_usize,
        measure in measures(),
    ) {
        assert_methods_agree(problem(&graph, mask, wanted, measure));
    }

    #[test]
    fn methods_agree_when_leaders_hold_a_high_core(
        graph in graphs(8..=9, false, &[]),
        size in 3..=5_u32,
        mask in 0..64_u32,
        wanted in 1..=4_usize,
    ) {
        assert_methods_agree(problem(&with_clique(size, &graph), mask | 7, wanted, Measure::Core));
    }

    #[test]
    fn omitting_followers_at_both_ends_keeps_the_optimum(
        graph in graphs(9..=13, false, &[]),
        dense in 2..=6_u32,
        wanted in 2..=7_usize,
    ) {
        // The leader 0 has a high degree, and the followers in a clique lack few edges.
        let star = graph.vertices().map(|vertex| (0, vertex));
        let edges = star.take(9).chain(graph.edges().iter().copied());
        let graph = with_clique(dense, &Graph::from_edges(graph.vertex_count(), false, edges));
        let problem = Hide::new(graph, &[0], wanted, Measure::Degree);
        prop_assume!(problem.obstacle().is_none());
        let bound = problem.lower_bound() as f64;
        let instance = instance(problem);
        let found = instance.solve(&Settings { warm_start: false, ..Settings::default() }).unwrap();
        let plain = Settings { reduce: false, ..Settings::default().method("mip") };
        let optimum = crate::mip::optimum_of(&instance.model(&plain).unwrap()).map(f64::round);
        prop_assert_eq!((found.status, found.objective), (Status::Optimal, optimum));
        prop_assert!(Some(bound) <= optimum);
    }

    #[test]
    fn hlda_takes_at_most_twice_its_bound(
        graph in graphs(6..=40, false, &[]),
        mask in 0..8_u32,
        wanted in 1..=12_usize,
    ) {
        let instance = instance(problem(&graph, mask, wanted, Measure::Degree));
        let hlda = solve(&instance, "hlda");
        let rewired = solve(&instance, "rewire");
        if hlda.status != Status::Infeasible {
            prop_assert!(hlda.objective.unwrap() <= 2.0 * hlda.bound.unwrap());
            prop_assert!(hlda.bound <= rewired.objective && rewired.objective <= hlda.objective);
        }
    }

    #[test]
    fn rewiring_meets_the_bound_when_the_leaders_are_small(
        graph in graphs(60..=80, false, &[]),
        level in 1..=4_u32,
    ) {
        // The leader is the centre of a star, and 400 lone followers make sure of more than
// 4 level² new edges.
        let count = graph.vertex_count() as Vertex;
        let star = (1..=level).map(|leaf| (count, count + leaf));
        let graph = Graph::from_edges(
            count as usize + 400,
            false,
            graph.edges().iter().copied().chain(star),
        );
        let outcome = solve(
            &instance(Hide::new(graph, &[count], count as usize + 398, Measure::Degree)),
            "rewire",
        );
        prop_assert_eq!(outcome.status, Status::Optimal);
    }
}

#[test]
fn rewiring_saves_an_edge_where_pairing_gets_stuck() {
    // Followers 3 to 6 each lack one edge. Pairing joins 3:4 and leaves 5 and 6, which are
    // neighbours.
    let graph = Graph::from_edges(9, false, [(0, 1), (0, 2), (1, 3), (2, 4), (5, 6)]);
    let instance = instance(Hide::new(graph, &[0], 6, Measure::Degree));
    assert_eq!(solve(&instance, "hlda").objective, Some(3.0));
    assert_eq!(solve(&instance, "rewire").objective, Some(2.0));
}

#[test]
fn the_highest_followers_are_not_always_the_best() {
    // The leader has degree 3. Of the followers of degree 2, the first two are neighbours and
    // cannot share an edge.
    let graph = Graph::from_edges(7, false, [(0, 1), (0, 2), (0, 3), (1, 2), (4, 5), (4, 6)]);
    let instance = instance(Hide::new(graph, &[0], 2, Measure::Degree));
    assert_eq!(solve(&instance, "hlda").objective, Some(2.0));
    assert_eq!(solve(&instance, "exact").objective, Some(1.0));
}

#[test]
fn an_edge_between_followers_can_raise_a_leader() {
    // The leader 0 lies on the path 1, 0, 2, 3. The edge 1:2 closes a triangle and leaves 3 behind.
    let graph = Graph::from_edges(5, false, [(0, 1), (0, 2), (2, 3)]);
    let problem = Hide::new(graph, &[0], 4, Measure::Core);
    assert_eq!(problem.evaluate(&Item::edges([(3, 4)])).unwrap().objective, 1.0);
    let refusal = problem.evaluate(&Item::edges([(1, 2), (3, 4)])).unwrap_err();
    assert_eq!(refusal, "2 followers reach the top leader's core number of 2, and 4 must");
    assert_methods_agree(problem);
}

#[test]
fn a_leader_below_the_top_can_carry_followers_into_the_core() {
    // The leaders 0 to 3 are a clique, and the leader 4 has the only three followers as its
    // neighbours.
    let graph = with_clique(4, &Graph::from_edges(8, false, [(4, 5), (4, 6), (4, 7)]));
    let problem = || Hide::new(graph.clone(), &[0, 1, 2, 3, 4], 1, Measure::Core);
    assert_eq!(solve(&instance(problem()), "heuristic").objective, Some(3.0));
    assert_methods_agree(problem());
}

/// The lowest core number of a captain and the highest of a leader.
fn captain_and_leader(leaders: usize, group_size: usize) -> (usize, usize) {
    let network = crate::generate::captain(90, leaders, group_size);
    let numbers = core_numbers(network.graph.outgoing());
    let of = |vertex: Vertex| numbers[vertex as usize];
    (network.captains.map(of).min().unwrap(), network.leaders.map(of).max().unwrap())
}

#[test]
fn captains_stand_at_least_as_high_as_their_leaders() {
    for (leaders, group_size) in
        (2..=6).flat_map(|leaders| (2..=6).map(move |size| (leaders, size)))
    {
        let (captain, leader) = captain_and_leader(leaders, group_size);
        assert_eq!(leader, leaders - 1 + group_size);
        // Corollary 23 claims a strict lead for all h > 2 and p > 1, but its proof needs this,
        // which h = 3, p = 2 fails.
        let strictly = (leaders - 2) * (group_size - 1) > 1;
        assert!(
            if strictly { captain > leader } else { captain == leader },
            "{leaders} leaders, {group_size} each"
        );
    }
}

#[test]
fn a_single_leader_ties_with_its_captains() {
    for group_size in 1..=6 {
        assert_eq!(captain_and_leader(1, group_size), (group_size + 1, group_size + 1));
    }
}

#[test]
fn a_captain_network_needs_no_new_edge() {
    for measure in [Measure::Degree, Measure::Core] {
        let network = crate::generate::captain(90, 3, 4);
        let problem = Hide::new(
            network.graph,
            &network.leaders.collect::<Vec<_>>(),
            network.captains.len(),
            measure,
        );
        assert_eq!(solve(&instance(problem), "exact").objective, Some(0.0));
    }
}

#[test]
fn a_follower_who_lacks_one_edge_is_no_partner_for_three() {
    // The leader has degree 9. Follower 10 lacks one edge, and three others lack eight each.
    let edges = (1..=9).map(|leaf| (0, leaf)).chain((11..19).map(|leaf| (10, leaf)));
    let problem = Hide::new(Graph::from_edges(19, false, edges), &[0], 4, Measure::Degree);
    assert_eq!((problem.best_omission(), problem.cheapest_halves(4)), ((1, 42), 40));
    assert_eq!(solve(&instance(problem), "exact").objective, Some(21.0));
}
