//! Random instances for the tests of every location problem.

use std::ops::RangeInclusive;

use proptest::prelude::*;

use super::{Location, LocationSpec, Places};
use crate::engines::costs::Metric;
use crate::graph::{Graph, Labels};
use crate::problems::Problem;
use crate::problems::testing::{close, graphs, instance, solve};
use crate::solve::Settings;

pub(crate) const EXTREME: &[f64] = &[1e-9, 3e-9, 1.0, 1e9, 1e9 + 1.0, 1e15];

pub(crate) fn numbered(count: usize) -> Labels {
    Labels::numbered(0..count)
}

/// With and without lengths, directions and zones.
pub(crate) fn any_graph(vertices: RangeInclusive<u32>) -> impl Strategy<Value = Graph> {
    let lengths: [&[f64]; 5] = [
        &[],
        &[],
        &[0.0, 1.0, 2.0, 5.0],
        &[0.1, 0.25, 1.5],
        &[1.0 / 3.0, 0.707, std::f64::consts::PI],
    ];
    let zones = prop::sample::select(vec![0, 0, 0, 0, 1, 3]);
    let plain = (prop::sample::select(lengths.to_vec()), prop::bool::weighted(0.3))
        .prop_flat_map(move |(lengths, directed)| graphs(vertices.clone(), directed, lengths));
    (plain, zones).prop_map(|(graph, zones)| {
        let zones: Vec<u32> = graph.vertices().take(zones).collect();
        graph.with_zones(&zones)
    })
}

pub(crate) fn any_points(count: RangeInclusive<u32>) -> impl Strategy<Value = Places> {
    use Metric::{
        Att, Ceil, Euclidean, Floor, Geo, Haversine, Manhattan, Round, RoundManhattan, RoundMaximum,
    };
    let metrics = vec![
        Euclidean,
        Floor,
        Round,
        Manhattan,
        Haversine,
        Ceil,
        Att,
        Geo,
        RoundManhattan,
        RoundMaximum,
    ];
    let point = (-20..20, -20..20).prop_map(|(x, y)| [f64::from(x), 0.5 * f64::from(y)]);
    let points = prop::collection::vec(point, *count.start() as usize..=*count.end() as usize);
    (points, prop::sample::select(metrics)).prop_map(|(points, metric)| {
        Places::points(numbered(points.len()), points, metric).unwrap()
    })
}

/// Rectangular, with costs drawn from `costs`, and often with pairs missing.
pub(crate) fn tables(
    count: RangeInclusive<u32>,
    costs: &'static [f64],
) -> impl Strategy<Value = Places> {
    (count.clone(), count, prop::sample::select(vec![0.999, 0.999, 0.7, 0.4])).prop_flat_map(
        move |(sites, clients, density)| {
            let cell = prop::option::weighted(density, prop::sample::select(costs));
            prop::collection::vec(cell, (sites * clients) as usize).prop_map(move |cells| {
                let entries = cells
                    .into_iter()
                    .zip(0..)
                    .filter_map(|(cost, cell)| Some((cell / sites, cell % sites, cost?)));
                Places::table(numbered(sites as usize), numbered(clients as usize), entries)
                    .unwrap()
            })
        },
    )
}

pub(crate) fn any_places(count: RangeInclusive<u32>) -> impl Strategy<Value = Places> {
    let costs = &[0.0, 1.0, 2.0, 3.0, 5.5, 8.0, 13.0, 21.0];
    prop_oneof![
        any_graph(count.clone()).prop_map(Places::from),
        any_points(count.clone()),
        tables(count, costs)
    ]
}

/// Adds demands, candidates and up to two fixed sites, each at times.
pub(crate) fn locations(places: impl Strategy<Value = Places>) -> impl Strategy<Value = Location> {
    let demands = prop::option::of(prop::collection::vec(
        prop::sample::select(vec![0.0, 1.0, 1.0, 2.5, 9.0]),
        64,
    ));
    let allowed = prop::option::weighted(0.3, prop::collection::vec(prop::bool::weighted(0.7), 64));
    let fixed = prop::sample::select(vec![0, 0, 0, 1, 2]);
    (places, fixed, allowed, demands).prop_map(|(places, fixed, allowed, demands)| {
        let sites = 0..places.costs().site_count() as u32;
        let clients = places.costs().client_count();
        let spec = LocationSpec {
            fixed: sites.clone().rev().take(fixed).collect(),
            candidates: allowed
                .map(|allowed| sites.filter(|&site| allowed[site as usize % 64]).collect()),
            demands: demands.map(|demands| demands.into_iter().cycle().take(clients).collect()),
        };
        Location::new(places, spec).unwrap()
    })
}

impl Location {
    /// What would build this again.
    pub(crate) fn taken_apart(self) -> (Places, LocationSpec) {
        let candidates = Some(self.free_sites());
        (self.places, LocationSpec { fixed: self.fixed, candidates, demands: Some(self.demands) })
    }
}

/// For instances too large for all methods.
pub(crate) fn assert_proofs_match_brute_force<P: Problem>(problem: P) {
    let instance = instance(problem);
    let truth = solve(&instance, "brute-force");
    for (method, reduce, warm_start, threads) in
        [("exact", true, true, 1), ("exact", false, false, 2), ("grover-lp", true, false, 1)]
    {
        let found = instance
            .solve(&Settings {
                reduce,
                warm_start,
                ..Settings::default().method(method).threads(threads)
            })
            .unwrap();
        assert!(
            found.status == truth.status
                && close(found.objective.unwrap_or(0.0), truth.objective.unwrap_or(0.0)),
            "{found:?}\n{truth:?}"
        );
    }
}
