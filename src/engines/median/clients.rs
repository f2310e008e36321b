//! The row side of the relaxation in the assignment form: each client's radius moves until it holds
//! one full share.

use rayon::prelude::*;

use super::table::{Column, nearer_than};
use crate::engines::select::{Rows, Sums};

/// Clients are taken this many at a time.
const CHUNK: usize = 1024;

pub(super) struct Clients {
    chunks: Vec<Chunk>,

    column_count: usize,
}

#[derive(Default)]
struct Chunk {
    clients: Vec<Client>,
    /// For each client in turn, the columns within its cap and their distances, nearest first.
    near: Vec<(f64, u32)>,
    /// Σ demand × cap of the clients with no column within it.
    lost: f64,
}

struct Client {
    number: u32,
    /// The end of its part of `near`.
    end: u32,
    demand: f64,
    cap: f64,
    /// The length by which the radius is expected to move.
    span: f64,
    step: f64,
    radius: f64,
    radius_total: f64,
    restart_radius: f64,
    best_radius: f64,
}

impl Client {
    fn picked(&self, mean_of: Option<usize>) -> f64 {
        mean_of.map_or(self.radius, |passes| self.radius_total / passes as f64)
    }

    /// The radius r that solves r = radius + step × (1 − the shares nearer than r).
    /// Solving for it, rather than stepping, lets a radius rest exactly on a distance.
    #[inline]
    fn moved(&self, near: &[(f64, u32)], shares: &[f64], step: f64) -> f64 {
        let mut wanted = self.radius + step;
        for &(distance, column) in near {
            if wanted <= distance {
                break;
            }
            wanted -= step * shares[column as usize];
            if wanted <= distance {
                return distance;
            }
        }
        wanted.min(self.cap)
    }
}

impl Clients {
    pub fn new(
        columns: &[Column],
        caps: &[f64],
        demands: &[f64],
        radii: &[f64],
        spans: &[f64],
    ) -> Self {
        let chunk = |start: usize| {
            let mut chunk = Chunk::default();
            let range = start..caps.len().min(start + CHUNK);
            for (near, number) in nearer_than(columns, range.clone(), caps).into_iter().zip(range) {
                let demand = demands[number];
                let cap = caps[number];
                let Some(&(nearest, _)) = near.first() else {
                    chunk.lost += demand * cap;
                    continue;
                };
                let radius = radii[number].clamp(nearest, cap);
                let span = spans[number];
                let step = span / (near.len() as f64).sqrt();
                chunk.near.extend(near);
                let number = number as u32;
                let end = chunk.near.len() as u32;
                chunk.clients.push(Client {
                    number,
                    end,
                    demand,
                    cap,
                    span,
                    step,
                    radius,
                    radius_total: 0.0,
                    restart_radius: radius,
                    best_radius: radius,
                });
            }
            chunk
        };
        Self {
            chunks: (0..caps.len()).into_par_iter().step_by(CHUNK).map(chunk).collect(),
            column_count: columns.len(),
        }
    }

    pub fn lost(&self) -> f64 {
        self.chunks.iter().map(|chunk| chunk.lost).sum()
    }

    pub fn masses(&self) -> Vec<f64> {
        let mut masses = vec![0.0; self.column_count];
        for (client, near) in self.chunks.iter().flat_map(Chunk::lists) {
            near.iter()
                .for_each(|&(_, column)| masses[column as usize] += client.demand * client.span);
        }
        masses
    }

    /// The best radii, given those of the clients without a column in reach.
    pub fn best_radii(&self, mut caps: Vec<f64>) -> Vec<f64> {
        for client in self.chunks.iter().flat_map(|chunk| &chunk.clients) {
            caps[client.number as usize] = client.best_radius.min(client.cap);
        }
        caps
    }

    fn clients(&mut self) -> impl Iterator<Item = &mut Client> {
        self.chunks.iter_mut().flat_map(|chunk| &mut chunk.clients)
    }
}

impl Chunk {
    fn lists(&self) -> impl Iterator<Item = (&Client, &[(f64, u32)])> {
        let starts = std::iter::once(0).chain(self.clients.iter().map(|client| client.end));
        self.clients
            .iter()
            .zip(starts)
            .map(|(client, start)| (client, &self.near[start as usize..client.end as usize]))
    }

    fn advance(&mut self, shares: &[f64], speed: f64) -> (Sums, Vec<f64>) {
        let mut sums = Sums::default();
        let mut gains = vec![0.0; shares.len()];
        let mut start = 0;
        for client in &mut self.clients {
            let near = &self.near[start..client.end as usize];
            let radius = client.moved(near, shares, speed * client.step);
            for &(distance, column) in near.iter().take_while(|entry| entry.0 < radius) {
                gains[column as usize] += client.demand * (radius - distance);
            }
            sums.prices += client.demand * radius;
            sums.movement += client.demand * (radius - client.radius).powi(2) / client.step;
            client.radius = radius;
            client.radius_total += radius;
            start = client.end as usize;
        }
        (sums, gains)
    }

    /// Serves each client from the nearest shares.
    fn loss(&self, shares: &[f64]) -> f64 {
        let served = |(client, near): (&Client, &[(f64, u32)])| {
            let mut missing = 1.0_f64;
            let mut cost = 0.0;
            for &(distance, column) in near {
                let part = missing.min(shares[column as usize]);
                missing -= part;
                cost += part * distance;
                if missing == 0.0 {
                    break;
                }
            }
            client.demand * (cost + missing * client.cap)
        };
        self.lists().map(served).sum()
    }
}

impl Rows for Clients {
    fn advance(&mut self, shares: &[f64], change: &[f32], speed: f64, gains: &mut [f64]) -> Sums {
        // Radii answer to where the shares are heading, which damps the oscillation.
        let heading: Vec<f64> =
            shares.iter().zip(change).map(|(share, &change)| share + f64::from(change)).collect();
        let parts: Vec<_> =
            self.chunks.par_iter_mut().map(|chunk| chunk.advance(&heading, speed)).collect();
        parts.into_iter().fold(Sums::default(), |total, (sums, part)| {
            gains.iter_mut().zip(part).for_each(|(gain, part)| *gain += part);
            Sums { prices: total.prices + sums.prices, movement: total.movement + sums.movement }
        })
    }

    fn loss(&self, shares: &[f64], _mean_of: Option<usize>) -> f64 {
        self.chunks.par_iter().map(|chunk| chunk.loss(shares)).collect::<Vec<_>>().iter().sum()
    }

    fn keep(&mut self, mean_of: Option<usize>) {
        self.clients().for_each(|client| client.best_radius = client.picked(mean_of));
    }

    fn restart(&mut self, mean_of: Option<usize>) -> f64 {
        let restart = |client: &mut Client| {
            client.radius = client.picked(mean_of);
            client.radius_total = 0.0;
            let moved =
                client.radius - std::mem::replace(&mut client.restart_radius, client.radius);
            client.demand * moved * moved / client.step
        };
        self.clients().map(restart).sum()
    }
}
