//! The integer program.

use std::fmt::Display;

use super::instance::{Cover, Found};
use crate::Result;
use crate::mip::{self, Event, Model};
use crate::solve::{Item, Run, Sense};

impl Cover {
    /// A binary for each column that is not empty, which puts `Item::Single(column)` in the
    /// solution.
    pub fn model<C: Display, R: Display>(
        &self,
        column_name: impl Fn(u32) -> C,
        row_name: impl Fn(u32) -> R,
    ) -> Model {
        let mut model = Model::new(Sense::Min);
        let mut variables = Vec::new();
        for ((rows, &cost), column) in self.columns.iter().zip(&self.costs).zip(0..) {
            let name = column_name(column);
            variables.push(
                (!rows.is_empty()).then(|| {
                    model.decision(format_args!("take_{name}"), cost, Item::Single(column))
                }),
            );
        }
        let mut misses = Vec::new();
        for (columns, row) in self.rows.iter().zip(0..) {
            let name = row_name(row);
            let miss = (!self.is_mandatory(row as usize))
                .then(|| model.continuous(format_args!("miss_{name}"), 0.0..=1.0, 0.0));
            misses.extend(miss.map(|miss| (miss, self.weights[row as usize])));
            let terms = columns.iter().filter_map(|&column| variables[column as usize]).chain(miss);
            model.at_least(
                format_args!("cover_{name}"),
                terms.map(|variable| (variable, 1.0)),
                1.0,
            );
        }
        if !misses.is_empty() {
            model.at_most("missed", misses, self.spare);
        }
        model
    }

    /// Solves the model over the columns that are `allowed`, which include the cover `start`.
    pub(super) fn solve_model(
        &self,
        allowed: &[bool],
        start: &[u32],
        run: &Run,
        report: impl Fn(Found) + Sync,
    ) -> Result<()> {
        let rows = self
            .rows
            .iter()
            .map(|row| row.iter().copied().filter(|&column| allowed[column as usize]))
            .collect();
        let core = Self::weighted(self.costs.clone(), rows, self.weights.clone(), self.spare);
        let model = core.model(|column| column, |row| row);
        let start = Item::singles(start.iter().copied());
        mip::solve(&model, run, Some(&start), |event| match event {
            Event::Solution(values) => {
                let columns =
                    Item::only_singles(&model.decode(values)).expect("the decisions are columns");
                if self.hits(&columns).1 <= self.spare {
                    report(Found::Cover(&columns));
                }
            }
            Event::Bound(bound) => report(Found::Bound(bound)),
        })
        .map(drop)
    }
}
