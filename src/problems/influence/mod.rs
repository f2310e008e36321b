//! Influence limitation: remove edges or vertices so that the sources get the least credit for
//! others' actions.

mod baselines;
mod bound;
mod continuous;
mod greedy;
mod log;
mod model;
mod paths;
mod quota;
mod search;
mod simulation;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use log::Log;
use serde::Serialize;

use super::{Method, Problem, SearchSpace, Size};
use crate::base::notes::Notes;
use crate::graph::{EdgeId, Graph, Labels, Vertex};
use crate::io::{Accepts, Input, actions, list};
use crate::load::{Entry, Load};
use crate::solve::{Evaluation, Item, Objective, Run, Score, Sense, Step};
use crate::{Error, Result};

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<Influence>()]
}

/// What can be removed: an edge or a vertex, by its number in the graph.
type Target = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
enum Removal {
    /// Links between users
    Edges,
    /// Users other than the sources
    #[value(alias = "nodes")]
    Vertices,
}

#[derive(clap::Args, Serialize)]
pub(crate) struct Options {
    /// The action log: rows of user, action and time
    #[arg(long, value_name = "FILE")]
    actions: PathBuf,
    /// How the log's dates are written, such as %d/%m/%Y or "%m/%d/%y %H:%M" [default: told from
    /// the content]
    #[arg(long, value_name = "FORMAT")]
    time_format: Option<String>,
    /// The users whose influence is to be limited
    #[arg(long, value_name = "LIST")]
    sources: String,
    /// The edges or vertices that may be removed [default: all, except the sources]
    #[arg(long, value_name = "LIST")]
    candidates: Option<String>,
    #[command(flatten)]
    #[serde(flatten)]
    rules: Rules,
}

#[derive(Clone, Copy, Debug, clap::Args, Serialize)]
struct Rules {
    /// The most edges or vertices to remove
    #[arg(short = 'k', long, required_unless_present = "per_vertex")]
    budget: Option<usize>,
    /// The most edges to remove into any one vertex
    #[arg(long, value_name = "B")]
    per_vertex: Option<usize>,
    /// What to remove
    #[arg(long, default_value = "edges")]
    remove: Removal,
    /// The cascades that `ic-greedy` and `lt-greedy` simulate
    #[arg(long, default_value_t = 1000, value_parser = clap::value_parser!(u32).range(1..))]
    samples: u32,
    /// The steps of `continuous-greedy`
    #[arg(long, default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..))]
    steps: u32,
}

pub(crate) struct Influence {
    graph: Graph,
    log: Log,
    is_source: Vec<bool>,
    /// By target.
    is_candidate: Vec<bool>,
    rules: Rules,
    influence_before: f64,
}

impl Influence {
    fn new(graph: Graph, log: Log, sources: &[Vertex], rules: Rules) -> Self {
        let mut is_source = vec![false; graph.vertex_count()];
        sources.iter().for_each(|&source| is_source[source as usize] = true);
        let is_candidate = match rules.remove {
            Removal::Edges => vec![true; graph.edge_count()],
            Removal::Vertices => is_source.iter().map(|source| !source).collect(),
        };
        let problem = Self { graph, log, is_source, is_candidate, rules, influence_before: 0.0 };
        Self {
            influence_before: problem.influence(&vec![false; problem.is_candidate.len()]),
            ..problem
        }
    }

    /// The target whose removal keeps an action from reaching `user` along `edge`.
    fn target_on(&self, edge: EdgeId, user: Vertex) -> Target {
        if self.rules.remove == Removal::Edges { edge } else { user }
    }

    fn item(&self, target: Target) -> Item {
        match self.rules.remove {
            Removal::Edges => Item::Edge(
                self.graph.edges()[target as usize].0,
                self.graph.edges()[target as usize].1,
            ),
            Removal::Vertices => Item::Single(target),
        }
    }

    fn name(&self, item: Item) -> String {
        match item {
            Item::Edge(tail, head) => {
                format!("{}:{}", self.graph.label(tail), self.graph.label(head))
            }
            Item::Single(vertex) => self.graph.label(vertex).to_owned(),
        }
    }

