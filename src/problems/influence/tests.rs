use proptest::prelude::*;

use super::instance::Rules;
use super::paths::{Flow, Paths};
use super::quota::Quota;
use super::*;
use crate::backend::BackendKind;
use crate::engines::budget::Decision;
use crate::graph::Vertex;
use crate::problems::testing::{
    assert_methods_agree, assert_methods_are_honest, assert_same_on_any_threads, close, graphs,
    instance, prepared, random_requirements, seeded, solve,
};
use crate::solve::{Objective, Settings, Status};

const RULES: Rules = Rules {
    budget: None,
    per_vertex: None,
    remove: Removal::Edges,
    samples: 10,
    steps: 100,
    gradient_samples: 2,
    credit: Credit::Equal,
};
const ONE_MINUS_1_OVER_E: f64 = 1.0 - 1.0 / std::f64::consts::E;

/// A graph, and rows of user, action and time.
type Case = (Graph, Vec<(Vertex, u32, i128)>);

/// Vertices 0 and 1 are the sources.
fn problem((graph, rows): &Case, rules: Rules) -> Influence {
    let rows = rows.iter().map(|&(user, action, time)| (user, action, time as f64)).collect();
    Influence::new(graph.clone(), Log::new(graph, rows).unwrap(), &[0, 1], rules)
}

/// Early users tend to have low numbers, and times often tie.
fn cases(size: u32, directed: bool) -> impl Strategy<Value = Case> {
    let row = (0..size, 0..4_u32, 0..5_i128)
        .prop_map(|(user, action, delay)| (user, action, i128::from(user / 2) + delay));
    (graphs(size..=size, directed, &[]), proptest::collection::vec(row, 0..8 * size as usize))
}

fn any_case(size: u32) -> impl Strategy<Value = Case> {
    any::<bool>().prop_flat_map(move |directed| cases(size, directed))
}

fn rules(most: usize) -> impl Strategy<Value = Rules> {
    prop_oneof![
        (0..=most).prop_map(|budget| Rules { budget: Some(budget), ..RULES }),
        (0..=most).prop_map(|budget| Rules {
            budget: Some(budget),
            remove: Removal::Vertices,
            ..RULES
        }),
        (0..=most, 0..=2_usize).prop_map(|(budget, cap)| Rules {
            budget: Some(budget),
            per_vertex: Some(cap),
            ..RULES
        }),
        Just(Rules { per_vertex: Some(1), ..RULES }),
    ]
}

