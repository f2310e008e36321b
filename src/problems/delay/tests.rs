use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rand::{RngExt, SeedableRng};

use super::instance::Criterion;
use super::routes::{Costs, Trip};
use super::spec::{Place, Upgrade, Upgraded};
use super::*;

use crate::problems::testing::{
    assert_methods_agree, assert_methods_are_honest, close, graphs, instance, seeded, solve,
};
use crate::solve::{Item, Objective, Random, Settings, Status};

fn spec(budget: usize, beta: f64) -> Spec {
    Spec { budget: Some(budget), beta, samples: std::num::NonZeroU32::new(50), ..Spec::default() }
}

fn problem(spec: &Spec, graph: Graph, trips: Option<Vec<trips::Row>>) -> Delay {
    Delay::build(graph, Spec { trips, ..spec.clone() }, &Notes::default()).unwrap()
}

fn value(delay: &Delay, vertices: &[u32]) -> f64 {
    delay.evaluate(&Item::singles(vertices.iter().copied())).unwrap().objective
}

/// Every kind of instance on the given graphs, with up to `trips` trips.
fn instances(
    graphs: impl Strategy<Value = Graph>,
    trips: usize,
    budget: usize,
) -> impl Strategy<Value = Delay> {
    let flags = (
        0..=budget,
        select(&[0.1, 0.25, 1.0 / 3.0, 0.5, 0.8, 1.0][..]),
        select(&[Upgrade::Nodes, Upgrade::Edges, Upgrade::Edges, Upgrade::Both][..]),
        select(vec![
            Upgraded::Delay(0.0),
            Upgraded::Delay(0.0),
            Upgraded::Delay(0.5),
            Upgraded::Delay(1.0),
            Upgraded::Share(0.5),
        ]),
        select(&[Criterion::Noticeable, Criterion::Noticeable, Criterion::Total][..]),
    );
    let rows = vec((0..99_u32, 0..99_u32, select(&[1.0, 1.0, 2.5, 7.0][..])), 1..=trips);
    let delays = proptest::option::of(vec(select(&[0.0, 1.0, 1.0, 2.0, 0.3][..]), 99));
    let fixed = proptest::option::weighted(0.3, 0..99_usize);
    (graphs, flags, rows, delays, vec(0..99_u32, 0..3), fixed).prop_map(
        |(graph, flags, rows, delays, zones, fixed)| {
            let (budget, beta, upgrade, upgraded_delay, objective) = flags;
            let count = graph.vertex_count() as u32;
            let spec =
                Spec { upgrade: Some(upgrade), upgraded_delay, objective, ..spec(budget, beta) };
            let zones: Vec<u32> = zones.iter().map(|zone| zone % count).collect();
            let node_delays = delays.map(|delays| delays[..count as usize].to_vec());
            let trips = rows.iter().map(|row| (row.0 % count, row.1 % count, row.2)).collect();
            let place = |draw: usize| match upgrade {
                Upgrade::Nodes => Some(Place::Vertex(draw as u32 % count)),
                _ => graph.edges().iter().cycle().nth(draw).map(|edge| Place::Edge(edge.0, edge.1)),
            };
            let fixed = Vec::from_iter(fixed.filter(|_| budget > 0).and_then(place));
            problem(&Spec { node_delays, fixed, ..spec }, graph.with_zones(&zones), Some(trips))
        },
    )
}

fn small_graphs(lengths: &'static [f64]) -> impl Strategy<Value = Graph> {
    prop_oneof![
        graphs(3..=6, true, lengths),
        graphs(3..=6, false, lengths),
        graphs(3..=7, false, &[])
    ]
}

/// A ring with a few chords: long paths, and many links in series.
fn rings(vertices: std::ops::RangeInclusive<u32>) -> impl Strategy<Value = Graph> {
    (vertices, any::<bool>(), any::<u64>()).prop_map(|(count, directed, seed)| {
        let mut random = Random::seed_from_u64(seed);
        let mut ends: Vec<_> = (0..count).map(|vertex| (vertex, (vertex + 1) % count)).collect();
        ends.extend((0..3).map(|_| (random.random_range(0..count), random.random_range(0..count))));
        ends.extend((0..count / 2).map(|vertex| (vertex + 1, vertex)));
        let edges = ends
            .into_iter()
            .map(|(tail, head)| (tail, head, f64::from(random.random_range(1..7)) * 0.7));
        Graph::from_weighted_edges(count as usize, directed, edges)
    })
}

