//! Depth-first branch and bound, with reductions, Lagrangian fixing and components at every node.

use std::ops::ControlFlow;

use super::best::Best;
use super::effort::Effort;
use super::enumerate::{End, MOST_ROWS};
use super::instance::Cover;
use super::part::Part;
use crate::Result;
use crate::base::{Lists, memory};
use crate::engines::budget::Decision;
use crate::engines::symmetry;
use crate::solve::{Run, WorkLimit};

/// A node is bounded again without a branch if one column in so many was fixed.
const FIXED_ONE_IN: usize = 5;
/// The passes over a small component that dynamic programming may take.
const ELIMINATION_PASSES: usize = 500;

/// Orbits are sought where the bound falls short by this share, for so many passes.
const SHORTFALL_FOR_SYMMETRY: f64 = 0.08;
const SYMMETRY_PASSES: usize = 20_000;

/// Enumeration takes over where the bound falls short by this share, if the cover or the instance
/// has few columns.
const SHORTFALL_FOR_ENUMERATION: f64 = 0.2;
const FEW_TO_TAKE: usize = 8;
const FEW_COLUMNS: usize = 128;

/// Steps of the ascent at a node, which starts from its parent's multipliers.
const NODE_ROUNDS: usize = 60;

pub(super) struct Search<'a> {
    run: &'a Run,
    effort: &'a Effort<'a>,
    /// The size of the parts on the stack.
    held: usize,
    pub nodes: usize,
}

impl<'a> Search<'a> {
    pub fn new(effort: &'a Effort) -> Self {
        Self { run: effort.run, effort, held: 0, nodes: 0 }
    }

    /// Searches `part`, which holds a cover better than the best if there is one.
    /// If effort or time run out, it returns what is left, for which the same is true.
    pub fn finish(&mut self, part: Part, best: &Best) -> Result<Option<Part>> {
        let left = self.explore(part, best, true, true)?;
        if left.is_none() {
            best.raise(f64::INFINITY);
        }
        Ok(left)
    }

    /// Orbits are sought until a node on the path has shown none.
    fn explore(
        &mut self,
        part: Part,
        best: &Best,
        is_root: bool,
        mut is_symmetric: bool,
    ) -> Result<Option<Part>> {
        let mut next = Some(part);
        while let Some(mut part) = next {
            if self.run.settings.reduce {
                part = part.reduced(self.run);
                if let Some(components) = part.split() {
                    match self.settle_all_but_largest(&part, components)? {
                        Some(largest) => part = largest,
                        None => return Ok(Some(part)),
                    }
                }
            }
            if part.is_solved() {
                best.offer(&part, &[]);
                break;
            }
            if self.effort.is_over() {
                return Ok(Some(part));
            }
            self.nodes += 1;
            let relaxation = best.relax(&mut part, NODE_ROUNDS, self.run);
            self.effort.spend(relaxation.work);
            if relaxation.bound > best.cutoff() {
                break;
            }
            if is_root {
                best.raise(relaxation.bound);
            }
            let mut decisions = relaxation.decisions(best.cutoff());
            let fixed = decisions.iter().filter(|&&decision| decision != Decision::Free).count();
            if FIXED_ONE_IN * fixed < decisions.len() {
                let shortfall = shortfall(&part, relaxation.bound, best);
                let mut orbit = Vec::new();
                if is_symmetric && self.run.settings.reduce && shortfall >= SHORTFALL_FOR_SYMMETRY {
                    orbit = largest_orbit(&part.cover, &decisions, self.effort);
                    is_symmetric = orbit.len() > 1;
                }
                if orbit.len() < 2 {
                    if shortfall >= SHORTFALL_FOR_ENUMERATION && suits_enumeration(&part, best) {
                        return Ok((!self.enumerate(&part, best, is_root)).then_some(part));
                    }
                    orbit = vec![branching_column(&part, &decisions)];
                }
                // A cover that takes (or drops) any column of the orbit has an image that does so
                // with its first. The rarer of the two says more.
                let takes_most = orbit.len() > 1
                    && columns_left(&part, best).is_some_and(|left| 2 * left > part.names.len());
                let [first, rest] = if takes_most {
                    [Decision::Out, Decision::In]
                } else {
                    [Decision::In, Decision::Out]
                };
                decisions[orbit[0]] = first;
                if let Some(child) = part.restricted(&decisions)
                    && !self.descend(child, best, is_symmetric)?
                {
                    return Ok(Some(part));
                }
                orbit.into_iter().for_each(|column| decisions[column] = rest);
            }
            next = part.restricted(&decisions);
        }
        Ok(None)
    }