/// The credit of a user for an action, straight from the definition.
fn credit((graph, rows): &Case, user: Vertex, action: u32) -> Option<f64> {
    let time =
        |user| rows.iter().filter(|row| (row.0, row.1) == (user, action)).map(|row| row.2).min();
    let own = time(user)?;
    let earlier = graph
        .incoming()
        .neighbours(user)
        .iter()
        .filter(|&&other| time(other).is_some_and(|time| time < own));
    let credits: Vec<f64> = earlier
        .filter_map(|&other| credit(&(graph.clone(), rows.clone()), other, action))
        .collect();
    Some(if user < 2 { 1.0 } else { credits.iter().sum::<f64>() / credits.len().max(1) as f64 })
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn methods_agree_with_brute_force(
        case in any_case(6),
        rules in rules(3),
        mask: Option<u32>,
        is_learned: bool,
    ) {
        let credit = if is_learned { Credit::Learned } else { Credit::Equal };
        let mut problem = problem(&case, Rules { credit, ..rules });
        problem.is_candidate.iter_mut().skip(11).for_each(|is_candidate| *is_candidate = false);
        for (target, is_candidate) in problem.is_candidate.iter_mut().enumerate() {
            *is_candidate &= mask.is_none_or(|mask| (mask | mask >> 9) >> target & 1 == 1);
        }
        assert_methods_agree(problem);
    }

    #[test]
    fn the_search_agrees_with_the_mip_on_larger_logs(case in any_case(14), rules in rules(8)) {
        let instance = instance(problem(&case, rules));
        let plain = Settings { reduce: false, warm_start: false, ..Settings::default().threads(1) };
        let truth = instance.solve(&plain.clone().method("mip")).unwrap();
        for settings in [plain, Settings::default().threads(1)] {
            let outcome = instance.solve(&settings.backend(BackendKind::Microlp)).unwrap();
            prop_assert_eq!((outcome.status, truth.status), (Status::Optimal, Status::Optimal));
            prop_assert!(
                close(outcome.objective.unwrap(), truth.objective.unwrap()),
                "{outcome:?} {truth:?}"
            );
        }
    }

    #[test]
    fn credits_of_any_size_leave_the_methods_honest(
        (_, rows) in any_case(6),
        graph in graphs(6..=6, true, &[0.0, 1e-9, 1e-4, 0.3, 1.0]),
        budget in 1..=2_usize,
    ) {
        let rules = Rules { credit: Credit::Column, budget: Some(budget), ..RULES };
        assert_methods_are_honest(problem(&(graph, rows), rules));
    }

    #[test]
    fn no_node_is_bounded_above_its_best_solution(
        case in any_case(7),
        rules in rules(4),
        seed: Option<u64>,
    ) {
        let (problem, run) = prepared(problem(&case, rules), true);
        let all = Paths::new(&problem);
        let mut paths = all.decided(|choice| [Decision::Free, Decision::Out][choice.min(8) / 8]);
        let items = problem.items(paths.targets.iter().copied());
        let witness = &items[..items.len() / 3];
        let required = seed.map(|seed| random_requirements(&items, witness, seed));
        let run = run.under(required.unwrap_or_default());
        let mut quota = Quota::new(&problem);
        let mut open = paths.targets.clone();
        while let Some(&next) = open.first() {
            let value = |subset: u32| {
                let further = (0..).zip(&open).filter(|(place, _)| subset >> place & 1 == 1);
                run.value(&problem.items(further.map(|pair| pair.1).chain(&quota.taken).copied()))
            };
            let best = (0..1 << open.len()).filter_map(value).fold(f64::INFINITY, f64::min);
            let idle = problem.needed_beside(&paths.targets, open.iter().copied(), &run);
            let limits = quota.limits(&paths.targets, &idle, &run);
            let relaxed = bound::relax(&paths, &limits, &mut paths.kept_without(&[]), 9.0, 9, &run);
            prop_assert!(relaxed.map_or(f64::INFINITY, |relaxed| relaxed.bound) <= best + 1e-9);
            let removes = next % 2 == 0 && quota.take(next);
            let decision = if removes { Decision::In } else { Decision::Out };
            let is_next = |choice: usize| paths.targets[choice] == next;
            paths = paths.decided(|choice| if is_next(choice) { decision } else { Decision::Free });
            open.remove(0);
        }
    }

    #[test]
    fn threads_and_passes_keep_the_optimum(case in any_case(14), rules in rules(8)) {
        assert_same_on_any_threads(&instance(problem(&case, rules)));
    }

    #[test]
    fn influence_follows_its_definition(case in any_case(7)) {
        let mean_credit = |user| {
            let credits: Vec<f64> =
                (0..4).filter_map(|action| credit(&case, user, action)).collect();
            credits.iter().sum::<f64>() / credits.len().max(1) as f64
        };
        prop_assert!(close(problem(&case, RULES).influence_before, (0..7).map(mean_credit).sum()));
    }

    #[test]
    fn passes_give_the_true_gains(
        case in any_case(9),
        rules in rules(1),
        decisions in proptest::collection::vec(0..5_usize, 27),
    ) {
        let problem = problem(&case, rules);
        let all = Paths::new(&problem);
        let mut removed = vec![false; problem.is_candidate.len()];
        let decision = |choice: usize| {
            [Decision::In, Decision::Out].get(decisions[choice]).copied().unwrap_or(Decision::Free)
        };
        for (choice, &target) in all.targets.iter().enumerate() {
            removed[target as usize] = decision(choice) == Decision::In;
        }
        let paths = all.decided(decision);
        let flow = Flow::new(&paths, &paths.kept_without(&[]));
        let before = problem.influence(&removed);
        prop_assert!(close(flow.influence(), before));
        for (&target, gain) in paths.targets.iter().zip(flow.gains(&paths)) {
            let mut removed = removed.clone();
            removed[target as usize] = true;
            prop_assert!(close(before - gain, problem.influence(&removed)));
        }
    }

    #[test]
    fn greedy_methods_keep_their_guarantees(case in any_case(12), rules in rules(5)) {
        let problem = problem(&case, rules);
        let before = problem.influence_before;
        let is_matroid = case.0.is_directed() || rules.per_vertex.is_none();
        let instance = instance(problem);
        let decrease = |method| before - solve(&instance, method).objective.unwrap() + 1e-9;
        let best = decrease("exact") - 2e-9;
        let share = if rules.per_vertex.is_none() {
            ONE_MINUS_1_OVER_E
        } else if is_matroid {
            0.5
        } else {
            1.0 / 3.0
        };
        prop_assert!(decrease("greedy") >= share * best);
        let fractional =
            solve(&instance, "continuous-greedy").details["fractional_influence"].as_f64().unwrap();
        prop_assert!(
            !is_matroid || before - fractional + 1e-9 >= (ONE_MINUS_1_OVER_E - 0.02) * best
        );
    }
}

