//! Each method, as a call to the covering engine on the clients near each site.

use super::instance::Service;
use crate::base::{Lists, memory};
use crate::engines::budget::Decision;
use crate::engines::costs::near_lists;
use crate::engines::covering::{Covering, Goal};
use crate::engines::set_cover::Plan;
use crate::mip::Model;
use crate::problems::Method;
use crate::solve::{Item, Run};
use crate::{Error, Result};

pub(super) const ALL: &[Method<Service>] = &[
    Method::exact(
        "exact",
        "set cover, or with -k maximum coverage, on the clients near each site",
        |problem, run| solve(problem, Plan::Exact, run),
    )
    .using_backend()
    .taking_requirements(),
    Method::heuristic(
        "heuristic",
        "a Lagrangian heuristic and local search; with -k, swaps",
        |problem, run| solve(problem, Plan::Heuristic, run),
    )
    .seeded()
    .taking_requirements(),
    Method::heuristic(
        "greedy",
        "the site that serves the most new demand; within 1 - 1/e with -k",
        |problem, run| with_covering(problem, run, |covering| covering.greedy(run)),
    )
    .taking_requirements(),
    Method::exact("mip", "the integer program", |problem, run| solve(problem, Plan::Mip, run))
        .using_backend()
        .exporting(model)
        .extendable()
        .taking_requirements(),
];

/// What the copies of the matrix take in a search.
const BYTES_PER_PAIR: f64 = 40.0;

impl Service {
    /// The elements are the clients with demand, in order. `None` if the run stops first.
    pub fn covering(&self, run: &Run) -> Result<Option<Covering>> {
        let location = &self.location;
        let mut decisions: Vec<Decision> = location
            .allowed
            .iter()
            .map(|&allowed| if allowed { Decision::Free } else { Decision::Out })
            .collect();
        location.fixed.iter().for_each(|&site| decisions[site as usize] = Decision::In);
        let sites: Vec<u32> =
            (0..decisions.len() as u32).filter(|&site| location.allowed[site as usize]).collect();
        let Some(near) = near_lists(location.costs(), &sites, &self.radii(), run)? else {
            return Ok(None);
        };
        memory::require(
            BYTES_PER_PAIR * near.entry_count() as f64,
            "covering with this radius",
            "fewer --candidates need less",
        )?;
        run.record("near_pairs", near.entry_count());
        let by_client = near.transposed(location.demands.len());
        let clients = by_client.iter().zip(&location.demands).filter(|(_, demand)| **demand > 0.0);
        let holders: Lists =
            clients.map(|(places, _)| places.iter().map(|&place| sites[place as usize])).collect();
        Ok(Some(Covering {
            costs: vec![1.0; decisions.len()],
            decisions,
            holders,
            weights: location.demands.iter().copied().filter(|&demand| demand > 0.0).collect(),
            times: self.times,
            goal: self.budget.map_or(Goal::Cheapest { spare: 0 }, |budget| Goal::Most { budget }),
        }))
    }
}

fn with_covering(
    problem: &Service,
    run: &Run,
    method: impl FnOnce(Covering) -> Result<()>,
) -> Result<()> {
    // Something to show if time runs out among the distances.
    let mut start = [problem.location.fixed.clone(), problem.location.free_sites()].concat();
    start.truncate(problem.budget.unwrap_or(usize::MAX));
    if problem.times == 1 || problem.budget.is_some() {
        run.offer(&Item::singles(start));
    }
    run.phase("distances");
    problem.covering(run)?.map_or(Ok(()), method)
}

fn solve(problem: &Service, plan: Plan, run: &Run) -> Result<()> {
    with_covering(problem, run, |covering| covering.solve(plan, run))
}

fn model(problem: &Service, run: &Run) -> Result<Model> {
    let location = &problem.location;
    let covering = problem.covering(run)?.ok_or_else(|| Error::usage("the export was stopped"))?;
    let names = location.places.client_labels().iter().zip(&location.demands);
    let clients: Vec<&str> =
        names.filter(|(_, demand)| **demand > 0.0).map(|(name, _)| name).collect();
    Ok(covering.model(|site| location.labels().get(site), |client| clients[client as usize], run))
}
