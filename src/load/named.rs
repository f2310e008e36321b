//! The library's way to pose any problem: by its name, with the options of the command line.

use std::ffi::OsString;
use std::path::Path;

use clap::{Arg, Args, Command, FromArgMatches};

use crate::graph::Graph;
use crate::io::{Input, ReadFlags};
use crate::problems::Instance;
use crate::{Error, Result};

impl Instance {
    /// Reads an instance of any problem. `options` are its own and the input options of the command
    /// line.
    ///
    /// ```
    /// use exactnet::{Instance, Settings, Status};
    ///
    /// let instance = Instance::read("kcore", "instances/clubs.txt", ["--core", "3", "-k", "2"])?;
    /// assert_eq!(instance.solve(&Settings::default())?.status, Status::Optimal);
    /// # Ok::<(), exactnet::Error>(())
    /// ```
    ///
    /// An instance that is itself a sample is drawn with `--seed`, which may be among the options.
    ///
    /// # Errors
    /// [`Error::Usage`] for an unknown problem or a wrong option, and [`Error::Input`] for a file
    /// that cannot be read.
    pub fn read(
        problem: &str,
        path: impl AsRef<Path>,
        options: impl IntoIterator<Item = impl Into<OsString> + Clone>,
    ) -> Result<Self> {
        Self::named(problem, options, |options| Input::file(path.as_ref(), options))
    }

    /// Like [`Instance::read`], for a graph in memory. Its lengths count without `--weighted`.
    /// For `set-cover`, each vertex covers itself and its neighbours.
    ///
    /// ```
    /// use exactnet::{Element, Graph, Instance, Settings};
    ///
    /// let arcs = petgraph::graph::DiGraph::<(), ()>::from_edges([(1, 0), (2, 0), (3, 2), (4, 2)]);
    /// let graph = Graph::from_petgraph(&arcs);
    /// let instance = Instance::on_graph("harmonic", graph, ["--target", "0", "-k", "1"])?;
    /// assert_eq!(
    ///     instance.solve(&Settings::default())?.solution,
    ///     [Element::Edge("2".into(), "0".into())]
    /// );
    /// # Ok::<(), exactnet::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Instance::read`].
    pub fn on_graph(
        problem: &str,
        graph: Graph,
        options: impl IntoIterator<Item = impl Into<OsString> + Clone>,
    ) -> Result<Self> {
        Self::named(problem, options, |options| Input::in_memory(graph, options))
    }

    fn named(
        problem: &str,
        options: impl IntoIterator<Item = impl Into<OsString> + Clone>,
        input: impl FnOnce(ReadFlags) -> Input,
    ) -> Result<Self> {
        let entries = super::all();
        let entry = entries.iter().find(|entry| entry.name == problem).ok_or_else(|| {
            let names: Vec<_> = entries.iter().map(|entry| entry.name).collect();
            Error::usage(format!("there is no problem '{problem}'; there are {}", names.join(", ")))
        })?;
        let seed = Arg::new("seed").long("seed").value_parser(clap::value_parser!(u64));
        let command =
            ReadFlags::augment_args((entry.add_flags)(Command::new(entry.name))).arg(seed);
        let flags = command
            .no_binary_name(true)
            .try_get_matches_from(ReadFlags::spelled_out(options))
            .map_err(Error::usage)?;
        let input = input(ReadFlags::from_arg_matches(&flags).map_err(Error::usage)?);
        let seed = flags.get_one("seed").copied().unwrap_or(0);
        let mut instance = (entry.load)(&input, &flags, seed)?;
        instance.parameters.insert("instance_seed".to_owned(), seed.into());
        Ok(instance)
    }
}
