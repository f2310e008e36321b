//! The test that every problem takes: all its methods against brute force.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rustc_hash::FxBuildHasher;
use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::Instant;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{Instance, Problem, SearchSpace, Size};
use crate::backend::{BackendKind, Relation};
use crate::base::notes::Notes;
use crate::graph::Graph;
use crate::solve::{
    Item, Outcome, Random, Requirement, Requirements, Run, Settings, Status, StopReason,
};
use crate::{Error, mip};

/// A seeded proptest set-up. `EXACTNET_CASES_FACTOR` multiplies the cases and `EXACTNET_TEST_SEED`
/// varies them.
pub(crate) fn seeded(cases: u32) -> Config {
    let variable = |name| std::env::var(name).ok().and_then(|value| value.parse::<u32>().ok());
    Config {
        cases: cases * variable("EXACTNET_CASES_FACTOR").unwrap_or(1),
        rng_seed: RngSeed::Fixed(variable("EXACTNET_TEST_SEED").unwrap_or(1).into()),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    }
}

/// Graphs of any density, often disconnected. Lengths are drawn from `lengths`; none gives an
/// unweighted graph.
pub(crate) fn graphs(
    vertices: std::ops::RangeInclusive<u32>,
    directed: bool,
    lengths: &'static [f64],
) -> impl Strategy<Value = Graph> {
    vertices.prop_flat_map(move |count| {
        let edge = (0..count, 0..count, 0..lengths.len().max(1));
        proptest::collection::vec(edge, count as usize / 2..=3 * count as usize).prop_map(
            move |edges| {
                if lengths.is_empty() {
                    Graph::from_edges(
                        count as usize,
                        directed,
                        edges.iter().map(|edge| (edge.0, edge.1)),
                    )
                } else {
                    Graph::from_weighted_edges(
                        count as usize,
                        directed,
                        edges.iter().map(|edge| (edge.0, edge.1, lengths[edge.2])),
                    )
                }
            },
        )
    })
}

pub(crate) fn instance<P: Problem>(problem: P) -> Instance {
    Instance::new(Arc::new(problem))
}

/// A run that no method has touched, for testing one stage by itself.
pub(crate) fn prepared<P: Problem>(problem: P, reduce: bool) -> (Arc<P>, Run) {
    let problem = Arc::new(problem);
    let run = Run::new(
        problem.clone(),
        Settings { reduce, ..Settings::default() },
        Notes::default(),
        Instant::now(),
    );
    problem.prepare(&run).unwrap();
    (problem, run)
}

/// Runs one method on one thread.
pub(crate) fn solve(instance: &Instance, method: &str) -> Outcome {
    instance.solve(&Settings::default().method(method).threads(1)).unwrap()
}

pub(crate) fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-7 * a.abs().max(b.abs()) + 1e-12
}

/// Every exact method must match brute force, on each back end, with and without reductions and
/// warm start. No heuristic may beat it, and no bound may cut it off. The same holds when a method
/// is interrupted. Every exported model must have the same optimum.
///
/// A heuristic may refuse the instance as bad usage. So may an exact method, other than `exact`
/// itself.
pub(crate) fn assert_methods_agree<P: Problem>(problem: P) {
    assert_agreement_and_under_requirements(instance(problem), true);
}

/// The same for numbers that span more magnitudes than a back end can see, where only `exact` must
/// reach a proof.
pub(crate) fn assert_methods_are_honest<P: Problem>(problem: P) {
    assert_agreement_and_under_requirements(instance(problem), false);
}

fn assert_agreement_and_under_requirements(mut instance: Instance, backends_prove: bool) {
    let truth = assert_agreement(&instance, backends_prove);
    if instance.entry.method("exact").unwrap().takes_requirements {
        let seed = FxBuildHasher.hash_one(format!(
            "{:?}",
            (&truth.solution, truth.objective, instance.problem.space())
        ));
        let SearchSpace { fixed, mut items, size } = instance.problem.space();
        let mut random = Random::seed_from_u64(seed);
        items.shuffle(&mut random);
        let count = match size {
            Size::Exactly(count) => count,
            Size::AtMost(count) => random.random_range(count / 2..=count),
            Size::Fewest | Size::Any => random.random_range(items.len() / 2..=items.len()),
        };
        let all = [&fixed[..], &items].concat();
        instance.requirements =
            random_requirements(&all, &all[..all.len().min(fixed.len() + count)], seed);
        assert_agreement(&instance, backends_prove);
    }
}

/// Returns the outcome of brute force.
fn assert_agreement(instance: &Instance, backends_prove: bool) -> Outcome {
    let truth = solve(instance, "brute-force");
    assert!(matches!(truth.status, Status::Optimal | Status::Infeasible), "{truth:?}");
    for method in (instance.entry.methods)().into_iter().filter(|method| {
        method.name != "brute-force"
            && (method.takes_requirements || instance.requirements.is_empty())
    }) {
        let backends =
            if method.uses_backend { BackendKind::AVAILABLE } else { &BackendKind::AVAILABLE[..1] };
        let switches: &[_] = if method.exact {
            &[(true, true), (false, false), (true, false)]
        } else {
            &[(true, true), (false, true)]
        };
        for (&backend, &(reduce, warm_start)) in
            backends.iter().flat_map(|backend| switches.iter().map(move |switch| (backend, switch)))
        {
            let settings = Settings {
                reduce,
                warm_start,
                ..Settings::default().method(method.name).backend(backend).threads(1)
            };
            let outcome = match instance.solve(&settings) {
                Err(Error::Usage(_)) if method.name != "exact" => continue,
                other => other.unwrap_or_else(|error| panic!("{settings:?}: {error}")),
            };
            assert_consistent(
                &outcome,
                &truth,
                method.exact && (backends_prove || method.name == "exact"),
            );
        }
        assert_safe_to_interrupt(instance, method.name, &truth);
        if let (true, Some(optimum)) = (method.exports && backends_prove, truth.objective) {
            assert_model_optimum(instance, method.name, optimum);
        }
    }
    truth
}

