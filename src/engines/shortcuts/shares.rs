//! The bound of the search: each candidate's share in each pair that it can help.
//!
//! Whatever set of at most `left` candidates brings a pair to its limit has shares that add up to 1
//! or more. So the `left` largest totals of weighted shares bound the gain.

use super::kernels::{LANES, Matrix, Strips, for_each_at_most, lanes, least};
use super::node::{Node, Slot};
use super::problem::Payoff;
use super::tables::OpenPair;
use crate::base::simd::vectorised;
use crate::engines::budget::{Budget, Decision};
use crate::engines::majorants::Majorant;
use crate::solve::Run;

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub slot: Slot,
    /// The part of the way to the limit that the candidate saves; 1 if it suffices alone.
    pub share: f32,
}

/// A sparse matrix with a row for each pair that can still gain.
#[derive(Debug)]
pub(super) struct Shares {
    payoff: Payoff,
    left: usize,
    pub pairs: Vec<OpenPair>,
    /// The most that each row can gain.
    pub weights: Vec<f64>,
    starts: Vec<usize>,
    entries: Vec<Entry>,
    /// By slot: the weighted sum of its shares.
    pub totals: Vec<f64>,
    /// By slot: the weight of the rows for which it suffices alone.
    alone: Vec<f64>,
}

/// A pair's rows of the two tables, with the other candidates on a path split between them in one
/// way.
type Split<'a> = (&'a [f32], &'a [f32]);

impl Shares {
    /// For two or more candidates `left`; `None` if the run is stopped first.
    pub fn new(node: &Node, left: usize, run: &Run) -> Option<Self> {
        let [onward, backward] = Strips::both_ways(&node.between, node.column_count());
        let to = layers(&node.to, &onward, left, run)?;
        let from = layers(&node.from, &backward, left, run)?;
        let mut shares = Self {
            payoff: node.payoff,
            left,
            pairs: Vec::with_capacity(node.open.len()),
            weights: Vec::with_capacity(node.open.len()),
            starts: vec![0],
            entries: Vec::with_capacity(node.open.len() * node.candidates.len().min(32)),
            totals: vec![0.0; node.candidates.len()],
            alone: vec![0.0; node.candidates.len()],
        };
        vectorised(
            #[inline(always)]
            || {
                let mut splits = Vec::with_capacity(left);
                let mut scratch = vec![0; node.column_count()];
                for pair in node.open.iter().take_while(|_| !run.should_stop()) {
                    splits.clear();
                    for (to, from) in to.iter().zip(from.iter().rev()) {
                        splits.push((
                            to.row(pair.origin as usize),
                            from.row(pair.destination as usize),
                        ));
                    }
                    // Known lengths let the compiler unroll the cases that most nodes have.
                    let columns = match splits[..] {
                        [a, b] => helpers(&[a, b], pair.limit, &mut scratch),
                        [a, b, c] => helpers(&[a, b, c], pair.limit, &mut scratch),
                        _ => helpers(&splits, pair.limit, &mut scratch),
                    };
                    if !columns.is_empty() {
                        shares.add_row(node, pair, &splits, columns);
                    }
                }
            },
        );
        (!run.should_stop()).then_some(shares)
    }

    #[inline(always)]
    fn add_row(&mut self, node: &Node, pair: &OpenPair, splits: &[Split], columns: &[u32]) {
        let to = splits[0].0;
        let from = splits[splits.len() - 1].1;
        let start = self.entries.len();
        let limit = pair.limit;
        let up = 1.0 + node.rounding;
        let savings = &node.savings[..];
        let side_bits = node.sides - 1;
        let terms = columns.iter().map(|&column| {
            let slot = column >> side_bits;
            let column = column as usize;
            (slot, column, savings[slot as usize], to[column] + from[column] - limit)
        });
        let mut weight = pair.weight;
        if self.payoff == Payoff::Threshold {
            self.entries.extend(terms.map(|(slot, _, saving, excess)| Entry {
                slot,
                share: least(1.0, up * saving / (saving + excess.max(0.0))),
            }));
        } else {
            let mut most = f32::MIN_POSITIVE;
            self.entries.extend(terms.map(|(slot, column, saving, excess)| {
                let reach = limit
                    - splits.iter().map(|(to, from)| to[column] + from[column]).fold(limit, least);
                most = most.max(reach);
                Entry {
                    slot,
                    share: reach * least(1.0, up * saving / (reach + (excess + saving).max(0.0))),
                }
            }));
            weight *= f64::from(most);
            self.entries[start..].iter_mut().for_each(|entry| entry.share /= most);
        }
        if node.sides > 1 {
            self.merge_sides(start);
        }
        let row = &self.entries[start..];
        adjust(&mut self.totals, row, weight, f64::from);
        if self.left == 2 {
            adjust(&mut self.alone, row, weight, |share| f64::from(share >= 1.0));
        }
        self.pairs.push(*pair);
        self.weights.push(weight);
        self.starts.push(self.entries.len());
    }

