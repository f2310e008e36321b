//! What a job reads, and how.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use super::cost_table::CostTable;
use super::files::{Files, InMemory};
use super::options::ReadFlags;
use super::text::Text;
use crate::Result;
use crate::base::notes::Notes;
use crate::graph::Graph;
use crate::graph::annotations::Annotations;

/// The main file of a job (`-` is stdin), how to read it, and where remarks go.
#[derive(Clone, Debug)]
pub(crate) struct Input {
    pub path: PathBuf,
    pub options: ReadFlags,
    pub notes: Notes,
    /// A library user's graph, which takes the place of the file.
    pub graph: Option<Arc<Graph>>,
    /// The columns of the table of candidates that `--require` names. If there are any, `-k` is
    /// optional and an upper limit.
    pub required_columns: Vec<String>,
    /// Present if the output wants coordinates and attributes. Reading the graph fills it.
    pub annotations: Option<Arc<OnceLock<Annotations>>>,
    /// A library user's costs, which take the place of the file.
    pub costs: Option<Arc<CostTable>>,
    /// Stand-ins for files, which are looked up before the disk.
    pub in_memory: InMemory,
    /// The columns of tables of items that have been asked for so far.
    pub used_columns: Arc<Mutex<Vec<String>>>,
}

/// The kinds of graph a problem is defined for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Accepts {
    /// If not, directions are dropped with a note.
    pub directed: bool,
    /// If not, `--weighted` is refused, and a format's own lengths are dropped with a note.
    pub weighted: bool,
}

impl Accepts {
    pub const ANY: Self = Self { directed: true, weighted: true };
    pub const UNWEIGHTED: Self = Self { directed: true, weighted: false };
    pub const PLAIN: Self = Self { directed: false, weighted: false };
}

impl Input {
    pub fn file(path: impl Into<PathBuf>, options: ReadFlags) -> Self {
        Self {
            path: path.into(),
            options,
            notes: Notes::default(),
            graph: None,
            required_columns: Vec::new(),
            annotations: None,
            costs: None,
            in_memory: InMemory::default(),
            used_columns: Arc::default(),
        }
    }

    pub fn in_memory(graph: Graph, options: ReadFlags) -> Self {
        Self { graph: Some(Arc::new(graph)), ..Self::file("the graph", options) }
    }

    /// Reads any file of the job in its encoding.
    pub fn text(&self, path: &Path) -> Result<Text> {
        self.files()?.text(path, &self.notes)
    }

    pub(super) fn files(&self) -> Result<Files> {
        Ok(Files { code_page: self.options.code_page()?, in_memory: self.in_memory.clone() })
    }
}
