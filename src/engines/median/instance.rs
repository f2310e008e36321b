//! An instance as the methods see it: the choices still to make, after any reductions.

use crate::base::nearest::Nearest;
use crate::engines::budget::Budget;
use crate::engines::costs::{Costs, Grain, Reciprocal, Site};
use crate::solve::tolerance::LONG_SUM;
use crate::solve::{Item, Run};

/// The *total* of a group is the constant, its fees and Σ demand × cost. That is the run's
/// objective, or its negative if the run maximises. A group is its free members alone, without the
/// fixed ones.
pub(crate) struct Median<'a> {
    pub costs: &'a dyn Costs,
    /// The same as `costs`, if those stand for reciprocal distances.
    pub reciprocal: Option<&'a Reciprocal<'a>>,
    pub site_names: Vec<&'a str>,
    pub client_names: Vec<&'a str>,
    pub fixed: &'a [Site],
    /// The most and the fewest candidates to choose.
    pub budget: usize,
    pub least: usize,
    /// Those that are likely to be good come first.
    pub candidates: Vec<Site>,
    pub demands: Vec<f64>,
    /// What choosing each site adds to the total; empty if nothing.
    pub fees: Vec<f64>,
    pub constant: f64,
    /// Each client's cost from the fixed sites, which no group exceeds.
    pub ceilings: Vec<f64>,
    pub parts: Parts,
    /// More than any finite cost.
    pub far: f64,
    /// Of the totals, if they have one.
    pub grain: Option<Grain>,
}

/// Disjoint sets of sites, in each of which a group needs a member.
#[derive(Debug, Default)]
pub(crate) struct Parts {
    /// For each site; empty if there are no parts.
    pub numbers: Vec<Option<u32>>,
    pub count: usize,
    /// Some groups with a member in each part still fail to reach a client.
    pub may_fall_short: bool,
}

impl Parts {
    pub fn of(&self, site: Site) -> Option<usize> {
        Some((*self.numbers.get(site as usize)?)? as usize)
    }

    /// For each part, the positions in `sites` of those that lie in it.
    pub fn members(&self, sites: &[Site]) -> Vec<Vec<u32>> {
        let mut members = vec![Vec::new(); self.count];
        for (&site, position) in sites.iter().zip(0..) {
            if let Some(part) = self.of(site) {
                members[part].push(position);
            }
        }
        members
    }
}

