//! Each proof on its own, since `exact` settles small instances by the first that applies.

use proptest::prelude::*;

use super::*;
use crate::graph::Graph;
use crate::problems::augment::connect::swaps::Swaps;
use crate::problems::augment::problem::{best_count, marked};
use crate::problems::testing::{instance, prepared, seeded, solve};
use crate::solve::{Settings, Status};

/// Terminals that hang on two or three of 13 other vertices, which have a few edges among them.
fn problems() -> impl Strategy<Value = (Graph, Vec<bool>, Vec<u32>)> {
    let hooks = prop::collection::vec(prop::collection::vec(0..13_u32, 2..=3), 3..=10);
    let edges = prop::collection::vec((0..13_u32, 0..13_u32), 4..16);
    (hooks, edges, prop::collection::vec(0..13_u32, 0..3)).prop_map(|(hooks, edges, active)| {
        let terminals = Vec::from_iter(13..13 + hooks.len() as u32);
        let hooked = hooks
            .iter()
            .zip(&terminals)
            .flat_map(|(heads, &terminal)| heads.iter().map(move |&head| (terminal, head)));
        let graph = Graph::from_edges(13 + hooks.len(), false, hooked.chain(edges));
        (graph, marked(13 + hooks.len(), &active), terminals)
    })
}

/// The same with a rotation as a symmetry.
fn circulants() -> impl Strategy<Value = (Graph, Vec<bool>, Vec<u32>)> {
    let hooks = prop::collection::vec(0..13_u32, 3..=5);
    (6..=13_u32, hooks, prop::option::of(1..6_u32)).prop_map(|(count, hooks, step)| {
        let ends = |from: u32| {
            let hooked = hooks.iter().map(move |hook| (from, count + (from + hook) % count));
            hooked.chain(step.map(|step| (from, (from + step) % count)))
        };
        let graph = Graph::from_edges(2 * count as usize, false, (0..count).flat_map(ends));
        let terminals = Vec::from_iter(count..2 * count);
        (graph, marked(2 * count as usize, &terminals), terminals)
    })
}

/// Six vertices, of which some are terminals, joined by paths with up to two vertices inside.
fn chains() -> impl Strategy<Value = (Graph, Vec<bool>, Vec<u32>)> {
    let paths = prop::collection::vec((0..6_u32, 0..6_u32, 0..=2_u32), 7..=10);
    (paths, 2..=5_u32, any::<bool>()).prop_map(|(paths, terminal_count, is_last_active)| {
        let mut count = 6;
        let mut edges = Vec::new();
        for (from, to, inside) in paths {
            let vertices =
                Vec::from_iter([from].into_iter().chain(count..count + inside).chain([to]));
            edges.extend(vertices.windows(2).map(|ends| (ends[0], ends[1])));
            count += inside;
        }
        let mut active = vec![false; count as usize];
        active[5] = is_last_active;
        (Graph::from_edges(count as usize, false, edges), active, Vec::from_iter(0..terminal_count))
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn each_proof_matches_brute_force(
        (graph, active, terminals) in prop_oneof![problems(), circulants(), chains()],
        reduce: bool,
    ) {
        let problem = || {
            Augment::new(
                graph.clone(),
                active.clone(),
                &terminals,
                1,
                Connect { terminals: terminals.clone() },
            )
        };
        let Some(optimum) = solve(&instance(problem()), "brute-force").objective else {
            return Ok(());
        };
        for proof in ["recurrence", "covers", "search", "model", "arcs", "nodes"] {
            // A run of its own, which no heuristic has stopped.
            let (problem, run) = prepared(problem(), reduce);
            let graph = contracted(&problem).reduced(&run).unwrap();
            for counting in Counting::both(&graph) {
                prop_assert!((graph.taken.len() + counting.bound()) as f64 <= optimum);
            }
            let tree = graph.nodes().filter(|&node| graph.is_free[node as usize]).collect();
            let taken = graph.taken.len();
            let mut solver =
                Solver { problem: &problem, graph: &graph, tree, random: run.random(0), run: &run };
            problem.offer(solver.graph.solution(&solver.tree), &run);
            if proof == "recurrence" {
                let tree = few_terminals::solve(solver.graph, 13, &run, |bound| {
                    assert!((taken + bound) as f64 <= optimum)
                });
                problem.offer(solver.graph.solution(&tree.unwrap()), &run);
                run.exhausted();
            } else if proof == "covers" {
                solver
                    .cover_separators(
                        &mut Conflicts::new(solver.graph.len(), taken),
                        &WorkLimit::unlimited(),
                    )
                    .unwrap();
            } else if proof == "arcs" {
                solver.branch_and_cut(Formulation::Arcs, &WorkLimit::unlimited()).unwrap();
            } else if proof == "nodes" {
                solver.branch_and_cut(Formulation::Nodes, &WorkLimit::unlimited()).unwrap();
            } else if proof == "model" {
                let mut cuts = Cuts::new(&graph, graph.terminals()[0]);
                cuts.tighten(13.0, 20, &mut solver.random, &WorkLimit::unlimited(), &run);
                prop_assert!(taken as f64 + cuts.relaxation.bound <= optimum);
                solver.hand_over(&cuts).unwrap();
            } else {
                let found = Search::new(&graph).deepen(0, &WorkLimit::unlimited(), &run).unwrap();
                found.into_iter().for_each(|solution| problem.offer(solution, &run));
            }
            let incumbent = run.snapshot().incumbent;
            prop_assert_eq!(
                (incumbent.status(), incumbent.objective()),
                (Status::Optimal, Some(optimum)),
                "{}",
                proof
            );
        }
    }
}

/// Two rails with a terminal on each rung: one rail is enough, and the tree is too large for one
/// window.
#[test]
fn windows_shrink_a_large_tree() {
    const RUNGS: u32 = 300;
    let rungs = (0..RUNGS).flat_map(|rung| [(3 * rung, 3 * rung + 1), (3 * rung, 3 * rung + 2)]);
    let rails = (3..3 * RUNGS).filter(|vertex| vertex % 3 > 0).map(|vertex| (vertex - 3, vertex));
    let graph = Graph::from_edges(3 * RUNGS as usize, false, rungs.chain(rails));
    let terminals = (0..RUNGS).map(|rung| 3 * rung);
    let terminals = Vec::from_iter(terminals);
    let active = marked(graph.vertex_count(), &terminals);
    let (problem, run) =
        prepared(Augment::new(graph, active, &[], 1, Connect { terminals }), false);
    let graph = contracted(&problem);
    let everything = graph.nodes().filter(|&node| graph.is_free[node as usize]).collect();
    let tree = improve::improved(
        &graph,
        everything,
        &mut run.random(0),
        &WorkLimit::new(50_000_000),
        &run,
        |_| {},
    );
    problem.offer(graph.solution(&tree), &run);
    assert!(best_count(&run) <= RUNGS as usize * 11 / 10, "{}", best_count(&run));
}

/// SteinLib's hc6u, hc8u and so on: the corners of even parity are the terminals.
fn hypercube(dimension: u32) -> Augment<Connect> {
    let corners = 0..1_u32 << dimension;
    let edges = corners
        .clone()
        .flat_map(|corner| (0..dimension).map(move |bit| (corner, corner ^ 1 << bit)));
    let terminals = Vec::from_iter(corners.clone().filter(|corner| corner.count_ones() % 2 == 0));
    let active = marked(corners.len(), &terminals);
    Augment::new(
        Graph::from_edges(corners.len(), false, edges),
        active,
        &[],
        1,
        Connect { terminals },
    )
}

/// SteinLib gives 39 and 148 edges, on 32 and 128 terminals.
#[test]
fn hypercubes_have_their_published_optima() {
    for (dimension, optimum) in [(6, 39.0 + 1.0 - 32.0), (8, 148.0 + 1.0 - 128.0)] {
        let outcome = solve(&instance(hypercube(dimension)), "exact");
        assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(optimum)));
    }
}

