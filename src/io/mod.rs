//! Reading graphs, side files and lists.
//!
//! SKELETON: these signatures are fixed, the bodies are being written.
#![allow(unused_variables, dead_code)]

use std::path::{Path, PathBuf};

use crate::Result;
use crate::graph::{Graph, Labels, Vertex};
use crate::notes::Notes;

/// How to read a graph file.
#[derive(Clone, Debug, Default, clap::Args, serde::Serialize)]
#[command(next_help_heading = "Input", about = None, long_about = None)]
pub struct ReadOptions {
    /// The file's format [default: told from the content]
    #[arg(long)]
    pub(crate) format: Option<String>,
    /// Use the third column as edge lengths
    #[arg(long)]
    pub(crate) weighted: bool,
    /// Use this column or attribute as edge lengths
    #[arg(long, value_name = "NAME")]
    pub(crate) weight_column: Option<String>,
    /// Read each edge as an arc
    #[arg(long, conflicts_with = "undirected")]
    pub(crate) directed: bool,
    /// Drop directions
    #[arg(long)]
    pub(crate) undirected: bool,
    /// Turn every arc round
    #[arg(long)]
    pub(crate) reverse: bool,
    /// Keep only the largest (weakly) connected component
    #[arg(long)]
    pub(crate) largest_component: bool,
}

/// The main file of a job (`-` is stdin), how to read it, and where remarks go.
#[derive(Clone, Debug)]
pub(crate) struct Input {
    pub path: PathBuf,
    pub options: ReadOptions,
    pub notes: Notes,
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
    pub const UNDIRECTED: Self = Self { directed: false, weighted: true };
    pub const PLAIN: Self = Self { directed: false, weighted: false };
}

impl Input {
    pub fn network(&self, accepts: Accepts) -> Result<Network> {
        todo!()
    }
}

/// A graph with all else that its file said.
#[derive(Debug)]
pub(crate) struct Network {
    pub graph: Graph,
    /// The k of a p-median file.
    pub medians: Option<usize>,
    /// The terminals of a Steiner file.
    pub terminals: Vec<Vertex>,
    /// Vertices where a path may start or end but not pass (TNTP, below FIRST THRU NODE).
    pub zones: Vec<Vertex>,
}

impl Network {
    /// A finite value ≥ 0 for each vertex, from a table file or else the vertex attribute of that name.
    /// `what` is "demand" or "delay". Vertices left out get 0, with a note.
    pub fn vertex_values(&self, file_or_attribute: &str, what: &str, notes: &Notes) -> Result<Vec<f64>> {
        todo!()
    }

    /// Rows of `origin destination [count]` (count 1 if absent, finite and ≥ 0), or a TNTP trip table.
    pub fn trips(&self, path: &Path, notes: &Notes) -> Result<Vec<(Vertex, Vertex, f64)>> {
        todo!()
    }
}

/// Lists given as `a,b,c`, `@FILE` (one item a line) or `@result.json`. `flag` names the option in errors.
/// Repeats are dropped, order is kept, and an unknown label is an error with the nearest ones as a hint.
pub(crate) mod list {
    use super::*;
    use crate::solve::Item;

    /// One label, as in `--target`.
    pub fn one(label: &str, labels: &Labels, flag: &str) -> Result<u32> {
        todo!()
    }

    /// Vertices, or sets.
    pub fn positions(list: &str, labels: &Labels, flag: &str) -> Result<Vec<u32>> {
        todo!()
    }

    /// Pairs of vertices as written, `u:v` or `u v` in a file. They need not be edges.
    pub fn pairs(list: &str, labels: &Labels, flag: &str) -> Result<Vec<(Vertex, Vertex)>> {
        todo!()
    }

    /// Any mix of labels (`Item::Single`) and pairs (`Item::Edge`, as written). May be empty.
    pub fn items(list: &str, labels: &Labels, flag: &str) -> Result<Vec<Item>> {
        todo!()
    }
}

/// A file's content after gunzip and decoding, within the limits on size and line length.
pub(crate) struct Text {
    pub name: String,
}

impl Text {
    pub fn read(path: &Path, notes: &Notes) -> Result<Self> {
        todo!()
    }

    /// Each line with its number, from 1, whatever the line ends.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        std::iter::empty()
    }
}

/// Side files: tables with or without a header.
pub(crate) mod table {
    use super::*;

    /// A wanted column: the header names it may go by (lower case, the usual one first).
    /// Without a header, columns are taken in order.
    pub struct Column {
        pub names: &'static [&'static str],
        pub required: bool,
    }

    pub struct Row<'a> {
        pub line: usize,
        text: &'a str,
    }

    impl Row<'_> {
        /// The cell of the `column`-th wanted column; `None` only for an optional one.
        pub fn get(&self, column: usize) -> Option<&str> {
            todo!()
        }

        /// That cell as a finite number, decimal commas understood.
        pub fn number(&self, column: usize) -> Result<Option<f64>> {
            todo!()
        }

        /// An error that names the file and this line.
        pub fn error(&self, cause: impl std::fmt::Display) -> crate::Error {
            todo!()
        }
    }

    pub fn read(path: &Path, columns: &[Column], notes: &Notes, each: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        todo!()
    }
}

/// What the library exports from here.
pub(crate) mod api {}
