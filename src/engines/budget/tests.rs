use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::{Budget, Decision, Fit};
use crate::problems::testing::{idle_run, random_requirements, seeded};
use crate::solve::Item;

const ITEMS: usize = 7;

fn budgets() -> impl Strategy<Value = Budget> {
    (
        0..4_usize,
        0..5_usize,
        any::<u64>(),
        any::<bool>(),
        prop::option::of((vec(0..3_u32, ITEMS), 1..3_usize)),
    )
        .prop_map(|(least, more, seed, required, groups)| {
            let items = Item::singles(0..ITEMS as u32);
            let requirements = if required {
                random_requirements(&items, &items[..least + 1], seed)
            } else {
                Default::default()
            };
            let budget = Budget::within(least..=least + more).requiring(&requirements, &items, &[]);
            groups.into_iter().fold(budget, |budget, (groups, cap)| budget.capping(groups, cap))
        })
}

fn gains() -> impl Strategy<Value = Vec<f64>> {
    vec(select(vec![-2.0, 0.0, 0.5, 1.0, 3.0, 7.25]), ITEMS)
}

fn decisions() -> impl Strategy<Value = Vec<Decision>> {
    vec(select([&[Decision::Free; 5][..], &[Decision::In, Decision::Out]].concat()), ITEMS)
}

/// Every choice that fits and keeps the decisions.
fn choices(budget: &Budget, decisions: &[Decision]) -> Vec<Vec<u32>> {
    let all = (0..1 << ITEMS)
        .map(|bits| (0..ITEMS as u32).filter(|item| bits >> item & 1 == 1).collect::<Vec<_>>());
    let keeps = |choice: &Vec<u32>| {
        let broken = |item| if choice.contains(&item) { Decision::Out } else { Decision::In };
        decisions.iter().zip(0..).all(|(&decision, item)| decision != broken(item))
    };
    all.filter(|choice| keeps(choice) && budget.allows(choice)).collect()
}

fn free_gain(choice: &[u32], gains: &[f64], decisions: &[Decision]) -> f64 {
    choice
        .iter()
        .filter(|&&item| decisions[item as usize] == Decision::Free)
        .map(|&item| gains[item as usize])
        .sum()
}

fn check_bound(budget: &Budget, gains: &[f64], decisions: &[Decision]) {
    let selection = budget.best(gains, decisions);
    let mut best = f64::NEG_INFINITY;
    for choice in choices(budget, decisions) {
        let selection = selection.as_ref().unwrap();
        let gain = free_gain(&choice, gains, decisions);
        best = best.max(gain);
        assert!(choice.len() <= budget.most_items());
        for item in (0..ITEMS).filter(|&item| decisions[item] == Decision::Free) {
            let forced = if choice.contains(&(item as u32)) { Decision::In } else { Decision::Out };
            assert!(gain <= selection.total - selection.penalty(item, forced) + 1e-12);
        }
    }
    if budget.is_count() {
        assert_eq!(selection.map_or(f64::NEG_INFINITY, |selection| selection.total), best);
    }
}

fn check_fit(budget: &Budget, gains: &[f64], decisions: &[Decision]) {
    let all = choices(budget, decisions);
    let best = all.iter().map(|choice| free_gain(choice, gains, decisions)).reduce(f64::max);
    match budget.fit(gains, decisions) {
        Fit::Found(mut choice) => {
            choice.sort_unstable();
            assert!(all.contains(&choice));
            assert_eq!(Some(free_gain(&choice, gains, decisions)), best);
        }
        other => assert_eq!((other, best), (Fit::Impossible, None)),
    }
}

fn check_heuristics(budget: &Budget, gains: &[f64]) {
    let run = idle_run();
    let fits = !choices(budget, &[Decision::Free; ITEMS]).is_empty();
    let value = |choice: &[u32]| choice.iter().map(|&item| gains[item as usize]).sum::<f64>();
    let greedy = budget.greedy(&[], &run, |_| gains.to_vec());
    for choice in [&greedy, &budget.repair(&[4, 1, 2], ITEMS)] {
        assert_eq!(choice.as_ref().map(|choice| budget.allows(choice)), fits.then_some(true));
    }
    if let Some(start) = greedy {
        let improved = budget.local_search(start.clone(), 5, &run, |_| gains.to_vec(), value);
        assert!(budget.allows(&improved) && value(&improved) >= value(&start));
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn bounds_and_penalties_hold(budget in budgets(), gains in gains(), state in decisions()) {
        check_bound(&budget, &gains, &state);
    }

    #[test]
    fn a_small_fit_is_the_best(budget in budgets(), gains in gains(), state in decisions()) {
        check_fit(&budget, &gains, &state);
    }

    #[test]
    fn heuristics_fit_whenever_anything_does(budget in budgets(), gains in gains()) {
        check_heuristics(&budget, &gains);
    }
}
