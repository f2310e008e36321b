//! Group coverage and betweenness: add k edges so that the most shortest paths lead through a
//! group.

mod baselines;
mod centrality;
mod exact;
mod flags;
mod gains;
mod group;
mod heuristics;
mod levels;
mod metrics;
mod pairs;
mod spec;
mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use flags::entries;
use group::{GroupProblem, Measure};
use spec::Spec;

use super::{Build, Method, Problem, SearchSpace, Size};
use crate::Result;
use crate::base::notes::Notes;
use crate::graph::{Graph, Labels};
use crate::solve::{Evaluation, Item, Objective, Sense, Step};

impl<const BETWEENNESS: bool> GroupProblem<BETWEENNESS> {
    /// The last one is for coverage alone.
    const ALL_METHODS: &'static [Method<Self>] = &[
        Method::exact(
            "exact",
            "branch and bound on the levels of distance to the group",
            |problem: &Self, run| exact::solve(&problem.0, run),
        )
        .taking_requirements(),
        Method::heuristic(
            "heuristic",
            "greedy, then iterated swaps; on a sample if the graph is large",
            |problem: &Self, run| heuristics::local_search(&problem.0, run),
        )
        .seeded()
        .taking_requirements(),
        Method::heuristic(
            "greedy",
            "GES: the edge with the largest gain, k times",
            |problem: &Self, run| heuristics::greedy(&problem.0, run),
        )
        .taking_requirements(),
        Method::heuristic(
            "sampling",
            "BUS: greedy on a uniform sample of the uncovered pairs",
            |problem: &Self, run| heuristics::sampling(&problem.0, run),
        )
        .seeded(),
        Method::heuristic(
            "restricted",
            "RCCO: the optimum if each pair could use one new edge only",
            |problem: &Self, run| heuristics::restricted(&problem.0, run),
        )
        .seeded(),
        Method::heuristic(
            "restricted-greedy",
            "GES on RCCO: greedy as if each pair could use one new edge only",
            |problem: &Self, run| heuristics::restricted_greedy(&problem.0, run),
        )
        .seeded(),
        Method::heuristic(
            "high-acc",
            "edges to the vertices of highest adaptive coverage centrality",
            |problem: &Self, run| baselines::high_acc(&problem.0, run),
        )
        .seeded(),
        Method::heuristic(
            "high-degree",
            "edges to the vertices of highest degree",
            |problem: &Self, run| baselines::high_degree(&problem.0, run),
        ),
        Method::exact(
            "mip",
            "a multi-commodity flow model; for small instances",
            |problem: &Self, run| exact::mip(&problem.0, run),
        )
        .using_backend()
        .extendable()
        .taking_requirements()
        .exporting(|problem: &Self, run| exact::model(&problem.0, run)),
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

impl<const BETWEENNESS: bool> Build for GroupProblem<BETWEENNESS> {
    type Data = Graph;
    type Spec = Spec;

    fn build(graph: Graph, spec: Spec, notes: &Notes) -> Result<Self> {
        let measure = if BETWEENNESS { Measure::Betweenness } else { Measure::Coverage };
        spec.build(graph, measure, notes).map(Self)
    }
}
