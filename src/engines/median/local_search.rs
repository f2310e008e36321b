//! Swaps a member for any candidate until no swap helps.

use rayon::prelude::*;

use super::instance::Median;
use super::pricing::{FIRST_STEP, LEAST_TO_GATHER};
use super::swaps::LEAST_SAVING;
use crate::base::bits::lanes_of;
use crate::base::nearest::Nearest;
use crate::engines::costs::{Reach, Scanner, Site};
use crate::solve::Run;

/// Each thread tries this many candidates between two swaps.
const TRIED: usize = 64;

#[derive(Clone, Copy, Debug)]
struct Swap {
    slot: usize,
    incoming: Site,
    saving: f64,
}

/// Goes round the candidates in batches and makes the best swap of each, offering every
/// improvement. A swap must save more than the share `least_saving` of the total.
pub(crate) fn improve(median: &Median, mut group: Vec<Site>, least_saving: f64, run: &Run) {
    let mut total = median.offer(&group, run);
    if group.is_empty() || total.is_infinite() {
        return;
    }
    let threads = rayon::current_num_threads();
    let mut position = Position::new(median, &group);
    // The first candidates stay in front, since they make the best swaps.
    let mut candidates = median.candidates.clone();
    let rest = &mut candidates[median.candidates.len().min(2 * FIRST_STEP)..];
    if rest.len() > LEAST_TO_GATHER
        && let Some(ranks) = position.reach.ranks()
    {
        rest.sort_unstable_by_key(|&site| ranks[site as usize]);
    }
    let batches: Vec<&[Site]> = candidates.chunks(TRIED * threads).collect();
    let mut batch = 0;
    let mut fruitless = 0;
    while fruitless < batches.len() && !run.should_stop() {
        let best_of = |sites: &[Site]| {
            let mut scanner = position.reach.scanner();
            let swaps = sites
                .chunks(position.reach.batch())
                .filter_map(|sites| position.best_swap(median, &group, sites, &mut *scanner));
            swaps.max_by(|a, b| a.saving.total_cmp(&b.saving))
        };
        let swaps: Vec<Swap> = batches[batch].par_chunks(TRIED).filter_map(best_of).collect();
        let best = swaps.into_iter().max_by(|a, b| a.saving.total_cmp(&b.saving));
        if let Some(swap) =
            best.filter(|swap| swap.saving > least_saving.max(LEAST_SAVING) * total.abs())
        {
            let mut next = group.clone();
            next[swap.slot] = swap.incoming;
            let next_total = median.offer(&next, run);
            if next_total < total {
                position = Position::new(median, &next);
                group = next;
                total = next_total;
                fruitless = 0;
                run.count("swaps", 1);
                continue;
            }
        }
        batch = (batch + 1) % batches.len();
        fruitless += 1;
    }
}

/// What pricing a swap needs to know of a group.
struct Position<'a> {
    nearest: Nearest,
    losses: Vec<f64>,
    indispensable: Vec<bool>,
    reach: Box<dyn Reach + 'a>,
}

impl<'a> Position<'a> {
    fn new(median: &Median<'a>, group: &[Site]) -> Self {
        let nearest = median.nearest(group);
        Self {
            losses: median.losses(group, &nearest),
            indispensable: median.indispensable(group),
            reach: median.costs.below_in_bulk(&median.limited(|client| nearest.second[client])),
            nearest,
        }
    }

    /// One scan prices every swap of these sites: what each gains, and how much of each member's
    /// loss it makes good.
    fn best_swap(
        &self,
        median: &Median,
        group: &[Site],
        sites: &[Site],
        scanner: &mut dyn Scanner,
    ) -> Option<Swap> {
        let width = sites.len();
        let mut gains: Vec<f64> = sites.iter().map(|&site| -median.fee(site)).collect();
        let mut made_good = vec![0.0; width * (group.len() + 1)];
        scanner.scan(sites, &mut |client, cost, lanes| {
            let index = client as usize;
            let demand = median.demands[index];
            let first = self.nearest.first[index];
            if cost < first {
                lanes_of(lanes).for_each(|lane| gains[lane] += demand * (first - cost));
            }
            let kept = demand * (self.nearest.second[index] - cost.max(first));
            if kept > 0.0 {
                let made_good = &mut made_good[width * self.nearest.slot[index] as usize..];
                lanes_of(lanes).for_each(|lane| made_good[lane] += kept);
            }
        });
        let outside = sites.iter().enumerate().filter(|(_, site)| !group.contains(site));
        let pairs = outside
            .flat_map(|(lane, &incoming)| (0..group.len()).map(move |slot| (lane, incoming, slot)));
        pairs
            .filter(|&(_, incoming, slot)| {
                !self.indispensable[slot]
                    || median.parts.of(incoming) == median.parts.of(group[slot])
            })
            .map(|(lane, incoming, slot)| Swap {
                slot,
                incoming,
                saving: gains[lane] - (self.losses[slot] - made_good[width * slot + lane]),
            })
            .max_by(|a, b| a.saving.total_cmp(&b.saving))
    }
}
