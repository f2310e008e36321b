//! The parts that small instances of the problems rarely reach, against a recurrence over sets of
//! rows.

use rand::seq::index::sample;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use proptest::prelude::*;

use super::best::Best;
use super::effort::Effort;
use super::enumerate::End;
use super::heuristics::{Heuristics, Mix, TURN};
use super::part::Part;
use super::prove::hand_over;
use super::search::Search;
use super::{Cover, Found, Plan, linear};
use crate::backend::BackendKind;
use crate::base::Lists;
use crate::base::notes::Notes;
use crate::engines::budget::Fit;
use crate::problems::testing::{close, seeded};
use crate::solve::{Evaluation, Item, Objective, Run, Sense, Settings, Step, WorkLimit};

struct Unscored;

impl Objective for Unscored {
    fn sense(&self) -> Sense {
        Sense::Min
    }

    fn step(&self) -> Step {
        Step::UNKNOWN
    }

    fn evaluate(&self, _: &[Item]) -> Evaluation {
        Err("nothing is offered".to_owned())
    }
}

fn run(settings: Settings) -> Run {
    Run::new(Arc::new(Unscored), settings, Notes::default(), Instant::now())
}

/// Up to 14 rows in up to 3 blocks that share no column.
fn covers() -> impl Strategy<Value = Cover> {
    const COSTS: [&[f64]; 4] = [
        &[1.0],
        &[4.0, 5.0, 6.0, 7.0],
        &[0.0, 0.7, 1.1, 1.3],
        &[1.0, 0.987_654_321_987, 1.123_456_789_123],
    ];
    (1..=3_u32, prop::sample::select(&COSTS[..])).prop_flat_map(|(blocks, costs)| {
        let rows =
            prop::collection::vec(prop::collection::btree_set(0..15 / blocks, 2..=4), 8..=14);
        let spare = prop_oneof![Just(0), 0..6_usize];
        (rows, prop::collection::vec(prop::sample::select(costs), 15), spare).prop_map(
            move |(rows, costs, spare)| {
                let rows = rows.iter().zip(0..).map(|(row, index)| {
                    row.iter().map(move |column| column * blocks + index % blocks)
                });
                Cover::new(costs, rows.collect(), spare)
            },
        )
    })
}

fn optimum(cover: &Cover) -> f64 {
    let mut cheapest = vec![f64::INFINITY; 1 << cover.rows.len()];
    cheapest[0] = 0.0;
    for (rows, cost) in cover.columns.iter().zip(&cover.costs) {
        let mask: usize = rows.iter().map(|row| 1 << row).sum();
        for covered in 0..cheapest.len() {
            cheapest[covered | mask] = cheapest[covered | mask].min(cheapest[covered] + cost);
        }
    }
    let is_enough =
        |covered: &usize| covered.count_ones() as f64 + cover.spare >= cover.rows.len() as f64;
    (0..cheapest.len())
        .filter(is_enough)
        .map(|covered| cheapest[covered])
        .fold(f64::INFINITY, f64::min)
}

