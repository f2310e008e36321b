//! Closeness as maximum coverage.
//!
//! A vertex's distance from the group is the total width of the rings around it that hold no
//! member. So each ring is a row, covered by the candidates inside it. Rings beyond a vertex's cap
//! are left out, which only relaxes.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::sites::Sites;
use super::table::{Column, nearer_than};
use crate::Result;
use crate::base::{Lists, memory};
use crate::engines::max_cover::{Coverage, column_key};
use crate::engines::select::Point;
use crate::graph::Vertex;
use crate::solve::Run;

/// Vertices are taken this many at a time.
const CHUNK: usize = 512;

/// Lagrangian multipliers.
#[derive(Clone, Debug)]
pub(super) struct Multipliers {
    /// For "each vertex is served once", as a distance.
    pub radii: Vec<f64>,
    /// For "each part has a member".
    pub bonuses: Vec<f64>,
}

pub(super) struct Covering {
    pub coverage: Coverage,
    /// The farness that remains when every row is covered.
    pub constant: f64,
    /// The row prices that the multipliers amount to.
    pub prices: Vec<f64>,
    /// Each vertex's distance from its nearest column, within its cap.
    nearest: Vec<f64>,
    rings: Vec<Ring>,
    /// A part and its row.
    part_rows: Vec<(usize, usize)>,
}

#[derive(Clone, Copy, Debug)]
struct Ring {
    vertex: Vertex,
    row: u32,
    width: f64,
}

/// Rows without repeats, told apart by the xor of their columns' keys.
#[derive(Default)]
struct Rows {
    by_key: FxHashMap<u128, u32>,
    keys: Vec<u128>,
    columns: Lists,
    weights: Vec<f64>,
    prices: Vec<f64>,
}

impl Rows {
    fn add<Columns: IntoIterator<Item = u32>>(
        &mut self,
        key: u128,
        weight: f64,
        price: f64,
        columns: impl FnOnce() -> Columns,
    ) -> u32 {
        let row = *self.by_key.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.columns.push(columns());
            self.weights.push(0.0);
            self.prices.push(0.0);
            self.keys.len() as u32 - 1
        });
        self.weights[row as usize] += weight;
        self.prices[row as usize] += price;
        row
    }
}

pub(super) struct Blueprint<'a> {
    pub sites: &'a Sites<'a>,
    /// The candidates, with their distances.
    pub core: &'a [Vertex],
    pub columns: &'a [Column],
    /// Finite, within the ceilings, and 0 where there is no demand.
    pub caps: &'a [f64],
    pub multipliers: &'a Multipliers,
    /// The weight of leaving a part without a member: more than any wanted farness.
    pub penalty: f64,
}

impl Blueprint<'_> {
    /// `None` if the run stops first.
    pub fn build(&self, run: &Run) -> Result<Option<Covering>> {
        let keys: Vec<u128> = (0..self.core.len() as u32).map(column_key).collect();
        let starts: Vec<usize> = (0..self.caps.len()).step_by(CHUNK).collect();
        let mut rows = Rows::default();
        let mut nearest = Vec::new();
        let mut rings = Vec::new();
        for starts in starts.chunks(16) {
            if run.should_stop() {
                return Ok(None);
            }
            let chunks: Vec<_> = starts.par_iter().map(|&start| self.chunk(start, &keys)).collect();
            for (local, local_nearest, local_rings) in chunks {
                let merge = |index: usize| {
                    rows.add(local.keys[index], local.weights[index], local.prices[index], || {
                        local.columns.get(index).iter().copied()
                    })
                };
                let merged: Vec<u32> = (0..local.keys.len()).map(merge).collect();
                rings.extend(
                    local_rings
                        .into_iter()
                        .map(|ring| Ring { row: merged[ring.row as usize], ..ring }),
                );
                nearest.extend(local_nearest);
            }
            // The search holds about this much for each entry.
            memory::require(
                40.0 * rows.columns.entry_count() as f64,
                "the covering form",
                "--method local-search needs less",
            )?;
        }
        let mut part_rows = Vec::new();
        for (part, members) in self.sites.parts.members(self.core).into_iter().enumerate() {
            if members.len() + self.sites.budget <= self.core.len() {
                part_rows.push((part, rows.weights.len()));
                rows.columns.push(members);
                rows.weights.push(self.penalty);
                rows.prices.push(self.multipliers.bonuses[part].min(self.penalty));
            }
        }
        Ok(Some(Covering {
            coverage: Coverage {
                column_count: self.core.len(),
                rows: rows.columns,
                weights: rows.weights,
            },
            constant: self.sites.constant + self.sites.weighted_sum(&nearest),
            prices: rows.prices,
            nearest,
            rings,
            part_rows,
        }))
    }

    fn chunk(&self, start: usize, keys: &[u128]) -> (Rows, Vec<f64>, Vec<Ring>) {
        let range = start..self.caps.len().min(start + CHUNK);
        let mut rows = Rows::default();
        let mut nearest = Vec::new();
        let mut rings = Vec::new();
        for (list, vertex) in nearer_than(self.columns, range.clone(), self.caps).iter().zip(range)
        {
            let cap = self.caps[vertex];
            let demand = self.sites.demands[vertex];
            let radius = self.multipliers.radii[vertex];
            nearest.push(list.first().map_or(cap, |entry| entry.0));
            let mut key = 0;
            for (place, &(inner, column)) in list.iter().enumerate() {
                key ^= keys[column as usize];
                let width = list.get(place + 1).map_or(cap, |next| next.0) - inner;
                if width > 0.0 {
                    let inside = || {
                        let mut columns: Vec<u32> =
                            list[..=place].iter().map(|entry| entry.1).collect();
                        columns.sort();
                        columns
                    };
                    let row = rows.add(
                        key,
                        demand * width,
                        demand * (radius - inner).clamp(0.0, width),
                        inside,
                    );
                    rings.push(Ring { vertex: vertex as Vertex, row, width });
                }
            }
        }
        (rows, nearest, rings)
    }
}

impl Covering {
    /// The multipliers that prove at least as much as these row prices.
    pub fn multipliers(&self, point: &Point, part_count: usize) -> Multipliers {
        let mut radii = self.nearest.clone();
        let mut bonuses = vec![0.0; part_count];
        for ring in &self.rings {
            let price = point.prices[ring.row as usize];
            let weight = self.coverage.weights[ring.row as usize];
            radii[ring.vertex as usize] +=
                if price < weight { ring.width * price / weight } else { ring.width };
        }
        self.part_rows.iter().for_each(|&(part, row)| bonuses[part] = point.prices[row]);
        Multipliers { radii, bonuses }
    }
}
