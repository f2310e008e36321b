//! The run log, `runs.jsonl`: one self-contained row a line, and only ever appended to.
//!
//! The format is stored, so a new field needs a default.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::machine::Machine;
use crate::base::notes::Notes;
use crate::solve::{Element, Sense, StopReason};
use crate::{Error, Result};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Row {
    pub schema: u32,
    #[serde(flatten)]
    pub run: Run,
    #[serde(flatten)]
    pub result: Measured,
    /// RFC 3339 in UTC, with a fixed number of digits, so that it sorts as text.
    pub finished: String,
    pub machine: Machine,
}

/// What the suite says about a run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Run {
    pub suite: String,
    pub study: String,
    pub problem: String,
    pub instance: String,
    pub parameters: BTreeMap<String, String>,
    /// For each option whose value is one of several draws: what those have in common.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub levels: BTreeMap<String, String>,
    /// For each option that is a multiple of something: what it came to.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub values: BTreeMap<String, String>,
    pub method: String,
    pub seed: u64,
    pub time_limit: f64,
    /// In GB.
    pub memory_limit: Option<f64>,
    pub threads: u16,
    /// Changes with the files' contents, the options and the limits.
    pub fingerprint: String,
    /// Changes with the contents of the files that all methods of its case share.
    #[serde(default)]
    pub data: String,
    pub exact: bool,
    pub baseline: bool,
    pub known_optimum: Option<f64>,
    /// The numbers of its study, of its case in that, and of its method.
    pub position: [usize; 3],
    /// How many runs its study has.
    pub planned: usize,
}

/// What came of a run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Measured {
    pub status: Verdict,
    pub stopped: Option<StopReason>,
    /// What went wrong, if something did.
    pub failure: Option<String>,
    pub sense: Option<Sense>,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    pub estimated: bool,
    pub seconds: f64,
    #[serde(flatten)]
    pub usage: Usage,
    pub solution: Vec<Element>,
    pub details: Map<String, Value>,
    pub reductions: Map<String, Value>,
    pub statistics: Map<String, Value>,
    pub phases: Map<String, Value>,
    pub notes: Vec<String>,
    /// It was not run, because its method ignores the seed. This is the row of that other seed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub copied_from_seed: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub certificate: Option<Certificate>,
}

/// The folder of the certificates, beside the log.
pub(crate) const CERTIFICATES: &str = "certificates";

/// A run's certificate, and what `verify` made of it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Certificate {
    /// From the folder of the log.
    pub file: String,
    pub bytes: u64,
    /// It proves the run's status and objective.
    pub verified: bool,
    /// Why the checker refused it. One that ran out of time is neither verified nor refused.
    pub refusal: Option<String>,
    pub seconds: f64,
}

/// What a process tells beside its outcome.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Usage {
    pub cpu_seconds: Option<f64>,
    pub peak_megabytes: Option<f64>,
    pub vertices: Option<usize>,
    pub edges: Option<usize>,
}

/// The status of an outcome, or why there is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Verdict {
    Optimal,
    Feasible,
    Infeasible,
    #[default]
    Unknown,
    /// The input or the options were refused.
    Error,
    Crashed,
    /// It overran its time limit and was killed.
    Timeout,
    OutOfMemory,
    /// An outside method's answer cannot be read, or is not feasible.
    Invalid,
    /// An outside method has no file for the case.
    Missing,
}

impl Verdict {
    pub fn name(self) -> String {
        crate::report::text::value(&serde_json::json!(self))
    }
}

impl Run {
    /// What tells a run from the others of its suite.
    pub fn key(&self) -> (&str, &str, &BTreeMap<String, String>, &str, u64) {
        (&self.study, &self.instance, &self.parameters, &self.method, self.seed)
    }

    /// What the runs on one instance with the same options share.
    pub fn case_key(&self) -> (&str, &str, &BTreeMap<String, String>) {
        (&self.study, &self.instance, &self.parameters)
    }

    /// The value that an option had.
    pub fn value(&self, option: &str) -> Option<&str> {
        self.values.get(option).or(self.parameters.get(option)).map(String::as_str)
    }

    /// The value of an option as tables group by it: the same for all draws of a rule.
    pub fn level(&self, option: &str) -> Option<&str> {
        self.levels.get(option).or(self.parameters.get(option)).map(String::as_str)
    }

    /// The instance and its options, for messages.
    pub fn case(&self) -> String {
        let options = self.parameters.iter().map(|(name, value)| format!(", {name} = {value}"));
        self.instance.clone() + &options.collect::<String>()
    }
}

impl Row {
    pub const SCHEMA: u32 = 1;

    /// A row that ends now.
    pub fn new(run: Run, result: Measured, machine: Machine) -> Self {
        let finished = format!("{:.6}", jiff::Timestamp::now());
        Self { schema: Self::SCHEMA, run, result, finished, machine }
    }

    pub fn describe(&self) -> String {
        let Self { run, result, .. } = self;
        let cause =
            result.failure.as_ref().map(|failure| format!(": {failure}")).unwrap_or_default();
        format!("{}, {}, {}: {}{cause}", run.study, run.case(), run.method, result.status.name())
    }
}

/// Each run's latest row, unless its case has since been run on other data.
pub(crate) fn latest(rows: &[Row]) -> Vec<Row> {
    let mut by_age: Vec<_> = rows.iter().collect();
    by_age.sort_by_key(|row| &row.finished);
    let data: FxHashMap<_, _> =
        by_age.iter().map(|row| (row.run.case_key(), &row.run.data)).collect();
    let current = by_age.into_iter().filter(|row| *data[&row.run.case_key()] == row.run.data);
    let latest: FxHashMap<_, _> = current.map(|row| (row.run.key(), row)).collect();
    latest.into_values().cloned().collect()
}

