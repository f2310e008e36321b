//! Greedy++: adds the site that lowers the total most, with lazy and pruned searches.

use super::instance::{Median, distinct};
use super::pricing::{Estimate, FIRST_STEP, LEAST_TO_GATHER, Pricer};
use super::start;
use crate::engines::costs::Site;
use crate::engines::lazy_greedy::LazyGreedy;
use crate::solve::Run;
use crate::solve::tolerance::SHORT_SUM;

/// The slack starts at this share of the mean cost and grows by this factor, until it is this many
/// times the mean.
const FIRST_SLACK: f64 = 0.25;
const SLACK_GROWTH: f64 = 3.0;
const MOST_SLACK: f64 = 8.0;

pub(crate) fn run(median: &Median, run: &Run) {
    run.phase("heuristic");
    if median.is_count(run) {
        median.offer(&group(median, run), run);
    } else {
        start::greedy_within_budget(median, run);
    }
    if run.best_objective().is_none() {
        start::any_group(median, run);
    }
}

/// Whether [`best_single`] solves the instance.
pub(crate) fn is_single(median: &Median, run: &Run) -> bool {
    median.budget == 1
        && median.is_count(run)
        && median.fees.is_empty()
        && !median.parts.may_fall_short
}

/// With one site to choose, greedy is exact.
pub(crate) fn best_single(median: &Median, run: &Run) {
    run.phase("search");
    median.offer(&median.first_group(&median.candidates), run);
    run.bound(0.0);
    let rivals: Vec<Site> = median
        .candidates
        .iter()
        .copied()
        .filter(|&site| median.parts.count == 0 || median.parts.of(site).is_some())
        .collect();
    median.offer(&[best_addition(median, &[], &rivals, run).0], run);
    run.exhausted();
}

/// If the run stops on the way, the rest of the group is filled by the last known gains.
pub(crate) fn group(median: &Median, run: &Run) -> Vec<Site> {
    // Parts come first, since every distance must be finite before gains can be compared.
    let mut group = Vec::new();
    let mut gain_bounds = vec![f64::INFINITY; median.costs.site_count()];
    if median.parts.may_fall_short {
        group = start::reaching_all(median, run);
        return add_lazily(median, group, run);
    }
    for members in median.parts.members(&median.candidates) {
        let rivals: Vec<Site> =
            members.iter().map(|&position| median.candidates[position as usize]).collect();
        let (best, known) = best_addition(median, &group, &rivals, run);
        known.iter().for_each(|estimate| gain_bounds[estimate.site as usize] = estimate.gain);
        group.push(best);
    }
    if !median.costs.counts_hops() {
        return add_lazily(median, group, run);
    }
    let estimate = |&site: &Site| Estimate { site, gain: gain_bounds[site as usize], exact: false };
    let mut estimates: Vec<Estimate> =
        median.candidates.iter().filter(|site| !group.contains(site)).map(estimate).collect();
    while group.len() < median.budget {
        if !run.should_stop() {
            let radii = radii(median, &median.distances(&group), 0.0, &median.ceilings);
            let pricer = Pricer::new(median, &radii);
            // A gain can only have fallen, so the old one is still a bound.
            estimates.iter_mut().for_each(|estimate| estimate.exact = false);
            pricer.cap(&mut estimates);
            pricer.settle(&mut estimates, 1, usize::MAX, run, |_| {});
        }
        group.push(estimates.remove(0).site);
    }
    group
}

/// Fills up a group. All candidates are priced each time it has doubled, and single ones between.
fn add_lazily(median: &Median, mut group: Vec<Site>, run: &Run) -> Vec<Site> {
    let distances = median.distances(&group);
    let mut radii = median.limited(|client| distances[client].min(median.far));
    while group.len() < median.budget && !run.should_stop() {
        let others =
            distinct(group.iter().chain(&median.candidates).copied()).split_off(group.len());
        let gains = Pricer::new(median, &radii).gains(&others, run);
        let mut queue = LazyGreedy::new(others.into_iter().zip(gains));
        let reach = median.costs.below(&radii);
        let mut scanner = reach.scanner();
        for _ in 0..group.len().clamp(1, median.budget - group.len()) {
            let gain = |site: Site| {
                if run.should_stop() {
                    f64::INFINITY
                } else {
                    scanner.gains(&[site], &radii, &median.demands)[0] - median.fee(site)
                }
            };
            let Some((site, _)) = queue.pop(gain) else { break };
            scanner.scan(&[site], &mut |client, cost, _| {
                radii[client as usize] = radii[client as usize].min(cost)
            });
            group.push(site);
        }
    }
    median.filled(group, &median.candidates)
}

