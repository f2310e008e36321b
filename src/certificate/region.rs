//! What multipliers prove about the choices that keep some sites in and some out.

use rayon::prelude::*;
use std::sync::Arc;

use super::decimal::LARGEST;
use super::distances::End;
use super::program::Program;
use super::statement::Statement;
use crate::base::memory;

/// Stands for a bound that no choice is below, and is far above any sum.
const NO_CHOICE: i128 = 1 << 126;
/// The most pairs of site and client whose distances are kept when no radius limits them.
const MOST_KEPT: usize = 40_000_000;
const OUT_OF_RANGE: &str = "a multiplier is out of range";

#[derive(Clone)]
pub(crate) struct Region {
    /// For each site: `Some(true)` if it is in, and `Some(false)` if it is out.
    pub sites: Vec<Option<bool>>,
    /// One for each client, one for the spare clients, and one for each requirement.
    pub multipliers: Vec<i128>,
    /// The best bound so far, times the scale.
    pub bound: i128,
    /// Of the last multipliers: the bound, and what each free site pays for being in and for being
    /// out.
    last: (i128, Vec<[i128; 2]>),
}

impl Region {
    pub fn whole(statement: &Statement) -> Self {
        let mut sites: Vec<_> =
            statement.allowed.iter().map(|&allowed| (!allowed).then_some(false)).collect();
        statement.fixed.iter().for_each(|&site| sites[site as usize] = Some(true));
        let multipliers = vec![0; statement.clients.len() + 1 + statement.requirements.len()];
        Self { last: (0, vec![[0; 2]; sites.len()]), sites, multipliers, bound: 0 }
    }

    /// A bound for the choices of this region in which a free site is in, or out.
    pub fn bound_with(&self, site: u32, is_in: bool) -> i128 {
        let penalty = self.last.1[site as usize][usize::from(!is_in)];
        self.bound.max(self.last.0.saturating_add(penalty).min(NO_CHOICE))
    }

    pub fn with(&self, state: Option<bool>) -> impl Iterator<Item = u32> {
        self.sites.iter().zip(0..).filter(move |(site, _)| **site == state).map(|(_, site)| site)
    }
}

/// For each client, distances and their sites.
type Near = Vec<Vec<(i128, u32)>>;

/// Computes bounds, with every value multiplied by `scale` and every client's multiplier by
/// `grain`.
pub(crate) struct Bounder<'a> {
    pub program: &'a Program,
    pub scale: i128,
    pub grain: i128,
    /// For each client the sites within reach that are not out for good, nearest first.
    pub near: Option<Arc<Near>>,
}

