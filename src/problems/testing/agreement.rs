//! The test that every problem takes: all its methods against brute force.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, LazyLock};

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rustc_hash::FxBuildHasher;

use super::certificates::assert_certifiable;
use super::{close, instance, random_requirements, solve};
use crate::backend::BackendKind;
use crate::base::subsets::for_each_subset;
use crate::problems::{Instance, MethodInfo, Problem, SearchSpace, Size};
use crate::solve::{Outcome, Random, Settings, Status, StopReason};
use crate::{Error, mip};

/// A back end that runs as a program of its own is slow to start, so it sees one instance in so
/// many.
const EXTERNAL_EVERY: u64 = 12;
/// The same for the list of the best solutions, and its length.
const RANKING_EVERY: u64 = 3;
const RANKED: usize = 3;

/// Every exact method must match brute force, on each back end, with and without reductions and
/// warm start. No heuristic may beat it, and no bound may cut it off. The same holds when a method
/// is interrupted, and under random requirements. Every exported model must have the same optimum,
/// and every certificate must hold.
///
/// A method other than `exact` and `heuristic` may refuse an instance as bad usage. That none
/// refuses all of them is held by `every_method_solves_an_example`.
pub(crate) fn assert_methods_agree<P: Problem>(problem: P) {
    assert_all(instance(problem), true);
}

/// The same for numbers that span more magnitudes than a back end can see, where only `exact` must
/// reach a proof.
pub(crate) fn assert_methods_are_honest<P: Problem>(problem: P) {
    assert_all(instance(problem), false);
}

fn assert_all(plain: Instance, backends_prove: bool) {
    let truth = solve(&plain, "brute-force");
    let seed = FxBuildHasher
        .hash_one(format!("{:?}", (&truth.solution, truth.objective, plain.problem.space())));
    let seed = Random::seed_from_u64(seed).random();
    assert_agreement(&plain, &truth, backends_prove, seed);
    let required = under_random_requirements(&plain, seed);
    let required_truth = solve(&required, "brute-force");
    if plain.entry.method("exact").unwrap().takes_requirements {
        assert_agreement(&required, &required_truth, backends_prove, seed / EXTERNAL_EVERY);
        if seed % RANKING_EVERY == 0 && backends_prove {
            assert_ranking(&plain);
        }
    }
    for method in (plain.entry.methods)()
        .iter()
        .filter(|method| method.extendable && backends_prove && truth.objective.is_some())
    {
        let settings = Settings { reduce: false, ..Settings::default().method(method.name) };
        let Some(mut model) = unless_refused(plain.model(&settings), method) else { continue };
        model.require(&required.requirements);
        assert_model_optimum(&model, method, required_truth.objective);
    }
}

fn under_random_requirements(plain: &Instance, seed: u64) -> Instance {
    let SearchSpace { fixed, mut items, size } = plain.problem.space();
    let mut random = Random::seed_from_u64(seed);
    items.shuffle(&mut random);
    let count = match size {
        Size::Exactly(count) => count,
        Size::AtMost(count) => random.random_range(count / 2..=count),
        Size::Fewest | Size::Any => random.random_range(items.len() / 2..=items.len()),
    };
    let all = [&fixed[..], &items].concat();
    let witness = &all[..all.len().min(fixed.len() + count)];
    Instance { requirements: random_requirements(&all, witness, seed), ..plain.clone() }
}

fn unless_refused<T>(result: crate::Result<T>, method: &MethodInfo) -> Option<T> {
    match result {
        Err(Error::Usage(_)) if !["exact", "heuristic"].contains(&method.name) => None,
        other => Some(other.unwrap_or_else(|error| panic!("{}: {error}", method.name))),
    }
}

/// Each back end with whether to reduce and to start warm.
fn variants(method: &MethodInfo, seed: u64) -> Vec<(BackendKind, bool, bool)> {
    static DETECTED: LazyLock<Vec<BackendKind>> = LazyLock::new(BackendKind::detect);
    let built_in =
        if method.uses_backend { BackendKind::AVAILABLE } else { &BackendKind::AVAILABLE[..1] };
    let switches: &[_] = if method.exact {
        &[(true, true), (false, false), (true, false)]
    } else {
        &[(true, true), (false, true)]
    };
    let external = DETECTED[BackendKind::AVAILABLE.len()..]
        .iter()
        .filter(|_| method.uses_backend && seed.is_multiple_of(EXTERNAL_EVERY));
    let all = built_in
        .iter()
        .flat_map(|&backend| switches.iter().map(move |&(reduce, warm)| (backend, reduce, warm)));
    all.chain(external.map(|&backend| (backend, false, false))).collect()
}

