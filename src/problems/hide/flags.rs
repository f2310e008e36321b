//! The flags of `hide`.

use clap::builder::PossibleValue;
use serde::Serialize;

use super::instance::{Hide, Spec};
use super::network::Measure;
use crate::Result;
use crate::io::{Accepts, Input, list};
use crate::load::{Entry, Load};
use crate::problems::Build;

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<Hide>()]
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Flags {
    /// The vertices to hide; all others are followers
    #[arg(long, value_name = "LIST")]
    leaders: String,
    /// How many followers must rank at least as high as every leader
    #[arg(long, value_name = "D")]
    followers: usize,
    /// What vertices are ranked by
    #[arg(long, default_value = "degree")]
    measure: Measure,
}

impl clap::ValueEnum for Measure {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Degree, Self::Core]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::Degree => PossibleValue::new("degree").help("The number of neighbours"),
            Self::Core => {
                PossibleValue::new("core").help("The highest K-core that holds the vertex")
            }
        })
    }
}

impl Load for Hide {
    type Flags = Flags;

    fn load(input: &Input, flags: &Flags, _seed: u64) -> Result<Self> {
        let graph = input.network(Accepts::PLAIN)?.graph;
        let leaders = list::positions(&flags.leaders, graph.labels(), "--leaders", input)?;
        let &Flags { followers, measure, .. } = flags;
        Self::build(graph, Spec { leaders, followers, measure }, &input.notes)
    }
}
