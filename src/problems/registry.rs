//! A problem with its type erased, so that commands can pick one by name.

use std::sync::Arc;

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use serde_json::Value;

use super::instance::methods_of;
use super::{Instance, MethodInfo, Problem};
use crate::io::Input;
use crate::solve::Sense;
use crate::{Error, Result};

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
    pub fn of<P: Problem>() -> Self {
        Self {
            name: P::NAME,
            about: P::ABOUT,
            example: P::EXAMPLE,
            sense: P::SENSE,
            sense_under: |flags| {
                P::Options::from_arg_matches(flags)
                    .map_or(P::SENSE, |options| P::sense_under(&options))
            },
            methods: || methods_of::<P>().iter().map(|method| method.about).collect(),
            add_flags: |command| P::Options::augment_args(command).mut_args(allow_any_label),
            load: load::<P>,
        }
    }

    pub fn method(&self, name: &str) -> Result<MethodInfo> {
        let methods = (self.methods)();
        methods.iter().find(|method| method.name == name).copied().ok_or_else(|| {
            let names: Vec<_> = methods.iter().map(|method| method.name).collect();
            Error::usage(format!(
                "{} has no method '{name}'; it has {}",
                self.name,
                names.join(", ")
            ))
        })
    }
}

/// A label may start with a hyphen.
fn allow_any_label(flag: Arg) -> Arg {
    let takes_labels =
        flag.get_value_names().is_some_and(|names| names[0] == "LIST" || names[0] == "VERTEX");
    if takes_labels { flag.allow_hyphen_values(true) } else { flag }
}

fn load<P: Problem>(input: &Input, flags: &ArgMatches, seed: u64) -> Result<Instance> {
    let options = P::Options::from_arg_matches(flags).map_err(Error::usage)?;
    let mut instance = Instance::new(Arc::new(P::load(input, &options, seed)?));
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