/// Checks all that `solve` reports, and returns the best cost and bound.
fn audit(cover: &Cover, solve: impl FnOnce(&(dyn Fn(Found) + Sync))) -> (f64, f64) {
    let truth = optimum(cover);
    let best = Mutex::new((f64::INFINITY, 0.0_f64));
    solve(&|found| {
        let mut best = best.lock().unwrap();
        match found {
            Found::Cover(columns) => {
                assert!(cover.hits(columns).1 <= cover.spare, "{columns:?} is no cover");
                best.0 = best.0.min(cover.cost(columns));
            }
            Found::Bound(bound) => {
                assert!(bound <= truth + 1e-9, "the bound {bound} passes {truth}");
                best.1 = best.1.max(bound);
            }
        }
    });
    best.into_inner().unwrap()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_plan_reports_only_covers_and_valid_bounds(
        cover in covers(),
        reduce: bool,
        effort in 0..20_000_usize,
    ) {
        let run = run(Settings { reduce, ..Settings::default() });
        for plan in
            [Plan::Lagrangian, Plan::Heuristic, Plan::Within(&WorkLimit::new(effort)), Plan::Exact]
        {
            let (cost, bound) =
                audit(&cover, |report| drop(cover.solve(plan, &[], &run, report).unwrap()));
            prop_assert!(close(cost, bound) || !matches!(plan, Plan::Exact));
        }
    }

    #[test]
    fn the_search_finds_the_optimum_from_the_worst_start(cover in covers(), reduce: bool) {
        let run = run(Settings { reduce, ..Settings::default() });
        let part = Part::of(&cover).unwrap();
        let (cost, bound) = audit(&cover, |report| {
            let best = Best::new(&part, &Vec::from_iter(0..part.names.len() as u32), report);
            assert!(
                Search::new(&Effort::new(&run, &WorkLimit::unlimited(), &|_| false))
                    .finish(part.clone(), &best)
                    .unwrap()
                    .is_none()
            );
        });
        prop_assert!(close(cost, bound));
    }

    #[test]
    fn reductions_keep_the_optimum_and_reach_a_fixed_point(cover in covers()) {
        let run = run(Settings::default());
        let part = Part::of(&cover).unwrap().reduced(&run);
        let again = part.clone().reduced(&run);
        prop_assert_eq!(again.cover.size(), part.cover.size());
        let rest = part.cover.solve(Plan::Exact, &[], &run, |_| {}).unwrap();
        prop_assert!(close(part.taken_cost + part.cover.cost(&rest), optimum(&cover)));
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn each_back_end_finishes_a_search_that_was_cut_short(
        cover in covers(),
        effort in 0..5000_usize,
    ) {
        let part = Part::of(&cover).unwrap().detached();
        for &backend in BackendKind::AVAILABLE {
            let run = run(Settings { reduce: false, ..Settings::default().backend(backend) });
            let (cost, bound) = audit(&part.cover, |report| {
                let best = Best::new(&part, &part.cover.greedy(), report);
                let limit = WorkLimit::new(effort);
                let effort = Effort::new(&run, &limit, &|_| false);
                if let Some(left) = Search::new(&effort).finish(part.clone(), &best).unwrap() {
                    hand_over(&part, &left, &best, &run).unwrap();
                }
            });
            prop_assert!(close(cost, bound));
        }
    }
}

/// The same rows, all to be covered, at a cost of 1 each.
fn unit(cover: &Cover) -> Cover {
    Cover::new(vec![1.0; cover.costs.len()], cover.rows.clone(), 0)
}

/// The lines of the affine space over three elements, whose points are the columns.
fn affine_lines(dimension: u32) -> Cover {
    let points = 3_u32.pow(dimension);
    let third = |a: u32, b: u32| {
        let units = (0..dimension).map(|axis| 3_u32.pow(axis));
        units.map(|unit| (6 - a / unit % 3 - b / unit % 3) % 3 * unit).sum()
    };
    let lines = (0..points).flat_map(|a| (a + 1..points).map(move |b| [a, b, third(a, b)]));
    Cover::new(vec![1.0; points as usize], lines.filter(|line| line[1] < line[2]).collect(), 0)
}

/// The systems A9, A27 and A81.
#[test]
fn steiner_triple_systems_have_their_published_optima() {
    for (dimension, optimum) in [(2, 5), (3, 18), (4, 61)] {
        let cover = affine_lines(dimension);
        let run = run(Settings::default());
        let part = Part::of(&cover).unwrap();
        let best = Best::new(&part, &part.names, &|_| {});
        let limit = WorkLimit::unlimited();
        Search::new(&Effort::new(&run, &limit, &|_| false)).finish(part.clone(), &best).unwrap();
        assert_eq!((best.cover().len(), best.is_proven()), (optimum, true));
    }
}

#[test]
fn the_heuristics_beside_a_proof_repeat_their_result() {
    let solve = || {
        let run = run(Settings::default().threads(2));
        let mut random = run.random(1);
        let row = |_| {
            sample(&mut random, 300, 3).iter().map(|column| column as u32).collect::<BTreeSet<_>>()
        };
        let part = Part::of(&Cover::new(vec![1.0; 300], (0..900).map(row).collect(), 0))
            .unwrap()
            .detached();
        let best = Best::new(&part, &part.cover.greedy(), &|_| {});
        let start = best.cost();
        Heuristics::new(&part, Mix::Both, &best, &run)
            .beside(&part, &best, &run, |spend| spend(TURN));
        assert!(best.cost() < start);
        best.cover()
    };
    assert_eq!(solve(), solve());
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn elimination_finds_an_optimal_cover(cover in covers()) {
        let cover = Cover::new(cover.costs, cover.rows, 0);
        let run = run(Settings::default());
        let limit = WorkLimit::unlimited();
        let columns = cover.by_elimination(2, usize::MAX, &Effort::new(&run, &limit, &|_| false));
        let columns = columns.unwrap();
        prop_assert_eq!(cover.hits(&columns).1, 0.0);
        prop_assert!(close(cover.cost(&columns), optimum(&cover)));
    }

    #[test]
    fn enumeration_finds_a_cover_exactly_from_the_optimum_up(cover in covers()) {
        let cover = unit(&cover);
        let least = optimum(&cover) as usize;
        let run = run(Settings::default());
        let limit = WorkLimit::unlimited();
        let effort = Effort::new(&run, &limit, &|_| false);
        prop_assert!(cover.enumerate(least - 1, &effort).is_continue());
        let found = cover.enumerate(least, &effort).break_value();
        let Some(End::Found(columns)) = found else { panic!("no cover of {least}") };
        prop_assert_eq!((columns.len(), cover.hits(&columns).1), (least, 0.0));
    }

    #[test]
    fn a_cost_is_possible_exactly_from_the_optimum_up(cover in covers(), reduce: bool) {
        let cover = Cover::new(cover.costs, cover.rows, 0);
        let least = optimum(&cover);
        let run = run(Settings { reduce, warm_start: reduce, ..Settings::default() });
        let ask = |limit: f64| cover.at_most(limit, Plan::Exact, &[], &run).unwrap();
        prop_assert_eq!(ask(least - 1e-3), Fit::Impossible);
        let found = ask(least + 1e-9).found().unwrap();
        prop_assert!(close(cover.cost(&found), least) && cover.hits(&found).1 == 0.0);
    }

    #[test]
    fn branch_and_cut_finds_the_optimum_from_the_worst_start(cover in covers(), reduce: bool) {
        let cover = Cover::new(cover.costs, cover.rows, 0);
        let run = run(Settings { reduce, ..Settings::default() });
        let part = Part::of(&cover).unwrap();
        let limit = WorkLimit::unlimited();
        let (cost, bound) = audit(&cover, |report| {
            let best = Best::new(&part, &Vec::from_iter(0..part.names.len() as u32), report);
            linear::prove(part.clone(), &best, &Effort::new(&run, &limit, &|_| false)).unwrap();
        });
        prop_assert!(close(cost, bound));
    }

    /// Rows that are all shifts of two patterns, so that every column is in one orbit.
    #[test]
    fn orbital_branching_keeps_the_optimum(
        count in 7..=16_u32,
        patterns in prop::collection::vec(prop::collection::btree_set(0..7_u32, 2..=4), 2),
    ) {
        let shifted = |pattern: &BTreeSet<u32>, shift: u32| -> BTreeSet<u32> {
            pattern.iter().map(|column| (column + shift) % count).collect()
        };
        let rows = (0..2 * count).map(|row| shifted(&patterns[row as usize % 2], row / 2));
        let cover = Cover::new(vec![1.0; count as usize], rows.collect(), 0);
        let masks: Vec<u32> = cover.rows.iter().map(|r| r.iter().map(|c| 1 << c).sum()).collect();
        let covers = (0..1_u32 << count).filter(|set| masks.iter().all(|mask| mask & set != 0));
        let run = run(Settings::default());
        let part = Part::of(&cover).unwrap();
        let best = Best::new(&part, &part.names, &|_| {});
        let limit = WorkLimit::unlimited();
        Search::new(&Effort::new(&run, &limit, &|_| false)).finish(part.clone(), &best).unwrap();
        prop_assert_eq!(Some(best.cost() as u32), covers.map(u32::count_ones).min());
    }
}

#[test]
fn a_core_of_many_columns_reaches_the_bound_of_all() {
    let run = run(Settings::default());
    let mut random = run.random(2);
    let column = |_| sample(&mut random, 20, 4).iter().map(|row| row as u32).collect::<Vec<_>>();
    let rows = (0..2000).map(column).collect::<Lists>().transposed(20);
    let costs = (0..2000).map(|column| f64::from(1 + column % 7)).collect();
    let mut part = Part::of(&Cover::new(costs, rows, 0)).unwrap();
    // No column has more than 4 rows or costs less than 1.
    assert!((4.9..=5.0).contains(&part.relax(8.0, 200, &run).bound));
}
