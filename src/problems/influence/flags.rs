//! The flags of `influence`.

use std::path::PathBuf;

use clap::builder::PossibleValue;
use serde::Serialize;

use super::instance::{
    Candidates, Credit, GRADIENT_SAMPLES, Influence, Removal, Rules, SAMPLES, STEPS, Spec,
};
use crate::io::{Accepts, Input, actions, list};
use crate::load::{Entry, Load};
use crate::problems::Build;
use crate::{Error, Result};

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
    #[arg(short = 'k', long)]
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
    /// The random sets that `continuous-greedy-plain` draws in each step
    #[arg(long, value_name = "N", default_value_t = GRADIENT_SAMPLES)]
    gradient_samples: u32,
    /// The direct credit that a user gives to a neighbour who acted earlier
    #[arg(long, default_value = "equal")]
    credit: Credit,
}

impl clap::ValueEnum for Credit {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Equal, Self::Learned, Self::Column]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Equal => ("equal", "The same for all of them"),
            Self::Learned => {
                ("learned", "The share of the neighbour's actions that the user took up")
            }
            Self::Column => ("column", "The graph's third column, or its --weight-column"),
        };
        Some(PossibleValue::new(name).help(help))
    }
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
        if flags.budget.or(flags.per_vertex).is_none() && input.required_columns.is_empty() {
            return Err(Error::usage(
                "give -k (--budget), --per-vertex, or a limit with --require",
            ));
        }
        let graph = if flags.credit == Credit::Column {
            let mut input = input.clone();
            input.options.weighted = true;
            input.network(Accepts::ANY)?.graph
        } else {
            input.network(Accepts::UNWEIGHTED)?.graph
        };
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
        let &Flags { budget, per_vertex, remove, samples, steps, gradient_samples, credit, .. } =
            flags;
        let rules = Rules { budget, per_vertex, remove, samples, steps, gradient_samples, credit };
        Self::build((graph, rows), Spec { sources, candidates, rules }, &input.notes)
    }
}
