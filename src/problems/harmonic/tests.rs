use proptest::prelude::*;

use super::node::Node;
use super::rows::Rows;
use super::search::Search;
use super::*;
use crate::base::notes::Notes;
use crate::engines::budget::Decision;
use crate::generate::{barabasi_albert, erdos_renyi, harmonic_greedy_trap, harmonic_rank_trap};
use crate::graph::paths::{UNREACHED, hops};
use crate::problems::testing::{
    assert_methods_agree, assert_same_on_any_threads, close, graphs, instance, random_requirements,
    seeded, solve,
};
use crate::solve::{Settings, Status, WorkLimit};

fn run_for(problem: &Harmonic) -> Run {
    let problem = std::sync::Arc::new(problem.clone());
    let settings = Settings::default().threads(1);
    Run::new(problem, settings, Notes::default(), std::time::Instant::now())
}

fn objective(problem: &Harmonic, method: &str) -> f64 {
    solve(&instance(problem.clone()), method).objective.unwrap()
}

/// A random graph in which many vertices also lead to the target, 0.
fn problems(most_vertices: u32, most_sources: usize) -> impl Strategy<Value = Harmonic> {
    let graph =
        any::<bool>().prop_flat_map(move |directed| graphs(2..=most_vertices, directed, &[]));
    let sources = proptest::collection::vec(0..most_vertices, 0..=most_sources);
    (graph, sources, 0.0..1.1_f64).prop_map(|(graph, sources, share)| {
        let count = graph.vertex_count();
        let others = graph
            .edges()
            .iter()
            .copied()
            .filter(|edge| edge.1 != 0 && (graph.is_directed() || edge.0 != 0));
        let edges = others.chain(sources.iter().map(|source| (source % count as u32, 0)));
        let graph = Graph::from_edges(count, graph.is_directed(), edges);
        let budget = (share * graph.incoming().neighbours(0).len() as f64).round() as usize;
        Harmonic::new(graph, 0, budget)
    })
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn all_methods_agree_with_brute_force(
        problem in problems(14, 9),
        mask: Option<u32>,
        zone in 0..12_u32,
    ) {
        let zones: Vec<_> = problem.graph.vertices().filter(|&vertex| vertex == zone).collect();
        let problem = Harmonic { graph: problem.graph.with_zones(&zones), ..problem };
        let is_listed = |edge: &u32| mask.is_none_or(|mask| (mask | mask >> 9) >> edge & 1 == 1);
        let candidates = (0..problem.sources().len() as u32).filter(is_listed).collect();
        let problem = problem.restricted(candidates);
        assert_methods_agree(Harmonic { effort: Effort::Iterations(50), ..problem });
    }

    #[test]
    fn the_search_alone_finds_the_optimum_of_larger_instances(problem in problems(60, 17)) {
        let instance = instance(problem);
        let found = instance
            .solve(&Settings { warm_start: false, ..Settings::default().threads(1) })
            .unwrap();
        prop_assert_eq!(found.status, Status::Optimal);
        prop_assert!(close(
            found.objective.unwrap(),
            solve(&instance, "brute-force").objective.unwrap()
        ));
    }

    #[test]
    fn no_node_is_bounded_above_its_best_solution(
        problem in problems(40, 8),
        seed: Option<u64>,
        choices in proptest::collection::vec(any::<bool>(), 8),
    ) {
        let items = problem.all_items();
        let required = seed.map(|seed| random_requirements(&items, &items[..problem.budget], seed));
        let run = run_for(&problem).under(required.unwrap_or_default());
        let rows = Rows::new(&problem, problem.budget, &run).unwrap().unwrap();
        let limits = &problem.limits(&run);
        let nodes = &WorkLimit::unlimited();
        let search = Search { problem: &problem, limits, total: rows.total, nodes, run: &run };
        let mut node = Node::root(&rows, limits.most_items());
        for removes in choices.into_iter().take(items.len()) {
            let value = |subset: u32| {
                let further = (0..).zip(&node.edges).filter(|(place, _)| subset >> place & 1 == 1);
                let edges: Vec<_> = further.map(|pair| *pair.1).collect();
                run.value(&problem.items(&[&node.removed[..], &edges].concat()))
            };
            let best = (0..1 << node.edges.len()).filter_map(value).fold(f64::INFINITY, f64::min);
            let bound = search.relax(&mut node, rows.total + 1.0).map(|relaxed| relaxed.0);
            prop_assert!(bound.unwrap_or(f64::INFINITY) <= best + 1e-9);
            let mut decisions = vec![Decision::Free; node.edges.len()];
            decisions[0] = if removes && node.budget > 0 { Decision::In } else { Decision::Out };
            node = node.child(&decisions, |_| true);
        }
    }

    #[test]
    fn threads_and_passes_keep_the_optimum(problem in problems(120, 45)) {
        assert_same_on_any_threads(&instance(problem));
    }

    #[test]
    fn reductions_lose_nothing_where_brute_force_is_too_slow(problem in problems(120, 45)) {
        let instance = instance(problem);
        let [reduced, plain] = [true, false].map(|reduce| {
            let settings =
                Settings { reduce, warm_start: !reduce, ..Settings::default().threads(1) };
            instance.solve(&settings).unwrap().objective.unwrap()
        });
        prop_assert!(close(reduced, plain));
    }

    #[test]
    fn rank_is_within_the_root_of_twice_the_centrality(problem in problems(40, 14)) {
        let kept = (problem.sources().len() - problem.budget) as f64;
        let ratio = (2.0 * problem.score(&[]).objective).sqrt().min(2.0 * kept);
        prop_assert!(objective(&problem, "rank") <= ratio * objective(&problem, "exact") + 1e-9);
    }

    #[test]
    fn greedy_takes_the_best_edge_at_each_step(problem in problems(30, 10)) {
        let mut removed = Vec::new();
        for _ in 0..problem.budget {
            let after = |edge: u32| problem.score(&[&removed[..], &[edge]].concat()).objective;
            let open = (0..problem.sources().len() as u32).filter(|edge| !removed.contains(edge));
            removed.push(
                open.reduce(
                    |best, edge| if after(edge) < after(best) - 1e-9 { edge } else { best },
                )
                .unwrap(),
            );
        }
        prop_assert!(close(objective(&problem, "greedy"), problem.score(&removed).objective));
    }

    #[test]
    fn bicriteria_keeps_both_of_its_guarantees(problem in problems(14, 8), alpha in 0.1..0.9_f64) {
        let run = run_for(&problem);
        let epsilon = 0.5;
        let rows = Rows::new(&problem, usize::MAX, &run).unwrap().unwrap();
        let (point, _) =
            bicriteria::relax(&rows, problem.budget, Effort::Within((1.0 - alpha) * epsilon), &run);
        prop_assert!(
            bicriteria::round(&point, alpha).len() as f64 <= problem.budget as f64 / alpha + 1e-9
        );
        let mut thresholds: Vec<f64> =
            point.iter().copied().filter(|&share| share > alpha).chain([alpha, 1.0]).collect();
        thresholds.sort_by(f64::total_cmp);
        let part = |range: &[f64]| {
            (range[1] - range[0]) * problem.score(&bicriteria::round(&point, range[1])).objective
        };
        let expected = thresholds.windows(2).map(part).sum::<f64>() / (1.0 - alpha);
        prop_assert!(expected <= objective(&problem, "exact") / (1.0 - alpha) + epsilon + 1e-9);
    }
}

