//! A suite file as it is written. docs/suites.md describes the format.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::{Spanned, Table, Value};

use crate::base::notes::Notes;
use crate::bench::layout::{PlotView, TableView};
use crate::io::Text;
use crate::{Error, Result};

const SCHEMA: i64 = 1;

pub(super) type Options = BTreeMap<String, Spanned<Value>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Suite {
    #[serde(rename = "schema")]
    _schema: Option<i64>,
    pub title: Option<String>,
    pub time_limit: Option<Spanned<f64>>,
    pub memory_limit: Option<Spanned<f64>>,
    pub threads: Option<Spanned<u16>>,
    /// Instances that studies refer to by name.
    #[serde(default)]
    pub instances: BTreeMap<String, Spanned<Value>>,
    #[serde(default)]
    pub study: Vec<Study>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Study {
    pub problem: Spanned<String>,
    name: Option<String>,
    /// All of the suite's named instances, if absent.
    pub instances: Option<Vec<Spanned<Value>>>,
    #[serde(default)]
    pub options: Options,
    /// Options whose values are taken side by side rather than in every combination.
    #[serde(default)]
    pub paired: Vec<Spanned<String>>,
    pub methods: Option<Vec<Spanned<Value>>>,
    #[serde(default)]
    pub backends: Vec<Spanned<String>>,
    pub seeds: Option<Spanned<Value>>,
    /// Runs every method with every seed, for the times.
    #[serde(default)]
    pub repeat_all: bool,
    pub baseline: Option<Spanned<String>>,
    #[serde(default)]
    pub table: Vec<Spanned<TableView<Value>>>,
    #[serde(default)]
    pub plot: Vec<Spanned<PlotView<Value>>>,
    #[serde(default)]
    pub optima: BTreeMap<String, Spanned<Value>>,
    pub time_limit: Option<Spanned<f64>>,
    pub memory_limit: Option<Spanned<f64>>,
    pub threads: Option<Spanned<u16>>,
}

impl Study {
    pub fn name(&self) -> &str {
        self.name.as_ref().unwrap_or(self.problem.get_ref())
    }
}

/// The text of a suite, for errors that name a line.
pub(super) struct Source {
    name: String,
    text: String,
    /// Where the suite's relative paths start.
    pub folder: PathBuf,
}

impl Source {
    pub fn read(path: &Path, notes: &Notes) -> Result<Self> {
        let text = Text::read(path, notes)?;
        let whole =
            std::path::absolute(path).map_err(|cause| Error::in_file(path.display(), cause))?;
        Ok(Self {
            text: text.lines().flat_map(|(_, line)| [line, "\n"]).collect(),
            name: path.display().to_string(),
            folder: whole.parent().unwrap_or(&whole).to_owned(),
        })
    }

    pub fn parse(&self) -> Result<Suite> {
        let located = |error: toml::de::Error| {
            self.error_at(error.span().map_or(0, |span| span.start), error.message())
        };
        // A later format may have keys that this one refuses, so its number is checked first.
        let schema = self.text.parse::<Table>().map_err(located)?.remove("schema");
        if let Some(schema) = schema.filter(|schema| schema.as_integer() != Some(SCHEMA)) {
            return Err(self.file_error(format!(
                "it has schema {schema}, and this exactnet reads schema {SCHEMA}"
            )));
        }
        let suite: Suite = toml::from_str(&self.text).map_err(located)?;
        if suite.study.is_empty() { Err(self.file_error("it has no [[study]]")) } else { Ok(suite) }
    }

    pub fn file_error(&self, cause: impl Display) -> Error {
        Error::in_file(&self.name, cause)
    }

    pub fn error<T>(&self, place: &Spanned<T>, cause: impl Display) -> Error {
        self.error_at(place.span().start, cause)
    }

    fn error_at(&self, offset: usize, cause: impl Display) -> Error {
        let line = 1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        Error::at_line(&self.name, line, cause.to_string().trim())
    }

    /// Reads a table, or a string that is short for a table with only `key`.
    pub fn table<T: DeserializeOwned>(&self, value: &Spanned<Value>, key: &str) -> Result<T> {
        let table = match value.get_ref() {
            Value::Table(table) => table.clone(),
            text @ Value::String(_) => Table::from_iter([(key.to_owned(), text.clone())]),
            other => {
                return Err(self.error(value, format!("expected a string or a table, not {other}")));
            }
        };
        table.try_into().map_err(|error| self.error(value, error.to_string().replace('\n', " ")))
    }
}

/// The options of an inline table, which all count as written at its `place`.
pub(super) fn options_at<T>(place: &Spanned<T>, options: Table) -> Options {
    options.into_iter().map(|(name, value)| (name, Spanned::new(place.span(), value))).collect()
}

/// Says that there is no such `what`, and names the nearest one or else all.
pub(super) fn unknown<'a>(
    what: &str,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> String {
    let known: Vec<_> = known.into_iter().collect();
    let likeness = |other: &str| strsim::jaro(&name.to_lowercase(), &other.to_lowercase());
    match known
        .iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
        .filter(|nearest| likeness(nearest) > 0.8)
    {
        Some(nearest) => format!("there is no {what} '{name}'; did you mean '{nearest}'?"),
        None => format!("there is no {what} '{name}'; choose from {}", known.join(", ")),
    }
}

/// The cause in one of clap's errors, without its advice on usage.
pub(crate) fn clap_cause(error: &clap::Error) -> String {
    let text = error.to_string();
    let lines = text
        .lines()
        .take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
    lines
        .flat_map(str::split_whitespace)
        .skip_while(|&word| word == "error:")
        .collect::<Vec<_>>()
        .join(" ")
}

/// One value, or a list of them.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number or a list of numbers")]
pub(super) enum Several<T> {
    One(T),
    Many(Vec<T>),
}

impl<T> Several<T> {
    pub fn all(&self) -> &[T] {
        match self {
            Self::One(value) => std::slice::from_ref(value),
            Self::Many(values) => values,
        }
    }
}
