use proptest::prelude::*;
use std::sync::Arc;

use super::gains::Gains;
use super::solver::Solver;
use super::*;
use crate::base::notes::Notes;
use crate::generate::{barabasi_albert, erdos_renyi, grid, watts_strogatz};
use crate::graph::EdgeId;
use crate::problems::testing::{
    assert_methods_agree, assert_same_on_any_threads, close, graphs, instance, seeded, solve,
};
use crate::solve::{Item, Objective, Settings, Status};

pub(super) fn idle_run() -> Run {
    let problem = Arc::new(Information::new(cycle(3), 0, 0));
    Run::new(problem, Settings::default().threads(1), Notes::default(), std::time::Instant::now())
}

fn cycle(count: u32) -> Graph {
    Graph::from_edges(
        count as usize,
        false,
        (0..count).map(|vertex| (vertex, (vertex + 1) % count)),
    )
}

fn objective(problem: Information, method: &str) -> f64 {
    solve(&instance(problem), method).objective.unwrap()
}

/// M by Gauss–Jordan elimination, with zeros in the target's row and column.
fn plain_inverse(problem: &Information, removed: &[EdgeId]) -> Vec<Vec<f64>> {
    let count = problem.graph.vertex_count();
    let target = problem.target as usize;
    let mut rows = vec![vec![0.0; 2 * count]; count];
    for (x, y, _) in Remaining::new(problem, removed).edges() {
        for (a, b) in [(x as usize, y as usize), (y as usize, x as usize)]
            .into_iter()
            .filter(|arc| arc.0 != target)
        {
            rows[a][a] += 1.0;
            rows[a][b] = -1.0;
            rows[a][count + a] = 1.0;
        }
    }
    rows[target][target] = 1.0;
    for pivot in 0..count {
        let unit: Vec<f64> = rows[pivot].iter().map(|entry| entry / rows[pivot][pivot]).collect();
        for row in &mut rows {
            let multiple = row[pivot];
            row.iter_mut().zip(&unit).for_each(|(entry, unit)| *entry -= multiple * unit);
        }
        rows[pivot] = unit;
    }
    rows.into_iter().map(|row| row[count..].to_vec()).collect()
}

pub(super) fn plain_sum(problem: &Information, removed: &[EdgeId]) -> f64 {
    plain_inverse(problem, removed).iter().enumerate().map(|(vertex, row)| row[vertex]).sum()
}

/// A random graph made connected by a random tree, and a random part of its edges as candidates.
fn problems(
    vertices: std::ops::RangeInclusive<u32>,
    budgets: std::ops::RangeInclusive<usize>,
    most_candidates: usize,
) -> impl Strategy<Value = (Graph, Vertex, usize, Vec<EdgeId>)> {
    let numbers =
        proptest::collection::vec(0..1000_u32, *vertices.end() as usize + most_candidates);
    (graphs(vertices, false, &[]), numbers, budgets).prop_map(move |(graph, numbers, budget)| {
        let tree =
            graph.vertices().skip(1).map(|vertex| (vertex, numbers[vertex as usize] % vertex));
        let extra = graph.edges().iter().copied().step_by(1 + numbers[1] as usize % 3);
        let graph = Graph::from_edges(graph.vertex_count(), false, tree.chain(extra));
        let mut candidates: Vec<EdgeId> = (0..graph.edge_count() as EdgeId).collect();
        for &number in numbers.iter().cycle().take(candidates.len().saturating_sub(most_candidates))
        {
            candidates.remove(number as usize % candidates.len());
        }
        let target = numbers[0] % graph.vertex_count() as u32;
        (graph, target, budget, candidates)
    })
}

