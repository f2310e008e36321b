//! The flags of `harmonic`.

use super::instance::{ALPHA, Harmonic, ITERATIONS, Spec};
use crate::Result;
use crate::io::{Accepts, Input, list};
use crate::load::{Entry, Load, optional_budget};
use crate::problems::Build;

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<Harmonic>()]
}

#[derive(clap::Args, serde::Serialize)]
pub(crate) struct Flags {
    /// The vertex whose centrality should fall
    #[arg(long, value_name = "VERTEX")]
    target: String,
    /// Remove at most this many edges into the target
    #[arg(short = 'k', long)]
    budget: Option<usize>,
    /// The edges into the target that may go [default: all]
    #[arg(long, value_name = "LIST")]
    candidates: Option<String>,
    /// For bicriteria: up to k/ALPHA edges may go; between 0 and 1
    #[arg(long, default_value_t = ALPHA, allow_negative_numbers = true)]
    alpha: f64,
    /// For bicriteria: the number of subgradient steps
    #[arg(long, default_value_t = ITERATIONS)]
    iterations: u64,
    /// For bicriteria: step on until the guarantee's added error is at most this
    #[arg(long, conflicts_with = "iterations", allow_negative_numbers = true)]
    epsilon: Option<f64>,
}

impl Load for Harmonic {
    type Flags = Flags;

    fn load(input: &Input, flags: &Flags, _seed: u64) -> Result<Self> {
        let budget = optional_budget(flags.budget, input)?;
        let graph = input.network(Accepts::UNWEIGHTED)?.graph;
        let target = list::one(&flags.target, graph.labels(), "--target")?;
        let pairs = |text: &str| list::pairs(text, graph.labels(), "--candidates", input);
        let candidates = flags.candidates.as_deref().map(pairs).transpose()?;
        let &Flags { alpha, iterations, epsilon, .. } = flags;
        Self::build(
            graph,
            Spec { target, budget, candidates, alpha, iterations, epsilon },
            &input.notes,
        )
    }
}
