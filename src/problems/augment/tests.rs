use proptest::prelude::*;

use super::connect::Connect;
use super::custom::{Augmentation, Custom, Predicate, Subgraph};
use super::path::Path;
use super::problem::{Augment, Goal, SharedSpec, marked};
use super::reach::Reach;
use super::spread::{Probability, Spread, Unit};
use crate::base::notes::Notes;
use crate::graph::{Graph, Vertex};
use crate::problems::Build;
use crate::problems::testing::{
    assert_methods_agree, assert_methods_are_honest, graphs, instance, seeded, solve,
};
use crate::solve::{Outcome, Status};

/// A graph with about a third of its vertices active, and some of its vertices.
fn coloured(
    graphs: impl Strategy<Value = Graph>,
) -> impl Strategy<Value = (Graph, Vec<bool>, Vec<Vertex>)> {
    graphs.prop_flat_map(|graph| {
        let count = graph.vertex_count();
        let named = prop::sample::subsequence(Vec::from_iter(graph.vertices()), 1..=count.min(6))
            .prop_shuffle();
        (Just(graph), prop::collection::vec(prop::bool::weighted(0.3), count), named)
    })
}

fn any_graph(lengths: &'static [f64]) -> impl Strategy<Value = Graph> {
    any::<bool>().prop_flat_map(move |directed| graphs(1..=11, directed, lengths))
}

fn path(
    graph: Graph,
    active: Vec<bool>,
    [source, target]: [Vertex; 2],
    max_length: f64,
) -> Augment<Path> {
    Augment::new(graph, active, &[source, target], 1, Path { source, target, max_length })
}

fn connect(graph: Graph, active: Vec<bool>, terminals: Vec<Vertex>) -> Augment<Connect> {
    Augment::new(graph, active, &terminals.clone(), 1, Connect { terminals })
}

fn reach(graph: Graph, active: Vec<bool>, source: Vertex, count: usize) -> Augment<Reach> {
    Augment::new(graph, active, &[source], 1, Reach { source, count })
}

fn spread(
    graph: Graph,
    active: Vec<bool>,
    spread: f64,
    probability: Probability,
    samples: usize,
    seed: u64,
) -> Augment<Spread> {
    let shared = shared(&active);
    let spec = super::spread::Spec {
        spread,
        spread_unit: Unit::Vertices,
        probability,
        samples: Some(samples),
        seed,
        shared,
    };
    Augment::build(graph, spec, &Notes::default()).unwrap()
}

fn shared(active: &[bool]) -> SharedSpec {
    SharedSpec {
        active: (0..).zip(active).filter(|entry| *entry.1).map(|entry| entry.0).collect(),
        deaths: 1,
    }
}

/// At least `edges` edges have both ends active. It suggests `suggestion`, whatever is asked.
struct Dense {
    edges: usize,
    suggestion: Option<usize>,
}

impl Predicate for Dense {
    fn holds(&self, active: Subgraph<'_>) -> bool {
        let tails = (0..active.vertex_count()).filter(|&tail| active.contains(tail));
        tails
            .map(|tail| active.edges(tail).filter(|&(head, _)| active.contains(head)).count())
            .sum::<usize>()
            >= self.edges
    }

    fn next(&self, _: Subgraph<'_>, _: &[usize]) -> Option<usize> {
        self.suggestion
    }
}

fn dense(
    graph: Graph,
    active: &[bool],
    edges: usize,
    suggestion: Option<usize>,
) -> Augment<Custom> {
    let labels =
        (0..active.len()).filter(|&vertex| active[vertex]).map(|vertex| vertex.to_string());
    Augmentation::new(graph, Dense { edges, suggestion }).active(labels).unwrap().into_problem()
}

