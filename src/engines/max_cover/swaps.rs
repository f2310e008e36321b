//! Local search that exchanges one column for another.

use super::residual::Residual;
use crate::solve::Run;

/// A swap must gain this share of the weight that it moves, or rounding could cause a cycle.
const LEAST_GAIN: f64 = 1e-9;

/// A choice of free columns that no swap improves, and its loss.
pub(super) fn improve(residual: &Residual, mut chosen: Vec<u32>, run: &Run) -> (Vec<u32>, f64) {
    let mut cover = Cover::new(residual, &chosen);
    let mut shared = vec![0.0; chosen.len() + 2];
    let count = residual.column_count();
    let mut column = 0;
    let mut unchanged = 0;
    while unchanged < count && !chosen.is_empty() && !run.should_stop() {
        column = (column + 1) % count;
        unchanged += 1;
        if cover.is_chosen[column] {
            continue;
        }
        shared.fill(0.0);
        for &row in residual.rows_of.get(column) {
            shared[cover.holder[row as usize] as usize] += residual.weights[row as usize];
        }
        let gain = residual.own[column] + shared[NOBODY as usize];
        let costs = cover
            .sole
            .iter()
            .zip(&shared)
            .skip(FIRST_SLOT as usize)
            .map(|(sole, shared)| sole - shared);
        let (slot, cost) =
            costs.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).expect("the choice is not empty");

        if gain - cost > LEAST_GAIN * (gain + cover.sole[slot + FIRST_SLOT as usize]) {
            cover.toggle(chosen[slot], slot);
            chosen[slot] = column as u32;
            cover.toggle(chosen[slot], slot);
            cover.add_up(&chosen);
            unchanged = 0;
        }
    }
    (chosen, cover.loss())
}

/// The loss of a choice of free columns.
pub(super) fn loss(residual: &Residual, chosen: &[u32]) -> f64 {
    Cover::new(residual, chosen).loss()
}

/// Who holds a row: nobody, several columns, or the one in a slot of the choice.
const NOBODY: u32 = 0;
const SEVERAL: u32 = 1;
const FIRST_SLOT: u32 = 2;

struct Cover<'a> {
    residual: &'a Residual,
    is_chosen: Vec<bool>,
    /// For each row, how many chosen columns cover it, and the xor of their slots.
    covering: Vec<(u32, u32)>,
    holder: Vec<u32>,
    /// The weight that each holder has.
    sole: Vec<f64>,
}

impl<'a> Cover<'a> {
    fn new(residual: &'a Residual, chosen: &[u32]) -> Self {
        let mut cover = Self {
            residual,
            is_chosen: vec![false; residual.column_count()],
            covering: vec![(0, 0); residual.rows.len()],
            holder: vec![NOBODY; residual.rows.len()],
            sole: vec![0.0; chosen.len() + 2],
        };
        chosen.iter().enumerate().for_each(|(slot, &column)| cover.toggle(column, slot));
        cover.add_up(chosen);
        cover
    }

    fn toggle(&mut self, column: u32, slot: usize) {
        self.is_chosen[column as usize] ^= true;
        let change = if self.is_chosen[column as usize] { 1 } else { -1 };
        for &row in self.residual.rows_of.get(column as usize) {
            let (count, slots) = &mut self.covering[row as usize];
            *count = count.wrapping_add_signed(change);
            *slots ^= slot as u32;
            self.holder[row as usize] =
                if *count == 1 { FIRST_SLOT + *slots } else { (*count).min(SEVERAL) };
        }
    }

    /// Sums afresh, since running totals drift when weights differ by many magnitudes.
    fn add_up(&mut self, chosen: &[u32]) {
        for (sole, (&column, holder)) in
            self.sole[FIRST_SLOT as usize..].iter_mut().zip(chosen.iter().zip(FIRST_SLOT..))
        {
            let rows = self.residual.rows_of.get(column as usize).iter().map(|&row| row as usize);
            let held =
                rows.map(
                    |row| if self.holder[row] == holder { self.residual.weights[row] } else { 0.0 },
                );
            *sole = self.residual.own[column as usize] + held.sum::<f64>();
        }
    }

    fn loss(&self) -> f64 {
        let rows = self
            .residual
            .weights
            .iter()
            .zip(&self.holder)
            .filter(|(_, holder)| **holder == NOBODY)
            .map(|(weight, _)| weight);
        let own = self
            .residual
            .own
            .iter()
            .zip(&self.is_chosen)
            .filter(|(_, chosen)| !**chosen)
            .map(|(own, _)| own);
        self.residual.lost + rows.chain(own).sum::<f64>()
    }
}
