//! An instance of coverage or betweenness.

use std::sync::OnceLock;

use super::pairs::Pairs;
use crate::engines::budget::Budget;
use crate::graph::{Adjacency, Graph, Vertex};
use crate::solve::{Item, Run};

/// Path counts stop here, short of overflow.
pub(super) const MOST_PATHS: f64 = 1e300;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Measure {
    Coverage,
    Betweenness,
}

impl Measure {
    /// What a pair counts when this `share` of its shortest paths leads through the group.
    pub fn value(self, share: f64) -> f64 {
        match self {
            Self::Coverage => f64::from(share > 0.0),
            Self::Betweenness => share,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Centrality {
    pub value: f64,
    /// False if a share rests on more paths than can be counted.
    pub is_exact: bool,
}

/// An instance of either problem.
#[derive(Debug)]
pub(super) struct Group {
    pub graph: Graph,
    pub measure: Measure,
    pub is_member: Vec<bool>,
    /// Absent edges, sorted, each as [`oriented`] gives it.
    pub candidates: Vec<(Vertex, Vertex)>,
    pub budget: usize,
    pub pairs: Pairs,
    /// The pairs that a sampling method draws.
    pub samples: usize,
    /// The user has set their number.
    pub is_sample_size_given: bool,
    pub before: OnceLock<Centrality>,
    /// The seed for the other measures of the group, if they are to be reported.
    pub metrics: Option<u64>,
}

/// An edge with a member first, if it has one, and otherwise with its smaller end first.
pub(super) fn oriented(is_member: &[bool], (one, other): (Vertex, Vertex)) -> (Vertex, Vertex) {
    let key = |vertex: Vertex| (!is_member[vertex as usize], vertex);
    if key(one) <= key(other) { (one, other) } else { (other, one) }
}

impl Group {
    /// Whether every candidate touches the group, so that none can lower the objective.
    pub fn is_monotone(&self) -> bool {
        self.candidates.iter().all(|edge| self.is_member[edge.0 as usize])
    }

    pub fn items(&self, positions: &[u32]) -> Vec<Item> {
        Item::edges(positions.iter().map(|&position| self.candidates[position as usize]))
    }

    /// The budget and the run's requirements.
    pub fn limits(&self, run: &Run) -> Budget {
        let items = Item::edges(self.candidates.iter().copied());
        Budget::at_most(self.budget.min(items.len())).requiring(&run.requirements, &items, &[])
    }

    pub fn note_unused_samples(&self, run: &Run) {
        if self.is_sample_size_given {
            let method = &run.settings.method;
            run.notes.add(format!(
                "--samples and --epsilon are not used, as {method} draws no pairs here"
            ));
        }
    }

    pub fn position(&self, edge: (Vertex, Vertex)) -> Option<u32> {
        self.candidates
            .binary_search(&oriented(&self.is_member, edge))
            .ok()
            .map(|position| position as u32)
    }

    /// The graph with the candidates at `positions`.
    pub fn adjacency_with(&self, positions: &[u32]) -> Adjacency {
        let added = positions.iter().map(|&position| &self.candidates[position as usize]);
        let arcs = self
            .graph
            .edges()
            .iter()
            .chain(added)
            .flat_map(|&(one, other)| [(one, other, 0), (other, one, 0)]);
        Adjacency::new(self.graph.vertex_count(), arcs)
    }
}

/// The two problems differ only in the measure of their group.
pub(super) struct GroupProblem<const BETWEENNESS: bool>(pub Group);

pub(super) type GroupCoverage = GroupProblem<false>;
pub(super) type GroupBetweenness = GroupProblem<true>;