/// Lemma 8.1, and that more deaths never hurt and enough of them give the optimum.
fn assert_universal_search_is_bounded<G: Goal>(problem: impl Fn() -> Augment<G>) {
    let method = if G::NAME == Spread::NAME { "universal-free" } else { "universal" };
    let first = solve(&instance(Augment { deaths: 0, ..problem() }), method);
    let optimum = solve(&instance(problem()), "brute-force").objective;
    let Some(mut before) = first.objective else { return assert_eq!(optimum, None) };
    let depth = before - problem().required.len() as f64;
    for deaths in [0, 1, 2, 3, 20] {
        let outcome = solve(&instance(Augment { deaths, ..problem() }), method);
        assert!(
            outcome.statistics["nodes"].as_f64().unwrap() <= (depth + 1.0).powi(deaths as i32 + 1),
            "{outcome:?}"
        );
        assert!(outcome.objective.unwrap() <= before, "{outcome:?}");
        before = outcome.objective.unwrap();
    }
    assert_eq!(Some(before), optimum);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn paths_match_brute_force(
        (graph, active, named) in coloured(prop_oneof![
            any_graph(&[]),
            any_graph(&[0.0, 0.1, 0.2, 1.0, 2.0, 3.0]),
        ]),
        max_length in prop::sample::select(&[0.0, 0.3, 2.0, 3.0, 5.0, f64::INFINITY][..]),
    ) {
        let problem =
            || path(graph.clone(), active.clone(), [named[0], named[named.len() - 1]], max_length);
        assert_methods_agree(problem());
        assert_universal_search_is_bounded(problem);
    }

    #[test]
    fn no_path_claims_too_much_with_extreme_lengths(
        (graph, active, named) in coloured(any_graph(&[1e-9, 1.0, 1e9, 1e9 + 1.0, 1e15])),
        max_length in prop::sample::select(&[2e-9, 1.0, 2.0, 1e9, 2e9, 1e15, 2e15][..]),
    ) {
        assert_methods_are_honest(path(
            graph,
            active,
            [named[0], named[named.len() - 1]],
            max_length,
        ));
    }

    #[test]
    fn connections_match_brute_force(
        (graph, active, terminals) in coloured(graphs(1..=13, false, &[])),
    ) {
        let problem = || connect(graph.clone(), active.clone(), terminals.clone());
        assert_methods_agree(problem());
        assert_universal_search_is_bounded(problem);
    }

    #[test]
    fn reaches_match_brute_force(
        (graph, active, named) in coloured(any_graph(&[])),
        share in 0.1..1.0,
    ) {
        let count = f64::ceil(share * active.len() as f64) as usize;
        let problem = || reach(graph.clone(), active.clone(), named[0], count);
        assert_methods_agree(problem());
        assert_universal_search_is_bounded(problem);
    }

    #[test]
    fn spreads_match_brute_force(
        (graph, active, _) in coloured(any_graph(&[0.0, 0.2, 0.5, 1.0])),
        probability in prop::sample::select(vec![
            Probability::ByInDegree,
            Probability::Constant(0.3),
            Probability::OfEdge,
        ]),
        share in 0.5..1.05,
    ) {
        let problem = || {
            spread(graph.clone(), active.clone(), share * active.len() as f64, probability, 60, 0)
        };
        assert_methods_agree(problem());
        assert_universal_search_is_bounded(problem);
    }

    #[test]
    fn predicates_match_brute_force(
        (graph, active, _) in coloured(any_graph(&[])),
        edges in 0..14_usize,
        suggestion in prop::option::of(0..14_usize),
    ) {
        let problem = || dense(graph.clone(), &active, edges, suggestion);
        assert_methods_agree(problem());
        assert_universal_search_is_bounded(problem);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    /// Lemma 5.1 with a 2-approximate tree.
    #[test]
    fn half_weighting_needs_at_most_two_optima_and_the_terminals(
        (graph, mut active, terminals) in coloured(graphs(6..=14, false, &[])),
    ) {
        terminals.iter().for_each(|&terminal| active[terminal as usize] = true);
        let count = terminals.len() as f64;
        let instance = instance(connect(graph, active, terminals));
        if let Some(optimum) = solve(&instance, "brute-force").objective {
            prop_assert!(
                solve(&instance, "specialized").objective.unwrap() <= 2.0 * optimum + count
            );
        }
    }

    /// Lemma 7.1, with the greedy cover's constant.
    #[test]
    fn greedy_reach_is_within_the_squared_optimum_times_a_harmonic_number(
        (graph, mut active, named) in coloured(any_graph(&[])),
        count in 1..10_usize,
    ) {
        active[named[0] as usize] = true;
        let instance = instance(reach(graph, active, named[0], count));
        let harmonic: f64 = (1..=count).map(|size| 1.0 / size as f64).sum();
        if let Some(optimum) = solve(&instance, "brute-force").objective {
            prop_assert!(
                solve(&instance, "specialized").objective.unwrap() <= harmonic * optimum * optimum
            );
        }
    }
}

fn solution(outcome: &Outcome) -> Vec<String> {
    outcome.solution.iter().map(ToString::to_string).collect()
}

/// Figure 1a, with s, a, b, t, c, d and e as 0 to 6.
#[test]
fn the_papers_path_takes_a_detour_once_it_may() {
    for (max_length, expected) in [(3.0, vec!["1", "2"]), (4.0, vec!["5"])] {
        let graph =
            Graph::from_edges(7, false, [(0, 1), (1, 2), (2, 3), (0, 4), (4, 5), (5, 6), (6, 3)]);
        let problem = path(graph, marked(7, &[0, 3, 4, 6]), [0, 3], max_length);
        assert_eq!(solution(&solve(&instance(problem), "specialized")), expected);
    }
}

/// As in Figure 1b, the tree with the fewest edges is not the one with the fewest inactive
/// vertices.
#[test]
fn half_weighting_prefers_a_longer_tree_through_active_vertices() {
    let edges = [
        (0, 3),
        (3, 4),
        (4, 1),
        (1, 5),
        (5, 6),
        (6, 2),
        (0, 7),
        (7, 8),
        (8, 2),
        (7, 1),
        (8, 9),
        (9, 1),
    ];
    let instance = instance(connect(
        Graph::from_edges(10, false, edges),
        marked(10, &[0, 1, 2, 4, 6]),
        vec![0, 1, 2],
    ));
    assert_eq!(solve(&instance, "specialized").objective, Some(2.0));
}

/// The gains of the hubs overlap, so only the count of active vertices shows that 15 of them are
/// needed.
#[test]
fn reach_beyond_all_active_vertices_is_proven_without_a_search() {
    let graph = Graph::from_edges(
        61,
        false,
        (1..31).flat_map(|hub| (31..61).chain([0]).map(move |other| (hub, other))),
    );
    let outcome = solve(
        &instance(reach(graph, marked(61, &Vec::from_iter((31..61).chain([0]))), 0, 46)),
        "exact",
    );
    assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(15.0)));
    assert_eq!(outcome.statistics["nodes"], 0);
}

