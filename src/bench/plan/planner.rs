//! What all parts of the planning share: the suite, the folders, and what has been read so far.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use clap::{Args, Command, FromArgMatches};
use rustc_hash::FxHashMap;
use toml::{Spanned, Value};

use super::request::{Request, is_match};
use super::suite::{Source, Suite, clap_cause, unknown};
use super::task::Task;
use crate::base::files;
use crate::base::notes::Notes;
use crate::bench::grouping::slug;
use crate::bench::layout::Layout;
use crate::graph::Graph;
use crate::io::{Accepts, Input, Places, ReadFlags};
use crate::{Error, Result};

pub(super) struct Planner<'a> {
    pub request: &'a Request,
    pub source: &'a Source,
    pub suite: &'a Suite,
    pub data: Option<PathBuf>,
    pub output: PathBuf,
    pub notes: &'a Notes,
    pub layout: RefCell<Layout>,
    /// The names of all instances and methods met, whether or not they are run.
    pub instance_names: RefCell<BTreeSet<String>>,
    pub method_names: RefCell<BTreeSet<String>>,
    /// The files under `data`.
    pub data_files: OnceCell<Vec<PathBuf>>,
    checksums: RefCell<FxHashMap<PathBuf, u32>>,
    last_read: RefCell<Option<Rc<Read>>>,
}

/// An instance's graph, for rules and scaled values.
pub(super) struct Read {
    arguments: Vec<String>,
    pub input: Input,
    pub graph: Graph,
}

pub(super) fn checksum(bytes: &[u8]) -> u32 {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum()
}

/// The options that say how to read a graph.
pub(super) fn reading_command() -> Command {
    ReadFlags::augment_args(Command::new("read").no_binary_name(true))
}

impl<'a> Planner<'a> {
    pub fn new(
        request: &'a Request,
        source: &'a Source,
        suite: &'a Suite,
        notes: &'a Notes,
    ) -> Result<Self> {
        let absolute = |path: &Path| {
            std::path::absolute(path).map_err(|cause| Error::in_file(path.display(), cause))
        };
        if let Some(data) = request.data.as_ref().filter(|data| !data.is_dir()) {
            return Err(Error::usage(format!("--data: there is no folder {}", data.display())));
        }
        Ok(Self {
            request,
            source,
            suite,
            data: request.data.as_deref().map(absolute).transpose()?,
            output: absolute(&request.output)?,
            notes,
            layout: RefCell::default(),
            instance_names: RefCell::default(),
            method_names: RefCell::default(),
            data_files: OnceCell::new(),
            checksums: RefCell::default(),
            last_read: RefCell::default(),
        })
    }

    /// Refuses a filter that meets nothing, which is most likely mistyped.
    pub fn finish(self, tasks: &[Task]) -> Result<Layout> {
        let filter = &self.request.filter;
        for (what, patterns, names) in [
            ("instance", &filter.instances, self.instance_names.take()),
            ("method", &filter.methods, self.method_names.take()),
        ] {
            if let Some(wrong) =
                patterns.iter().find(|pattern| !names.iter().any(|name| is_match(pattern, name)))
            {
                return Err(self.source.file_error(unknown(
                    what,
                    wrong.as_str(),
                    names.iter().map(String::as_str),
                )));
            }
        }
        if tasks.is_empty() && filter.is_narrow() && self.layout.borrow().absent.is_empty() {
            return Err(self.source.file_error("these filters leave no run"));
        }
        Ok(self.layout.take())
    }

    /// The folder that a path of the suite starts from, and the rest of it.
    pub(super) fn split_path<'t>(
        &self,
        text: &'t str,
        place: &Spanned<Value>,
    ) -> Result<(&Path, &'t str)> {
        match (text.strip_prefix("{data}"), &self.data) {
            (None, _) => Ok((&self.source.folder, text)),
            (Some(rest), Some(data)) => Ok((data, rest.trim_start_matches('/'))),
            (Some(_), None) => {
                Err(self.source.error(place, "name the folder that {data} stands for with --data"))
            }
        }
    }

    /// Saves a generated file. Its content is part of its name, so files never replace each other.
    pub(super) fn keep(&self, name: &str, content: &[u8]) -> Result<PathBuf> {
        let folder = self.output.join("instances");
        let path = folder.join(format!("{}-{:08x}.txt", slug(name), checksum(content)));
        std::fs::create_dir_all(&folder).map_err(|error| Error::output(folder.display(), error))?;
        if !std::fs::read(&path).is_ok_and(|kept| kept == content) {
            files::write_whole(&path, |out| out.write_all(content))?;
        }
        Ok(path)
    }

    pub fn file_checksum(&self, path: &Path) -> Result<String> {
        let mut known = self.checksums.borrow_mut();
        if !known.contains_key(path) {
            let mut sink = flate2::CrcWriter::new(std::io::sink());
            File::open(path)
                .and_then(|mut file| std::io::copy(&mut file, &mut sink))
                .map_err(|cause| Error::in_file(path.display(), cause))?;
            known.insert(path.to_owned(), sink.crc().sum());
        }
        Ok(known[path].to_string())
    }

    /// The graph in a file under these options for reading.
    pub fn graph(&self, path: &Path, arguments: &[String]) -> Result<Rc<Read>, String> {
        let last = self
            .last_read
            .take()
            .filter(|last| last.input.path == path && last.arguments == arguments);
        let read = match last {
            Some(read) => read,
            None => {
                let flags = reading_command().try_get_matches_from(arguments);
                let options = flags.and_then(|flags| ReadFlags::from_arg_matches(&flags));
                let input = Input::file(path, options.map_err(|error| clap_cause(&error))?);
                let graph = graph_of(&input).map_err(|error| error.to_string())?;
                Rc::new(Read { arguments: arguments.to_vec(), input, graph })
            }
        };
        self.last_read.replace(Some(read.clone()));
        Ok(read)
    }
}

/// Points, and the sites of a table of costs, count as a graph without edges.
fn graph_of(input: &Input) -> Result<Graph> {
    input.network(Accepts::ANY).map(|network| network.graph).or_else(|error| {
        let labels = match input.places(Accepts::ANY) {
            Ok(Places::Points(points)) => points.labels,
            Ok(Places::Costs(table)) => table.sites,
            _ => return Err(error),
        };
        Graph::from_arrays(labels.iter(), &[], None, false)
    })
}
