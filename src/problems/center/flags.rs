//! The flags of `center`.

use super::instance::{Center, Spec};
use crate::Result;
use crate::io::Input;
use crate::load::{Entry, Load};
use crate::problems::Build;
use crate::problems::location::flags::LocationFlags;

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<Center>()]
}

#[derive(Clone, Debug, clap::Args, serde::Serialize)]
pub(crate) struct Flags {
    /// The number of sites; with --require, the most [default: that of a p-median file]
    #[arg(short = 'k', long)]
    budget: Option<usize>,
    #[command(flatten)]
    #[serde(flatten)]
    location: LocationFlags,
}

impl Load for Center {
    type Flags = Flags;

    fn load(input: &Input, flags: &Flags, _: u64) -> Result<Self> {
        let loaded = flags.location.load(input)?;
        let spec = Spec {
            location: loaded.spec,
            budget: flags.budget.or(loaded.medians),
            at_most: !input.required_columns.is_empty(),
        };
        Self::build(loaded.places, spec, &input.notes)
    }
}
