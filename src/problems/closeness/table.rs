//! Stored distances from a few candidates to every vertex: one byte each where they fit.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::sites::Sites;
use crate::Result;
use crate::base::memory;
use crate::base::simd::vectorised;
use crate::graph::sweep::{Horizon, LANES, Sweeper, lanes_of};
use crate::graph::{Graph, Vertex, paths};
use crate::solve::Run;

const UNREACHED: u8 = u8::MAX;

pub(super) type Column = Arc<Distances>;

pub(super) enum Distances {
    Bytes(Vec<u8>),
    Reals(Vec<f64>),
}

#[inline(always)]
fn widen(byte: u8) -> f64 {
    if byte == UNREACHED { f64::INFINITY } else { f64::from(byte) }
}

impl Distances {
    #[inline]
    pub fn get(&self, vertex: usize) -> f64 {
        match self {
            Self::Bytes(bytes) => widen(bytes[vertex]),
            Self::Reals(reals) => reals[vertex],
        }
    }

    #[inline]
    fn set(&mut self, vertex: usize, distance: f64) {
        match self {
            Self::Bytes(bytes) if distance < f64::from(UNREACHED) => bytes[vertex] = distance as u8,
            Self::Bytes(bytes) => {
                *self = Self::Reals(bytes.iter().map(|&byte| widen(byte)).collect());
                self.set(vertex, distance);
            }
            Self::Reals(reals) => reals[vertex] = distance,
        }
    }

    /// Lowers each of `limits` to the distance from here.
    pub fn lower(&self, limits: &mut [f64]) {
        limits
            .iter_mut()
            .enumerate()
            .for_each(|(vertex, limit)| *limit = limit.min(self.get(vertex)));
    }

    /// Σ demand × max(0, radius − distance), for finite radii.
    pub fn gain(&self, radii: &[f64], demands: &[f64]) -> f64 {
        vectorised(
            #[inline(always)]
            || self.portable_gain(radii, demands),
        )
    }

    #[inline(always)]
    pub fn portable_gain(&self, radii: &[f64], demands: &[f64]) -> f64 {
        match self {
            Self::Bytes(bytes) => gain_kernel(bytes, widen, radii, demands),
            Self::Reals(reals) => gain_kernel(reals, |distance| distance, radii, demands),
        }
    }
}

#[inline(always)]
fn gain_kernel<Cell: Copy>(
    cells: &[Cell],
    distance: impl Fn(Cell) -> f64,
    radii: &[f64],
    demands: &[f64],
) -> f64 {
    const WIDTH: usize = 16;
    let gain = |cell: Cell, radius: f64, demand: f64| {
        let slack = radius - distance(cell);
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
    graph: &'a Graph,
    horizon: Horizon,
    columns: FxHashMap<Vertex, Column>,
}

impl<'a> Table<'a> {
    pub fn new(sites: &Sites<'a>) -> Self {
        Self {
            graph: sites.graph,
            horizon: Horizon::unlimited(sites.graph),
            columns: FxHashMap::default(),
        }
    }

    pub fn get(&self, vertex: Vertex) -> Option<&Column> {
        self.columns.get(&vertex)
    }

    /// No distance in an undirected graph is more than twice the longest from `source`.
    fn cell_bytes(&self, source: Vertex) -> f64 {
        let is_long =
            |&distance: &f64| distance.is_finite() && 2.0 * distance >= f64::from(UNREACHED);
        if self.graph.is_weighted() || paths::distances(self.graph, &[source]).iter().any(is_long) {
            8.0
        } else {
            1.0
        }
    }

    /// Holds the distances from just these candidates and returns them in that order; `None` if the
    /// run stops first.
    pub fn hold(&mut self, vertices: &[Vertex], run: &Run) -> Result<Option<Vec<Column>>> {
        let graph = self.graph;
        let count = self.graph.vertex_count();
        self.columns =
            vertices.iter().filter_map(|vertex| self.columns.remove_entry(vertex)).collect();
        let missing: Vec<Vertex> =
            vertices.iter().copied().filter(|vertex| !self.columns.contains_key(vertex)).collect();
        let batch = if graph.is_weighted() { 4 } else { LANES };
        let cells = count as f64 * missing.len() as f64;
        if !memory::fits(8.0 * cells) {
            let what = format!("a table of distances from {} candidates", vertices.len());
            memory::require(
                self.cell_bytes(missing[0]) * cells,
                &what,
                "--method grow-shrink needs no table",
            )?;
        }
        let measure = |sweeper: &mut Sweeper, sources: &[Vertex]| {
            if run.should_stop() {
                return Vec::new();
            }
            let blank = || {
                if graph.is_weighted() {
                    Distances::Reals(vec![f64::INFINITY; count])
                } else {
                    Distances::Bytes(vec![UNREACHED; count])
                }
            };
            let mut columns: Vec<_> = sources.iter().map(|&source| (source, blank())).collect();
            sweeper.sweep(sources, &self.horizon, |vertex, distance, lanes| {
                lanes_of(lanes).for_each(|lane| columns[lane].1.set(vertex as usize, distance))
            });
            columns
        };
        let measured: Vec<_> =
            missing.par_chunks(batch).map_init(|| Sweeper::new(graph), measure).collect();
        self.columns.extend(
            measured.into_iter().flatten().map(|(vertex, distances)| (vertex, Arc::new(distances))),
        );
        Ok(vertices.iter().map(|vertex| self.columns.get(vertex).cloned()).collect())
    }
}

/// For each vertex in `range`, the columns nearer than its cap as `(distance, column)`, nearest
/// first.
pub(super) fn nearer_than(
    columns: &[Column],
    range: Range<usize>,
    caps: &[f64],
) -> Vec<Vec<(f64, u32)>> {
    let caps = &caps[range.clone()];
    let byte_caps: Vec<u8> = caps.iter().map(|cap| cap.ceil() as u8).collect();
    let mut lists = vec![Vec::new(); caps.len()];
    for (distances, column) in columns.iter().zip(0..) {
        match &**distances {
            Distances::Bytes(bytes) => {
                for ((bytes, caps), lists) in bytes[range.clone()]
                    .chunks(LANES)
                    .zip(byte_caps.chunks(LANES))
                    .zip(lists.chunks_mut(LANES))
                {
                    // A mask first, since a branch for each vertex would mostly be mispredicted.
                    let near =
                        bytes.iter().zip(caps).enumerate().fold(0, |near, (lane, (byte, cap))| {
                            near | u64::from(byte < cap) << lane
                        });
                    lanes_of(near)
                        .for_each(|lane| lists[lane].push((f64::from(bytes[lane]), column)));
                }
            }
            Distances::Reals(reals) => {
                let near = reals[range.clone()]
                    .iter()
                    .zip(caps)
                    .zip(&mut lists)
                    .filter(|((distance, cap), _)| distance < cap);
                near.for_each(|((&distance, _), list)| list.push((distance, column)));
            }
        }
    }
    lists.iter_mut().for_each(|list| list.sort_by(|a, b| a.0.total_cmp(&b.0)));
    lists
}
