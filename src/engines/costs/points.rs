//! Costs that are distances between points.

use std::ops::Range;

use rayon::prelude::*;

use super::metric::{Metric, Position};
use super::source::{Client, Costs, Reach, Scanner, Site};
use super::tree::Tree;
use crate::base::nearest::Nearest;
use crate::base::simd::vectorised;
use crate::solve::Step;
use crate::{Error, Result};

/// The clients in a leaf, which are measured together.
const CLIENT_LEAF: usize = 32;
const SITE_LEAF: usize = 8;
/// Squares of larger coordinates would overflow.
const LARGEST_COORDINATE: f64 = 1e100;

#[derive(Clone, Debug)]
pub(crate) struct Points {
    metric: Metric,
    sites: Vec<Position>,
    clients: Vec<Position>,
    tree: Tree,
}

impl Points {
    pub fn new(sites: &[[f64; 2]], clients: &[[f64; 2]], metric: Metric) -> Result<Self> {
        for &[x, y] in sites.iter().chain(clients) {
            if !(x.abs() < LARGEST_COORDINATE && y.abs() < LARGEST_COORDINATE) {
                return Err(Error::usage(format!("cannot measure from the point {x:e}, {y:e}")));
            }
            if metric == Metric::Haversine && (x.abs() > 360.0 || y.abs() > 90.0) {
                return Err(Error::usage(format!(
                    "{x}, {y} is no longitude and latitude; choose another --metric"
                )));
            }
        }
        let place = |points: &[[f64; 2]]| -> Vec<Position> {
            points.iter().map(|&point| metric.position(point)).collect()
        };
        let clients = place(clients);
        Ok(Self { metric, sites: place(sites), tree: Tree::new(&clients, CLIENT_LEAF), clients })
    }

    pub fn metric(&self) -> Metric {
        self.metric
    }

    fn coordinates(&self, axis: usize) -> impl Iterator<Item = f64> {
        self.sites.iter().chain(&self.clients).map(move |position| position[axis])
    }
}

impl Costs for Points {
    fn site_count(&self) -> usize {
        self.sites.len()
    }

    fn client_count(&self) -> usize {
        self.clients.len()
    }

    fn longest(&self) -> f64 {
        let extreme =
            |axis, pick: fn(f64, f64) -> f64| self.coordinates(axis).reduce(pick).unwrap_or(0.0);
        self.metric.cost([0, 1, 2].map(|axis| extreme(axis, f64::max) - extreme(axis, f64::min)))
    }

    fn step(&self) -> Step {
        let is_whole = |axis| self.coordinates(axis).all(|value| value.fract() == 0.0);
        if self.metric.is_whole() || (self.metric == Metric::Manhattan && (0..2).all(is_whole)) {
            Step::ONE
        } else {
            Step::UNKNOWN
        }
    }

    fn home(&self, site: Site) -> Option<Client> {
        let position = self.sites[site as usize];
        if self.clients.get(site as usize) == Some(&position) {
            return Some(site);
        }
        let mut best = (f64::INFINITY, f64::INFINITY, Nearest::NONE);
        self.tree.two_nearest(0, position, self.metric, &mut best);
        best.0.is_finite().then_some(best.2)
    }

    fn nearest(&self, group: &[Site]) -> Nearest {
        let members: Vec<Position> = group.iter().map(|&site| self.sites[site as usize]).collect();
        let tree = Tree::new(&members, SITE_LEAF);
        let search = |&client: &Position| {
            let mut best = (f64::INFINITY, f64::INFINITY, Nearest::NONE);
            tree.two_nearest(0, client, self.metric, &mut best);
            (best.0, (best.1, best.2))
        };
        let (first, (second, slot)) =
            self.clients.par_iter().with_min_len(4096).map(search).unzip();
        Nearest { first, second, slot }
    }

    fn to_client(&self, client: Client) -> Vec<f64> {
        let position = self.clients[client as usize];
        let cost =
            |site: &Position| self.metric.cost([0, 1, 2].map(|axis| position[axis] - site[axis]));
        self.sites.iter().map(cost).collect()
    }

