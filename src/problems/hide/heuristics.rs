//! The quick methods.

use rand::seq::IndexedRandom;
use rustc_hash::FxHashSet;

use super::instance::Hide;
use super::network::Measure;
use super::selection::Selection;
use super::wiring::{Wiring, lift};
use crate::base::memory;
use crate::graph::Vertex;
use crate::solve::{Item, Run};
use crate::{Error, Result};

/// The followers to choose from: this many for each one that is missing, and this many more.
const DEGREE_POOL: (usize, usize) = (4, 100);
const CORE_POOL: (usize, usize) = (20, 2000);

/// The followers that the thesis lifts: those of the highest degree.
fn highest<'a>(problem: &'a Hide, run: &Run) -> Result<&'a [Vertex]> {
    if problem.network.measure == Measure::Core {
        let method = &run.settings.method;
        return Err(Error::usage(format!(
            "{method} is for --measure degree; for cores, use greedy or heuristic"
        )));
    }
    run.phase("heuristic");
    let lifted = &problem.shortfall.prospects[..problem.shortfall.missing];
    run.bound(
        lifted
            .iter()
            .map(|&vertex| problem.shortfall.gaps[vertex as usize])
            .sum::<usize>()
            .div_ceil(2) as f64,
    );
    Ok(lifted)
}

pub(super) fn hlda(problem: &Hide, run: &Run) -> Result<()> {
    let mut wiring = Wiring::new(problem, highest(problem, run)?, run)?;
    wiring.pair_up();
    wiring.finish().into_iter().for_each(|edges| problem.offer(edges, run));
    Ok(())
}

pub(super) fn rewire(problem: &Hide, run: &Run) -> Result<()> {
    lift(problem, highest(problem, run)?, run).map(drop)
}

pub(super) fn greedy(problem: &Hide, run: &Run) -> Result<()> {
    select(problem, run).map(drop)
}

pub(super) fn annealed(problem: &Hide, run: &Run) -> Result<()> {
    if problem.network.measure == Measure::Degree {
        rewire(problem, run)?;
    }
    for selection in select(problem, run)? {
        if !run.should_stop() {
            lift(problem, &selection.anneal(run), run)?;
        }
    }
    Ok(())
}

/// Offers a selection that is grown from nothing and, for cores, one that is left over from
/// everything.
fn select<'a>(problem: &'a Hide, run: &Run) -> Result<Vec<Selection<'a>>> {
    run.phase("heuristic");
    run.bound(problem.lower_bound() as f64);
    let shortfall = &problem.shortfall;
    let by_core = problem.network.measure == Measure::Core;
    let reach = if by_core {
        CORE_POOL.0 * shortfall.missing.max(shortfall.level) + CORE_POOL.1
    } else {
        DEGREE_POOL.0 * shortfall.missing + DEGREE_POOL.1
    };
    let pool = &shortfall.prospects[..reach.min(shortfall.prospects.len())];
    let mut size = shortfall.missing;
    while size <= pool.len() {
        let mut selections = vec![Selection::new(problem, pool, size)];
        if by_core {
            selections.push(Selection::new(problem, pool, size));
            selections[1].fill();
        }
        let mut lifted = false;
        for selection in &mut selections {
            if lifted && run.should_stop() {
                break;
            }
            selection.settle(run);
            lifted |= lift(problem, &selection.members(), run)?;
        }
        if lifted {
            return Ok(selections);
        }
        // The core has too few followers to join, so more must be lifted than are asked for.
        size += 1 + (size - shortfall.missing) / 4;
    }
    problem.offer(problem.network.absent_edges(), run);
    Ok(Vec::new())
}

/// The shortest start of a random order of new edges that lifts enough followers.
pub(super) fn random(problem: &Hide, run: &Run) -> Result<()> {
    run.phase("heuristic");
    let network = &problem.network;
    let mut random = run.random(0);
    let followers: Vec<Vertex> = network.followers().collect();
    let joins_followers = |&&(u, v): &&(Vertex, Vertex)| {
        !network.is_leader[u as usize] && !network.is_leader[v as usize]
    };
    let pairs = followers.len() * followers.len().saturating_sub(1) / 2;
    let absent = pairs - network.graph.edges().iter().filter(joins_followers).count();
    let suffices = |edges: &[_]| {
        network.followers_at(problem.shortfall.level, &network.ranks(&network.with(edges)))
            >= problem.wanted
    };
    let mut edges = Vec::new();
    let mut seen = FxHashSet::default();
    let mut low = 0;
    while !suffices(&edges) {
        low = edges.len() + 1;
        let count = absent.min(2 * low);
        memory::require(
            100.0 * count as f64,
            "a solution with so many edges",
            "try --method heuristic",
        )?;
        while edges.len() < count {
            let (Some(&u), Some(&v)) =
                (followers.choose(&mut random), followers.choose(&mut random))
            else {
                break;
            };
            if u < v && network.graph.find_edge(u, v).is_none() && seen.insert((u, v)) {
                edges.push((u, v));
            }
        }
        if run.should_stop() {
            return Ok(());
        }
    }
    while low < edges.len() && !run.should_stop() {
        let middle = low.midpoint(edges.len());
        if suffices(&edges[..middle]) { edges.truncate(middle) } else { low = middle + 1 }
    }
    if run.offer(&Item::edges(edges.iter().copied())).is_none() {
        // They raised a leader as well.
        problem.offer(edges, run);
    }
    Ok(())
}
