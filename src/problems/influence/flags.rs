//! The flags of `influence`.

use std::path::PathBuf;

use clap::builder::PossibleValue;
use serde::Serialize;

use super::instance::{Candidates, Influence, Removal, Rules, SAMPLES, STEPS, Spec};
use crate::Result;
use crate::io::{Accepts, Input, actions, list};
use crate::load::{Entry, Load};
use crate::problems::Build;

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<Influence>()]
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Flags {
    /// The action log: rows of user, action and time
    #[arg(long, value_name = "FILE")]
    actions: PathBuf,
    /// How the log's dates are written, such as %d/%m/%Y or "%m/%d/%y %H:%M" [default: told from
    /// the content]
    #[arg(long, value_name = "FORMAT")]
    time_format: Option<String>,
    /// The users whose influence is to be limited
    #[arg(long, value_name = "LIST")]
    sources: String,
    /// The edges or vertices that may be removed [default: all, except the sources]
    #[arg(long, value_name = "LIST")]
    candidates: Option<String>,
    /// The most edges or vertices to remove
    #[arg(short = 'k', long, required_unless_present = "per_vertex")]
    budget: Option<usize>,
    /// The most edges to remove into any one vertex
    #[arg(long, value_name = "B")]
    per_vertex: Option<usize>,
    /// What to remove
    #[arg(long, default_value = "edges")]
    remove: Removal,
    /// The cascades that `ic-greedy` and `lt-greedy` simulate
    #[arg(long, default_value_t = SAMPLES, value_parser = clap::value_parser!(u32).range(1..))]
    samples: u32,
    /// The steps of `continuous-greedy`
    #[arg(long, default_value_t = STEPS, value_parser = clap::value_parser!(u32).range(1..))]
    steps: u32,
}

impl clap::ValueEnum for Removal {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Edges, Self::Vertices]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::Edges => PossibleValue::new("edges").help("Links between users"),
            Self::Vertices => {
                PossibleValue::new("vertices").alias("nodes").help("Users other than the sources")
            }
        })
    }
}

impl Load for Influence {
    type Flags = Flags;

    fn load(input: &Input, flags: &Flags, _seed: u64) -> Result<Self> {
        let graph = input.network(Accepts::UNWEIGHTED)?.graph;
        let labels = graph.labels();
        let sources = list::positions(&flags.sources, labels, "--sources", input)?;
        let rows = actions::read(&flags.actions, flags.time_format.as_deref(), labels, input)?;
        let read = |text: &str| match flags.remove {
            Removal::Edges => {
                list::pairs(text, labels, "--candidates", input).map(Candidates::Edges)
            }
            Removal::Vertices => {
                list::positions(text, labels, "--candidates", input).map(Candidates::Vertices)
            }
        };
        let candidates = flags.candidates.as_deref().map(read).transpose()?;
        let &Flags { budget, per_vertex, remove, samples, steps, .. } = flags;
        let rules = Rules { budget, per_vertex, remove, samples, steps };
        Self::build((graph, rows), Spec { sources, candidates, rules }, &input.notes)
    }
}