fn built((graph, target, budget, candidates): (Graph, Vertex, usize, Vec<EdgeId>)) -> Information {
    Information { candidates, samples: Some(8), ..Information::new(graph, target, budget) }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn all_methods_agree_with_brute_force(parts in problems(2..=9, 0..=5, 11)) {
        assert_methods_agree(built(parts));
    }

    #[test]
    fn the_search_alone_finds_the_optimum_of_larger_instances(
        parts in problems(10..=16, 3..=4, 17),
    ) {
        let instance = instance(built(parts));
        let found = instance
            .solve(&Settings { warm_start: false, ..Settings::default().threads(1) })
            .unwrap();
        let truth = solve(&instance, "brute-force");
        prop_assert_eq!(found.status, truth.status);
        prop_assert!(close(found.objective.unwrap_or(0.0), truth.objective.unwrap_or(0.0)));
    }

    #[test]
    fn pruning_loses_nothing_where_brute_force_is_too_slow(parts in problems(25..=40, 3..=4, 70)) {
        let instance = instance(built(parts));
        let [pruned, plain] = [true, false].map(|reduce| {
            let settings = Settings { reduce, warm_start: false, ..Settings::default().threads(1) };
            instance.solve(&settings).unwrap().objective.unwrap_or(0.0)
        });
        prop_assert!(close(pruned, plain));
    }

    #[test]
    fn threads_and_passes_keep_the_optimum(parts in problems(12..=16, 3..=7, 16)) {
        assert_same_on_any_threads(&instance(built(parts)));
    }

    #[test]
    fn greedy_takes_the_best_edge_at_each_step(parts in problems(4..=12, 1..=4, 40)) {
        let problem = built(parts.clone());
        let mut remaining = Remaining::new(&problem, &[]);
        while remaining.is_short() && !remaining.removable().is_empty() {
            let after = |edge| plain_sum(&problem, &[remaining.removed(), &[edge]].concat());
            let best = remaining
                .removable()
                .into_iter()
                .reduce(|a, b| if after(b) > after(a) + 1e-9 { b } else { a });
            remaining.flip(best.unwrap());
        }
        let outcome = solve(&instance(built(parts)), "greedy");
        prop_assert_eq!(outcome.status == Status::Infeasible, remaining.is_short());
        let expected =
            problem.graph.vertex_count() as f64 / plain_sum(&problem, remaining.removed());
        prop_assert!(outcome.objective.is_none_or(|found| close(found, expected)));
    }
}

#[test]
fn the_factor_and_conjugate_gradients_match_a_plain_inverse() {
    for graph in [
        barabasi_albert(150, 3, 1),
        grid(9, 14),
        watts_strogatz(120, 6, 0.1, 2),
        cycle(90),
        erdos_renyi(70, 1500, 3),
    ] {
        let mut problem = Information::new(graph, 17, 1);
        let count = problem.graph.vertex_count();
        let expected = plain_inverse(&problem, &[5]);
        let Solver::Direct(factor) = Solver::new(&Remaining::new(&problem, &[5])) else {
            panic!("not factored")
        };
        let inverse = factor.selected_inverse();
        let edges = problem.graph.edges().iter().map(|&(x, y)| (x as usize, y as usize));
        for (x, y) in edges.chain((0..count).map(|vertex| (vertex, 17))) {
            assert!(close(
                inverse.resistance(x, y),
                expected[x][x] + expected[y][y] - 2.0 * expected[x][y]
            ));
        }
        for pattern in [problem.pattern.clone(), None] {
            problem.pattern = pattern;
            let mut columns: Vec<f64> =
                (0..count * count).map(|at| f64::from(at / count == at % count)).collect();
            Solver::new(&Remaining::new(&problem, &[5])).solve(&mut columns);
            assert!(
                columns
                    .iter()
                    .zip(expected.concat())
                    .all(|(found, expected)| (found - expected).abs() < 1e-4)
            );
        }
    }
}

#[test]
fn the_least_centrality_is_at_the_end_of_a_hamiltonian_path() {
    let complete = Graph::from_edges(6, false, (0..6).flat_map(|x| (0..x).map(move |y| (x, y))));
    assert!(close(objective(Information::new(complete, 2, 10), "exact"), 2.0 / 5.0));
    assert!(close(objective(Information::new(cycle(2000), 7, 1), "exact"), 2.0 / 1999.0));
}

#[test]
fn long_cycles_are_told_from_bridges() {
    // Two cycles of 300 edges share the target; the best is to open each next to it.
    let second =
        (299..599).map(|vertex| (if vertex == 299 { 0 } else { vertex }, (vertex + 1) % 599));
    let graph = Graph::from_edges(599, false, cycle(300).edges().iter().copied().chain(second));
    let settings = Settings { warm_start: false, ..Settings::default().threads(1) };
    let outcome = instance(Information::new(graph.clone(), 0, 2)).solve(&settings).unwrap();
    assert!(
        outcome.status == Status::Optimal
            && close(outcome.objective.unwrap(), 599.0 / (299.0 * 300.0))
    );
    assert_eq!(solve(&instance(Information::new(graph, 0, 3)), "exact").status, Status::Infeasible);
}

