use std::collections::BTreeSet;
use std::sync::Arc;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::gains::State;
use super::group::Group;
use super::levels::Levels;
use super::pairs::Pairs;
use super::sweep::Meeting;
use super::*;
use crate::engines::local_search::Partial;
use crate::engines::majorants::testing::assert_valid_at_every_node;
use crate::graph::Vertex;
use crate::graph::paths::{UNREACHED, hops};
use crate::problems::Instance;
use crate::problems::testing::{
    assert_methods_agree, close, graphs, idle_run, instance, random_requirements, seeded, solve,
};
use crate::solve::{Random, Run, Settings, Status};

fn spec(budget: usize) -> Spec {
    Spec {
        budget: Some(budget),
        samples: std::num::NonZeroU32::new(30),
        epsilon: 0.3,
        ..Spec::default()
    }
}

fn group(spec: &Spec, graph: Graph, measure: Measure, members: &[Vertex]) -> Group {
    let spec = Spec { group: members.to_vec(), candidates: None, pairs: None, ..spec.clone() };
    spec.build(graph, measure, &Notes::default()).unwrap()
}

fn erased(group: Group) -> Instance {
    match group.measure {
        Measure::Coverage => instance(GroupProblem::<false>(group)),
        Measure::Betweenness => instance(GroupProblem::<true>(group)),
    }
}

/// Both measures, with default or listed candidates and pairs.
fn groups(vertices: std::ops::RangeInclusive<u32>, budget: usize) -> impl Strategy<Value = Group> {
    let listed = |most| proptest::option::weighted(0.3, vec((0..99_u32, 0..99_u32), 0..most));
    let parts = (
        graphs(vertices, false, &[]),
        any::<bool>(),
        vec(0..99_u32, 1..=3),
        listed(14),
        listed(25),
        0..=budget,
        proptest::option::weighted(0.25, vec(0..99_u32, 1..4)),
    );
    parts.prop_map(|(graph, is_coverage, members, candidates, pairs, budget, zones)| {
        let count = graph.vertex_count() as u32;
        let graph =
            graph.with_zones(&Vec::from_iter(zones.into_iter().flatten().map(|zone| zone % count)));
        let within = |pairs: Vec<(u32, u32)>| {
            pairs.into_iter().map(|pair| (pair.0 % count, pair.1 % count)).collect()
        };
        let members: BTreeSet<_> = members.iter().map(|member| member % count).collect();
        let spec = Spec {
            group: Vec::from_iter(members),
            candidates: candidates.map(within),
            pairs: pairs.map(within),
            ..spec(budget)
        };
        let measure = if is_coverage { Measure::Coverage } else { Measure::Betweenness };
        spec.build(graph, measure, &Notes::default()).unwrap()
    })
}

fn value(group: &Group, positions: &[u32]) -> f64 {
    centrality::of(group, &group.adjacency_with(positions)).value
}

fn ring(count: u32) -> Graph {
    Graph::from_edges(
        count as usize,
        false,
        (0..count).map(|vertex| (vertex, (vertex + 1) % count)),
    )
}

/// Long distances and many ties, with up to more members than there are lanes.
fn sparse_groups() -> impl Strategy<Value = Group> {
    (16..28_u32, select(&[1, 1, 2, 3, 10][..]), 2..=4_usize, any::<u64>()).prop_map(
        |(count, members, budget, seed)| {
            let mut random = Random::seed_from_u64(seed);
            let near = |vertex: u32| (vertex, (vertex + random.random_range(1..4)) % count);
            let edges: Vec<_> = (0..count).chain((0..count).step_by(2)).map(near).collect();
            let members: Vec<Vertex> =
                (0..members).map(|member| member * count / members).collect();
            let measure = if random.random() { Measure::Coverage } else { Measure::Betweenness };
            let mut group = group(
                &spec(budget),
                Graph::from_edges(count as usize, false, edges),
                measure,
                &members,
            );
            if members.len() == 10 {
                // One edge from each member.
                let own = |edges: &[(Vertex, Vertex)]| edges[random.random_range(0..edges.len())];
                group.candidates = group.candidates.chunk_by(|a, b| a.0 == b.0).map(own).collect();
            }
            group
        },
    )
}

