use proptest::prelude::*;

use super::Places;
use super::testing::{any_places, numbered};
use crate::base::bits::lanes_of;
use crate::engines::costs::{Costs, Metric, near_lists};
use crate::graph::Graph;
use crate::problems::testing::{close, idle_run, seeded};

fn matrix(costs: &dyn Costs) -> Vec<Vec<f64>> {
    (0..costs.site_count() as u32).map(|site| costs.least(&[site])).collect()
}

fn assert_scans_match(costs: &dyn Costs, radii: &[f64]) {
    let matrix = matrix(costs);
    let sites: Vec<u32> = (0..matrix.len() as u32).collect();
    let demands: Vec<f64> = (0..radii.len()).map(|client| (client % 3) as f64).collect();
    for reach in [costs.below(radii), costs.below_in_bulk(radii)] {
        let bounds = reach.gain_bounds(&demands);
        let mut scanner = reach.scanner();
        for batch in sites.chunks(reach.batch()) {
            let mut found = vec![radii.to_vec(); batch.len()];
            scanner.scan(batch, &mut |client, cost, lanes| {
                for lane in lanes_of(lanes) {
                    assert_eq!(
                        std::mem::replace(&mut found[lane][client as usize], cost),
                        radii[client as usize]
                    );
                }
            });
            for ((&site, found), gain) in
                batch.iter().zip(found).zip(scanner.gains(batch, radii, &demands))
            {
                let mut expected = 0.0;
                for (client, &cost) in matrix[site as usize].iter().enumerate() {
                    assert!(close(found[client], cost.min(radii[client])));
                    expected += demands[client] * (radii[client] - cost).max(0.0);
                }
                assert!(close(gain, expected));
                assert!(
                    bounds.as_ref().is_none_or(|bounds| bounds[site as usize] >= expected - 1e-9)
                );
            }
        }
    }
}

fn assert_nearest_match(costs: &dyn Costs, every: usize) {
    let matrix = matrix(costs);
    let group: Vec<u32> = (0..matrix.len() as u32).step_by(every).collect();
    let nearest = costs.nearest(&group);
    assert_eq!(nearest.first, costs.least(&group));
    for (client, &slot) in nearest.slot.iter().enumerate() {
        let mut all: Vec<f64> = group.iter().map(|&site| matrix[site as usize][client]).collect();
        assert_eq!(all.get(slot as usize).copied().unwrap_or(f64::INFINITY), nearest.first[client]);
        assert!(all.iter().all(|&cost| cost.is_infinite() || cost <= costs.longest()));
        all.push(f64::INFINITY);
        all.sort_by(f64::total_cmp);
        assert_eq!([nearest.first[client], nearest.second[client]], all[..2]);
    }
}

fn assert_lists_match(costs: &dyn Costs) {
    let matrix = matrix(costs);
    let sites: Vec<u32> = (0..matrix.len() as u32).collect();
    // Radii that some costs meet exactly.
    let radii: Vec<f64> = matrix[0]
        .iter()
        .enumerate()
        .map(|(client, cost)| if client % 3 == 0 { -1.0 } else { cost.min(1e6) })
        .collect();
    let lists = near_lists(costs, &sites, &radii, &idle_run()).unwrap().unwrap();
    for (list, row) in lists.iter().zip(&matrix) {
        let within = (0..radii.len() as u32)
            .filter(|&client| row[client as usize] <= radii[client as usize]);
        assert_eq!(list, within.collect::<Vec<_>>());
    }
}

proptest! {
    #![proptest_config(seeded(90))]

    #[test]
    fn every_source_answers_as_its_matrix_does(
        places in any_places(1..=80),
        radii in prop::collection::vec(prop_oneof![Just(0.0), 0.0..6.0, 0.0..900.0], 80),
        every in 1..9_usize,
    ) {
        let costs = places.costs();
        assert_scans_match(costs, &radii[..costs.client_count()]);
        assert_nearest_match(costs, every);
        assert_lists_match(costs);
    }
}

#[test]
fn each_metric_gives_a_worked_distance() {
    let between = |points: [[f64; 2]; 2], metric| {
        Places::points(numbered(2), points.to_vec(), metric).unwrap().costs().least(&[0])[1]
    };
    let plane = [Metric::Euclidean, Metric::Floor, Metric::Round, Metric::Manhattan]
        .map(|metric| between([[1.0, 1.0], [3.0, -2.0]], metric));
    assert_eq!(plane, [13.0_f64.sqrt(), 3.0, 4.0, 5.0]);
    // From the equator to a pole.
    assert!((between([[10.0, 0.0], [-70.0, 90.0]], Metric::Haversine) - 10_007.557).abs() < 1e-3);
    // The first two cities of TSPLIB's burma14 and att48.
    assert_eq!(between([[16.47, 96.10], [16.47, 94.44]], Metric::Geo), 153.0);
    assert_eq!(between([[6734.0, 1453.0], [2233.0, 10.0]], Metric::Att), 1495.0);
}

#[test]
fn a_path_may_start_or_end_at_a_zone_but_not_pass_it() {
    let graph = Graph::from_weighted_edges(3, false, [(0, 1, 1.0), (0, 2, 1.0), (1, 2, 9.0)]);
    let places = Places::from(graph.with_zones(&[0]));
    assert_eq!(matrix(places.costs()), [[0.0, 1.0, 1.0], [1.0, 0.0, 9.0], [1.0, 9.0, 0.0]]);
}
