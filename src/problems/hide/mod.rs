//! Hiding leaders: add the fewest edges between followers so that enough of them rank as high as
//! every leader.

mod goal;
mod heuristics;
mod model;
mod selection;
#[cfg(test)]
mod tests;
mod wiring;

use goal::Goal;
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::{Method, Problem, SearchSpace, Size};
use crate::base::memory;
use crate::graph::cores::core_numbers;
use crate::graph::{Adjacency, Graph, Labels, Vertex};
use crate::io::{Accepts, Input, list};
use crate::load::{Entry, Load};
use crate::solve::{Evaluation, Item, Objective, Run, Score, Sense, Step};
use crate::{Error, Result};

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<Hide>()]
}

type Edge = (Vertex, Vertex);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
enum Measure {
    /// The number of neighbours
    Degree,
    /// The highest K-core that holds the vertex
    Core,
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Options {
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

pub(crate) struct Hide {
    network: Network,
    /// How many followers must rank as high as the leaders.
    wanted: usize,
    /// What the methods work on.
    goal: Goal,
}

/// A graph with leaders, and the way it is ranked.
struct Network {
    graph: Graph,
    is_leader: Vec<bool>,
    measure: Measure,
}

impl Network {
    fn followers(&self) -> impl Iterator<Item = Vertex> + Clone {
        self.graph.vertices().filter(|&vertex| !self.is_leader[vertex as usize])
    }

    /// Every edge that may be added.
    fn absent_edges(&self) -> Vec<Edge> {
        let pairs = self
            .followers()
            .flat_map(|u| self.followers().filter(move |&v| u < v).map(move |v| (u, v)));
        pairs.filter(|&(u, v)| self.graph.find_edge(u, v).is_none()).collect()
    }

    fn with(&self, added: &[Edge]) -> Adjacency {
        Adjacency::undirected(
            self.graph.vertex_count(),
            self.graph.edges().iter().chain(added).copied(),
        )
    }

    fn ranks(&self, adjacency: &Adjacency) -> Vec<usize> {
        match self.measure {
            Measure::Degree => {
                self.graph.vertices().map(|vertex| adjacency.neighbours(vertex).len()).collect()
            }
            Measure::Core => core_numbers(adjacency),
        }
    }

    fn top_leader(&self, ranks: &[usize]) -> usize {
        ranks
            .iter()
            .zip(&self.is_leader)
            .filter(|(_, leads)| **leads)
            .map(|(&rank, _)| rank)
            .max()
            .unwrap_or(0)
    }

    fn followers_at(&self, level: usize, ranks: &[usize]) -> usize {
        self.followers().filter(|&vertex| ranks[vertex as usize] >= level).count()
    }

    fn measure_name(&self) -> &'static str {
        if self.measure == Measure::Degree { "degree" } else { "core number" }
    }
}

impl Hide {
    fn new(graph: Graph, leaders: &[Vertex], wanted: usize, measure: Measure) -> Self {
        let mut is_leader = vec![false; graph.vertex_count()];
        leaders.iter().for_each(|&leader| is_leader[leader as usize] = true);
        let network = Network { graph, is_leader, measure };
        Self { goal: Goal::new(&network, wanted), network, wanted }
    }

    /// Why there is no solution, if there is none.
    fn obstacle(&self) -> Option<String> {
        let network = &self.network;
        let goal = &self.goal;
        let wanted = self.wanted;
        let count = network.followers().count();
        if wanted > count {
            return Some(format!("{wanted} followers are asked for, and there are only {count}"));
        }
        let short = goal.missing.checked_sub(goal.prospects.len()).filter(|&short| short > 0)?;
        Some(format!(
            "even with every edge between followers, only {} of them reach the top leader's {} of \
             {}",
            wanted - short,
            network.measure_name(),
            goal.level
        ))
    }
}

impl Objective for Hide {
    fn sense(&self) -> Sense {
        Sense::Min
    }

