//! The optima that a study says are known.

use toml::Value;

use super::planner::Planner;
use super::suite::{Study, unknown};
use crate::Result;
use crate::bench::log::Run;

impl Planner<'_> {
    /// Gives each of a study's runs its known optimum. An entry is a number, or a table of numbers
    /// by k.
    pub(super) fn attach_optima(&self, study: &Study, runs: &mut [&mut Run]) -> Result<()> {
        for (name, place) in &study.optima {
            let error = |cause: String| self.source.error(place, cause);
            let known = self.instance_names.borrow();
            let is_run = runs.iter().any(|run| run.instance == *name);
            let is_absent =
                || self.layout.borrow().absent.iter().any(|absent| absent.name == *name);
            let is_narrow = self.request.filter.is_narrow();
            if !(is_run || is_absent() || is_narrow && known.contains(name)) {
                return Err(error(unknown("instance", name, known.iter().map(String::as_str))));
            }
            let entries = match place.get_ref() {
                Value::Table(by_budget) => {
                    by_budget.iter().map(|(k, value)| (Some(k), value)).collect()
                }
                value => vec![(None, value)],
            };
            for (k, value) in entries {
                let optimum = value.as_float().or(value.as_integer().map(|whole| whole as f64));
                if !optimum.is_some_and(f64::is_finite)
                    || k.is_some_and(|k| k.parse::<u64>().is_err())
                {
                    return Err(error(
                        "an optimum is a number, or a table by k such as { 2 = 99, 5 = 59 }"
                            .to_owned(),
                    ));
                }
                let is_meant = |run: &Run| {
                    run.instance == *name
                        && (k.is_none() || run.value("k") == k.map(String::as_str))
                };
                let meant: Vec<_> = runs.iter_mut().filter(|run| is_meant(run)).collect();
                if meant.iter().any(|run| run.parameters != meant[0].parameters) {
                    return Err(error(format!(
                        "{name} is run with several values of an option, so one optimum cannot \
                         hold"
                    )));
                }
                if meant.is_empty() && is_run && !is_narrow {
                    self.notes.add(format!(
                        "study '{}' has optima for values of k that it does not run",
                        study.name()
                    ));
                }
                meant.into_iter().for_each(|run| run.known_optimum = optimum);
            }
        }
        Ok(())
    }
}
