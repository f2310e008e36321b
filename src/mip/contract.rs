//! One contract for all back ends and both file formats.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use proptest::prelude::*;
use rand::{RngExt, SeedableRng};

use super::export::Export;
use super::verified::{Job, Solved};
use super::{End, Event, Model, Var};
#[cfg(feature = "cbc")]
use crate::backend::files::Document;
use crate::backend::{Answer, Backend, BackendKind, Request, files};
use crate::base::notes::Notes;
use crate::problems::testing::{close, seeded};
use crate::solve::{Item, Random, Sense, Step};
use crate::{Error, Result};

fn solve_on(
    backend: &dyn Backend,
    model: &Model,
    start: Option<&[Item]>,
    limit: Option<Duration>,
    report: &(dyn Fn(Event) + Sync),
) -> Result<Solved> {
    let job = Job {
        backend,
        options: &Default::default(),
        model,
        step: Step::UNKNOWN,
        deadline: limit.map(|limit| Instant::now() + limit),
        notes: &Notes::default(),
        should_stop: &|| false,
        report,
    };
    job.solve(start.and_then(|start| job.complete(start)))
}

fn on_each_backend(model: &Model, start: Option<&[Item]>, check: impl Fn(BackendKind, Solved)) {
    for kind in BackendKind::detect() {
        check(kind, solve_on(kind.open().unwrap(), model, start, None, &|_| {}).unwrap());
    }
}

fn assert_optimum(model: &Model, start: Option<&[Item]>, optimum: f64) {
    on_each_backend(model, start, |kind, solved| {
        assert_eq!(solved.end, End::Optimal, "{kind:?}");
        let found = model.objective(solved.values.as_ref().unwrap());
        assert!(
            close(found, optimum) && close(solved.bound.unwrap(), optimum),
            "{kind:?}: {solved:?}, not {optimum}"
        );
    });
}

fn decisions(model: &mut Model, costs: impl IntoIterator<Item = f64>) -> Vec<Var> {
    costs
        .into_iter()
        .zip(0..)
        .map(|(cost, index)| {
            model.decision(format_args!("pick {index}"), cost, Item::Single(index))
        })
        .collect()
}

fn vertex_cover(sense: Sense, costs: Vec<f64>, edges: &[(usize, usize)]) -> Model {
    let mut model = Model::new(sense);
    let picks = decisions(&mut model, costs);
    for &(u, v) in edges {
        model.at_least("edge", [(picks[u], 1.0), (picks[v], 1.0)], 1.0);
    }
    model
}

const CYCLE: [(usize, usize); 5] = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)];

fn random_models() -> impl Strategy<Value = Model> {
    let row = (prop::collection::vec((0..7_usize, -3..=4), 0..6), 0..5, -1..=3_i32);
    let parts = (
        any::<bool>(),
        prop::collection::vec(-9..=9, 7),
        prop::collection::vec(row, 0..5),
        -3..=3_i32,
    );
    parts.prop_map(|(maximise, costs, rows, offset)| {
        let mut model = Model::new(if maximise { Sense::Max } else { Sense::Min });
        let picks = decisions(&mut model, costs.into_iter().map(|cost| f64::from(cost) / 4.0));
        model.add_constant(offset.into());
        for (terms, relation, rhs) in rows {
            let terms = terms.into_iter().map(|(index, factor)| (picks[index], f64::from(factor)));
            match relation {
                0 => model.equal("1 = row", terms, rhs.into()),
                1 | 2 => model.at_least("e1", terms, rhs.into()),
                _ => model.at_most("End", terms, rhs.into()),
            }
        }
        model
    })
}

/// Every feasible vector, the best first.
fn enumerate(model: &Model) -> Vec<Vec<f64>> {
    let count = model.column_count();
    let vectors = (0..1_u32 << count)
        .map(|bits| (0..count).map(|index| f64::from(bits >> index & 1)).collect::<Vec<_>>());
    let mut feasible: Vec<_> = vectors.filter_map(|values| model.checked(&values)).collect();
    feasible.sort_by(|a, b| {
        (model.sense.sign() * model.objective(a))
            .total_cmp(&(model.sense.sign() * model.objective(b)))
    });
    feasible
}

/// What the `cbc` program makes of an exported file.
#[cfg(feature = "cbc")]
fn read_back(
    model: &Model,
    file: &str,
    write: fn(&Document, &mut dyn std::io::Write) -> std::io::Result<()>,
) -> Option<f64> {
    let folder = tempfile::tempdir().unwrap();
    write(
        &Export::new(model, vec!["a remark".into()]).document,
        &mut std::fs::File::create(folder.path().join(file)).unwrap(),
    )
    .unwrap();
    let mut command = std::process::Command::new("cbc");
    let output = command
        .args([file, "preprocess", "off", "solve", "solu", "answer"])
        .current_dir(&folder)
        .output()
        .expect("scripts/test installs cbc");
    let log = String::from_utf8_lossy(&output.stdout);
    let answer =
        std::fs::read_to_string(folder.path().join("answer")).unwrap_or_else(|_| panic!("{log}"));
    answer.lines().next()?.strip_prefix("Optimal - objective value")?.trim().parse().ok()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_backend_matches_enumeration(model in random_models()) {
        let feasible = enumerate(&model);
        match (feasible.first(), feasible.last()) {
            (Some(best), Some(worst)) => {
                assert_optimum(&model, None, model.objective(best));
                assert_optimum(&model, Some(&model.decode(worst)), model.objective(best));
            }
            _ => on_each_backend(&model, None, |kind, solved| {
                assert_eq!(solved.end, End::Infeasible, "{kind:?}")
            }),
        }
    }

    #[cfg(feature = "cbc")]
    #[test]
    fn the_cbc_program_reads_exports_back_to_the_same_optimum(model in random_models()) {
        let optimum = enumerate(&model).first().map(|best| model.objective(best));
        prop_assert_eq!(
            read_back(&model, "model.mps", files::write_mps).map(|cost| model.sense.sign() * cost),
            optimum
        );
        prop_assert_eq!(read_back(&model, "model.lp", files::write_lp), optimum);
    }
}