    fn below(&self, radii: &[f64]) -> Box<dyn Reach + '_> {
        let Tree { nodes, order, .. } = &self.tree;
        let mut widest = vec![0.0_f64; nodes.len()];
        for (index, node) in nodes.iter().enumerate().rev() {
            widest[index] = match node.second_child {
                Some(second) => widest[index + 1].max(widest[second]),
                None => order[node.range.clone()]
                    .iter()
                    .map(|&client| radii[client as usize])
                    .fold(0.0, f64::max),
            };
        }
        Box::new(Below { points: self, radii: radii.to_vec(), widest })
    }
}

struct Below<'a> {
    points: &'a Points,
    radii: Vec<f64>,
    /// The largest radius in each node.
    widest: Vec<f64>,
}

impl Reach for Below<'_> {
    fn scanner(&self) -> Box<dyn Scanner + '_> {
        Box::new(self)
    }
}

impl Below<'_> {
    /// Calls `visit(clients, costs)` for each leaf that may hold a client within reach of `site`.
    #[inline(always)]
    fn for_each_leaf(&self, site: Site, mut visit: impl FnMut(&[Client], &[f64])) {
        let Points { metric, tree, sites, .. } = self.points;
        let position = sites[site as usize];
        let mut costs = [0.0; CLIENT_LEAF];
        let mut stack = vec![0];
        while let Some(index) = stack.pop() {
            let node = &tree.nodes[index];
            if node.least_cost(position, *metric) >= self.widest[index] {
                continue;
            }
            if let Some(second) = node.second_child {
                stack.extend([second, index + 1]);
                continue;
            }
            let range = node.range.clone();
            // A constant metric lets the compiler use vector instructions.
            match metric {
                Metric::Euclidean => measure(tree, &range, position, Metric::Euclidean, &mut costs),
                Metric::Floor => measure(tree, &range, position, Metric::Floor, &mut costs),
                Metric::Round => measure(tree, &range, position, Metric::Round, &mut costs),
                Metric::Manhattan => measure(tree, &range, position, Metric::Manhattan, &mut costs),
                other => measure(tree, &range, position, *other, &mut costs),
            }
            visit(&tree.order[range.clone()], &costs[..range.len()]);
        }
    }
}

#[inline(always)]
fn measure(tree: &Tree, range: &Range<usize>, from: Position, metric: Metric, costs: &mut [f64]) {
    let [xs, ys, zs] = &tree.axes;
    let points = xs[range.clone()].iter().zip(&ys[range.clone()]).zip(&zs[range.clone()]);
    for (cost, ((x, y), z)) in costs.iter_mut().zip(points) {
        *cost = metric.cost([x - from[0], y - from[1], z - from[2]]);
    }
}

impl Scanner for &Below<'_> {
    fn scan(&mut self, sites: &[Site], visit: &mut dyn FnMut(Client, f64, u64)) {
        vectorised(
            #[inline(always)]
            || {
                for (lane, &site) in sites.iter().enumerate() {
                    self.for_each_leaf(site, |clients, costs| {
                        for (&client, &cost) in clients.iter().zip(costs) {
                            if cost < self.radii[client as usize] {
                                visit(client, cost, 1 << lane);
                            }
                        }
                    });
                }
            },
        );
    }

    fn gains(&mut self, sites: &[Site], radii: &[f64], demands: &[f64]) -> Vec<f64> {
        let mut gains = vec![0.0; sites.len()];
        vectorised(
            #[inline(always)]
            || {
                for (gain, &site) in gains.iter_mut().zip(sites) {
                    let mut sums = [0.0; CLIENT_LEAF];
                    self.for_each_leaf(
                        site,
                        #[inline(always)]
                        |clients, costs| {
                            for ((sum, &client), cost) in sums.iter_mut().zip(clients).zip(costs) {
                                *sum += demands[client as usize]
                                    * (radii[client as usize] - cost).max(0.0);
                            }
                        },
                    );
                    *gain = sums.iter().sum();
                }
            },
        );
        gains
    }
}
