//! The library's way to read a graph.

use std::path::Path;

use super::input::{Accepts, Input};
use super::options::ReadFlags;
use crate::Result;
use crate::graph::Graph;

/// How to read a graph file. Each method does what the command-line option of the same name does.
///
/// By default the format is told from the content, and the graph is undirected and unweighted
/// unless its file says otherwise.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions(pub(super) ReadFlags);

impl ReadOptions {
    /// Sets the format: `edges`, `csv`, `adjlist`, `mtx`, `metis`, `dimacs`, `gml`, `graphml`,
    /// `gexf`, `pajek`, `stp`, `tntp`, `pmed`, `matrix`, `json`, `geojson`, `sif` or `graph6`.
    pub fn format(self, name: impl Into<String>) -> Self {
        Self(ReadFlags { format: Some(name.into()), ..self.0 })
    }

    /// Uses the third column, or the attribute that looks like a weight, as edge lengths.
    pub fn weighted(self, weighted: bool) -> Self {
        Self(ReadFlags { weighted, ..self.0 })
    }

    /// Uses the column or edge attribute of this name as edge lengths.
    pub fn weight_column(self, name: impl Into<String>) -> Self {
        Self(ReadFlags { weight_column: Some(name.into()), ..self.0 })
    }

    /// Reads the values as strengths, so that an edge's length is 1 / value.
    pub fn strengths(self, strengths: bool) -> Self {
        Self(ReadFlags { strengths, ..self.0 })
    }

    /// Takes the start of each edge from the column of this name or number.
    pub fn source_column(self, name: impl Into<String>) -> Self {
        Self(ReadFlags { source_column: Some(name.into()), ..self.0 })
    }

    /// Takes the end of each edge from the column of this name or number.
    pub fn target_column(self, name: impl Into<String>) -> Self {
        Self(ReadFlags { target_column: Some(name.into()), ..self.0 })
    }

    /// Keeps only the largest strongly connected component.
    pub fn largest_strong_component(self, largest_strong_component: bool) -> Self {
        Self(ReadFlags { largest_strong_component, ..self.0 })
    }

    /// Reads each edge as an arc.
    pub fn directed(self, directed: bool) -> Self {
        Self(ReadFlags { directed, ..self.0 })
    }

    /// Drops the directions that the file gives.
    pub fn undirected(self, undirected: bool) -> Self {
        Self(ReadFlags { undirected, ..self.0 })
    }

    /// Turns every arc round.
    pub fn reverse(self, reverse: bool) -> Self {
        Self(ReadFlags { reverse, ..self.0 })
    }

    /// Keeps only the largest weakly connected component.
    pub fn largest_component(self, largest_component: bool) -> Self {
        Self(ReadFlags { largest_component, ..self.0 })
    }

    /// Sets the code page of a file that is not Unicode, such as `windows-1250` or `shift_jis`.
    pub fn encoding(self, name: impl Into<String>) -> Self {
        Self(ReadFlags { encoding: Some(name.into()), ..self.0 })
    }
}

impl Graph {
    /// Reads a graph file in any format that [`ReadOptions::format`] lists, also if it is packed.
    /// The path `-` is stdin.
    ///
    /// Loops are dropped, and of repeated edges the shortest stays.
    ///
    /// ```
    /// use exactnet::{Graph, ReadOptions};
    ///
    /// let graph = Graph::read(
    ///     "instances/formats/towns.csv",
    ///     &ReadOptions::default().weight_column("minutes"),
    /// )?;
    /// assert_eq!((graph.vertex_count(), graph.edge_count(), graph.is_weighted()), (4, 4, true));
    /// # Ok::<(), exactnet::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input) names the file, the line and the cause.
    /// [`Error::Usage`](crate::Error::Usage) is for options that make no sense.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Self::read_with_notes(path, options).map(|(graph, _)| graph)
    }

    /// Like [`Graph::read`], with remarks on all that was skipped, dropped, merged or assumed.
    ///
    /// # Errors
    /// As for [`Graph::read`].
    pub fn read_with_notes(
        path: impl AsRef<Path>,
        options: &ReadOptions,
    ) -> Result<(Self, Vec<String>)> {
        let input = Input::file(path.as_ref(), options.0.clone());
        Ok((input.network(Accepts::ANY)?.graph, input.notes.all()))
    }
}
