//! The generators as the user names them: their options, checks and file formats.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, Subcommand, value_parser};

use super::side_files::{self, Action};
use super::{families, graphs};
use crate::base::memory;
use crate::base::notes::Notes;
use crate::graph::{Graph, Vertex};
use crate::io::{Accepts, Input, ReadFlags};
use crate::{Error, Result};

#[derive(Clone, Debug, Subcommand)]
pub(crate) enum Kind {
    /// A scale-free graph, by preferential attachment
    BarabasiAlbert {
        #[command(flatten)]
        order: Order,
        /// Edges from each new vertex to earlier ones
        #[arg(long, default_value_t = 2, value_parser = value_parser!(u32).range(1..))]
        attach: u32,
    },
    /// A uniformly random graph with a given number of edges
    ErdosRenyi {
        #[command(flatten)]
        order: Order,
        /// The number of edges
        #[arg(long, value_parser = value_parser!(u32).range(1..))]
        edges: u32,
    },
    /// A small world: a ring with some edges rewired
    WattsStrogatz {
        #[command(flatten)]
        order: Order,
        /// Neighbours of each vertex on the ring; even
        #[arg(long, alias = "neighbors", default_value_t = 4)]
        #[arg(value_parser = value_parser!(u32).range(2..))]
        neighbours: u32,
        /// The probability that an edge is rewired
        #[arg(long, default_value_t = 0.1, value_parser = probability)]
        rewire: f64,
    },
    /// A square lattice
    Grid {
        /// The number of rows
        #[arg(long, value_parser = value_parser!(u32).range(1..))]
        rows: u32,
        /// The number of columns [default: as many as rows]
        #[arg(long, value_parser = value_parser!(u32).range(1..))]
        columns: Option<u32>,
    },
    /// A connected road-like network with travel times
    Road(Order),
    /// A network whose leaders hide behind captains (hide)
    Captain {
        #[command(flatten)]
        order: Order,
        /// The number of leaders, who get the first labels
        #[arg(long, default_value_t = 1, value_parser = value_parser!(u32).range(1..))]
        leaders: u32,
        /// Captains in each group: one group a leader, or two for a single leader
        #[arg(long, default_value_t = 3, value_parser = value_parser!(u32).range(1..))]
        captains: u32,
    },
    /// A tree on which greedy is arbitrarily bad (closeness)
    GreedyTrap {
        #[command(flatten)]
        size: Size,
        /// The k that it is made for
        #[arg(long, short = 'k', default_value_t = 2, value_parser = value_parser!(u32).range(2..))]
        budget: u32,
    },
    /// A digraph on which greedy is arbitrarily bad (harmonic)
    HarmonicGreedyTrap(Size),
    /// A digraph on which rank is arbitrarily bad (harmonic)
    HarmonicRankTrap(Size),
    /// Random trips on a graph: origin, destination, count (delay)
    Trips {
        /// The number of origin-destination pairs
        #[arg(long, value_parser = value_parser!(u32).range(1..))]
        count: u32,
        #[command(flatten)]
        source: Source,
    },
    /// A random list of a graph's vertices, one a line
    Vertices {
        /// How many vertices
        #[arg(long, required_unless_present = "share", conflicts_with = "share")]
        count: Option<u32>,
        /// What share of the vertices, from 0 to 1
        #[arg(long, value_parser = probability)]
        share: Option<f64>,
        #[command(flatten)]
        source: Source,
    },
    /// A log of cascades on a graph: user, action, time (influence)
    Actions {
        /// The number of rows
        #[arg(long, value_parser = value_parser!(u32).range(1..))]
        rows: u32,
        /// The mean number of users of an action
        #[arg(long, default_value_t = 20, value_parser = value_parser!(u32).range(1..))]
        mean_size: u32,
        #[command(flatten)]
        source: Source,
    },
}

#[derive(Clone, Debug, Args)]
pub(crate) struct Order {
    /// The number of vertices
    #[arg(long, value_parser = value_parser!(u32).range(2..))]
    vertices: u32,
}

#[derive(Clone, Debug, Args)]
pub(crate) struct Size {
    /// The family's parameter; the heuristic's error grows with it
    #[arg(long, value_parser = value_parser!(u32).range(2..))]
    size: u32,
}

#[derive(Clone, Debug, Args)]
pub(crate) struct Source {
    /// The graph; - is stdin
    #[arg(long, value_name = "FILE")]
    graph: PathBuf,
    #[command(flatten)]
    options: ReadFlags,
}

