use std::sync::Arc;
use std::time::Instant;

use proptest::prelude::*;

use super::orientation::{Orientation, UNIT};
use super::parts::Split;
use super::peeling::Peeling;
use super::*;
use crate::base::notes::Notes;
use crate::graph::Vertex;
use crate::problems::testing::{assert_methods_agree, graphs, instance, prepared, seeded, solve};
use crate::solve::{Settings, Status};

/// `mask` picks the candidates, over and over.
fn problem(graph: &Graph, order: usize, budget: usize, mask: Option<u32>) -> KCore {
    let candidates =
        mask.map(|mask| (0..graph.edge_count()).map(|edge| mask >> (edge % 32) & 1 == 1).collect());
    KCore { samples: Some(20), ..KCore::new(Arc::new(graph.clone()), order, budget, candidates) }
}

fn clique(vertices: std::ops::Range<Vertex>) -> impl Iterator<Item = (Vertex, Vertex)> {
    vertices.clone().flat_map(move |u| (u + 1..vertices.end).map(move |v| (u, v)))
}

/// The optimum by dynamic programming over the set of vertices that have left.
fn optimum_by_subsets(problem: &KCore) -> f64 {
    let core = &problem.core;
    let mut costs = vec![usize::MAX; 1 << core.size()];
    costs[0] = 0;
    let mut most = 0;
    for gone in 0..costs.len() {
        if costs[gone] > problem.budget {
            continue;
        }
        most = most.max(gone.count_ones());
        for vertex in core.vertices().filter(|vertex| gone >> vertex & 1 == 0) {
            let edges = || core.adjacency.arcs(vertex).filter(|(other, _)| gone >> other & 1 == 0);
            if edges().filter(|&(_, edge)| !core.is_candidate[edge as usize]).count()
                < problem.order
            {
                let cost = costs[gone] + (edges().count() + 1).saturating_sub(problem.order);
                costs[gone | 1 << vertex] = cost.min(costs[gone | 1 << vertex]);
            }
        }
    }
    f64::from(most)
}

fn assert_exact_finds(problem: KCore, optimum: f64) {
    let instance = instance(problem);
    for (reduce, warm_start) in [(true, false), (false, false), (true, true)] {
        let outcome = instance
            .solve(&Settings { reduce, warm_start, ..Settings::default().threads(1) })
            .unwrap();
        assert_eq!(
            (outcome.status, outcome.objective),
            (Status::Optimal, Some(optimum)),
            "{outcome:?}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn methods_agree_with_brute_force(
        graph in graphs(4..=7, false, &[]),
        order in 1..=3_usize,
        budget in 0..=3_usize,
        mask: Option<u32>,
    ) {
        assert_methods_agree(problem(&graph, order, budget, mask));
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_search_agrees_with_brute_force(
        graph in graphs(5..=10, false, &[]),
        order in 1..=3_usize,
        budget in 1..=3_usize,
        mask: Option<u32>,
    ) {
        let optimum = solve(&instance(problem(&graph, order, budget, mask)), "brute-force")
            .objective
            .unwrap();
        prop_assert_eq!(optimum_by_subsets(&problem(&graph, order, budget, mask)), optimum);
        assert_exact_finds(problem(&graph, order, budget, mask), optimum);
    }

    #[test]
    fn the_search_is_exact_with_large_budgets(
        first in graphs(14..=14, false, &[]),
        second in graphs(14..=14, false, &[]),
        order in 1..=5_usize,
        budget in 2..=12_usize,
        mask: Option<u32>,
    ) {
        let graph =
            Graph::from_edges(14, false, first.edges().iter().chain(second.edges()).copied());
        let problem = problem(&graph, order, budget, mask.map(|mask| mask | mask >> 7));
        let optimum = optimum_by_subsets(&problem);
        assert_exact_finds(problem, optimum);
    }

    #[test]
    fn parts_share_the_budget(
        parts in proptest::collection::vec(graphs(5..=5, false, &[]), 3),
        order in 1..=3_usize,
        budget in 1..=8_usize,
    ) {
        let shifted = parts
            .iter()
            .zip([0, 5, 10])
            .flat_map(|(part, by)| part.edges().iter().map(move |e| (e.0 + by, e.1 + by)));
        let problem = problem(&Graph::from_edges(15, false, shifted), order, budget, None);
        let optimum = optimum_by_subsets(&problem);
        assert_exact_finds(problem, optimum);
    }

    #[test]
    fn pruning_does_not_change_greedy_cut(
        graph in graphs(8..=20, false, &[]),
        order in 2..=3_usize,
    ) {
        let instance = instance(problem(&graph, order, 4, None));
        let plain = instance
            .solve(&Settings { reduce: false, ..Settings::default().method("greedy").threads(1) });
        prop_assert_eq!(solve(&instance, "greedy").solution, plain.unwrap().solution);
    }
}

#[test]
fn a_safe_centre_splits_the_core_into_parts() {
    // Three triangles, each vertex of which has one edge into a clique of eight.
    let triangles = [8, 11, 14].into_iter().flat_map(|first| clique(first..first + 3));
    let graph = Graph::from_edges(
        17,
        false,
        clique(0..8).chain(triangles).chain((8..17).map(|v| (v, v % 8))),
    );
    let outcome = solve(&instance(problem(&graph, 3, 2, None)), "exact");
    assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(6.0)));
    assert_eq!(
        (&outcome.reductions["safe_vertices"], &outcome.statistics["parts"]),
        (&8.into(), &3.into())
    );
}

