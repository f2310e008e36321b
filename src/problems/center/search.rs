//! Bisection on the radius. A radius is too small if no k sites cover some clients within it; a
//! cover that misses other clients adds the worst of them.

use super::instance::Center;
use super::model;
use super::subset::Subset;
use crate::Result;
use crate::base::nearest::Nearest;
use crate::engines::budget::{Budget, Fit};
use crate::engines::costs::{Client, Site};
use crate::engines::set_cover::{Cover, Plan};
use crate::solve::requirements::noise;
use crate::solve::tolerance::{EXACT_SUMS, SHORT_SUM};
use crate::solve::{Item, Run, Step, WorkLimit};

/// The work on one cover in the first bisection, which only looks for solutions.
const QUICK_WORK: usize = 20_000_000;
const QUICK_NODES: usize = 30;

struct Search<'a> {
    problem: &'a Center,
    run: &'a Run,
    free: Vec<Site>,
    /// On the free sites, by position.
    budget: Budget,
    subset: Subset<'a>,
    /// The last cover, which the next stays close to.
    latest: Vec<Site>,
    /// No solution has a cost of this or less.
    refuted: f64,
}

pub(super) fn greedy(problem: &Center, run: &Run) -> Result<()> {
    let mut search = Search::start(problem, run)?;
    search.find_any()
}

pub(super) fn heuristic(problem: &Center, run: &Run) -> Result<()> {
    let mut search = Search::start(problem, run)?;
    search.find_any()?;
    search.bisect(false)
}

pub(super) fn exact(problem: &Center, run: &Run) -> Result<()> {
    let mut search = Search::start(problem, run)?;
    search.find_any()?;
    if run.settings.warm_start {
        search.bisect(false)?;
    }
    run.phase("search");
    search.bisect(true)?;
    run.exhausted();
    Ok(())
}

impl<'a> Search<'a> {
    /// Farthest first (Gonzalez): the nearest site of the worst-served client is added in turn.
    fn start(problem: &'a Center, run: &'a Run) -> Result<Self> {
        run.phase("heuristic");
        let location = &problem.location;
        let free = location.free_sites();
        let budget = Budget::within(problem.free_counts()).requiring(
            &run.requirements,
            &Item::singles(free.iter().copied()),
            &Item::singles(location.fixed.iter().copied()),
        );
        let most = budget.most_items();
        let mut search = Self {
            problem,
            run,
            free,
            budget,
            subset: Subset::new(problem),
            latest: Vec::new(),
            refuted: -1.0,
        };
        search.offer(&[]);
        let mut least = location.costs().least(&location.fixed);
        let mut chosen = Vec::new();
        while let Some(client) = problem.worst_client(&least)
            && !search.subset.contains(client)
            && !run.should_stop()
        {
            let row = search.subset.add(client, run.best_objective().unwrap_or(f64::MAX))?;
            let nearest = row.iter().min_by(|a, b| a.1.total_cmp(&b.1));
            let Some(&(site, _)) = nearest.filter(|pair| pair.1 < least[client as usize]) else {
                break;
            };
            if chosen.len() == most || chosen.contains(&site) || location.fixed.contains(&site) {
                break;
            }
            chosen.push(site);
            least
                .iter_mut()
                .zip(location.costs().least(&[site]))
                .for_each(|(least, cost)| *least = least.min(cost));
            if chosen.len().is_power_of_two() {
                search.offer(&chosen);
            }
        }
        search.offer(&chosen);
        search.latest = chosen;
        Ok(search)
    }

    /// Offers `sites` with the fixed ones, filled up or repaired, and returns that group.
    fn offer(&self, sites: &[Site]) -> Vec<Site> {
        let fixed = &self.problem.location.fixed;

        let least = *self.problem.free_counts().start();
        let mut places: Vec<u32> = sites
            .iter()
            .filter_map(|site| self.free.binary_search(site).ok())
            .map(|place| place as u32)
            .collect();
        if self.run.requirements.is_empty() {
            let mut is_chosen = vec![false; self.free.len()];
            places.iter().for_each(|&place| is_chosen[place as usize] = true);
            let others = (0..self.free.len() as u32).filter(|&place| !is_chosen[place as usize]);
            places.extend(others.take(least.saturating_sub(places.len())));
        } else {
            places = self.budget.repair(&places, self.free.len()).unwrap_or(places);
        }
        let group: Vec<Site> = places
            .iter()
            .map(|&place| self.free[place as usize])
            .chain(fixed.iter().copied())
            .collect();
        self.run.offer(&Item::singles(group.iter().copied()));
        group
    }

    /// With pairs missing, or under requirements, even a first solution takes a search.
    fn find_any(&mut self) -> Result<()> {
        if self.run.best_objective().is_none()
            && matches!(self.attempt(f64::MAX, true)?, Fit::Impossible)
        {
            let k = self.problem.size.most;
            self.run.infeasible(format!("no choice of sites within k = {k} can serve all clients"));
        }
        Ok(())
    }

