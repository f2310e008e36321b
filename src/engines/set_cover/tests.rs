//! The parts that small instances of the problems rarely reach, against a recurrence over sets of
//! rows.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use proptest::prelude::*;

use super::part::Part;
use super::search::{Best, Search};
use super::solve::hand_over;
use super::{Cover, Found, Plan};
use crate::backend::BackendKind;
use crate::base::notes::Notes;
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
                Search::new(&run, &WorkLimit::unlimited())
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
                if let Some(left) =
                    Search::new(&run, &WorkLimit::new(effort)).finish(part.clone(), &best).unwrap()
                {
                    hand_over(&part, &left, &best, &run).unwrap();
                }
            });
            prop_assert!(close(cost, bound));
        }
    }
}
