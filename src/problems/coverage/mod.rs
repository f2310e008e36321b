//! Group coverage and betweenness: add k edges so that the most shortest paths lead through a
//! group.

mod baselines;
mod centrality;
mod exact;
mod gains;
mod heuristics;
mod options;
mod pairs;
mod sweep;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::sync::OnceLock;

use options::Options;
use pairs::Pairs;

use super::{Method, Problem, SearchSpace, Size};
use crate::Result;
use crate::graph::{Adjacency, Graph, Labels, Vertex};
use crate::io::Input;
use crate::load::{Entry, Load};
use crate::solve::{Element, Evaluation, Item, Objective, Outcome, Score, Sense, Step};

pub(crate) fn entries() -> Vec<Entry> {
    vec![Entry::of::<GroupCoverage>(), Entry::of::<GroupBetweenness>()]
}

/// Path counts stop here, short of overflow.
const MOST_PATHS: f64 = 1e300;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Measure {
    Coverage,
    Betweenness,
}

impl Measure {
    /// What a pair counts when this `share` of its shortest paths leads through the group.
    fn value(self, share: f64) -> f64 {
        match self {
            Self::Coverage => f64::from(share > 0.0),
            Self::Betweenness => share,
        }
    }
}

/// An instance of either problem.
#[derive(Debug)]
struct Group {
    graph: Graph,
    measure: Measure,
    is_member: Vec<bool>,
    /// Absent edges, sorted, each as [`oriented`] gives it.
    candidates: Vec<(Vertex, Vertex)>,
    budget: usize,
    pairs: Pairs,
    /// The pairs that a sampling method draws.
    samples: usize,
    before: OnceLock<centrality::Centrality>,
}

/// An edge with a member first, if it has one, and otherwise with its smaller end first.
fn oriented(is_member: &[bool], (one, other): (Vertex, Vertex)) -> (Vertex, Vertex) {
    let key = |vertex: Vertex| (!is_member[vertex as usize], vertex);
    if key(one) <= key(other) { (one, other) } else { (other, one) }
}

impl Group {
    /// Whether every candidate touches the group, so that none can lower the objective.
    fn is_monotone(&self) -> bool {
        self.candidates.iter().all(|edge| self.is_member[edge.0 as usize])
    }

    fn items(&self, positions: &[u32]) -> Vec<Item> {
        Item::edges(positions.iter().map(|&position| self.candidates[position as usize]))
    }

    fn position(&self, edge: (Vertex, Vertex)) -> Option<u32> {
        self.candidates
            .binary_search(&oriented(&self.is_member, edge))
            .ok()
            .map(|position| position as u32)
    }

    /// The graph with the candidates at `positions`.
    fn adjacency_with(&self, positions: &[u32]) -> Adjacency {
        let added = positions.iter().map(|&position| &self.candidates[position as usize]);
        let arcs = self
            .graph
            .edges()
            .iter()
            .chain(added)
            .flat_map(|&(one, other)| [(one, other, 0), (other, one, 0)]);
        Adjacency::new(self.graph.vertex_count(), arcs)
    }

    fn evaluate(&self, solution: &[Item]) -> Evaluation {
        let position = |(one, other)| {
            let is_there = self.graph.find_edge(one, other).is_some();
            let fault = if is_there {
                "is in the graph already"
            } else {
                "is not a candidate; see --candidates"
            };
            let name = || Element::of(Item::Edge(one, other), self.graph.labels());
            self.position((one, other)).ok_or_else(|| format!("{} {fault}", name()))
        };
        let added = Item::only_edges(solution)?
            .into_iter()
            .map(position)
            .collect::<Result<BTreeSet<u32>, _>>()?;
        if added.len() < solution.len() {
            return Err("an edge is listed twice".to_owned());
        }
        if added.len() > self.budget {
            return Err(format!("it has {} edges, and the budget is {}", added.len(), self.budget));
        }
        // No lock is held while this is worked out, since the work may run other tasks of the pool.
        let before = self
            .before
            .get()
            .copied()
            .unwrap_or_else(|| centrality::of(self, self.graph.outgoing()));
        self.before.get_or_init(|| before);
        let added = Vec::from_iter(added);
        let after = if added.is_empty() {
            before
        } else {
            centrality::of(self, &self.adjacency_with(&added))
        };
        let is_exact = after.is_exact && !self.pairs.is_sample();
        let score =
            if is_exact { Score::exact(after.value) } else { Score::estimated(after.value) };
        let figures = [
            ("centrality_before", before.value),
            ("gain", after.value - before.value),
            ("pairs", self.pairs.total().round()),
        ];
        Ok(figures
            .into_iter()
            .fold(score, |score, (name, value)| score.with(name, Outcome::number(value))))
    }

