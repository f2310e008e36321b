//! Costs under which the least sum is the greatest sum of reciprocal distances.

use super::source::{Client, Costs, Reach, Scanner, Site};
use crate::base::nearest::Nearest;
use crate::solve::Step;
use crate::solve::tolerance::SHORT_SUM;

/// A client at distance d costs its top less 1/d: nothing at distance 0, and its top if nothing
/// reaches it. No radius may exceed the client's top.
pub(crate) struct Reciprocal<'a> {
    pub distances: &'a dyn Costs,
    /// For each client, at least 1/d for every distance d > 0.
    pub tops: Vec<f64>,
}

impl Reciprocal<'_> {
    pub fn cost(&self, client: usize, distance: f64) -> f64 {
        (self.tops[client] - distance.recip()).max(0.0)
    }

    /// The greatest distance at this cost.
    pub fn distance(&self, client: usize, cost: f64) -> f64 {
        (self.tops[client] - cost).max(0.0).recip()
    }

    fn convert(&self, distances: &mut [f64]) {
        distances
            .iter_mut()
            .enumerate()
            .for_each(|(client, distance)| *distance = self.cost(client, *distance));
    }

    fn within<'a>(
        &'a self,
        radii: &[f64],
        reach: impl Fn(&[f64]) -> Box<dyn Reach + 'a>,
    ) -> Box<dyn Reach + 'a> {
        let limit = |(client, &radius): (usize, &f64)| {
            if radius <= 0.0 {
                return 0.0;
            }
            let limit = self.distance(client, radius + SHORT_SUM * self.tops[client]);
            // Rounding must not let in a whole further level.
            let level = limit.floor();
            if self.counts_hops() && self.cost(client, level) >= radius { level } else { limit }
        };
        let limits: Vec<f64> = radii.iter().enumerate().map(limit).collect();
        Box::new(Below { costs: self, radii: radii.to_vec(), inner: reach(&limits) })
    }
}

impl Costs for Reciprocal<'_> {
    fn site_count(&self) -> usize {
        self.distances.site_count()
    }

    fn client_count(&self) -> usize {
        self.tops.len()
    }

    fn longest(&self) -> f64 {
        self.tops.iter().copied().fold(0.0, f64::max)
    }

    fn step(&self) -> Step {
        Step::UNKNOWN
    }

    fn counts_hops(&self) -> bool {
        self.distances.counts_hops()
    }

    fn home(&self, site: Site) -> Option<Client> {
        self.distances.home(site)
    }

    fn size(&self) -> usize {
        self.distances.size()
    }

    fn nearest(&self, group: &[Site]) -> Nearest {
        let mut nearest = self.distances.nearest(group);
        self.convert(&mut nearest.first);
        self.convert(&mut nearest.second);
        nearest
    }

    fn least(&self, group: &[Site]) -> Vec<f64> {
        let mut least = self.distances.least(group);
        self.convert(&mut least);
        least
    }

    fn to_client(&self, client: Client) -> Vec<f64> {
        let distances = self.distances.to_client(client).into_iter();
        distances.map(|distance| self.cost(client as usize, distance)).collect()
    }

    fn below(&self, radii: &[f64]) -> Box<dyn Reach + '_> {
        self.within(radii, |limits| self.distances.below(limits))
    }

    fn below_in_bulk(&self, radii: &[f64]) -> Box<dyn Reach + '_> {
        self.within(radii, |limits| self.distances.below_in_bulk(limits))
    }
}

struct Below<'a> {
    costs: &'a Reciprocal<'a>,
    radii: Vec<f64>,
    inner: Box<dyn Reach + 'a>,
}

impl Reach for Below<'_> {
    fn batch(&self) -> usize {
        self.inner.batch()
    }

    fn scanner(&self) -> Box<dyn Scanner + '_> {
        Box::new((self, self.inner.scanner()))
    }

    fn ranks(&self) -> Option<&[u32]> {
        self.inner.ranks()
    }
}

impl Scanner for (&Below<'_>, Box<dyn Scanner + '_>) {
    fn scan(&mut self, sites: &[Site], visit: &mut dyn FnMut(Client, f64, u64)) {
        let (below, scanner) = self;
        scanner.scan(sites, &mut |client, distance, lanes| {
            let cost = below.costs.cost(client as usize, distance);
            if cost < below.radii[client as usize] {
                visit(client, cost, lanes);
            }
        });
    }
}
