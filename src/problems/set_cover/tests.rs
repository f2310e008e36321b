use proptest::prelude::*;

use super::{SetCover, SetSystem, Spec};
use crate::base::notes::Notes;
use crate::io::sets::holders;
use crate::problems::Build;
use crate::problems::testing::{
    assert_methods_agree, assert_methods_are_honest, instance, seeded, solve,
};

const COSTS: [&[f64]; 5] = [
    &[1.0],
    &[1.0, 2.0, 3.0, 5.0],
    &[0.0, 0.1, 0.2, 0.3],
    &[1e-9, 3e-9, 7e-10],
    &[1.0, 1e6, 1_000_001.0, 0.333_333_333_3],
];

fn systems() -> impl Strategy<Value = SetSystem> {
    (1..=9_u32, 1..=12_u32, prop::sample::select(&COSTS[..])).prop_flat_map(
        |(sets, elements, costs)| {
            let memberships = prop::collection::vec(
                (0..elements, 0..sets),
                2 * elements as usize..=4 * elements as usize,
            );
            (prop::collection::vec(prop::sample::select(costs), sets as usize), memberships)
                .prop_map(move |(costs, memberships)| {
                    let mut system = SetSystem {
                        costs,
                        holders: holders(memberships, elements as usize),
                        ..SetSystem::default()
                    };
                    (0..sets).for_each(|set| _ = system.sets.intern(&format!("s{set}")));
                    (0..elements)
                        .for_each(|element| _ = system.elements.intern(&format!("e{element}")));
                    system
                })
        },
    )
}

fn built(system: SetSystem, spec: Spec) -> SetCover {
    SetCover::build(system, spec, &Notes::default()).unwrap()
}

fn partial(system: SetSystem, spare: usize) -> SetCover {
    let at_least = Some(system.holders.len().saturating_sub(spare));
    built(system, Spec { at_least, ..Spec::default() })
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn covers_match_brute_force(system in systems()) {
        assert_methods_agree(partial(system, 0));
    }

    #[test]
    fn partial_covers_match_brute_force(system in systems(), spare in 1..6_usize) {
        assert_methods_agree(partial(system, spare));
    }

    #[test]
    fn no_method_claims_too_much_with_extreme_costs(
        mut system in systems(),
        costs in prop::collection::vec(prop::sample::select(&[1e-9, 1.0, 1e9, 1e15][..]), 9),
        spare in 0..3_usize,
    ) {
        system.costs.iter_mut().zip(costs).for_each(|(cost, extreme)| *cost = extreme);
        assert_methods_are_honest(partial(system, spare));
    }

    #[test]
    fn fixed_sets_and_candidates_are_kept(system in systems(), form in 0..3, barred in 0..9_u32) {
        let spec = Spec {
            at_least: (form == 1).then_some(system.holders.len() / 2),
            budget: (form == 2).then_some(3),
            fixed: vec![0],
            candidates: Some((0..system.costs.len() as u32).filter(|&set| set != barred).collect()),
        };
        assert_methods_agree(built(system, spec));
    }

    #[test]
    fn maximum_coverage_matches_brute_force(system in systems(), budget in 0..5_usize) {
        assert_methods_agree(built(system, Spec { budget: Some(budget), ..Spec::default() }));
    }

    #[test]
    fn greedy_is_within_the_harmonic_number_of_the_largest_set(
        system in systems(),
        spare in 0..3_usize,
    ) {
        let largest =
            system.holders.transposed(system.costs.len()).iter().map(<[u32]>::len).max().unwrap();
        let harmonic: f64 = (1..=largest).map(|size| 1.0 / size as f64).sum();
        let instance = instance(partial(system, spare));
        if let Some(optimum) = solve(&instance, "brute-force").objective {
            prop_assert!(
                solve(&instance, "greedy").objective.unwrap() <= harmonic * optimum * (1.0 + 1e-12)
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn large_whole_costs_are_told_apart_by_a_unit(
        mut system in systems(),
        extras in prop::collection::vec(0..10_u8, 9),
    ) {
        system
            .costs
            .iter_mut()
            .zip(extras)
            .for_each(|(cost, extra)| *cost = 1e10 + f64::from(extra));
        let instance = instance(partial(system, 0));
        let found = solve(&instance, "exact");
        let truth = solve(&instance, "brute-force");
        prop_assert_eq!(
            (found.status, found.objective, found.bound),
            (truth.status, truth.objective, truth.bound)
        );
    }
}
