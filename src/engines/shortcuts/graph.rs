//! A digraph with optional shortcuts, and its distances in double precision.

use super::buckets::{BucketGraph, Point};
use crate::graph::Adjacency;
use crate::solve::Item;

/// An arc, or a pair of opposite arcs, that can be bought.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortcut {
    pub item: Item,
    pub arc: (Point, Point),
    /// The other direction of an undirected edge. No shortest path of a pair may use both.
    pub back: Option<(Point, Point)>,
    /// The length of some path between its ends without it; infinite if there is none.
    pub before: f64,
    /// Its own length, at most `before`.
    pub after: f64,
}

impl Shortcut {
    pub fn arcs(&self) -> impl Iterator<Item = (Point, Point)> + Clone + use<> {
        std::iter::once(self.arc).chain(self.back)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    /// Distances from a point.
    Forward,
    /// Distances to a point.
    Backward,
}

#[derive(Debug)]
pub(crate) struct ShortcutGraph {
    pub shortcuts: Vec<Shortcut>,
    /// Tail, head and length.
    pub(super) arcs: Vec<(Point, Point, f64)>,
    pub(super) forward: BucketGraph,
    backward: BucketGraph,
    /// The shortcuts that leave each point.
    pub(super) leaving: Adjacency,
}

impl ShortcutGraph {
    pub fn new(
        point_count: usize,
        arcs: Vec<(Point, Point, f64)>,
        shortcuts: Vec<Shortcut>,
    ) -> Self {
        let optional = shortcuts.iter().zip(0..);
        let optional = optional
            .flat_map(|(shortcut, id)| shortcut.arcs().map(move |(tail, head)| (tail, head, id)));
        Self {
            forward: BucketGraph::new(point_count, arcs.iter().copied()),
            backward: BucketGraph::new(
                point_count,
                arcs.iter().map(|&(tail, head, length)| (head, tail, length)),
            ),
            leaving: Adjacency::new(point_count, optional),
            arcs,
            shortcuts,
        }
    }

    /// The graph in which the `built` shortcuts are arcs, and only the `kept` ones can be bought.
    pub(super) fn with(&self, built: &[u32], kept: &[u32]) -> Self {
        let at = |&position: &u32| self.shortcuts[position as usize];
        let new = built.iter().map(at).flat_map(|shortcut| {
            shortcut.arcs().map(move |(tail, head)| (tail, head, shortcut.after))
        });
        Self::new(
            self.point_count(),
            self.arcs.iter().copied().chain(new).collect(),
            kept.iter().map(at).collect(),
        )
    }

    pub fn point_count(&self) -> usize {
        self.leaving.vertex_count()
    }

    /// Distances without shortcuts. Those beyond `radius` are only upper bounds.
    pub(super) fn distances(&self, direction: Direction, source: Point, radius: f64) -> Vec<f64> {
        let mut distances = vec![f64::INFINITY; self.point_count()];
        self.buckets(direction).relax_from(&mut distances, [(source, 0.0)], radius);
        distances
    }

    /// The distances with at most 0, 1, … `budget` of `shortcuts`. The list ends early once it
    /// stops changing.
    pub(super) fn layers<'a>(
        &'a self,
        direction: Direction,
        source: Point,
        shortcuts: &'a [Shortcut],
        budget: usize,
    ) -> impl Iterator<Item = Vec<f64>> + 'a {
        let mut last: Option<Vec<f64>> = None;
        let next_layer = move || {
            let Some(below) = &last else {
                return Some(last.insert(self.distances(direction, source, f64::INFINITY)).clone());
            };
            let jumps = shortcuts.iter().flat_map(|shortcut| {
                shortcut.arcs().map(|(tail, head)| match direction {
                    Direction::Forward => (head, below[tail as usize] + shortcut.after),
                    Direction::Backward => (tail, below[head as usize] + shortcut.after),
                })
            });
            let mut layer = below.clone();
            self.buckets(direction).relax_from(&mut layer, jumps, f64::INFINITY);
            (layer != *below).then(|| last.insert(layer).clone())
        };
        std::iter::from_fn(next_layer).take(budget.saturating_add(1))
    }

    /// The distances from `source` with at most `budget` of `shortcuts`.
    pub(super) fn best_distances(
        &self,
        source: Point,
        shortcuts: &[Shortcut],
        budget: usize,
    ) -> Vec<f64> {
        self.layers(Direction::Forward, source, shortcuts, budget)
            .last()
            .expect("there is a layer without shortcuts")
    }

    fn buckets(&self, direction: Direction) -> &BucketGraph {
        if direction == Direction::Forward { &self.forward } else { &self.backward }
    }
}
