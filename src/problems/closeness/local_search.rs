//! LS-Pruned: swaps a member for an undominated candidate until no swap helps.

use rayon::prelude::*;

use super::nearest::Nearest;
use super::sites::{Reductions, Sites};
use super::{Closeness, Initial, greedy, grow_shrink};
use crate::Result;
use crate::graph::Vertex;
use crate::graph::sweep::{Horizon, LANES, Sweeper, lanes_of};
use crate::solve::Run;

pub(super) fn run(problem: &Closeness, run: &Run) -> Result<()> {
    let sites = Sites::new(problem, Reductions::DominationAndAbsorption, run);
    run.phase("heuristic");
    let start = sites.best_group(run).unwrap_or_else(|| match problem.initial {
        Initial::Greedy => greedy::group(&sites, run),
        Initial::GrowShrink => grow_shrink::group(&sites, run),
    });
    improve(&sites, start, run);
    Ok(())
}

#[derive(Clone, Copy, Debug)]
struct Swap {
    slot: usize,
    incoming: Vertex,
    saving: f64,
}

/// Goes round the candidates in batches and makes the best swap of each, offering every
/// improvement.
pub(super) fn improve(sites: &Sites, mut group: Vec<Vertex>, run: &Run) {
    let mut farness = sites.offer(&group, run);
    if group.is_empty() {
        return;
    }
    let mut sweepers: Vec<Sweeper> =
        (0..rayon::current_num_threads()).map(|_| Sweeper::new(sites.graph)).collect();
    // The hubs stay in front, since they make the best swaps.
    let mut candidates = sites.candidates.clone();
    sites.gather(&mut candidates[sites.candidates.len().min(2 * LANES)..], |&vertex| vertex);
    let batches: Vec<&[Vertex]> = candidates.chunks(LANES * sweepers.len()).collect();
    let mut position = Position::new(sites, &group);
    let mut batch = 0;
    let mut fruitless = 0;
    while fruitless < batches.len() && !run.should_stop() {
        let best_of = |(sweeper, sources): (&mut Sweeper, &[Vertex])| {
            position.best_swap(sites, &group, sources, sweeper)
        };
        let swaps: Vec<Swap> = sweepers
            .par_iter_mut()
            .zip(batches[batch].par_chunks(LANES))
            .filter_map(best_of)
            .collect();
        if let Some(swap) = swaps
            .into_iter()
            .max_by(|a, b| a.saving.total_cmp(&b.saving))
            .filter(|swap| swap.saving > 1e-10 * farness)
        {
            let mut next = group.clone();
            next[swap.slot] = swap.incoming;
            let next_farness = sites.offer(&next, run);
            if next_farness < farness {
                position = Position::new(sites, &next);
                group = next;
                farness = next_farness;
                fruitless = 0;
                run.count("swaps", 1);
                continue;
            }
        }
        batch = (batch + 1) % batches.len();
        fruitless = fruitless + 1;
    }
}

/// What pricing a swap needs to know of a group.
struct Position {
    nearest: Nearest,
    losses: Vec<f64>,
    indispensable: Vec<bool>,
    horizon: Horizon,
}

impl Position {
    fn new(sites: &Sites, group: &[Vertex]) -> Self {
        let nearest = Nearest::new(sites, group);
        let radii: Vec<f64> = nearest
            .second
            .iter()
            .zip(&sites.demands)
            .map(|(&second, &demand)| if demand > 0.0 { second } else { 0.0 })
            .collect();
        Self {
            losses: nearest.losses(sites, group.len()),
            indispensable: sites.indispensable(group),
            horizon: Horizon::new(sites.graph, &radii),
            nearest,
        }
    }

    /// One sweep prices every swap of these sources: what each gains, and how much of each member's
    /// loss it makes good.
    fn best_swap(
        &self,
        sites: &Sites,
        group: &[Vertex],
        sources: &[Vertex],
        sweeper: &mut Sweeper,
    ) -> Option<Swap> {
        let mut gains = [0.0; LANES];
        let mut made_good = vec![[0.0; LANES]; group.len() + 1];
        sweeper.sweep(sources, &self.horizon, |vertex, distance, lanes| {
            let index = vertex as usize;
            let demand = sites.demands[index];
            let first = self.nearest.first[index];
            let second = self.nearest.second[index];
            if demand > 0.0 && distance < first {
                lanes_of(lanes).for_each(|lane| gains[lane] += demand * (first - distance));
            }
            let kept = demand * (second - distance.max(first));
            if kept > 0.0 {
                let made_good = &mut made_good[self.nearest.slot[index] as usize];
                lanes_of(lanes).for_each(|lane| made_good[lane] += kept);
            }
        });
        let outside = sources.iter().enumerate().filter(|(_, source)| !group.contains(source));
        let pairs = outside
            .flat_map(|(lane, &incoming)| (0..group.len()).map(move |slot| (lane, incoming, slot)));
        pairs
            .filter(|&(_, incoming, slot)| {
                !self.indispensable[slot] || sites.parts.of(incoming) == sites.parts.of(group[slot])
            })
            .map(|(lane, incoming, slot)| Swap {
                slot,
                incoming,
                saving: gains[lane] - (self.losses[slot] - made_good[slot][lane]),
            })
            .max_by(|a, b| a.saving.total_cmp(&b.saving))
    }
}