#[test]
fn sampled_shapley_values_are_close_to_the_true_ones() {
    // In the 2-core, the first edge to go from a lone cycle takes all its vertices, so each edge is
    // worth 1. Vertices 0 to 3 form two triangles on the edge 1:2. An outer edge takes 1 vertex
    // when it goes first, all 4 when it follows 1:2, and 3 when it breaks the triangle that is
    // left: 1/5 + 4/20 + 2/5 = 4/5.
    let graph = Graph::from_edges(
        7,
        false,
        [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)].into_iter().chain(clique(4..7)),
    );
    let problem = Arc::new(problem(&graph, 2, 1, None));
    let run = Run::new(problem.clone(), Settings::default(), Notes::default(), Instant::now());
    let totals = shapley::total_gains(&problem.core, 20_001, &run);
    assert_eq!(totals.iter().sum::<u64>(), 7 * 20_001);
    for (total, value) in totals.into_iter().zip([0.8, 0.8, 0.8, 0.8, 0.8, 1.0, 1.0, 1.0]) {
        assert!((total as f64 / 20_001.0 - value).abs() < 0.04, "{total} against {value}");
    }
}

#[test]
fn shapley_does_not_depend_on_the_number_of_threads() {
    let graph = Graph::from_edges(
        30,
        false,
        (0..30).flat_map(|v| [1, 2, 7].map(|step| (v, (v * step + 1) % 30))),
    );
    let instance = instance(KCore { samples: Some(70), ..problem(&graph, 3, 6, None) });
    let on_three = instance.solve(&Settings::default().method("shapley").threads(3)).unwrap();
    assert_eq!(solve(&instance, "shapley").solution, on_three.solution);
}

#[test]
fn the_heuristic_sees_a_collapse_that_no_single_edge_starts() {
    // A clique of five needs three deletions to leave the 3-core; the clique of seven before it
    // needs ten.
    let graph = Graph::from_edges(12, false, clique(0..7).chain(clique(7..12)));
    let instance = instance(problem(&graph, 3, 3, None));
    assert_eq!(solve(&instance, "greedy").objective, Some(0.0));
    assert_eq!(solve(&instance, "heuristic").objective, Some(5.0));
}

#[test]
fn baselines_rank_edges_within_the_core() {
    // Two cliques of four joined by 3:4, and leaves at 0 that are no part of the 3-core.
    let graph = Graph::from_edges(
        10,
        false,
        clique(0..4).chain(clique(4..8)).chain([(3, 4), (0, 8), (0, 9)]),
    );
    let instance = instance(problem(&graph, 3, 1, None));
    assert_eq!(solve(&instance, "jaccard").solution[0].to_string(), "3:4");
    assert_eq!(solve(&instance, "low-degree").solution[0].to_string(), "0:1");
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn the_relaxation_never_cuts_off_the_optimum(
        graph in graphs(6..=12, false, &[]),
        order in 1..=4_usize,
        budget in 1..=6_usize,
        mask: Option<u32>,
    ) {
        let (problem, run) = prepared(problem(&graph, order, budget, mask), true);
        model::search(&problem, 1, &run).unwrap();
        let bound = run.progress().bound;
        prop_assert!(bound.is_some_and(|bound| bound >= optimum_by_subsets(&problem)));
    }
}

