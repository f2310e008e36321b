//! A node of the search: the distances that matter to the candidates still in play, packed into
//! dense tables.

use rayon::prelude::*;

use super::buckets::Point;
use super::graph::{Direction, Shortcut};
use super::kernels::{Matrix, for_each_at_most, lanes, lower};
use super::problem::Payoff;
use super::tables::{DistanceTables, OpenPair, UNDERFLOW, shorten};
use crate::base::simd::vectorised;

/// A candidate's place in one node. Slot `s` owns the columns from `s * sides` on, one for each of
/// its arcs.
pub(super) type Slot = u32;

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub payoff: Payoff,
    pub rounding: f32,
    /// 2 if any shortcut runs both ways, else 1.
    pub sides: usize,
    /// The slot at the root of each candidate in play. The tables may have further columns, which
    /// mean nothing.
    pub candidates: Vec<Slot>,
    /// By slot.
    pub savings: Vec<f32>,
    /// From each origin to the end of each arc, over that arc.
    pub to: Matrix,
    /// From the end of each arc to each destination.
    pub from: Matrix,
    /// From the end of each arc to the end of each other, over the latter. Empty if the budget is
    /// 1.
    pub between: Matrix,
    pub open: Vec<OpenPair>,
    /// At least the objective of what is chosen.
    pub value: f64,
}

impl Node {
    /// The node in which nothing is chosen; `None` if the run is stopped first.
    pub fn root(tables: DistanceTables, shortcuts: &[Shortcut]) -> Option<Self> {
        let sides = Self::sides(shortcuts);
        let arcs_of = |shortcut: &Shortcut| {
            let length = tables.scaled(shortcut.after);
            // A missing side is an arc that is never worth taking.
            let missing = (shortcut.arc.0, shortcut.arc.1, tables.scaled(f64::INFINITY));
            shortcut
                .arcs()
                .map(move |(tail, head)| (tail, head, length))
                .chain([missing])
                .take(sides)
        };
        let arcs: Vec<(Point, Point, f32)> = shortcuts.iter().flat_map(arcs_of).collect();
        let over_each_arc = |cells: &mut [f32], row: &[f32]| {
            cells
                .iter_mut()
                .zip(&arcs)
                .for_each(|(cell, &(tail, _, length))| *cell = row[tail as usize] + length);
        };
        let mut to = Matrix::new(tables.forward.len(), arcs.len());
        to.rows_mut().zip(&tables.forward).for_each(|(cells, row)| over_each_arc(cells, row));
        let mut from = Matrix::new(tables.backward.len(), arcs.len());
        for (cells, row) in from.rows_mut().zip(&tables.backward) {
            cells.iter_mut().zip(&arcs).for_each(|(cell, arc)| *cell = row[arc.1 as usize]);
        }
        let mut between =
            Matrix::new(if tables.problem.budget > 1 { arcs.len() } else { 0 }, arcs.len());
        between.rows_mut().zip(&arcs).par_bridge().try_for_each(|(cells, arc)| {
            (!tables.run.should_stop()).then(|| {
                over_each_arc(cells, &tables.row(Direction::Forward, arc.1, f64::INFINITY))
            })
        })?;
        let payoff = tables.problem.payoff;
        // A saving is a difference of distances, so its rounding error grows with them.
        let lengths =
            tables.open.iter().map(|pair| pair.weight * f64::from(pair.distance + UNDERFLOW));
        let slack = if payoff == Payoff::Saving {
            2.0 * f64::from(tables.rounding) * lengths.sum::<f64>()
        } else {
            0.0
        };
        Some(Self {
            payoff,
            rounding: tables.rounding,
            sides,
            candidates: (0..shortcuts.len() as Slot).collect(),
            savings: shortcuts.iter().map(|shortcut| tables.saving(shortcut)).collect(),
            to,
            from,
            between,
            value: tables.value + slack,
            open: tables.open,
        })
    }

    pub fn sides(shortcuts: &[Shortcut]) -> usize {
        1 + usize::from(shortcuts.iter().any(|shortcut| shortcut.back.is_some()))
    }

    pub fn column_count(&self) -> usize {
        self.candidates.len() * self.sides
    }

    /// The node that adds `chosen` and keeps only the candidates `kept`, in that order, and the
    /// pairs `open`.
    pub fn child(&self, chosen: &[Slot], kept: &[Slot], open: &[OpenPair]) -> Self {
        let sides = self.sides as u32;
        let columns: Vec<u32> =
            kept.iter().chain(chosen).flat_map(|slot| slot * sides..(slot + 1) * sides).collect();
        let mut open = open.to_vec();
        let origins = renumber(open.iter_mut().map(|pair| &mut pair.origin));
        let destinations = renumber(open.iter_mut().map(|pair| &mut pair.destination));
        let mut child = Self {
            candidates: kept.iter().map(|&slot| self.candidates[slot as usize]).collect(),
            savings: kept.iter().map(|&slot| self.savings[slot as usize]).collect(),
            to: self.to.select(&origins, &columns),
            from: self.from.select(&destinations, &columns),
            between: self
                .between
                .select(if self.between.is_empty() { &[] } else { &columns }, &columns),
            open,
            ..*self
        };
        (child.column_count()..columns.len()).rev().for_each(|column| child.add_arc(column));
        child
    }

    /// What each candidate would gain by itself.
    pub fn gains(&self) -> Vec<f64> {
        let mut gains = vec![0.0; self.column_count()];
        vectorised(
            #[inline(always)]
            || {
                for pair in &self.open {
                    let to = self.to.row(pair.origin as usize);
                    let from = self.from.row(pair.destination as usize);
                    for_each_at_most(
                        gains.len(),
                        pair.limit,
                        #[inline(always)]
                        |first| {
                            let to = lanes(to, first);
                            let from = lanes(from, first);
                            std::array::from_fn(|lane| to[lane] + from[lane])
                        },
                        #[inline(always)]
                        |column| gains[column] += pair.gain(self.payoff, to[column] + from[column]),
                    );
                }
            },
        );
        gains.chunks(self.sides).map(|sides| sides.iter().sum()).collect()
    }

    /// Adds the arc of a column, and updates the columns before it.
    fn add_arc(&mut self, column: usize) {
        self.value += shorten(&mut self.open, self.payoff, |pair| {
            self.to.row(pair.origin as usize)[column]
                + self.from.row(pair.destination as usize)[column]
        });
        let onward = self.between.row(column).to_vec();
        let mut towards = vec![f32::INFINITY; onward.len()];
        towards[..column]
            .iter_mut()
            .enumerate()
            .for_each(|(row, cell)| *cell = self.between.row(row)[column]);
        vectorised(
            #[inline(always)]
            || {
                for row in self.to.rows_mut().chain(self.between.rows_mut().take(column)) {
                    let start = row[column];
                    lower(row, start, &onward);
                }
                for row in self.from.rows_mut() {
                    let rest = row[column];
                    lower(row, rest, &towards);
                }
            },
        );
    }
}

/// Numbers the distinct `rows` from 0 in place, and returns their old numbers.
fn renumber<'a>(rows: impl Iterator<Item = &'a mut u32>) -> Vec<u32> {
    let mut old = Vec::new();
    let mut new = Vec::new();
    for row in rows {
        if new.len() <= *row as usize {
            new.resize(*row as usize + 1, u32::MAX);
        }
        if new[*row as usize] == u32::MAX {
            new[*row as usize] = old.len() as u32;
            old.push(*row);
        }
        *row = new[*row as usize];
    }
    old
}