/// A third of the seeds add requirements.
fn assert_levels_are_valid(group: Group, seed: u64) {
    let items = Item::edges(group.candidates.iter().copied());
    let witness = &items[..group.budget.min(items.len())];
    let requirements = if seed.is_multiple_of(3) {
        random_requirements(&items, witness, seed)
    } else {
        Default::default()
    };
    let problem = Arc::new(GroupProblem::<false>(group));
    let new_run = || {
        Run::new(problem.clone(), Settings::default(), Notes::default(), std::time::Instant::now())
            .under(requirements.clone())
    };
    let run = new_run();
    let levels = Levels::new(&problem.0, &run).unwrap();
    assert_valid_at_every_node(&levels, || levels.start(), &problem.0.limits(&run), new_run);
}

proptest! {
    #![proptest_config(seeded(50))]

    #[test]
    fn all_methods_agree(group in groups(3..=7, 3)) {
        match group.measure {
            Measure::Coverage => assert_methods_agree(GroupProblem::<false>(group)),
            Measure::Betweenness => assert_methods_agree(GroupProblem::<true>(group)),
        }
    }

    #[test]
    fn deep_searches_are_exact(mut group in groups(9..=14, 5)) {
        group.candidates.truncate(16);
        let instance = erased(group);
        let outcome = instance
            .solve(&Settings { warm_start: false, ..Settings::default().threads(2) })
            .unwrap();
        prop_assert_eq!(outcome.status, Status::Optimal);
        prop_assert!(close(
            outcome.objective.unwrap(),
            solve(&instance, "brute-force").objective.unwrap()
        ));
    }

    #[test]
    fn every_node_has_valid_level_bounds(
        mut group in prop_oneof![groups(6..=12, 4), sparse_groups()],
        seed: u64,
    ) {
        group.candidates.retain(|edge| group.is_member[edge.0 as usize]);
        group.candidates.shuffle(&mut Random::seed_from_u64(seed));
        group.candidates.truncate(10);
        group.candidates.sort_unstable();
        assert_levels_are_valid(group, seed);
    }

    #[test]
    fn gains_are_differences_of_the_objective(group in groups(6..=18, 0), count in 0..3_u32) {
        let run = idle_run();
        let all = group.candidates.len() as u32;
        let (added, others): (Vec<u32>, Vec<u32>) =
            (0..all).partition(|position| position % 5 == 0 && position / 5 < count);
        let (now, gains) = State::new(&group, &run).with(&added).gains(&others);
        prop_assert!(close(now, value(&group, &added)));
        for (other, gain) in others.into_iter().zip(gains) {
            prop_assert!(close(now + gain, value(&group, &[&added[..], &[other]].concat())));
        }
    }

    #[test]
    fn the_interior_of_a_pair_is_what_lies_on_its_shortest_paths(
        graph in graphs(2..=20, false, &[]),
    ) {
        let group = group(&spec(0), graph.clone(), Measure::Coverage, &[0]);
        let target = graph.vertex_count() as Vertex - 1;
        let [from, to] = [0, target].map(|end| hops(graph.outgoing(), &[end], |_, _| true));
        let is_inside = |&vertex: &Vertex| {
            to[0] != UNREACHED && from[vertex as usize].saturating_add(to[vertex as usize]) == to[0]
        };
        let inside: Vec<_> = (1..target).filter(is_inside).collect();
        prop_assert_eq!(Meeting::new(graph.outgoing(), &group).interior((0, target)), inside);
    }

    #[test]
    fn restricted_finds_the_best_of_single_edges(mut group in groups(5..=8, 0)) {
        group.candidates.retain(|edge| group.is_member[edge.0 as usize]);
        group.budget = 2;
        let pairs = State::new(&group, &idle_run()).open_routes().unwrap();
        let all_pairs = group.pairs.clone();
        let gains_of = |route: &gains::Route| -> Vec<f64> {
            group.pairs = Pairs::Listed(vec![(route.source, route.target)]);
            (0..group.candidates.len() as u32)
                .map(|edge| value(&group, &[edge]) - value(&group, &[]))
                .collect()
        };
        let gains: Vec<_> = pairs.iter().map(gains_of).collect();
        group.pairs = all_pairs;
        let twos =
            (0..group.candidates.len()).flat_map(|one| (0..=one).map(move |other| (one, other)));
        let optimum = twos
            .map(|(one, other)| gains.iter().map(|gain| gain[one].max(gain[other])).sum())
            .fold(0.0, f64::max);
        let found =
            solve(&erased(group), "restricted").details["restricted_gain"].as_f64().unwrap();
        prop_assert!(close(found, optimum), "{found} against {optimum}");
    }
}