#[test]
fn credit_stops_at_a_second_source() {
    // On the chain 0, 2, 1, 3, cutting 0:2 leaves the credit that 3 gives to the source 1.
    let case = (
        Graph::from_edges(4, true, [(0, 2), (2, 1), (1, 3)]),
        vec![(0, 0, 1), (2, 0, 2), (1, 0, 3), (3, 0, 4)],
    );
    let problem = problem(&case, RULES);
    let paths = Paths::new(&problem);
    assert_eq!(problem.influence_before, 4.0);
    assert_eq!(Flow::new(&paths, &paths.kept_without(&[])).gains(&paths), [1.0, 1.0]);
}

#[test]
fn a_removal_does_not_pass_its_share_to_other_edges() {
    let case =
        (Graph::from_edges(3, true, [(0, 2), (1, 2)]), vec![(0, 0, 1), (1, 0, 1), (2, 0, 2)]);
    assert_eq!(problem(&case, RULES).evaluate(&Item::edges([(0, 2)])).unwrap().objective, 2.5);
}

#[test]
fn a_hub_in_a_small_cascade_finds_its_influencers() {
    let graph = Graph::from_edges(40, true, (3..40).chain([0]).map(|from| (from, 2)));
    let case = (graph, vec![(0, 0, 1), (5, 0, 1), (1, 0, 1), (2, 0, 2), (6, 0, 2)]);
    assert_eq!(problem(&case, RULES).influence_before, 2.5);
}

#[test]
fn continuous_greedy_escapes_the_trap_of_restricted_greedy() {
    // Three actions reach the hub 2 through 3, and two from the source 1. Greedy spends the cap of
    // 2 on 3:2. The better choice is 1:2, since 0:3 stops most of the other three actions
    // anyway.
    let graph = Graph::from_edges(
        8,
        true,
        [(0, 3), (0, 5), (5, 3), (3, 2), (1, 2), (2, 4), (2, 6), (2, 7)],
    );
    let runs: [&[Vertex]; 5] = [&[0, 3, 2], &[0, 3, 2], &[0, 5, 3, 2], &[1, 2], &[1, 2]];
    let timed = |(run, action): (&[Vertex], u32)| {
        let users = run.iter().chain(&[4, 6, 7]).zip(0..);
        users.map(|(&user, time)| (user, action, time)).collect::<Vec<_>>()
    };
    let pastimes = (5..40).map(|action| (3, action, 0));
    let case = (graph, runs.into_iter().zip(0..).flat_map(timed).chain(pastimes).collect());
    let mut problem = problem(&case, Rules { per_vertex: Some(1), ..RULES });
    for (edge, is_candidate) in case.0.edges().iter().zip(&mut problem.is_candidate) {
        *is_candidate = [(0, 3), (3, 2), (1, 2)].contains(edge);
    }
    let instance = instance(problem);
    let influence = |method| solve(&instance, method).objective.unwrap();
    assert!(
        close(influence("continuous-greedy"), influence("exact"))
            && influence("exact") < influence("greedy") - 0.1
    );
}

#[test]
fn every_baseline_cuts_the_one_edge_that_matters() {
    // Source 0 reaches a hub with three followers, and source 1 a single user.
    let graph = Graph::from_edges(7, true, [(0, 2), (2, 3), (2, 4), (2, 5), (1, 6)]);
    let rows = [0, 1, 2, 3, 4, 5, 6].map(|user| (user, 0, user.into())).to_vec();
    let instance = instance(problem(&(graph, rows), Rules { budget: Some(1), ..RULES }));
    for method in ["high-degree", "ic-greedy", "lt-greedy", "continuous-greedy-plain"] {
        assert_eq!(solve(&instance, method).objective, Some(3.0), "{method}");
    }
}

#[test]
fn a_learned_credit_is_the_share_of_actions_taken_up() {
    // User 2 takes up one of the four actions of source 0, and acts first in another.
    let graph = Graph::from_edges(3, false, [(0, 2)]);
    let rows = vec![(0, 0, 1), (0, 1, 1), (0, 2, 1), (0, 3, 1), (2, 0, 2), (2, 1, 0)];
    let learned = problem(&(graph, rows), Rules { credit: Credit::Learned, ..RULES });
    assert_eq!(learned.influence_before, 1.0 + 0.25 / 2.0);
}
