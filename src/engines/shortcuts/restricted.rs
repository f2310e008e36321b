//! The restricted problem, where a pair gains only from its best single candidate, as maximum
//! coverage.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::base::memory;
use crate::engines::max_cover::{Coverage, Found};
use crate::solve::{Item, Run};

#[derive(Debug)]
pub(crate) struct Restricted {
    candidate_count: usize,
    /// Equal rows are merged.
    rows: FxHashMap<Vec<u32>, f64>,
    bytes: usize,
}

impl Restricted {
    pub fn new(candidate_count: usize) -> Self {
        Self { candidate_count, rows: FxHashMap::default(), bytes: 0 }
    }

    /// Takes what each candidate gives one pair. Every level of gain is a row of the candidates
    /// that reach it.
    pub fn add_pair(&mut self, gains: &mut Vec<(u32, f64)>) -> Result<()> {
        const STEP: usize = 1 << 26;
        gains.retain(|entry| entry.1 > 0.0);
        gains.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
        let before = self.bytes;
        for (place, &(_, gain)) in gains.iter().enumerate() {
            let rise = gain - gains.get(place + 1).map_or(0.0, |next| next.1);
            if rise > 0.0 {
                let mut row: Vec<u32> = gains[..=place].iter().map(|entry| entry.0).collect();
                row.sort_unstable();
                row.dedup();
                let bytes = 4 * row.len() + 64;
                *self.rows.entry(row).or_insert_with(|| {
                    self.bytes += bytes;
                    0.0
                }) += rise;
            }
        }
        if self.bytes / STEP > before / STEP {
            memory::require(
                3.0 * self.bytes as f64,
                "the restricted problem",
                "use a sampling method",
            )?;
        }
        Ok(())
    }

    pub fn coverage(self) -> Coverage {
        let mut rows: Vec<_> = self.rows.into_iter().collect();
        rows.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let weights = rows.iter().map(|row| row.1).collect();
        Coverage {
            column_count: self.candidate_count,
            rows: rows.into_iter().map(|row| row.0).collect(),
            weights,
        }
    }

    /// Offers its optimum. Its bounds say nothing about the full problem, so none is reported.
    pub fn solve(
        self,
        budget: usize,
        run: &Run,
        items: impl Fn(&[u32]) -> Vec<Item> + Sync,
    ) -> Result<()> {
        run.phase("search");
        let choice = self.coverage().solve(budget, run, |found| {
            if let (Found::Choice(choice), Some(_)) = (found, run.settings.time_limit) {
                run.offer(&items(&choice.columns));
            }
        })?;
        if !run.should_stop() {
            run.detail("restricted_gain", choice.weight);
        }
        run.offer(&items(&choice.columns));
        Ok(())
    }
}
