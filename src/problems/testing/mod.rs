//! What the tests of all problems share.

mod agreement;
mod certificates;

use std::sync::Arc;
use std::time::Instant;

pub(crate) use agreement::{
    assert_methods_agree, assert_methods_are_honest, assert_same_on_any_threads,
};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::{Instance, Problem};
use crate::backend::Relation;
use crate::base::notes::Notes;
use crate::graph::Graph;
use crate::solve::{Item, Outcome, Random, Requirement, Requirements, Run, Settings};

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