    fn step(&self) -> Step {
        if self.measure == Measure::Coverage && !self.pairs.is_sample() {
            Step::ONE
        } else {
            Step::UNKNOWN
        }
    }
}

struct GroupProblem<const BETWEENNESS: bool>(Group);
type GroupCoverage = GroupProblem<false>;
type GroupBetweenness = GroupProblem<true>;

impl<const BETWEENNESS: bool> GroupProblem<BETWEENNESS> {
    /// The last one is for coverage alone.
    const ALL_METHODS: &'static [Method<Self>] = &[
        Method::exact(
            "exact",
            "branch and bound, or enumeration with all last edges rated at once",
            |problem, run| exact::solve(&problem.0, run),
        ),
        Method::heuristic(
            "heuristic",
            "greedy, then iterated swaps; on a sample if the graph is large",
            |problem, run| heuristics::local_search(&problem.0, run),
        ),
        Method::heuristic(
            "greedy",
            "GES: the edge with the largest gain, k times",
            |problem, run| heuristics::greedy(&problem.0, run),
        ),
        Method::heuristic(
            "sampling",
            "BUS: greedy on a uniform sample of the uncovered pairs",
            |problem, run| heuristics::sampling(&problem.0, run),
        ),
        Method::heuristic(
            "restricted",
            "RCCO: the optimum if each pair could use one new edge only",
            |problem, run| heuristics::restricted(&problem.0, run),
        ),
        Method::heuristic(
            "high-acc",
            "edges to the vertices of highest adaptive coverage centrality",
            |problem, run| baselines::high_acc(&problem.0, run),
        ),
        Method::heuristic(
            "high-degree",
            "edges to the vertices of highest degree",
            |problem, run| baselines::high_degree(&problem.0, run),
        ),
        Method::exact(
            "mip",
            "a multi-commodity flow model; for small instances",
            |problem: &Self, run| exact::mip(&problem.0, run),
        )
        .using_backend()
        .exporting(|problem, run| exact::model(&problem.0, run)),
    ];
}

impl<const BETWEENNESS: bool> Objective for GroupProblem<BETWEENNESS> {
    fn sense(&self) -> Sense {
        Sense::Max
    }

    fn step(&self) -> Step {
        self.0.step()
    }

    fn evaluate(&self, solution: &[Item]) -> Evaluation {
        self.0.evaluate(solution)
    }
}

impl<const BETWEENNESS: bool> Problem for GroupProblem<BETWEENNESS> {
    const NAME: &'static str = if BETWEENNESS { "betweenness" } else { "coverage" };
    const ABOUT: &'static str = if BETWEENNESS {
        "Add k edges so that the largest share of shortest paths leads through a group"
    } else {
        "Add k edges so that the most pairs have a shortest path through a group"
    };
    const EXAMPLE: &'static str = "instances/town.csv --group Quarry,Marina -k 2";
    const SENSE: Sense = Sense::Max;
    const METHODS: &'static [Method<Self>] =
        Self::ALL_METHODS.split_at(Self::ALL_METHODS.len() - BETWEENNESS as usize).0;

    fn labels(&self) -> &Labels {
        self.0.graph.labels()
    }

    fn graph(&self) -> Option<&Graph> {
        Some(&self.0.graph)
    }

    fn search_space(&self) -> SearchSpace {
        let items = Item::edges(self.0.candidates.iter().copied());
        SearchSpace { fixed: Vec::new(), items, size: Size::AtMost(self.0.budget) }
    }
}

impl<const BETWEENNESS: bool> Load for GroupProblem<BETWEENNESS> {
    type Flags = Options;

    fn load(input: &Input, options: &Options, seed: u64) -> Result<Self> {
        options
            .load(input, if BETWEENNESS { Measure::Betweenness } else { Measure::Coverage }, seed)
            .map(Self)
    }
}
