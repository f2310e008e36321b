//! What a choice of items must meet.

use std::ops::RangeInclusive;

use crate::solve::requirements::noise;
use crate::solve::{Item, Requirements};

/// Where an item stands at a node of a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decision {
    Free,
    In,
    Out,
}

pub(crate) fn count(decisions: &[Decision], wanted: Decision) -> usize {
    decisions.iter().filter(|&&decision| decision == wanted).count()
}

#[derive(Clone, Debug)]
pub(crate) struct Budget {
    pub(super) least: usize,
    pub(super) most: usize,
    pub(super) rows: Vec<SideRow>,
    /// Each item's group, and the most items that one group may give.
    pub(super) groups: Option<(Vec<u32>, usize)>,
}

/// A requirement on the items that are still to be chosen.
#[derive(Clone, Debug)]
pub(super) struct SideRow {
    pub amounts: Vec<f64>,
    /// Both ends allow for all the rounding that the requirement itself forgives.
    pub lower: f64,
    pub upper: f64,
}

impl Budget {
    pub fn exactly(count: usize) -> Self {
        Self::within(count..=count)
    }

    pub fn at_most(count: usize) -> Self {
        Self::within(0..=count)
    }

    pub fn within(counts: RangeInclusive<usize>) -> Self {
        Self { least: *counts.start(), most: *counts.end(), rows: Vec::new(), groups: None }
    }

    /// Adds the requirements on a choice among `items` that is joined by the `fixed` ones. Those do
    /// not count among the items.
    pub fn requiring(
        mut self,
        requirements: &Requirements,
        items: &[Item],
        fixed: &[Item],
    ) -> Self {
        for requirement in requirements.rows() {
            let amounts: Vec<f64> = items.iter().map(|&item| requirement.amount(item)).collect();
            let fixed_size: f64 = fixed.iter().map(|&item| requirement.amount(item).abs()).sum();
            let sizes: f64 = amounts.iter().map(|amount| amount.abs()).sum();
            let slack = 2.0 * noise(fixed_size + sizes);
            let used = requirement.sum(fixed);
            let (lower, upper) = requirement.range();
            self.rows.push(SideRow {
                amounts,
                lower: lower - used - slack,
                upper: upper - used + slack,
            });
        }
        self
    }

    /// Allows at most `cap` of the items that have the same entry in `groups`.
    pub fn capping(self, groups: Vec<u32>, cap: usize) -> Self {
        Self { groups: Some((groups, cap)), ..self }
    }

    /// Whether only the number of items is limited.
    pub fn is_count(&self) -> bool {
        self.rows.is_empty() && self.groups.is_none()
    }

    /// Each requirement's amounts, and the least and the greatest sum that it allows.
    pub fn side_rows(&self) -> impl Iterator<Item = (&[f64], f64, f64)> {
        self.rows.iter().map(|row| (&row.amounts[..], row.lower, row.upper))
    }

    /// No choice has more items.
    pub fn most_items(&self) -> usize {
        let fitting = |mut amounts: Vec<f64>, limit: f64| {
            amounts.sort_by(f64::total_cmp);
            let sums = amounts.iter().scan(0.0, |sum, amount| {
                *sum += amount;
                Some(*sum)
            });
            sums.zip(1..).filter(|&(sum, _)| sum <= limit).last().map_or(0, |last| last.1)
        };
        let of_row = |row: &SideRow| {
            let negated = row.amounts.iter().map(|amount| -amount).collect();
            fitting(row.amounts.clone(), row.upper).min(fitting(negated, -row.lower))
        };
        self.rows.iter().map(of_row).fold(self.most, usize::min)
    }

    /// Whether these distinct items are a whole choice that fits.
    pub fn allows(&self, chosen: &[u32]) -> bool {
        let holds = |row: &SideRow| (row.lower..=row.upper).contains(&row.sum(chosen));
        let is_within = |(groups, cap): &(Vec<u32>, usize)| {
            let mut used: Vec<u32> = chosen.iter().map(|&item| groups[item as usize]).collect();
            used.sort_unstable();
            used.chunk_by(|a, b| a == b).all(|same| same.len() <= *cap)
        };
        (self.least..=self.most).contains(&chosen.len())
            && self.rows.iter().all(holds)
            && self.groups.iter().all(is_within)
    }

    /// Whether a choice that fits still does with `better` in place of `worse`.
    pub fn can_replace(&self, better: usize, worse: usize) -> bool {
        let is_no_worse = |row: &SideRow| {
            let change = row.amounts[better] - row.amounts[worse];
            (change <= 0.0 || row.upper.is_infinite()) && (change >= 0.0 || row.lower.is_infinite())
        };
        self.rows.iter().all(is_no_worse)
            && self.groups.iter().all(|(of, _)| of[better] == of[worse])
    }

    /// The room that each group has left after the items that are in; `None` if one is over.
    pub(super) fn group_room(&self, decisions: &[Decision]) -> Option<Vec<usize>> {
        let Some((groups, cap)) = &self.groups else { return Some(Vec::new()) };
        let mut room = vec![*cap; groups.iter().max().map_or(0, |&last| last as usize + 1)];
        for (&group, _) in
            groups.iter().zip(decisions).filter(|(_, decision)| **decision == Decision::In)
        {
            room[group as usize] = room[group as usize].checked_sub(1)?;
        }
        Some(room)
    }
}

impl SideRow {
    pub fn sum(&self, items: &[u32]) -> f64 {
        items.iter().map(|&item| self.amounts[item as usize]).sum()
    }
}

pub(super) fn positions(decisions: &[Decision], wanted: Decision) -> Vec<u32> {
    (0..decisions.len() as u32).filter(|&item| decisions[item as usize] == wanted).collect()
}
