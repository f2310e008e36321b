//! The flags of `coverage` and `betweenness`, and the files that they name.

use std::num::NonZeroU32;
use std::path::PathBuf;

use super::group::{GroupBetweenness, GroupCoverage, GroupProblem};
use super::spec::{DEFAULT_EPSILON, Spec};
use crate::io::{Accepts, Input, list};
use crate::load::{Entry, Load, accuracy, optional_budget};
use crate::problems::Build;
use crate::{Error, Result};

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<GroupCoverage>(), Entry::of::<GroupBetweenness>()]
}

#[derive(Clone, Debug, clap::Args, serde::Serialize)]
pub(super) struct Flags {
    /// The vertices whose centrality is to rise
    #[arg(long, value_name = "LIST")]
    pub group: String,
    /// The most edges to add; optional under --require
    #[arg(short = 'k', long)]
    pub budget: Option<usize>,
    /// The edges (u:v) to choose from [default: the absent edges from the group to the rest]
    #[arg(long, value_name = "LIST")]
    pub candidates: Option<String>,
    /// The pairs that count, two vertices a row [default: all pairs outside the group]
    #[arg(long, value_name = "FILE")]
    pub pairs: Option<PathBuf>,
    /// The pairs that a sampling method draws [default: 12 (k + 1) ln(candidates) / epsilon²]
    #[arg(long, value_name = "N")]
    pub samples: Option<NonZeroU32>,
    /// The accuracy that sets the default of --samples
    #[arg(long, default_value_t = DEFAULT_EPSILON, value_parser = accuracy)]
    #[arg(allow_negative_numbers = true)]
    pub epsilon: f64,
    /// Score on the pairs among this many sampled vertices [default: all, unless the graph is
    /// large]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..))]
    #[arg(conflicts_with = "pairs")]
    pub evaluation_vertices: Option<u32>,
    /// Also report by how much the group's influence, distances and closeness improve
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub metrics: bool,
}

impl<const BETWEENNESS: bool> Load for GroupProblem<BETWEENNESS> {
    type Flags = Flags;

    fn load(input: &Input, flags: &Flags, seed: u64) -> Result<Self> {
        let graph = input.network(Accepts::PLAIN)?.graph;
        let labels = graph.labels();
        let candidates = |edges: &String| list::pairs(edges, labels, "--candidates", input);
        let pairs = |path: &PathBuf| {
            let pairs = list::pairs(&format!("@{}", path.display()), labels, "--pairs", input)?;
            if pairs.is_empty() {
                return Err(Error::in_file(path.display(), "the file holds no pairs"));
            }
            Ok(pairs)
        };
        let spec = Spec {
            group: list::positions(&flags.group, labels, "--group", input)?,
            budget: optional_budget(flags.budget, input)?,
            metrics: flags.metrics,
            candidates: flags.candidates.as_ref().map(candidates).transpose()?,
            pairs: flags.pairs.as_ref().map(pairs).transpose()?,
            samples: flags.samples,
            epsilon: flags.epsilon,
            evaluation_vertices: flags.evaluation_vertices,
            seed,
        };
        Self::build(graph, spec, &input.notes)
    }
}
