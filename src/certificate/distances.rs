//! The checker's own distances, as whole numbers.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::decimal::{self, LARGEST, TOO_LONG};
use super::statement::{Geometry, PointMetric};

/// Distances between points that are not whole are rounded to this many decimals.
const POINT_DECIMALS: u32 = 12;
/// In kilometres.
const EARTH_RADIUS: f64 = 6371.0088;

/// Where a search begins.
#[derive(Clone, Copy)]
pub(super) enum End {
    Site,
    Client,
}

pub(super) struct Distances {
    pub decimals: u32,
    /// Every distance is a multiple of the first, and at most the second.
    pub step: i128,
    pub longest: i128,
    kind: Kind,
}

/// Each array has the view from the sites, and then that from the clients.
enum Kind {
    Graph { arcs: [Lists; 2], is_zone: Vec<bool>, is_uniform: bool },
    Points { positions: [Vec<[f64; 2]>; 2], metric: PointMetric },
    Table([Lists; 2]),
}

type Lists = Vec<Vec<(u32, i128)>>;

impl Distances {
    pub fn new(geometry: &Geometry, counts: [usize; 2], radius: f64) -> Result<Self, String> {
        let pairs = match geometry {
            Geometry::Graph { arcs, .. } => arcs,
            Geometry::Table { entries } => entries,
            Geometry::Points { sites, clients, metric } => {
                return Self::of_points([sites.clone(), clients.clone()], *metric, radius);
            }
        };
        let decimals = decimal::decimals(pairs.iter().map(|pair| pair.2).chain([radius]));
        let mut lists = counts.map(|count| vec![Vec::new(); count]);
        let mut total = 0;
        for &(from, to, length) in pairs {
            let length = decimal::whole(length, decimals)?;
            lists[0][from as usize].push((to, length));
            lists[1][to as usize].push((from, length));
            total = Some(total + length).filter(|&total| total < LARGEST).ok_or(TOO_LONG)?;
        }
        let step = decimal::divisor(lists[0].iter().flatten().map(|arc| arc.1));
        let kind = if let Geometry::Graph { zones, .. } = geometry {
            let mut is_zone = vec![false; counts[0]];
            zones.iter().for_each(|&zone| is_zone[zone as usize] = true);
            let is_uniform = lists[0].iter().flatten().all(|arc| arc.1 == step);
            Kind::Graph { arcs: lists, is_zone, is_uniform }
        } else {
            Kind::Table(lists)
        };
        Ok(Self { decimals, step, longest: total, kind })
    }

    fn of_points(
        positions: [Vec<[f64; 2]>; 2],
        metric: PointMetric,
        radius: f64,
    ) -> Result<Self, String> {
        let is_whole =
            matches!(metric, PointMetric::Floor | PointMetric::Round | PointMetric::Ceil)
                || (metric == PointMetric::Manhattan
                    && positions.iter().flatten().flatten().all(|axis| axis.fract() == 0.0));
        let own = if is_whole { 0 } else { POINT_DECIMALS };
        let decimals = decimal::decimals([radius]).max(own);
        let extent = positions
            .iter()
            .flatten()
            .flatten()
            .fold(EARTH_RADIUS, |most, axis| axis.abs().max(most));
        let longest = decimal::whole((4.0 * extent + 1.0).ceil(), decimals)?;
        Ok(Self {
            decimals,
            step: 10_i128.pow(decimals - own),
            longest,
            kind: Kind::Points { positions, metric },
        })
    }

    /// Visits all at the other end that are nearer to `source` than `limit`. `known` is scratch.
    pub fn below(
        &self,
        from: End,
        source: u32,
        limit: i128,
        known: &mut Vec<i128>,
        mut visit: impl FnMut(u32, i128),
    ) {
        let side = from as usize;
        let mut visit = |other: u32, distance: i128| {
            if distance < limit {
                visit(other, distance)
            }
        };
        match &self.kind {
            Kind::Table(lists) => lists[side][source as usize]
                .iter()
                .for_each(|&(other, distance)| visit(other, distance)),
            Kind::Points { positions, metric } => {
                let unit = (10_i128.pow(self.decimals) / self.step) as f64;
                for (&position, other) in positions[1 - side].iter().zip(0..) {
                    let distance = between(positions[side][source as usize], position, *metric);
                    visit(other, (distance * unit).round_ties_even() as i128 * self.step);
                }
            }
            Kind::Graph { arcs, is_zone, is_uniform } => {
                known.resize(is_zone.len(), i128::MAX);
                known[source as usize] = 0;
                // Arcs of one length come in order by themselves; others need the heap.
                let mut line = VecDeque::from([(0, source)]);
                let mut heap = BinaryHeap::new();
                let mut settled = Vec::new();
                while let Some((distance, tail)) =
                    line.pop_front().or_else(|| heap.pop().map(|Reverse(entry)| entry))
                {
                    if distance > known[tail as usize] {
                        continue;
                    }
                    settled.push(tail);
                    visit(tail, distance);
                    if (is_zone[tail as usize] && tail != source)
                        || (*is_uniform && distance + self.step >= limit)
                    {
                        continue;
                    }
                    for &(head, length) in &arcs[side][tail as usize] {
                        if distance + length < limit.min(known[head as usize]) {
                            known[head as usize] = distance + length;
                            if *is_uniform {
                                line.push_back((distance + length, head))
                            } else {
                                heap.push(Reverse((distance + length, head)))
                            }
                        }
                    }
                }
                settled.iter().for_each(|&vertex| known[vertex as usize] = i128::MAX);
            }
        }
    }
}

fn between(one: [f64; 2], other: [f64; 2], metric: PointMetric) -> f64 {
    let [across, up] = [0, 1].map(|axis| (one[axis] - other[axis]).abs());
    let straight = (across * across + up * up).sqrt();
    match metric {
        PointMetric::Euclidean => straight,
        PointMetric::Floor => straight.floor(),
        PointMetric::Round => (straight + 0.5).floor(),
        PointMetric::Ceil => straight.ceil(),
        PointMetric::Manhattan => across + up,
        PointMetric::Haversine => {
            let [across, up] = [across, up].map(|degrees| (degrees.to_radians() / 2.0).sin());
            let narrowing = one[1].to_radians().cos() * other[1].to_radians().cos();
            2.0 * EARTH_RADIUS * (up * up + narrowing * (across * across)).sqrt().min(1.0).asin()
        }
    }
}