#[test]
fn gains_stay_exact_down_to_a_spanning_tree_and_back() {
    let problem = Information::new(barabasi_albert(60, 3, 4), 0, 100);
    let run = idle_run();
    let mut gains =
        Gains::new(Remaining::new(&problem, &[]), problem.pattern.as_ref().unwrap(), &run).unwrap();
    gains.fill(|_| true);
    for _ in 0..20 {
        gains.flip(gains.remaining.removed()[40]);
    }
    let removed = gains.remaining.removed();
    let edge = gains.remaining.removable()[0];
    assert!(close(gains.sum, plain_sum(&problem, removed)));
    assert!(close(gains.sum + gains.of(edge), plain_sum(&problem, &[removed, &[edge]].concat())));
}

#[test]
fn drifted_gains_are_computed_anew() {
    let problem = Information::new(grid(4, 5), 0, 2);
    let run = idle_run();
    let mut gains =
        Gains::new(Remaining::new(&problem, &[]), problem.pattern.as_ref().unwrap(), &run).unwrap();
    gains.spoil(1e-4);
    gains.flip(3);
    assert!(close(gains.sum + gains.of(20), plain_sum(&problem, &[3, 20])));
    assert_eq!(run.snapshot().statistics["recomputations"], 1);
}

#[test]
fn without_a_factor_the_sketch_is_marked_as_estimated_and_stays_near_greedy() {
    let problem = || Information::new(barabasi_albert(1500, 2, 5), 3, 6);
    let outcome =
        solve(&instance(Information { pattern: None, samples: Some(32), ..problem() }), "sketch");
    let vertex = |label: &String| label.parse().unwrap();
    let edge = |element: &crate::Element| match element {
        crate::Element::Edge(x, y) => Item::Edge(vertex(x), vertex(y)),
        crate::Element::Label(_) => panic!("not an edge"),
    };
    let truth = problem().evaluate(&outcome.solution.iter().map(edge).collect::<Vec<_>>()).unwrap();
    assert!(outcome.estimated && !truth.estimated);
    let error = outcome.details["standard_error"].as_f64().unwrap();
    assert!(
        (outcome.objective.unwrap() - truth.objective).abs() < 4.0 * error
            && error < 0.02 * truth.objective
    );
    let before = objective(Information { budget: 0, ..problem() }, "greedy");
    assert!(before - truth.objective > 0.8 * (before - objective(problem(), "greedy")));
}

#[test]
fn with_many_projections_the_sketch_makes_the_greedy_choices() {
    let problem = || Information {
        samples: Some(500),
        ..Information::new(watts_strogatz(200, 6, 0.3, 1), 4, 12)
    };
    assert!(close(objective(problem(), "sketch"), objective(problem(), "greedy")));
}

#[test]
fn the_exact_search_refuses_an_estimated_objective() {
    let problem = Information { pattern: None, ..Information::new(cycle(5), 0, 1) };
    let refusal = instance(problem).solve(&Settings::default());
    assert!(
        matches!(refusal, Err(Error::TooLarge(message)) if message.contains("--method sketch"))
    );
}

#[test]
fn betweenness_splits_paths_evenly() {
    // A square 0-1-3-2 with a tail at 3: two vertices reach 0 by either side.
    let problem = Information::new(
        Graph::from_edges(5, false, [(0, 1), (0, 2), (1, 3), (2, 3), (3, 4)]),
        0,
        1,
    );
    assert!(
        stops::path_shares(&problem)
            .iter()
            .zip([2.0, 2.0, 1.0, 1.0, 1.0])
            .all(|(&a, b)| close(a, b))
    );
}

#[test]
fn spanning_takes_the_edge_of_the_longest_cycle_and_no_bridge() {
    let edges = [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (5, 6), (6, 3)];
    let outcome =
        solve(&instance(Information::new(Graph::from_edges(7, false, edges), 0, 1)), "spanning");
    assert!(["3:4", "4:5", "5:6", "3:6"].contains(&outcome.solution[0].to_string().as_str()));
}
