//! The flags of the four problems, and how they become specs.

use super::connect::{self, Connect};
use super::path::{self, Path};
use super::problem::{Augment, DEFAULT_DEATHS, SharedSpec};
use super::reach::{self, Reach};
use super::spread::{self, Probability, Spread, Unit, check_probabilities};
use crate::graph::Graph;
use crate::io::{Accepts, Input, list};
use crate::load::{Entry, Load};
use crate::problems::Build;
use crate::{Error, Result};

pub(crate) fn entries() -> Vec<Entry> {
    vec![
        Entry::of::<Augment<Path>>(),
        Entry::of::<Augment<Connect>>(),
        Entry::of::<Augment<Reach>>(),
        Entry::of::<Augment<Spread>>(),
    ]
}

/// The flags of all four problems.
#[derive(Clone, Debug, clap::Args, serde::Serialize)]
#[command(about = None, long_about = None)]
struct SharedFlags {
    /// The vertices that are active already: a,b,c or @FILE [default: none]
    #[arg(long, value_name = "LIST")]
    active: Option<String>,
    /// How many of its own suggestions the universal search may reject on one branch
    #[arg(long, value_name = "N", default_value_t = DEFAULT_DEATHS)]
    deaths: usize,
}

impl SharedFlags {
    fn spec(&self, graph: &Graph, input: &Input) -> Result<SharedSpec> {
        let active = match &self.active {
            Some(active) => list::positions(active, graph.labels(), "--active", input)?,
            None => Vec::new(),
        };
        Ok(SharedSpec { active, deaths: self.deaths })
    }
}

#[derive(Clone, Debug, clap::Args, serde::Serialize)]
pub(crate) struct PathFlags {
    /// Where the path starts
    #[arg(long, value_name = "VERTEX")]
    source: String,
    /// Where the path ends
    #[arg(long, value_name = "VERTEX")]
    target: String,
    /// The greatest length allowed; in edges, unless the graph is weighted [default: any]
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true)]
    max_length: Option<f64>,
    /// Make each arc as long as its tail's PageRank over its out-degree, and an edge as its two
    /// arcs
    #[arg(long)]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pagerank: bool,
    #[command(flatten)]
    #[serde(flatten)]
    shared: SharedFlags,
}

impl Load for Augment<Path> {
    type Flags = PathFlags;

    fn load(input: &Input, flags: &PathFlags, _: u64) -> Result<Self> {
        let graph = input.network(Accepts::ANY)?.graph;
        let spec = path::Spec {
            source: list::one(&flags.source, graph.labels(), "--source")?,
            target: list::one(&flags.target, graph.labels(), "--target")?,
            max_length: flags.max_length,
            pagerank: flags.pagerank,
            shared: flags.shared.spec(&graph, input)?,
        };
        Self::build(graph, spec, &input.notes)
    }
}

#[derive(Clone, Debug, clap::Args, serde::Serialize)]
pub(crate) struct ConnectFlags {
    /// The vertices to connect: a,b,c or @FILE [default: those of a Steiner file, which count as
    /// active]
    #[arg(long, value_name = "LIST")]
    terminals: Option<String>,
    #[command(flatten)]
    #[serde(flatten)]
    shared: SharedFlags,
}

impl Load for Augment<Connect> {
    type Flags = ConnectFlags;

    fn load(input: &Input, flags: &ConnectFlags, _: u64) -> Result<Self> {
        let network = input.network(Accepts::PLAIN)?;
        if network.has_arcs && !network.terminals.is_empty() && !input.options.undirected {
            return Err(Error::in_file(
                input.path.display(),
                "this is a directed Steiner instance, and augment-connect is undirected; pass \
                 --undirected to let a tree use its arcs both ways",
            ));
        }
        if flags.terminals.is_some() && !network.terminals.is_empty() {
            input
                .notes
                .add("--terminals replaces the file's terminals, which still count as active");
        }
        let graph = network.graph;
        let mut shared = flags.shared.spec(&graph, input)?;
        // A root that is no terminal of the file must be connected, but is not active.
        let unlisted = network.root.filter(|_| !network.root_is_listed);
        shared.active.extend(network.terminals.iter().filter(|&&vertex| Some(vertex) != unlisted));
        let terminals = match &flags.terminals {
            Some(terminals) => list::positions(terminals, graph.labels(), "--terminals", input)?,
            None => network.terminals,
        };
        Self::build(graph, connect::Spec { terminals, shared }, &input.notes)
    }
}

#[derive(Clone, Debug, clap::Args, serde::Serialize)]
pub(crate) struct ReachFlags {
    /// The vertex to reach others from
    #[arg(long, value_name = "VERTEX")]
    source: String,
    /// How many vertices it must reach, itself and the activated ones included
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    reach: u64,
    #[command(flatten)]
    #[serde(flatten)]
    shared: SharedFlags,
}

impl Load for Augment<Reach> {
    type Flags = ReachFlags;

    fn load(input: &Input, flags: &ReachFlags, _: u64) -> Result<Self> {
        let graph = input.network(Accepts::UNWEIGHTED)?.graph;
        let spec = reach::Spec {
            source: list::one(&flags.source, graph.labels(), "--source")?,
            reach: flags.reach as usize,
            shared: flags.shared.spec(&graph, input)?,
        };
        Self::build(graph, spec, &input.notes)
    }
}

#[derive(Clone, Debug, clap::Args, serde::Serialize)]
pub(crate) struct SpreadFlags {
    /// The expected number of vertices to influence, the active ones included
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    spread: f64,
    /// What --spread counts: vertices, or multiples of the greatest spread of one vertex [default:
    /// vertices]
    #[arg(long, value_name = "UNIT", value_parser = ["vertices", "opt-one"])]
    spread_unit: Option<String>,
    /// The chance that an edge passes influence on: a number, `column` for the third column, or a
    /// column's name [default: 1 / in-degree]
    #[arg(long, value_name = "P|column", allow_negative_numbers = true)]
    probability: Option<String>,
    /// Reverse-reachable sets to solve on; as many again check the result [default: enough for an
    /// error of about 1%]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    samples: Option<u32>,
    #[command(flatten)]
    #[serde(flatten)]
    shared: SharedFlags,
}

impl Load for Augment<Spread> {
    type Flags = SpreadFlags;

    fn load(input: &Input, flags: &SpreadFlags, seed: u64) -> Result<Self> {
        let (graph, probability) = with_probabilities(input, flags.probability.as_deref())?;
        let spec = spread::Spec {
            spread: flags.spread,
            spread_unit: match flags.spread_unit.as_deref() {
                Some("opt-one") => Unit::OptOne,
                _ => Unit::Vertices,
            },
            probability,
            samples: flags.samples.map(|count| count as usize),
            seed,
            shared: flags.shared.spec(&graph, input)?,
        };
        Self::build(graph, spec, &input.notes)
    }
}

fn with_probabilities(input: &Input, probability: Option<&str>) -> Result<(Graph, Probability)> {
    let unweighted = |probability| Ok((input.network(Accepts::UNWEIGHTED)?.graph, probability));
    let Some(text) = probability else { return unweighted(Probability::ByInDegree) };
    if let Ok(chance) = text.replace(',', ".").parse() {
        return unweighted(Probability::Constant(chance));
    }
    let mut input = input.clone();
    input.options.weighted = true;
    if text != "column" {
        input.options.weight_column = Some(text.to_owned());
    }
    let graph = input.network(Accepts::ANY)?.graph;
    check_probabilities(&graph).map_err(|cause| Error::in_file(input.path.display(), cause))?;
    Ok((graph, Probability::OfEdge))
}
