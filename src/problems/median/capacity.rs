//! Sites with capacities, each client served whole by one of them.
//!
//! A group's cost is that of its best plan, which is a hard problem by itself. So a method hands in
//! the plan with the group, and only a group that comes without one is solved for.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::packing::{Packing, fits};
use crate::base::memory;
use crate::base::notes::{Notes, lock};
use crate::engines::branch_and_cut::{self, Relaxation};
use crate::engines::costs::Site;
use crate::engines::median::models::Choice;
use crate::mip::{self, End, Event, Model, Var};
use crate::problems::location::farness::{Farness, Reductions};
use crate::solve::{Evaluation, Item, Objective, Run, Score, Sense, Settings, Step};
use crate::{Error, Result};

/// The memory that a pair of a site and a client takes in the model.
const BYTES_PER_PAIR: f64 = 900.0;
const MOST_RELOCATIONS: usize = 20;

#[derive(Debug)]
pub(super) struct Capacities {
    farness: Arc<Farness>,
    limits: Vec<f64>,
    /// The plans of the groups that were a run's best, and of those that were solved for.
    plans: Mutex<FxHashMap<Vec<Site>, Arc<Plan>>>,
}

#[derive(Debug)]
pub(super) struct Plan {
    /// Each client's site and its cost from there.
    pub served: Vec<(Site, f64)>,
    pub total: f64,
}

/// A binary that sends a client to a site.
type Link = (Var, usize, Site);
/// A site with the binary that opens it, unless it is open anyway.
type Opening = (Site, Option<Var>);

impl Capacities {
    pub fn new(farness: Arc<Farness>, limits: Vec<f64>) -> Result<Self> {
        let sites = farness.location.allowed.len();
        if limits.len() != sites {
            return Err(Error::usage(format!(
                "there are {} capacities for {sites} sites",
                limits.len()
            )));
        }
        if let Some(limit) = limits.iter().find(|limit| !(0.0..f64::INFINITY).contains(*limit)) {
            return Err(Error::usage(format!(
                "a capacity is {limit}; it must be finite and not negative"
            )));
        }
        Ok(Self { farness, limits, plans: Mutex::default() })
    }

    fn demands(&self) -> &[f64] {
        &self.farness.location.demands
    }

    /// The fixed sites and then the largest others, as many as a group may have.
    fn largest(&self) -> Vec<Site> {
        let location = &self.farness.location;
        let mut free = location.free_sites();
        free.sort_by(|&a, &b| self.limits[b as usize].total_cmp(&self.limits[a as usize]));
        location.fixed.iter().copied().chain(free).take(self.farness.size.most).collect()
    }

    /// Why no group has room for all clients, if that is plain.
    pub fn shortage(&self) -> Option<String> {
        let room: f64 = self.largest().iter().map(|&site| self.limits[site as usize]).sum();
        let demand: f64 = self.demands().iter().sum();
        (!fits(demand, room)).then(|| {
            format!(
                "the demand is {demand}, and {} sites can serve at most {room}",
                self.farness.size.most
            )
        })
    }

    /// Checks and scores a site for each client, from scratch.
    fn plan(&self, sites: &[Site]) -> Result<Plan, String> {
        let location = &self.farness.location;
        let mut clients_of: FxHashMap<Site, Vec<usize>> = FxHashMap::default();
        sites
            .iter()
            .enumerate()
            .for_each(|(client, &site)| clients_of.entry(site).or_default().push(client));
        let mut served = vec![(0, f64::INFINITY); self.demands().len()];
        for (site, clients) in clients_of {
            if !fits(
                clients.iter().map(|&client| self.demands()[client]).sum(),
                self.limits[site as usize],
            ) {
                return Err(format!("{} is over its capacity", location.labels().get(site)));
            }
            let costs = location.costs().least(&[site]);
            clients.into_iter().for_each(|client| served[client] = (site, costs[client]));
        }
        if served.iter().any(|entry| entry.1.is_infinite()) {
            return Err("a client is not served".to_owned());
        }
        Ok(Plan {
            total: served.iter().zip(self.demands()).map(|(entry, demand)| entry.1 * demand).sum(),
            served,
        })
    }

