//! Picks the proof methods for a part, and the work that each may do.

use super::best::Best;
use super::effort::Effort;
use super::heuristics::{Heuristics, Mix};
use super::instance::Found;
use super::linear;
use super::part::Part;
use super::search::Search;
use crate::solve::{Run, WorkLimit};
use crate::{Result, mip};

/// The orders that dynamic programming tries, and its work: first of all, and once the searches
/// have had a short turn.
const QUICK_ELIMINATION: (u64, usize) = (1, 200_000_000);
const LONG_ELIMINATION: (u64, usize) = (12, 20_000_000_000);

/// A short turn of the Lagrangian search, in passes over the matrix and at the most.
const SHORT_PASSES: usize = 4000;
const SHORT_TURN: usize = 200_000_000;
/// The LP gets this many times as much.
const LP_FACTOR: usize = 2;
/// The work after which a partial cover goes to the back end.
const PARTIAL_TURN: usize = 2_000_000_000;

/// In a denser matrix the LP is slower than the Lagrangian search, which pays only where cuts have
/// a small gap to close.
const MOST_DENSITY: f64 = 0.03;
const SMALL_GAP: f64 = 0.06;

const FEW_COLUMNS_A_ROW: usize = 5;

/// Solves a detached part, or with a `limit` searches it for so long.
pub(super) fn prove(part: &Part, best: &Best, limit: Option<&WorkLimit>, run: &Run) -> Result<()> {
    if let Some(limit) = limit {
        let effort = Effort::new(run, limit, &|_| false);
        let mut search = Search::new(&effort);
        search.finish(part.clone(), best)?;
        run.count("cover_nodes", search.nodes);
        return Ok(());
    }
    let stages = |listener: &dyn Fn(usize) -> bool| {
        let proof = Proof { part, best, run, listener };
        if part.cover.is_partial() { proof.of_partial_cover() } else { proof.of_full_cover() }
    };
    if run.settings.warm_start {
        Heuristics::new(part, Mix::Both, best, run).beside(part, best, run, stages)
    } else {
        stages(&|_| false)
    }
}

struct Proof<'a> {
    part: &'a Part,
    best: &'a Best<'a>,
    run: &'a Run,
    listener: &'a dyn Fn(usize) -> bool,
}

impl Proof<'_> {
    fn of_partial_cover(&self) -> Result<()> {
        let Some(left) = self.search(self.part, PARTIAL_TURN)? else { return Ok(()) };
        mip::try_backend(self.run, || hand_over(self.part, &left, self.best, self.run))?;
        self.search(&left, usize::MAX).map(drop)
    }

    fn of_full_cover(&self) -> Result<()> {
        self.eliminate(self.part, QUICK_ELIMINATION);
        let cover = &self.part.cover;
        let density =
            cover.rows.entry_count() as f64 / (cover.rows.len() * cover.costs.len()) as f64;
        let cutoff = self.best.cutoff();
        if density > MOST_DENSITY && cutoff - self.best.bound() > SMALL_GAP * cutoff {
            return self.search(self.part, usize::MAX).map(drop);
        }
        let short_turn = SHORT_TURN.min(SHORT_PASSES * cover.size());
        let Some(left) = self.search(self.part, short_turn)? else { return Ok(()) };
        // Many columns to a row link all rows, so the tables would be too wide.
        if cover.costs.len() <= FEW_COLUMNS_A_ROW * cover.rows.len() {
            self.branch_and_cut(&left, LP_FACTOR * short_turn)?;
            self.eliminate(&left, LONG_ELIMINATION);
        }
        self.branch_and_cut(&left, usize::MAX)?;
        // An LP solver cannot finish the proof if costs span too many magnitudes.
        self.search(&left, usize::MAX).map(drop)
    }

    /// Runs `stage` with so much `work`, unless the proof is over.
    fn within<T>(&self, work: usize, stage: impl FnOnce(&Effort) -> T) -> Option<T> {
        let is_open = !self.best.is_proven() && !self.run.should_stop();
        is_open.then(|| stage(&Effort::new(self.run, &WorkLimit::new(work), self.listener)))
    }

    /// Returns what is left to search.
    fn search(&self, part: &Part, work: usize) -> Result<Option<Part>> {
        let left = self.within(work, |effort| {
            let mut search = Search::new(effort);
            let left = search.finish(part.clone(), self.best);
            self.run.count("nodes", search.nodes);
            left
        });
        left.unwrap_or(Ok(None))
    }

    fn eliminate(&self, part: &Part, (orders, work): (u64, usize)) {
        let solve = |effort: &Effort| part.cover.by_elimination(orders, work, effort);
        if let Some(columns) = self.within(usize::MAX, solve).flatten() {
            self.run.count("solved_by_elimination", 1);
            self.best.offer(part, &columns);
            self.best.raise(f64::INFINITY);
        }
    }

    fn branch_and_cut(&self, part: &Part, work: usize) -> Result<()> {
        let solve = |effort: &Effort| linear::prove(part.clone(), self.best, effort);
        mip::try_backend(self.run, || self.within(work, solve).unwrap_or(Ok(()))).map(drop)
    }
}