/// Interrupts a method at its start, at its end and at points between, which fall in every phase.
fn assert_safe_to_interrupt(instance: &Instance, method: &str, truth: &Outcome) {
    let run = |polls: i64, warm_start: bool| {
        let left = Arc::new(AtomicI64::new(polls));
        // The quickest back end on tiny models.
        let plain = Settings::default().method(method).backend(BackendKind::Microlp).threads(1);
        match instance.solve(&Settings { polls_allowed: Some(left.clone()), warm_start, ..plain }) {
            Ok(outcome) => assert_consistent(&outcome, truth, false),
            Err(error) => {
                assert!(matches!(error, Error::Usage(_)), "{method} after {polls} polls: {error}")
            }
        }
        polls - left.load(Ordering::Relaxed)
    };
    let all = run(i64::MAX, false);
    for polls in [0, 1, 2, 4, all / 4, all / 2, all - all / 4, all - 3, all - 2, all - 1]
        .into_iter()
        .collect::<BTreeSet<_>>()
        .range(0..all.max(1))
    {
        run(*polls, polls % 2 == 1);
    }
}

fn assert_consistent(outcome: &Outcome, truth: &Outcome, exact: bool) {
    let context =
        format!("found {outcome:?}\nbrute force {:?} at {:?}", truth.objective, truth.solution);
    assert_ne!(outcome.stopped, StopReason::Failed, "{context}");
    assert!(!outcome.notes.iter().any(|note| note.contains("disproved")), "{context}");
    if outcome.details.get("over_budget").is_some_and(|over| over == true) {
        return assert_eq!(outcome.status, Status::Feasible, "{context}");
    }
    // An optimum of 0 that a model states as a difference cannot be met to any relative precision.
    let is_noise = outcome.method != "exact"
        && outcome.statistics.contains_key("mip_solves")
        && outcome.objective == Some(0.0)
        && outcome.bound.is_some_and(|bound| bound.abs() < 1e-10);
    if (exact && !is_noise) || outcome.status == Status::Infeasible {
        assert_eq!(outcome.status, truth.status, "{context}");
    }
    let Some(optimum) = truth.objective else {
        return assert_eq!(outcome.objective, None, "{context}");
    };
    let sign = outcome.sense.sign();
    if let (Some(objective), true) = (outcome.objective, outcome.estimated == truth.estimated) {
        let worse = sign * objective > sign * optimum && outcome.status != Status::Optimal;
        assert!(close(objective, optimum) || worse, "{context}");
    }
    if let Some(bound) = outcome.bound {
        assert!(close(bound, optimum) || sign * bound < sign * optimum, "{context}");
    }
}

fn assert_model_optimum(instance: &Instance, method: &str, optimum: f64) {
    let model = match instance.model(&Settings::default().method(method)) {
        Err(Error::Usage(_)) => return,
        other => other.unwrap(),
    };
    let found = mip::optimum_of(&model);
    assert!(
        found.is_some_and(|found| (found - optimum).abs() <= 1e-6 * (1.0 + optimum.abs())),
        "{method} exports {found:?}, not {optimum}"
    );
}

/// A run with no limits and no problem, for testing an engine by itself.
pub(crate) fn idle_run() -> Run {
    prepared(super::closeness::Closeness::new(Graph::from_edges(1, false, []), 1).unwrap(), true).1
}

/// One to three rows with zero, negative and fractional amounts. As a rule `witness` meets them.
pub(crate) fn random_requirements(items: &[Item], witness: &[Item], seed: u64) -> Requirements {
    const AMOUNTS: [&[f64]; 4] =
        [&[1.0, 2.0, 3.0, 7.0], &[0.0, 1.0], &[-2.0, -0.5, 0.0, 1.0, 3.0], &[0.1, 0.2, 0.3]];
    const RELATIONS: [Relation; 5] =
        [Relation::AtMost, Relation::AtMost, Relation::AtLeast, Relation::AtLeast, Relation::Equal];
    let mut random = Random::seed_from_u64(seed);
    let mut requirements = Requirements::default();
    for row in 0..*[1, 1, 2, 3].choose(&mut random).unwrap() {
        let values = AMOUNTS.choose(&mut random).unwrap();
        let relation = *RELATIONS.choose(&mut random).unwrap();
        let mut requirement = Requirement {
            name: format!("row{row}"),
            relation,
            limit: 0.0,
            amounts: Default::default(),
            default: 0.0,
        };
        for &item in items {
            let amount = *values.choose(&mut random).unwrap();
            if let Item::Edge(tail, head) = item {
                requirement.amounts.entry(Item::Edge(head, tail)).or_insert(amount);
            }
            requirement.amounts.insert(item, amount);
        }
        let shift = if random.random_bool(0.2) { random.random_range(-2..=2).into() } else { 0.0 };
        requirement.limit = (10.0 * requirement.sum(witness)).round() / 10.0 + shift;
        requirements.push(requirement);
    }
    requirements
}
