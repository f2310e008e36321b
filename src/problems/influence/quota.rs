//! What is left of the budget and of each vertex's cap.

use rustc_hash::FxHashMap;

use super::instance::{Influence, Target};
use crate::graph::{Graph, Vertex};

#[derive(Clone)]
pub(super) struct Quota<'a> {
    pub spare: usize,
    graph: &'a Graph,
    cap: Option<usize>,
    /// Whether an edge counts at both its ends, as an undirected one does.
    both_ends: bool,
    losses: FxHashMap<Vertex, usize>,
}

impl<'a> Quota<'a> {
    pub fn new(problem: &'a Influence) -> Self {
        let graph = &problem.graph;
        let rules = problem.rules;
        let spare = rules.budget.unwrap_or(usize::MAX).min(problem.is_candidate.len());
        Self {
            spare,
            graph,
            cap: rules.per_vertex,
            both_ends: !graph.is_directed(),
            losses: FxHashMap::default(),
        }
    }

    /// A looser quota that is a matroid, so that `heaviest` is exact.
    pub fn relaxed(&self) -> Self {
        Self { both_ends: false, ..self.clone() }
    }

    /// The vertices whose caps a target counts against.
    pub fn charged(&self, target: Target) -> impl Iterator<Item = Vertex> + use<> {
        let graph = self.graph;
        // The relaxed quota charges an undirected edge to its busier end, whose cap is the likelier
        // to bind.
        let orient = |(u, v)| {
            if !graph.is_directed() && graph.degree(u) > graph.degree(v) { (v, u) } else { (u, v) }
        };
        let ends = self.cap.map(|_| orient(graph.edges()[target as usize]));
        ends.map(|ends| ends.1)
            .into_iter()
            .chain(ends.filter(|_| self.both_ends).map(|ends| ends.0))
    }

    pub fn is_within_caps(&self, target: Target) -> bool {
        self.charged(target)
            .all(|vertex| Some(self.losses.get(&vertex).copied().unwrap_or(0)) < self.cap)
    }

    pub fn admits(&self, target: Target) -> bool {
        self.spare > 0 && self.is_within_caps(target)
    }

    /// Takes a target if there is room for it.
    pub fn take(&mut self, target: Target) -> bool {
        let admitted = self.admits(target);
        if admitted {
            self.spare -= 1;
            self.charged(target).for_each(|vertex| *self.losses.entry(vertex).or_default() += 1);
        }
        admitted
    }

    pub fn release(&mut self, target: Target) {
        self.spare += 1;
        self.charged(target).for_each(|vertex| *self.losses.entry(vertex).or_default() -= 1);
    }

    /// The places of the positive `weights`, the heaviest first, at least up to the first that the
    /// budget shuts out.
    pub fn ranked(&self, weights: &[f64]) -> Vec<usize> {
        let heavier = |&a: &usize, &b: &usize| weights[b].total_cmp(&weights[a]).then(a.cmp(&b));
        let mut places: Vec<usize> =
            (0..weights.len()).filter(|&place| weights[place] > 0.0).collect();
        if self.cap.is_none() && self.spare + 1 < places.len() {
            places.select_nth_unstable_by(self.spare, heavier);
            places.truncate(self.spare + 1);
        }
        places.sort_unstable_by(heavier);
        places
    }

    /// The places of the `targets` that fit when they are taken by weight.
    pub fn heaviest(&self, targets: &[Target], weights: &[f64]) -> Vec<usize> {
        let mut quota = self.clone();
        self.ranked(weights).into_iter().filter(|&place| quota.take(targets[place])).collect()
    }
}