/// Lets the back end choose among the columns of `left` and of the best cover, which is its start.
pub(super) fn hand_over(part: &Part, left: &Part, best: &Best, run: &Run) -> Result<()> {
    if best.is_proven() || run.should_stop() {
        return Ok(());
    }
    let start = best.cover();
    let mut allowed = vec![false; part.names.len()];
    start
        .iter()
        .chain(&left.names)
        .chain(&left.taken)
        .for_each(|&column| allowed[column as usize] = true);
    part.cover.solve_model(&allowed, &start, run, |found| match found {
        Found::Cover(columns) => best.offer(part, columns),
        Found::Bound(bound) => best.raise(bound),
    })
}

/// Solves the components of a detached part one by one. Each starts from its share of the best
/// cover and the bound.
pub(super) fn prove_each(
    part: &Part,
    components: Vec<Part>,
    best: &Best,
    limit: Option<&WorkLimit>,
    run: &Run,
) -> Result<()> {
    run.count("components", components.len());
    let mut is_chosen = vec![false; part.names.len()];
    best.cover().iter().for_each(|&column| is_chosen[column as usize] = true);
    let share = |component: &Part| -> Vec<u32> {
        (0..)
            .zip(&component.names)
            .filter(|(_, name)| is_chosen[**name as usize])
            .map(|(column, _)| column)
            .collect()
    };
    let mut covers: Vec<Vec<u32>> =
        components.iter().map(|component| component.completed(&share(component))).collect();
    let bound_of = |component: &Part| component.priced().bound.max(0.0);
    let mut bounds: Vec<f64> = components.iter().map(bound_of).collect();
    let mut unreported = 0;
    for (index, component) in
        components.iter().enumerate().take_while(|_| !run.should_stop() && !best.is_proven())
    {
        // A report costs a pass over the whole instance, so small components share one.
        unreported += component.cover.size();
        let is_heard = 50 * unreported >= part.cover.size();
        let relay = |found: Found| match found {
            _ if !is_heard => {}
            Found::Cover(columns) => {
                let others = covers[..index].iter().chain(&covers[index + 1..]).flatten().copied();
                best.offer(part, &others.chain(component.completed(columns)).collect::<Vec<_>>());
            }
            Found::Bound(bound) => {
                best.raise(bounds[..index].iter().chain(&bounds[index + 1..]).sum::<f64>() + bound)
            }
        };
        let alone = component.detached();
        let own = Best::new(&alone, &share(component), &relay);
        own.raise(bounds[index]);
        prove(&alone, &own, limit, run)?;
        let found = (component.completed(&own.cover()), own.bound());
        drop(own);
        (covers[index], bounds[index]) = found;
        if is_heard {
            unreported = 0;
        }
    }
    best.offer(part, &covers.concat());
    best.raise(bounds.iter().sum());
    Ok(())
}
