use proptest::prelude::*;

use super::{Closeness, Initial, Spec, Tuning};
use crate::base::notes::Notes;
use crate::generate::{barabasi_albert, watts_strogatz};
use crate::graph::Graph;
use crate::problems::Build;
use crate::problems::location::LocationSpec;
use crate::problems::location::farness::Reductions;
use crate::problems::location::testing::{
    EXTREME, any_graph, assert_proofs_match_brute_force, locations,
};
use crate::problems::testing::{
    assert_methods_agree, assert_methods_are_honest, close, graphs, idle_run, instance, seeded,
    solve,
};
use crate::solve::{Element, Item, Objective, Settings, Status};

fn with(graph: Graph, k: usize, location: LocationSpec) -> Closeness {
    Closeness::build(
        graph.into(),
        Spec { budget: Some(k), location, ..Spec::default() },
        &Notes::default(),
    )
    .unwrap()
}

/// Gives vertex 0 a twin.
fn with_twin(graph: &Graph) -> Graph {
    let twin = graph.vertex_count() as u32;
    let edges =
        graph.edges().iter().zip(0..).map(|(&(tail, head), edge)| (tail, head, graph.length(edge)));
    let copy = |end: u32| if end == 0 { twin } else { end };
    let all = edges
        .clone()
        .chain(edges.map(|(tail, head, length)| (copy(tail), copy(head), length)))
        .chain([(0, twin, 1.0), (twin, 0, 1.0)]);
    if graph.is_weighted() {
        Graph::from_weighted_edges(twin as usize + 1, graph.is_directed(), all)
    } else {
        Graph::from_edges(twin as usize + 1, graph.is_directed(), all.map(|edge| (edge.0, edge.1)))
    }
}

