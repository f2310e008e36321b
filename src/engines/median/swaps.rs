//! Swaps among sites whose costs are stored.

use super::table::Column;
use crate::solve::Run;

/// A smaller share of the total is not worth a swap.
pub(super) const LEAST_SAVING: f64 = 1e-10;
/// With more members than this, swaps far from each other are made without a recount between.
const FEW_MEMBERS: usize = 32;

/// Columns with their fees, and clients whose costs end at finite caps.
pub(super) struct Swaps<'a> {
    pub columns: &'a [Column],
    pub fees: &'a [f64],
    pub caps: &'a [f64],
    pub demands: &'a [f64],
}

/// How a choice serves the clients.
struct Service {
    /// Each client's costs from its nearest and second nearest column, and the nearest one's slot.
    nearest: Vec<(f64, f64, u32)>,
    /// What the total rises by without each slot.
    losses: Vec<f64>,
    total: f64,
    /// The slots by falling loss.
    by_loss: Vec<u32>,
    /// The clients and slots that a swap has touched since the count. The last slot is nobody's.
    is_stale: Vec<bool>,
    is_stale_slot: Vec<bool>,
    /// For the column being tried: how much of each slot's loss it makes good, and which slots.
    made_good: Vec<f64>,
    touched: Vec<u32>,
}

impl Swaps<'_> {
    /// The total of a choice.
    pub fn total(&self, chosen: &[u32]) -> f64 {
        let fees: f64 = chosen.iter().map(|&column| self.fees[column as usize]).sum();
        fees + self
            .costs(chosen)
            .iter()
            .zip(self.demands)
            .map(|(cost, demand)| cost * demand)
            .sum::<f64>()
    }

    /// Each client's cost under a choice.
    pub fn costs(&self, chosen: &[u32]) -> Vec<f64> {
        let mut costs = self.caps.to_vec();
        chosen.iter().for_each(|&column| self.columns[column as usize].lower(&mut costs));
        costs
    }

    /// What each column would save if it joined a choice.
    pub fn gains(&self, chosen: &[u32]) -> Vec<f64> {
        let costs = self.costs(chosen);
        self.columns
            .iter()
            .zip(self.fees)
            .map(|(column, fee)| column.gain(&costs, self.demands) - fee)
            .collect()
    }

    /// A choice that no swap improves, and its total.
    pub fn improve(&self, mut chosen: Vec<u32>, run: &Run) -> (Vec<u32>, f64) {
        let count = self.columns.len();
        let mut service = self.service(&chosen);
        let mut counted = chosen.clone();
        let mut is_chosen = vec![false; count];
        chosen.iter().for_each(|&column| is_chosen[column as usize] = true);
        let mut column = 0;
        let mut tried = 0;
        let mut is_swapped = false;
        while tried < count && !chosen.is_empty() && !run.should_stop() {
            column = (column + 1) % count;
            tried += 1;
            if !is_chosen[column]
                && let Some(slot) = self.best_slot(column, &mut service)
            {
                let outgoing = std::mem::replace(&mut chosen[slot], column as u32) as usize;
                is_chosen[outgoing] = false;
                is_chosen[column] = true;
                is_swapped = true;
                if chosen.len() > FEW_MEMBERS {
                    service.is_stale_slot[slot] = true;
                    [outgoing, column]
                        .into_iter()
                        .for_each(|column| service.mark(&self.columns[column]));
                }
            }
            if is_swapped && (chosen.len() <= FEW_MEMBERS || tried == count) {
                let next = self.service(&chosen);
                // Rounding can fake a saving.
                if next.total >= service.total {
                    break;
                }
                service = next;
                counted.clone_from(&chosen);
                is_swapped = false;
                tried = 0;
            }
        }
        (counted, service.total)
    }

    fn service(&self, chosen: &[u32]) -> Service {
        let slots = chosen.len() as u32;
        let mut nearest: Vec<_> = self.caps.iter().map(|&cap| (cap, cap, slots)).collect();
        for (&column, slot) in chosen.iter().zip(0..) {
            self.columns[column as usize].for_each(|client, cost| {
                let entry = &mut nearest[client];
                if cost < entry.1 {
                    *entry = if cost < entry.0 {
                        (cost, entry.0, slot)
                    } else {
                        (entry.0, cost, entry.2)
                    };
                }
            });
        }
        let mut losses: Vec<f64> =
            chosen.iter().map(|&column| 0.0 - self.fees[column as usize]).chain([0.0]).collect();
        let mut total = -losses.iter().sum::<f64>();
        for (&(first, second, slot), demand) in nearest.iter().zip(self.demands) {
            losses[slot as usize] += demand * (second - first);
            total += demand * first;
        }
        let mut by_loss: Vec<u32> = (0..slots).rev().collect();
        by_loss.sort_by(|&a, &b| losses[b as usize].total_cmp(&losses[a as usize]));
        Service {
            is_stale: vec![false; nearest.len()],
            is_stale_slot: vec![false; losses.len()],
            made_good: vec![0.0; losses.len()],
            touched: Vec::new(),
            nearest,
            losses,
            total,
            by_loss,
        }
    }

    /// The slot that `column` had best take, if that saves anything.
    fn best_slot(&self, column: usize, service: &mut Service) -> Option<usize> {
        let Service {
            nearest,
            losses,
            by_loss,
            is_stale,
            is_stale_slot,
            made_good,
            touched,
            total,
        } = service;
        let mut gain = -self.fees[column];
        let mut is_known = true;
        self.columns[column].for_each(|client, cost| {
            let (first, second, slot) = nearest[client];
            is_known &= !is_stale[client];
            if cost < second {
                gain += self.demands[client] * (first - cost).max(0.0);
                let kept = self.demands[client] * (second - cost.max(first));
                if made_good[slot as usize] == 0.0 && kept > 0.0 {
                    touched.push(slot);
                }
                made_good[slot as usize] += kept;
            }
        });
        while by_loss.pop_if(|slot| is_stale_slot[*slot as usize]).is_some() {}
        let slots = touched
            .iter()
            .chain(by_loss.last())
            .map(|&slot| slot as usize)
            .filter(|&slot| !is_stale_slot[slot]);
        let best = slots
            .map(|slot| (losses[slot] - made_good[slot], slot))
            .min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        touched.drain(..).for_each(|slot| made_good[slot as usize] = 0.0);
        best.filter(|(loss, _)| is_known && gain - loss > LEAST_SAVING * *total).map(|best| best.1)
    }
}

impl Service {
    /// Marks what changes when a column comes or goes.
    fn mark(&mut self, column: &Column) {
        column.for_each(|client, cost| {
            let (_, second, slot) = self.nearest[client];
            if cost <= second {
                self.is_stale[client] = true;
                self.is_stale_slot[slot as usize] = true;
            }
        });
    }
}
