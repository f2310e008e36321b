//! Certificates against brute force, as written and after a mutation.

use std::time::Instant;

use rand::seq::IndexedMutRandom;
use rand::{RngExt, SeedableRng};
use serde_json::Value;

use super::agreement::assert_consistent;
use crate::Error;
use crate::certificate::{Geometry, Program, Statement, check};
use crate::problems::Instance;
use crate::solve::{Outcome, Random, Settings};

const MUTATIONS: usize = 30;
/// Larger instances take too long to enumerate after each mutation.
const MOST_SITES: usize = 10;

pub(super) fn assert_certifiable(
    instance: &Instance,
    truth: &Outcome,
    must_prove: bool,
    seed: u64,
) {
    let mut random = Random::seed_from_u64(seed);
    // After `random` the certificate's own search must find the optimum.
    let method =
        if random.random() && instance.requirements.is_empty() { "random" } else { "exact" };
    let settings = Settings::default().method(method).threads(1);
    let (outcome, text) = match instance.solve_certified(&settings, None, Instant::now(), |_| {}) {
        Err(Error::Usage(cause)) if cause.contains("too many digits") => return,
        other => other.unwrap(),
    };
    let lines: Vec<String> = String::from_utf8(text).unwrap().lines().map(str::to_owned).collect();
    let verified = instance.verify("proof", (1..).zip(lines.iter().map(String::as_str))).unwrap();
    assert!(verified.verified, "{verified:?}\n{}", lines.join("\n"));
    let statement = instance.statement().unwrap();
    // Where sums of decimals lie on a radius, floating point and exact arithmetic can disagree.
    let is_rounding = |optimum: Option<f64>| {
        optimum
            .zip(truth.objective)
            .map_or(optimum != truth.objective, |(a, b)| !super::close(a, b))
    };
    if statement.sites.len() > MOST_SITES {
        return assert_consistent(&outcome, truth, must_prove);
    }
    let optimum = exact_optimum(&statement);
    if !is_rounding(optimum.as_ref().map(|optimum| optimum.parse().unwrap())) {
        assert_consistent(&outcome, truth, must_prove);
    }
    assert_true_if_accepted(&statement, &lines);
    for _ in 0..MUTATIONS {
        let mut statement = statement.clone();
        let mut lines = lines.clone();
        for _ in 0..random.random_range(1..=2) {
            mutate(&mut statement, &mut lines, &mut random);
        }
        assert_true_if_accepted(&statement, &lines);
    }
}

fn exact_optimum(statement: &Statement) -> Option<String> {
    let program = Program::new(statement).ok()?;
    let count = statement.sites.len() as u32;
    let choices = (0..1_u32 << count)
        .map(|bits| (0..count).filter(|site| bits >> site & 1 == 1).collect::<Vec<_>>());
    let is_allowed = |sites: &Vec<u32>| {
        sites.iter().all(|&site| statement.allowed[site as usize])
            && statement.fixed.iter().all(|site| sites.contains(site))
    };
    let objectives = choices.filter(is_allowed).filter_map(|sites| program.objective(&sites).ok());
    objectives
        .min_by_key(|&objective| program.turned(objective))
        .map(|optimum| program.show(optimum))
}

fn assert_true_if_accepted(statement: &Statement, lines: &[String]) {
    let Ok(program) = Program::new(statement) else { return };
    let sign = if program.maximises() { -1.0 } else { 1.0 };
    let Ok(claim) = check(statement, program, (1..).zip(lines.iter().map(String::as_str))) else {
        return;
    };
    let cost = |text: &Option<String>| {
        text.as_ref().map_or(f64::INFINITY, |text| sign * text.parse::<f64>().unwrap())
    };
    let optimum = cost(&exact_optimum(statement));
    assert!(
        cost(&claim.bound) <= optimum && optimum <= cost(&claim.objective),
        "{optimum}: {statement:?}\n{}",
        lines.join("\n")
    );
}

fn mutate(statement: &mut Statement, lines: &mut Vec<String>, random: &mut Random) {
    let line = random.random_range(1..lines.len().max(2)).min(lines.len() - 1);
    match random.random_range(0..8) {
        0 if line > 0 => drop(lines.remove(line)),
        1 if line > 0 => {
            let mut words: Vec<String> = lines[line].split(' ').map(str::to_owned).collect();
            if let Some(word) = words[1..].choose_mut(random) {
                let old: i128 = word.parse().unwrap();
                *word = [0, -old, 2 * old + 1, old / 2, i128::MAX >> 8][random.random_range(0..5)]
                    .to_string();
            }
            lines[line] = words.join(" ");
        }
        2 | 3 => claim_more(&mut lines[0], random),
        4 => {
            statement.size = if random.random() {
                (statement.size.0, statement.size.1 + 1)
            } else {
                (0, statement.size.1)
            }
        }
        5 => statement
            .costs
            .iter_mut()
            .chain(&mut statement.demands)
            .filter(|_| random.random_bool(0.2))
            .for_each(|value| *value = 0.0),
        6 => statement.allowed.fill(true),
        _ => match &mut statement.geometry {
            Geometry::Graph { arcs: pairs, .. } | Geometry::Table { entries: pairs } => {
                let mut pick = |count: usize| random.random_range(0..count.max(1) as u32);
                let pair = (pick(statement.sites.len()), pick(statement.clients.len()));
                pairs.retain(|other| (other.0, other.1) != pair);
                if !statement.clients.is_empty() && !statement.sites.is_empty() {
                    pairs.push((pair.0, pair.1, f64::from(pick(2))));
                }
            }
            Geometry::Points { sites, clients, .. } => {
                sites.choose_mut(random).into_iter().for_each(|site| *site = clients[0])
            }
        },
    }
}

/// Moves the bound or the objective by one, or denies that there is a solution.
fn claim_more(header: &mut String, random: &mut Random) {
    let mut json: Value = serde_json::from_str(header).unwrap();
    let field = &mut json[if random.random_bool(0.7) { "bound" } else { "objective" }];
    let moved = field
        .as_str()
        .map(|text| text.parse::<f64>().unwrap() + if random.random() { 1.0 } else { -1.0 });
    *field = moved.filter(|_| random.random_bool(0.8)).map(|value| value.to_string()).into();
    if random.random() {
        json["solution"] = Value::Null;
        json["objective"] = Value::Null;
    }
    *header = json.to_string();
}
