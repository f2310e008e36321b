//! The flags and files of group closeness.

use super::{Closeness, Initial, Spec, Tuning};
use crate::Result;
use crate::io::Input;
use crate::load::{Entry, Load};
use crate::problems::Build;
use crate::problems::location::flags::SiteFlags;

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<Closeness>()]
}

#[derive(Clone, Debug, clap::Args, serde::Serialize)]
pub(crate) struct Flags {
    /// The size of the group; a p-median file gives its own
    #[arg(short = 'k', long, allow_negative_numbers = true)]
    budget: Option<usize>,
    #[command(flatten)]
    #[serde(flatten)]
    sites: SiteFlags,
    /// Where the local searches begin, unless --start is given
    #[arg(long, default_value = "greedy")]
    initial: InitialFlag,
    /// In ls and ls-pruned, a swap must save this share of the farness over k(n - k) [default: 0.1]
    #[arg(long, allow_negative_numbers = true, value_parser = crate::load::accuracy)]
    epsilon: Option<f64>,
    /// Let grover and ilp-ind rule out no vertex by a bound, as in their papers
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    all_columns: bool,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
enum InitialFlag {
    Greedy,
    GrowShrink,
}

impl Load for Closeness {
    type Flags = Flags;

    fn load(input: &Input, flags: &Flags, _seed: u64) -> Result<Self> {
        let loaded = flags.sites.load(input)?;
        let initial = match flags.initial {
            InitialFlag::Greedy => Initial::Greedy,
            InitialFlag::GrowShrink => Initial::GrowShrink,
        };
        let tuning = Tuning { initial, epsilon: flags.epsilon, all_columns: flags.all_columns };
        let spec = Spec {
            budget: flags.budget.or(loaded.medians),
            at_most: !input.required_columns.is_empty(),
            location: loaded.spec,
            tuning,
        };
        Self::build(loaded.places, spec, &input.notes)
    }
}
