//! Each proof on its own, since `exact` settles small instances by the first that applies.

use proptest::prelude::*;

use super::*;
use crate::graph::Graph;
use crate::problems::augment::problem::{best_count, marked};
use crate::problems::testing::{instance, prepared, seeded, solve};
use crate::solve::Status;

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

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn each_proof_matches_brute_force((graph, active, terminals) in problems(), reduce: bool) {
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
        for proof in ["recurrence", "covers", "search", "model"] {
            // A run of its own, which no heuristic has stopped.
            let (problem, run) = prepared(problem(), reduce);
            let graph = contracted(&problem).reduced(&run).unwrap();
            let tree = graph.nodes().filter(|&node| graph.is_free[node as usize]).collect();
            let taken = graph.taken.len();
            let mut solver =
                Solver {
                    problem: &problem,
                    graph: &graph,
                    tree,
                    swaps: None,
                    random: run.random(0),
                    run: &run,
                };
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
            } else if proof == "model" {
                let mut cuts = Cuts::new(&graph, graph.terminals()[0]);
                cuts.tighten(13.0, 20, &mut solver.random, &WorkLimit::unlimited(), &run);
                prop_assert!(taken as f64 + cuts.relaxation.bound <= optimum);
                solver.hand_over(&cuts).unwrap();
            } else {
                solver.deepen(&WorkLimit::unlimited()).unwrap();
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