    fn target(&self, item: Item) -> Result<Target, String> {
        let found = match (item, self.rules.remove) {
            (Item::Edge(tail, head), Removal::Edges) => {
                self.graph.find_edge(tail, head).ok_or("is not an edge")
            }
            (Item::Single(vertex), Removal::Vertices) if !self.is_source[vertex as usize] => {
                Ok(vertex)
            }
            (Item::Single(_), Removal::Vertices) => {
                Err("is a source, and sources cannot be removed")
            }
            (Item::Single(_), Removal::Edges) => {
                Err("is a vertex; write edges as u:v, or give --remove vertices")
            }
            (Item::Edge(..), Removal::Vertices) => Err("is an edge, and --remove says vertices"),
        };
        found.map_err(|fault| format!("{} {fault}", self.name(item)))
    }

    /// σ: the sum over all users of the sources' mean credit for that user's actions.
    fn influence(&self, removed: &[bool]) -> f64 {
        let log = &self.log;
        let mut total = 0.0;
        let mut credits: Vec<f64> = Vec::with_capacity(log.users.len());
        for (&user, record) in log.users.iter().zip(0..) {
            let open = log
                .influencers
                .arcs(record)
                .filter(|&(_, edge)| !removed[self.target_on(edge, user) as usize]);
            let inherited: f64 = open.map(|(earlier, _)| credits[earlier as usize]).sum();
            let in_degree = log.influencers.neighbours(record).len().max(1);
            let credit =
                if self.is_source[user as usize] { 1.0 } else { inherited / in_degree as f64 };
            credits.push(credit);
            total += credit / f64::from(log.action_counts[user as usize]);
        }
        total + 0.0
    }

    /// The candidates that some action has travelled through.
    fn used_candidates(&self) -> Vec<Target> {
        let mut used = vec![false; self.is_candidate.len()];
        self.log
            .steps()
            .for_each(|step| used[self.target_on(step.edge, step.user) as usize] = true);
        (0..used.len() as Target)
            .filter(|&target| used[target as usize] && self.is_candidate[target as usize])
            .collect()
    }

    fn offer(&self, targets: impl IntoIterator<Item = Target>, run: &Run) {
        run.offer(&targets.into_iter().map(|target| self.item(target)).collect::<Vec<_>>());
    }

    fn remark_on_sources(&self, sources: &[Vertex], notes: &Notes) {
        let idle: Vec<_> = sources
            .iter()
            .filter(|&&source| self.log.action_counts[source as usize] == 0)
            .collect();
        if !idle.is_empty() {
            let names: Vec<_> =
                idle.iter().take(5).map(|&&source| self.graph.label(source)).collect();
            let more = if idle.len() > names.len() {
                format!(" and {} more", idle.len() - names.len())
            } else {
                String::new()
            };
            notes.add(format!(
                "sources with no actions in the log have no influence: {}{more}",
                names.join(", ")
            ));
        }
        let spreads = |step: log::Step| {
            self.is_source[step.from as usize] && !self.is_source[step.user as usize]
        };
        if idle.len() < sources.len() && !self.log.steps().any(spreads) {
            let hint = if self.graph.is_directed() {
                "; if an arc means \"follows\", give --reverse"
            } else {
                ""
            };
            notes.add(format!(
                "no action travels from a source to another user, so no removal helps{hint}"
            ));
        }
    }
}

impl Objective for Influence {
    fn sense(&self) -> Sense {
        Sense::Min
    }

    fn step(&self) -> Step {
        Step::UNKNOWN
    }

    fn evaluate(&self, solution: &[Item]) -> Evaluation {
        let mut removed = vec![false; self.is_candidate.len()];
        let mut losses = vec![0; self.graph.vertex_count()];
        for &item in solution {
            let target = self.target(item)? as usize;
            if !self.is_candidate[target] {
                return Err(format!("{} is not a candidate", self.name(item)));
            }
            if std::mem::replace(&mut removed[target], true) {
                return Err(format!("{} is listed twice", self.name(item)));
            }
            if let Item::Edge(tail, head) = item {
                losses[head as usize] += 1;
                losses[tail as usize] += usize::from(!self.graph.is_directed());
            }
        }
        if let Some(budget) = self.rules.budget.filter(|&budget| solution.len() > budget) {
            return Err(format!(
                "it makes {} removals, and the budget is {budget}",
                solution.len()
            ));
        }
        if let Some(cap) = self.rules.per_vertex
            && let Some(vertex) =
                self.graph.vertices().find(|&vertex| losses[vertex as usize] > cap)
        {
            let count = losses[vertex as usize];
            let label = self.graph.label(vertex);
            return Err(format!(
                "it removes {count} edges into {label}, and --per-vertex is {cap}"
            ));
        }
        let before = self.influence_before;
        let after = self.influence(&removed);
        let decrease = if before > 0.0 { 100.0 * (before - after) / before } else { 0.0 };
        Ok(Score::exact(after).with("influence_before", before).with("decrease_percent", decrease))
    }
}

