//! The optima that a study says are known.

use toml::Value;

use super::Planner;
use super::suite::{Study, unknown};
use crate::Result;
use crate::bench::log::Run;

impl Planner<'_> {
    /// Gives each of a study's runs its known optimum. An entry is a number, or a table of numbers
    /// by k.
    pub(super) fn attach_optima(&self, study: &Study, runs: &mut [&mut Run]) -> Result<()> {
        for (name, place) in
            study.optima.iter().filter(|(name, _)| !self.left_out.borrow().contains(name))
        {
            let error = |cause: String| self.source.error(place, cause);
            if runs.iter().all(|run| run.instance != *name) {
                let mut known: Vec<_> = runs.iter().map(|run| run.instance.as_str()).collect();
                known.dedup();
                return Err(error(unknown("instance", name, known)));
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
                    run.instance == *name && (k.is_none() || run.parameters.get("k") == k)
                };
                let meant: Vec<_> = runs.iter_mut().filter(|run| is_meant(run)).collect();
                if meant.iter().any(|run| run.parameters != meant[0].parameters) {
                    return Err(error(format!(
                        "{name} is run with several values of an option, so one optimum cannot \
                         hold"
                    )));
                }
                if meant.is_empty() {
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