/// Cliques and sparse parts that hang on a dense centre, so that some vertices are much cheaper.
fn uneven(graph: &Graph, centre: u32) -> Graph {
    Graph::from_edges(
        graph.vertex_count(),
        false,
        graph.edges().iter().copied().chain(clique(0..centre)),
    )
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn searches_on_cheap_vertices_never_cut_off_the_optimum(
        graph in graphs(12..=13, false, &[]),
        centre in 4..=8_u32,
        order in 1..=3_usize,
        budget in 1..=7_usize,
        mask: Option<u32>,
        work in prop_oneof![Just(usize::MAX), 0..400_usize],
    ) {
        let graph = uneven(&graph, centre);
        let (problem, run) = prepared(problem(&graph, order, budget, mask), true);
        let core = &problem.core;
        let parts = parts::parts(core, budget);
        let whole = Split { problem: &problem, core, parts, outside: vec![0], budget, run: &run };
        search::relax(&whole, work).unwrap();
        let optimum = optimum_by_subsets(&problem);
        prop_assert!(run.progress().bound.is_none_or(|bound| bound >= optimum));
        run.offer(&[]);
        whole.search(work).unwrap();
        prop_assert!(work < usize::MAX || run.progress().gap == Some(0.0));
        let incumbent = run.snapshot().incumbent;
        prop_assert!(incumbent.bound().is_some_and(|bound| bound >= optimum));
    }

    #[test]
    fn after_any_pushes_no_set_costs_less_than_its_vertices(
        graph in graphs(8..=9, false, &[]),
        order in 1..=3_usize,
        pushes in proptest::collection::vec(0..9_u32, 3),
    ) {
        let core = &problem(&uneven(&graph, 4), order, 0, None).core;
        let mut peeling = Peeling::new(core);
        let mut orientation = Orientation::new(&peeling);
        for (passes, push) in pushes.into_iter().enumerate() {
            let members: Vec<_> = core.vertices().filter(|&vertex| peeling.holds(vertex)).collect();
            let costs = orientation.costs(&mut peeling, &members, passes);
            let mut least = vec![0_i64; 1 << members.len()];
            for set in 1..least.len() {
                let inside = || (0..members.len()).filter(move |place| set >> place & 1 == 1);
                let ending_in = |last: usize| {
                    let neighbours = core.adjacency.neighbours(members[last]);
                    let earlier = inside().filter(|&other| neighbours.contains(&members[other]));
                    let price = i64::from(peeling.slack(members[last])) - earlier.count() as i64;
                    least[set ^ 1 << last] + price.max(0)
                };
                least[set] = inside().map(ending_in).min().unwrap();
                prop_assert!(inside().map(|place| costs[place]).sum::<i64>() <= UNIT * least[set]);
            }
            if members.contains(&push) {
                peeling.push(push);
            }
        }
    }
}

#[test]
fn plain_shapley_spends_its_budget_on_one_cascade() {
    // A cycle of four falls with any edge; the clique beside it takes many.
    let cycle = [(0, 1), (1, 2), (2, 3), (0, 3)];
    let graph = Graph::from_edges(14, false, cycle.into_iter().chain(clique(4..14)));
    let instance = instance(KCore { samples: Some(2000), ..problem(&graph, 2, 4, None) });
    let on_the_cycle = |method| {
        let edges = solve(&instance, method).solution;
        edges
            .iter()
            .filter(|edge| cycle.iter().any(|(u, v)| edge.to_string() == format!("{u}:{v}")))
            .count()
    };
    assert_eq!((on_the_cycle("shapley-plain"), on_the_cycle("shapley")), (4, 1));
}
