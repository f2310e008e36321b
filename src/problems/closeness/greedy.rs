//! Greedy++: adds the vertex that lowers the farness most, with lazy and pruned searches.

use super::Closeness;
use super::pricing::{Pricer, Quote};
use super::sites::{Reductions, Sites};
use crate::Result;
use crate::graph::Vertex;
use crate::graph::sweep::LANES;
use crate::solve::Run;
use crate::solve::tolerance::SHORT_SUM;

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
    sites.offer(&[best_addition(sites, &[], &rivals, run).0], run);
    run.exhausted();
    Ok(())
}

/// If the run stops on the way, the rest of the group is filled by the last known gains.
pub(super) fn group(sites: &Sites, run: &Run) -> Vec<Vertex> {
    // Parts come first, since every distance must be finite before gains can be compared.
    let mut group = Vec::new();
    let mut gain_bounds = vec![f64::INFINITY; sites.demands.len()];
    for members in sites.parts.members(&sites.candidates) {
        let rivals: Vec<Vertex> =
            members.iter().map(|&position| sites.candidates[position as usize]).collect();
        let (best, known) = best_addition(sites, &group, &rivals, run);
        known.iter().for_each(|quote| gain_bounds[quote.vertex as usize] = quote.gain);
        group.push(best);
    }
    let quote =
        |&vertex: &Vertex| Quote { vertex, gain: gain_bounds[vertex as usize], exact: false };
    let mut quotes: Vec<Quote> =
        sites.candidates.iter().filter(|vertex| !group.contains(vertex)).map(quote).collect();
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

/// Among many rivals, the best of those of highest degree, which is nearly always the best of all.
fn favourite(
    sites: &Sites,
    group: &[Vertex],
    rivals: &[Vertex],
    before: &[f64],
    run: &Run,
) -> Vertex {
    if rivals.len() <= 4 * LANES {
        return rivals[0];
    }
    let radii = radii(sites, &sites.distances(&[group, &rivals[..1]].concat()), sites.far, before);
    let mut quotes: Vec<Quote> = rivals[..LANES].iter().copied().map(Quote::unknown).collect();
    Pricer::new(sites, &radii).settle(&mut quotes, 1, LANES, run, |_| {});
    quotes[0].vertex
}

/// The best of `rivals` to add to `group`. Together with it, they must all reach the same vertices.
/// Where it has learnt on the way what the others can gain after that, it returns those quotes too.
///
/// Distances are cut off a little beyond those of the best rival so far, which bounds the farness
/// of the others from below after a short search. Those that survive are measured again with more
/// slack.
fn best_addition(
    sites: &Sites,
    group: &[Vertex],
    rivals: &[Vertex],
    run: &Run,
) -> (Vertex, Vec<Quote>) {
    if rivals.len() == 1 || run.should_stop() {
        return (rivals[0], Vec::new());
    }
    let before = sites.distances(group);
    let favourite = favourite(sites, group, rivals, &before, run);
    let mut best = favourite;
    let mut after_favourite = Vec::new();
    let measure = |rival: Vertex| {
        let distances = sites.distances(&[group, &[rival]].concat());
        (sites.weighted_sum(&radii(sites, &distances, 0.0, &before)), distances)
    };
    let (mut least, mut distances) = measure(best);
    let mut quotes: Vec<Quote> =
        rivals.iter().copied().filter(|&rival| rival != best).map(Quote::unknown).collect();
    let mean = least / sites.demands.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let mut slack = 0.0;
    while !quotes.is_empty() && !run.should_stop() {
        let radii = radii(sites, &distances, slack, &before);
        let pricer = Pricer::new(sites, &radii);
        let paid = sites.weighted_sum(&radii);
        let has_chance = |quote: &Quote, least: f64| {
            paid * (1.0 - SHORT_SUM) - quote.gain <= sites.step.cutoff(least)
        };
        quotes.iter_mut().for_each(|quote| *quote = Quote::unknown(quote.vertex));
        pricer.cap_by_walks(&mut quotes);
        pricer.price(
            &mut quotes.iter_mut().filter(|quote| has_chance(quote, least)).collect::<Vec<_>>(),
            run,
        );
        if after_favourite.is_empty() {
            after_favourite.clone_from(&quotes);
        }
        quotes.sort_by(|a, b| a.gain.total_cmp(&b.gain));
        // Once nothing is cut off, only rounding can keep a rival alive, so each is measured alone.
        let trials = if slack >= sites.far { quotes.len() } else { 1 };
        for _ in 0..trials {
            let Some(quote) =
                quotes.pop().filter(|quote| has_chance(quote, least) && !run.should_stop())
            else {
                break;
            };
            let (farness, its_distances) = measure(quote.vertex);
            if farness < least {
                best = quote.vertex;
                least = farness;
                distances = its_distances;
            }
        }
        quotes.retain(|quote| has_chance(quote, least));
        let first_slack = if sites.graph.is_weighted() { mean / 4.0 } else { (mean / 4.0).ceil() };
        slack = if slack > 8.0 * mean { sites.far } else { (3.0 * slack).max(first_slack) };
    }
    (best, if best == favourite { after_favourite } else { Vec::new() })
}
