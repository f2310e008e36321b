use std::ops::ControlFlow;
use std::sync::Mutex;

use proptest::prelude::*;

use super::{Coverage, Found};
use crate::base::subsets::for_each_subset;
use crate::problems::testing::{close, idle_run, seeded};

fn instances() -> impl Strategy<Value = Coverage> {
    let weights: [&[f64]; 4] =
        [&[1.0], &[0.0, 1.0, 2.0, 7.0], &[0.1, 0.25, 1.0 / 3.0], &[1e-9, 1.0, 1e9]];
    (1..=14_u32, prop::sample::select(weights.to_vec()), 1..6_usize).prop_flat_map(
        |(columns, weights, longest)| {
            let row = (
                prop::collection::btree_set(0..columns, 0..=longest),
                prop::sample::select(weights),
            );
            prop::collection::vec(row, 0..80).prop_map(move |rows| Coverage {
                column_count: columns as usize,
                weights: rows.iter().map(|row| row.1).collect(),
                rows: rows.into_iter().map(|row| row.0).collect(),
            })
        },
    )
}

fn brute_force(coverage: &Coverage, budget: usize) -> f64 {
    let mut best = 0.0_f64;
    let _ = for_each_subset(coverage.column_count, budget.min(coverage.column_count), |subset| {
        best =
            best.max(coverage.choice(subset.iter().map(|&column| column as u32).collect()).weight);
        ControlFlow::Continue(())
    });
    best
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn the_search_matches_brute_force_and_every_bound_holds(
        coverage in instances(),
        budget in 0..7_usize,
        reduce: bool,
    ) {
        let optimum = brute_force(&coverage, budget);
        let mut run = idle_run();
        run.settings.reduce = reduce;
        let bounds = Mutex::new(Vec::new());
        let best = coverage
            .solve(budget, &run, |found| {
                if let Found::Bound(bound) = found {
                    bounds.lock().unwrap().push(bound)
                }
            })
            .unwrap();
        let bounds = bounds.into_inner().unwrap();
        prop_assert!(
            close(best.weight, optimum) && best.columns.len() <= budget,
            "{best:?}, not {optimum}"
        );
        prop_assert!(
            bounds.iter().all(|&bound| bound >= optimum || close(bound, optimum)),
            "{bounds:?}"
        );
        prop_assert_eq!(bounds.last(), Some(&best.weight));
    }

    #[test]
    fn greedy_keeps_its_guarantee_and_swaps_never_hurt(
        coverage in instances(),
        budget in 0..7_usize,
    ) {
        let greedy = coverage.greedy(budget);
        prop_assert!(greedy.weight >= (1.0 - (-1.0_f64).exp()) * brute_force(&coverage, budget));
        prop_assert!(coverage.improve(&greedy.columns, &idle_run()).weight >= greedy.weight);
    }
}
