//! Depth-first branch and bound, with reductions, Lagrangian fixing and components at every node.

use std::sync::Mutex;

use super::part::Part;
use super::{Fate, Found, Relaxation};
use crate::Result;
use crate::base::memory;
use crate::base::notes::lock;
use crate::solve::{Run, Step, WorkLimit};

/// Steps of the ascent at a node, which starts from its parent's multipliers.
const NODE_ROUNDS: usize = 60;

/// The best cover and bound of one instance.
pub(super) struct Best<'a> {
    step: Step,
    state: Mutex<State>,
    report: &'a (dyn Fn(Found) + Sync),
}

struct State {
    cover: Vec<u32>,
    cost: f64,
    bound: f64,
}

impl<'a> Best<'a> {
    /// Starts with a cover of the open rows of `part`.
    pub fn new(part: &Part, start: &[u32], report: &'a (dyn Fn(Found) + Sync)) -> Self {
        let state = Mutex::new(State { cover: Vec::new(), cost: f64::INFINITY, bound: 0.0 });
        let best = Self { step: Step::of(part.cover.costs.iter().copied()), state, report };
        best.offer(part, start);
        best
    }

    pub fn cover(&self) -> Vec<u32> {
        lock(&self.state).cover.clone()
    }

    pub fn cost(&self) -> f64 {
        lock(&self.state).cost
    }

    pub fn bound(&self) -> f64 {
        lock(&self.state).bound
    }

    /// A better cover costs at most this.
    pub fn cutoff(&self) -> f64 {
        self.step.cutoff(self.cost())
    }

    pub fn is_proven(&self) -> bool {
        self.bound() >= self.cost()
    }

    /// Offers the taken columns of `part` with these open ones.
    pub fn offer(&self, part: &Part, columns: &[u32]) {
        let cost = part.taken_cost + part.cover.cost(columns);
        let mut state = lock(&self.state);
        if cost < state.cost {
            state.cover = part.completed(columns);
            state.cost = cost;
            (self.report)(Found::Cover(&state.cover));
        }
    }

    /// Records that no cover that is better than the best costs less than `bound`.
    pub fn raise(&self, bound: f64) {
        let bound = if bound > self.cutoff() { self.cost() } else { bound };
        let mut state = lock(&self.state);
        if bound > state.bound {
            state.bound = bound;
            (self.report)(Found::Bound(bound));
        }
    }

    /// Bounds `part` and rounds its relaxed solution. The bound includes what is taken.
    pub fn relax(&self, part: &mut Part, rounds: usize, run: &Run) -> Relaxation {
        let mut relaxation =
            part.cover.relax(&mut part.duals, self.cutoff() - part.taken_cost, rounds, run);
        relaxation.bound += part.taken_cost;
        if relaxation.bound <= self.cutoff() && !run.should_stop() {
            self.offer(part, &part.cover.rounded(&part.duals.primal));
        }
        relaxation
    }
}

pub(super) struct Search<'a> {
    run: &'a Run,
    effort: &'a WorkLimit,
    /// The size of the parts on the stack.
    held: usize,
    pub nodes: usize,
}

impl<'a> Search<'a> {
    pub fn new(run: &'a Run, effort: &'a WorkLimit) -> Self {
        Self { run, effort, held: 0, nodes: 0 }
    }

    /// Searches `part`, which holds a cover better than the best if there is one.
    /// If effort or time run out, it returns what is left, for which the same is true.
    pub fn finish(&mut self, part: Part, best: &Best) -> Result<Option<Part>> {
        let left = self.explore(part, best, true)?;
        if left.is_none() {
            best.raise(f64::INFINITY);
        }
        Ok(left)
    }

    fn explore(&mut self, part: Part, best: &Best, is_root: bool) -> Result<Option<Part>> {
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
            if self.effort.is_over(self.run) {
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
            let mut fates = relaxation.fates(best.cutoff());
            let fixed = fates.iter().filter(|&&fate| fate != Fate::Open).count();
            if 5 * fixed < fates.len() {
                let column = branching_column(&part, &fates);
                fates[column] = Fate::Taken;
                if let Some(child) = part.restricted(&fates)
                    && !self.descend(child, best)?
                {
                    return Ok(Some(part));
                }
                fates[column] = Fate::Dropped;
            }
            next = part.restricted(&fates);
        }
        Ok(None)
    }

    /// Whether `child` was searched to the end.
    fn descend(&mut self, child: Part, best: &Best) -> Result<bool> {
        const BYTES_PER_ENTRY: f64 = 16.0;
        let size = child.cover.size();
        self.held += size;
        // Asks for as much again as the stack holds.
        memory::require(
            BYTES_PER_ENTRY * self.held as f64,
            "a deeper search",
            "try --method heuristic",
        )?;
        let left = self.explore(child, best, false)?;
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
            let best =
                Best::new(&component, &component.cover.rounded(&component.duals.primal), &|_| {});
            if !self.descend(component, &best)? {
                return Ok(None);
            }
            largest.taken.extend(best.cover());
            largest.taken_cost += best.cost();
        }
        Ok(Some(largest))
    }
}

/// The open column on which the relaxation wavers most, weighed by what is at stake.
fn branching_column(part: &Part, fates: &[Fate]) -> usize {
    let stake = |column: usize| {
        let primal = part.duals.primal[column].clamp(1e-3, 1.0 - 1e-3);
        primal
            * (1.0 - primal)
            * part.cover.costs[column]
            * part.cover.columns.get(column).len() as f64
    };
    let open = (0..fates.len()).filter(|&column| fates[column] == Fate::Open);
    open.map(|column| (stake(column), column))
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .expect("a column is open")
        .1
}
