//! Integer programs that hold the whole instance, and the parts that all models share.

use super::instance::Median;
use super::rings::{RingSpec, Rings};
use super::table::{Table, nearer_than};
use crate::Result;
use crate::base::memory;
use crate::engines::costs::{Client, Site, near_lists};
use crate::mip::{self, Model, Var};
use crate::solve::{Item, Run};

/// A ring around this many sites is stated as what it adds to the next one inside.
const CHAIN_FROM: usize = 8;
/// The memory that each pair of a site and a client takes in each model.
const ASSIGNMENT_BYTES: f64 = 700.0;
const HOP_LEVEL_BYTES: f64 = 40.0;
const LEVEL_BYTES: f64 = 300.0;

/// A model with a binary for each of some sites, in their order.
pub(crate) struct Choice {
    pub model: Model,
    pub chosen: Vec<Var>,
    sign: f64,
}

impl Choice {
    /// `savings` is what choosing each site takes off the total, beyond what later rows say. The
    /// rows of the parts are left to the caller.
    pub(super) fn without_parts(
        median: &Median,
        sites: &[Site],
        savings: &[f64],
        run: &Run,
    ) -> Self {
        let sign = run.sense().sign();
        let mut model = Model::new(run.sense());
        model.add_constant(sign * median.constant);
        median.fixed.iter().for_each(|&site| model.always_choose(Item::Single(site)));
        let choose = |(&site, saving): (&Site, &f64)| {
            model.decision(
                format_args!("choose_{}", median.site_names[site as usize]),
                sign * (median.fee(site) - saving) + 0.0,
                Item::Single(site),
            )
        };
        let chosen: Vec<Var> = sites.iter().zip(savings).map(choose).collect();
        let all = chosen.iter().map(|&var| (var, 1.0));
        if median.least == median.budget {
            model.equal("size", all, median.budget as f64);
        } else {
            model.at_most("size", all, median.budget as f64);
        }
        model.require(&run.requirements);
        Self { model, chosen, sign }
    }

    pub fn new(median: &Median, sites: &[Site], savings: &[f64], run: &Run) -> Self {
        let mut choice = Self::without_parts(median, sites, savings, run);
        for (part, members) in binding_parts(median, sites) {
            let terms = members.iter().map(|&member| (choice.chosen[member as usize], 1.0));
            choice.model.at_least(format_args!("part_{part}"), terms, 1.0);
        }
        choice
    }

    /// Demands a site that can serve each of `clients`.
    pub(super) fn require_reach(
        &mut self,
        median: &Median,
        sites: &[Site],
        clients: &[Client],
        run: &Run,
    ) -> Result<()> {
        for (client, servers) in servers(median, sites, clients, run)? {
            let terms = servers.iter().map(|&column| (self.chosen[column as usize], 1.0));
            self.model.at_least(
                format_args!("reach_{}", median.client_names[client as usize]),
                terms,
                1.0,
            );
        }
        Ok(())
    }
}

/// The parts that a choice among `sites` could miss, with the positions of their members.
pub(super) fn binding_parts(
    median: &Median,
    sites: &[Site],
) -> impl Iterator<Item = (usize, Vec<u32>)> {
    let is_binding = move |members: &[u32]| members.len() < sites.len() || median.least == 0;
    median
        .parts
        .members(sites)
        .into_iter()
        .enumerate()
        .filter(move |(_, members)| is_binding(members))
}

/// For each of `clients`, the positions of the `sites` that can serve it. Nothing if the run stops.
pub(super) fn servers(
    median: &Median,
    sites: &[Site],
    clients: &[Client],
    run: &Run,
) -> Result<Vec<(Client, Vec<u32>)>> {
    if clients.is_empty() {
        return Ok(Vec::new());
    }
    let mut radii = vec![-1.0; median.demands.len()];
    clients.iter().for_each(|&client| radii[client as usize] = f64::INFINITY);
    let Some(lists) = near_lists(median.costs, sites, &radii, run)? else { return Ok(Vec::new()) };
    let by_client = lists.transposed(radii.len());
    Ok(clients.iter().map(|&client| (client, by_client.get(client as usize).to_vec())).collect())
}

/// The clients whose cost is infinite.
pub(super) fn unreached(costs: &[f64]) -> Vec<Client> {
    (0..costs.len() as Client).filter(|&client| costs[client as usize].is_infinite()).collect()
}

/// What each column saves through the rows that it alone covers.
pub(super) fn own_savings(rings: &Rings, column_count: usize) -> Vec<f64> {
    let mut savings = vec![0.0; column_count];
    for (row, weight) in rings.weights.iter().enumerate() {
        if let Some(column) = only_column(rings, row) {
            savings[column] += weight;
        }
    }
    savings
}

pub(super) fn only_column(rings: &Rings, row: usize) -> Option<usize> {
    match rings.columns.get(row) {
        &[column] if rings.origins[row].parent.is_none() => Some(column as usize),
        _ => None,
    }
}