#[test]
fn greedy_falls_into_the_trap_of_theorem_3() {
    for size in [4, 9, 40] {
        let trap = harmonic_greedy_trap(size);
        let problem = Harmonic::new(trap.graph, trap.target, trap.budget);
        assert_eq!(objective(&problem, "greedy"), 1.0 + size as f64 / 2.0);
        assert_eq!(objective(&problem, "exact"), 1.5);
        assert_eq!(objective(&problem, "empty"), problem.before().objective);
    }
}

#[test]
fn rank_falls_into_the_trap_of_theorem_5_and_bicriteria_does_not() {
    for size in [3, 10, 50] {
        let trap = harmonic_rank_trap(size);
        let k = size as f64;
        let problem =
            Harmonic { alpha: 0.75, ..Harmonic::new(trap.graph, trap.target, trap.budget) };
        assert_eq!(objective(&problem, "rank"), k + k * (k - 1.0) / 2.0);
        assert_eq!(objective(&problem, "exact"), 1.5 * k);
        assert_eq!(objective(&problem, "bicriteria"), 1.5 * k);
    }
}

#[test]
fn bicriteria_says_when_it_exceeds_the_budget() {
    let star = Graph::from_edges(5, true, (1..5).map(|leaf| (leaf, 0)));
    let instance = instance(Harmonic { alpha: 0.1, ..Harmonic::new(star, 0, 3) });
    let solved = |seed| {
        instance.solve(&Settings::default().method("bicriteria").seed(seed).threads(1)).unwrap()
    };
    let outcomes: Vec<_> = (0..10).map(solved).collect();
    assert!(outcomes.iter().any(|outcome| outcome.solution.len() == 4));
    for outcome in outcomes {
        assert_eq!(outcome.details["over_budget"], outcome.solution.len() > 3);
        assert_eq!((outcome.status, outcome.bound), (Status::Feasible, None));
    }
}

