//! Greedy selection, local search and the restricted problem.

use rand::RngExt;

use super::baselines::to_hubs;
use super::centrality::offer_first;
use super::gains::{Route, State, change};
use super::group::Group;
use super::pairs::Pairs;
use crate::engines::local_search::{IteratedSearch, Partial, search_within};
use crate::engines::shortcuts::restricted::Restricted;
use crate::solve::{Item, Run};
use crate::{Error, Result};

/// Vertices and arcs that local search may scan: about a second.
const EFFORT: f64 = 3e8;
/// Beyond so many pairs, local search and the restricted problem work on a sample.
pub(super) const SEARCHED_PAIRS: usize = 1_000_000;
const RESTRICTED_PAIRS: usize = 2_000_000;

/// Gains that differ by less are equal.
const NOISE: f64 = 1e-9;

impl Partial for State<'_> {
    fn run(&self) -> &Run {
        self.run
    }

    fn budget(&self) -> usize {
        self.group.budget.min(self.group.candidates.len())
    }

    fn chosen(&self) -> &[u32] {
        &self.added
    }

    fn items(&self, positions: &[u32]) -> Vec<Item> {
        self.group.items(positions)
    }

    fn add(&mut self, position: u32) {
        self.add_edge(position);
    }

    fn value(&self) -> f64 {
        self.gains(&[]).0
    }

    fn ratings(&self, _: f64) -> Vec<f64> {
        self.gains(&Vec::from_iter(0..self.group.candidates.len() as u32)).1
    }

    /// Ties go to the best-connected ends, which leave the next edge the most to gain.
    fn best_next(&self, _: f64) -> Option<(u32, f64)> {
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
}

/// Starts a heuristic with a solution in hand: as much of `first` as the requirements allow.
fn begin(group: &Group, first: &[u32], run: &Run) -> Result<()> {
    run.phase("heuristic");
    if let Some(first) = group.limits(run).repair(first, group.candidates.len()) {
        offer_first(group, &first, run);
    }
    State::require_memory(group)
}

/// The same from edges to the hubs, for a method that is free to use any solution. Returns the
/// user's own start, if there is one.
pub(super) fn begin_at_hubs(group: &Group, run: &Run) -> Result<Option<Vec<u32>>> {
    let positions = |solution: Vec<Item>| {
        let edges = Item::only_edges(&solution).unwrap_or_default();
        edges.into_iter().filter_map(|edge| group.position(edge)).collect()
    };
    let start = run.best_solution().map(positions);
    begin(group, &if group.is_monotone() { to_hubs(group) } else { Vec::new() }, run)?;
    Ok(start)
}

pub(super) fn greedy(group: &Group, run: &Run) -> Result<()> {
    begin(group, &[], run)?;
    group.note_unused_samples(run);
    let empty = State::new(group, run);
    if run.requirements.is_empty() {
        run.offer(&empty.greedy(0.0));
    } else {
        search_within(&empty, &group.limits(run), 0.0, None, 0);
    }
    Ok(())
}

pub(super) fn sampling(group: &Group, run: &Run) -> Result<()> {
    begin(group, &[], run)?;
    let solution = State::sampled(group, run)?.greedy(0.0);
    run.offer(&solution);
    Ok(())
}

/// The scored pairs, or a sample if they are far more than that.
fn affordable<'a>(group: &'a Group, run: &'a Run, most_pairs: usize) -> Result<State<'a>> {
    let is_small =
        group.pairs.scored_count() <= most_pairs.max(group.samples) && !group.pairs.is_sample();
    if is_small {
        group.note_unused_samples(run);
        Ok(State::new(group, run))
    } else {
        State::sampled(group, run)
    }
}

pub(super) fn local_search(group: &Group, run: &Run) -> Result<()> {
    let start = begin_at_hubs(group, run)?;
    search_from(group, start, run)
}

/// Iterated local search from `start`, or else from greedy.
pub(super) fn search_from(group: &Group, start: Option<Vec<u32>>, run: &Run) -> Result<()> {
    run.phase("heuristic");
    if run.should_stop() {
        return Ok(());
    }
    let empty = affordable(group, run, SEARCHED_PAIRS)?;
    let limits = group.limits(run);
    let budget = limits.most_items();
    let size =
        (group.graph.vertex_count() + 2 * group.graph.edge_count() + group.candidates.len()) as f64;
    let searches = match (&empty.routes, &group.pairs) {
        (None, Pairs::Among { scored, .. }) => scored.len(),
        // Searches from listed pairs are mostly cut short.
        (routes, _) => routes.as_ref().map_or(0, Vec::len) / 100,
    };
    let trial_cost = size * (searches + 4 * budget + 1) as f64;
    let trials =
        (EFFORT / trial_cost).clamp(2.0 * budget as f64, 4.0 * (budget as f64).powi(3)) as usize;
    if !run.requirements.is_empty() {
        search_within(&empty, &limits, 0.0, start, trials / 2);
        return Ok(());
    }
    IteratedSearch { empty: &empty, trials, noise: NOISE }
        .run(start.unwrap_or_default(), |random| {
            Some(random.random_range(0..group.candidates.len() as u32))
        });
    Ok(())
}

pub(super) fn restricted(group: &Group, run: &Run) -> Result<()> {
    let budget = group.budget.min(group.candidates.len());
    restricted_problem(group, run)?.solve(budget, run, |chosen| group.items(chosen))
}

pub(super) fn restricted_greedy(group: &Group, run: &Run) -> Result<()> {
    let choice = restricted_problem(group, run)?.coverage().greedy(group.budget);
    if !run.should_stop() {
        run.detail("restricted_gain", choice.weight);
    }
    run.offer(&group.items(&choice.columns));
    Ok(())
}

fn restricted_problem(group: &Group, run: &Run) -> Result<Restricted> {
    if !group.is_monotone() {
        return Err(Error::usage(
            "the restricted problem needs candidates that all touch the group",
        ));
    }
    begin(group, &[], run)?;
    let state = affordable(group, run, RESTRICTED_PAIRS)?;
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
                        * change(group.measure, paths, sweep.onward(end), row[far as usize]);
                    gains.extend(group.position((*anchor, end)).map(|position| (position, gain)));
                }
            }
        }
        restricted.add_pair(&mut gains)?;
    }
    Ok(restricted)
}
