//! The instance and its objective.

use serde::{Deserialize, Serialize};

use super::log::{self, Log};
use crate::base::notes::Notes;
use crate::graph::{EdgeId, Graph, Vertex};
use crate::solve::{Evaluation, Item, Objective, Run, Score, Sense, Step};

pub(super) const SAMPLES: u32 = 1000;
pub(super) const STEPS: u32 = 100;
pub(super) const GRADIENT_SAMPLES: u32 = 20;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Spec {
    pub sources: Vec<Vertex>,
    /// All but the sources if there is no list.
    pub candidates: Option<Candidates>,
    #[serde(flatten)]
    pub rules: Rules,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Candidates {
    Edges(Vec<(Vertex, Vertex)>),
    Vertices(Vec<Vertex>),
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Rules {
    pub budget: Option<usize>,
    /// The most edges to remove into any one vertex.
    pub per_vertex: Option<usize>,
    pub remove: Removal,
    /// The cascades to simulate.
    pub samples: u32,
    /// The steps of continuous greedy.
    pub steps: u32,
    /// The sets that its plain form draws in each step.
    pub gradient_samples: u32,
    pub credit: Credit,
}

/// The direct credit that a user gives to a neighbour who acted earlier. The credits for one
/// action are scaled down if they add up to more than 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Credit {
    Equal,
    /// The share of the neighbour's actions that travelled to the user: the Bernoulli model of
    /// Goyal, Bonchi and Lakshmanan, *Learning Influence Probabilities in Social Networks*.
    Learned,
    /// The edge's weight.
    Column,
}

/// What can be removed: an edge or a vertex, by its number in the graph.
pub(super) type Target = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Removal {
    /// Links between users
    Edges,
    /// Users other than the sources
    Vertices,
}

pub(crate) struct Influence {
    pub(super) graph: Graph,
    pub(super) log: Log,
    pub(super) is_source: Vec<bool>,
    /// By target.
    pub(super) is_candidate: Vec<bool>,
    pub(super) rules: Rules,
    /// The direct credit of each edge before scaling, forwards and backwards; none if all are
    /// equal.
    strengths: Vec<[f64; 2]>,
    pub(super) influence_before: f64,
}

impl Influence {
    pub(super) fn new(graph: Graph, log: Log, sources: &[Vertex], rules: Rules) -> Self {
        let mut is_source = vec![false; graph.vertex_count()];
        sources.iter().for_each(|&source| is_source[source as usize] = true);
        let is_candidate = match rules.remove {
            Removal::Edges => vec![true; graph.edge_count()],
            Removal::Vertices => is_source.iter().map(|source| !source).collect(),
        };
        let strengths = match rules.credit {
            Credit::Equal => Vec::new(),
            Credit::Learned => log.shares_passed_on(&graph),
            Credit::Column => {
                (0..graph.edge_count() as EdgeId).map(|edge| [graph.length(edge); 2]).collect()
            }
        };
        let problem =
            Self { graph, log, is_source, is_candidate, rules, strengths, influence_before: 0.0 };
        Self {
            influence_before: problem.influence(&vec![false; problem.is_candidate.len()]),
            ..problem
        }
    }

    /// The direct credit that `user` gives along `edge`, times the record's `divisor`.
    #[inline]
    pub(super) fn strength(&self, edge: EdgeId, user: Vertex) -> f64 {
        let towards_user =
            |both: &[f64; 2]| both[usize::from(self.graph.edges()[edge as usize].0 == user)];
        self.strengths.get(edge as usize).map_or(1.0, towards_user)
    }

    pub(super) fn divisor(&self, record: u32) -> f64 {
        let user = self.log.users[record as usize];
        let edges = self.log.influencers.edge_ids(record);
        edges.iter().map(|&edge| self.strength(edge, user)).sum::<f64>().max(1.0)
    }

    /// The target whose removal keeps an action from reaching `user` along `edge`.
    pub(super) fn target_on(&self, edge: EdgeId, user: Vertex) -> Target {
        if self.rules.remove == Removal::Edges { edge } else { user }
    }

    pub(super) fn item(&self, target: Target) -> Item {
        match self.rules.remove {
            Removal::Edges => Item::Edge(
                self.graph.edges()[target as usize].0,
                self.graph.edges()[target as usize].1,
            ),
            Removal::Vertices => Item::Single(target),
        }
    }

    pub(super) fn name(&self, item: Item) -> String {
        match item {
            Item::Edge(tail, head) => {
                format!("{}:{}", self.graph.label(tail), self.graph.label(head))
            }
            Item::Single(vertex) => self.graph.label(vertex).to_owned(),
        }
    }

    pub(super) fn target(&self, item: Item) -> Result<Target, String> {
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
    pub(super) fn influence(&self, removed: &[bool]) -> f64 {
        let log = &self.log;
        let mut total = 0.0;
        let mut credits: Vec<f64> = Vec::with_capacity(log.users.len());
        for (&user, record) in log.users.iter().zip(0..) {
            let open = log
                .influencers
                .arcs(record)
                .filter(|&(_, edge)| !removed[self.target_on(edge, user) as usize]);
            let inherited: f64 = open
                .map(|(earlier, edge)| credits[earlier as usize] * self.strength(edge, user))
                .sum();
            let credit =
                if self.is_source[user as usize] { 1.0 } else { inherited / self.divisor(record) };
            credits.push(credit);
            total += credit / f64::from(log.action_counts[user as usize]);
        }
        total + 0.0
    }

    /// The candidates that some action has travelled through.
    pub(super) fn used_candidates(&self) -> Vec<Target> {
        let mut used = vec![false; self.is_candidate.len()];
        self.log
            .steps()
            .for_each(|step| used[self.target_on(step.edge, step.user) as usize] = true);
        (0..used.len() as Target)
            .filter(|&target| used[target as usize] && self.is_candidate[target as usize])
            .collect()
    }

    pub(super) fn candidates(&self) -> impl Iterator<Item = Target> {
        (0..self.is_candidate.len() as Target).filter(|&target| self.is_candidate[target as usize])
    }

    /// Those `among` some targets that a requirement may call for, but for the sorted `useful`
    /// ones.
    pub(super) fn needed_beside(
        &self,
        useful: &[Target],
        among: impl Iterator<Item = Target>,
        run: &Run,
    ) -> Vec<Target> {
        if run.requirements.is_empty() {
            return Vec::new();
        }
        let is_needed = |&target: &Target| run.requirements.may_call_for(self.item(target));
        among.filter(|target| useful.binary_search(target).is_err()).filter(is_needed).collect()
    }

    pub(super) fn items(&self, targets: impl IntoIterator<Item = Target>) -> Vec<Item> {
        targets.into_iter().map(|target| self.item(target)).collect()
    }

    pub(super) fn offer(&self, targets: impl IntoIterator<Item = Target>, run: &Run) {
        run.offer(&self.items(targets));
    }

    pub(super) fn remark_on_sources(&self, sources: &[Vertex], notes: &Notes) {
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