#[test]
fn swaps_find_a_best_tree_from_all_nodes() {
    let (problem, run) = prepared(hypercube(7), false);
    let graph = contracted(&problem);
    let mut tree = graph.nodes().filter(|&node| graph.is_free[node as usize]).collect();
    let offer =
        |tree: &[u32]| assert!(problem.holds(&problem.with(&Vec::from_iter(graph.solution(tree)))));
    Swaps::new(&graph).improve(
        &mut tree,
        &mut run.random(0),
        &WorkLimit::new(3_000_000),
        &run,
        offer,
    );
    assert_eq!(tree.len(), 77 + 1 - 64);
}

/// On a ring of 2,400 terminals with two free nodes in each gap, no separator is searched for.
#[test]
fn the_rims_of_many_pieces_leave_out_dead_ends() {
    const GAPS: u32 = 2400;
    let around = |gap: u32| {
        [1, 2].map(|side| [(4 * gap, 4 * gap + side), (4 * gap + side, 4 * ((gap + 1) % GAPS))])
    };
    let dead_ends = (0..GAPS).map(|gap| (4 * gap, 4 * gap + 3));
    let graph = Graph::from_edges(
        4 * GAPS as usize,
        false,
        (0..GAPS).flat_map(around).flatten().chain(dead_ends),
    );
    let terminals = Vec::from_iter((0..GAPS).map(|gap| 4 * gap));
    let active = marked(graph.vertex_count(), &terminals);
    let (problem, run) =
        prepared(Augment::new(graph, active, &[], 1, Connect { terminals }), false);
    let mut sizes = Vec::new();
    separators::around_pieces(
        &contracted(&problem),
        &[],
        &mut run.random(0),
        &WorkLimit::unlimited(),
        &run,
        |row| sizes.push(row.len()),
    );
    assert_eq!(sizes, [4; GAPS as usize]);
}

/// A grid with scattered terminals takes both lanes, and has many best trees.
#[test]
fn the_tree_is_the_same_on_any_number_of_threads() {
    const SIDE: u32 = 12;
    let across = (0..SIDE * SIDE).filter(|cell| cell % SIDE > 0).map(|cell| (cell - 1, cell));
    let down = (SIDE..SIDE * SIDE).map(|cell| (cell - SIDE, cell));
    let graph = Graph::from_edges((SIDE * SIDE) as usize, false, across.chain(down));
    let terminals = Vec::from_iter((0..SIDE * SIDE).filter(|cell| cell * cell % 31 < 4));
    let active = marked(graph.vertex_count(), &terminals);
    let instance = instance(Augment::new(graph, active, &[], 1, Connect { terminals }));
    let [one, three] = [1, 3].map(|threads| {
        instance
            .solve(&Settings { warm_start: false, ..Settings::default().threads(threads) })
            .unwrap()
    });
    assert_eq!((one.status, three.status), (Status::Optimal, Status::Optimal));
    assert_eq!(one.solution, three.solution);
}
