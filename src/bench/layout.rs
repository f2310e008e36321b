//! What a suite asks of its reports. It is saved as `layout.json` beside the log, so that a merge
//! needs no suite. The format is stored, so a new field needs a default.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::base::files::write_whole;
use crate::{Error, Result};

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Layout {
    /// By the name of the study.
    pub studies: BTreeMap<String, Views>,
    pub absent: Vec<Absent>,
}

/// An instance that was left out because its file is not there.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Absent {
    pub name: String,
    /// The files that were looked for.
    pub file: String,
    /// Where to get it.
    pub source: Option<String>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Views {
    pub tables: Vec<TableView<Quantity>>,
    pub plots: Vec<PlotView<Quantity>>,
}

/// `Q` is a quantity as it is written in a suite, or once it is checked.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct TableView<Q> {
    pub name: String,
    pub caption: Option<String>,
    /// A row for each combination of these. All else is averaged over.
    #[serde(default = "by_instance")]
    pub rows: Vec<String>,
    /// What goes across the page.
    pub columns: Option<String>,
    pub values: Vec<Q>,
    pub methods: Option<Vec<String>>,
    /// Adds a row over all cases.
    #[serde(default)]
    pub total: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PlotView<Q> {
    pub name: String,
    pub caption: Option<String>,
    /// A plot for each combination of these.
    #[serde(default = "by_instance")]
    pub each: Vec<String>,
    pub x: String,
    pub y: Q,
    pub methods: Option<Vec<String>>,
    pub log: Option<Axes>,
}

fn by_instance() -> Vec<String> {
    vec!["instance".to_owned()]
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Axes {
    X,
    Y,
    Both,
}

/// A figure for one method over some cases.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct Quantity {
    /// What is read from each run.
    pub value: String,
    pub name: Option<String>,
    /// A method or `optimum`, whose value on the same cases divides this one.
    pub relative_to: Option<String>,
    /// Turns that ratio over.
    #[serde(default)]
    pub inverse: bool,
    /// A method or `optimum`, whose value is first taken from each side.
    pub minus: Option<String>,
    pub aggregate: Option<Aggregate>,
    /// In place of the view's methods.
    pub methods: Option<Vec<String>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Aggregate {
    Mean,
    Geometric,
    Min,
    Max,
    Sum,
}

/// Stands for the proven optimum where a method could be named.
pub(crate) const OPTIMUM: &str = "optimum";

impl Layout {
    const FILE: &str = "layout.json";

    pub fn save(&self, folder: &Path) -> Result<()> {
        write_whole(&folder.join(Self::FILE), |out| Ok(serde_json::to_writer_pretty(out, self)?))
    }

    /// Adds the layout that lies with a log or in its folder, if there is one.
    pub fn add_stored(&mut self, log: &Path) -> Result<()> {
        let path = if log.is_dir() { log.join(Self::FILE) } else { log.with_file_name(Self::FILE) };
        let Ok(bytes) = std::fs::read(&path) else { return Ok(()) };
        let stored: Self = serde_json::from_slice(&bytes)
            .map_err(|cause| Error::at_line(path.display(), cause.line(), cause))?;
        self.studies.extend(stored.studies);
        stored.absent.into_iter().for_each(|absent| self.add_absent(absent));
        Ok(())
    }

    pub fn add_absent(&mut self, absent: Absent) {
        if !self.absent.contains(&absent) {
            self.absent.push(absent);
        }
    }
}
