//! The flags of `coverage` and `betweenness`, and the instance that they describe.

use std::num::NonZeroU32;
use std::path::PathBuf;
use std::sync::OnceLock;

use rand::SeedableRng;
use rand::seq::SliceRandom;

use super::{Group, Measure, Pairs, oriented};
use crate::base::memory;
use crate::base::notes::Notes;
use crate::graph::{Graph, Vertex};
use crate::io::{Accepts, Input, list};
use crate::load::accuracy;
use crate::solve::Random;
use crate::{Error, Result};

/// Vertices and arcs that one evaluation may scan: a few seconds.
const EVALUATION_WORK: usize = 1_000_000_000;

#[derive(Clone, Debug, clap::Args, serde::Serialize)]
pub(super) struct Options {
    /// The vertices whose centrality is to rise
    #[arg(long, value_name = "LIST")]
    pub group: String,
    /// The most edges to add
    #[arg(short = 'k', long)]
    pub budget: usize,
    /// The edges (u:v) to choose from [default: the absent edges from the group to the rest]
    #[arg(long, value_name = "LIST")]
    pub candidates: Option<String>,
    /// The pairs that count, two vertices a row [default: all pairs outside the group]
    #[arg(long, value_name = "FILE")]
    pub pairs: Option<PathBuf>,
    /// The pairs that a sampling method draws [default: 12 (k + 1) ln(candidates) / epsilon²]
    #[arg(long, value_name = "N")]
    pub samples: Option<NonZeroU32>,
    /// The accuracy that sets the default of --samples
    #[arg(long, default_value_t = 0.3, value_parser = accuracy, allow_negative_numbers = true)]
    pub epsilon: f64,
    /// Score on the pairs among this many sampled vertices [default: all, unless the graph is
    /// large]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..), conflicts_with = "pairs")]
    pub evaluation_vertices: Option<u32>,
}

/// What the lists and files of the options hold.
#[derive(Clone, Debug)]
pub(super) struct Lists {
    pub members: Vec<Vertex>,
    pub candidates: Option<Vec<(Vertex, Vertex)>>,
    pub pairs: Option<Vec<(Vertex, Vertex)>>,
}

impl Options {
    pub fn load(&self, input: &Input, measure: Measure, seed: u64) -> Result<Group> {
        let graph = input.network(Accepts::PLAIN)?.graph;
        let labels = graph.labels();
        let lists = Lists {
            members: list::positions(&self.group, labels, "--group", input)?,
            candidates: self
                .candidates
                .as_ref()
                .map(|edges| list::pairs(edges, labels, "--candidates", input))
                .transpose()?,
            pairs: self
                .pairs
                .as_ref()
                .map(|path| list::pairs(&format!("@{}", path.display()), labels, "--pairs", input))
                .transpose()?,
        };
        if let Some(path) =
            self.pairs.as_ref().filter(|_| lists.pairs.as_ref().is_some_and(Vec::is_empty))
        {
            return Err(Error::in_file(path.display(), "the file holds no pairs"));
        }
        self.instance(graph, measure, lists, seed, &input.notes)
    }

    pub fn instance(
        &self,
        graph: Graph,
        measure: Measure,
        lists: Lists,
        seed: u64,
        notes: &Notes,
    ) -> Result<Group> {
        if lists.members.is_empty() {
            return Err(Error::usage("--group needs at least one vertex"));
        }
        let mut is_member = vec![false; graph.vertex_count()];
        lists.members.iter().for_each(|&member| is_member[member as usize] = true);
        let outsiders: Vec<Vertex> =
            graph.vertices().filter(|&vertex| !is_member[vertex as usize]).collect();
        let is_absent = |&(one, other): &(Vertex, Vertex)| {
            one != other && graph.find_edge(one, other).is_none()
        };
        let mut candidates: Vec<_> = if let Some(listed) = lists.candidates {
            let absent =
                kept(listed, is_absent, "candidates that are loops or in the graph already", notes);
            absent.into_iter().map(|edge| oriented(&is_member, edge)).collect()
        } else {
            let bytes = 100.0 * lists.members.len() as f64 * outsiders.len() as f64;
            memory::require(bytes, "the list of candidates", "name them with --candidates")?;
            let from = |&member: &Vertex| outsiders.iter().map(move |&other| (member, other));
            lists.members.iter().flat_map(from).filter(is_absent).collect()
        };
        candidates.sort_unstable();
        candidates.dedup();
        let pairs = if let Some(listed) = lists.pairs {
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
            Pairs::Among { scored: self.scored(&graph, &outsiders, seed, notes), outsiders }
        };
        let budget = self.budget.min(candidates.len()) as f64;
        let enough =
            12.0 * (budget + 1.0) * (candidates.len().max(2) as f64).ln() / self.epsilon.powi(2);
        let samples = self.samples.map_or(enough.ceil() as usize, |count| count.get() as usize);
        Ok(Group {
            graph,
            measure,
            is_member,
            candidates,
            budget: self.budget,
            pairs,
            samples,
            before: OnceLock::new(),
        })
    }

    /// The vertices whose pairs are scored.
    fn scored(&self, graph: &Graph, outsiders: &[Vertex], seed: u64, notes: &Notes) -> Vec<Vertex> {
        let affordable =
            (EVALUATION_WORK / (graph.vertex_count() + 2 * graph.edge_count())).max(500);
        let count = self.evaluation_vertices.map_or(affordable, |count| count as usize);
        let mut scored = outsiders.to_vec();
        if count < outsiders.len() {
            notes.add(format!(
                "the objective is estimated from {count} sampled vertices; see \
                 --evaluation-vertices"
            ));
            scored = scored.partial_shuffle(&mut Random::seed_from_u64(seed), count).0.to_vec();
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