fn assert_agreement(instance: &Instance, truth: &Outcome, backends_prove: bool, seed: u64) {
    let is_proven = matches!(truth.status, Status::Optimal | Status::Infeasible);
    assert!(is_proven || truth.notes.iter().any(|note| note.contains("9e15")), "{truth:?}");
    let applies = |method: &MethodInfo| {
        method.name != "brute-force"
            && (method.takes_requirements || instance.requirements.is_empty())
    };
    for method in (instance.entry.methods)().into_iter().filter(applies) {
        for (backend, reduce, warm_start) in variants(&method, seed) {
            let settings = Settings::default().method(method.name).backend(backend).threads(1);
            let outcome = instance.solve(&Settings { reduce, warm_start, ..settings });
            let Some(outcome) = unless_refused(outcome, &method) else { continue };
            assert_consistent(
                &outcome,
                truth,
                method.exact && (backends_prove || method.name == "exact"),
            );
            // To meet requirements at all is a hard problem of its own.
            if method.name == "heuristic" && instance.requirements.is_empty() {
                assert_eq!(outcome.objective.is_some(), truth.objective.is_some(), "{outcome:?}");
            }
        }
        assert_safe_to_interrupt(instance, method.name, truth);
        if method.exports
            && backends_prove
            && truth.objective.is_some()
            && let Some(model) =
                unless_refused(instance.model(&Settings::default().method(method.name)), &method)
        {
            assert_model_optimum(&model, &method, truth.objective);
        }
    }
    if instance.problem.stated().is_some_and(|statement| statement.is_ok()) {
        assert_certifiable(instance, truth, backends_prove, seed);
    }
}

/// The list of the best solutions has the best values of all subsets, in order.
fn assert_ranking(instance: &Instance) {
    let SearchSpace { fixed, items, size } = instance.problem.space();
    let sizes = match size {
        Size::Exactly(count) => count..=count,
        Size::AtMost(count) => 0..=count,
        Size::Fewest | Size::Any => 0..=items.len(),
    };
    let sign = instance.problem.sense().sign();
    let mut values = Vec::new();
    for count in sizes {
        let _ = for_each_subset(items.len(), count, |subset| {
            let solution: Vec<_> =
                subset.iter().map(|&index| items[index]).chain(fixed.iter().copied()).collect();
            values.extend(instance.evaluate(&solution).map(|score| score.objective));
            std::ops::ControlFlow::Continue(())
        });
    }
    values.sort_by(|a, b| (sign * a).total_cmp(&(sign * b)));
    values.truncate(RANKED);
    let outcome = instance.solve(&Settings::default().solutions(RANKED).threads(1)).unwrap();
    let found = outcome.solutions.iter().map(|ranked| ranked.objective);
    assert!(
        found.len() == values.len() && found.zip(&values).all(|(a, &b)| close(a, b)),
        "{values:?}: {outcome:?}"
    );
    let unique =
        values.first().map(|&best| values.get(1).is_none_or(|&second| !close(best, second)));
    assert_eq!(outcome.unique, unique, "{values:?}: {outcome:?}");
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

pub(super) fn assert_consistent(outcome: &Outcome, truth: &Outcome, exact: bool) {
    let context =
        format!("found {outcome:?}\nbrute force {:?} at {:?}", truth.objective, truth.solution);
    assert_ne!(outcome.stopped, StopReason::Failed, "{context}");
    assert!(!outcome.notes.iter().any(|note| note.contains("disproved")), "{context}");
    if outcome.details.get("over_budget").is_some_and(|over| over == true) {
        return assert_eq!(outcome.status, Status::Feasible, "{context}");
    }
    // Where a model states an optimum of 0 as the difference of two sums, a back end's bound misses
    // it by the tolerance times those sums. No relative precision can be met at 0, and with no step
    // to round by, `feasible` is the true status.
    let is_noise = outcome.method != "exact"
        && outcome.statistics.contains_key("mip_solves")
        && outcome.objective == Some(0.0)
        && outcome.bound.is_some_and(|bound| bound.abs() < 1e-6);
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
        // However large the numbers are, no bound may be a whole unit off.
        assert!(sign * (bound - optimum) < 1.0 || optimum.abs() > 1e15, "{context}");
    }
}

fn assert_model_optimum(model: &mip::Model, method: &MethodInfo, optimum: Option<f64>) {
    let found = mip::optimum_of(model);
    let is_near =
        |(found, optimum): (f64, f64)| (found - optimum).abs() <= 1e-6 * (1.0 + optimum.abs());
    assert!(
        found == optimum || found.zip(optimum).is_some_and(is_near),
        "{} exports {found:?}, not {optimum:?}",
        method.name
    );
}

/// `exact` gives the same solution on one thread as on three, and the same value under a time
/// limit.
pub(crate) fn assert_same_on_any_threads(instance: &Instance) {
    let solved = |threads, time_limit| {
        let plain = Settings::default().backend(BackendKind::Microlp).threads(threads);
        instance.solve(&Settings { warm_start: false, time_limit, ..plain }).unwrap()
    };
    let alone = solved(1, None);
    assert_eq!(alone.solution, solved(3, None).solution);
    assert_consistent(&solved(3, Some(std::time::Duration::from_secs(3600))), &alone, true);
}
