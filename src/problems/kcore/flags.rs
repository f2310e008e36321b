//! The flags of `kcore`.

use super::instance::{DEFAULT_EPSILON, KCore, Spec};
use crate::Result;
use crate::io::{Accepts, Input, list};
use crate::load::{Entry, Load, optional_budget};
use crate::problems::Build;

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<KCore>()]
}

#[derive(clap::Args, serde::Serialize)]
pub(crate) struct Flags {
    /// The core to shrink: the largest subgraph whose degrees are all at least K
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    core: u32,
    /// The most edges to delete
    #[arg(short = 'k', long)]
    budget: Option<usize>,
    /// The edges that may be deleted [default: all]
    #[arg(long, value_name = "LIST")]
    candidates: Option<String>,
    /// The accuracy of `shapley`, which draws ln(candidates) / epsilon² orders
    #[arg(long, default_value_t = DEFAULT_EPSILON)]
    #[arg(allow_negative_numbers = true, value_parser = crate::load::accuracy)]
    epsilon: f64,
    /// The orders that `shapley` draws, whatever --epsilon says
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    samples: Option<u32>,
}

impl Load for KCore {
    type Flags = Flags;

    fn load(input: &Input, flags: &Flags, _seed: u64) -> Result<Self> {
        let budget = optional_budget(flags.budget, input)?;
        let graph = input.network(Accepts::PLAIN)?.graph;
        let pairs = |text: &str| list::pairs(text, graph.labels(), "--candidates", input);
        let candidates = flags.candidates.as_deref().map(pairs).transpose()?;
        let &Flags { core, epsilon, samples, .. } = flags;
        Self::build(graph, Spec { core, budget, candidates, epsilon, samples }, &input.notes)
    }
}