/// The search alone must find the optimum, and its bound must hold wherever it is cut off.
fn assert_search_is_exact(mut delay: Delay) {
    delay.candidates.truncate(17);
    let instance = instance(delay);
    let optimum = solve(&instance, "brute-force").objective.unwrap();
    for (gap, threads, reduce) in [(0.0, 1, true), (0.0, 2, false), (0.3, 1, true)] {
        let settings =
            Settings { warm_start: false, reduce, ..Settings::default().gap(gap).threads(threads) };
        let outcome = instance.solve(&settings).unwrap();
        let bound = outcome.bound.unwrap();
        assert!(bound > optimum || close(bound, optimum), "{outcome:?} against {optimum}");
        assert!(gap > 0.0 || outcome.status == Status::Optimal, "{outcome:?}");
    }
}

proptest! {
    #![proptest_config(seeded(50))]

    #[test]
    fn all_methods_agree(delay in instances(small_graphs(&[0.0, 1.0, 1.0, 2.0, 3.7]), 5, 3)) {
        assert_methods_agree(delay);
    }

    #[test]
    fn no_method_claims_too_much_with_extreme_lengths(
        delay in instances(small_graphs(&[1e-9, 1.0, 1e9, 1e15]), 4, 2),
    ) {
        assert_methods_are_honest(delay);
    }

    #[test]
    fn deep_searches_are_exact(delay in instances(rings(8..=12), 25, 5)) {
        assert_search_is_exact(delay);
    }

    #[test]
    fn the_search_is_exact_on_extreme_lengths(
        delay in instances(small_graphs(&[1e-7, 1e-3, 1.0, 1.000_001, 1e6]), 9, 4),
    ) {
        assert_search_is_exact(delay);
    }

    #[test]
    fn whole_savings_from_1e9_up_are_exact(
        graph in small_graphs(&[1e9, 1e9 + 1.0, 1e9 + 7.0, 2e9 + 3.0, 1e12 + 1.0, 5.0]),
        budget in 1..=3_usize,
    ) {
        let spec = Spec { objective: Criterion::Total, ..spec(budget, 0.1) };
        let instance = instance(problem(&spec, graph, None));
        let optimum = solve(&instance, "brute-force").objective;
        for warm_start in [true, false] {
            let outcome = instance.solve(&Settings { warm_start, ..Settings::default() }).unwrap();
            prop_assert_eq!((outcome.status, outcome.objective), (Status::Optimal, optimum));
        }
    }

    #[test]
    fn landmarks_do_not_change_delays(
        delay in instances(prop_oneof![small_graphs(&[0.0, 1.0, 2.5]), rings(20..=40)], 30, 0),
    ) {
        let steered = routes::steered_delays(&delay.graph, &delay.costs, &delay.trips);
        prop_assert!(
            delay.trips.iter().zip(steered).all(|(trip, steered)| close(trip.delay, steered))
        );
    }

    #[test]
    fn restricted_is_exact_and_greedy_keeps_the_sandwich_bound(
        mut delay in instances(rings(6..=9), 12, 3),
    ) {
        delay.candidates.truncate(12);
        delay.fixed.clear();
        let single_gains = |&item: &Item| -> Vec<f64> {
            let delays =
                routes::delays(&delay.graph, &delay.upgraded(&[item]).unwrap(), &delay.trips);
            let all: f64 = delay.trips.iter().map(|trip| trip.count).sum();
            let gain = |(trip, new): (&Trip, f64)| match delay.criterion {
                Criterion::Noticeable => f64::from(new <= delay.limit(trip)) * trip.count / all,
                Criterion::Total => trip.count * (trip.delay - new),
            };
            delay.trips.iter().zip(delays).map(gain).collect()
        };
        let gains: Vec<_> =
            delay.candidates.iter().filter(|_| delay.budget > 0).map(single_gains).collect();
        let sets =
            (0..1_u32 << gains.len()).filter(|set| set.count_ones() as usize <= delay.budget);
        let best_single = |set: u32, trip: usize| {
            (0..gains.len())
                .filter(|item| set >> item & 1 == 1)
                .map(|item| gains[item][trip])
                .fold(0.0, f64::max)
        };
        let optimum = sets
            .map(|set| (0..delay.trips.len()).map(|trip| best_single(set, trip)).sum())
            .fold(0.0, f64::max);
        let instance = instance(delay);
        let gain = solve(&instance, "restricted").details["restricted_gain"].as_f64().unwrap();
        prop_assert!((gain - optimum).abs() <= 1e-4 * (1.0 + optimum), "{gain} against {optimum}");
        prop_assert!(solve(&instance, "greedy").objective.unwrap() >= 0.632 * optimum - 1e-9);
    }
}

fn chain(spec: &Spec) -> Delay {
    problem(spec, Graph::from_edges(4, false, [(0, 1), (1, 2), (2, 3)]), Some(vec![(0, 3, 1.0)]))
}

