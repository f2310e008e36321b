//! Heuristics that give each client one site within the sites' capacities.

use crate::solve::Run;
use crate::solve::requirements::noise;

/// Passes of improvement, which end by themselves long before as a rule.
const MOST_PASSES: usize = 30;

/// Sites go by their row in `costs`.
pub(super) struct Packing<'a> {
    /// By site and client.
    pub costs: &'a [Vec<f64>],
    pub limits: &'a [f64],
    pub demands: &'a [f64],
}

pub(super) fn fits(load: f64, limit: f64) -> bool {
    load <= limit + noise(load)
}

impl Packing<'_> {
    fn price(&self, site: usize, client: usize) -> f64 {
        match self.costs[site][client] {
            f64::INFINITY => f64::INFINITY,
            cost => cost * self.demands[client],
        }
    }

    /// Each client's site: those with the most to lose choose first, or else the largest.
    pub fn pack(&self, open: &[usize], run: &Run) -> Option<Vec<usize>> {
        let regret = |client: usize| {
            let mut costs: Vec<f64> = open.iter().map(|&site| self.costs[site][client]).collect();
            costs.sort_by(f64::total_cmp);
            costs.get(1).map_or(0.0, |second| second - costs[0])
        };
        let regrets: Vec<f64> = (0..self.demands.len()).map(regret).collect();
        let (mut served, mut loads) =
            self.in_order(open, &regrets).or_else(|| self.in_order(open, self.demands))?;
        for _ in 0..MOST_PASSES {
            if !self.improve(open, &mut served, &mut loads, run) {
                break;
            }
        }
        Some(served)
    }

    fn in_order(&self, open: &[usize], urgency: &[f64]) -> Option<(Vec<usize>, Vec<f64>)> {
        let mut order: Vec<usize> = (0..urgency.len()).collect();
        order.sort_by(|&a, &b| urgency[b].total_cmp(&urgency[a]));
        let mut served = vec![0; order.len()];
        let mut loads = vec![0.0; self.limits.len()];
        for client in order {
            served[client] = self.nearest_with_room(open, client, &loads)?;
            loads[served[client]] += self.demands[client];
        }
        Some((served, loads))
    }

    fn nearest_with_room(&self, open: &[usize], client: usize, loads: &[f64]) -> Option<usize> {
        let has_room = |&site: &usize| {
            self.costs[site][client].is_finite()
                && fits(loads[site] + self.demands[client], self.limits[site])
        };
        open.iter()
            .copied()
            .filter(has_room)
            .min_by(|&a, &b| self.costs[a][client].total_cmp(&self.costs[b][client]))
    }

    /// Moves single clients and exchanges pairs. Says whether any did.
    fn improve(&self, open: &[usize], served: &mut [usize], loads: &mut [f64], run: &Run) -> bool {
        let mut has_changed = false;
        for client in (0..served.len()).take_while(|_| !run.should_stop()) {
            let demand = self.demands[client];
            if let Some(site) = self
                .nearest_with_room(open, client, loads)
                .filter(|&site| self.price(site, client) < self.price(served[client], client))
            {
                loads[served[client]] -= demand;
                loads[site] += demand;
                served[client] = site;
                has_changed = true;
            }
            let own = served[client];
            if open.iter().all(|&site| self.costs[site][client] >= self.costs[own][client]) {
                continue;
            }
            let helps = |&other: &usize| {
                let site = served[other];
                let shift = self.demands[other] - demand;
                self.price(site, client) + self.price(own, other)
                    < self.price(own, client) + self.price(site, other)
                    && fits(loads[own] + shift, self.limits[own])
                    && fits(loads[site] - shift, self.limits[site])
            };
            if let Some(other) = (0..served.len()).find(helps) {
                loads[own] += self.demands[other] - demand;
                loads[served[other]] -= self.demands[other] - demand;
                served.swap(client, other);
                has_changed = true;
            }
        }
        has_changed
    }

    /// Moves each site that `may_replace` lets go to where its clients are served best.
    pub fn relocate(
        &self,
        open: &mut [usize],
        served: &mut [usize],
        may_replace: impl Fn(&[usize], usize, usize) -> bool,
    ) {
        for slot in 0..open.len() {
            let own = open[slot];
            let clients: Vec<usize> =
                (0..served.len()).filter(|&client| served[client] == own).collect();
            let load: f64 = clients.iter().map(|&client| self.demands[client]).sum();
            let total =
                |site: usize| clients.iter().map(|&client| self.price(site, client)).sum::<f64>();
            let mut best = (total(own), own);
            for site in (0..self.limits.len()).filter(|&site| fits(load, self.limits[site])) {
                let total = total(site);
                if total < best.0 && !open.contains(&site) && may_replace(open, slot, site) {
                    best = (total, site);
                }
            }
            open[slot] = best.1;
            clients.iter().for_each(|&client| served[client] = best.1);
        }
    }
}