#[test]
fn a_tie_is_covered_and_counts_half_for_betweenness() {
    let scores = [Measure::Coverage, Measure::Betweenness]
        .map(|measure| value(&group(&spec(0), ring(4), measure, &[0]), &[]));
    assert_eq!(scores, [1.0, 0.5]);
}

#[test]
fn an_edge_that_misses_the_group_can_lower_the_objective() {
    let spec = Spec { group: vec![1], candidates: Some(vec![(2, 0)]), pairs: None, ..spec(1) };
    let path = Graph::from_edges(3, false, [(0, 1), (1, 2)]);
    let group = spec.build(path, Measure::Coverage, &Notes::default()).unwrap();
    assert_eq!((value(&group, &[]), value(&group, &[0])), (1.0, 0.0));
    assert_eq!(solve(&erased(group), "exact").solution, []);
}

#[test]
fn sampling_comes_near_greedy() {
    let spec = Spec { samples: None, ..spec(3) };
    let instance = erased(group(&spec, ring(60), Measure::Coverage, &[0, 7]));
    let [greedy, sampling] =
        ["greedy", "sampling"].map(|method| solve(&instance, method).objective.unwrap());
    assert!(sampling > 0.95 * greedy, "{sampling} against {greedy}");
}

#[test]
fn a_sampled_objective_is_marked_and_near_the_truth() {
    let score = |spec: &Spec| {
        group(spec, ring(400), Measure::Coverage, &[0]).evaluate(&[Item::Edge(200, 0)]).unwrap()
    };
    let exact = score(&spec(1));
    let sampled = score(&Spec { evaluation_vertices: Some(300), ..spec(1) });
    assert!(
        sampled.estimated
            && !exact.estimated
            && (sampled.objective / exact.objective - 1.0).abs() < 0.1
    );
}

#[test]
fn betweenness_on_more_paths_than_can_be_counted_is_an_estimate() {
    let diamonds = (0..1100)
        .map(|diamond| 3 * diamond)
        .flat_map(|at| [(at, at + 1), (at, at + 2), (at + 1, at + 3), (at + 2, at + 3)]);
    let spec = Spec {
        group: vec![3299],
        candidates: Some(Vec::new()),
        pairs: Some(vec![(0, 3300)]),
        ..spec(0)
    };
    let group = spec.build(
        Graph::from_edges(3301, false, diamonds),
        Measure::Betweenness,
        &Notes::default(),
    );
    let score = group.unwrap().evaluate(&[]).unwrap();
    assert!(score.estimated && (0.0..=1.0).contains(&score.objective));
}

#[test]
fn a_larger_instance_has_the_same_optimum() {
    let instance = erased(group(&spec(1), ring(170), Measure::Betweenness, &[0]));
    let outcome = instance.solve(&Settings { warm_start: false, ..Settings::default() }).unwrap();
    assert!(outcome.status == Status::Optimal, "{outcome:?}");
    assert!(close(outcome.objective.unwrap(), solve(&instance, "brute-force").objective.unwrap()));
}

/// Two new edges together cover 900 pairs. A share of each that is rounded down would lose a whole
/// pair.
#[test]
fn shares_are_not_rounded_down() {
    let x = 0;
    let y = 1;
    let z = 2;
    let u = 3;
    let v = 4;
    let mut edges = vec![(u, 5), (5, v), (x, 6), (6, v), (x, 7), (7, 8), (8, u)];
    edges.extend([(y, 9), (9, 10), (10, 11), (11, 12), (z, 13), (13, 14), (14, 15)]);
    edges.extend((16..46).flat_map(|leaf| [(u, leaf), (v, leaf + 30)]));
    let mut pairs: Vec<_> =
        (16..46).flat_map(|one| (46..76).map(move |other| (one, other))).collect();
    pairs.extend([(9, 11), (9, 12), (13, 15)]);
    let candidates = Some(vec![(x, u), (x, v), (y, 11), (z, 15)]);
    let spec = Spec { group: vec![x, y, z], candidates, pairs: Some(pairs), ..spec(3) };
    let group =
        spec.build(Graph::from_edges(76, false, edges), Measure::Coverage, &Notes::default());
    let instance = erased(group.unwrap());
    let settings = Settings { warm_start: false, ..Settings::default() };
    let start = Item::edges([(x, u), (x, v), (z, 15)]);
    let outcome =
        instance.solve_observed(&settings, Some(start), std::time::Instant::now(), |_| {}).unwrap();
    assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(902.0)));
}