    /// The plan that a method found for the group, or else its best one.
    pub fn best_plan(&self, group: &[Site]) -> Result<Arc<Plan>, String> {
        let mut group = group.to_vec();
        group.sort_unstable();
        if let Some(plan) = lock(&self.plans).get(&group) {
            return Ok(plan.clone());
        }
        let slots = self.farness.location.costs().nearest(&group).slot;
        let nearest: Vec<Site> =
            slots.iter().map_while(|&slot| group.get(slot as usize).copied()).collect();
        if let Ok(plan) = self.plan(&nearest) {
            return Ok(Arc::new(plan));
        }
        let sites = self
            .solve_for(&group)
            .map_err(|error| error.to_string())?
            .ok_or("the clients do not fit within the capacities of these sites")?;
        let plan = Arc::new(self.plan(&sites)?);
        lock(&self.plans).insert(group, plan.clone());
        Ok(plan)
    }

    /// The generalised assignment problem of a group.
    fn solve_for(&self, group: &[Site]) -> Result<Option<Vec<Site>>> {
        let own = Self {
            farness: self.farness.clone(),
            limits: self.limits.clone(),
            plans: Mutex::default(),
        };
        let run = Run::new(Arc::new(own), Settings::default(), Notes::default(), Instant::now());
        let mut model = Model::new(Sense::Min);
        self.add_links(
            &mut model,
            &group.iter().map(|&site| (site, None)).collect::<Vec<_>>(),
            true,
        )?;
        mip::optimise(&model, &run)?;
        if !run.should_stop() {
            branch_and_cut::optimise(&mut Relaxation::new(&model, &run)?, &mut (), &run)?;
        }
        Ok(run.best_solution().map(|links| sites_of(&links)))
    }

    /// The costs of each of `sites`.
    fn matrix(&self, sites: &[Site], bytes_each: f64) -> Result<Vec<Vec<f64>>> {
        memory::require(
            bytes_each * sites.len() as f64 * self.demands().len() as f64,
            "a model with capacities",
            "give fewer --candidates",
        )?;
        Ok(sites.par_iter().map(|&site| self.farness.location.costs().least(&[site])).collect())
    }

    fn add_links(
        &self,
        model: &mut Model,
        sites: &[Opening],
        are_decisions: bool,
    ) -> Result<Vec<Link>> {
        let places = &self.farness.location.places;
        let matrix =
            self.matrix(&sites.iter().map(|entry| entry.0).collect::<Vec<_>>(), BYTES_PER_PAIR)?;
        let mut links = Vec::new();
        let mut options = vec![Vec::new(); self.demands().len()];
        for (&(site, open), costs) in sites.iter().zip(matrix) {
            let server = places.site_labels().get(site);
            let limit = self.limits[site as usize];
            // Solvers' tolerances are absolute, so the row counts in shares of the capacity.
            let unit = if limit > 0.0 { limit.log2().floor().exp2() } else { 1.0 };
            let mut load = Vec::new();
            for (client, label) in places.client_labels().iter().enumerate() {
                let demand = self.demands()[client];
                if costs[client].is_infinite() || !fits(demand, limit) {
                    continue;
                }
                let name = format!("serve_{label}_from_{server}");
                let cost = demand * costs[client];
                let serves = if are_decisions {
                    model.decision(name, cost, Item::Edge(client as u32, site))
                } else {
                    model.binary(name, cost)
                };
                if let Some(open) = open {
                    model.at_most(
                        format_args!("needs_{label}_{server}"),
                        [(serves, 1.0), (open, -1.0)],
                        0.0,
                    );
                }
                load.push((serves, demand / unit));
                options[client].push((serves, 1.0));
                links.push((serves, client, site));
            }
            load.extend(open.map(|open| (open, -limit / unit)));
            model.at_most(
                format_args!("capacity_{server}"),
                load,
                if open.is_some() { 0.0 } else { limit / unit },
            );
        }
        for (options, label) in options.into_iter().zip(places.client_labels().iter()) {
            model.equal(format_args!("once_{label}"), options, 1.0);
        }
        Ok(links)
    }

    fn model(&self, run: &Run) -> Result<(Model, Vec<Opening>, Vec<Link>)> {
        let median = self.farness.median(Reductions::None, run)?;
        let Choice { mut model, chosen, .. } =
            Choice::new(&median, &median.candidates, &vec![0.0; median.candidates.len()], run);
        let fixed = median.fixed.iter().map(|&site| (site, None));
        let sites: Vec<_> = median
            .candidates
            .iter()
            .copied()
            .zip(chosen.into_iter().map(Some))
            .chain(fixed)
            .collect();
        let links = self.add_links(&mut model, &sites, false)?;
        Ok((model, sites, links))
    }

    pub fn export(&self, run: &Run) -> Result<Model> {
        Ok(self.model(run)?.0)
    }

