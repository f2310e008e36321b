//! Limits on sums over the chosen items, such as a money budget or a quota.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::outcome::RequirementUse;
use super::tolerance::SHORT_SUM;
use crate::backend::Relation;
use crate::base::Item;

/// The significant digits to which a sum is shown.
const DIGITS: i32 = 13;

#[derive(Clone, Debug)]
pub(crate) struct Requirement {
    /// What is summed.
    pub name: String,
    pub relation: Relation,
    pub limit: f64,
    /// An undirected edge is here both ways round.
    pub amounts: FxHashMap<Item, f64>,
    /// The amount of every other item.
    pub default: f64,
}

impl Requirement {
    pub fn amount(&self, item: Item) -> f64 {
        self.amounts.get(&item).copied().unwrap_or(self.default)
    }

    pub fn sum(&self, items: &[Item]) -> f64 {
        items.iter().map(|&item| self.amount(item)).sum::<f64>() + 0.0
    }

    /// The least and the greatest sum that meet it. One may be infinite.
    pub fn range(&self) -> (f64, f64) {
        self.relation.range(self.limit).into_inner()
    }

    /// Sums of decimals are rounded, and 0.1 + 0.2 must not exceed 0.3.
    pub fn holds(&self, items: &[Item]) -> bool {
        let size: f64 = items.iter().map(|&item| self.amount(item).abs()).sum();
        let (lower, upper) = self.range();
        (lower - noise(size)..=upper + noise(size)).contains(&self.sum(items))
    }
}

/// By how much a sum of terms whose sizes add up to `size` may miss its limit. Never a whole unit.
pub(crate) fn noise(size: f64) -> f64 {
    (SHORT_SUM * size).min(0.25)
}

impl std::fmt::Display for Requirement {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}{}{}", self.name, self.relation.symbol(), self.limit)
    }
}

/// All that a run's solutions must meet beyond their problem's own rules.
#[derive(Clone, Debug, Default)]
pub(crate) struct Requirements(Vec<Arc<Requirement>>);

impl Requirements {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &Requirement> + Clone {
        self.0.iter().map(Arc::as_ref)
    }

    pub fn push(&mut self, requirement: Requirement) {
        self.0.push(Arc::new(requirement));
    }

    /// Whether a solution may need an item just to meet them.
    pub fn may_call_for(&self, item: Item) -> bool {
        self.rows().any(|row| {
            let (lower, upper) = row.range();
            let amount = row.amount(item);
            (amount > 0.0 && lower.is_finite()) || (amount < 0.0 && upper.is_finite())
        })
    }

    /// All but the one at `position`.
    pub fn without(&self, position: usize) -> Self {
        Self([&self.0[..position], &self.0[position + 1..]].concat())
    }

    pub fn uses(&self, solution: &[Item]) -> Vec<RequirementUse> {
        // Hides the noise in sums of decimals.
        let tidy = |value: f64, size: f64| {
            let unit = 10.0_f64
                .powi(DIGITS - size.max(f64::MIN_POSITIVE).log10().ceil().max(-100.0) as i32);
            if unit > 1.0 { (value * unit).round() / unit + 0.0 } else { value }
        };
        let usage = |row: &Requirement| {
            let used = row.sum(solution);
            let size = used.abs().max(row.limit.abs());
            RequirementUse {
                requirement: row.to_string(),
                used: tidy(used, size),
                slack: tidy((row.limit - used).abs(), size),
            }
        };
        self.rows().map(usage).collect()
    }

    /// Says which requirement a whole solution breaks, if any.
    pub fn check(&self, solution: &[Item]) -> Result<(), String> {
        match self.rows().find(|row| !row.holds(solution)) {
            Some(row) => Err(format!("{row} does not hold: the sum is {}", row.sum(solution))),
            None => Ok(()),
        }
    }
}

impl std::fmt::Display for Requirements {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .write_str(&self.rows().map(Requirement::to_string).collect::<Vec<_>>().join(" and "))
    }
}