impl Problem for Influence {
    const NAME: &'static str = "influence";
    const ABOUT: &'static str =
        "Remove edges or vertices so that the sources have the least influence in an action log";
    const EXAMPLE: &'static str =
        "instances/clubs.txt --actions instances/clubs-actions.csv --sources ada,ben -k 2";
    const SENSE: Sense = Sense::Min;
    const METHODS: &'static [Method<Self>] = &[
        Method::exact(
            "exact",
            "branch and bound on a Lagrangian bound over paths; the MIP if that stalls",
            search::solve,
        )
        .using_backend(),
        Method::heuristic("heuristic", "greedy, then swaps", greedy::with_swaps),
        Method::heuristic(
            "greedy",
            "1 - 1/e of the best decrease; 1/2 with --per-vertex on arcs (GRR)",
            greedy::solve,
        ),
        Method::heuristic(
            "continuous-greedy",
            "follows the exact multilinear gradient, then rounds",
            continuous::solve,
        ),
        Method::heuristic(
            "high-degree",
            "cuts the sources off their neighbours of the highest degree",
            baselines::high_degree,
        ),
        Method::heuristic(
            "ic-greedy",
            "greedy on simulated independent cascades",
            simulation::independent_cascade,
        ),
        Method::heuristic(
            "lt-greedy",
            "greedy on simulated linear thresholds",
            simulation::linear_threshold,
        ),
        Method::exact("mip", "a flow of credit for each edge and action", model::solve)
            .using_backend()
            .exporting(model::export),
        Method::heuristic("random", "a seeded random choice within the limits", baselines::random),
    ];

    fn labels(&self) -> &Labels {
        self.graph.labels()
    }

    fn graph(&self) -> Option<&Graph> {
        Some(&self.graph)
    }

    fn search_space(&self) -> SearchSpace {
        let items = self.used_candidates().into_iter().map(|target| self.item(target)).collect();
        SearchSpace {
            fixed: Vec::new(),
            items,
            size: Size::AtMost(self.rules.budget.unwrap_or(usize::MAX)),
        }
    }
}

impl Load for Influence {
    type Flags = Options;

    fn load(input: &Input, options: &Options, _seed: u64) -> Result<Self> {
        if options.rules.remove == Removal::Vertices && options.rules.per_vertex.is_some() {
            return Err(Error::usage(
                "--per-vertex limits edges; with --remove vertices, give only -k",
            ));
        }
        let graph = input.network(Accepts::UNWEIGHTED)?.graph;
        let sources = list::positions(&options.sources, graph.labels(), "--sources", input)?;
        if sources.is_empty() {
            return Err(Error::usage("--sources names no vertex"));
        }
        let time_format = options.time_format.as_deref();
        let log =
            Log::new(&graph, actions::read(&options.actions, time_format, graph.labels(), input)?)?;
        let mut problem = Self::new(graph, log, &sources, options.rules);
        if let Some(text) = &options.candidates {
            let labels = problem.graph.labels();
            let flag = "--candidates";
            let items = match options.rules.remove {
                Removal::Edges => Item::edges(list::pairs(text, labels, flag, input)?),
                Removal::Vertices => Item::singles(list::positions(text, labels, flag, input)?),
            };
            problem.is_candidate.fill(false);
            for item in items {
                let target =
                    problem.target(item).map_err(|why| Error::usage(format!("{flag}: {why}")))?;
                problem.is_candidate[target as usize] = true;
            }
        }
        problem.remark_on_sources(&sources, &input.notes);
        Ok(problem)
    }
}
