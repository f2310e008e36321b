//! Zero-half cuts for covering rows, after Caprara and Fischetti, "{0, 1/2}-Chvátal-Gomory cuts".
//!
//! Half the sum of some rows, with everything rounded up, holds for all whole values that are not
//! negative. It is broken if the right-hand sides add up to an odd number, and the slacks of the
//! rows and the values of the columns with an odd sum add up to less than 1. Such sets of rows are
//! grown greedily from each tight row, which keeps the cuts sparse.

use rand::RngExt;
use rustc_hash::FxHashSet;

use crate::base::Lists;
use crate::engines::branch_and_cut::{Relation, Relaxation};
use crate::mip::Var;
use crate::solve::{Random, Run};

/// A smaller value counts as 0.
const TINY: f64 = 1e-6;
/// Twice the amount by which a cut must be broken.
const LEAST_VIOLATION: f64 = 0.1;
const MOST_ROWS_IN_A_CUT: usize = 25;
/// A set of rows that weighs this much is given up.
const HOPELESS: f64 = 5.0;
/// Rows are picked with this much noise, so that each round finds other cuts.
const NOISE: f64 = 0.2;
/// A round adds at most one cut for every so many rows, or `FEW_CUTS`.
const ROWS_PER_CUT: usize = 4;
const FEW_CUTS: usize = 50;
/// A row goes into at most this many cuts of a round.
const MOST_USES: u8 = 3;

/// Σ factor × variable ≥ least, by ascending variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WholeRow {
    pub terms: Vec<(Var, u32)>,
    pub least: u32,
}

impl WholeRow {
    pub fn at_least(vars: impl IntoIterator<Item = Var>, least: u32) -> Self {
        Self { terms: vars.into_iter().map(|var| (var, 1)).collect(), least }
    }

    fn slack(&self, values: &[f64]) -> f64 {
        self.terms.iter().map(|&(var, factor)| f64::from(factor) * values[var.index()]).sum::<f64>()
            - f64::from(self.least)
    }

    /// Half the sum of `rows`, rounded up.
    fn halved_sum<'a>(rows: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let least = rows.clone().map(|row| row.least).sum::<u32>().div_ceil(2);
        let mut terms: Vec<(Var, u32)> = rows.flat_map(|row| &row.terms).copied().collect();
        terms.sort_unstable();
        let halved = |same: &[(Var, u32)]| {
            (same[0].0, same.iter().map(|term| term.1).sum::<u32>().div_ceil(2).min(least))
        };
        Self { terms: terms.chunk_by(|a, b| a.0 == b.0).map(halved).collect(), least }
    }
}

pub(crate) struct ZeroHalf {
    /// The model's rows, and then the cuts, which may be used in further cuts.
    rows: Vec<WholeRow>,
    model_rows: usize,
    known: FxHashSet<WholeRow>,
    random: Random,
    /// The entries visited so far.
    pub work: usize,
}

/// The rows of little slack, modulo 2, on the columns with a value.
struct Parity<'a> {
    values: &'a [f64],
    /// Each row's place among all rows, its slack, and whether its right-hand side is odd.
    rows: Vec<(usize, f64, bool)>,
    columns_of: Lists,
    rows_of: Lists,
    is_odd: Vec<bool>,
    work: usize,
}

impl ZeroHalf {
    pub fn new(rows: Vec<WholeRow>, run: &Run) -> Self {
        Self {
            model_rows: rows.len(),
            rows,
            known: FxHashSet::default(),
            random: run.random(0),
            work: 0,
        }
    }

    /// Adds cuts that the values of `lp` break.
    pub fn separate(&mut self, lp: &mut Relaxation) {
        let first = self.rows.len();
        self.find(lp.values());
        for cut in &self.rows[first..] {
            lp.add_cut(
                cut.terms.iter().map(|&(var, factor)| (var, f64::from(factor))),
                Relation::AtLeast,
                f64::from(cut.least),
            );
        }
    }

    fn find(&mut self, values: &[f64]) {
        let mut parity = Parity::new(&self.rows, values);
        let mut found = Vec::new();
        for seed in 0..parity.rows.len() as u32 {
            if let Some(set) = parity.grow(seed, &mut self.random) {
                let cut = WholeRow::halved_sum(
                    set.iter().map(|&row| &self.rows[parity.rows[row as usize].0]),
                );
                let norm: f64 = cut.terms.iter().map(|term| f64::from(term.1).powi(2)).sum();
                self.work += 40 * cut.terms.len();
                found.push((cut.slack(values) / norm.sqrt(), set, cut));
            }
        }
        self.work += parity.work;
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let most = self.rows.len() + (self.model_rows / ROWS_PER_CUT).max(FEW_CUTS);
        let mut uses = vec![0; parity.rows.len()];
        for (_, set, cut) in found {
            let is_fresh = set.iter().all(|&row| uses[row as usize] < MOST_USES);
            if self.rows.len() < most && is_fresh && self.known.insert(cut.clone()) {
                set.iter().for_each(|&row| uses[row as usize] += 1);
                self.rows.push(cut);
            }
        }
    }
}

