//! The flags and files of group harmonic centrality.

use super::{GroupHarmonic, Spec};
use crate::Result;
use crate::io::Input;
use crate::load::{Entry, Load};
use crate::problems::Build;
use crate::problems::location::flags::LocationFlags;

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<GroupHarmonic>()]
}

#[derive(Clone, Debug, clap::Args, serde::Serialize)]
pub(crate) struct Flags {
    /// The size of the group; a p-median file gives its own
    #[arg(short = 'k', long, allow_negative_numbers = true)]
    budget: Option<usize>,
    #[command(flatten)]
    #[serde(flatten)]
    location: LocationFlags,
}

impl Load for GroupHarmonic {
    type Flags = Flags;

    fn load(input: &Input, flags: &Flags, _seed: u64) -> Result<Self> {
        let loaded = flags.location.load(input)?;
        let spec = Spec {
            budget: flags.budget.or(loaded.medians),
            at_most: !input.required_columns.is_empty(),
            location: loaded.spec,
        };
        Self::build(loaded.places, spec, &input.notes)
    }
}
