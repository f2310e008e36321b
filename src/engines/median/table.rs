//! Stored costs of a few sites: for all clients where one byte holds each, else for the near ones.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::instance::Median;
use crate::Result;
use crate::base::bits::lanes_of;
use crate::base::memory;
use crate::base::simd::vectorised;
use crate::engines::costs::{Client, Scanner, Site, scan_all};
use crate::solve::Run;

/// This many hops or more, or no path.
const BEYOND: u8 = u8::MAX;
/// A near client takes about this much here and in the relaxations built on it.
const BYTES_PER_ENTRY: f64 = 40.0;

pub(super) type Column = Arc<Stored>;

pub(super) enum Stored {
    Hops(Vec<u8>),
    /// The clients within the table's reach, rising, and their costs.
    Near(Vec<Client>, Vec<f64>),
}

#[inline(always)]
fn widen(byte: u8) -> f64 {
    if byte == BEYOND { f64::INFINITY } else { f64::from(byte) }
}

impl Stored {
    pub fn near(mut entries: Vec<(Client, f64)>) -> Self {
        entries.sort_unstable_by_key(|entry| entry.0);
        let (clients, costs) = entries.into_iter().unzip();
        Self::Near(clients, costs)
    }

    /// Visits at least the clients within the table's reach.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(usize, f64)) {
        match self {
            Self::Hops(bytes) => {
                bytes.iter().enumerate().for_each(|(client, &byte)| visit(client, widen(byte)))
            }
            Self::Near(clients, costs) => {
                clients.iter().zip(costs).for_each(|(&client, &cost)| visit(client as usize, cost))
            }
        }
    }

    /// Lowers each of `limits` to the cost from here.
    pub fn lower(&self, limits: &mut [f64]) {
        self.for_each(|client, cost| limits[client] = limits[client].min(cost));
    }

    /// Σ demand × max(0, radius − cost), for finite radii within the table's reach.
    pub fn gain(&self, radii: &[f64], demands: &[f64]) -> f64 {
        vectorised(
            #[inline(always)]
            || self.portable_gain(radii, demands),
        )
    }

    #[inline(always)]
    pub fn portable_gain(&self, radii: &[f64], demands: &[f64]) -> f64 {
        match self {
            Self::Hops(bytes) => gain_kernel(bytes, radii, demands),
            Self::Near(..) => {
                let mut gain = 0.0;
                self.for_each(|client, cost| {
                    gain += demands[client] * (radii[client] - cost).max(0.0)
                });
                gain
            }
        }
    }
}

#[inline(always)]
fn gain_kernel(cells: &[u8], radii: &[f64], demands: &[f64]) -> f64 {
    const WIDTH: usize = 16;
    let gain = |cell: u8, radius: f64, demand: f64| {
        let slack = radius - widen(cell);
        demand * if slack > 0.0 { slack } else { 0.0 }
    };
    let cells = cells.as_chunks::<WIDTH>();
    let radii = radii.as_chunks::<WIDTH>();
    let demands = demands.as_chunks::<WIDTH>();
    let mut sums = [0.0; WIDTH];
    for ((cells, radii), demands) in cells.0.iter().zip(radii.0).zip(demands.0) {
        for lane in 0..WIDTH {
            sums[lane] += gain(cells[lane], radii[lane], demands[lane]);
        }
    }
    let rest = cells
        .1
        .iter()
        .zip(radii.1)
        .zip(demands.1)
        .map(|((&cell, &radius), &demand)| gain(cell, radius, demand));
    sums.into_iter().chain(rest).sum()
}

pub(super) struct Table<'a> {
    median: &'a Median<'a>,
    /// Whether to store hops in bytes.
    is_dense: bool,
    /// The columns hold every cost that is less than this, by client.
    reach: Vec<f64>,
    columns: FxHashMap<Site, Column>,
}

impl<'a> Table<'a> {
    pub fn new(median: &'a Median<'a>) -> Self {
        Self {
            median,
            is_dense: median.costs.counts_hops() && median.reciprocal.is_none(),
            reach: Vec::new(),
            columns: FxHashMap::default(),
        }
    }

    /// The stored columns, if they are good for these radii.
    pub fn within(&self, radii: &[f64]) -> Option<&FxHashMap<Site, Column>> {
        let is_enough = radii.len() == self.reach.len()
            && radii.iter().zip(&self.reach).all(|(radius, reach)| radius <= reach);
        is_enough.then_some(&self.columns)
    }

    pub fn reach(&self) -> &[f64] {
        &self.reach
    }

    pub fn is_dense(&self) -> bool {
        self.is_dense
    }

    pub fn make_sparse(&mut self) {
        if std::mem::take(&mut self.is_dense) {
            self.reach.clear();
        }
    }

