//! Costs that are lengths of shortest paths. Every vertex is both a site and a client.

use std::sync::OnceLock;

use rayon::prelude::*;

use crate::base::nearest::Nearest;
use crate::base::simd::vectorised;
use crate::engines::costs::{Client, Costs, Grain, Reach, Scanner, Site};
use crate::graph::hierarchy::{Hierarchy, HierarchySweeper, WIDTH};
use crate::graph::sweep::{Horizon, LANES, Sweeper, nearness_order};
use crate::graph::{Graph, Vertex, paths};
use crate::solve::Step;
use crate::solve::tolerance::SHORT_SUM;

/// Smaller graphs do not repay a hierarchy.
const LEAST_FOR_HIERARCHY: usize = if cfg!(test) { 6 } else { 1000 };
/// Road networks have fewer edges a vertex than this.
const MOST_EDGES_PER_VERTEX: usize = 6;
/// Walks are counted only up to this many hops.
const MOST_LEVELS: f64 = 16.0;

#[derive(Clone, Debug)]
pub(crate) struct Routes {
    pub graph: Graph,
    nearness: OnceLock<Vec<u32>>,
    hierarchy: OnceLock<Option<Hierarchy>>,
}

impl Routes {
    pub fn new(graph: Graph) -> Self {
        Self { graph, nearness: OnceLock::new(), hierarchy: OnceLock::new() }
    }

    fn lengths(&self) -> impl Iterator<Item = f64> + Clone {
        (0..self.graph.edge_count() as u32).map(|edge| self.graph.length(edge))
    }

    fn hierarchy(&self) -> Option<&Hierarchy> {
        let graph = &self.graph;
        let count = graph.vertex_count();
        let suits = graph.is_weighted()
            && count >= LEAST_FOR_HIERARCHY
            && graph.edge_count() <= MOST_EDGES_PER_VERTEX * count;
        self.hierarchy.get_or_init(|| suits.then(|| Hierarchy::new(graph)).flatten()).as_ref()
    }

    fn within<'a>(
        &'a self,
        radii: &[f64],
        hierarchy: Option<&'a Hierarchy>,
    ) -> Box<dyn Reach + 'a> {
        // A horizon subtracts the lengths that a search adds, which rounds otherwise.
        let slack = if self.graph.is_weighted() { 1.0 + SHORT_SUM } else { 1.0 };
        let padded: Vec<f64> = radii.iter().map(|radius| radius * slack).collect();
        Box::new(Below {
            routes: self,
            radii: radii.to_vec(),
            horizon: Horizon::new(&self.graph, &padded),
            hierarchy,
        })
    }
}

impl Costs for Routes {
    fn site_count(&self) -> usize {
        self.graph.vertex_count()
    }

    fn client_count(&self) -> usize {
        self.graph.vertex_count()
    }

    fn longest(&self) -> f64 {
        self.lengths().sum::<f64>() * if self.graph.is_weighted() { 1.0 + SHORT_SUM } else { 1.0 }
    }

    fn step(&self) -> Step {
        Step::of(self.lengths())
    }

    fn grain(&self) -> Option<Grain> {
        Grain::of(self.lengths(), |sum, rest| sum + rest)
    }

    fn counts_hops(&self) -> bool {
        !self.graph.is_weighted()
    }

    fn home(&self, site: Site) -> Option<Client> {
        Some(site)
    }

    fn size(&self) -> usize {
        self.graph.vertex_count() + 2 * self.graph.edge_count()
    }

    fn nearest(&self, group: &[Site]) -> Nearest {
        paths::two_nearest(&self.graph, group)
    }

    fn least(&self, group: &[Site]) -> Vec<f64> {
        paths::distances(&self.graph, group)
    }

    fn to_client(&self, client: Client) -> Vec<f64> {
        let graph = &self.graph;
        if !graph.is_directed() && !graph.has_zones() {
            return paths::distances(graph, &[client]);
        }
        paths::dijkstra(graph.incoming(), &[client], |from, _, edge| {
            if from != client && graph.is_zone(from) { f64::INFINITY } else { graph.length(edge) }
        })
    }