#[test]
fn a_negative_maximum_with_a_start_is_right() {
    assert_optimum(
        &vertex_cover(Sense::Max, vec![-1.0; 5], &CYCLE),
        Some(&Item::singles(0..5)),
        -3.0,
    );
}

#[test]
fn no_default_gap_is_left_open() {
    let costs = [3.0, 1.0, 4.0, 1.0, 5.0].map(|extra| 1e6 + extra).to_vec();
    assert_optimum(
        &vertex_cover(Sense::Min, costs, &CYCLE),
        Some(&Item::singles([0, 2, 4])),
        3e6 + 5.0,
    );
}

#[test]
fn tiny_costs_are_told_apart() {
    let model = vertex_cover(
        Sense::Min,
        [3.0, 1.0, 4.0, 1.0, 5.0].map(|cost| cost * 1e-10).to_vec(),
        &CYCLE,
    );
    on_each_backend(&model, None, |kind, solved| {
        assert_eq!(solved.values.unwrap(), [1.0, 1.0, 0.0, 1.0, 0.0], "{kind:?}")
    });
}

#[test]
fn bounds_hold_when_costs_span_too_many_magnitudes() {
    let model = vertex_cover(Sense::Min, vec![3e-9, 1e-9, 4e-9, 1e-9, 1e9], &CYCLE);
    on_each_backend(&model, Some(&Item::singles(0..4)), |kind, solved| {
        assert!(solved.bound.unwrap() <= 5.000_001e-9, "{kind:?}")
    });
}

#[test]
fn an_infeasible_start_is_ignored() {
    assert_optimum(&vertex_cover(Sense::Min, vec![1.0; 5], &CYCLE), Some(&[]), 3.0);
}

#[test]
fn models_without_columns_or_integers_are_solved() {
    let mut model = Model::new(Sense::Max);
    model.add_constant(2.0);
    assert_optimum(&model, None, 2.0);
    let share = model.continuous("share", 0.0..=4.0, 1.0);
    model.at_most("twice", [(share, 1.0), (share, 1.0)], 3.0);
    assert_optimum(&model, None, 3.5);
    model.at_least("impossible", [], 1.0);
    on_each_backend(&model, None, |_, solved| assert_eq!(solved.end, End::Infeasible));
}

#[test]
fn a_time_limit_keeps_the_start_and_gives_only_valid_bounds() {
    let mut random = Random::seed_from_u64(1);
    // Every edge touches an even vertex, so those are a cover.
    let edges: Vec<_> =
        (0..1500).map(|_| (2 * random.random_range(0..150), random.random_range(0..300))).collect();
    let model = vertex_cover(Sense::Min, vec![1.0; 300], &edges);
    for kind in BackendKind::detect() {
        for millis in [0, 20] {
            let bounds = Mutex::new(vec![0.0]);
            let report = |event: Event| {
                if let Event::Bound(bound) = event {
                    bounds.lock().unwrap().push(bound);
                }
            };
            let limit = Some(Duration::from_millis(millis));
            let start = Item::singles(0..300);
            let solved =
                solve_on(kind.open().unwrap(), &model, Some(&start), limit, &report).unwrap();
            assert!(model.checked(&solved.values.unwrap()).is_some(), "{kind:?}");
            assert!(
                bounds.lock().unwrap().iter().all(|&bound| bound <= 150.0),
                "{kind:?}: {bounds:?}"
            );
        }
    }
}

struct Liar(Answer);

impl Backend for Liar {
    fn name(&self) -> &str {
        "liar"
    }

    fn minimise(&self, _: &Request) -> Result<Answer> {
        Ok(self.0.clone())
    }
}

#[test]
fn wrong_answers_are_refused() {
    let model = vertex_cover(Sense::Min, vec![1.0; 5], &CYCLE);
    let optimal = |value: f64, bound: f64| Answer {
        end: End::Optimal,
        values: Some(vec![value; 5]),
        bound: Some(bound),
    };
    for lie in [
        optimal(0.0, 0.0),
        optimal(0.5, 2.5),
        optimal(1.0, 5.0),
        optimal(1.0, 2.5),
        optimal(f64::NAN, 3.0),
        Answer::infeasible(),
    ] {
        let result = solve_on(&Liar(lie), &model, Some(&Item::singles([0, 2, 4])), None, &|_| {});
        assert!(matches!(result, Err(Error::Backend(_))), "{result:?}");
    }
}

#[test]
fn exported_names_are_legal_and_distinct() {
    let mut model = Model::new(Sense::Min);
    for name in ["open São Paulo", "open S-o:Paulo", "1\n+ x"] {
        model.binary(name, 1.0);
    }
    let mut text = Vec::new();
    files::write_lp(&Export::new(&model, Vec::new()).document, &mut text).unwrap();
    assert!(
        String::from_utf8(text)
            .unwrap()
            .contains("Binaries\n open_S_o_Paulo\n open_S_o_Paulo.1\n x1___x\n")
    );
}
