use proptest::prelude::*;

use super::Service;
use crate::graph::Graph;
use crate::problems::Build;
use crate::problems::location::testing::{EXTREME, any_places, locations};
use crate::problems::location::{Location, LocationSpec};
use crate::problems::testing::{
    assert_methods_agree, assert_methods_are_honest, instance, seeded, solve,
};

fn services() -> impl Strategy<Value = (Location, f64, usize)> {
    (
        locations(any_places(2..=8)),
        prop::sample::select(vec![0.0, 1.0, 2.0, 5.5, 14.0, 2000.0]),
        prop::sample::select(vec![1, 1, 2, 3]),
    )
}

fn service(location: Location, radius: f64, budget: Option<usize>, times: usize) -> Service {
    Service { location, radius, reach: radius, budget, times }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn the_fewest_sites_match_brute_force((location, reach, times) in services()) {
        assert_methods_agree(service(location, reach, None, times));
    }

    #[test]
    fn the_most_demand_matches_brute_force(
        (location, reach, times) in services(),
        k in 2..5_usize,
    ) {
        assert_methods_agree(service(location, reach, Some(k), times));
    }

    #[test]
    fn no_method_claims_too_much_with_extreme_demands(
        (mut location, reach, times) in services(),
        demands in prop::collection::vec(prop::sample::select(EXTREME), 8),
    ) {
        location.demands = demands[..location.demands.len()].to_vec();
        assert_methods_are_honest(service(location, reach, Some(2), times));
    }
}

fn fewest(graph: Graph, radius: f64, times: usize) -> Option<f64> {
    let spec =
        super::Spec { location: LocationSpec::default(), radius, budget: None, times: Some(times) };
    let service = Service::build(graph.into(), spec, &Default::default()).unwrap();
    solve(&instance(service), "exact").objective
}

#[test]
fn a_cycle_needs_its_length_over_the_span_of_a_site() {
    for (times, sites) in [(1, 7.0), (2, 13.0)] {
        let cycle = Graph::from_edges(31, false, (0..31).map(|vertex| (vertex, (vertex + 1) % 31)));
        assert_eq!(fewest(cycle, 2.0, times), Some(sites));
    }
}

#[test]
fn lengths_that_add_up_to_the_radius_are_within_it() {
    let path = Graph::from_weighted_edges(3, true, [(0, 1, 0.1), (1, 2, 0.2)]);
    assert_eq!(fewest(path, 0.3, 1), Some(1.0));
}