#[test]
fn the_chain_of_theorem_3_is_not_submodular() {
    let delay = chain(&spec(2, 2.0 / 3.0));
    assert_eq!([&[][..], &[1], &[2], &[1, 2]].map(|set| value(&delay, set)), [0.0, 0.0, 0.0, 1.0]);
    assert_methods_agree(delay);
}

#[test]
fn the_origin_delays_a_trip_and_the_destination_does_not() {
    let delay = chain(&spec(1, 0.1));
    assert_eq!((value(&delay, &[0]), value(&delay, &[3])), (1.0, 0.0));
}

#[test]
fn a_trip_that_just_misses_its_limit_does_not_count() {
    for (beta, optimum) in [(1.0 / 3.0 + 2e-8, 0.0), (1.0 / 3.0, 1.0), (1e-10, 1.0)] {
        assert_eq!(solve(&instance(chain(&spec(1, beta))), "exact").objective, Some(optimum));
        assert_methods_agree(chain(&spec(1, beta)));
    }
}

#[test]
fn no_path_passes_through_a_zone() {
    let graph = Graph::from_weighted_edges(3, true, [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 5.0)]);
    let graph = graph.with_zones(&[0, 1]);
    let costs = Costs::new(&graph, None);
    let trips = trips::routed(
        &graph,
        &costs,
        vec![(0, 1, 1.0), (0, 2, 1.0), (2, 0, 1.0)],
        &Notes::default(),
    );
    assert_eq!(trips.iter().map(|trip| trip.delay).collect::<Vec<_>>(), [1.0, 5.0]);
}

#[test]
fn importance_sampling_counts_flow_once() {
    // One link serves a heavy pair with 40 trips, the other three light pairs with 60.
    let edges = [(0, 1, 1.0), (2, 3, 1.0), (3, 4, 0.1), (3, 5, 0.1)];
    let demand = Some(vec![(0, 1, 40.0), (2, 3, 20.0), (2, 4, 20.0), (2, 5, 20.0)]);
    let spec = Spec { samples: None, ..spec(1, 0.5) };
    let instance = instance(problem(&spec, Graph::from_weighted_edges(6, true, edges), demand));
    assert_eq!(solve(&instance, "importance-sampling").objective, Some(0.6));
    assert_eq!(solve(&instance, "trip-centrality").objective, Some(0.6));
}

#[test]
fn a_sampled_objective_is_marked_and_near_the_truth() {
    let ring = || Graph::from_edges(90, false, (0..90).map(|vertex| (vertex, (vertex + 1) % 90)));
    let score = |spec: &Spec| problem(spec, ring(), None).evaluate(&Item::singles([3, 4])).unwrap();
    let exact = score(&spec(2, 0.05));
    let sampled =
        score(&Spec { evaluation_samples: std::num::NonZeroU32::new(4000), ..spec(2, 0.05) });
    assert!(
        sampled.estimated && !exact.estimated && (sampled.objective - exact.objective).abs() < 0.03
    );
}

#[test]
fn a_saving_that_cancels_against_a_huge_delay_keeps_its_bound() {
    let graph = Graph::from_weighted_edges(2, false, [(0, 1, 1e9)]);

    let demand = Some(vec![(0, 1, 7.0)]);
    let spec = Spec { upgrade: Some(Upgrade::Nodes), objective: Criterion::Total, ..spec(0, 1.0) };
    assert_methods_are_honest(problem(
        &Spec { node_delays: Some(vec![0.3, 1.0]), ..spec },
        graph,
        demand,
    ));
}

#[test]
fn the_printed_methods_follow_the_thesis() {
    // Only the last link has a trip, but the middle one has the most pairs.
    let path = Graph::from_weighted_edges(4, false, [(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0)]);
    let spec = Spec { samples: None, ..spec(1, 0.5) };
    let path = instance(problem(&spec, path, Some(vec![(2, 3, 1.0)])));
    let objectives = ["gsn", "iss", "trip-centrality", "high-centrality"]
        .map(|method| solve(&path, method).objective.unwrap());
    assert_eq!(objectives, [1.0, 1.0, 1.0, 0.0]);
    assert_eq!(solve(&path, "uss").statistics["samples"], 21);
}

#[test]
fn a_spec_from_elsewhere_is_checked() {
    let good = || spec(1, 0.1);
    for bad in [
        spec(1, 0.0),
        Spec { trips: Some(vec![(0, 2, 1.0)]), ..good() },
        Spec { trips: Some(vec![(0, 1, -1.0)]), ..good() },
        Spec { node_delays: Some(vec![1.0]), ..good() },
        Spec { fixed: vec![Place::Vertex(7)], ..good() },
        Spec { upgraded_delay: Upgraded::Each(vec![1.0]), ..good() },
    ] {
        assert!(
            Delay::build(Graph::from_edges(2, false, [(0, 1)]), bad, &Notes::default()).is_err()
        );
    }
}
