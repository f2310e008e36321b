//! Group closeness: the k vertices from which all others are nearest. See models/closeness.md.

mod flags;
mod grow_shrink;
mod methods;
#[cfg(test)]
mod tests;

pub(crate) use flags::entries;

use super::assignments::Assignments;
use super::location::farness::{self, Farness, OnMedian, Reductions};
use super::location::{GroupSize, Location, LocationSpec, Places};
use super::{Build, Instance, Method, Problem, SearchSpace, checks};
use crate::base::notes::Notes;
use crate::certificate::Statement;
use crate::engines::median::Median;
use crate::graph::{Graph, Labels};
use crate::solve::{Evaluation, Item, Objective, Run, Score, Sense, Step};
use crate::{Error, Result};

/// Group closeness: choose k vertices so that the distances from the group to all vertices add up
/// to the least.
///
/// In a weighted graph this is the p-median problem.
#[derive(Clone, Debug)]
pub struct Closeness {
    farness: Farness,
    tuning: Tuning,
}

#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub(crate) struct Spec {
    pub budget: Option<usize>,
    /// Whether the budget is optional and an upper limit.
    pub at_most: bool,
    pub location: LocationSpec,
    pub tuning: Tuning,
}

/// What only some methods read.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub(crate) struct Tuning {
    pub initial: Initial,
    pub epsilon: Option<f64>,
    pub all_columns: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Initial {
    #[default]
    Greedy,
    GrowShrink,
}

impl Closeness {
    /// Asks for a group of `k` vertices, with any vertex allowed and every demand 1.
    ///
    /// # Errors
    /// If `k` is 0 or exceeds the number of vertices.
    pub fn new(graph: Graph, k: usize) -> Result<Self> {
        Self::build(graph.into(), Spec { budget: Some(k), ..Spec::default() }, &Notes::default())
    }

    fn network(&self) -> &Graph {
        self.farness.location.graph().expect("it was built on a graph")
    }
}

impl Build for Closeness {
    type Data = Places;
    type Spec = Spec;

    fn build(places: Places, spec: Spec, _notes: &Notes) -> Result<Self> {
        if places.graph().is_none() {
            return Err(Error::usage("closeness takes a graph; median takes points and costs"));
        }
        if spec.tuning.epsilon.is_some_and(|epsilon| !(0.0..1.0).contains(&epsilon)) {
            return Err(Error::usage("epsilon must lie between 0 and 1"));
        }
        let location = Location::new(places, spec.location)?;
        let size = GroupSize::new(&location, spec.budget, spec.at_most)?;
        Ok(Self { farness: Farness { location, size }, tuning: spec.tuning })
    }
}

impl From<Closeness> for Instance {
    fn from(problem: Closeness) -> Self {
        Self::new(problem.into())
    }
}

impl Objective for Closeness {
    fn sense(&self) -> Sense {
        Sense::Min
    }

    fn step(&self) -> Step {
        self.farness.step()
    }

    fn evaluate(&self, solution: &[Item]) -> Evaluation {
        let (group, farness) = self.farness.evaluate(solution)?;
        Ok(Score::exact(farness)
            .with("closeness", (self.network().vertex_count() - group.len()) as f64 / farness))
    }
}

impl OnMedian for Closeness {
    fn with_median<T>(
        &self,
        reductions: Reductions,
        run: &Run,
        work: impl FnOnce(&Median) -> Result<T>,
    ) -> Result<T> {
        work(&self.farness.median(reductions, run)?)
    }

    fn keeps_all_columns(&self) -> bool {
        self.tuning.all_columns
    }
}

impl Problem for Closeness {
    const NAME: &'static str = "closeness";
    const ABOUT: &'static str =
        "The k vertices that are nearest to all others (group closeness, p-median)";
    const EXAMPLE: &'static str = "instances/harbour.edges -k 5";
    const SENSE: Sense = Sense::Min;
    const METHODS: &'static [Method<Self>] = &[
        Self::EXACT,
        Self::HEURISTIC,
        Self::GREEDY,
        Method::heuristic(
            "grow-shrink",
            "adds promising vertices and drops the cheapest; no guarantee",
            methods::grow_shrink,
        )
        .seeded(),
        Method::heuristic(
            "local-search",
            "ls-pruned until no swap helps; within a factor 5 on undirected graphs",
            methods::local_search,
        ),
        Method::heuristic(
            "ls",
            "LS: swaps that save enough; within a factor 5/(1 - epsilon) on undirected graphs",
            methods::ls,
        ),
        Method::heuristic(
            "ls-pruned",
            "LS-Pruned: ls among the undominated vertices",
            methods::ls_pruned,
        ),
        farness::grover(methods::grover),
        Self::GROVER_LP,
        Self::ILP_IND,
        Self::ILP,
    ];

    fn labels(&self) -> &Labels {
        self.network().labels()
    }

    fn graph(&self) -> Option<&Graph> {
        Some(self.network())
    }

    fn assignments(&self, solution: &[Item]) -> Option<Assignments> {
        self.farness.location.assignments(solution, f64::INFINITY)
    }

    fn search_space(&self) -> SearchSpace {
        self.farness.size.search_space(&self.farness.location)
    }

    fn statement(&self) -> Option<Result<Statement>> {
        Some(self.farness.statement(Self::NAME))
    }

    fn root_radii(&self, run: &Run) -> Result<Option<Vec<f64>>> {
        self.farness.root_radii(run)
    }

    fn prepare(&self, run: &Run) -> Result<()> {
        let Tuning { initial, epsilon, all_columns } = self.tuning;
        checks::note_if_unused(
            run,
            "--initial",
            initial != Initial::Greedy,
            &["local-search", "ls", "ls-pruned"],
        );
        checks::note_if_unused(run, "--epsilon", epsilon.is_some(), &["ls", "ls-pruned"]);
        checks::note_if_unused(run, "--all-columns", all_columns, &["grover", "ilp-ind"]);
        if let Some(reason) = self.farness.obstacle() {
            run.infeasible(reason);
        }
        Ok(())
    }
}