impl Median<'_> {
    /// Whether a group is any `budget` candidates.
    pub fn is_count(&self, run: &Run) -> bool {
        self.least == self.budget && run.requirements.is_empty()
    }

    /// What a choice among `sites` must meet.
    pub(super) fn budget_on(&self, sites: &[Site], run: &Run) -> Budget {
        let items = |sites: &[Site]| Item::singles(sites.iter().copied());
        Budget::within(self.least..=self.budget).requiring(
            &run.requirements,
            &items(sites),
            &items(self.fixed),
        )
    }

    pub(super) fn fee(&self, site: Site) -> f64 {
        self.fees.get(site as usize).copied().unwrap_or(0.0)
    }

    pub(super) fn fees_of(&self, sites: &[Site]) -> Vec<f64> {
        sites.iter().map(|&site| self.fee(site)).collect()
    }

    /// Offers a group and returns its total; infinite if it is not feasible.
    pub fn offer(&self, group: &[Site], run: &Run) -> f64 {
        let objective = run.offer(&Item::singles(group.iter().chain(self.fixed).copied()));
        objective.map_or(f64::INFINITY, |objective| run.sense().sign() * objective)
    }

    /// The same for positions among `sites`.
    pub(super) fn offer_columns(&self, sites: &[Site], columns: &[u32], run: &Run) -> f64 {
        self.offer(&columns.iter().map(|&column| sites[column as usize]).collect::<Vec<_>>(), run)
    }

    /// The run's best group. It may hold sites that are no longer candidates.
    pub fn best_group(&self, run: &Run) -> Option<Vec<Site>> {
        let members = Item::only_singles(&run.best_solution()?).ok()?;
        Some(
            members
                .into_iter()
                .filter(|member| self.fixed.binary_search(member).is_err())
                .collect(),
        )
    }

    pub(super) fn best_total(&self, run: &Run) -> f64 {
        run.best_objective().map_or(f64::INFINITY, |best| run.sense().sign() * best)
    }

    /// Only groups with at most this total are wanted.
    pub(super) fn cutoff(&self, run: &Run) -> f64 {
        let cutoff = run.sense().sign() * run.cutoff();
        self.grain.map_or(cutoff, |grain| grain.at_most(cutoff))
    }

    /// Reports a bound on the total of the groups still wanted.
    pub(super) fn report(&self, bound: f64, run: &Run) {
        run.bound(run.sense().sign() * bound.min(self.best_total(run)));
    }

    /// The constant, less a margin for its own rounding and for that of the fees which cancel it.
    pub(super) fn safe_constant(&self) -> f64 {
        self.constant - LONG_SUM * (self.constant.abs() + 2.0 * self.fees.iter().sum::<f64>())
    }

    /// Each client's cost from a group and the fixed sites.
    pub fn distances(&self, group: &[Site]) -> Vec<f64> {
        self.costs.least(&[group, self.fixed].concat())
    }

    /// Costs end at `far`. The fixed sites count as one member, in the slot after the last.
    pub fn nearest(&self, group: &[Site]) -> Nearest {
        let mut nearest = self.costs.nearest(group);
        for (client, ceiling) in self.finite_ceilings().into_iter().enumerate() {
            nearest.improve(client as u32, ceiling, group.len() as u32);
            nearest.second[client] = nearest.second[client].min(self.far);
            nearest.slot[client] = nearest.slot[client].min(group.len() as u32);
        }
        nearest
    }

    /// What the total rises by without each member of the group that `nearest` was found for.
    pub fn losses(&self, group: &[Site], nearest: &Nearest) -> Vec<f64> {
        let mut losses: Vec<f64> =
            group.iter().map(|&member| 0.0 - self.fee(member)).chain([0.0]).collect();
        for (client, demand) in self.demands.iter().enumerate() {
            losses[nearest.slot[client] as usize] +=
                demand * (nearest.second[client] - nearest.first[client]);
        }
        losses.truncate(group.len());
        losses
    }

    pub(super) fn finite_ceilings(&self) -> Vec<f64> {
        self.ceilings.iter().map(|ceiling| ceiling.min(self.far)).collect()
    }

    /// Costs for radii or caps: none beyond a fixed site, and none where there is no demand.
    pub(super) fn limited(&self, cost: impl Fn(usize) -> f64) -> Vec<f64> {
        let limited = |client: usize| {
            if self.demands[client] > 0.0 { cost(client).min(self.ceilings[client]) } else { 0.0 }
        };
        (0..self.demands.len()).map(limited).collect()
    }

    /// Σ demand × cost.
    pub(super) fn weighted_sum(&self, costs: &[f64]) -> f64 {
        self.demands
            .iter()
            .zip(costs)
            .filter(|(demand, _)| **demand > 0.0)
            .map(|(demand, cost)| demand * cost)
            .sum()
    }

    /// A group at once: the first of each part, then the first of `others`.
    pub fn first_group(&self, others: &[Site]) -> Vec<Site> {
        let firsts =
            self.parts.members(others).into_iter().map(|members| others[members[0] as usize]);
        self.filled(firsts.collect(), others)
    }

    /// Adds the first of `others` up to the budget.
    pub(super) fn filled(&self, mut group: Vec<Site>, others: &[Site]) -> Vec<Site> {
        let mut taken = vec![false; self.costs.site_count()];
        group.iter().for_each(|&member| taken[member as usize] = true);
        let missing = self.budget.saturating_sub(group.len());
        group.extend(others.iter().filter(|&&site| !taken[site as usize]).take(missing));
        group
    }

    /// For each member, whether it is the only one in its part.
    pub fn indispensable(&self, group: &[Site]) -> Vec<bool> {
        let members = self.parts.members(group);
        group
            .iter()
            .map(|&member| self.parts.of(member).is_some_and(|part| members[part].len() == 1))
            .collect()
    }
}

/// The sites without repeats, in their order.
pub(super) fn distinct(sites: impl IntoIterator<Item = Site>) -> Vec<Site> {
    let mut seen = rustc_hash::FxHashSet::default();
    sites.into_iter().filter(|&site| seen.insert(site)).collect()
}
