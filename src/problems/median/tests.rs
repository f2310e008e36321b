use proptest::prelude::*;

use super::{PMedian, Spec};
use crate::base::notes::Notes;
use crate::base::subsets::for_each_subset;
use crate::engines::costs::Metric;
use crate::problems::Build;
use crate::problems::location::Places;
use crate::problems::location::testing::{
    EXTREME, any_places, any_points, assert_proofs_match_brute_force, locations, numbered, tables,
};
use crate::problems::testing::{
    assert_methods_agree, assert_methods_are_honest, close, instance, seeded, solve,
};
use crate::solve::Status;

fn problems(places: impl Strategy<Value = Places>, most: usize) -> impl Strategy<Value = PMedian> {
    (locations(places), 1..=most, prop::bool::weighted(0.15)).prop_filter_map(
        "k must be possible",
        |(location, k, at_most)| {
            let (places, location) = location.taken_apart();
            PMedian::build(
                places,
                Spec { budget: Some(k), at_most, location, capacities: None },
                &Notes::default(),
            )
            .ok()
        },
    )
}

fn with_capacities(problem: &PMedian, limits: &[f64]) -> PMedian {
    let (places, location) = problem.farness.location.clone().taken_apart();
    let capacities = Some(limits[..places.costs().site_count()].to_vec());
    PMedian::build(
        places,
        Spec { budget: Some(problem.farness.size.most), at_most: false, location, capacities },
        &Notes::default(),
    )
    .unwrap()
}

/// Tries every group with every way to send the clients to its members.
fn best_packing(problem: &PMedian, limits: &[f64]) -> Option<f64> {
    let location = &problem.farness.location;
    let free = location.free_sites();
    let k = problem.farness.size.most;
    let mut best: Option<f64> = None;
    let _ = for_each_subset(free.len(), k - location.fixed.len(), |subset| {
        let group: Vec<u32> =
            subset.iter().map(|&index| free[index]).chain(location.fixed.iter().copied()).collect();
        let costs: Vec<_> = group.iter().map(|&site| location.costs().least(&[site])).collect();
        for code in 0..k.pow(location.demands.len() as u32) {
            let mut room: Vec<f64> = group.iter().map(|&site| limits[site as usize]).collect();
            let mut total = 0.0;
            for (client, demand) in location.demands.iter().enumerate() {
                let slot = code / k.pow(client as u32) % k;
                room[slot] -= demand;
                total += demand * costs[slot][client];
            }
            if total.is_finite() && room.iter().all(|&room| room >= 0.0) {
                best = Some(best.map_or(total, |best| best.min(total)));
            }
        }
        std::ops::ControlFlow::Continue(())
    });
    best
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn every_method_agrees_with_brute_force(problem in problems(any_places(1..=8), 4)) {
        assert_methods_agree(problem);
    }

    #[test]
    fn no_method_claims_too_much_with_extreme_costs(
        problem in problems(tables(2..=7, EXTREME), 3),
    ) {
        assert_methods_are_honest(problem);
    }

    #[test]
    fn capacities_give_the_best_of_all_packings(
        problem in problems(any_places(2..=6), 3),
        limits in prop::collection::vec(prop::sample::select(vec![0.0, 2.0, 3.0, 3.5, 11.0]), 6),
    ) {
        let truth = best_packing(&problem, &limits);
        for method in ["exact", "ilp", "brute-force", "heuristic"] {
            let found = solve(&instance(with_capacities(&problem, &limits)), method);
            if method == "heuristic" && found.status != Status::Optimal {
                let objective = found.objective.unwrap_or(f64::INFINITY);
                prop_assert!(objective >= truth.unwrap_or(f64::INFINITY) - 1e-9);
                continue;
            }
            let status = if truth.is_some() { Status::Optimal } else { Status::Infeasible };
            prop_assert_eq!(found.status, status, "{:?}", found);
            prop_assert!(close(found.objective.unwrap_or(0.0), truth.unwrap_or(0.0)), "{found:?}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn proofs_match_brute_force_on_larger_instances(problem in problems(any_places(8..=18), 5)) {
        assert_proofs_match_brute_force(problem);
    }

    #[test]
    fn proofs_match_brute_force_with_extreme_costs(
        problem in problems(tables(2..=11, EXTREME), 4),
    ) {
        assert_proofs_match_brute_force(problem);
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    /// Large enough for the core to be a part of the candidates.
    #[test]
    fn proofs_match_brute_force_when_pricing_matters(
        problem in problems(any_points(110..=130), 2),
    ) {
        assert_proofs_match_brute_force(problem);
    }

    /// Too many sites for brute force.
    #[test]
    fn both_searches_agree_on_many_sites(places in any_points(70..=90), k in 20..50_usize) {
        let spec = Spec { budget: Some(k), ..Spec::default() };
        let instance = instance(PMedian::build(places, spec, &Notes::default()).unwrap());
        let [exact, other] = ["exact", "grover-lp"].map(|method| solve(&instance, method));
        prop_assert_eq!([exact.status, other.status], [Status::Optimal; 2]);
        prop_assert!(close(exact.objective.unwrap(), other.objective.unwrap()));
    }
}

/// Each third of the line has its median in its middle, 2 × (1 + … + 50) from the rest.
#[test]
fn evenly_spaced_points_are_split_into_equal_runs() {
    let points = (0..303).map(|x| [f64::from(x), 0.0]).collect();
    let places = Places::points(numbered(303), points, Metric::Euclidean).unwrap();
    let problem =
        PMedian::build(places, Spec { budget: Some(3), ..Spec::default() }, &Notes::default())
            .unwrap();
    let outcome = solve(&instance(problem), "exact");
    assert_eq!((outcome.status, outcome.objective), (Status::Optimal, Some(3.0 * 2550.0)));
}
