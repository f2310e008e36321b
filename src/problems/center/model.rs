//! The integer programs: the whole problem, and a cover under requirements.

use super::instance::Center;
use crate::Result;
use crate::base::{Lists, memory};
use crate::engines::branch_and_cut::{self, Plugin, Relaxation};
use crate::engines::budget::{Decision, Fit};
use crate::engines::covering::drop_dominated;
use crate::mip::{Model, Var};
use crate::solve::requirements::noise;
use crate::solve::{Item, Run, Sense};

/// What a pair takes in the model.
const BYTES_PER_PAIR: f64 = 400.0;

/// A model with a decision at `cost` for each `free` site, and the rows on them alone.
fn choice(problem: &Center, free: &[u32], cost: f64, run: &Run) -> (Model, Vec<Option<Var>>) {
    let location = &problem.location;
    let mut model = Model::new(Sense::Min);
    let mut opens = vec![None; location.allowed.len()];
    location.fixed.iter().for_each(|&site| model.always_choose(Item::Single(site)));
    for &site in free {
        opens[site as usize] = Some(model.decision(
            format_args!("open_{}", location.labels().get(site)),
            cost,
            Item::Single(site),
        ));
    }
    let terms = opens.iter().flatten().map(|&var| (var, 1.0));
    let most = *problem.free_counts().end() as f64;
    if problem.size.is_exact {
        model.equal("sites", terms, most);
    } else {
        model.at_most("sites", terms, most);
    }
    model.require(&run.requirements);
    (model, opens)
}

/// The model with a variable for each distinct cost, after Elloumi, Labbé and Pochet. Its factors
/// are all 1 or −1, whatever the costs. Reductions leave out the pairs beyond the best solution.
pub(super) fn levels(problem: &Center, run: &Run) -> Result<Model> {
    let location = &problem.location;
    let limit = run
        .best_objective()
        .filter(|_| run.settings.reduce)
        .map_or(f64::MAX, |best| best + noise(best));
    let mut rows = Vec::new();
    let mut levels = vec![0.0];
    for (name, client) in location.places.client_labels().iter().zip(0..) {
        if location.demands[client as usize] > 0.0 {
            let mut row = problem.sites_within(client, limit);
            row.sort_by(|a, b| a.1.total_cmp(&b.1));
            levels.extend(row.iter().map(|pair| pair.1));
            memory::require(
                BYTES_PER_PAIR * levels.len() as f64,
                "this model",
                "try --method exact",
            )?;
            rows.push((name, row));
        }
    }
    levels.sort_by(f64::total_cmp);
    // Sums of lengths that differ only by rounding are one level.
    levels.dedup_by(|next, kept| *next - *kept <= noise(*kept));
    let level_of = |cost: f64| levels.partition_point(|&level| level <= cost) - 1;

    let (mut model, opens) = choice(problem, &location.free_sites(), 0.0, run);
    let mut reaches: Vec<Var> = Vec::new();
    for pair in levels.windows(2) {
        let reach =
            model.continuous(format_args!("reach_{}", pair[1]), 0.0..=1.0, pair[1] - pair[0]);
        if let Some(&lower) = reaches.last() {
            model.at_least(format_args!("order_{}", pair[1]), [(lower, 1.0), (reach, -1.0)], 0.0);
        }
        reaches.push(reach);
    }
    for (name, row) in rows {
        // Whether no site of the rings so far is open; before the first, none is.
        let mut beyond: Option<Var> = None;
        let mut rings = row.chunk_by(|a, b| level_of(a.1) == level_of(b.1)).peekable();
        if rings.peek().is_none() {
            model.at_least(format_args!("serve_{name}"), [], 1.0);
        }
        while let Some(ring) = rings.next() {
            let level = level_of(ring[0].1);
            let cost = levels[level];
            let before = beyond.map(|var| (var, -1.0));
            let least = f64::from(beyond.is_none());
            if level > 0 {
                model.at_least(
                    format_args!("radius_{name}_{cost}"),
                    [(reaches[level - 1], 1.0)].into_iter().chain(before),
                    least,
                );
            }
            // A fixed site has no variable, and ends the chain.
            let Some(sites) =
                ring.iter().map(|pair| opens[pair.0 as usize]).collect::<Option<Vec<_>>>()
            else {
                break;
            };
            beyond = rings
                .peek()
                .map(|_| model.continuous(format_args!("beyond_{name}_{cost}"), 0.0..=1.0, 0.0));
            let terms = sites.into_iter().chain(beyond).map(|var| (var, 1.0)).chain(before);
            model.at_least(format_args!("serve_{name}_{cost}"), terms, least);
        }
    }
    Ok(model)
}

/// Ends a search at the first choice that fits.
struct FirstFit<'a> {
    problem: &'a Center,
    rows: &'a Lists,
    found: Option<Vec<u32>>,
    node_limit: usize,
}

impl Plugin for FirstFit<'_> {
    fn offer(&mut self, lp: &Relaxation, run: &Run) {
        let solution = lp.solution();
        let mut sites = Item::only_singles(&solution).unwrap_or_default();
        sites.sort_unstable();
        let covers =
            self.rows.iter().all(|row| row.iter().any(|site| sites.binary_search(site).is_ok()));
        if covers && self.problem.allows(&solution, run) {
            self.found = Some(sites);
        }
    }

    fn cutoff(&self, _: &Run) -> f64 {
        if self.found.is_some() { -1.0 } else { f64::INFINITY }
    }

    fn bound(&mut self, _: f64, _: &Run) {}

    fn node_limit(&self) -> usize {
        self.node_limit
    }
}

/// Looks for sites that meet the requirements and hit all `rows`.
pub(super) fn cover(problem: &Center, rows: &Lists, node_limit: usize, run: &Run) -> Result<Fit> {
    let mut free = problem.location.free_sites();
    if run.settings.reduce && !problem.size.is_exact {
        let mut decisions = vec![Decision::Out; problem.location.allowed.len()];
        free.iter().for_each(|&site| decisions[site as usize] = Decision::Free);
        drop_dominated(rows, &vec![0.0; decisions.len()], &mut decisions, run);
        free.retain(|&site| decisions[site as usize] == Decision::Free);
    }
    // Costs steer the LP to sparse choices.
    let (mut model, opens) = choice(problem, &free, 1.0, run);
    for (row, number) in rows.iter().zip(0..) {
        let terms = row.iter().filter_map(|&site| opens[site as usize]).map(|var| (var, 1.0));
        model.at_least(number, terms, 1.0);
    }
    let mut first = FirstFit { problem, rows, found: None, node_limit };
    let is_complete = branch_and_cut::search(&mut Relaxation::new(&model, run)?, &mut first, run)?;
    Ok(match first.found {
        Some(sites) => Fit::Found(sites),
        None if is_complete => Fit::Impossible,
        None => Fit::Unknown,
    })
}
