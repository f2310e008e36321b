//! The flags and files of the p-median problem.

use super::{PMedian, Spec};
use crate::Result;
use crate::io::Input;
use crate::load::{Entry, Load};
use crate::problems::Build;
use crate::problems::location::flags::LocationFlags;

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<PMedian>()]
}

#[derive(Clone, Debug, clap::Args, serde::Serialize)]
pub(crate) struct Flags {
    /// The number of sites; a p-median file gives its own
    #[arg(short = 'k', long, allow_negative_numbers = true)]
    budget: Option<usize>,
    #[command(flatten)]
    #[serde(flatten)]
    location: LocationFlags,
    /// The most demand that a site can serve: a column of the sites or of --candidates, or a number
    #[arg(long, value_name = "COLUMN", allow_negative_numbers = true)]
    capacity: Option<String>,
}

impl Load for PMedian {
    type Flags = Flags;

    fn load(input: &Input, flags: &Flags, _seed: u64) -> Result<Self> {
        let (loaded, capacities) =
            flags.location.load_with_capacities(input, flags.capacity.as_deref())?;
        let spec = Spec {
            budget: flags.budget.or(loaded.medians),
            at_most: !input.required_columns.is_empty(),
            location: loaded.spec,
            capacities,
        };
        Self::build(loaded.places, spec, &input.notes)
    }
}
