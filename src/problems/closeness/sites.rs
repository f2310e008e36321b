//! An instance as the methods see it: the choices still to make, after any reductions.

use std::cmp::Reverse;
use std::sync::OnceLock;

use super::parts::Parts;
use super::{Closeness, reduce};
use crate::graph::sweep::{LANES, nearness_order};
use crate::graph::{Graph, Vertex, paths};
use crate::solve::{Item, Run, Step};

/// Throughout the methods, a group is its free members alone, without the fixed ones.
pub(super) struct Sites<'a> {
    pub graph: &'a Graph,
    pub fixed: &'a [Vertex],
    /// How many candidates to choose.
    pub budget: usize,
    /// By falling degree, so that good ones tend to come first.
    pub candidates: Vec<Vertex>,
    pub demands: Vec<f64>,
    /// The farness that absorbed vertices have in any group.
    pub constant: f64,
    /// Each vertex's distance from the fixed ones, which no group exceeds.
    pub ceilings: Vec<f64>,
    pub parts: Parts,
    /// Longer than any path.
    pub far: f64,
    pub step: Step,
    nearness: OnceLock<Vec<u32>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reductions {
    None,
    Domination,
    DominationAndAbsorption,
}

impl<'a> Sites<'a> {
    /// The instance must be feasible.
    pub fn new(problem: &'a Closeness, reductions: Reductions, run: &Run) -> Self {
        let graph = &problem.graph;
        let mut candidates = problem.free_vertices();
        candidates.sort_by_key(|&vertex| Reverse(graph.degree(vertex)));
        let mut sites = Self {
            graph,
            fixed: &problem.fixed,
            budget: problem.budget - problem.fixed.len(),
            candidates,
            demands: problem.demands.clone(),
            constant: 0.0,
            ceilings: paths::distances(graph, &problem.fixed),
            parts: Parts::new(problem),
            far: 2.0 * problem.total_length() + 1.0,
            step: run.step(),
            nearness: OnceLock::new(),
        };
        if run.settings.reduce && reductions >= Reductions::Domination && sites.budget > 0 {
            run.phase("reduce");
            run.reduced("dominated_candidates", reduce::drop_dominated(&mut sites));
            if reductions == Reductions::DominationAndAbsorption {
                run.reduced("absorbed_vertices", reduce::absorb(&mut sites));
            }
        }
        sites
    }

    /// Offers a group and returns its farness; infinite if it does not reach every vertex.
    pub fn offer(&self, group: &[Vertex], run: &Run) -> f64 {
        run.offer(&Item::singles(group.iter().chain(self.fixed).copied())).unwrap_or(f64::INFINITY)
    }

    /// The run's best group. It may hold vertices that are no longer candidates.
    pub fn best_group(&self, run: &Run) -> Option<Vec<Vertex>> {
        let members = Item::only_singles(&run.best_solution()?).ok()?;
        Some(members.into_iter().filter(|member| !self.fixed.contains(member)).collect())
    }

    pub fn distances(&self, group: &[Vertex]) -> Vec<f64> {
        paths::distances(self.graph, &[group, self.fixed].concat())
    }

    /// Puts sources in an order in which sweeps of them share the most work, if they are enough to
    /// repay it.
    pub fn gather<Source>(&self, sources: &mut [Source], vertex: impl Fn(&Source) -> Vertex) {
        if sources.len() > 4 * LANES && !self.graph.is_weighted() {
            let nearness =
                self.nearness.get_or_init(|| nearness_order(self.graph, self.candidates[0]));
            sources.sort_unstable_by_key(|source| nearness[vertex(source) as usize]);
        }
    }

    pub fn finite_ceilings(&self) -> Vec<f64> {
        self.ceilings.iter().map(|ceiling| ceiling.min(self.far)).collect()
    }

    /// Σ demand × distance, without the constant.
    pub fn weighted_sum(&self, distances: &[f64]) -> f64 {
        self.demands
            .iter()
            .zip(distances)
            .filter(|(demand, _)| **demand > 0.0)
            .map(|(demand, distance)| demand * distance)
            .sum()
    }

    /// A feasible group, at once: the first candidate of each part, then the first of `others`.
    pub fn first_group(&self, others: &[Vertex]) -> Vec<Vertex> {
        let mut group: Vec<Vertex> =
            self.parts.members(others).iter().map(|members| others[members[0] as usize]).collect();
        let mut taken = vec![false; self.graph.vertex_count()];
        group.iter().for_each(|&member| taken[member as usize] = true);
        group.extend(
            others
                .iter()
                .filter(|&&vertex| !taken[vertex as usize])
                .take(self.budget - self.parts.count),
        );
        group
    }

    /// For each member, whether it is the only one in its part.
    pub fn indispensable(&self, group: &[Vertex]) -> Vec<bool> {
        let members = self.parts.members(group);
        group
            .iter()
            .map(|&member| self.parts.of(member).is_some_and(|part| members[part].len() == 1))
            .collect()
    }
}
