//! The flags of `set-cover`, and the files that they name.

use super::instance::{SetCover, SetSystem, Spec};
use crate::Result;
use crate::io::{Input, list, sets};
use crate::load::{Entry, Load};
use crate::problems::Build;
use crate::solve::Sense;

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<SetCover>()]
}

#[derive(Clone, Debug, clap::Args, serde::Serialize)]
pub(crate) struct Flags {
    /// Cover at least this many elements instead of all (partial cover)
    #[arg(long, value_name = "N", conflicts_with = "budget")]
    at_least: Option<usize>,
    /// Cover the most elements with at most this many sets, whatever they cost (maximum coverage)
    #[arg(short = 'k', long)]
    budget: Option<usize>,
    /// Sets that must be chosen; they count in the cost and in k
    #[arg(long, value_name = "LIST")]
    fixed: Option<String>,
    /// The sets to choose from [default: all]
    #[arg(long, value_name = "LIST")]
    candidates: Option<String>,
}

impl Load for SetCover {
    type Flags = Flags;

    fn load(input: &Input, flags: &Flags, _: u64) -> Result<Self> {
        let sets::SetSystem { sets, costs, elements, holders, .. } = sets::read(input)?;
        let named = |names: &Option<String>, flag| {
            names.as_ref().map(|names| list::positions(names, &sets, flag, input)).transpose()
        };
        let spec = Spec {
            at_least: flags.at_least,
            budget: flags.budget,
            fixed: named(&flags.fixed, "--fixed")?.unwrap_or_default(),
            candidates: named(&flags.candidates, "--candidates")?,
        };
        Self::build(SetSystem { sets, costs, elements, holders }, spec, &input.notes)
    }

    fn sense_under(flags: &Flags) -> Sense {
        if flags.budget.is_some() { Sense::Max } else { Sense::Min }
    }
}