impl Bounder<'_> {
    /// The least value that is not below a scaled bound.
    pub fn rounded_up(&self, bound: i128) -> i128 {
        let step = self.program.step;
        -(-bound).div_euclid(self.scale).div_euclid(step) * step
    }

    /// Keeps the distances from the sites that are left, if they fit. No site that `region` has out
    /// may come back later.
    pub fn keep_distances(&mut self, region: &Region) {
        let Program { distances, reach, weights, .. } = self.program;
        let left: Vec<u32> = region.with(None).chain(region.with(Some(true))).collect();
        let pairs = left.len() * weights.len();
        let is_dense = weights.iter().any(|&weight| weight > 0);
        if self.near.is_some()
            || (is_dense && (pairs > MOST_KEPT || !memory::fits(64.0 * pairs as f64)))
        {
            return;
        }
        let column = |scratch: &mut Vec<i128>, &site: &u32| {
            let mut column = Vec::new();
            distances.below(End::Site, site, *reach, scratch, |client, distance| {
                column.push((client, distance))
            });
            column
        };
        let mut near = vec![Vec::new(); weights.len()];
        for sites in left.chunks(64) {
            let columns: Vec<_> = sites.par_iter().map_init(Vec::new, column).collect();
            for (column, &site) in columns.into_iter().zip(sites) {
                column
                    .into_iter()
                    .for_each(|(client, distance)| near[client as usize].push((distance, site)));
            }
        }
        near.par_iter_mut().for_each(|list| list.sort_unstable());
        self.near = Some(Arc::new(near));
    }

    /// Raises the region's bound to what its multipliers prove.
    pub fn bound(&self, region: &mut Region) -> Result<(), &'static str> {
        let program = self.program;
        let times = |one: i128, other: i128| {
            one.checked_mul(other)
                .filter(|product| (-LARGEST..LARGEST).contains(product))
                .ok_or(OUT_OF_RANGE)
        };
        let (of_clients, others) = region.multipliers.split_at(program.weights.len());
        let prices = of_clients
            .iter()
            .map(|&multiplier| times(multiplier, self.grain))
            .collect::<Result<Vec<_>, _>>()?;
        if prices.iter().chain(&others[..1]).any(|&price| price < 0) {
            return Err("a multiplier is negative");
        }
        let mut bound = -times(others[0], program.spare as i128)?;
        for (&price, penalty) in prices.iter().zip(&program.penalties) {
            let unserved = penalty.map_or(Ok(others[0]), |penalty| times(penalty, self.scale))?;
            let must_be_served = penalty.is_none() && program.spare == 0;
            bound += times(price, program.times as i128)?.min(if must_be_served {
                LARGEST
            } else {
                unserved
            });
        }
        let mut reduced = self.gains(&prices)?;
        for (reduced, &cost) in reduced.iter_mut().zip(&program.costs) {
            *reduced = times(cost, self.scale)? - *reduced;
        }
        for ((amounts, lower, upper), &price) in
            program.rows.iter().zip(&others[1..]).filter(|(_, price)| **price != 0)
        {
            bound -= times(
                price,
                if price > 0 { *upper } else { *lower }.ok_or("a multiplier has the wrong sign")?,
            )?;
            for (reduced, &amount) in reduced.iter_mut().zip(amounts) {
                *reduced += times(price, amount)?;
            }
        }
        if reduced.iter().any(|reduced| reduced.abs() >= LARGEST) {
            return Err(OUT_OF_RANGE);
        }
        region.last = self.cheapest_choice(region, &reduced, bound);
        region.bound = region.bound.max(region.last.0);
        Ok(())
    }

    /// For each site, Σ max(0, price − weight × distance) over the clients within its reach.
    fn gains(&self, prices: &[i128]) -> Result<Vec<i128>, &'static str> {
        let Program { distances, reach, weights, costs, .. } = self.program;
        let weights: Vec<i128> = weights
            .iter()
            .map(|weight| weight.checked_mul(self.scale))
            .collect::<Option<_>>()
            .ok_or(OUT_OF_RANGE)?;
        let add = |(mut gains, mut scratch): (Vec<i128>, Vec<i128>), client: usize| {
            let price = prices[client];
            let weight = weights[client];
            let limit = if weight > 0 { (price - 1) / weight + 1 } else { *reach };
            let mut gain =
                |site: u32, distance: i128| gains[site as usize] += price - weight * distance;
            match &self.near {
                Some(near) => near[client]
                    .iter()
                    .take_while(|entry| entry.0 < limit)
                    .for_each(|entry| gain(entry.1, entry.0)),
                None => distances.below(
                    End::Client,
                    client as u32,
                    limit.min(*reach),
                    &mut scratch,
                    gain,
                ),
            }
            (gains, scratch)
        };
        let share = prices.len().div_ceil(4 * rayon::current_num_threads()).max(256);
        let clients = (0..prices.len())
            .into_par_iter()
            .with_min_len(share)
            .filter(|&client| prices[client] > 0);
        let parts = clients.fold(|| (vec![0; costs.len()], Vec::new()), add).map(|part| part.0);
        Ok(parts.reduce(
            || vec![0; costs.len()],
            |one, other| one.iter().zip(other).map(|(a, b)| a + b).collect(),
        ))
    }

    /// Adds to `bound` the least sum of reduced costs of any allowed number of sites.
    fn cheapest_choice(
        &self,
        region: &Region,
        reduced: &[i128],
        bound: i128,
    ) -> (i128, Vec<[i128; 2]>) {
        let cost = |site: u32| reduced[site as usize];
        let chosen = region.with(Some(true)).count();
        let mut free: Vec<i128> = region.with(None).map(cost).collect();
        let least = self.program.size.0.saturating_sub(chosen);
        let Some(most) = self.program.size.1.checked_sub(chosen).filter(|_| least <= free.len())
        else {
            return (NO_CHOICE, vec![[0; 2]; reduced.len()]);
        };
        free.sort_unstable();
        let taken = free.partition_point(|&cost| cost < 0).clamp(least, most);
        let last = taken.checked_sub(1).map_or(-NO_CHOICE, |last| free[last]);
        let next = free.get(taken).copied().unwrap_or(NO_CHOICE);
        let displaced = if taken < most { last.max(0) } else { last };
        let replacement = if taken > least { next.min(0) } else { next };
        let penalties = reduced
            .iter()
            .map(|cost| [(cost - displaced).max(0), (replacement - cost).max(0)])
            .collect();
        (
            bound
                + region
                    .with(Some(true))
                    .map(cost)
                    .chain(free[..taken].iter().copied())
                    .sum::<i128>(),
            penalties,
        )
    }

    /// The region's bound, as a value. One with no free site holds one choice, which is evaluated.
    pub fn value_bound(&self, region: &Region) -> i128 {
        if region.with(None).next().is_some() {
            return self.rounded_up(region.bound);
        }
        self.program
            .evaluate(&region.with(Some(true)).collect::<Vec<_>>())
            .map_or(NO_CHOICE, |found| found.0)
    }
}