    fn below(&self, radii: &[f64]) -> Box<dyn Reach + '_> {
        self.within(radii, None)
    }

    fn below_in_bulk(&self, radii: &[f64]) -> Box<dyn Reach + '_> {
        self.within(radii, self.hierarchy())
    }
}

struct Below<'a> {
    routes: &'a Routes,
    radii: Vec<f64>,
    horizon: Horizon,
    hierarchy: Option<&'a Hierarchy>,
}

impl Reach for Below<'_> {
    fn batch(&self) -> usize {
        match self.hierarchy {
            Some(_) => WIDTH,
            // Lengths are searched one source at a time, so small batches share out better.
            None if self.routes.graph.is_weighted() => 4,
            None => LANES,
        }
    }

    fn scanner(&self) -> Box<dyn Scanner + '_> {
        let graph = &self.routes.graph;
        match self.hierarchy {
            Some(hierarchy) => Box::new((self, HierarchySweeper::new(graph, hierarchy))),
            None => Box::new((self, Sweeper::new(graph))),
        }
    }

    fn ranks(&self) -> Option<&[u32]> {
        let Routes { graph, nearness, .. } = self.routes;
        if graph.is_weighted() {
            return self.hierarchy.map(|hierarchy| &hierarchy.places[..]);
        }
        let hub = graph.vertices().rev().max_by_key(|&vertex| graph.degree(vertex))?;
        Some(nearness.get_or_init(|| nearness_order(graph, hub)))
    }

    /// Counts walks rather than shortest paths. That takes one pass over the graph for each level,
    /// and is nearly exact where short cycles are rare.
    fn gain_bounds(&self, demands: &[f64]) -> Option<Vec<f64>> {
        let graph = &self.routes.graph;
        let reach = self.horizon.reach();
        let levels = reach.iter().copied().fold(0.0, f64::max).ceil();
        if graph.is_weighted() || levels > MOST_LEVELS {
            return None;
        }
        let mut beyond = vec![0.0; graph.vertex_count()];
        for depth in (0..levels as u32).rev().map(f64::from) {
            let from_here = |vertex: Vertex| {
                let index = vertex as usize;
                if depth >= reach[index] {
                    return 0.0;
                }
                let onward: f64 =
                    graph.neighbours(vertex).iter().map(|&head| beyond[head as usize]).sum();
                onward + demands[index] * (self.radii[index] - depth).max(0.0)
            };
            beyond = graph.vertices().into_par_iter().with_min_len(4096).map(from_here).collect();
        }
        Some(beyond)
    }
}

impl Scanner for (&Below<'_>, Sweeper<'_>) {
    fn scan(&mut self, sites: &[Site], visit: &mut dyn FnMut(Client, f64, u64)) {
        let (below, sweeper) = self;
        sweeper.sweep(sites, &below.horizon, |vertex, distance, lanes| {
            if distance < below.radii[vertex as usize] {
                visit(vertex, distance, lanes);
            }
        });
    }
}

impl Scanner for (&Below<'_>, HierarchySweeper<'_>) {
    fn scan(&mut self, sites: &[Site], visit: &mut dyn FnMut(Client, f64, u64)) {
        let (below, sweeper) = self;
        vectorised(
            #[inline(always)]
            || {
                sweeper.sweep(sites, below.horizon.reach(), |vertex, distances| {
                    for (lane, &distance) in distances.iter().enumerate() {
                        if distance < below.radii[vertex as usize] {
                            visit(vertex, distance, 1 << lane);
                        }
                    }
                });
            },
        );
    }

    fn gains(&mut self, sites: &[Site], radii: &[f64], demands: &[f64]) -> Vec<f64> {
        let (below, sweeper) = self;
        let mut gains = [0.0; WIDTH];
        vectorised(
            #[inline(always)]
            || {
                sweeper.sweep(
                    sites,
                    below.horizon.reach(),
                    #[inline(always)]
                    |vertex, distances| {
                        let radius = radii[vertex as usize];
                        let demand = demands[vertex as usize];
                        for (gain, distance) in gains.iter_mut().zip(distances) {
                            let slack = radius - distance;
                            *gain += demand * if slack > 0.0 { slack } else { 0.0 };
                        }
                    },
                );
            },
        );
        gains[..sites.len()].to_vec()
    }
}