/// A log that this process alone may append to.
pub(crate) struct Log {
    path: PathBuf,
    file: File,
    pub rows: Vec<Row>,
}

impl Log {
    const FILE: &str = "runs.jsonl";

    /// Opens or starts the log of a folder, and cuts off a last line that a crash left half
    /// written.
    pub fn open(folder: &Path, notes: &Notes) -> Result<Self> {
        let path = folder.join(Self::FILE);
        let failed = |error| Error::output(path.display(), error);
        fs::create_dir_all(folder).map_err(failed)?;
        let mut file =
            File::options().read(true).append(true).create(true).open(&path).map_err(failed)?;
        // Some network file systems have no locks, which is no reason to stop.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::in_file(
                path.display(),
                "another bench is writing to it; give each its own --output",
            ));
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(failed)?;
        let (rows, whole) = parse(&bytes, &path, notes)?;
        if whole < bytes.len() {
            file.set_len(whole as u64).map_err(failed)?;
        } else if bytes.last().is_some_and(|&last| last != b'\n') {
            file.write_all(b"\n").map_err(failed)?;
        }
        Ok(Self { path, file, rows })
    }

    /// The rows of a log or of a folder's log, which stays untouched.
    pub fn read(path: &Path, notes: &Notes) -> Result<Vec<Row>> {
        let path = if path.is_dir() { &path.join(Self::FILE) } else { path };
        let bytes = fs::read(path).map_err(|cause| Error::in_file(path.display(), cause))?;
        parse(&bytes, path, notes).map(|(rows, _)| rows)
    }

    /// The rows of a folder's log, if it has one.
    pub fn peek(folder: &Path, notes: &Notes) -> Result<Vec<Row>> {
        if folder.join(Self::FILE).exists() { Self::read(folder, notes) } else { Ok(Vec::new()) }
    }

    /// Adds rows, which are on the disk when it returns.
    pub fn append(&mut self, rows: Vec<Row>) -> Result<()> {
        let line = |row| serde_json::to_string(row).map(|line| line + "\n");
        let lines: String = rows
            .iter()
            .map(line)
            .collect::<Result<_, _>>()
            .map_err(|error| Error::Internal(error.to_string()))?;
        let written = self.file.write_all(lines.as_bytes()).and_then(|()| self.file.sync_data());
        self.rows.extend(rows);
        written.map_err(|error| Error::output(self.path.display(), error))
    }

    /// Adds the rows that it does not have yet, and counts them. All must come from one suite.
    pub fn merge(&mut self, mut rows: Vec<Row>) -> Result<usize> {
        rows.sort_by(|a, b| a.finished.cmp(&b.finished));
        let mut titles = self.rows.last().into_iter().chain(&rows).map(|row| &row.run.suite);
        if let Some(first) = titles.next()
            && let Some(other) = titles.find(|&title| title != first)
        {
            return Err(Error::usage(format!(
                "these logs come from different suites, '{first}' and '{other}'"
            )));
        }
        let mut known: FxHashSet<_> =
            self.rows.iter().map(|row| (row.run.key(), &row.finished)).collect();
        let new: Vec<_> = rows
            .iter()
            .filter(|row| known.insert((row.run.key(), &row.finished)))
            .cloned()
            .collect();
        let count = new.len();
        self.append(new).map(|()| count)
    }
}

/// The rows, and how many bytes come before a torn last line.
fn parse(bytes: &[u8], path: &Path, notes: &Notes) -> Result<(Vec<Row>, usize)> {
    let mut rows = Vec::new();
    let mut whole = 0;
    for (line, number) in bytes.split_inclusive(|&byte| byte == b'\n').zip(1..) {
        let error = |cause: String| Error::at_line(path.display(), number, cause);
        let not_a_row = |cause| {
            error(format!("this is no row of a run log ({cause}); delete the line to redo its run"))
        };
        let content = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii();
        // A power cut can leave zeros in place of the last write.
        let written =
            &content[..content.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
        let is_torn = |cause: &serde_json::Error| {
            cause.is_eof() || written.len() < content.len() && !written.contains(&0)
        };
        match serde_json::from_slice::<Value>(content) {
            _ if content.is_empty() => {}
            Err(cause) if !line.ends_with(b"\n") && is_torn(&cause) => {
                notes.add(format!(
                    "{}, line {number}: a half-written row is dropped",
                    path.display()
                ));
                break;
            }
            Err(cause) => return Err(not_a_row(cause)),
            Ok(row) if row["schema"].as_u64() > Some(Row::SCHEMA.into()) => {
                return Err(error(format!(
                    "it has schema {}, which needs a newer exactnet",
                    row["schema"]
                )));
            }
            Ok(row) => rows.push(serde_json::from_value(row).map_err(not_a_row)?),
        }
        whole += line.len();
    }
    Ok((rows, whole))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_unfinished_last_line_is_dropped() {
        let stored = include_str!("../../tests/data/bench/runs-1.jsonl");
        let row = stored.lines().next().unwrap().replace("comb", "São") + "\n";
        let kept = |bytes: &[u8]| {
            parse(bytes, Path::new("log"), &Notes::default())
                .ok()
                .map(|(rows, end)| (rows.len(), end))
        };
        for cut in 0..row.len() - 1 {
            for zeros in [0, 3] {
                let log = [row.as_bytes(), &row.as_bytes()[..cut], &vec![0; zeros]].concat();
                assert_eq!(kept(&log), Some((1, row.len())), "{cut}");
            }
        }
        assert_eq!(kept(stored.replace('\n', "\r").as_bytes()), None);
        assert_eq!(kept(b"some other file"), None);
    }
}
