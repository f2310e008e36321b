//! The flags of `service`.

use super::instance::{Service, Spec};
use crate::Result;
use crate::io::Input;
use crate::load::{Entry, Load};
use crate::problems::Build;
use crate::problems::location::flags::LocationFlags;
use crate::solve::Sense;

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<Service>()]
}

#[derive(Clone, Debug, clap::Args, serde::Serialize)]
pub(crate) struct Flags {
    /// A site serves the clients that cost at most this from it
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    radius: f64,
    /// Serve the most demand with at most this many sites, instead of all with the fewest
    #[arg(short = 'k', long)]
    budget: Option<usize>,
    /// The sites that a client needs within the radius; 2 asks for backup cover [default: 1]
    #[arg(long, value_name = "N")]
    times: Option<usize>,
    #[command(flatten)]
    #[serde(flatten)]
    location: LocationFlags,
}

impl Load for Service {
    type Flags = Flags;

    fn load(input: &Input, flags: &Flags, _: u64) -> Result<Self> {
        let loaded = flags.location.load(input)?;
        let spec = Spec {
            location: loaded.spec,
            radius: flags.radius,
            budget: flags.budget,
            times: flags.times,
        };
        Self::build(loaded.places, spec, &input.notes)
    }

    fn sense_under(flags: &Flags) -> Sense {
        if flags.budget.is_some() { Sense::Max } else { Sense::Min }
    }
}