impl Source {
    fn read(self, notes: &Notes) -> Result<Graph> {
        Ok(Input { notes: notes.clone(), ..Input::file(self.graph, self.options) }
            .network(Accepts::ANY)?
            .graph)
    }
}

fn probability(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value| (0.0..=1.0).contains(value))
        .ok_or("expected a number from 0 to 1")
}

/// What a generator made.
pub(crate) struct Generated {
    pub graph: Graph,
    /// The options of `solve` that the construction is meant for, such as `("target", "0")`.
    pub options: Vec<(&'static str, String)>,
    content: Content,
}

enum Content {
    Edges,
    Vertices(Vec<Vertex>),
    Trips(Vec<(Vertex, Vertex, usize)>),
    Actions(Vec<Action>),
}

impl Kind {
    pub fn generate(self, seed: u64, notes: &Notes) -> Result<Generated> {
        let edges_for = |graph, options| Generated { graph, options, content: Content::Edges };
        let edges = |graph| edges_for(graph, Vec::new());
        let side_file = |graph, content| Generated { graph, options: Vec::new(), content };
        let harmonic = |trap: families::HarmonicTrap| {
            edges_for(
                trap.graph,
                vec![("target", trap.target.to_string()), ("budget", trap.budget.to_string())],
            )
        };
        Ok(match self {
            Self::BarabasiAlbert { order: Order { vertices }, attach } => {
                require(attach < vertices, "--attach must be below --vertices")?;
                require_room(vertices.into(), f64::from(vertices) * f64::from(attach))?;
                edges(graphs::barabasi_albert(vertices as usize, attach as usize, seed))
            }
            Self::ErdosRenyi { order: Order { vertices }, edges: count } => {
                let pairs = u64::from(vertices) * u64::from(vertices - 1) / 2;
                require(
                    u64::from(count) <= pairs,
                    format!("--edges can be at most {pairs} with {vertices} vertices"),
                )?;
                require_room(vertices.into(), count.into())?;
                let graph = graphs::erdos_renyi(vertices as usize, count as usize, seed);
                let isolated = graph.vertices().filter(|&vertex| graph.degree(vertex) == 0).count();
                if isolated > 0 {
                    notes.add(format!(
                        "an edge list cannot hold vertices without an edge; left out: {isolated}"
                    ));
                }
                edges(graph)
            }
            Self::WattsStrogatz { order: Order { vertices }, neighbours, rewire } => {
                require(
                    neighbours % 2 == 0 && neighbours < vertices,
                    "--neighbours must be even and below --vertices",
                )?;
                require_room(vertices.into(), f64::from(vertices) * f64::from(neighbours / 2))?;
                edges(graphs::watts_strogatz(vertices as usize, neighbours as usize, rewire, seed))
            }
            Self::Grid { rows, columns } => {
                let columns = columns.unwrap_or(rows);
                let vertices = f64::from(rows) * f64::from(columns);
                require(vertices > 1.0, "a grid needs at least two vertices")?;
                require_room(vertices, 2.0 * vertices)?;
                edges(graphs::grid(rows as usize, columns as usize))
            }
            Self::Road(Order { vertices }) => {
                require_room(vertices.into(), 2.0 * f64::from(vertices))?;
                edges(graphs::road(vertices as usize, seed))
            }
            Self::Captain { order: Order { vertices }, leaders, captains } => {
                let groups = f64::from(leaders.max(2));
                let inner = f64::from(leaders) + groups * f64::from(captains);
                let message = format!(
                    "--vertices must be at least {inner}, to hold the leaders and captains"
                );
                require(inner <= f64::from(vertices), message)?;
                require_room(vertices.into(), inner * inner / 2.0 + groups * f64::from(vertices))?;
                let network =
                    families::captain(vertices as usize, leaders as usize, captains as usize);
                let leaders: Vec<_> = network.leaders.map(|leader| leader.to_string()).collect();
                let options = vec![
                    ("leaders", leaders.join(",")),
                    ("followers", network.captains.len().to_string()),
                ];
                edges_for(network.graph, options)
            }
            Self::GreedyTrap { size, budget } => {
                let vertices = f64::from(budget) * (f64::from(size.size) + 1.0).powi(2);
                require_room(vertices, vertices)?;
                let graph = families::greedy_trap_for(size.checked()?, budget as usize);
                edges_for(graph, vec![("budget", budget.to_string())])
            }
            Self::HarmonicGreedyTrap(size) => {
                harmonic(families::harmonic_greedy_trap(size.checked()?))
            }
            Self::HarmonicRankTrap(size) => harmonic(families::harmonic_rank_trap(size.checked()?)),
            Self::Trips { count, source } => {
                let graph = source.read(notes)?;
                let pairs = graph.vertex_count() * graph.vertex_count().saturating_sub(1);
                require(
                    count as usize <= pairs,
                    format!("--count can be at most {pairs}, the number of ordered pairs"),
                )?;
                require_room(0.0, count.into())?;
                let trips = side_files::trips(&graph, count as usize, seed);
                side_file(graph, Content::Trips(trips))
            }
            Self::Vertices { count, share, source } => {
                let graph = source.read(notes)?;
                let pool: Vec<_> = graph.vertices().collect();
                let count = count
                    .map_or((share.unwrap_or(0.0) * pool.len() as f64).round(), f64::from)
                    as usize;
                require(
                    count <= pool.len(),
                    format!("--count can be at most {}, the number of vertices", pool.len()),
                )?;
                side_file(graph, Content::Vertices(side_files::vertices(&pool, count, seed)))
            }
            Self::Actions { rows, mean_size, source } => {
                let graph = source.read(notes)?;
                require(graph.vertex_count() > 0, "the graph has no vertices")?;
                require_room(0.0, rows.into())?;
                let log = side_files::actions(&graph, rows as usize, mean_size.into(), seed);
                side_file(graph, Content::Actions(log))
            }
        })
    }
}

impl Size {
    fn checked(self) -> Result<usize> {
        let most = 2.0 * (f64::from(self.size) + 1.0).powi(2);
        require_room(most, most).map(|()| self.size as usize)
    }
}

fn require(holds: bool, otherwise: impl std::fmt::Display) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::usage(otherwise)) }
}