    /// Offers a group with a site for each client, and returns the total if that is feasible.
    fn offer(
        &self,
        group: &[Site],
        sites: &[Site],
        score: &dyn Fn(f64) -> Score,
        run: &Run,
    ) -> Option<f64> {
        let group = self
            .farness
            .size
            .group(&self.farness.location, &Item::singles(group.iter().copied()))
            .ok()?;
        let items = Item::singles(group.iter().copied());
        run.requirements.check(&items).ok()?;
        let plan = self
            .plan(sites)
            .ok()
            .filter(|_| sites.iter().all(|site| group.binary_search(site).is_ok()))?;
        let total = plan.total;
        if run.best_objective().is_none_or(|best| total < best) {
            let mut plans = lock(&self.plans);
            let known = plans.get(&group).map_or(f64::INFINITY, |known| known.total);
            if total < known {
                plans.insert(group, Arc::new(plan));
            }
            run.offer_scored(items, score(total.min(known)));
        }
        Some(total)
    }

    /// Packs the clients into `group` and into the largest sites, moves the sites, and repeats.
    pub fn start(&self, group: &[Site], score: &dyn Fn(f64) -> Score, run: &Run) -> Result<()> {
        let location = &self.farness.location;
        let sites = [&location.fixed[..], &location.free_sites()].concat();
        let costs = self.matrix(&sites, size_of::<f64>() as f64)?;
        let limits: Vec<f64> = sites.iter().map(|&site| self.limits[site as usize]).collect();
        let packing = Packing { costs: &costs, limits: &limits, demands: self.demands() };
        let named = |rows: &[usize]| -> Vec<Site> { rows.iter().map(|&row| sites[row]).collect() };
        let may_replace = |open: &[usize], slot: usize, row: usize| {
            let mut next = Item::singles(named(open));
            next[slot] = Item::Single(sites[row]);
            open[slot] >= location.fixed.len() && run.requirements.check(&next).is_ok()
        };
        for group in [group, &self.largest()] {
            let mut open: Vec<usize> =
                (0..sites.len()).filter(|&row| group.contains(&sites[row])).collect();
            for _ in (0..MOST_RELOCATIONS).take_while(|_| !run.should_stop()) {
                let Some(mut served) = packing.pack(&open, run) else { break };
                let before = open.clone();
                packing.relocate(&mut open, &mut served, may_replace);
                self.offer(&named(&open), &named(&served), score, run);
                if open == before {
                    break;
                }
            }
        }
        Ok(())
    }

    pub fn optimise(&self, score: &(dyn Fn(f64) -> Score + Sync), run: &Run) -> Result<()> {
        if run.should_stop() {
            return Ok(());
        }
        run.phase("model");
        let (model, sites, links) = self.model(run)?;
        let group = run.best_singles();
        let mut start = Vec::new();
        if let Some(plan) = run.best_objective().and_then(|_| self.best_plan(&group).ok()) {
            start.extend(sites.iter().filter_map(|&(site, open)| {
                Some((open?.index(), f64::from(group.contains(&site))))
            }));
            start.extend(links.iter().map(|&(var, client, site)| {
                (var.index(), f64::from(plan.served[client].0 == site))
            }));
        }
        run.phase("search");
        let start = if start.is_empty() { None } else { mip::complete(&model, run, &start)? };
        let solved = mip::solve_from(&model, run, start, |event| match event {
            Event::Solution(values) => {
                let mut served = vec![0; self.demands().len()];
                links
                    .iter()
                    .filter(|link| values[link.0.index()] > 0.5)
                    .for_each(|&(_, client, site)| served[client] = site);
                self.offer(
                    &Item::only_singles(&model.decode(values)).unwrap_or_default(),
                    &served,
                    score,
                    run,
                );
            }
            Event::Bound(bound) => run.bound(bound),
        })?;
        if solved.end == End::Infeasible {
            run.infeasible("the clients do not fit within the capacities of any group");
        }
        mip::conclude(&solved, run);
        Ok(())
    }
}

/// The site of each client, from links that are sorted by client.
fn sites_of(links: &[Item]) -> Vec<Site> {
    Item::only_edges(links).unwrap_or_default().into_iter().map(|link| link.1).collect()
}

/// The problem of one group's best plan. A solution links each client to a site.
impl Objective for Capacities {
    fn sense(&self) -> Sense {
        Sense::Min
    }

    fn step(&self) -> Step {
        self.farness.step()
    }

    fn evaluate(&self, solution: &[Item]) -> Evaluation {
        if !Item::only_edges(solution)?
            .iter()
            .map(|link| link.0 as usize)
            .eq(0..self.demands().len())
        {
            return Err("each client needs one site".to_owned());
        }
        Ok(Score::exact(self.plan(&sites_of(solution))?.total))
    }
}