fn radii(median: &Median, distances: &[f64], slack: f64, limits: &[f64]) -> Vec<f64> {
    median.limited(|client| {
        if distances[client].is_finite() {
            (distances[client] + slack).min(limits[client])
        } else {
            0.0
        }
    })
}

/// Among many rivals, the best of those of highest degree, which is nearly always the best of all.
fn favourite(median: &Median, group: &[Site], rivals: &[Site], before: &[f64], run: &Run) -> Site {
    if rivals.len() <= LEAST_TO_GATHER {
        return rivals[0];
    }
    let radii =
        radii(median, &median.distances(&[group, &rivals[..1]].concat()), median.far, before);
    let mut estimates: Vec<Estimate> =
        rivals[..FIRST_STEP].iter().copied().map(Estimate::unknown).collect();
    Pricer::new(median, &radii).settle(&mut estimates, 1, FIRST_STEP, run, |_| {});
    estimates[0].site
}

/// The best of `rivals` to add to `group`. Together with it, they must all reach the same clients.
/// It also returns what it has learnt on the way of the others' gains after that.
///
/// Distances are cut off a little beyond those of the best rival so far, which bounds the total
/// of the others from below after a short search. Those that survive are measured again with more
/// slack.
fn best_addition(
    median: &Median,
    group: &[Site],
    rivals: &[Site],
    run: &Run,
) -> (Site, Vec<Estimate>) {
    if rivals.len() == 1 || run.should_stop() {
        return (rivals[0], Vec::new());
    }
    let before = median.distances(group);
    let favourite = favourite(median, group, rivals, &before, run);
    let mut best = favourite;
    let mut after_favourite = Vec::new();
    let measure = |rival: Site| {
        let distances = median.distances(&[group, &[rival]].concat());
        (median.weighted_sum(&radii(median, &distances, 0.0, &before)), distances)
    };
    let (mut least, mut distances) = measure(best);
    let mut estimates: Vec<Estimate> =
        rivals.iter().copied().filter(|&rival| rival != best).map(Estimate::unknown).collect();
    let mean = least / median.demands.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let mut slack = 0.0;
    while !estimates.is_empty() && !run.should_stop() {
        let radii = radii(median, &distances, slack, &before);
        let pricer = Pricer::new(median, &radii);
        let paid = median.weighted_sum(&radii);
        let has_chance = |estimate: &Estimate, least: f64| {
            paid * (1.0 - SHORT_SUM) - estimate.gain <= run.step().cutoff(least)
        };
        estimates.iter_mut().for_each(|estimate| *estimate = Estimate::unknown(estimate.site));
        pricer.cap(&mut estimates);
        pricer.price(estimates.iter_mut().filter(|estimate| has_chance(estimate, least)), run);
        if after_favourite.is_empty() {
            after_favourite.clone_from(&estimates);
        }
        estimates.sort_by(|a, b| a.gain.total_cmp(&b.gain));
        // Once nothing is cut off, only rounding can keep a rival alive, so each is measured alone.
        let trials = if slack >= median.far { estimates.len() } else { 1 };
        for _ in 0..trials {
            let Some(estimate) = estimates
                .pop()
                .filter(|estimate| has_chance(estimate, least) && !run.should_stop())
            else {
                break;
            };
            let (total, its_distances) = measure(estimate.site);
            if total < least {
                best = estimate.site;
                least = total;
                distances = its_distances;
            }
        }
        estimates.retain(|estimate| has_chance(estimate, least));
        let first_slack = if median.costs.counts_hops() {
            (FIRST_SLACK * mean).ceil()
        } else {
            FIRST_SLACK * mean
        };
        slack = if slack >= MOST_SLACK * mean {
            median.far
        } else {
            (SLACK_GROWTH * slack).max(first_slack)
        };
    }
    (best, if best == favourite { after_favourite } else { Vec::new() })
}
