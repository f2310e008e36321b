//! Swaps among candidates whose distances are stored.

use super::table::Column;
use crate::solve::Run;

/// A choice of columns that no swap improves, and its Σ demand × distance, where no distance
/// exceeds its finite ceiling.
pub(super) fn improve(
    columns: &[Column],
    ceilings: &[f64],
    demands: &[f64],
    mut chosen: Vec<u32>,
    run: &Run,
) -> (Vec<u32>, f64) {
    let mut service = Service::new(columns, ceilings, demands, &chosen);
    let mut column = 0;
    let mut unchanged = 0;
    while unchanged < columns.len() && !chosen.is_empty() && !run.should_stop() {
        column = (column + 1) % columns.len();
        unchanged = unchanged + 1;
        if chosen.contains(&(column as u32)) {
            continue;
        }
        let mut gain = 0.0;
        let mut costs = service.losses.clone();
        for (vertex, &(first, second, slot)) in service.nearest.iter().enumerate() {
            let distance = columns[column].get(vertex);
            if distance < second {
                gain += demands[vertex] * (first - distance).max(0.0);
                costs[slot as usize] -= demands[vertex] * (second - distance.max(first));
            }
        }
        let (slot, cost) = costs
            .iter()
            .enumerate()
            .min_by(|a, b| a.1.total_cmp(b.1))
            .expect("the choice is not empty");
        if gain - cost > 1e-10 * service.total {
            let mut next = chosen.clone();
            next[slot] = column as u32;
            let next_service = Service::new(columns, ceilings, demands, &next);
            if next_service.total < service.total {
                chosen = next;
                service = next_service;
                unchanged = 0;
            }
        }
    }
    (chosen, service.total)
}

struct Service {
    /// Each vertex's distances to its nearest and second nearest column, and the nearest one's
    /// slot.
    nearest: Vec<(f64, f64, u32)>,
    /// What the total rises by without each slot.
    losses: Vec<f64>,
    total: f64,
}

impl Service {
    fn new(columns: &[Column], ceilings: &[f64], demands: &[f64], chosen: &[u32]) -> Self {
        let mut nearest: Vec<_> = ceilings.iter().map(|&ceiling| (ceiling, ceiling, 0)).collect();
        for (&column, slot) in chosen.iter().zip(0..) {
            for (vertex, entry) in nearest.iter_mut().enumerate() {
                let distance = columns[column as usize].get(vertex);
                if distance < entry.1 {
                    *entry = if distance < entry.0 {
                        (distance, entry.0, slot)
                    } else {
                        (entry.0, distance, entry.2)
                    };
                }
            }
        }
        let mut losses = vec![0.0; chosen.len().max(1)];
        let mut total = 0.0;
        for (&(first, second, slot), demand) in nearest.iter().zip(demands) {
            losses[slot as usize] += demand * (second - first);
            total += demand * first;
        }
        Self { nearest, losses, total }
    }
}
