//! Forced columns, row dominance and column dominance, to a fixed point.

use std::collections::VecDeque;

use super::instance::Cover;
use super::part::Part;
use crate::base::Lists;
use crate::engines::budget::Decision;
use crate::solve::tolerance::SHORT_SUM;
use crate::solve::{Run, WorkLimit};

/// Dominance is quadratic, so on a huge instance it ends after this many passes over the matrix.
const MOST_PASSES: usize = 10;
const LEAST_WORK: usize = 100_000_000;

/// The rows or the columns, each with its entries on the other side.
struct Side<'a> {
    lists: &'a Lists,
    is_open: Vec<bool>,
    /// The number of open entries.
    sizes: Vec<u32>,
    /// Those that have lost an entry since they were last looked at. Only they can have become a
    /// subset.
    changed: VecDeque<u32>,
    is_changed: Vec<bool>,
    /// A bit for each entry, to rule out most supersets at a glance.
    signatures: Vec<u64>,
}

fn signature(entries: &[u32]) -> u64 {
    entries.iter().fold(0, |bits, entry| bits | 1 << (entry % 64))
}

impl<'a> Side<'a> {
    fn new(lists: &'a Lists) -> Self {
        let count = lists.len();
        let sizes = lists.iter().map(|list| list.len() as u32).collect();
        Self {
            lists,
            is_open: vec![true; count],
            sizes,
            changed: (0..count as u32).collect(),
            is_changed: vec![true; count],
            signatures: lists.iter().map(signature).collect(),
        }
    }

    fn touch(&mut self, index: usize) {
        if !std::mem::replace(&mut self.is_changed[index], true) {
            self.changed.push_back(index as u32);
        }
    }

    /// The next changed one, with its open entries in `entries`.
    fn next_changed(&mut self, other: &Self, entries: &mut Vec<u32>) -> Option<usize> {
        loop {
            let index = self.changed.pop_front()? as usize;
            self.is_changed[index] = false;
            if self.is_open[index] {
                entries.clear();
                entries.extend(
                    self.lists.get(index).iter().filter(|&&entry| other.is_open[entry as usize]),
                );
                return Some(index);
            }
        }
    }

    fn close(&mut self, index: usize, other: &mut Self) {
        if std::mem::take(&mut self.is_open[index]) {
            for &entry in self.lists.get(index) {
                other.sizes[entry as usize] -= 1;
                other.touch(entry as usize);
            }
        }
    }

    /// The others that hold all `entries` of `index` and are `eligible`.
    fn supersets(
        &self,
        index: usize,
        entries: &[u32],
        other: &Self,
        work: &WorkLimit,
        eligible: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = usize> {
        let rarest = entries.iter().min_by_key(|&&entry| other.sizes[entry as usize]);
        let candidates = rarest.map_or(&[][..], |&entry| other.lists.get(entry as usize));
        work.spend(candidates.len());
        let wanted = signature(entries);
        candidates.iter().map(|&candidate| candidate as usize).filter(move |&candidate| {
            wanted & !self.signatures[candidate] == 0
                && candidate != index
                && self.is_open[candidate]
                && self.sizes[candidate] as usize >= entries.len()
                && eligible(candidate)
                && entries
                    .iter()
                    .all(|entry| self.lists.get(candidate).binary_search(entry).is_ok())
        })
    }
}

impl Part {
    /// A part with the same least cost to which no rule applies, unless time or work run out.
    pub fn reduced(mut self, run: &Run) -> Self {
        let cover = &mut self.cover;
        let mut rows = Side::new(&cover.rows);
        let mut columns = Side::new(&cover.columns);
        let mut decisions = vec![Decision::Free; cover.costs.len()];
        let mut entries = Vec::new();
        let mut is_smaller = false;
        let work = WorkLimit::new(LEAST_WORK + MOST_PASSES * cover.size());
        for column in cover.dearer_than_their_rows() {
            decisions[column] = Decision::Out;
            columns.close(column, &mut rows);
            is_smaller = true;
        }
        while !work.is_over(run) {
            let mut forced = None;
            if let Some(row) = rows.next_changed(&columns, &mut entries) {
                let is_mandatory = cover.weights[row] > cover.spare;
                if is_mandatory && entries.len() == 1 {
                    forced = Some(entries[0] as usize);
                } else {
                    // A row that may stay uncovered speaks only for its equals.
                    let eligible =
                        |other: usize| is_mandatory || rows.sizes[other] as usize == entries.len();
                    for other in
                        rows.supersets(row, &entries, &columns, &work, eligible).collect::<Vec<_>>()
                    {
                        self.duals.multipliers[row] += self.duals.multipliers[other];
                        cover.weights[row] += cover.weights[other];
                        rows.close(other, &mut columns);
                        is_smaller = true;
                    }
                    if !is_mandatory && cover.weights[row] > cover.spare {
                        rows.touch(row);
                    }
                }
            } else if let Some(column) = columns.next_changed(&rows, &mut entries) {
                let cost = cover.costs[column];
                let better = columns
                    .supersets(column, &entries, &rows, &work, |other| cover.costs[other] <= cost)
                    .next();
                if let Some(better) = better {
                    self.duals.primal[better] =
                        (self.duals.primal[better] + self.duals.primal[column]).min(1.0);
                    decisions[column] = Decision::Out;
                    columns.close(column, &mut rows);
                    is_smaller = true;
                } else if cost == 0.0 && !entries.is_empty() {
                    forced = Some(column);
                }
            } else {
                break;
            }
            if let Some(column) = forced {
                decisions[column] = Decision::In;
                cover
                    .columns
                    .get(column)
                    .iter()
                    .for_each(|&row| rows.close(row as usize, &mut columns));
                columns.close(column, &mut rows);
                is_smaller = true;
            }
        }
        let open = rows.is_open;
        if is_smaller {
            self.without(&decisions, open).expect("reductions keep a part feasible")
        } else {
            self
        }
    }
}

impl Cover {
    /// The columns that cost more than the cheapest column of each of their rows together.
    fn dearer_than_their_rows(&self) -> Vec<usize> {
        if self.uniform_cost().is_some() {
            return Vec::new();
        }
        let cheapest = self.cheapest_by_row();
        let is_dearer = |&column: &usize| {
            let apart: f64 =
                self.columns.get(column).iter().map(|&row| cheapest[row as usize]).sum();
            self.costs[column] > apart * (1.0 + SHORT_SUM)
        };
        (0..self.costs.len()).filter(is_dearer).collect()
    }
}