impl<'a> Parity<'a> {
    fn new(all: &[WholeRow], values: &'a [f64]) -> Self {
        let mut rows = Vec::new();
        let mut columns_of = Lists::default();
        let mut work = 0;
        for (place, row) in all.iter().enumerate() {
            let slack = row.slack(values).max(0.0);
            work += row.terms.len();
            if slack < 1.0 - LEAST_VIOLATION {
                rows.push((place, slack, row.least % 2 == 1));
                let odd = row
                    .terms
                    .iter()
                    .filter(|(var, factor)| factor % 2 == 1 && values[var.index()] > TINY);
                columns_of.push(odd.map(|term| term.0.index() as u32));
            }
        }
        Self {
            values,
            rows,
            rows_of: columns_of.transposed(values.len()),
            columns_of,
            is_odd: vec![false; values.len()],
            work,
        }
    }

    /// What the weight of the present set would gain with `row`.
    fn change(&self, row: u32) -> f64 {
        let signed = |&column: &u32| {
            if self.is_odd[column as usize] {
                -self.values[column as usize]
            } else {
                self.values[column as usize]
            }
        };
        self.rows[row as usize].1
            + self.columns_of.get(row as usize).iter().map(signed).sum::<f64>()
    }

    /// The lightest odd set on a greedy way from `seed`, if its cut is broken.
    fn grow(&mut self, seed: u32, random: &mut Random) -> Option<Vec<u32>> {
        let mut set = Vec::new();
        let mut odd_columns: Vec<u32> = Vec::new();
        let mut weight = 0.0;
        let mut is_odd_set = false;
        let mut best = (1.0 - LEAST_VIOLATION, 0);
        let mut next = Some(seed);
        while let Some(row) = next.filter(|_| set.len() < MOST_ROWS_IN_A_CUT && weight < HOPELESS) {
            weight += self.change(row);
            is_odd_set ^= self.rows[row as usize].2;
            set.push(row);
            for &column in self.columns_of.get(row as usize) {
                self.is_odd[column as usize] ^= true;
                odd_columns.push(column);
            }
            odd_columns.retain(|&column| self.is_odd[column as usize]);
            if is_odd_set && weight < best.0 - TINY {
                best = (weight, set.len());
            }
            if best.0 < LEAST_VIOLATION {
                break;
            }
            next = None;
            let mut least = f64::INFINITY;
            for &other in odd_columns.iter().flat_map(|&column| self.rows_of.get(column as usize)) {
                let change = self.change(other);
                self.work += 4 + self.columns_of.get(other as usize).len();
                if change < least && !set.contains(&other) {
                    let change = change + NOISE * random.random::<f64>();
                    if change < least {
                        least = change;
                        next = Some(other);
                    }
                }
            }
        }
        odd_columns.iter().for_each(|&column| self.is_odd[column as usize] = false);
        set.truncate(best.1);
        (!set.is_empty()).then_some(set)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::problems::testing::{idle_run, seeded};

    #[test]
    fn an_odd_cycle_at_one_half_is_cut_off() {
        let rows = (0..7).map(|var| WholeRow::at_least([Var(var), Var((var + 1) % 7)], 1));
        let mut cuts = ZeroHalf::new(rows.collect(), &idle_run());
        cuts.find(&[0.5; 7]);
        assert_eq!(cuts.rows[7..], [WholeRow::at_least((0..7).map(Var), 4)]);
    }

    proptest! {
        #![proptest_config(seeded(100))]
        #[test]
        fn no_cut_of_any_round_loses_a_cover(
            rows in prop::collection::vec(prop::collection::btree_set(0..9_u32, 2..=4), 4..16),
            least in 1..=2_u32,
            points in prop::collection::vec(prop::collection::vec(0.0..0.6, 9), 3),
        ) {
            let row = |row: &std::collections::BTreeSet<u32>| {
                WholeRow::at_least(row.iter().copied().map(Var), least)
            };
            let mut cuts = ZeroHalf::new(rows.iter().map(row).collect(), &idle_run());
            points.iter().for_each(|values| cuts.find(values));
            for chosen in 0..1_u32 << 9 {
                let values: Vec<f64> = (0..9).map(|var| f64::from(chosen >> var & 1)).collect();
                let broken = cuts.rows.iter().position(|row| row.slack(&values) < 0.0);
                prop_assert!(broken.is_none_or(|first| first < rows.len()));
            }
        }
    }
}