    /// A path takes one side of a candidate at most, so the larger share stands for both.
    fn merge_sides(&mut self, start: usize) {
        let mut last = start;
        for next in start + 1..self.entries.len() {
            let kept = self.entries[last];
            let mut entry = self.entries[next];
            if entry.slot == kept.slot {
                entry.share = entry.share.max(kept.share);
            } else {
                last += 1;
            }
            self.entries[last] = entry;
        }
        self.entries.truncate(last + 1);
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[Entry] {
        &self.entries[self.starts[row]..self.starts[row + 1]]
    }

    /// The majorant from some `rows` that is least at `point`.
    pub fn majorant_at(&self, rows: &[usize], value: f64, point: &[f64]) -> Majorant {
        let mut majorant = Majorant { constant: value, gains: vec![0.0; point.len()] };
        for &row in rows {
            let entries =
                self.row(row).iter().map(|entry| (entry.slot as usize, f64::from(entry.share)));
            if entries.clone().map(|(slot, share)| share * point[slot]).sum::<f64>() >= 1.0 {
                majorant.constant += self.weights[row];
            } else {
                entries.for_each(|(slot, share)| majorant.gains[slot] += self.weights[row] * share);
            }
        }
        majorant
    }

    /// The entries by slot.
    pub fn columns(&self) -> Columns {
        let mut starts = vec![0; self.totals.len() + 1];
        self.entries.iter().for_each(|entry| starts[entry.slot as usize + 1] += 1);
        for slot in 0..self.totals.len() {
            starts[slot + 1] += starts[slot];
        }
        let mut next = starts.clone();
        let mut cells = vec![Cell::default(); self.entries.len()];
        for row in 0..self.pairs.len() {
            for entry in self.row(row) {
                cells[next[entry.slot as usize]] = Cell { row: row as u32, share: entry.share };
                next[entry.slot as usize] += 1;
            }
        }
        Columns { starts, cells }
    }

    /// The bound once the candidate with this `column` is chosen, without touching a distance:
    /// returns what it gains for certain, and sets the `totals` of the others.
    pub fn after(&self, column: &[Cell], totals: &mut Vec<f64>) -> f64 {
        let is_last = self.left == 2 && self.payoff == Payoff::Threshold;
        totals.clone_from(if is_last { &self.alone } else { &self.totals });
        let mut gain = 0.0;
        for cell in column {
            let weight = self.weights[cell.row as usize];
            let rest = 1.0 - cell.share;
            let row = self.row(cell.row as usize);
            if self.payoff == Payoff::Saving || rest <= 0.0 {
                gain += weight * f64::from(cell.share);
            }
            // Differences are taken in double precision, since rounding one down would make the
            // bound too low.
            let replaced = |share: f32, new: f32| f64::from(new) - f64::from(share);
            match (self.payoff, is_last, rest > 0.0) {
                (Payoff::Saving, ..) => {
                    adjust(totals, row, weight, |share| replaced(share, least(share, rest)))
                }
                (_, true, true) => {
                    adjust(totals, row, weight, |share| f64::from((share >= rest) & (share < 1.0)))
                }
                (_, true, false) => adjust(totals, row, weight, |share| -f64::from(share >= 1.0)),
                (_, false, true) => {
                    adjust(totals, row, weight, |share| replaced(share, least(1.0, share / rest)))
                }
                (_, false, false) => adjust(totals, row, weight, |share| replaced(share, 0.0)),
            }
        }
        gain
    }
}

#[inline(always)]
fn adjust(totals: &mut [f64], row: &[Entry], weight: f64, change: impl Fn(f32) -> f64) {
    for entry in row {
        totals[entry.slot as usize] += weight * change(entry.share);
    }
}

/// The columns on some walk within `limit`.
#[inline(always)]
fn helpers<'a>(splits: &[Split], limit: f32, scratch: &'a mut [u32]) -> &'a [u32] {
    let mut count = 0;
    for_each_at_most(
        scratch.len(),
        limit,
        #[inline(always)]
        |first| {
            let mut best = [f32::INFINITY; LANES];
            for (to, from) in splits {
                let to = lanes(to, first);
                let from = lanes(from, first);
                for lane in 0..LANES {
                    best[lane] = least(best[lane], to[lane] + from[lane]);
                }
            }
            best
        },
        #[inline(always)]
        |column| {
            scratch[count] = column as u32;
            count += 1;
        },
    );
    &scratch[..count]
}

/// The table `direct` with at most 0, 1, … `left - 1` further candidates on the way.
fn layers(direct: &Matrix, steps: &Strips, left: usize, run: &Run) -> Option<Vec<Matrix>> {
    let mut layers = vec![direct.clone()];
    for below in 0..left - 1 {
        layers.push((!run.should_stop()).then(|| layers[below].extended(steps))?);
    }
    Some(layers)
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cell {
    pub row: u32,
    pub share: f32,
}

#[derive(Debug)]
pub(super) struct Columns {
    starts: Vec<usize>,
    cells: Vec<Cell>,
}

impl Columns {
    pub fn get(&self, slot: Slot) -> &[Cell] {
        &self.cells[self.starts[slot as usize]..self.starts[slot as usize + 1]]
    }
}

/// Keeps the `slots` that are in some set of `size` whose `totals` reach `need`, and returns the
/// best such sum.
pub(super) fn keep_promising(slots: &mut Vec<Slot>, totals: &[f64], size: usize, need: f64) -> f64 {
    let gains: Vec<f64> = slots.iter().map(|&slot| totals[slot as usize]).collect();
    let Some(best) = Budget::exactly(size).best(&gains, &vec![Decision::Free; gains.len()]) else {
        slots.clear();
        return f64::NEG_INFINITY;
    };
    let mut bounds = (0..gains.len()).map(|place| best.total - best.penalty(place, Decision::In));
    slots.retain(|_| bounds.next().is_some_and(|bound| bound >= need));
    best.total
}
