//! The flags of `delay`, and the files that they name.

use std::num::NonZeroU32;
use std::path::PathBuf;

use clap::ValueEnum;
use clap::builder::PossibleValue;
use serde::Serialize;

use super::instance::{Criterion, Delay};
use super::spec::{DEFAULT_BETA, Place, Spec, Upgrade, checked_beta, is_amount};
use crate::Result;
use crate::io::{Accepts, Input, list};
use crate::load::{Entry, Load};
use crate::problems::Build;

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<Delay>()]
}

impl ValueEnum for Criterion {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Noticeable, Self::Total]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::Noticeable => PossibleValue::new("noticeable")
                .help("The share of trips whose delay falls by at least beta"),
            Self::Total => PossibleValue::new("total").help("The delay saved over all trips"),
        })
    }
}

impl ValueEnum for Upgrade {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Nodes, Self::Edges, Self::Both]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::Nodes => PossibleValue::new("nodes").alias("vertices"),
            Self::Edges => PossibleValue::new("edges"),
            Self::Both => PossibleValue::new("both"),
        })
    }
}

#[derive(Clone, Debug, clap::Args, Serialize)]
pub(super) struct Flags {
    /// The most upgrades
    #[arg(short = 'k', long)]
    pub budget: usize,
    /// The share of its delay that a trip must save to count as improved
    #[arg(long, default_value_t = DEFAULT_BETA, value_parser = beta, allow_negative_numbers = true)]
    pub beta: f64,
    /// A TNTP trip table, or rows of origin, destination and count [default: all ordered pairs
    /// alike]
    #[arg(long, value_name = "FILE")]
    pub trips: Option<PathBuf>,
    /// What can be upgraded [default: edges in a weighted graph, else nodes]
    #[arg(long)]
    pub upgrade: Option<Upgrade>,
    /// Rows of vertex and delay, or a vertex attribute [default: 0 in a weighted graph, else 1]
    #[arg(long, value_name = "FILE")]
    pub node_delays: Option<String>,
    /// The delay after an upgrade
    #[arg(long, value_name = "DELAY", default_value_t = 0.0, value_parser = delay)]
    #[arg(allow_negative_numbers = true)]
    pub upgraded_delay: f64,
    /// The vertices and edges (u:v) to choose from [default: all]
    #[arg(long, value_name = "LIST")]
    pub candidates: Option<String>,
    /// What to maximise
    #[arg(long, default_value = "noticeable")]
    pub objective: Criterion,
    /// The trips that a sampling method draws [default: by the size of the graph, at least 15 ln
    /// n]
    #[arg(long, value_name = "N")]
    pub samples: Option<NonZeroU32>,
    /// Score on a sample of this many trips, if there are more [default: all, unless the instance
    /// is very large]
    #[arg(long, value_name = "N")]
    pub evaluation_samples: Option<NonZeroU32>,
}

fn beta(text: &str) -> Result<f64, &'static str> {
    checked_beta(text.parse().unwrap_or(f64::NAN))
}

fn delay(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&delay| is_amount(delay)).ok_or("a delay is a number, not negative")
}

impl Load for Delay {
    type Flags = Flags;

    fn load(input: &Input, flags: &Flags, seed: u64) -> Result<Self> {
        let network = input.network(Accepts::ANY)?;
        let notes = &input.notes;
        let node_delays = |file: &String| network.vertex_values(file, "delay", notes);
        let places = |items: &String| -> Result<Vec<Place>> {
            let items = list::items(items, network.graph.labels(), "--candidates", input)?;
            Ok(items.into_iter().map(Place::of).collect())
        };
        let spec = Spec {
            budget: flags.budget,
            beta: flags.beta,
            node_delays: flags.node_delays.as_ref().map(node_delays).transpose()?,
            trips: flags.trips.as_ref().map(|path| network.trips(path, notes)).transpose()?,
            upgrade: flags.upgrade,
            zones: network.zones.clone(),
            upgraded_delay: flags.upgraded_delay,
            candidates: flags.candidates.as_ref().map(places).transpose()?,
            objective: flags.objective,
            samples: flags.samples,
            evaluation_samples: flags.evaluation_samples,
            seed,
        };
        Self::build(network.graph, spec, notes)
    }
}