    /// Holds the costs below `caps` for just these sites and returns them in that order; `None` if
    /// the run stops first. If it must measure afresh, it does so up to `generous`.
    pub fn hold(
        &mut self,
        sites: &[Site],
        caps: &[f64],
        generous: impl Fn(usize) -> f64,
        run: &Run,
    ) -> Result<Option<Vec<Column>>> {
        let median = self.median;
        if self.within(caps).is_none() {
            self.columns.clear();
            self.reach = median.limited(|client| generous(client).max(caps[client]));
            if self.is_dense {
                self.reach = median.limited(|_| f64::INFINITY);
            }
        }
        self.columns = sites.iter().filter_map(|site| self.columns.remove_entry(site)).collect();
        let missing: Vec<Site> =
            sites.iter().copied().filter(|site| !self.columns.contains_key(site)).collect();
        if !missing.is_empty() {
            let Some(measured) = (if self.is_dense {
                self.measure_hops(&missing, run)?
            } else {
                self.measure_near(&missing, run)?
            }) else {
                // Some path is too long for a byte after all.
                if self.is_dense && !run.should_stop() {
                    self.make_sparse();
                    return self.hold(sites, caps, generous, run);
                }
                return Ok(None);
            };
            self.columns.extend(missing.into_iter().zip(measured.into_iter().map(Arc::new)));
        }
        Ok(sites.iter().map(|site| self.columns.get(site).cloned()).collect())
    }

    /// Holds all costs below `caps`, and no more than it must.
    pub fn hold_exactly(
        &mut self,
        sites: &[Site],
        caps: &[f64],
        run: &Run,
    ) -> Result<Option<Vec<Column>>> {
        self.hold(sites, caps, |_| 0.0, run)
    }

    fn measure_near(&self, sites: &[Site], run: &Run) -> Result<Option<Vec<Stored>>> {
        let reach = self.median.costs.below_in_bulk(&self.reach);
        let lists = scan_all(&*reach, sites, BYTES_PER_ENTRY, run, |client, cost| (client, cost))?;
        Ok(lists.map(|lists| lists.into_par_iter().map(Stored::near).collect()))
    }

    /// `None` also if a byte is too small.
    fn measure_hops(&self, sites: &[Site], run: &Run) -> Result<Option<Vec<Stored>>> {
        let count = self.reach.len();
        let what = format!("a table of distances from {} candidates", sites.len());
        memory::require(
            count as f64 * sites.len() as f64,
            &what,
            "--method greedy needs no table",
        )?;
        let reach = self.median.costs.below(&self.reach);
        let measure = |scanner: &mut Box<dyn Scanner + '_>, sites: &[Site]| {
            let mut columns = vec![vec![BEYOND; count]; sites.len()];
            let mut fits = !run.should_stop();
            if fits {
                scanner.scan(sites, &mut |client, hops, lanes| {
                    fits &= hops < f64::from(BEYOND);
                    lanes_of(lanes).for_each(|lane| columns[lane][client as usize] = hops as u8);
                });
            }
            fits.then_some(columns)
        };
        let batches: Option<Vec<_>> =
            sites.par_chunks(reach.batch()).map_init(|| reach.scanner(), measure).collect();
        Ok(batches.map(|batches| batches.into_iter().flatten().map(Stored::Hops).collect()))
    }
}

/// For each client in `range`, the columns nearer than its cap as `(cost, column)`, nearest first.
pub(super) fn nearer_than(
    columns: &[Column],
    range: Range<usize>,
    caps: &[f64],
) -> Vec<Vec<(f64, u32)>> {
    const LANES: usize = 64;
    let caps = &caps[range.clone()];
    let byte_caps: Vec<u8> = caps.iter().map(|cap| cap.ceil() as u8).collect();
    let mut lists = vec![Vec::new(); caps.len()];
    for (stored, column) in columns.iter().zip(0..) {
        match &**stored {
            Stored::Hops(bytes) => {
                let chunks = bytes[range.clone()].chunks(LANES).zip(byte_caps.chunks(LANES));
                for ((bytes, caps), lists) in chunks.zip(lists.chunks_mut(LANES)) {
                    // A mask first, since a branch for each client would mostly be mispredicted.
                    let near =
                        bytes.iter().zip(caps).enumerate().fold(0, |near, (lane, (byte, cap))| {
                            near | u64::from(byte < cap) << lane
                        });
                    lanes_of(near)
                        .for_each(|lane| lists[lane].push((f64::from(bytes[lane]), column)));
                }
            }
            Stored::Near(clients, costs) => {
                let [start, end] = [range.start, range.end]
                    .map(|end| clients.partition_point(|&client| (client as usize) < end));
                for (&client, &cost) in clients[start..end].iter().zip(&costs[start..end]) {
                    let place = client as usize - range.start;
                    if cost < caps[place] {
                        lists[place].push((cost, column));
                    }
                }
            }
        }
    }
    lists.iter_mut().for_each(|list| list.sort_by(|a, b| a.0.total_cmp(&b.0)));
    lists
}
