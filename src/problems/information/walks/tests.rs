use super::super::tests::{idle_run, plain_sum};
use super::*;
use crate::generate::barabasi_albert;
use crate::problems::testing::{instance, prepared, solve};
use crate::solve::StopReason;

#[test]
fn new_and_repaired_walks_estimate_every_gain() {
    let problem = Information::new(barabasi_albert(12, 2, 1), 1, 2);
    let run = idle_run();
    let mut remaining = Remaining::new(&problem, &[]);
    let mut walks = Walks::new(&remaining, 2000, &run);
    let others: Vec<usize> =
        (0..12).filter(|&vertex| vertex != 1 && vertex != problem.hub as usize).collect();
    let mut sums = Sums::new(&problem, walks.of_edge.iter().flatten(), &run);
    for _ in 0..2 {
        let edges = remaining.removable();
        let before = plain_sum(&problem, remaining.removed());
        let estimates = Estimator::new(&problem, &walks, &sums, &run).gains(&edges, &others);
        for (&edge, estimate) in edges.iter().zip(estimates) {
            let gain = plain_sum(&problem, &[remaining.removed(), &[edge]].concat()) - before;
            assert!((estimate / gain - 1.0).abs() < 0.1, "edge {edge}: {estimate} for {gain}");
        }
        remaining.flip(edges[0]);
        for (changed, sign) in walks.repair(&remaining, &run).iter().zip([-1, 1]) {
            sums.add(&Sums::new(&problem, changed, &run), sign);
        }
    }
}

#[test]
fn both_methods_come_close_to_greedy() {
    let problem = |budget| Information {
        samples: Some(60),
        ..Information::new(barabasi_albert(80, 2, 2), 0, budget)
    };
    let objective = |budget, method| solve(&instance(problem(budget)), method).objective.unwrap();
    let before = objective(0, "greedy");
    let greedy = objective(3, "greedy");
    for method in ["approxi-sc", "fast-icm"] {
        assert!(before - objective(3, method) > 0.8 * (before - greedy), "{method}");
    }
}

#[test]
fn walks_end_at_the_hub_or_at_their_limit() {
    let problem =
        Information { walk_length: 5, ..Information::new(barabasi_albert(40, 2, 3), 9, 1) };
    let walks = Walks::new(&Remaining::new(&problem, &[]), 3, &idle_run());
    let sides: Vec<_> = walks.of_edge.iter().flatten().flatten().collect();
    assert!(
        sides
            .iter()
            .all(|side| side.len() == 6 || (side.len() < 6 && side.ends_with(&[problem.hub])))
    );
    assert!(sides.iter().any(|side| !side.ends_with(&[problem.hub])));
}

#[test]
fn a_stopped_method_says_that_it_did_not_choose_its_edges() {
    let (problem, run) = prepared(Information::new(barabasi_albert(30, 2, 1), 5, 3), true);
    run.request_stop(StopReason::TimeLimit);
    fast_icm(&problem, &run).unwrap();
    assert_eq!(run.best_solution().unwrap().len(), 3);
    assert!(run.notes.all().concat().contains("after choosing 0 of 3 edges"));
}