fn require_room(vertices: f64, edges: f64) -> Result<()> {
    require(
        vertices.max(edges) < f64::from(u32::MAX),
        "a graph must have fewer than 2^32 vertices and edges",
    )?;
    memory::require(160.0 * vertices + 64.0 * edges, "this instance", "choose a smaller one")
}

impl Generated {
    /// The rows of the file, without its header.
    pub fn row_count(&self) -> usize {
        match &self.content {
            Content::Edges => self.graph.edge_count(),
            Content::Vertices(rows) => rows.len(),
            Content::Trips(rows) => rows.len(),
            Content::Actions(rows) => rows.len(),
        }
    }

    /// The options of `solve` as the user would type them, if there are any.
    pub fn advice(&self) -> Option<String> {
        let flags: Vec<_> =
            self.options.iter().map(|(name, value)| format!("--{name} {value}")).collect();
        (!flags.is_empty()).then(|| format!("solve with {}", flags.join(" ")))
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let label = |vertex: Vertex| self.graph.label(vertex);
        match &self.content {
            Content::Edges => self.write_edges(out),
            Content::Vertices(rows) => {
                let items: Vec<_> = rows.iter().map(|&vertex| vec![label(vertex)]).collect();
                out.write_all(side_files::list_text(&items).as_bytes())
            }
            Content::Trips(rows) => write_table(
                ["origin", "destination", "count"],
                rows.iter().map(|&(origin, destination, count)| {
                    (label(origin), label(destination), count)
                }),
                out,
            ),
            Content::Actions(rows) => write_table(
                ["user", "action", "time"],
                rows.iter().map(|row| (label(row.user), row.action, row.time)),
                out,
            ),
        }
    }

    fn write_edges(&self, out: &mut dyn Write) -> io::Result<()> {
        if self.graph.is_directed() {
            writeln!(out, "# Directed graph")?;
        }
        if let Some(advice) = self.advice() {
            writeln!(out, "# {advice}")?;
        }
        for (&(tail, head), edge) in self.graph.edges().iter().zip(0..) {
            if self.graph.is_weighted() {
                writeln!(out, "{tail} {head} {}", self.graph.length(edge))?;
            } else {
                writeln!(out, "{tail} {head}")?;
            }
        }
        Ok(())
    }
}

fn write_table(
    header: [&str; 3],
    mut rows: impl Iterator<Item = impl serde::Serialize>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    let written =
        table.write_record(header).and_then(|()| rows.try_for_each(|row| table.serialize(row)));
    // The kind of error must survive, since a closed pipe is no failure.
    written.map_err(|error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    })?;
    table.flush()
}
