//! First groups, for methods that improve on one.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::instance::{Median, distinct};
use super::pricing::{FIRST_STEP, Pricer};
use super::swaps::Swaps;
use super::table::{Column, Table};
use crate::Result;
use crate::engines::budget::{Decision, Fit, largest};
use crate::engines::costs::Site;
use crate::engines::lazy_greedy::LazyGreedy;
use crate::solve::Run;

/// A shortlist has this many sites for each member, and this many more.
const LISTED_PER_MEMBER: usize = 3;
const LISTED: usize = 32;
/// Swaps on a shortlist are repeated, with the caps of their last result, at most this often.
const MOST_PASSES: usize = 4;
/// Under requirements, a local search takes this many steps more than there are members.
const FURTHER_STEPS: usize = 10;

/// Offers a group at little cost, and returns the best there is. It may not be feasible.
pub(super) fn any_group(median: &Median, run: &Run) -> Vec<Site> {
    let sites = &median.candidates;
    let mut group = if median.is_count(run) {
        median.first_group(sites)
    } else {
        fitting(median, &median.first_group(sites)[..median.parts.count], run)
    };
    if median.offer(&group, run).is_infinite() && median.parts.may_fall_short {
        let needed = reaching_all(median, run);
        if needed.len() <= median.budget {
            group = if median.is_count(run) {
                median.filled(needed, sites)
            } else {
                fitting(median, &needed, run)
            };
            median.offer(&group, run);
        }
    }
    median.best_group(run).unwrap_or(group)
}

/// A group that meets the requirements, with `wanted` if it can; else `wanted` itself.
fn fitting(median: &Median, wanted: &[Site], run: &Run) -> Vec<Site> {
    let sites = &median.candidates;
    let count = sites.len() as f64;
    let mut by_site = vec![0.0; median.costs.site_count()];
    wanted.iter().for_each(|&site| by_site[site as usize] = count);
    let preference =
        |(place, &site): (usize, &Site)| by_site[site as usize] + 1.0 + 1.0 / (place + 1) as f64;
    let preferences: Vec<f64> = sites.iter().enumerate().map(preference).collect();
    match median.budget_on(sites, run).fit(&preferences, &vec![Decision::Free; sites.len()]) {
        Fit::Found(columns) => columns.iter().map(|&column| sites[column as usize]).collect(),
        Fit::Impossible => {
            run.exhausted();
            wanted.to_vec()
        }
        Fit::Unknown => wanted.to_vec(),
    }
}

/// Few candidates that reach every client, by the greedy rule for set cover.
pub(super) fn reaching_all(median: &Median, run: &Run) -> Vec<Site> {
    let unreached = |ceiling: &f64| if ceiling.is_infinite() { f64::INFINITY } else { 0.0 };
    let mut radii: Vec<f64> = median.ceilings.iter().map(unreached).collect();
    let mut left = radii.iter().filter(|&&radius| radius > 0.0).count();
    let mut queue = LazyGreedy::new(median.candidates.iter().map(|&site| (site, left as f64)));
    let mut group = Vec::new();
    let reach = median.costs.below(&radii);
    let mut scanner = reach.scanner();
    while left > 0 && group.len() <= median.budget && !run.should_stop() {
        let count = |site: Site| {
            let mut count = 0.0;
            if !run.should_stop() {
                scanner.scan(&[site], &mut |client, _, _| count += radii[client as usize].min(1.0));
            }
            count
        };
        let Some((site, count)) = queue.pop(count).filter(|best| best.1 > 0.0) else { break };
        scanner.scan(&[site], &mut |client, _, _| radii[client as usize] = 0.0);
        left -= count as usize;
        group.push(site);
    }
    group
}

/// Looks for a good group on a shortlist, and returns that list. `group` is the run's best.
pub(super) fn search_shortlist<'a>(
    median: &'a Median<'a>,
    table: &mut Table<'a>,
    group: &[Site],
    run: &Run,
) -> Result<Vec<Site>> {
    let size = (LISTED_PER_MEMBER * group.len() + LISTED)
        .next_multiple_of(FIRST_STEP)
        .min(median.candidates.len());
    if median.is_count(run) && !table.is_dense() {
        return swap_in_sample(median, size, run);
    }
    // The first candidates, and a random sample for inputs without hubs.
    let mut random = run.random(2);
    let mut pool = median.candidates.clone();
    for place in size / 2..size {
        let other = random.random_range(place..pool.len());
        pool.swap(place, other);
    }
    let sites = distinct(group.iter().chain(&pool[..size]).copied());
    let caps = median.limited(|_| median.far);
    let Some(columns) = table.hold_exactly(&sites, &caps, run)? else { return Ok(sites) };
    let swaps = Swaps {
        columns: &columns,
        fees: &median.fees_of(&sites),
        caps: &caps,
        demands: &median.demands,
    };
    let chosen = if median.is_count(run) {
        Some(greedy(&swaps, median.budget, run))
    } else {
        median.budget_on(&sites, run).greedy(&[], run, |chosen| swaps.gains(chosen))
    };
    if let Some(chosen) = chosen {
        median.offer_columns(&sites, &chosen, run);
    }
    Ok(sites)
}

