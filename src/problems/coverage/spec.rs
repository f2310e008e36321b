//! A plain description of an instance, and its checks.

use std::num::NonZeroU32;
use std::sync::OnceLock;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};

use super::group::{Group, Measure, oriented};
use super::pairs::Pairs;
use crate::base::memory;
use crate::base::notes::Notes;
use crate::graph::{Graph, Vertex};
use crate::solve::Random;
use crate::{Error, Result};

pub(super) const DEFAULT_EPSILON: f64 = 0.3;

/// Vertices and arcs that one evaluation may scan: a few seconds.
const EVALUATION_WORK: usize = 1_000_000_000;
/// However large the graph, the pairs among this many vertices are scored.
const FEWEST_SCORED: usize = 500;

/// Sizes a sample where there is no limit on the number of edges.
const TYPICAL_BUDGET: usize = 20;

/// `models/coverage.md` gives the default of each field that is `None`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Spec {
    pub group: Vec<Vertex>,
    /// Without one, only requirements limit a solution.
    pub budget: Option<usize>,
    pub candidates: Option<Vec<(Vertex, Vertex)>>,
    pub pairs: Option<Vec<(Vertex, Vertex)>>,
    pub samples: Option<NonZeroU32>,
    pub epsilon: f64,
    pub evaluation_vertices: Option<u32>,
    /// Also reports the influence, the distances and the closeness of the group.
    pub metrics: bool,
    /// Draws the vertices of a sampled objective, and the cascades of the influence.
    pub seed: u64,
}

impl Spec {
    fn check(&self, graph: &Graph) -> Result<(), &'static str> {
        let listed = self.candidates.iter().chain(&self.pairs).flatten();
        let mut vertices = listed.flat_map(|ends| [&ends.0, &ends.1]).chain(&self.group);
        if self.group.is_empty() {
            Err("--group needs at least one vertex")
        } else if !vertices.all(|vertex| graph.vertices().contains(vertex)) {
            Err("the group, a candidate or a pair names a vertex that is not in the graph")
        } else if graph.is_directed() || graph.is_weighted() {
            Err("the graph must be undirected and unweighted")
        } else if !(self.epsilon > 0.0 && self.epsilon < 1.0) {
            Err("epsilon must lie between 0 and 1")
        } else if self.evaluation_vertices.is_some_and(|count| count < 2) {
            Err("at least two vertices must be scored")
        } else {
            Ok(())
        }
    }

    pub fn build(mut self, graph: Graph, measure: Measure, notes: &Notes) -> Result<Group> {
        self.check(&graph).map_err(Error::usage)?;
        let mut is_member = vec![false; graph.vertex_count()];
        self.group.iter().for_each(|&member| is_member[member as usize] = true);
        let outsiders: Vec<Vertex> =
            graph.vertices().filter(|&vertex| !is_member[vertex as usize]).collect();
        let is_absent = |&(one, other): &(Vertex, Vertex)| {
            one != other && graph.find_edge(one, other).is_none()
        };
        let mut candidates: Vec<_> = if let Some(listed) = self.candidates.take() {
            let absent =
                kept(listed, is_absent, "candidates that are loops or in the graph already", notes);
            absent.into_iter().map(|edge| oriented(&is_member, edge)).collect()
        } else {
            let bytes = 100.0 * self.group.len() as f64 * outsiders.len() as f64;
            memory::require(bytes, "the list of candidates", "name them with --candidates")?;
            let from = |&member: &Vertex| outsiders.iter().map(move |&other| (member, other));
            self.group.iter().flat_map(from).filter(is_absent).collect()
        };
        candidates.sort_unstable();
        candidates.dedup();
        let pairs = if let Some(listed) = self.pairs.take() {
            let is_outside = |pair: &(Vertex, Vertex)| {
                pair.0 != pair.1 && !is_member[pair.0 as usize] && !is_member[pair.1 as usize]
            };
            let outside = kept(
                listed,
                is_outside,
                "pairs that touch the group or name one vertex twice",
                notes,
            );
            let mut pairs: Vec<_> =
                outside.into_iter().map(|pair| oriented(&is_member, pair)).collect();
            pairs.sort_unstable();
            pairs.dedup();
            Pairs::Listed(pairs)
        } else {
            Pairs::Among { scored: self.scored(&graph, &outsiders, notes), outsiders }
        };
        let budget = self.budget.unwrap_or(usize::MAX);
        let has_epsilon = self.epsilon != DEFAULT_EPSILON;
        if has_epsilon && self.samples.is_some() {
            notes.add("--epsilon is not used, as --samples sets the size of the sample");
        }
        let edges = self.budget.unwrap_or(TYPICAL_BUDGET).min(candidates.len()) as f64;
        let enough =
            12.0 * (edges + 1.0) * (candidates.len().max(2) as f64).ln() / self.epsilon.powi(2);
        let samples = self.samples.map_or(enough.ceil() as usize, |count| count.get() as usize);
        Ok(Group {
            graph,
            measure,
            is_member,
            candidates,
            budget,
            is_sample_size_given: has_epsilon || self.samples.is_some(),
            metrics: self.metrics.then_some(self.seed),
            pairs,
            samples,
            before: OnceLock::new(),
        })
    }

    /// The vertices whose pairs are scored.
    fn scored(&self, graph: &Graph, outsiders: &[Vertex], notes: &Notes) -> Vec<Vertex> {
        let affordable =
            (EVALUATION_WORK / (graph.vertex_count() + 2 * graph.edge_count())).max(FEWEST_SCORED);
        let count = self.evaluation_vertices.map_or(affordable, |count| count as usize);
        let mut scored = outsiders.to_vec();
        if count < outsiders.len() {
            notes.add(format!(
                "the objective is estimated from {count} sampled vertices; see \
                 --evaluation-vertices"
            ));
            scored =
                scored.partial_shuffle(&mut Random::seed_from_u64(self.seed), count).0.to_vec();
            scored.sort_unstable();
        }
        scored
    }
}

fn kept<T>(mut all: Vec<T>, is_kept: impl Fn(&T) -> bool, others: &str, notes: &Notes) -> Vec<T> {
    let count = all.len();
    all.retain(is_kept);
    if all.len() < count {
        notes.add(format!("{others} are left out: {}", count - all.len()));
    }
    all
}
