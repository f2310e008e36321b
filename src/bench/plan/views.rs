//! Checks the tables and plots that a study asks for.

use clap::Command;
use toml::{Spanned, Value};

use super::methods::Variant;
use super::planner::Planner;
use super::suite::{Study, unknown};
use crate::Result;
use crate::bench::grouping::slug;
use crate::bench::layout::{Aggregate, OPTIMUM, PlotView, Quantity, TableView, Views};

/// One table or plot of a study.
struct Checker<'a> {
    planner: &'a Planner<'a>,
    variants: &'a [Variant],
    solve: &'a Command,
    place: Spanned<Value>,
}

impl Planner<'_> {
    pub(super) fn add_views(
        &self,
        study: &Study,
        variants: &[Variant],
        solve: &Command,
    ) -> Result<()> {
        let checker = |span| Checker {
            planner: self,
            variants,
            solve,
            place: Spanned::new(span, Value::from("")),
        };
        let mut views = Views::default();
        for written in &study.table {
            let checker = checker(written.span());
            let TableView { name, caption, rows, columns, values, methods, total } =
                written.get_ref().clone();
            checker.name(
                &name,
                |views| views.tables.iter().map(|table| &table.name).collect(),
                &views,
            )?;
            checker.parameters(rows.iter().chain(&columns))?;
            checker.methods(methods.iter().flatten())?;
            if values.is_empty() {
                return Err(self.source.error(written, "a table needs `values`"));
            }
            let values =
                values.into_iter().map(|value| checker.quantity(value)).collect::<Result<_>>()?;
            views.tables.push(TableView { name, caption, rows, columns, values, methods, total });
        }
        for written in &study.plot {
            let checker = checker(written.span());
            let PlotView { name, caption, each, x, y, methods, log } = written.get_ref().clone();
            checker.name(
                &name,
                |views| views.plots.iter().map(|plot| &plot.name).collect(),
                &views,
            )?;
            checker.parameters(&each)?;
            checker.methods(methods.iter().flatten())?;
            views.plots.push(PlotView {
                name,
                caption,
                each,
                x,
                y: checker.quantity(y)?,
                methods,
                log,
            });
        }
        self.layout.borrow_mut().studies.insert(study.name().to_owned(), views);
        Ok(())
    }
}

impl Checker<'_> {
    fn refuse<T>(&self, cause: String) -> Result<T> {
        Err(self.planner.source.error(&self.place, cause))
    }

    /// The name becomes a file and a label, so it must be the only one in the suite.
    fn name(&self, name: &str, names: fn(&Views) -> Vec<&String>, own: &Views) -> Result<()> {
        let layout = self.planner.layout.borrow();
        let mut taken = layout.studies.values().chain([own]).flat_map(names);
        if slug(name).is_empty() || taken.any(|other| slug(other) == slug(name)) {
            return self.refuse(format!(
                "'{name}' must differ from the other names in its letters a to z or its digits"
            ));
        }
        Ok(())
    }

    fn parameters<'n>(&self, names: impl IntoIterator<Item = &'n String>) -> Result<()> {
        let mut options =
            names.into_iter().filter(|name| !["instance", "seed"].contains(&name.as_str()));
        options.try_for_each(|name| self.planner.flag(self.solve, name, &self.place).map(drop))
    }

    fn methods<'n>(&self, names: impl IntoIterator<Item = &'n String>) -> Result<()> {
        let known = || self.variants.iter().map(|variant| variant.name.as_str());
        match names.into_iter().find(|name| known().all(|own| own != *name)) {
            Some(wrong) => self.refuse(unknown("listed method", wrong, known())),
            None => Ok(()),
        }
    }

    fn quantity(&self, value: Value) -> Result<Quantity> {
        let mut quantity: Quantity =
            self.planner.source.table(&Spanned::new(self.place.span(), value), "value")?;
        if quantity.value == "speed-up" {
            let baseline = self.variants.iter().find(|variant| variant.is_baseline);
            let over = quantity.relative_to.or(baseline.map(|variant| variant.name.clone()));
            quantity = Quantity {
                value: "time".to_owned(),
                name: quantity.name.or(over.as_ref().map(|over| format!("speed-up over {over}"))),
                relative_to: over,
                inverse: !quantity.inverse,
                aggregate: quantity.aggregate.or(Some(Aggregate::Geometric)),
                ..quantity
            };
        }
        let others = || quantity.relative_to.iter().chain(&quantity.minus);
        self.methods(
            others().filter(|name| *name != OPTIMUM).chain(quantity.methods.iter().flatten()),
        )?;
        if others().any(|name| name == OPTIMUM)
            && !["objective", "bound"].contains(&quantity.value.as_str())
        {
            return self
                .refuse("only an objective or a bound can be set against the optimum".to_owned());
        }
        if quantity.inverse && quantity.relative_to.is_none() {
            return self.refuse("`inverse` needs `relative-to`".to_owned());
        }
        Ok(quantity)
    }
}
