//! Greedy++: adds the vertex that lowers the farness most, with lazy and pruned searches.

use super::Closeness;
use super::pricing::{Pricer, Quote};
use super::sites::{Reductions, Sites};
use crate::Result;
use crate::graph::Vertex;
use crate::solve::Run;
use crate::solve::quantum::least_improvement;

pub(super) fn run(problem: &Closeness, run: &Run) -> Result<()> {
    let sites = Sites::new(problem, Reductions::None, run);
    run.phase("heuristic");
    sites.offer(&group(&sites, run), run);
    Ok(())
}

/// With one vertex to choose, greedy is exact.
pub(super) fn best_single(sites: &Sites, run: &Run) -> Result<()> {
    run.phase("search");
    sites.offer(&sites.first_group(&sites.candidates), run);
    run.bound(0.0);
    let rivals: Vec<Vertex> = sites
        .candidates
        .iter()
        .copied()
        .filter(|&vertex| sites.parts.count == 0 || sites.parts.of(vertex).is_some())
        .collect();
    sites.offer(&[best_addition(sites, &[], &rivals, run)], run);
    run.exhausted();
    Ok(())
}

/// If the run stops on the way, the rest of the group is filled by the last known gains.
pub(super) fn group(sites: &Sites, run: &Run) -> Vec<Vertex> {
    // Parts come first, since every distance must be finite before gains can be compared.
    let mut group = Vec::new();
    for members in sites.parts.members(&sites.candidates) {
        let rivals: Vec<Vertex> = members.iter().map(|&position| sites.candidates[position as usize]).collect();
        group.push(best_addition(sites, &group, &rivals, run));
    }
    let mut quotes: Vec<Quote> =
        sites.candidates.iter().filter(|vertex| !group.contains(vertex)).copied().map(Quote::unknown).collect();
    while group.len() < sites.budget {
        if !run.should_stop() {
            let radii = radii(sites, &sites.distances(&group), 0.0, &sites.ceilings);
            let pricer = Pricer::new(sites, &radii);
            // A gain can only have fallen, so the old one is still a bound.
            quotes.iter_mut().for_each(|quote| quote.exact = false);
            pricer.cap_by_walks(&mut quotes);
            pricer.settle(&mut quotes, 1, usize::MAX, run, |_| {});
        }
        group.push(quotes.remove(0).vertex);
    }
    group
}

fn radii(sites: &Sites, distances: &[f64], slack: f64, limits: &[f64]) -> Vec<f64> {
    let radius = |vertex: usize| {
        if sites.demands[vertex] > 0.0 && distances[vertex].is_finite() {
            (distances[vertex] + slack).min(limits[vertex])
        } else {
            0.0
        }
    };
    (0..distances.len()).map(radius).collect()
}

/// The best of `rivals` to add to `group`. Together with it, they must all reach the same vertices.
///
/// Distances are cut off a little beyond those of the best rival so far, which bounds the farness of the others
/// from below after a short search. Those that survive are measured again with more slack.
fn best_addition(sites: &Sites, group: &[Vertex], rivals: &[Vertex], run: &Run) -> Vertex {
    let mut best = rivals[0];
    if rivals.len() == 1 || run.should_stop() {
        return best;
    }
    let before = sites.distances(group);
    let with = |rival: Vertex| radii(sites, &sites.distances(&[group, &[rival]].concat()), 0.0, &before);
    let mut distances = sites.distances(&[group, &[best]].concat());
    let mut least = sites.weighted_sum(&with(best));
    let mut quotes: Vec<Quote> = rivals[1..].iter().copied().map(Quote::unknown).collect();
    let mean = least / sites.demands.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let mut slack = 0.0;
    while !quotes.is_empty() && !run.should_stop() {
        let radii = radii(sites, &distances, slack, &before);
        let (pricer, paid) = (Pricer::new(sites, &radii), sites.weighted_sum(&radii));
        let has_chance = |quote: &Quote, least: f64| {
            paid * (1.0 - 1e-12) - quote.gain <= least - least_improvement(least, sites.quantum)
        };
        quotes.iter_mut().for_each(|quote| *quote = Quote::unknown(quote.vertex));
        pricer.cap_by_walks(&mut quotes);
        quotes.retain(|quote| has_chance(quote, least));
        pricer.price(&mut quotes.iter_mut().collect::<Vec<_>>(), run);
        quotes.sort_by(|a, b| a.gain.total_cmp(&b.gain));
        // Once nothing is cut off, only rounding can keep a rival alive, so each is measured alone.
        let trials = if slack >= sites.far { quotes.len() } else { 1 };
        for _ in 0..trials {
            let Some(quote) = quotes.pop().filter(|quote| has_chance(quote, least) && !run.should_stop()) else {
                break;
            };
            let farness = sites.weighted_sum(&with(quote.vertex));
            if farness < least {
                (best, least, distances) = (quote.vertex, farness, sites.distances(&[group, &[quote.vertex]].concat()));
            }
        }
        quotes.retain(|quote| has_chance(quote, least));
        let first_slack = if sites.graph.is_weighted() { mean / 4.0 } else { (mean / 4.0).ceil() };
        slack = if slack > 8.0 * mean { sites.far } else { (3.0 * slack).max(first_slack) };
    }
    best
}