fn problems(graphs: impl Strategy<Value = Graph>, most: usize) -> impl Strategy<Value = Closeness> {
    let places = (graphs, any::<bool>())
        .prop_map(|(graph, twin)| if twin { with_twin(&graph) } else { graph }.into());
    (locations(places), 1..=most, any::<[bool; 2]>()).prop_filter_map(
        "k must be possible",
        |(location, k, [greedy, all_columns])| {
            let (places, location) = location.taken_apart();
            let initial = if greedy { Initial::Greedy } else { Initial::GrowShrink };
            let tuning = Tuning { initial, all_columns, epsilon: None };
            Closeness::build(
                places,
                Spec { budget: Some(k), at_most: false, location, tuning },
                &Notes::default(),
            )
            .ok()
        },
    )
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn every_method_agrees_with_brute_force(problem in problems(any_graph(1..=8), 4)) {
        assert_methods_agree(problem);
    }

    #[test]
    fn no_method_claims_too_much_with_extreme_lengths(
        problem in problems(graphs(2..=7, false, EXTREME), 3),
    ) {
        assert_methods_are_honest(problem);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn exact_matches_brute_force_on_larger_graphs(problem in problems(any_graph(8..=20), 5)) {
        assert_proofs_match_brute_force(problem);
    }

    #[test]
    fn exact_matches_brute_force_with_extreme_lengths(
        problem in problems(graphs(2..=12, false, EXTREME), 4),
    ) {
        assert_proofs_match_brute_force(problem);
    }

    #[test]
    fn exact_matches_brute_force_with_nearly_equal_lengths(
        problem in problems(graphs(4..=12, false, &[1e9, 1e9 + 1.0, 2e9 + 3.0]), 4),
    ) {
        assert_proofs_match_brute_force(problem);
    }

    #[test]
    fn local_search_ends_where_no_swap_helps_and_within_a_factor_five(
        graph in any_graph(4..=12),
        budget in 1..=4_usize,
    ) {
        prop_assume!(!graph.has_zones());
        let problem = Closeness::new(graph, budget).unwrap();
        let instance = instance(problem.clone());
        let Some(optimum) = solve(&instance, "brute-force").objective else { return Ok(()) };
        prop_assert!(
            problem.network().is_directed()
                || solve(&instance, "local-search").objective.unwrap() <= 5.0 * optimum
        );
        let plain = instance
            .solve(&Settings { reduce: false, ..Settings::default().method("local-search") })
            .unwrap();
        let group =
            Item::singles(plain.solution.iter().map(|member| member.to_string().parse().unwrap()));
        let vertices = problem.network().vertices();
        for (slot, vertex) in
            (0..budget).flat_map(|slot| vertices.clone().map(move |vertex| (slot, vertex)))
        {
            let mut swapped = group.clone();
            swapped[slot] = Item::Single(vertex);
            prop_assert!(
                problem
                    .evaluate(&swapped)
                    .map_or(true, |score| score.objective >= plain.objective.unwrap() - 1e-9)
            );
        }
    }

}

proptest! {
    #![proptest_config(seeded(12))]

    /// Large enough for the core to be a part of the candidates, so that pricing matters.
    #[test]
    fn exact_matches_brute_force_when_pricing_matters(graph in any_graph(110..=150), ring: bool) {
        let count = graph.vertex_count() as u32;
        let chords = graph
            .edges()
            .iter()
            .zip(0..)
            .take(if ring { 6 } else { usize::MAX })
            .map(|(&(tail, head), edge)| (tail, head, graph.length(edge)));
        let edges = chords.chain((0..count).map(|vertex| (vertex, (vertex + 1) % count, 1.0)));
        let graph = if graph.is_weighted() {
            Graph::from_weighted_edges(count as usize, graph.is_directed(), edges)
        } else {
            Graph::from_edges(
                count as usize,
                graph.is_directed(),
                edges.map(|edge| (edge.0, edge.1)),
            )
        };
        assert_proofs_match_brute_force(Closeness::new(graph, 2).unwrap());
    }

    /// Large enough for a favourite to be tried first, and for sweeps to be regrouped.
    #[test]
    fn greedy_adds_the_best_vertex_each_time(
        seed: u64,
        has_hubs: bool,
        demands in prop::collection::vec(0.1..1.0, 400),
    ) {
        let graph = if has_hubs {
            barabasi_albert(400, 2, seed)
        } else {
            watts_strogatz(400, 4, 0.05, seed)
        };
        let with_budget = |budget| {
            let demands = Some(demands.clone());
            with(graph.clone(), budget, LocationSpec { demands, ..LocationSpec::default() })
        };
        let mut group = Vec::new();
        for problem in (1..=3).map(with_budget) {
            let score = |vertex| {
                let farness =
                    problem.evaluate(&Item::singles(group.iter().copied().chain([vertex])));
                (farness.unwrap().objective, vertex)
            };
            let others = graph.vertices().filter(|vertex| !group.contains(vertex));
            let (farness, best) = others.map(score).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
            group.push(best);
            let instance = instance(problem);
            prop_assert!(close(solve(&instance, "greedy").objective.unwrap(), farness));
            prop_assert!(
                group.len() > 1 || close(solve(&instance, "exact").objective.unwrap(), farness)
            );
        }
    }
}

#[test]
fn the_gap_of_greedy_grows_without_bound_on_the_trap() {
    for size in [4, 8, 16] {
        let instance = instance(Closeness::new(crate::generate::greedy_trap(size), 2).unwrap());
        let [greedy, exact] =
            ["greedy", "exact"].map(|method| solve(&instance, method).objective.unwrap());
        let size = size as f64;
        assert!(greedy >= size.powi(3) && exact <= 3.0 * size * size - size, "{greedy} {exact}");
    }
}

/// Figure A.1 of the paper: without the leaf, the best farness is 102.
#[test]
fn a_weighted_leaf_stays_a_candidate() {
    let path = Graph::from_weighted_edges(
        5,
        false,
        [(0, 1, 100.0), (1, 2, 1.0), (2, 3, 1.0), (3, 4, 1.0)],
    );
    let problem = Closeness::new(path, 2).unwrap();
    assert!(
        problem
            .farness
            .median(Reductions::DominationAndAbsorption, &idle_run())
            .unwrap()
            .candidates
            .contains(&0)
    );
    for method in ["exact", "grover", "local-search"] {
        let outcome = solve(&instance(problem.clone()), method);
        assert_eq!(
            (outcome.objective, &outcome.solution[0]),
            (Some(4.0), &Element::Label("0".into()))
        );
    }
}

#[test]
fn leaves_and_hanging_cliques_are_absorbed() {
    let graph =
        Graph::from_edges(7, false, [(0, 1), (0, 2), (1, 2), (0, 3), (3, 4), (4, 5), (4, 6)]);
    let problem = Closeness::new(graph, 2).unwrap();
    let sites = problem.farness.median(Reductions::DominationAndAbsorption, &idle_run()).unwrap();
    assert_eq!((sites.demands, sites.constant), (vec![3.0, 0.0, 0.0, 1.0, 3.0, 0.0, 0.0], 4.0));
}

#[test]
fn distances_beyond_a_byte_are_exact() {
    let path = Graph::from_edges(602, false, (0..601).map(|vertex| (vertex, vertex + 1)));
    let outcome = solve(&instance(Closeness::new(path, 2).unwrap()), "exact");
    assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(2.0 * 150.0 * 151.0)));
}