#[test]
fn rounding_does_not_lengthen_a_path() {
    let graph = Graph::from_weighted_edges(3, true, [(0, 1, 0.1), (1, 2, 0.2)]);
    assert_eq!(
        solve(&instance(path(graph, vec![false; 3], [0, 2], 0.3)), "exact").objective,
        Some(3.0)
    );
}

/// The centre of a star with 9 leaves and chance 0.3 has spread 3.7.
#[test]
fn the_interval_from_the_fresh_sample_holds_the_true_spread() {
    let mut held = 0;
    let mut differing = 0;
    for seed in 0..100 {
        let star = Graph::from_edges(10, true, (1..10).map(|leaf| (0, leaf)));
        let outcome = solve(
            &instance(spread(star, vec![false; 10], 3.0, Probability::Constant(0.3), 1003, seed)),
            "exact",
        );
        assert_eq!(
            (outcome.status, outcome.estimated, solution(&outcome)),
            (Status::Optimal, true, vec!["0".to_owned()])
        );
        let [low, high] =
            [0, 1].map(|end| outcome.details["spread_interval"][end].as_f64().unwrap());
        assert!(high - low < 0.7);
        held += usize::from((low..=high).contains(&3.7));
        differing += usize::from(outcome.details["spread"] != outcome.details["sample_spread"]);
    }
    assert!(held >= 90 && differing >= 80, "{held} {differing}");
}

#[test]
fn lengths_that_vanish_beside_the_limit_do_not_break_a_back_end() {
    let tiny = [(0, 1), (0, 5), (1, 2)].map(|(u, v)| (u, v, 1e-9));
    let unit = [(1, 3), (1, 6), (2, 7), (3, 4)].map(|(u, v)| (u, v, 1.0));
    let huge =
        [(0, 2), (1, 4), (1, 7), (2, 6), (3, 7), (4, 5), (5, 6), (6, 7)].map(|(u, v)| (u, v, 1e9));
    let graph = Graph::from_weighted_edges(8, false, tiny.into_iter().chain(unit).chain(huge));
    let active = (0..8).map(|vertex| [2, 4, 6].contains(&vertex)).collect();
    assert_methods_are_honest(path(graph, active, [5, 7], 2e9));
}

/// With whole lengths, one unit over the limit is too long however large the limit is.
#[test]
fn a_huge_limit_forgives_no_whole_unit() {
    let graph =
        Graph::from_weighted_edges(3, true, [(0, 2, 1e15 + 1.0), (0, 1, 5e14), (1, 2, 5e14)]);
    let instance = instance(path(graph, marked(3, &[0, 2]), [0, 2], 1e15));
    for method in ["exact", "baseline", "enumerate", "first", "mip"] {
        assert_eq!(solve(&instance, method).objective, Some(1.0), "{method}");
    }
}

/// The zone 1 is a short cut from 0 to 4, beside the way through 2 and 3.
fn with_a_zone() -> (Graph, SharedSpec) {
    let graph = Graph::from_edges(5, false, [(0, 1), (1, 4), (0, 2), (2, 3), (3, 4)]);
    (graph.with_zones(&[0, 1]), SharedSpec { active: vec![0, 1, 4], deaths: 1 })
}