    fn step(&self) -> Step {
        Step::ONE
    }

    fn evaluate(&self, solution: &[Item]) -> Evaluation {
        let network = &self.network;
        let added = Item::only_edges(solution)?;
        let mut seen = FxHashSet::default();
        for &(u, v) in &added {
            let fault = if u == v {
                "is a loop"
            } else if network.is_leader[u as usize] || network.is_leader[v as usize] {
                "ends at a leader"
            } else if network.graph.find_edge(u, v).is_some() {
                "is an edge already"
            } else if !seen.insert((u.min(v), u.max(v))) {
                "is listed twice"
            } else {
                continue;
            };
            return Err(format!("{}:{} {fault}", network.graph.label(u), network.graph.label(v)));
        }
        let ranks = network.ranks(&network.with(&added));
        let level = network.top_leader(&ranks);
        let high = network.followers_at(level, &ranks);
        if high < self.wanted {
            let measure = network.measure_name();
            let wanted = self.wanted;
            return Err(format!(
                "{high} followers reach the top leader's {measure} of {level}, and {wanted} must"
            ));
        }
        Ok(Score::exact(added.len() as f64)
            .with("top_leader", level)
            .with("followers_as_high", high))
    }
}

impl Problem for Hide {
    const NAME: &'static str = "hide";
    const ABOUT: &'static str =
        "Add the fewest edges between followers so that enough rank as high as every leader";
    const EXAMPLE: &'static str = "instances/clubs.txt --leaders ada,ben --followers 5";
    const SENSE: Sense = Sense::Min;
    const METHODS: &'static [Method<Self>] = &[
        Method::exact(
            "exact",
            "a small relaxation that counts new edges, then the MIP if a gap is left",
            model::exact,
        )
        .using_backend(),
        Method::heuristic(
            "heuristic",
            "anneals the choice of followers, then pairs them up",
            heuristics::annealed,
        ),
        Method::heuristic(
            "hlda",
            "raises the highest followers; at most twice the optimum; degree only",
            heuristics::hlda,
        ),
        Method::heuristic(
            "rewire",
            "hlda that trades one new edge for two when stuck; degree only",
            heuristics::rewire,
        ),
        Method::heuristic(
            "greedy",
            "raises the followers that lack the fewest edges together",
            heuristics::greedy,
        ),
        Method::exact("mip", "a binary for each follower and each new edge", model::solve)
            .using_backend()
            .exporting(model::export),
        Method::heuristic(
            "random",
            "adds random edges until the leaders are hidden",
            heuristics::random,
        ),
    ];

    fn labels(&self) -> &Labels {
        self.network.graph.labels()
    }

    fn graph(&self) -> Option<&Graph> {
        Some(&self.network.graph)
    }

    fn search_space(&self) -> SearchSpace {
        let items = if self.goal.missing == 0 {
            Vec::new()
        } else {
            Item::edges(self.network.absent_edges())
        };
        SearchSpace { fixed: Vec::new(), items, size: Size::Fewest }
    }

    fn prepare(&self, run: &Run) -> Result<()> {
        if let Some(reason) = self.obstacle() {
            run.infeasible(reason);
        } else if self.goal.missing == 0 {
            run.offer(&[]);
            run.bound(0.0);
        } else if run.settings.method == "brute-force" {
            let followers = self.network.followers().count() as f64;
            memory::require(
                10.0 * followers * followers,
                "the list of all new edges",
                "try --method exact",
            )?;
        }
        Ok(())
    }
}

impl Load for Hide {
    type Flags = Options;

    fn load(input: &Input, options: &Options, _seed: u64) -> Result<Self> {
        let graph = input.network(Accepts::PLAIN)?.graph;
        let leaders = list::positions(&options.leaders, graph.labels(), "--leaders", input)?;
        if leaders.is_empty() {
            return Err(Error::usage("--leaders names no vertex"));
        }
        Ok(Self::new(graph, &leaders, options.followers, options.measure))
    }
}
