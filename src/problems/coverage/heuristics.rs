//! Greedy selection, local search and the restricted problem.

use rand::RngExt;

use super::gains::{Route, State, change};
use super::{Group, Pairs};
use crate::engines::local_search::{offer_stage, random_part, swap};
use crate::engines::shortcuts::restricted::Restricted;
use crate::solve::{Item, Run};
use crate::{Error, Result};

/// Vertices and arcs that local search may scan: about a second.
const EFFORT: f64 = 3e8;
/// Gains that differ by less are equal.
const NOISE: f64 = 1e-9;

impl State<'_> {
    /// The candidate with the largest gain, and the value with it; `None` if all would lower the
    /// value. Ties go to the best-connected ends, which leave the next edge the most to gain.
    fn best_next(&self) -> Option<(u32, f64)> {
        let candidates = &self.group.candidates;
        let open: Vec<u32> = (0..candidates.len() as u32)
            .filter(|position| !self.added.contains(position))
            .collect();
        let (value, gains) = self.gains(&open);
        let most = gains.iter().copied().fold(0.0, f64::max);
        let degrees = |position: u32| {
            let (one, other) = candidates[position as usize];
            self.adjacency.neighbours(one).len() + self.adjacency.neighbours(other).len()
        };
        let best = open.into_iter().zip(gains).filter(|&(_, gain)| gain >= most - NOISE);
        best.rev()
            .max_by_key(|&(position, _)| degrees(position))
            .map(|(position, gain)| (position, value + gain))
    }

    /// Adds the best candidate until the budget is spent, and returns the value then if it added
    /// any.
    fn fill(&mut self, mut after_each: impl FnMut(&[u32])) -> Option<f64> {
        let mut value = None;
        while self.added.len() < self.group.budget {
            let Some((position, reached)) = self.best_next().filter(|_| !self.run.should_stop())
            else {
                break;
            };
            self.add(position);
            after_each(&self.added);
            value = Some(reached);
        }
        value
    }

    fn offer_greedy(mut self) {
        let group = self.group;
        let run = self.run;
        self.fill(|chosen| offer_stage(run, &group.items(chosen)));
        run.offer(&group.items(&self.added));
    }
}

/// Starts a heuristic with the empty solution in hand.
fn begin(group: &Group, run: &Run) -> Result<()> {
    run.phase("heuristic");
    run.offer(&[]);
    State::require_memory(group)
}

pub(super) fn greedy(group: &Group, run: &Run) -> Result<()> {
    begin(group, run)?;
    State::new(group, run).offer_greedy();
    Ok(())
}

pub(super) fn sampling(group: &Group, run: &Run) -> Result<()> {
    begin(group, run)?;
    State::sampled(group, run)?.offer_greedy();
    Ok(())
}

/// The scored pairs, or a sample if they are far more than that.
fn affordable<'a>(group: &'a Group, run: &'a Run, most_pairs: usize) -> Result<State<'a>> {
    let is_small =
        group.pairs.scored_count() <= most_pairs.max(group.samples) && !group.pairs.is_sample();
    if is_small { Ok(State::new(group, run)) } else { State::sampled(group, run) }
}

/// Iterated local search from the run's best solution: drop some edges, add a random one, refill,
/// swap.
pub(super) fn local_search(group: &Group, run: &Run) -> Result<()> {
    begin(group, run)?;
    let empty = affordable(group, run, 1_000_000)?;
    let budget = group.budget.min(group.candidates.len());
    let size =
        (group.graph.vertex_count() + 2 * group.graph.edge_count() + group.candidates.len()) as f64;
    let searches = match (&empty.routes, &group.pairs) {
        (None, Pairs::Among { scored, .. }) => scored.len(),
        // Searches from listed pairs are mostly cut short.
        (routes, _) => routes.as_ref().map_or(0, Vec::len) / 100,
    };
    let trial_cost = size * (searches + 4 * budget + 1) as f64;
    let mut trials =
        (EFFORT / trial_cost).clamp(2.0 * budget as f64, 4.0 * (budget as f64).powi(3)) as usize;
    let start = Item::only_edges(&run.best_solution().unwrap_or_default()).unwrap_or_default();
    let mut kept: Vec<u32> = start.into_iter().filter_map(|edge| group.position(edge)).collect();
    let mut random = run.random(1);
    let mut best = Vec::new();
    let mut best_value = f64::NEG_INFINITY;
    while trials > 0 && !run.should_stop() {
        let mut state = empty.with(&kept);
        let is_first = best_value == f64::NEG_INFINITY;
        let filled = state.fill(|chosen| {
            if is_first {
                offer_stage(run, &group.items(chosen));
            }
        });
        let value = filled.unwrap_or_else(|| state.gains(&[]).0);
        trials = trials.saturating_sub(1 + state.added.len() - kept.len());
        let (solution, value) = swap((state.added, value), NOISE, &mut trials, run, |rest| {
            empty.with(rest).best_next()
        });
        if value > best_value + NOISE {
            run.offer(&group.items(&solution));
            best = solution;
            best_value = value;
        }
        kept = random_part(&best, &mut random);
        kept.extend(
            Some(random.random_range(0..group.candidates.len() as u32))
                .filter(|new| !best.contains(new)),
        );
    }
    Ok(())
}

pub(super) fn restricted(group: &Group, run: &Run) -> Result<()> {
    if !group.is_monotone() {
        return Err(Error::usage(
            "the restricted problem needs candidates that all touch the group",
        ));
    }
    begin(group, run)?;
    let state = affordable(group, run, 2_000_000)?;
    let mut sweep = state.sweep();
    let anchors = group.candidates.chunk_by(|a, b| a.0 == b.0).map(|edges| edges[0].0);
    let rows: Vec<_> = anchors.map(|anchor| (anchor, sweep.row(anchor))).collect();
    let mut restricted = Restricted::new(group.candidates.len());
    for route in state.open_routes()?.into_iter().take_while(|_| !run.should_stop()) {
        let Route { source, target, paths } = route;
        let mut gains = Vec::new();
        for (near, far) in [(source, target), (target, source)] {
            let radius = |rest: u32| paths.hops.checked_sub(rest.checked_add(1)?);
            sweep.start(
                near,
                rows.iter().filter_map(|row| radius(row.1[far as usize].hops)).max().unwrap_or(0),
            );
            for (anchor, row) in &rows {
                let levels = radius(row[far as usize].hops)
                    .into_iter()
                    .flat_map(|radius| 0..=radius.min(sweep.depth()));
                for &end in levels.flat_map(|hops| sweep.level(hops)) {
                    let gain = state.weight
                        * change(group.measure, paths, sweep.paths(end), row[far as usize]);
                    gains.extend(group.position((*anchor, end)).map(|position| (position, gain)));
                }
            }
        }
        restricted.add_pair(&mut gains)?;
    }
    restricted.solve(group.budget.min(group.candidates.len()), run, |chosen| group.items(chosen))
}
