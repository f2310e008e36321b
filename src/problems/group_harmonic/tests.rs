use proptest::prelude::*;

use super::{GroupHarmonic, Spec};
use crate::base::notes::Notes;
use crate::graph::Graph;
use crate::problems::Build;
use crate::problems::location::Places;
use crate::problems::location::testing::{
    EXTREME, any_graph, any_places, assert_proofs_match_brute_force, locations,
};
use crate::problems::testing::{
    assert_methods_agree, assert_methods_are_honest, graphs, instance, seeded, solve,
};

fn problems(
    places: impl Strategy<Value = Places>,
    most: usize,
) -> impl Strategy<Value = GroupHarmonic> {
    (locations(places), 1..=most, prop::bool::weighted(0.15)).prop_filter_map(
        "k must be possible, and no distance 0",
        |(location, k, at_most)| {
            let (places, location) = location.taken_apart();
            GroupHarmonic::build(
                places,
                Spec { budget: Some(k), at_most, location },
                &Notes::default(),
            )
            .ok()
        },
    )
}

fn on_graph(graph: Graph, k: usize) -> crate::Result<GroupHarmonic> {
    GroupHarmonic::build(
        graph.into(),
        Spec { budget: Some(k), ..Spec::default() },
        &Notes::default(),
    )
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn every_method_agrees_with_brute_force(problem in problems(any_places(1..=8), 4)) {
        // A back end cannot prove a difference of 0 to any relative precision.
        prop_assume!(solve(&instance(problem.clone()), "brute-force").objective != Some(0.0));
        assert_methods_agree(problem);
    }

    #[test]
    fn no_method_claims_too_much_with_extreme_lengths(
        problem in problems(graphs(2..=7, false, EXTREME).prop_map(Places::from), 3),
    ) {
        assert_methods_are_honest(problem);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn proofs_match_brute_force_on_larger_graphs(
        problem in problems(any_graph(8..=18).prop_map(Places::from), 5),
    ) {
        assert_proofs_match_brute_force(problem);
    }
}

/// The middle of a path of five gives 1 + 1 + 1/2 + 1/2, and one end of a separate edge gives 1.
#[test]
fn members_and_unreached_vertices_count_for_nothing() {
    let graph = Graph::from_edges(8, false, [(0, 1), (1, 2), (2, 3), (3, 4), (5, 6)]);
    let best = |k| solve(&instance(on_graph(graph.clone(), k).unwrap()), "exact").objective;
    assert_eq!([best(1), best(2), best(8)], [Some(3.0), Some(4.0), Some(0.0)]);
}

#[test]
fn a_length_of_zero_is_refused() {
    let graph = Graph::from_weighted_edges(3, false, [(0, 1, 0.0), (1, 2, 1.0)]);
    assert!(on_graph(graph, 1).unwrap_err().to_string().contains("distance 0"));
}
