use proptest::prelude::*;

use super::Center;
use crate::graph::Graph;
use crate::problems::location::testing::{EXTREME, any_places, any_points, locations, tables};
use crate::problems::location::{GroupSize, Location, LocationSpec, Places};
use crate::problems::testing::{
    assert_methods_agree, assert_methods_are_honest, graphs, instance, seeded, solve,
};

fn center(location: Location, k: usize, at_most: bool) -> Option<Center> {
    location.check_size(k).ok()?;
    Some(Center { location, size: GroupSize { most: k, is_exact: !at_most } })
}

proptest! {
    #![proptest_config(seeded(50))]

    #[test]
    fn all_methods_match_brute_force(
        location in locations(any_places(1..=8)),
        k in 1..5_usize,
        at_most: bool,
    ) {
        center(location, k, at_most).into_iter().for_each(assert_methods_agree);
    }

    #[test]
    fn no_method_claims_too_much_with_extreme_costs(
        location in locations(prop_oneof![
            tables(2..=6, EXTREME),
            graphs(2..=7, false, EXTREME).prop_map(Places::from),
        ]),
        k in 1..4_usize,
    ) {
        center(location, k, false).into_iter().for_each(assert_methods_are_honest);
    }

    #[test]
    fn the_subset_grows_to_the_optimum(points in any_points(15..=22), k in 2..4_usize) {
        let location = Location::new(points, LocationSpec::default()).unwrap();
        let instance = instance(center(location, k, false).unwrap());
        let found = solve(&instance, "exact");
        let truth = solve(&instance, "brute-force").objective.unwrap();
        prop_assert!((found.objective.unwrap() - truth).abs() <= 1e-9 * truth);
        prop_assert_eq!(found.bound, found.objective);
    }
}

#[test]
fn k_sites_on_a_path_span_it_evenly_and_greedy_is_within_two() {
    let path = Graph::from_edges(100, false, (1..100).map(|vertex| (vertex - 1, vertex)));
    let location = Location::new(path.into(), LocationSpec::default()).unwrap();
    let instance = instance(center(location, 4, false).unwrap());
    assert_eq!(solve(&instance, "exact").objective, Some(12.0));
    assert!(solve(&instance, "greedy").objective.unwrap() <= 24.0);
}
