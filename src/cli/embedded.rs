//! The commands, run within another program. The Python package is built on this, so that it has
//! every option of the command line. It is no part of the library's promise.

use std::any::TypeId;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use clap::{Arg, ArgAction, Command};
use serde_json::{Map, Value, json};

use super::console::Console;
pub use super::host::Answer;
use super::host::Host;
use crate::base::notes::lock;
use crate::graph::Graph;
use crate::io::CostTable;
use crate::{Error, Result};

/// A command line with the data that stand in for its files.
#[derive(Default)]
pub struct Call {
    host: Host,
}

/// What a command has printed.
pub struct Reply {
    /// The result as JSON and as text; `None` if a limit came before there was one.
    pub result: Option<(String, String)>,
    /// The remarks.
    pub notes: Vec<String>,
}

impl Call {
    /// Takes the place of the main file.
    pub fn set_graph(&mut self, graph: Graph) {
        self.host.graph = Some(Arc::new(graph));
    }

    /// Takes the place of the main file. Each entry is a client, a site and a cost.
    ///
    /// # Errors
    /// If a label comes twice, a position is out of range, or a cost is negative.
    pub fn set_costs(
        &mut self,
        clients: &[String],
        sites: &[String],
        entries: Vec<(u32, u32, f64)>,
    ) -> Result<()> {
        self.host.costs = Some(Arc::new(CostTable::new(clients, sites, entries)?));
        Ok(())
    }

    /// Takes the place of the file of this name.
    pub fn add_file(&mut self, name: &str, content: String) {
        Arc::make_mut(&mut self.host.files).insert(name.into(), content);
    }

    /// Adds a row to `compare`.
    pub fn add_answer(&mut self, answer: Answer) {
        self.host.answers.push(answer);
    }

    /// Runs the words that would follow `exactnet`. Setting `interrupted` does what Ctrl-C does.
    ///
    /// # Errors
    /// Whatever the command line would print after `error:`.
    pub fn run(self, words: Vec<OsString>, interrupted: Arc<AtomicBool>) -> Result<Reply> {
        let parsed = super::root().no_binary_name(true).try_get_matches_from(words);
        let matches = parsed.map_err(|error| Error::usage(crate::bench::clap_cause(&error)))?;
        let console = Console::hosted(&matches, self.host, interrupted);
        super::dispatch(&matches, &console)?;
        let result = console.host.as_ref().and_then(|host| lock(&host.result).take());
        Ok(Reply { result, notes: console.shown_notes() })
    }
}

/// Runs a whole command line and gives its exit code. `program` is what starts it again.
pub fn main(program: PathBuf, words: Vec<OsString>) -> u8 {
    crate::bench::PROGRAM.get_or_init(|| program);
    super::main_with(["exactnet".into()].into_iter().chain(words))
}

/// Each problem with its methods and its options under each command, as JSON.
pub fn catalogue() -> String {
    let root = super::root();
    let problem = |entry: crate::load::Entry| {
        let options = |command: &Command| {
            let own = command.find_subcommand(entry.name)?;
            let flags = own.get_arguments().chain(root.get_arguments()).filter_map(option);
            Some((command.get_name().to_owned(), flags.collect()))
        };
        let options: Map<String, Value> = root.get_subcommands().filter_map(options).collect();
        let methods: Vec<_> = (entry.methods)().iter().map(|method| method.name).collect();
        json!({"name": entry.name, "about": entry.about, "methods": methods, "options": options})
    };
    Value::from_iter(crate::load::all().into_iter().map(problem)).to_string()
}

fn option(flag: &Arg) -> Option<Value> {
    let long =
        flag.get_long().filter(|long| !flag.is_hide_set() && !["json", "quiet"].contains(long))?;
    let is_of =
        |types: &[TypeId]| types.iter().any(|own| flag.get_value_parser().type_id() == *own);
    let whole =
        [TypeId::of::<usize>(), TypeId::of::<u64>(), TypeId::of::<u32>(), TypeId::of::<u16>()];
    let kind = if !flag.get_action().takes_values() {
        "switch"
    } else if is_of(&whole) {
        "int"
    } else if is_of(&[TypeId::of::<f64>(), TypeId::of::<std::time::Duration>()]) {
        "float"
    } else {
        "text"
    };
    let choices = flag.get_possible_values();
    Some(json!({
        "long": long,
        "kind": kind,
        "value_name": flag.get_value_names().map_or("", |names| names[0].as_str()),
        "repeats": matches!(flag.get_action(), ArgAction::Append),
        "required": flag.is_required_set(),
        "is_output": flag.get_help_heading() == Some("Output"),
        "default": flag.get_default_values().first().map(|value| value.to_string_lossy()),
        "choices": choices.iter().map(|choice| choice.get_name()).collect::<Vec<_>>(),
        "help": flag.get_help().map(ToString::to_string).unwrap_or_default(),
    }))
}
