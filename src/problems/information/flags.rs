//! The flags of `information`.

use super::instance::{Information, Spec};
use crate::io::{Accepts, Input, Network, list};
use crate::load::{Entry, Load};
use crate::problems::Build;
use crate::{Error, Result};

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<Information>()]
}

#[derive(clap::Args, serde::Serialize)]
pub(crate) struct Flags {
    /// The vertex whose centrality should fall
    #[arg(long, value_name = "VERTEX")]
    target: String,
    /// Remove exactly this many edges
    #[arg(short = 'k', long)]
    budget: usize,
    /// The edges that may go: u:v,u:v or @FILE [default: all]
    #[arg(long, value_name = "LIST")]
    candidates: Option<String>,
    /// Projections for sketch; walks for each edge for approxi-sc and fast-icm [default: by the
    /// size of the graph]
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    samples: Option<u32>,
    /// Take ln(n)/EPSILON² samples; between 0 and 1
    #[arg(long, conflicts_with = "samples")]
    #[arg(allow_negative_numbers = true, value_parser = crate::load::accuracy)]
    epsilon: Option<f64>,
    /// For approxi-sc and fast-icm: cut walks off after this many steps [default: at the target]
    #[arg(long, value_name = "STEPS", value_parser = clap::value_parser!(u32).range(1..))]
    walk_length: Option<u32>,
}

impl Load for Information {
    type Flags = Flags;

    fn load(input: &Input, flags: &Flags, seed: u64) -> Result<Self> {
        let Network { graph, parallel_edges, .. } = input.network(Accepts::PLAIN)?;
        if let Some(&(u, v)) = parallel_edges.first() {
            return Err(Error::usage(format!(
                "the file is a multigraph with several edges {}:{}, and merging them would change \
 the resistances; information needs a simple graph",
                graph.label(u),
                graph.label(v)
            )));
        }
        let target = list::one(&flags.target, graph.labels(), "--target")?;
        let pairs = |text: &str| list::pairs(text, graph.labels(), "--candidates", input);
        let candidates = flags.candidates.as_deref().map(pairs).transpose()?;
        let &Flags { budget, samples, epsilon, walk_length, .. } = flags;
        let spec = Spec { target, budget, candidates, samples, epsilon, walk_length, seed };
        Self::build(graph, spec, &input.notes)
    }
}
