//! Reading graphs, set systems, side files and lists.
//!
//! `text` turns bytes into lines, `table` turns lines into cells, and each of the `formats` fills a
//! `draft`, which applies the options and becomes a [`Network`].

pub(crate) mod actions;
mod api;
mod attributes;
mod draft;
mod formats;
mod limits;
pub(crate) mod list;
mod names;
mod network;
mod number;
mod options;
pub(crate) mod sets;
pub(crate) mod table;
#[cfg(test)]
mod tests;
mod text;

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

pub use api::ReadOptions;
use draft::{Direction, Draft};
use formats::Format;
pub(crate) use network::Network;
use network::Summary;
pub(crate) use options::ReadFlags;
pub(crate) use text::Text;

use crate::base::notes::Notes;
use crate::graph::Graph;
use crate::graph::annotations::Annotations;
use crate::{Error, Result};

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
        }
    }

    pub fn in_memory(graph: Graph, options: ReadFlags) -> Self {
        Self { graph: Some(Arc::new(graph)), ..Self::file("the graph", options) }
    }

    pub fn network(&self, accepts: Accepts) -> Result<Network> {
        if self.options.wants_lengths() && !accepts.weighted {
            return Err(Error::usage(
                "this problem is defined for unweighted graphs only; leave out --weighted and \
                 --weight-column",
            ));
        }
        if self.options.directed && self.options.undirected {
            return Err(Error::usage("a graph cannot be read as both directed and undirected"));
        }
        if let Some(graph) = &self.graph {
            return self.adapt(graph, accepts);
        }
        let format = self.options.format.as_deref().map(Format::named).transpose()?;
        self.parse(self.text(&self.path)?, format, accepts)
    }

    /// Reads any file of the job in its encoding.
    pub fn text(&self, path: &Path) -> Result<Text> {
        Text::read_as(path, self.options.code_page()?, &self.notes)
    }

    /// Treats a graph like a file that states its directions and lengths.
    fn adapt(&self, graph: &Graph, accepts: Accepts) -> Result<Network> {
        if self.options.weight_column.is_some() || (self.options.weighted && !graph.is_weighted()) {
            return Err(Error::usage(
                "a graph in memory has only the lengths that it was made with",
            ));
        }
        let mut draft = Draft::new(
            self,
            accepts,
            Summary { file: self.path.display().to_string(), ..Summary::default() },
        );
        draft.direction =
            if graph.is_directed() { Direction::Directed } else { Direction::Mirrored };
        let weighted = graph.is_weighted() && draft.takes_own_lengths("its lengths");
        draft.builder.labels = graph.labels().clone();
        for (&(tail, head), edge) in graph.edges().iter().zip(0..) {
            draft.builder.edge(tail, head, if weighted { graph.length(edge) } else { 1.0 });
        }
        draft.finish()
    }

    fn parse(&self, text: Text, format: Option<Format>, accepts: Accepts) -> Result<Network> {
        if text.content().trim().is_empty() {
            return Err(text.error("the file is empty"));
        }
        let format = format.map_or_else(|| Format::detect(&text), Ok)?;
        let file = text.name.clone();
        let encoding = text.encoding;
        let gzip = text.gzip;
        let summary = Summary { file, format: format.name(), encoding, gzip, ..Summary::default() };
        let mut draft = Draft::new(self, accepts, summary);
        format.read(&text, &mut draft)?;
        // The text is as large as the graph, so it goes before the graph is built.
        drop(text);
        draft.finish()
    }
}