/// A variable for each distinct ring below a client's cap, which is 1 if no member is inside it.
/// `None` if the run stops first.
pub(super) fn level_model(
    median: &Median,
    table: &mut Table,
    sites: &[Site],
    caps: &[f64],
    run: &Run,
) -> Result<Option<Choice>> {
    let Some(columns) = table.hold_exactly(sites, caps, run)? else { return Ok(None) };

    let Some(rings) =
        RingSpec { median, columns: &columns, caps, radii: caps, chain_from: CHAIN_FROM }
            .build(run)?
    else {
        return Ok(None);
    };
    let savings = own_savings(&rings, sites.len());
    let mut choice = Choice::new(median, sites, &savings, run);
    let Choice { model, chosen, sign } = &mut choice;
    model.add_constant(*sign * (median.weighted_sum(&rings.nearest) + savings.iter().sum::<f64>()));
    let mut empty: Vec<Option<Var>> = vec![None; rings.weights.len()];
    for (row, origin) in
        rings.origins.iter().enumerate().filter(|&(row, _)| only_column(&rings, row).is_none())
    {
        let name = format!("{}_{}", median.client_names[origin.client as usize], origin.cost);
        let cost = *sign * rings.weights[row];
        let var = model.continuous(format_args!("beyond_{name}"), 0.0..=1.0, cost);
        empty[row] = Some(var);
        let inner = origin.parent.and_then(|parent| empty[parent as usize]);
        let members = rings.columns.get(row).iter().map(|&column| (chosen[column as usize], 1.0));
        let terms = members.chain([(var, 1.0)]).chain(inner.map(|inner| (inner, -1.0)));
        model.at_least(format_args!("ring_{name}"), terms, if inner.is_some() { 0.0 } else { 1.0 });
    }
    Ok(Some(choice))
}

fn require_pairs(median: &Median, bytes_each: f64, what: &str) -> Result<()> {
    let clients = median.demands.iter().filter(|&&demand| demand > 0.0).count();
    memory::require(
        bytes_each * clients as f64 * median.candidates.len() as f64,
        what,
        "--method exact needs far less",
    )
}

/// The clients that the parts do not vouch for.
fn doubtful(median: &Median) -> Vec<Client> {
    if median.parts.may_fall_short { unreached(&median.ceilings) } else { Vec::new() }
}

/// The level model without caps. `None` if the run stops first.
pub(crate) fn all_levels(median: &Median, run: &Run) -> Result<Option<Model>> {
    require_pairs(
        median,
        if median.costs.counts_hops() { HOP_LEVEL_BYTES } else { LEVEL_BYTES },
        "the model with all distances",
    )?;
    let sites = &median.candidates;
    let mut table = Table::new(median);
    let Some(columns) = table.hold_exactly(sites, &median.limited(|_| f64::INFINITY), run)? else {
        return Ok(None);
    };
    let mut farthest = vec![0.0_f64; median.demands.len()];
    for column in &columns {
        column.for_each(|client, cost| {
            if cost.is_finite() {
                farthest[client] = farthest[client].max(cost);
            }
        });
    }
    let caps = median.limited(|client| {
        if median.ceilings[client].is_finite() { f64::INFINITY } else { farthest[client] }
    });
    let Some(mut choice) = level_model(median, &mut table, sites, &caps, run)? else {
        return Ok(None);
    };
    choice.require_reach(median, sites, &doubtful(median), run)?;
    Ok(Some(choice.model))
}

/// A variable for each client and each site that may serve it. `None` if the run stops first.
pub(crate) fn assignment_model(median: &Median, run: &Run) -> Result<Option<Model>> {
    require_pairs(median, ASSIGNMENT_BYTES, "the assignment model")?;
    let sites = &median.candidates;
    let caps = median.limited(|_| f64::INFINITY);
    let Some(columns) = Table::new(median).hold_exactly(sites, &caps, run)? else {
        return Ok(None);
    };
    let mut choice = Choice::new(median, sites, &vec![0.0; sites.len()], run);
    choice.require_reach(median, sites, &doubtful(median), run)?;
    let Choice { mut model, chosen, sign } = choice;
    for (client, &ceiling) in caps.iter().enumerate().filter(|(_, ceiling)| **ceiling > 0.0) {
        if run.should_stop() {
            return Ok(None);
        }
        let label = median.client_names[client];
        let demand = sign * median.demands[client];
        let mut options = Vec::new();
        for (cost, column) in nearer_than(&columns, client..client + 1, &caps).concat() {
            let server = median.site_names[sites[column as usize] as usize];
            let serves = model.continuous(
                format_args!("serve_{label}_from_{server}"),
                0.0..=1.0,
                demand * cost,
            );
            model.at_most(
                format_args!("needs_{label}_{server}"),
                [(serves, 1.0), (chosen[column as usize], -1.0)],
                0.0,
            );
            options.push((serves, 1.0));
        }
        if ceiling.is_finite() {
            options.push((
                model.continuous(
                    format_args!("serve_{label}_from_fixed"),
                    0.0..=1.0,
                    demand * ceiling,
                ),
                1.0,
            ));
        }
        model.equal(format_args!("once_{label}"), options, 1.0);
    }
    Ok(Some(model))
}

/// Solves the assignment model, from greedy's group.
pub(crate) fn solve_assignment_model(median: &Median, run: &Run) -> Result<()> {
    median.report(median.safe_constant(), run);
    if run.settings.warm_start {
        super::greedy::run(median, run);
    }
    run.phase("model");
    let model = assignment_model(median, run)?;
    run.phase("search");
    model.filter(|_| !run.should_stop()).map_or(Ok(()), |model| mip::optimise(&model, run))
}
