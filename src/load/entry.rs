//! A problem with its type erased, so that commands can pick one by name.

use std::sync::Arc;

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use serde_json::Value;

use super::require;
use crate::io::Input;
use crate::problems::{Build, Catalogue, Instance, MethodInfo, Problem};
use crate::solve::Sense;
use crate::{Error, Result};

/// A problem that can be posed with flags and files.
pub(crate) trait Load: Build {
    /// The problem's own flags. They are recorded in the result.
    type Flags: Args + serde::Serialize + Send;

    /// Reads the data and the spec, and builds. `seed` is for an instance that is itself a sample.
    fn load(input: &Input, flags: &Self::Flags, seed: u64) -> Result<Self>;

    /// The sense under these flags, which may differ as maximum coverage does from set cover.
    fn sense_under(_flags: &Self::Flags) -> Sense {
        Self::SENSE
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub name: &'static str,
    pub about: &'static str,
    pub example: &'static str,
    pub sense: Sense,
    /// The sense under the flags of one job, before its instance is read.
    pub sense_under: fn(&ArgMatches) -> Sense,
    pub methods: fn() -> Vec<MethodInfo>,
    /// Adds the problem's own flags to a command.
    pub add_flags: fn(Command) -> Command,
    /// Reads an instance under those flags and a seed.
    pub load: fn(&Input, &ArgMatches, u64) -> Result<Instance>,
}

impl Entry {
    pub fn of<P: Load>() -> Self {
        Self {
            name: P::NAME,
            about: P::ABOUT,
            example: P::EXAMPLE,
            sense: P::SENSE,
            sense_under: |flags| {
                P::Flags::from_arg_matches(flags)
                    .map_or(P::SENSE, |options| P::sense_under(&options))
            },
            methods: Catalogue::of::<P>().methods,
            add_flags: |command| {
                P::Flags::augment_args(command)
                    .arg(require::flag(takes_requirements::<P>()))
                    .mut_args(allow_any_label)
            },
            load: load::<P>,
        }
    }

    pub fn method(&self, name: &str) -> Result<MethodInfo> {
        Catalogue { name: self.name, methods: self.methods }.method(name)
    }
}

/// A label may start with a hyphen.
fn allow_any_label(flag: Arg) -> Arg {
    let takes_labels =
        flag.get_value_names().is_some_and(|names| names[0] == "LIST" || names[0] == "VERTEX");
    if takes_labels { flag.allow_hyphen_values(true) } else { flag }
}

fn load<P: Load>(input: &Input, flags: &ArgMatches, seed: u64) -> Result<Instance> {
    let options = P::Flags::from_arg_matches(flags).map_err(Error::usage)?;
    let rules = require::rules(flags);
    if !rules.is_empty() && !takes_requirements::<P>() {
        return Err(Error::usage(format!(
            "{} does not take --require; closeness, median, center, service, group-harmonic, \
     set-cover, delay, coverage, betweenness, harmonic, kcore and influence do",
            P::NAME
        )));
    }
    let table = (!rules.is_empty()).then(|| require::table(flags)).transpose()?;
    let required_columns = rules.iter().map(|rule| rule.column.clone()).collect();
    let input = &Input { required_columns, ..input.clone() };
    let mut instance = Instance::new(Arc::new(P::load(input, &options, seed)?));
    table.map_or(Ok(()), |table| require::impose(&mut instance, rules, table, input))?;
    instance.notes = input.notes.clone();
    if input.graph.is_none() {
        instance.parameters.insert("file".to_owned(), input.path.to_string_lossy().into());
    }
    for recorded in [serde_json::to_value(&options), serde_json::to_value(&input.options)] {
        if let Ok(Value::Object(fields)) = recorded {
            instance.parameters.extend(fields.into_iter().filter(|(_, value)| !value.is_null()));
        }
    }
    Ok(instance)
}

/// Parses an `--epsilon` that sets the size of a sample.
pub(crate) fn accuracy(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|epsilon| *epsilon > 0.0 && *epsilon < 1.0)
        .ok_or("it must lie between 0 and 1")
}

fn takes_requirements<P: Problem>() -> bool {
    Catalogue::of::<P>().method("exact").is_ok_and(|method| method.takes_requirements)
}

/// A `-k` that only requirements can stand in for.
pub(crate) fn optional_budget(budget: Option<usize>, input: &Input) -> Result<Option<usize>> {
    if budget.is_none() && input.required_columns.is_empty() {
        return Err(Error::usage("-k (--budget) is required, unless --require limits the choice"));
    }
    Ok(budget)
}