#[test]
fn many_sources_at_once_give_the_centralities_of_single_searches() {
    let edges = erdos_renyi(1500, 6000, 3)
        .edges()
        .iter()
        .map(|&(x, y)| if (x + y) % 2 == 0 { (x, y) } else { (y, x) })
        .collect::<Vec<_>>();
    let problem = Harmonic::new(
        Graph::from_edges(1500, true, edges.into_iter().chain((1..150).map(|u| (u, 0)))),
        0,
        5,
    );
    let scores = rank::centralities(&problem, problem.sources(), &run_for(&problem)).unwrap();
    for (&source, score) in problem.sources().iter().zip(scores) {
        let distances = hops(problem.graph.incoming(), &[source], |_, edge| {
            problem.graph.edges()[edge as usize].1 != 0
        });
        let reached = distances.into_iter().filter(|&hops| hops != UNREACHED && hops > 0);
        assert!(close(score, reached.map(|hops| 1.0 / f64::from(hops)).sum()));
    }
}

#[test]
fn rows_give_the_centrality_with_many_edges_and_long_paths() {
    let tail = (300..900).map(|vertex| (vertex, vertex - 1));
    let edges = barabasi_albert(300, 2, 1)
        .edges()
        .iter()
        .copied()
        .chain(tail)
        .chain((1..140).map(|u| (u, 0)))
        .collect::<Vec<_>>();
    let problem = Harmonic::new(Graph::from_edges(900, false, edges), 0, 100);
    let rows = Rows::new(&problem, 100, &run_for(&problem)).unwrap().unwrap();
    for removed in [0..0, 0..100, 39..139, 60..70] {
        let saved: f64 = rows
            .iter()
            .filter(|row| row.0.iter().all(|edge| removed.contains(edge)))
            .map(|row| row.1)
            .sum();
        assert!(close(rows.total - saved, problem.score(&removed.collect::<Vec<_>>()).objective));
    }
}

#[test]
fn interchangeable_edges_do_not_blow_up_the_search() {
    // Forty in-neighbours follow each other in pairs, and an odd budget must split a pair.
    let edges = (1..=40).map(|u| (u, 0)).chain((1..=20).map(|pair| (2 * pair - 1, 2 * pair)));
    let outcome =
        solve(&instance(Harmonic::new(Graph::from_edges(41, false, edges), 0, 21)), "exact");
    assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(19.5)));
    assert!(outcome.statistics["nodes"].as_u64().unwrap() < 5000, "{outcome:?}");
}

#[test]
fn no_path_passes_through_a_zone() {
    let graph = Graph::from_edges(4, true, [(1, 0), (2, 1), (3, 0)]).with_zones(&[0, 1]);
    assert_eq!(Harmonic::new(graph, 0, 0).before().objective, 2.0);
}