    /// Tries the radii below the best solution's. Unless `is_exact`, it passes over the hard ones.
    fn bisect(&mut self, is_exact: bool) -> Result<()> {
        let mut floor = self.refuted;
        let mut ceiling = f64::MAX;
        while !self.run.should_stop() {
            ceiling = ceiling.min(self.run.cutoff());
            self.subset.trim(ceiling);
            let mut radii: Vec<f64> = self.subset.costs_above(floor).collect();
            if radii.is_empty() {
                break;
            }
            let middle = radii.len() / 2;
            let radius = *radii.select_nth_unstable_by(middle, f64::total_cmp).1;
            match self.attempt(radius, is_exact)? {
                Fit::Found(_) => ceiling = radius.next_down(),
                Fit::Unknown => floor = radius,
                Fit::Impossible => {
                    floor = radius;
                    self.refute(radius);
                }
            }
        }
        Ok(())
    }

    /// The optimum of the subset is one of its costs, so it is at least the next one.
    fn refute(&mut self, radius: f64) {
        self.refuted = radius;
        let Some(next) = self.subset.costs_above(radius).reduce(f64::min) else {
            return self.run.exhausted();
        };
        // A path's length may round otherwise when it is summed from the client's end.
        let is_exact = self.run.step() == Step::ONE && next < EXACT_SUMS;
        let bound = if is_exact { next } else { next * (1.0 - SHORT_SUM) };
        self.run.bound(bound.min(self.run.best_objective().unwrap_or(bound)));
    }

    /// Looks for a solution that serves every client within `radius`.
    fn attempt(&mut self, radius: f64, is_exact: bool) -> Result<Fit> {
        while !self.run.should_stop() {
            self.run.count("covers", 1);
            self.run.record("clients_in_subset", self.subset.len());
            match self.cover(radius, is_exact)? {
                Fit::Found(sites) => self.latest = sites,
                other => return Ok(other),
            }
            let group = self.offer(&self.latest);
            let missed = self.worst_beyond(
                &self.problem.location.costs().nearest(&group),
                group.len(),
                radius,
            );
            if missed.is_empty() {
                return Ok(Fit::Found(group));
            }
            let limit = self.run.cutoff().clamp(radius, f64::MAX);
            for client in missed {
                self.subset.add(client, limit)?;
            }
        }
        Ok(Fit::Unknown)
    }

    /// Of each site's clients, and of those that have no site, the worst one beyond `radius`.
    fn worst_beyond(&self, nearest: &Nearest, sites: usize, radius: f64) -> Vec<Client> {
        let mut worst = vec![(radius, None); sites + 1];
        for (client, (&cost, &slot)) in nearest.first.iter().zip(&nearest.slot).enumerate() {
            let worst = &mut worst[(slot as usize).min(sites)];
            if cost > worst.0
                && self.problem.location.demands[client] > 0.0
                && !self.subset.contains(client as Client)
            {
                *worst = (cost, Some(client as Client));
            }
        }
        worst.into_iter().filter_map(|worst| worst.1).collect()
    }

    /// Looks for sites that serve the subset within `radius`.
    fn cover(&self, radius: f64, is_exact: bool) -> Result<Fit> {
        let location = &self.problem.location;
        let rows = self.subset.within(radius);
        if rows.iter().any(<[u32]>::is_empty) {
            return Ok(Fit::Impossible);
        }
        let work = WorkLimit::new(QUICK_WORK);
        let plan = if is_exact { Plan::Exact } else { Plan::Within(&work) };
        let within = |costs: Vec<f64>, limit: f64| {
            Cover::new(costs, rows.clone(), 0).at_most(limit, plan, &self.latest, self.run)
        };
        let sites = 0..location.allowed.len() as u32;
        let count = (vec![1.0; sites.len()], *self.problem.free_counts().end() as f64);
        if self.run.requirements.is_empty() {
            return within(count.0, count.1);
        }

        // A budget by itself makes a weighted cover, which often settles the matter.
        let fixed = Item::singles(location.fixed.iter().copied());
        let budgets = self.run.requirements.rows().filter_map(|row| {
            let costs: Vec<f64> =
                sites.clone().map(|site| row.amount(Item::Single(site))).collect();
            let limit = row.range().1;
            let is_budget = limit.is_finite() && costs.iter().all(|&cost| cost >= 0.0);
            is_budget.then(|| (costs, limit + 2.0 * noise(limit.abs()) - row.sum(&fixed)))
        });
        for (costs, limit) in budgets.chain([count]) {
            match within(costs, limit)? {
                Fit::Found(sites) => {
                    let solution = [Item::singles(sites.iter().copied()), fixed.clone()].concat();
                    if self.problem.allows(&solution, self.run) {
                        return Ok(Fit::Found(sites));
                    }
                }
                Fit::Impossible => return Ok(Fit::Impossible),
                Fit::Unknown => {}
            }
        }
        model::cover(self.problem, &rows, if is_exact { usize::MAX } else { QUICK_NODES }, self.run)
    }
}