/// Starts from random sites, since those are spread out and so keep the near lists short.
fn swap_in_sample(median: &Median, size: usize, run: &Run) -> Result<Vec<Site>> {
    let mut sample = median.candidates.clone();
    sample.shuffle(&mut run.random(2));
    median.offer(&median.first_group(&sample), run);
    let mut group = median.best_group(run).unwrap_or_default();
    let mut total = median.best_total(run);
    let sites = distinct(group.iter().chain(&sample[..size]).copied());
    let fees = median.fees_of(&sites);
    let mut table = Table::new(median);
    for _ in 0..MOST_PASSES {
        let nearest = median.nearest(&group);
        let caps = median.limited(|client| {
            (2.0 * nearest.second[client] - nearest.first[client]).min(median.far)
        });
        let Some(columns) = table.hold_exactly(&sites, &caps, run)? else { break };
        let swaps = Swaps { columns: &columns, fees: &fees, caps: &caps, demands: &median.demands };
        let (chosen, _) = swaps.improve(positions(&sites, &group), run);
        let next = median.offer_columns(&sites, &chosen, run);
        if next >= total {
            break;
        }
        total = next;
        group = chosen.iter().map(|&column| sites[column as usize]).collect();
    }
    Ok(sites)
}

/// Where in `sites` the members of `group` are.
fn positions(sites: &[Site], group: &[Site]) -> Vec<u32> {
    let members: rustc_hash::FxHashSet<Site> = group.iter().copied().collect();
    (0..sites.len() as u32).filter(|&column| members.contains(&sites[column as usize])).collect()
}

fn greedy(swaps: &Swaps, budget: usize, run: &Run) -> Vec<u32> {
    let mut radii = swaps.caps.to_vec();
    let mut queue =
        LazyGreedy::new((0..swaps.columns.len() as u32).map(|column| (column, f64::INFINITY)));
    let mut chosen = Vec::new();
    while chosen.len() < budget && !run.should_stop() {
        let Some((column, _)) =
            queue.pop(|column| swaps.columns[column as usize].gain(&radii, swaps.demands))
        else {
            break;
        };
        swaps.columns[column as usize].lower(&mut radii);
        chosen.push(column);
    }
    chosen
}

/// Rounds primal values to a group that fits, improves it and offers it.
pub(super) fn round(
    median: &Median,
    sites: &[Site],
    columns: &[Column],
    caps: &[f64],
    values: &[f64],
    run: &Run,
) {
    /// Just enough to take a site that the relaxation has no use for, if there is room.
    const WILLINGNESS: f64 = 1e-4;
    let fees = median.fees_of(sites);
    let swaps = Swaps { columns, fees: &fees, caps, demands: &median.demands };
    if median.is_count(run) {
        let (chosen, total) = swaps.improve(largest(values, median.budget), run);
        if median.safe_constant() + total <= median.cutoff(run) {
            median.offer_columns(sites, &chosen, run);
        }
        return;
    }
    let budget = median.budget_on(sites, run);
    let preferences: Vec<f64> = values.iter().map(|value| value + WILLINGNESS).collect();
    let Some(start) = budget.fit(&preferences, &vec![Decision::Free; sites.len()]).found() else {
        return;
    };
    let value = |chosen: &[u32]| {
        let total = median.safe_constant() + swaps.total(chosen);
        -if total <= median.cutoff(run) { median.offer_columns(sites, chosen, run) } else { total }
    };
    let steps = start.len() + FURTHER_STEPS;
    budget.local_search(start, steps, run, |chosen| swaps.gains(chosen), value);
}

/// Greedy by gain per cost, on all candidates.
pub(super) fn greedy_within_budget(median: &Median, run: &Run) {
    let sites = &median.candidates;
    let gains = |chosen: &[u32]| {
        let group: Vec<Site> = chosen.iter().map(|&column| sites[column as usize]).collect();
        let distances = median.distances(&group);
        Pricer::new(median, &median.limited(|client| distances[client].min(median.far)))
            .gains(sites, run)
    };
    if let Some(chosen) = median.budget_on(sites, run).greedy(&[], run, gains) {
        median.offer_columns(sites, &chosen, run);
    }
}
