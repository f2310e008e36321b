//! Methods that are not exactnet's: a command, files of solutions or a function. Their answers are
//! evaluated from scratch, and nothing else that they say is believed.

mod command;
mod score;
mod template;

use std::path::{Path, PathBuf};
use std::time::Instant;

pub(crate) use command::end_running_command;
pub(crate) use score::Fault;
use score::{Answer, Failure};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
pub(crate) use template::{fill, solution_file};

use crate::graph::Graph;
use crate::io::{Input, list};
use crate::problems::Instance;
use crate::report::{escape, text};
use crate::solve::{Item, Outcome, Settings};
use crate::{Error, Result};

/// The placeholders that stand for something other than an option of the problem.
pub(crate) const PLACEHOLDERS: [&str; 7] =
    ["file", "graph", "instance", "problem", "seed", "threads", "time-limit"];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Outside {
    pub name: String,
    #[serde(flatten)]
    pub source: Source,
    /// What `{instance}` stands for.
    pub instance: String,
    /// What `{data}` stands for.
    pub data: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Source {
    /// A program and its arguments, with placeholders.
    Command(Vec<String>),
    /// A folder, or a path with placeholders.
    Solutions(String),
    /// The one file that holds the solution.
    File(PathBuf),
}

impl Outside {
    /// Gets the method's answer and scores it. Whatever the method does wrong is in the outcome.
    pub fn run(&self, instance: &Instance, input: &Input, settings: &Settings) -> Result<Outcome> {
        let mut values = instance.parameters.clone();
        values.extend(values.get("budget").cloned().map(|k| ("k".to_owned(), k)));
        values.extend([
            ("problem".to_owned(), json!(instance.entry.name)),
            ("instance".to_owned(), json!(self.instance)),
            ("seed".to_owned(), json!(settings.seed)),
            ("threads".to_owned(), json!(settings.threads)),
        ]);
        values.extend(self.data.as_ref().map(|data| ("data".to_owned(), json!(data))));
        let limit = settings.time_limit.map(|limit| Outcome::number(limit.as_secs_f64()));
        values.extend(limit.map(|limit| ("time_limit".to_owned(), limit)));
        let answer = match &self.source {
            Source::Command(words) => self.ask(words, values, instance, input, settings)?,
            Source::File(path) => stored(path, instance, input),
            Source::Solutions(pattern) => {
                let path = solution_file(Path::new(""), pattern, &|name| word(&values, name));
                stored(&path.map_err(|cause| self.misuse(&cause))?, instance, input)
            }
        };
        Ok(instance.outcome_of(&self.name, answer))
    }

    fn misuse(&self, cause: &str) -> Error {
        Error::usage(format!("{}: {cause}", self.name))
    }

    fn ask(
        &self,
        words: &[String],
        mut values: Map<String, Value>,
        instance: &Instance,
        input: &Input,
        settings: &Settings,
    ) -> Result<Answer> {
        let unwritable = |error| Error::output("a temporary file", error);
        let folder = tempfile::tempdir().map_err(unwritable)?;
        if words.iter().any(|word| word.contains("{graph}")) {
            let graph = instance.problem.drawn_graph();
            let graph = graph.ok_or_else(|| self.misuse("this instance has no {graph}"))?;
            let path = folder.path().join("graph.tsv");
            std::fs::write(&path, edge_list(graph)).map_err(unwritable)?;
            values.insert("graph".to_owned(), json!(path));
        }
        let words = words.iter().map(|template| fill(template, &|name| word(&values, name)));
        let words = words.collect::<Result<Vec<_>, _>>().map_err(|cause| self.misuse(&cause))?;
        let output = folder.path().join("output");
        let started = Instant::now();
        let ended = command::run(&words, &Value::Object(values), &output, settings);
        let seconds = Some(started.elapsed().as_secs_f64());
        let items =
            ended.map_err(unwritable)?.and_then(|()| read(&output, "its output", instance, input));
        Ok(Answer { items, seconds })
    }
}

fn word(values: &Map<String, Value>, name: &str) -> Option<String> {
    let value = values.get(&name.replace('-', "_"))?;
    Some(value.as_str().map_or_else(|| value.to_string(), str::to_owned))
}

/// The graph as it is solved: a line for each edge, with tabs between its ends and its length.
fn edge_list(graph: &Graph) -> String {
    let line = |(&(tail, head), edge)| {
        let [tail, head] = [tail, head].map(|end| escape::line(graph.label(end)));
        if graph.is_weighted() {
            format!("{tail}\t{head}\t{}\n", graph.length(edge))
        } else {
            format!("{tail}\t{head}\n")
        }
    };
    graph.edges().iter().zip(0..).map(line).collect()
}

fn stored(path: &Path, instance: &Instance, input: &Input) -> Answer {
    let name = text::printable(&path.to_string_lossy());
    let items = if path.is_file() {
        read(path, &name, instance, input)
    } else {
        Err(Failure(Fault::Missing, format!("there is no file {name}")))
    };
    Answer { items, seconds: None }
}

/// Reads a solution as `--solution @FILE` does, or as labels side by side on one line.
fn read(path: &Path, name: &str, instance: &Instance, input: &Input) -> Result<Vec<Item>, Failure> {
    let labels = instance.problem.item_labels();
    let list = format!("@{}", path.display());
    let side_by_side = || {
        let content = std::fs::read_to_string(path).ok()?;
        let words = content.trim().split([' ', '\t', ',']).filter(|word| !word.is_empty());
        words.map(|word| labels.find(word).map(Item::Single)).collect::<Option<Vec<_>>>()
    };
    match list::items(&list, labels, name, input) {
        // Two labels on a line look like an edge.
        Ok(items)
            if matches!(items[..], [Item::Edge(..)]) && instance.evaluate(&items).is_err() =>
        {
            Ok(side_by_side().filter(|pair| instance.evaluate(pair).is_ok()).unwrap_or(items))
        }
        Ok(items) => Ok(items),
        Err(error) => side_by_side()
            .ok_or_else(|| Failure(Fault::Invalid, error.to_string().replace(&list[1..], name))),
    }
}