#[test]
fn a_tiny_length_beside_a_huge_gain_still_decides() {
    let graph = Graph::from_weighted_edges(4, false, [(0, 1, 1e9), (1, 2, 1e-9), (1, 3, 1e9)]);
    let problem = with(
        graph,
        2,
        LocationSpec { fixed: vec![0], demands: Some(vec![0.0, 0.0, 1.0, 0.0]), candidates: None },
    );
    assert_eq!(solve(&instance(problem), "exact").objective, Some(0.0));
}

/// The first relaxations are within one part in 10⁸ of a group that is five units too far.
#[test]
fn a_relaxation_that_is_nearly_tight_proves_nothing() {
    for unit in [1.0, 1.25] {
        let edges = (0..9).map(|vertex| (vertex, vertex + 1, unit)).chain([(0, 10, 1e9)]);
        let mut problem = Closeness::new(Graph::from_weighted_edges(11, false, edges), 2).unwrap();
        problem.farness.location.allowed[10] = false;
        let instance = instance(problem);
        assert_eq!(
            solve(&instance, "ilp-ind").objective,
            solve(&instance, "brute-force").objective
        );
    }
}

#[test]
fn a_vertex_is_dominated_through_paths_as_well_as_arcs() {
    // 1 reaches 3 by way of 2 sooner than 0 does by its own edge.
    let edges = [(0, 1, 1.0), (0, 3, 5.0), (1, 2, 1.0), (2, 3, 1.0)];
    let problem = Closeness::new(Graph::from_weighted_edges(4, false, edges), 1).unwrap();
    let median = problem.farness.median(Reductions::Domination, &idle_run()).unwrap();
    assert!(!median.candidates.contains(&0));
}

#[test]
fn ls_swaps_no_leaf_in_and_takes_no_small_saving() {
    let path = Graph::from_edges(9, false, (0..8).map(|vertex| (vertex, vertex + 1)));
    let solve_from = |problem: Closeness, method: &str, start: u32| {
        let settings = Settings::default().method(method);
        let start = Some(vec![Item::Single(start)]);
        instance(problem)
            .solve_observed(&settings, start, std::time::Instant::now(), |_| {})
            .unwrap()
            .objective
    };
    // From 21 to 20 is less than 0.9 / 8 of the farness.
    let mut problem = Closeness::new(path.clone(), 1).unwrap();
    problem.tuning.epsilon = Some(0.9);
    assert_eq!(solve_from(problem.clone(), "ls-pruned", 3), Some(21.0));
    assert_eq!(solve_from(problem, "local-search", 3), Some(20.0));
    let demands = Some((0..9).map(|vertex| f64::from(vertex == 0)).collect());
    let at_leaf = with(path, 1, LocationSpec { demands, ..LocationSpec::default() });
    assert_eq!(solve_from(at_leaf.clone(), "ls", 3), Some(1.0));
    assert_eq!(solve_from(at_leaf, "ls-pruned", 3), Some(0.0));
}

/// Thousands of groups tie, and the step of 1 is too fine to prune them.
#[test]
fn a_long_cycle_with_one_longer_edge_needs_no_search() {
    let edges = (0..240).map(|vertex| (vertex, (vertex + 1) % 240, 1e9 + f64::from(vertex == 0)));
    let outcome = solve(
        &instance(Closeness::new(Graph::from_weighted_edges(240, false, edges), 8).unwrap()),
        "exact",
    );
    assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(1.8e12)));
    assert!(outcome.statistics.get("nodes").is_none_or(|nodes| nodes.as_u64() < Some(1000)));
}
