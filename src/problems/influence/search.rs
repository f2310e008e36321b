//! The exact method: drop what the bound rules out, then branch on the largest gain.

use super::bound::relax;
use super::instance::{Influence, Target};
use super::model;
use super::paths::{Fate, Paths};
use super::quota::Quota;
use super::reduce::{fate, prepared, reduced};
use crate::mip::try_backend;
use crate::solve::Run;
use crate::{Error, Result};

const NODE_ROUNDS: usize = 12;
/// After passes over this many arcs the search counts as stalled.
const WORK: usize = 20_000_000;
/// A stalled search goes to a real MIP solver, if no more arcs than this are left.
const MIP_ARCS: usize = 300_000;
/// The search holds at most this many arcs along a branch.
const HELD_ARCS: usize = 20_000_000;

pub(super) fn solve(problem: &Influence, run: &Run) -> Result<()> {
    let paths = prepared(problem, run);
    run.phase("search");
    if run.settings.abilities().takes_over_searches
        && paths.arcs.len() <= MIP_ARCS
        && !search(problem, &paths, WORK, run)
    {
        try_backend(run, || model::optimise(problem, &reduced(problem, paths.clone(), run), run))?;
    }
    if run.should_stop() || search(problem, &paths, usize::MAX, run) {
        return Ok(());
    }
    Err(Error::TooLarge(
        "the search is too deep for its memory; try --method mip, or fewer --candidates".to_owned(),
    ))
}

/// Whether the search ended before it had used up its work or memory.
fn search(problem: &Influence, paths: &Paths, work_left: usize, run: &Run) -> bool {
    let mut search = Search {
        problem,
        removed: Vec::new(),
        cutoff: run.cutoff(),
        work_left,
        held_arcs: 0,
        nodes: 0,
        run,
    };
    search.visit(paths.clone(), paths.kept_without(&[]), &Quota::new(problem));
    run.count("nodes", search.nodes);
    if search.work_left > 0 {
        run.exhausted();
    }
    search.work_left > 0 || run.should_stop()
}

struct Search<'a> {
    problem: &'a Influence,
    removed: Vec<Target>,
    cutoff: f64,
    /// The search gives up at 0.
    work_left: usize,
    held_arcs: usize,
    nodes: usize,
    run: &'a Run,
}

impl Search<'_> {
    /// `kept` holds the shares that the bound starts from.
    fn visit(&mut self, mut paths: Paths, mut kept: Vec<f64>, quota: &Quota) {
        while self.work_left > 0 && !self.run.should_stop() {
            self.nodes += 1;
            let relaxation = relax(&paths, quota, &mut kept, self.cutoff, NODE_ROUNDS, self.run);
            self.work_left =
                self.work_left.saturating_sub((relaxation.passes + 3) * (paths.arcs.len() + 100));
            if self.removed.is_empty() {
                self.run.bound(relaxation.bound.min(self.cutoff));
            }
            if relaxation.bound > self.cutoff {
                return;
            }
            let rounded = quota.heaviest(&paths.targets, &relaxation.gains);
            if paths.influence_without(&rounded) <= self.cutoff {
                self.problem.offer(
                    self.removed.iter().copied().chain(paths.targets_of(&rounded)),
                    self.run,
                );
                self.cutoff = self.run.cutoff();
            }
            let cutoff = self.cutoff;
            let open =
                (0..kept.len()).filter(|&choice| fate(&relaxation, choice, cutoff) == Fate::Open);
            let branch = open.max_by(|&a, &b| relaxation.gains[a].total_cmp(&relaxation.gains[b]));
            let Some(branch) = branch.filter(|_| relaxation.bound <= cutoff) else { return };
            let child = |branch_fate: Fate, quota: &Quota| {
                let next = paths.decided(|choice| match choice {
                    _ if choice == branch => branch_fate,
                    _ if !quota.admits(paths.targets[choice]) => Fate::Kept,
                    _ => fate(&relaxation, choice, cutoff),
                });
                let inherited = next
                    .targets
                    .iter()
                    .map(|target| kept[paths.targets.partition_point(|old| old < target)]);
                (inherited.collect::<Vec<_>>(), next)
            };
            let mut rest = quota.clone();
            let target = paths.targets[branch];
            rest.take(target);
            let (shares, without) = child(Fate::Removed, &rest);
            (kept, paths) = child(Fate::Kept, quota);
            self.held_arcs += paths.arcs.len();
            if self.held_arcs > HELD_ARCS {
                self.work_left = 0;
            }
            self.removed.push(target);
            self.visit(without, shares, &rest);
            self.removed.pop();
            self.held_arcs -= paths.arcs.len();
        }
    }
}
