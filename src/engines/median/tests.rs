use std::sync::Arc;

use proptest::prelude::*;

use super::swaps::Swaps;
use super::table::{Column, Stored};
use crate::problems::testing::{close, idle_run, seeded};

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn both_gain_kernels_agree_with_the_definition(
        cells in prop::collection::vec((any::<u8>(), 0.0..300.0_f64, 0.0..5.0_f64), 0..70),
    ) {
        let (radii, demands): (Vec<f64>, Vec<f64>) =
            cells.iter().map(|cell| (cell.1, cell.2)).unzip();
        let column = Stored::Hops(cells.iter().map(|cell| cell.0).collect());
        let reached = cells.iter().filter(|cell| cell.0 < u8::MAX);
        let expected = reached.map(|cell| cell.2 * (cell.1 - f64::from(cell.0)).max(0.0)).sum();
        prop_assert_eq!(column.gain(&radii, &demands), column.portable_gain(&radii, &demands));
        prop_assert!(close(column.gain(&radii, &demands), expected));
    }

    /// With many members, swaps are made between recounts.
    #[test]
    fn swaps_end_where_none_helps(
        lists in prop::collection::vec(prop::collection::btree_map(0..90_u32, 0.0..9.0, 0..6), 60),
        fees in prop::collection::vec(0.0..2.0, 60),
        members in prop::sample::select(vec![1_u32, 5, 40]),
    ) {
        let columns: Vec<Column> =
            lists.into_iter().map(|list| Arc::new(Stored::near(Vec::from_iter(list)))).collect();
        let swaps = Swaps { columns: &columns, fees: &fees, caps: &[8.0; 90], demands: &[1.5; 90] };
        let (chosen, total) = swaps.improve((0..members).collect(), &idle_run());
        prop_assert!(close(swaps.total(&chosen), total));
        for incoming in (0..60).filter(|column| !chosen.contains(column)) {
            for slot in 0..chosen.len() {
                let mut next = chosen.clone();
                next[slot] = incoming;
                prop_assert!(swaps.total(&next) >= total - 1e-6);
            }
        }
    }
}
