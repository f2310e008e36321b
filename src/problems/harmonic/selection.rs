//! A set of removed edges that knows what each single change is worth.

use super::rows::Rows;
use crate::base::Lists;

#[derive(Clone)]
pub(super) struct Selection<'a> {
    rows: &'a Rows,
    rows_of: &'a Lists,
    is_removed: Vec<bool>,
    /// For each row, the number of its kept edges and their exclusive or, which names the last
    /// one.
    kept: Vec<(u32, u32)>,
    /// The weight of the rows whose other edges are all removed: what the edge saves, or would
    /// save.
    pub worth: Vec<f64>,
    pub size: usize,
    pub saved: f64,
    /// Entries visited so far, a clock that is the same on every machine.
    pub work: usize,
}

impl<'a> Selection<'a> {
    /// Nothing is removed. `rows_of` lists the rows of each edge.
    pub fn new(rows: &'a Rows, rows_of: &'a Lists) -> Self {
        let mut worth = vec![0.0; rows.edge_count];
        for (members, weight) in rows.iter().filter(|row| row.0.len() == 1) {
            worth[members[0] as usize] += weight;
        }
        let kept = rows
            .iter()
            .map(|(members, _)| (members.len() as u32, members.iter().fold(0, |a, b| a ^ b)));
        let is_removed = vec![false; rows.edge_count];
        Self {
            rows,
            rows_of,
            is_removed,
            kept: kept.collect(),
            worth,
            size: 0,
            saved: 0.0,
            work: 0,
        }
    }

    pub fn edge_count(&self) -> usize {
        self.rows.edge_count
    }

    pub fn is_removed(&self, edge: u32) -> bool {
        self.is_removed[edge as usize]
    }

    pub fn removed(&self) -> Vec<u32> {
        self.edges().filter(|&edge| self.is_removed(edge)).collect()
    }

    fn edges(&self) -> impl Iterator<Item = u32> + use<> {
        0..self.rows.edge_count as u32
    }

    /// Removes a kept edge, or restores a removed one.
    pub fn flip(&mut self, edge: u32) {
        let removing = !self.is_removed(edge);
        let sign = if removing { 1.0 } else { -1.0 };
        self.is_removed[edge as usize] = removing;
        self.size = if removing { self.size + 1 } else { self.size - 1 };
        self.saved += sign * self.worth[edge as usize];
        self.work += self.rows_of.get(edge as usize).len() + self.rows.edge_count;
        for &row in self.rows_of.get(edge as usize) {
            let (count, names) = self.kept[row as usize];
            self.kept[row as usize] = (if removing { count - 1 } else { count + 1 }, names ^ edge);
            let (others, other) = if removing { (count - 1, names ^ edge) } else { (count, names) };
            let change = sign * self.rows.weights[row as usize];
            if others == 1 {
                self.worth[other as usize] += change;
            } else if others == 0 {
                let members = self.rows.members.get(row as usize);
                self.work += members.len();
                members
                    .iter()
                    .filter(|&&member| member != edge)
                    .for_each(|&member| self.worth[member as usize] += change);
            }
        }
    }

    pub fn set(&mut self, removed: &[u32]) {
        let mut wanted = vec![false; self.rows.edge_count];
        removed.iter().for_each(|&edge| wanted[edge as usize] = true);
        for edge in self.edges() {
            if wanted[edge as usize] != self.is_removed(edge) {
                self.flip(edge);
            }
        }
    }

    /// The kept edge that would save most, the first among equals.
    pub fn best_to_remove(&self, is_allowed: impl Fn(u32) -> bool) -> Option<u32> {
        self.extreme(1.0, |edge| !self.is_removed(edge) && is_allowed(edge))
    }

    /// The removed edge that saves least, the first among equals.
    pub fn best_to_restore(&self, is_allowed: impl Fn(u32) -> bool) -> Option<u32> {
        self.extreme(-1.0, |edge| self.is_removed(edge) && is_allowed(edge))
    }

    fn extreme(&self, sign: f64, is_allowed: impl Fn(u32) -> bool) -> Option<u32> {
        let mut best = (None, f64::NEG_INFINITY);
        for (edge, worth) in self.edges().zip(&self.worth) {
            if sign * worth > best.1 + Self::NOISE && is_allowed(edge) {
                best = (Some(edge), sign * worth);
            }
        }
        best.0
    }

    /// Sums that differ by less than this are taken to be equal.
    pub const NOISE: f64 = 1e-9;
}
