//! The lengths by which radii and caps grow.

use super::instance::Median;
use crate::base::nearest::Nearest;
use crate::engines::costs::Site;

/// Hops take few values while this share of the mean distance is less than two.
const SHARE_OF_MEAN: f64 = 0.3;
/// Otherwise a client's stride is this share of its distance from its second nearest member,
const SHARE_OF_SECOND: f64 = 0.2;
/// and at least this share of the mean of those.
const LEAST_STRIDE: f64 = 0.1;
/// The first radii lie this many hops beyond the group.
const LEAD: f64 = 0.3;
/// Without hops, they let each member gain this share of what the lower quartile saves.
const FIRST_GAIN: f64 = 0.5;
/// A radius this close below a whole number of hops counts as that.
const NEARLY_WHOLE: f64 = 0.1;

pub(super) struct Strides<'a> {
    median: &'a Median<'a>,
    /// Whether costs take so few values that radii go from one to the next.
    pub is_discrete: bool,
    /// For each client, as a distance.
    lengths: Vec<f64>,
}

impl<'a> Strides<'a> {
    /// Takes its measure from a group, which need not be feasible.
    pub fn new(median: &'a Median<'a>, nearest: &Nearest, may_be_discrete: bool) -> Self {
        let mut strides = Self { median, is_discrete: false, lengths: Vec::new() };
        let distances = |costs: &[f64]| -> Vec<f64> {
            let distance = |(client, &cost): (usize, &f64)| {
                if cost < median.far { strides.distance(client, cost) } else { f64::INFINITY }
            };
            costs.iter().enumerate().map(distance).collect()
        };
        let mean = |distances: &[f64]| {
            let known =
                distances.iter().zip(&median.demands).filter(|(distance, _)| distance.is_finite());
            let (sum, demand) = known.fold((0.0, 0.0), |(sum, all), (distance, demand)| {
                (sum + distance * demand, all + demand)
            });
            sum / f64::max(demand, f64::MIN_POSITIVE)
        };
        let first = distances(&nearest.first);
        let mut second = distances(&nearest.second);
        let mean_first = mean(&first);
        if may_be_discrete && SHARE_OF_MEAN * mean_first < 2.0 {
            return Self { median, is_discrete: true, lengths: vec![1.0; first.len()] };
        }
        for (second, first) in
            second.iter_mut().zip(first).filter(|(second, _)| second.is_infinite())
        {
            *second = mean_first + if first.is_finite() { first } else { mean_first };
        }
        let least = [LEAST_STRIDE * mean(&second), LEAST_STRIDE * median.far]
            .into_iter()
            .find(|&least| least > 0.0)
            .unwrap_or(1.0);

        strides.lengths =
            second.into_iter().map(|second| SHARE_OF_SECOND * second.max(least)).collect();
        strides
    }

    pub fn distance(&self, client: usize, cost: f64) -> f64 {
        self.median.reciprocal.map_or(cost, |costs| costs.distance(client, cost))
    }

    /// The cost of a distance.
    pub fn cost(&self, client: usize, distance: f64) -> f64 {
        self.median.reciprocal.map_or(distance, |costs| costs.cost(client, distance))
    }

    /// The cost that lies this many strides farther.
    pub fn moved(&self, client: usize, cost: f64, strides: f64) -> f64 {
        self.cost(client, (self.distance(client, cost) + strides * self.lengths[client]).max(0.0))
    }

    /// A cap that leaves a radius room to grow.
    pub fn beyond(&self, client: usize, radius: f64) -> f64 {
        let distance = self.distance(client, radius);
        let distance = if self.is_discrete { (distance + NEARLY_WHOLE).floor() } else { distance };
        self.cost(client, distance + self.lengths[client]).max(radius)
    }

    /// Each client's stride as a cost, at about this radius. None is 0.
    pub fn widths(&self, radii: &[f64]) -> Vec<f64> {
        let width = |(client, &radius): (usize, &f64)| {
            let Some(costs) = self.median.reciprocal else { return self.lengths[client] };
            let length = self.lengths[client];
            let distance = costs.distance(client, radius).min(length / SHARE_OF_SECOND);
            distance.recip() - (distance + length).recip()
        };
        radii.iter().enumerate().map(|entry| width(entry).max(f64::MIN_POSITIVE.sqrt())).collect()
    }

    /// Radii between each client's two nearest members, where the best ones lie if the relaxation
    /// is tight, such that all members gain about the same.
    pub fn first_radii(&self, group: &[Site], nearest: &Nearest) -> Vec<f64> {
        let median = self.median;
        if self.is_discrete {
            return median.limited(|client| self.moved(client, nearest.first[client], LEAD));
        }
        let room = |client: usize| {
            nearest.second[client].min(self.moved(
                client,
                nearest.first[client],
                SHARE_OF_SECOND.recip(),
            )) - nearest.first[client]
        };
        let mut losses = vec![0.0; group.len() + 1];
        for (client, demand) in median.demands.iter().enumerate() {
            losses[nearest.slot[client] as usize] += demand * room(client);
        }
        let mut sorted = losses[..group.len().max(1)].to_vec();
        sorted.sort_by(f64::total_cmp);
        let gain = FIRST_GAIN * sorted[sorted.len() / 4];
        median.limited(|client| {
            nearest.first[client]
                + room(client) * (gain / losses[nearest.slot[client] as usize]).min(1.0)
        })
    }
}