/// Zachary's karate club, numbered from 0. Its optima were found by enumeration.
#[test]
fn the_karate_club_has_its_known_optima() {
    const LATER_NEIGHBOURS: &str = "\
        0 1 2 3 4 5 6 7 8 10 11 12 13 17 19 21 31,1 2 3 7 13 17 19 21 30,\
        2 3 7 8 9 13 27 28 32,3 7 12 13,4 6 10,5 6 10 16,6 16,8 30 32 33,9 33,13 33,14 32 33,\
        15 32 33,18 32 33,19 33,20 32 33,22 32 33,23 25 27 29 32 33,24 25 27 31,25 31,26 29 33,\
        27 33,28 31 33,29 32 33,30 32 33,31 32 33,32 33";
    let mut edges = Vec::new();
    for row in LATER_NEIGHBOURS.split(',') {
        let row: Vec<Vertex> = row.split(' ').map(|vertex| vertex.parse().unwrap()).collect();
        edges.extend(row[1..].iter().map(|&other| (row[0], other)));
    }
    for (measure, optimum) in [(Measure::Coverage, 122.0), (Measure::Betweenness, 2837.0 / 60.0)] {
        let club = Graph::from_edges(34, false, edges.clone());
        let outcome = solve(&erased(group(&spec(3), club, measure, &[11, 16])), "exact");
        assert!(outcome.status == Status::Optimal && close(outcome.objective.unwrap(), optimum));
    }
}

#[test]
fn a_run_that_stops_while_scoring_still_has_a_solution() {
    let group = group(&spec(2), ring(2000), Measure::Coverage, &[0]);
    let polls = Some(Arc::new(std::sync::atomic::AtomicI64::new(20)));
    let outcome = erased(group)
        .solve(&Settings { polls_allowed: polls, ..Settings::default().threads(1) })
        .unwrap();
    assert!(outcome.estimated && outcome.solution.len() == 2, "{outcome:?}");
    assert!(outcome.notes.iter().any(|note| note.contains("stopped while scoring")));
}

#[test]
fn no_path_passes_through_a_zone() {
    // The short way from 1 to 3 leads through 2, and the long one through the group.
    let score = |zones: &[Vertex]| {
        let spec = Spec { group: vec![0], pairs: Some(vec![(1, 3)]), ..spec(0) };
        value(
            &spec.build(ring(5).with_zones(zones), Measure::Coverage, &Notes::default()).unwrap(),
            &[],
        )
    };
    assert_eq!([score(&[]), score(&[2]), score(&[1, 2, 3]), score(&[0, 2])], [0.0, 1.0, 1.0, 0.0]);
}

#[test]
fn greedy_on_the_restricted_problem_counts_no_pair_that_needs_two_edges() {
    let apart =
        || erased(group(&spec(2), Graph::from_edges(3, false, []), Measure::Coverage, &[0]));
    assert_eq!(solve(&apart(), "restricted-greedy").details["restricted_gain"], 0.0);
    assert_eq!(solve(&apart(), "exact").objective, Some(1.0));
}

#[test]
fn a_spec_from_elsewhere_is_checked() {
    let good = Spec { group: vec![0], ..spec(1) };
    for bad in [
        Spec { group: vec![5], ..good.clone() },
        Spec { pairs: Some(vec![(1, 9)]), ..good.clone() },
        Spec { epsilon: f64::NAN, ..good.clone() },
        Spec { evaluation_vertices: Some(0), ..good },
    ] {
        assert!(bad.build(ring(5), Measure::Coverage, &Notes::default()).is_err());
    }
}

#[test]
fn a_bound_before_local_search_keeps_the_optimum() {
    let instance = erased(group(&spec(11), ring(15), Measure::Coverage, &[0]));
    let outcome = solve(&instance, "exact");
    assert_eq!(
        (outcome.status, outcome.objective),
        (Status::Optimal, solve(&instance, "brute-force").objective)
    );
}