    /// Whether `part`, whose costs are equal, was searched to the end.
    fn enumerate(&self, part: &Part, best: &Best, is_root: bool) -> bool {
        let cost = part.cover.costs[0];
        // Each further column multiplies the work, so the bounds from smaller sizes are cheap.
        let mut least = 1;
        while let Some(most) = columns_left(part, best).filter(|&most| most >= least) {
            let budget = if is_root && most <= FEW_TO_TAKE { least } else { most };
            match part.cover.enumerate(budget, self.effort) {
                ControlFlow::Break(End::Stopped) => return false,
                ControlFlow::Break(End::Found(columns)) => best.offer(part, &columns),
                ControlFlow::Continue(()) => least = budget + 1,
            }
            if is_root {
                best.raise(part.taken_cost + cost * least as f64);
            }
        }
        true
    }

    /// Whether `child` was searched to the end.
    fn descend(&mut self, child: Part, best: &Best, is_symmetric: bool) -> Result<bool> {
        const BYTES_PER_ENTRY: f64 = 16.0;
        let size = child.cover.size();
        self.held += size;
        // Asks for as much again as the stack holds.
        memory::require(
            BYTES_PER_ENTRY * self.held as f64,
            "a deeper search",
            "try --method heuristic",
        )?;
        let left = self.explore(child, best, false, is_symmetric)?;
        self.held -= size;
        Ok(left.is_none())
    }

    /// The largest component, with the others' optima taken; `None` if effort or time run out.
    fn settle_all_but_largest(
        &mut self,
        part: &Part,
        mut components: Vec<Part>,
    ) -> Result<Option<Part>> {
        let mut largest = components.pop().expect("there are several components");
        largest.taken = part.taken.clone();
        largest.taken_cost = part.taken_cost;
        for component in components {
            let cover = &component.cover;
            if let Some(columns) =
                cover.by_elimination(1, ELIMINATION_PASSES * cover.size(), self.effort)
            {
                largest.taken.extend(component.completed(&columns));
                largest.taken_cost += cover.cost(&columns);
                continue;
            }
            let best =
                Best::new(&component, &component.cover.rounded(&component.duals.primal), &|_| {});
            if !self.descend(component, &best, false)? {
                return Ok(None);
            }
            largest.taken.extend(best.cover());
            largest.taken_cost += best.cost();
        }
        Ok(Some(largest))
    }
}

/// The open column on which the relaxation wavers most, weighed by what is at stake.
fn branching_column(part: &Part, decisions: &[Decision]) -> usize {
    let stake = |column: usize| {
        let primal = part.duals.primal[column].clamp(1e-3, 1.0 - 1e-3);
        primal
            * (1.0 - primal)
            * part.cover.costs[column]
            * part.cover.columns.get(column).len() as f64
    };
    let open = (0..decisions.len()).filter(|&column| decisions[column] == Decision::Free);
    open.map(|column| (stake(column), column))
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .expect("a column is open")
        .1
}

/// How many more columns a better cover may have, if their costs are equal.
fn columns_left(part: &Part, best: &Best) -> Option<usize> {
    let count = (best.cutoff() - part.taken_cost) / part.cover.uniform_cost()?;
    Some((count as usize).min(part.cover.rows.len()))
}

/// The share by which the bound falls short of pruning a full cover at equal costs; 0 for others.
fn shortfall(part: &Part, bound: f64, best: &Best) -> f64 {
    if part.cover.is_partial() || part.cover.uniform_cost().is_none() {
        return 0.0;
    }
    (best.cutoff() - bound) / (best.cutoff() - part.taken_cost)
}

fn suits_enumeration(part: &Part, best: &Best) -> bool {
    part.cover.rows.len() <= MOST_ROWS
        && columns_left(part, best)
            .is_some_and(|left| left <= FEW_TO_TAKE || part.names.len() <= FEW_COLUMNS)
}

/// The most free columns that automorphisms of a full cover at equal costs map to each other.
fn largest_orbit(cover: &Cover, decisions: &[Decision], effort: &Effort) -> Vec<usize> {
    let count = cover.costs.len();
    let columns = cover
        .columns
        .iter()
        .map(|rows| rows.iter().map(|row| row + count as u32).collect::<Vec<_>>());
    let neighbours: Lists = columns.chain(cover.rows.iter().map(<[u32]>::to_vec)).collect();
    let colours: Vec<u32> = (0..neighbours.len()).map(|vertex| u32::from(vertex < count)).collect();
    let limit = WorkLimit::new(SYMMETRY_PASSES * cover.size());
    let orbits =
        symmetry::orbits_among(&neighbours, &colours, |colour| colour == 1, &limit, effort.run);
    effort.spend(100 * cover.size());
    let mut free: Vec<usize> =
        (0..count).filter(|&column| decisions[column] == Decision::Free).collect();
    free.sort_by_key(|&column| orbits[column]);
    let merit = |orbit: &&[usize]| (orbit.len(), cover.columns.get(orbit[0]).len());
    free.chunk_by(|&a, &b| orbits[a] == orbits[b]).max_by_key(merit).unwrap_or_default().to_vec()
}
