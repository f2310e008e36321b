//! The options for reading a graph, and the library's way to read one.

use std::path::Path;

use encoding_rs::Encoding;

use super::{Accepts, Input};
use crate::graph::Graph;
use crate::{Error, Result};

/// How to read a graph file. Each method does what the command-line option of the same name does.
///
/// By default the format is told from the content, and the graph is undirected and unweighted unless its file says
/// otherwise.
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
    /// The code page of a file that is not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME")]
    pub(crate) encoding: Option<String>,
}

impl ReadOptions {
    /// Sets the format: `edges`, `csv`, `adjlist`, `mtx`, `metis`, `dimacs`, `gml`, `graphml`, `gexf`, `pajek`,
    /// `stp`, `tntp` or `pmed`.
    #[must_use]
    pub fn format(self, name: impl Into<String>) -> Self {
        Self { format: Some(name.into()), ..self }
    }

    /// Uses the third column, or the attribute that looks like a weight, as edge lengths.
    #[must_use]
    pub fn weighted(self, weighted: bool) -> Self {
        Self { weighted, ..self }
    }

    /// Uses the column or edge attribute of this name as edge lengths.
    #[must_use]
    pub fn weight_column(self, name: impl Into<String>) -> Self {
        Self { weight_column: Some(name.into()), ..self }
    }

    /// Reads each edge as an arc.
    #[must_use]
    pub fn directed(self, directed: bool) -> Self {
        Self { directed, ..self }
    }

    /// Drops the directions that the file gives.
    #[must_use]
    pub fn undirected(self, undirected: bool) -> Self {
        Self { undirected, ..self }
    }

    /// Turns every arc round.
    #[must_use]
    pub fn reverse(self, reverse: bool) -> Self {
        Self { reverse, ..self }
    }

    /// Keeps only the largest weakly connected component.
    #[must_use]
    pub fn largest_component(self, largest_component: bool) -> Self {
        Self { largest_component, ..self }
    }

    /// Sets the code page of a file that is not Unicode, such as `windows-1250` or `shift_jis`.
    #[must_use]
    pub fn encoding(self, name: impl Into<String>) -> Self {
        Self { encoding: Some(name.into()), ..self }
    }

    pub(super) fn wants_lengths(&self) -> bool {
        self.weighted || self.weight_column.is_some()
    }

    pub(super) fn code_page(&self) -> Result<Option<&'static Encoding>> {
        let known = |name: &String| {
            Encoding::for_label_no_replacement(name.as_bytes()).ok_or_else(|| {
                Error::usage(format!("unknown encoding '{name}'; examples are windows-1250, koi8-r and shift_jis"))
            })
        };
        self.encoding.as_ref().map(known).transpose()
    }
}

impl Graph {
    /// Reads a graph file in any format that [`ReadOptions::format`] lists, also through gzip. The path `-` is stdin.
    ///
    /// Loops are dropped, and of repeated edges the shortest stays.
    ///
    /// ```
    /// use exactnet::{Graph, ReadOptions};
    ///
    /// let graph = Graph::read("instances/formats/towns.csv", &ReadOptions::default().weight_column("minutes"))?;
    /// assert_eq!((graph.vertex_count(), graph.edge_count(), graph.is_weighted()), (4, 4, true));
    /// # Ok::<(), exactnet::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Input`] names the file, the line and the cause. [`Error::Usage`] is for options that make no sense.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Self::read_with_notes(path, options).map(|(graph, _)| graph)
    }

    /// Like [`Graph::read`], with remarks on all that was skipped, dropped, merged or assumed.
    ///
    /// # Errors
    /// As for [`Graph::read`].
    pub fn read_with_notes(path: impl AsRef<Path>, options: &ReadOptions) -> Result<(Self, Vec<String>)> {
        let input = Input::file(path.as_ref(), options.clone());
        Ok((input.network(Accepts::ANY)?.graph, input.notes.all()))
    }
}