#[test]
fn nothing_passes_through_a_zone() {
    fn assert_optimum<P: Build<Data = Graph>>(spec: impl Fn() -> P::Spec, optimum: f64) {
        let problem = || P::build(with_a_zone().0, spec(), &Notes::default()).unwrap();
        assert_eq!(solve(&instance(problem()), "exact").objective, Some(optimum), "{}", P::NAME);
        assert_methods_agree(problem());
    }
    let shared = || with_a_zone().1;
    assert_optimum::<Augment<Path>>(
        || super::path::Spec {
            source: 0,
            target: 4,
            max_length: None,
            pagerank: false,
            shared: shared(),
        },
        2.0,
    );
    assert_optimum::<Augment<Connect>>(
        || super::connect::Spec { terminals: vec![0, 4], shared: shared() },
        2.0,
    );
    assert_optimum::<Augment<Reach>>(
        || super::reach::Spec { source: 0, reach: 3, shared: shared() },
        1.0,
    );
}

#[test]
fn influence_does_not_pass_through_a_zone() {
    let graph = Graph::from_edges(3, true, [(0, 1), (1, 2)]).with_zones(&[1]);
    let problem = spread(graph, vec![false; 3], 3.0, Probability::Constant(1.0), 3, 0);
    assert_eq!(solve(&instance(problem), "exact").objective, Some(2.0));
}

#[test]
fn specs_are_checked() {
    let refusal = |terminals: &[Vertex]| {
        let (graph, shared) = with_a_zone();
        let spec = super::connect::Spec { terminals: terminals.to_vec(), shared };
        Augment::<Connect>::build(graph, spec, &Notes::default()).err().unwrap().to_string()
    };
    assert!(refusal(&[]).contains("no terminals"));
    assert!(refusal(&[0, 5]).contains("no vertex number 5"));
    assert!(refusal(&[1, 3, 0]).contains("1 is a zone"));
}

/// From a corner of the complete graph on 6 vertices to another, there are 1 + 4 + 12 + 24 + 24.
#[test]
fn yens_algorithm_lists_each_simple_path_once() {
    let inner = (0..6).flat_map(|u| (0..u).map(move |v| (u, v)));
    let graph = Graph::from_edges(7, false, inner.chain([(5, 6)]));
    let outcome = solve(&instance(path(graph, marked(7, &[0, 6]), [0, 6], 9.0)), "baseline");
    assert_eq!(outcome.statistics["paths"], 65);
}

/// Three terminals are 2 apart in pairs, and 1 from a centre.
#[test]
fn rounding_takes_a_star_that_is_shorter_than_the_pairs() {
    let edges = [(0, 3), (3, 1), (1, 4), (4, 2), (2, 5), (5, 0), (0, 6), (1, 6), (2, 6)];
    let problem = connect(Graph::from_edges(7, false, edges), marked(7, &[0, 1, 2]), vec![0, 1, 2]);
    assert_eq!(solution(&solve(&instance(problem), "baseline")), ["6"]);
}

/// Vertex 0 influences 5 vertices, but the active 1 and 2 have those already; 6 has 3 others.
#[test]
fn the_papers_spread_methods_force_the_strongest_vertex() {
    let edges = [(0, 1), (0, 2), (1, 3), (2, 4), (6, 5), (6, 7)];
    let instance = instance(spread(
        Graph::from_edges(8, true, edges),
        marked(8, &[1, 2]),
        7.0,
        Probability::Constant(1.0),
        8,
        0,
    ));
    for method in ["specialized", "first", "universal", "baseline"] {
        let outcome = solve(&instance, method);
        assert_eq!(solution(&outcome), ["0", "6"], "{method}");
        assert_eq!(outcome.status, Status::Feasible, "{method}");
    }
    assert_eq!(solve(&instance, "first").details["opt_one"], 5.0);
    for method in ["greedy", "universal-free"] {
        assert_eq!(solution(&solve(&instance, method)), ["6"], "{method}");
    }
}

/// The shortest way from 0 to 5 has inactive vertices first, and draws the search in.
#[test]
fn the_universal_search_records_each_improvement() {
    let edges = [(0, 1), (1, 2), (2, 5), (0, 3), (3, 4), (4, 6), (6, 5), (3, 2)];
    let problem = path(Graph::from_edges(7, false, edges), marked(7, &[0, 4, 5, 6]), [0, 5], 9.0);
    let statistics = solve(&instance(problem), "universal").statistics;
    let trace: Vec<(f64, u32)> = serde_json::from_value(statistics["trace"].clone()).unwrap();
    assert_eq!(Vec::from_iter(trace.iter().map(|entry| entry.1)), [2, 1]);
    assert!(statistics["first_seconds"] == trace[0].0 && trace[0].0 <= trace[1].0);
}
