//! A problem with its type erased, so that commands can pick one by name.

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};
use serde_json::Value;

use super::instance::methods_of;
use super::{Instance, MethodInfo, Problem};
use crate::io::{Input, ReadOptions};
use crate::notes::Notes;
use crate::solve::Sense;
use crate::{Error, Result};

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub name: &'static str,
    pub about: &'static str,
    pub example: &'static str,
    pub sense: Sense,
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
            methods: || methods_of::<P>().iter().map(|method| method.about).collect(),
            add_flags: P::Options::augment_args,
            load: load::<P>,
        }
    }

    pub fn method(&self, name: &str) -> Result<MethodInfo> {
        let methods = (self.methods)();
        methods.iter().find(|method| method.name == name).copied().ok_or_else(|| {
            let names: Vec<_> = methods.iter().map(|method| method.name).collect();
            Error::usage(format!("{} has no method '{name}'; it has {}", self.name, names.join(", ")))
        })
    }
}

impl Instance {
    /// Reads an instance of any problem. `options` are its own and the input options of the command line.
    ///
    /// ```
    /// use exactnet::{Instance, Settings, Status};
    ///
    /// let instance = Instance::read("kcore", "instances/clubs.txt", ["--core", "3", "-k", "2"])?;
    /// assert_eq!(instance.solve(&Settings::default())?.status, Status::Optimal);
    /// # Ok::<(), exactnet::Error>(())
    /// ```
    ///
    /// An instance that is itself a sample is drawn with `--seed`, which may be among the options.
    ///
    /// # Errors
    /// [`Error::Usage`] for an unknown problem or a wrong option, and [`Error::Input`] for a file that cannot be read.
    pub fn read(
        problem: &str,
        path: impl AsRef<Path>,
        options: impl IntoIterator<Item = impl Into<OsString> + Clone>,
    ) -> Result<Self> {
        let entries = super::all();
        let entry = entries.iter().find(|entry| entry.name == problem).ok_or_else(|| {
            let names: Vec<_> = entries.iter().map(|entry| entry.name).collect();
            Error::usage(format!("there is no problem '{problem}'; there are {}", names.join(", ")))
        })?;
        let seed = Arg::new("seed").long("seed").value_parser(clap::value_parser!(u64));
        let command = ReadOptions::augment_args((entry.add_flags)(Command::new(entry.name))).arg(seed);
        let flags = command.no_binary_name(true).try_get_matches_from(options).map_err(Error::usage)?;
        let options = ReadOptions::from_arg_matches(&flags).map_err(Error::usage)?;
        let input = Input { path: path.as_ref().to_owned(), options, notes: Notes::default() };
        (entry.load)(&input, &flags, flags.get_one("seed").copied().unwrap_or(0))
    }
}

fn load<P: Problem>(input: &Input, flags: &ArgMatches, seed: u64) -> Result<Instance> {
    let options = P::Options::from_arg_matches(flags).map_err(Error::usage)?;
    let mut instance = Instance::new(Arc::new(P::load(input, &options, seed)?));
    instance.notes = input.notes.clone();
    instance.parameters.insert("file".to_owned(), input.path.to_string_lossy().into());
    for recorded in [serde_json::to_value(&options), serde_json::to_value(&input.options)] {
        if let Ok(Value::Object(fields)) = recorded {
            instance.parameters.extend(fields.into_iter().filter(|(_, value)| !value.is_null()));
        }
    }
    Ok(instance)
}
