//! The two edge-by-edge matrices A = I − BᵀMB and Q = BᵀM²B.
//!
//! Removing a set S adds tr(A_S⁻¹ Q_S) to the resistance sum, and keeps the graph connected if A_S
//! is regular.

use super::factor::{BLOCK, Factor};
use super::solver::edge_currents;
use crate::graph::{EdgeId, Graph};
use crate::solve::Run;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Entry {
    pub a: f64,
    pub q: f64,
}

/// The lower triangle, row by row.
pub(super) struct EdgeMatrices {
    pub edges: Vec<EdgeId>,
    entries: Vec<Entry>,
}

impl EdgeMatrices {
    pub fn bytes(edges: usize) -> f64 {
        size_of::<Entry>() as f64 * edges as f64 * (edges + 1) as f64 / 2.0
    }

    /// `None` if the run stops first.
    pub fn new(graph: &Graph, factor: &Factor, edges: Vec<EdgeId>, run: &Run) -> Option<Self> {
        let count = graph.vertex_count();
        let width = BLOCK * run.settings.threads;
        let mut entries = Vec::with_capacity(edges.len() * (edges.len() + 1) / 2);
        for (block, first) in edges.chunks(width).zip((0..).step_by(width)) {
            if run.should_stop() {
                return None;
            }
            let mut once = edge_currents(graph, block);
            factor.solve(&mut once);
            let mut twice = once.clone();
            factor.solve(&mut twice);
            for ((once, twice), row) in once.chunks(count).zip(twice.chunks(count)).zip(first..) {
                entries.extend(edges[..=row].iter().map(|&edge| {
                    let (x, y) = graph.edges()[edge as usize];
                    let across =
                        |potentials: &[f64]| potentials[x as usize] - potentials[y as usize];
                    Entry { a: f64::from(edge == edges[row]) - across(once), q: across(twice) }
                }));
            }
        }
        Some(Self { edges, entries })
    }

    /// The entries of a row, up to the diagonal.
    #[inline]
    pub fn row(&self, e: usize) -> &[Entry] {
        &self.entries[e * (e + 1) / 2..][..=e]
    }

    #[inline]
    pub fn at(&self, e: usize, f: usize) -> Entry {
        let row = e.max(f);
        let column = e.min(f);
        self.entries[row * (row + 1) / 2 + column]
    }
}

/// A table after the removal of one more edge, worked out entry by entry as needed.
pub(super) struct View<'a> {
    pub table: &'a EdgeMatrices,
    /// The removed edge's row, and the multiple of it that elimination takes from each other row.
    pivot_row: Vec<(Entry, f64)>,
    pivot_q: f64,
}

impl<'a> View<'a> {
    pub fn unchanged(table: &'a EdgeMatrices) -> Self {
        Self { table, pivot_row: vec![Default::default(); table.edges.len()], pivot_q: 0.0 }
    }

    pub fn without(table: &'a EdgeMatrices, pivot: usize) -> Self {
        let own = table.at(pivot, pivot);
        let row = (0..table.edges.len())
            .map(|e| table.at(pivot, e))
            .map(|entry| (entry, entry.a / own.a));
        Self { table, pivot_row: row.collect(), pivot_q: own.q }
    }

    #[inline]
    pub fn at(&self, e: usize, f: usize) -> Entry {
        self.eliminated(self.table.at(e, f), self.pivot_row[e], f)
    }

    #[inline]
    fn eliminated(&self, old: Entry, (at_e, share_e): (Entry, f64), f: usize) -> Entry {
        let (at_f, share_f) = self.pivot_row[f];
        Entry {
            a: old.a - share_e * at_f.a,
            q: old.q - share_e * at_f.q - share_f * (at_e.q - share_e * self.pivot_q),
        }
    }

    /// The table of these rows, which must be sorted.
    pub fn restricted(&self, rows: &[usize]) -> EdgeMatrices {
        let mut entries = Vec::with_capacity(rows.len() * (rows.len() + 1) / 2);
        for (place, &e) in rows.iter().enumerate() {
            let old = self.table.row(e);
            let of_e = self.pivot_row[e];
            entries.extend(rows[..=place].iter().map(|&f| self.eliminated(old[f], of_e, f)));
        }
        EdgeMatrices { edges: rows.iter().map(|&e| self.table.edges[e]).collect(), entries }
    }
}
