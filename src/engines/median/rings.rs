//! Costs as rings.
//!
//! A client's cost is the total width of the rings around it that hold no member. So each ring is a
//! row, covered by the sites inside it, and equal rows merge. Rings beyond a client's cap are left
//! out, which only relaxes.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::instance::Median;
use super::table::{Column, nearer_than};
use crate::Result;
use crate::base::{Lists, memory};
use crate::engines::costs::Client;
use crate::engines::max_cover::column_key;
use crate::solve::Run;

/// Clients are taken this many at a time, and memory is checked after this many chunks.
const CHUNK: usize = 512;
const CHUNKS: usize = 16;
/// A search holds about this much for each entry of a row.
const BYTES_PER_ENTRY: f64 = 40.0;

/// Rows without repeats, told apart by the xor of their columns' keys.
#[derive(Default)]
pub(super) struct Rings {
    by_key: FxHashMap<u128, u32>,
    keys: Vec<u128>,
    /// Each row's columns, without those of its parent.
    pub columns: Lists,
    pub origins: Vec<Origin>,
    pub weights: Vec<f64>,
    /// The duals that the radii amount to.
    pub duals: Vec<f64>,
    /// Each client's cost from its nearest column, within its cap.
    pub nearest: Vec<f64>,
    rings: Vec<Ring>,
}

/// The first ring that made a row.
#[derive(Clone, Copy, Debug)]
pub(super) struct Origin {
    pub client: Client,
    pub cost: f64,
    /// The row of the next ring inside, if this one lists only what it adds to that.
    pub parent: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
struct Ring {
    client: Client,
    row: u32,
    width: f64,
}

pub(super) struct RingSpec<'a> {
    pub median: &'a Median<'a>,
    pub columns: &'a [Column],
    /// Finite, within the ceilings, and 0 where there is no demand.
    pub caps: &'a [f64],
    pub radii: &'a [f64],
    /// A row with at least this many columns in its next ring inside may have that as its parent.
    pub chain_from: usize,
}

impl RingSpec<'_> {
    /// `None` if the run stops first.
    pub fn build(&self, run: &Run) -> Result<Option<Rings>> {
        let keys: Vec<u128> = (0..self.columns.len() as u32).map(column_key).collect();
        let starts: Vec<usize> = (0..self.caps.len()).step_by(CHUNK).collect();
        let mut all = Rings::default();
        for starts in starts.chunks(CHUNKS) {
            if run.should_stop() {
                return Ok(None);
            }
            let chunks: Vec<Rings> =
                starts.par_iter().map(|&start| self.chunk(start, &keys)).collect();
            chunks.into_iter().for_each(|chunk| all.append(chunk));
            memory::require(
                BYTES_PER_ENTRY * all.columns.entry_count() as f64,
                "the covering form",
                "--method local-search needs less",
            )?;
        }
        Ok(Some(all))
    }

    fn chunk(&self, start: usize, keys: &[u128]) -> Rings {
        let range = start..self.caps.len().min(start + CHUNK);
        let mut rings = Rings::default();
        for (list, index) in nearer_than(self.columns, range.clone(), self.caps).iter().zip(range) {
            let client = index as Client;
            let cap = self.caps[index];
            let demand = self.median.demands[index];
            rings.nearest.push(list.first().map_or(cap, |entry| entry.0));
            let mut key = 0;
            let mut inner_row = None;
            let mut inner_count = 0;
            for (place, &(cost, column)) in list.iter().enumerate() {
                key ^= keys[column as usize];
                let width = list.get(place + 1).map_or(cap, |next| next.0) - cost;
                if width <= 0.0 {
                    continue;
                }
                let parent = inner_row.filter(|_| inner_count >= self.chain_from);
                let inside = || {
                    let own = &list[if parent.is_some() { inner_count } else { 0 }..=place];
                    let mut columns: Vec<u32> = own.iter().map(|entry| entry.1).collect();
                    columns.sort();
                    columns
                };
                let dual = demand * (self.radii[index] - cost).clamp(0.0, width);
                let row =
                    rings.add(key, Origin { client, cost, parent }, demand * width, dual, inside);
                rings.rings.push(Ring { client, row, width });
                inner_row = Some(row);
                inner_count = place + 1;
            }
        }
        rings
    }
}

impl Rings {
    fn add<Columns: IntoIterator<Item = u32>>(
        &mut self,
        key: u128,
        origin: Origin,
        weight: f64,
        dual: f64,
        columns: impl FnOnce() -> Columns,
    ) -> u32 {
        let row = *self.by_key.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.columns.push(columns());
            self.origins.push(origin);
            self.weights.push(0.0);
            self.duals.push(0.0);
            self.keys.len() as u32 - 1
        });
        self.weights[row as usize] += weight;
        self.duals[row as usize] += dual;
        row
    }

    fn append(&mut self, other: Self) {
        let mut merged: Vec<u32> = Vec::with_capacity(other.keys.len());
        for (index, origin) in other.origins.iter().enumerate() {
            let origin =
                Origin { parent: origin.parent.map(|parent| merged[parent as usize]), ..*origin };
            let columns = || other.columns.get(index).iter().copied();
            merged.push(self.add(
                other.keys[index],
                origin,
                other.weights[index],
                other.duals[index],
                columns,
            ));
        }
        self.rings.extend(
            other.rings.iter().map(|&ring| Ring { row: merged[ring.row as usize], ..ring }),
        );
        self.nearest.extend(other.nearest);
    }

    /// The radii that prove at least as much as these duals of rows without parents.
    pub fn radii(&self, duals: &[f64]) -> Vec<f64> {
        let mut radii = self.nearest.clone();
        for ring in &self.rings {
            let dual = duals[ring.row as usize];
            let weight = self.weights[ring.row as usize];
            radii[ring.client as usize] +=
                if dual < weight { ring.width * dual / weight } else { ring.width };
        }
        radii
    }
}
