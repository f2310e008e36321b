//! A k-d tree whose leaves are runs of coordinates, ready for vector instructions.

use std::ops::Range;

use super::metric::{Metric, Position};

#[derive(Clone, Debug)]
pub(super) struct Tree {
    /// The root comes first, and a node's first child right after it.
    pub nodes: Vec<Node>,
    /// The points in the order of the leaves: their numbers, and their coordinates by axis.
    pub order: Vec<u32>,
    pub axes: [Vec<f64>; 3],
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub low: Position,
    pub high: Position,
    pub range: Range<usize>,
    /// `None` for a leaf.
    pub second_child: Option<usize>,
}

impl Node {
    /// No point of the node costs less from `position`.
    #[inline(always)]
    pub fn least_cost(&self, position: Position, metric: Metric) -> f64 {
        let gap = |axis: usize| {
            (self.low[axis] - position[axis]).max(position[axis] - self.high[axis]).max(0.0)
        };
        metric.cost([gap(0), gap(1), gap(2)])
    }
}

impl Tree {
    pub fn new(positions: &[Position], leaf_size: usize) -> Self {
        let mut tree = Self {
            nodes: Vec::new(),
            order: (0..positions.len() as u32).collect(),
            axes: Default::default(),
        };
        tree.split(positions, 0..positions.len(), leaf_size);
        tree.axes = [0, 1, 2]
            .map(|axis| tree.order.iter().map(|&point| positions[point as usize][axis]).collect());
        tree
    }

    fn split(&mut self, positions: &[Position], range: Range<usize>, leaf_size: usize) {
        let points = &mut self.order[range.clone()];
        let along = |point: u32, axis: usize| positions[point as usize][axis];
        let extreme = |pick: fn(f64, f64) -> f64| {
            [0, 1, 2].map(|axis| {
                points.iter().map(|&point| along(point, axis)).reduce(pick).unwrap_or(0.0)
            })
        };
        let low = extreme(f64::min);
        let high = extreme(f64::max);
        let index = self.nodes.len();
        self.nodes.push(Node { low, high, range: range.clone(), second_child: None });
        if points.len() <= leaf_size {
            return;
        }
        let width = |axis: usize| high[axis] - low[axis];
        let axis = (0..3).max_by(|&a, &b| width(a).total_cmp(&width(b))).unwrap_or(0);
        let half = (points.len() / 2).next_multiple_of(leaf_size);
        points.select_nth_unstable_by(half, |&a, &b| along(a, axis).total_cmp(&along(b, axis)));
        self.split(positions, range.start..range.start + half, leaf_size);
        self.nodes[index].second_child = Some(self.nodes.len());
        self.split(positions, range.start + half..range.end, leaf_size);
    }

    /// The cost between `position` and the point at this place in the order.
    #[inline(always)]
    pub fn cost(&self, place: usize, position: Position, metric: Metric) -> f64 {
        metric.cost([0, 1, 2].map(|axis| self.axes[axis][place] - position[axis]))
    }

    /// Lowers `best`, the two least costs from `position` and the cheapest point, to those within
    /// a node.
    pub fn two_nearest(
        &self,
        index: usize,
        position: Position,
        metric: Metric,
        best: &mut (f64, f64, u32),
    ) {
        let node = &self.nodes[index];
        let Some(second) = node.second_child else {
            for place in node.range.clone() {
                let cost = self.cost(place, position, metric);
                if cost < best.0 {
                    *best = (cost, best.0, self.order[place]);
                } else if cost < best.1 {
                    best.1 = cost;
                }
            }
            return;
        };
        let mut children = [index + 1, second]
            .map(|child| (self.nodes[child].least_cost(position, metric), child));
        if children[1].0 < children[0].0 {
            children.swap(0, 1);
        }
        for (cost, child) in children {
            if cost < best.1 {
                self.two_nearest(child, position, metric, best);
            }
        }
    }
}
