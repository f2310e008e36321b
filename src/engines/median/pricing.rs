//! Gains of sites without a matrix of costs.
//!
//! With a radius for each client, a site gains Σ demand × max(0, radius − cost), less its fee.
//! Greedy takes the costs from its group as radii, and the Lagrangian bound takes the multipliers.

use rayon::prelude::*;

use super::instance::Median;
use crate::engines::costs::{Reach, Scanner, Site};
use crate::solve::Run;

/// The sites that each thread prices in the first step towards the best ones.
pub(super) const FIRST_STEP: usize = 64;
/// Fewer sites than this are not worth sorting by where they lie.
pub(super) const LEAST_TO_GATHER: usize = 256;

/// What is known of a site's gain.
#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub site: Site,
    /// At least the gain.
    pub gain: f64,
    pub exact: bool,
}

impl Estimate {
    pub fn unknown(site: Site) -> Self {
        Self { site, gain: f64::INFINITY, exact: false }
    }
}

pub(super) struct Pricer<'a> {
    median: &'a Median<'a>,
    radii: &'a [f64],
    reach: Box<dyn Reach + 'a>,
}

impl<'a> Pricer<'a> {
    /// `radii` must be finite, and should be 0 where there is no demand.
    pub fn new(median: &'a Median, radii: &'a [f64]) -> Self {
        Self { median, radii, reach: median.costs.below_in_bulk(radii) }
    }

    /// Lowers inexact estimates to bounds that cost little, and says whether there are such.
    pub fn cap(&self, estimates: &mut [Estimate]) -> bool {
        let Some(bounds) = self.reach.gain_bounds(&self.median.demands) else { return false };
        for estimate in estimates.iter_mut().filter(|estimate| !estimate.exact) {
            estimate.gain =
                estimate.gain.min(bounds[estimate.site as usize] - self.median.fee(estimate.site));
        }
        true
    }

    /// Makes estimates exact, unless the run stops first.
    pub fn price<'e>(&self, estimates: impl IntoIterator<Item = &'e mut Estimate>, run: &Run) {
        let mut estimates: Vec<_> = estimates.into_iter().collect();
        let price_batch = |scanner: &mut Box<dyn Scanner + '_>, batch: &mut [&mut Estimate]| {
            if run.should_stop() {
                return;
            }
            let sites: Vec<Site> = batch.iter().map(|estimate| estimate.site).collect();
            for (estimate, gain) in
                batch.iter_mut().zip(scanner.gains(&sites, self.radii, &self.median.demands))
            {
                estimate.gain = gain - self.median.fee(estimate.site);
                estimate.exact = true;
            }
        };
        run.count("priced_candidates", estimates.len());
        if estimates.len() > LEAST_TO_GATHER
            && let Some(ranks) = self.reach.ranks()
        {
            estimates.sort_unstable_by_key(|estimate| ranks[estimate.site as usize]);
        }
        // Each piece of work sets up buffers of its own.
        let least = estimates.len() / self.reach.batch() / (8 * rayon::current_num_threads());
        let batches = estimates.par_chunks_mut(self.reach.batch()).with_min_len(least.max(1));
        batches.for_each_init(|| self.reach.scanner(), price_batch);
    }

    /// The gains of these sites; 0 for those that are left when the run stops.
    pub fn gains(&self, sites: &[Site], run: &Run) -> Vec<f64> {
        let mut estimates: Vec<Estimate> = sites.iter().copied().map(Estimate::unknown).collect();
        self.price(&mut estimates, run);
        estimates.iter().map(|estimate| if estimate.exact { estimate.gain } else { 0.0 }).collect()
    }

    /// Prices the highest estimates until the `count` best are exact, or `limit` have been priced,
    /// and sorts them. `progress` sees the sorted estimates after each step.
    pub fn settle(
        &self,
        estimates: &mut [Estimate],
        count: usize,
        mut limit: usize,
        run: &Run,
        mut progress: impl FnMut(&[Estimate]),
    ) {
        // Those of which nothing is known must all be priced, and are best gathered at once.
        let unknown = estimates.iter().filter(|estimate| estimate.gain == f64::INFINITY).count();
        let mut step = unknown.max(FIRST_STEP * rayon::current_num_threads());
        loop {
            estimates.par_sort_by(|a, b| b.gain.total_cmp(&a.gain).then(b.exact.cmp(&a.exact)));
            progress(estimates);
            let settled = estimates
                .iter()
                .enumerate()
                .filter(|(_, estimate)| estimate.exact)
                .nth(count - 1)
                .map_or(estimates.len(), |(place, _)| place);
            let pending: Vec<_> = estimates[..settled]
                .iter_mut()
                .filter(|estimate| !estimate.exact)
                .take(step.min(limit))
                .collect();
            if pending.is_empty() || run.should_stop() {
                return;
            }
            limit -= pending.len();
            self.price(pending, run);
            step *= 2;
        }
    }
}
