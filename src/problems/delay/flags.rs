//! The flags of `delay`, and the files that they name.

use std::num::NonZeroU32;
use std::path::PathBuf;

use clap::ValueEnum;
use clap::builder::PossibleValue;
use serde::Serialize;

use super::instance::{Criterion, Delay};
use super::spec::{DEFAULT_BETA, Place, Spec, Upgrade, Upgraded, checked_beta, is_amount};
use crate::graph::Labels;
use crate::io::list::{ItemTable, Shape};
use crate::io::{Accepts, Input, list};
use crate::load::{Entry, Load, optional_budget};
use crate::problems::Build;
use crate::solve::{Element, Item};
use crate::{Error, Result};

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
    /// The most upgrades, with the fixed ones; optional under --require
    #[arg(short = 'k', long)]
    pub budget: Option<usize>,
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
    /// The delay after an upgrade: a number, a share of the old delay such as 50%, or a column of
    /// --candidates
    #[arg(long, value_name = "DELAY", default_value = "0", value_parser = upgraded_delay)]
    #[arg(allow_hyphen_values = true)]
    pub upgraded_delay: UpgradedDelay,
    /// Upgrades that every solution has; they count in k
    #[arg(long, value_name = "LIST")]
    pub fixed: Option<String>,
    /// Leave the zones of a TNTP network and their links out of the candidates
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub no_connectors: bool,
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

#[derive(Clone, Debug)]
pub(super) enum UpgradedDelay {
    Number(f64),
    Percent(f64),
    Column(String),
}

impl Serialize for UpgradedDelay {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Number(delay) => delay.serialize(serializer),
            Self::Percent(percent) => format!("{percent}%").serialize(serializer),
            Self::Column(name) => name.serialize(serializer),
        }
    }
}

fn upgraded_delay(text: &str) -> Result<UpgradedDelay, &'static str> {
    match text.strip_suffix('%').map(|percent| percent.trim().parse()) {
        Some(Ok(percent)) if (0.0..=100.0).contains(&percent) => {
            Ok(UpgradedDelay::Percent(percent))
        }
        Some(Ok(_)) => Err("a share of the old delay lies from 0% to 100%"),
        _ => match text.parse() {
            Ok(delay) if is_amount(delay) => Ok(UpgradedDelay::Number(delay)),
            Ok(_) => Err("a delay is a number, not negative"),
            Err(_) => Ok(UpgradedDelay::Column(text.to_owned())),
        },
    }
}

impl Load for Delay {
    type Flags = Flags;

    fn load(input: &Input, flags: &Flags, seed: u64) -> Result<Self> {
        let network = input.network(Accepts::ANY)?;
        let notes = &input.notes;
        let node_delays = |file: &String| network.vertex_values(file, "delay", notes);
        let labels = network.graph.labels();
        let places = |items: Vec<Item>| items.into_iter().map(Place::of).collect();
        let columns = match &flags.upgraded_delay {
            UpgradedDelay::Column(name) => std::slice::from_ref(name),
            _ => &[],
        };
        let table = |items: &String| {
            list::item_table(items, labels, Shape::Either, columns, "--candidates", input)
        };
        let mut table = flags.candidates.as_ref().map(table).transpose()?;
        let upgraded_delay = match &flags.upgraded_delay {
            UpgradedDelay::Number(delay) => Upgraded::Delay(*delay),
            UpgradedDelay::Percent(percent) => Upgraded::Share(percent / 100.0),
            UpgradedDelay::Column(name) => Upgraded::Each(delays_in(name, table.as_mut(), labels)?),
        };
        let fixed = flags
            .fixed
            .as_ref()
            .map(|items| list::items(items, labels, "--fixed", input))
            .transpose()?;
        let spec = Spec {
            budget: optional_budget(flags.budget, input)?,
            beta: flags.beta,
            node_delays: flags.node_delays.as_ref().map(node_delays).transpose()?,
            trips: flags.trips.as_ref().map(|path| network.trips(path, notes)).transpose()?,
            upgrade: flags.upgrade,
            upgraded_delay,
            fixed: fixed.map(places).unwrap_or_default(),
            no_connectors: flags.no_connectors,
            candidates: table.map(|table| places(table.items)),
            objective: flags.objective,
            samples: flags.samples,
            evaluation_samples: flags.evaluation_samples,
            seed,
        };
        Self::build(network.graph, spec, notes)
    }
}

/// The column of upgraded delays, which is the one that `table` was read with.
fn delays_in(column: &str, table: Option<&mut ItemTable>, labels: &Labels) -> Result<Vec<f64>> {
    let Some(table) = table else {
        return Err(Error::usage(format!(
            "--upgraded-delay: '{column}' is neither a number nor a share such as 50%, and a \
             column needs --candidates @TABLE"
        )));
    };
    let delays = table.columns.remove(0);
    match table.items.iter().zip(&delays).find(|row| !is_amount(*row.1)) {
        Some((&item, delay)) => Err(Error::usage(format!(
            "--candidates: the {column} of {} is {delay}, and a delay is not negative",
            Element::of(item, labels)
        ))),
        None => Ok(delays),
    }
}
