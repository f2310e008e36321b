//! The exact method: drop what the bound rules out, then branch on the largest gain.

use super::bound::relax;
use super::instance::{Influence, Target};
use super::model;
use super::quota::{Limits, Quota};
use super::reduce::{Residual, prepared, reduced};
use crate::Result;
use crate::base::memory;
use crate::engines::budget::{Decision, Fit};
use crate::engines::depth_first::{self, Worker};
use crate::mip::try_backend;
use crate::solve::{Run, WorkLimit};

const NODE_ROUNDS: usize = 12;
/// After passes over this many arcs the search counts as stalled.
const WORK: usize = 20_000_000;
/// Beside those of its bound, a node costs this many passes, and each pass this many more arcs.
const NODE_PASSES: usize = 3;
const PASS_OVERHEAD: usize = 100;
/// A stalled search goes to a real MIP solver, if no more arcs than this are left.
const MIP_ARCS: usize = 300_000;
/// The nodes below this many branchings are shared out among the threads.
const SHARED_DEPTH: usize = 7;

pub(super) fn solve(problem: &Influence, run: &Run) -> Result<()> {
    let mut residual = prepared(problem, run);
    run.phase("search");
    let walk = |residual: &Residual, work: &WorkLimit, worker: &mut Worker| {
        let kept = residual.paths.kept_without(&[]);
        let root = Node { residual: residual.clone(), kept, quota: Quota::new(problem), depth: 0 };
        Search { problem, work, run }.visit(root, true, worker)
    };
    if run.settings.abilities().takes_over_searches && residual.paths.arcs.len() <= MIP_ARCS {
        let work = WorkLimit::new(WORK);
        depth_first::alone(run, |worker| walk(&residual, &work, worker))?;
        if !work.is_over(run) {
            run.exhausted();
        } else if !run.should_stop() {
            residual = reduced(problem, residual, run);
            try_backend(run, || model::optimise(problem, &residual, run))?;
        }
    }
    depth_first::search_in_passes(run, |worker| walk(&residual, &WorkLimit::unlimited(), worker))
}

#[derive(Clone)]
struct Node<'a> {
    residual: Residual,
    /// The shares that the bound starts from.
    kept: Vec<f64>,
    quota: Quota<'a>,
    depth: usize,
}

struct Search<'a> {
    problem: &'a Influence,
    work: &'a WorkLimit,
    run: &'a Run,
}

impl<'a> Search<'a> {
    /// `is_last` says that nothing outside this node is still open.
    fn visit(&self, mut node: Node<'a>, mut is_last: bool, worker: &mut Worker) -> Result<()> {
        while !self.work.is_over(self.run) {
            if node.depth >= SHARED_DEPTH && worker.is_in_shared_top() {
                return worker.subtree(|worker| self.visit(node.clone(), false, worker));
            }
            worker.nodes += 1;
            let Residual { paths, idle } = &node.residual;
            let limits = node.quota.limits(&paths.targets, idle, self.run);
            let relaxed =
                relax(paths, &limits, &mut node.kept, worker.cutoff(), NODE_ROUNDS, self.run);
            let passes = NODE_PASSES + relaxed.as_ref().map_or(0, |relaxed| relaxed.passes);
            self.work.spend(passes * (paths.arcs.len() + idle.len() + PASS_OVERHEAD));
            let Some(relaxed) = relaxed.filter(|relaxed| relaxed.bound <= worker.cutoff()) else {
                break;
            };
            if is_last {
                worker.bound(relaxed.bound);
            }
            if !self.round(&node, &limits, &relaxed.gains, worker)
                || relaxed.bound > worker.cutoff()
            {
                break;
            }
            let cutoff = worker.cutoff();
            let decide = |choice: usize| relaxed.decision(choice, cutoff);
            let open = (0..node.kept.len()).filter(|&choice| decide(choice) == Decision::Free);
            let best = open.max_by(|&a, &b| relaxed.gains[a].total_cmp(&relaxed.gains[b]));
            let Some(target) = best.map(|choice| paths.targets[choice]).or(idle.first().copied())
            else {
                self.offer(paths.influence_without(&[]), &node.quota.taken, worker);
                break;
            };
            memory::require(
                60.0 * paths.arcs.len() as f64,
                "the next step of the search",
                "try --method mip, or fewer --candidates",
            )?;
            let without =
                node.quota.admits(target).then(|| self.child(&node, target, Decision::In, decide));
            node = self.child(&node, target, Decision::Out, decide);
            is_last &= !worker.is_in_shared_top();
            without.map(|without| self.visit(without, false, worker)).transpose()?;
        }
        Ok(())
    }

    /// Offers the choice with the largest gains, and says whether the node may have a solution.
    fn round(&self, node: &Node, limits: &Limits, gains: &[f64], worker: &mut Worker) -> bool {
        let paths = &node.residual.paths;
        let mut targets = Vec::new();
        let mut choices = Vec::new();
        if self.run.requirements.is_empty() {
            choices = node.quota.heaviest(&paths.targets, gains);
            targets.extend(node.quota.taken.iter().copied().chain(paths.targets_of(&choices)));
        } else {
            let places = match limits.fit(gains) {
                Fit::Found(places) => places.into_iter().map(|place| place as usize),
                Fit::Impossible => return false,
                Fit::Unknown => return true,
            };
            targets.extend(places.clone().map(|place| limits.targets[place]));
            choices.extend(places.filter(|&place| place < gains.len()));
        }
        self.offer(paths.influence_without(&choices), &targets, worker);
        true
    }

    fn offer(&self, influence: f64, targets: &[Target], worker: &mut Worker) {
        if influence <= worker.cutoff() {
            worker.offer(&self.problem.items(targets.iter().copied()));
        }
    }

    /// The node after a `decision` on `target`, and those on the other choices that `decide` makes.
    fn child(
        &self,
        node: &Node<'a>,
        target: Target,
        decision: Decision,
        decide: impl Fn(usize) -> Decision,
    ) -> Node<'a> {
        let Residual { paths: old, idle } = &node.residual;
        let mut quota = node.quota.clone();
        if decision == Decision::In {
            quota.take(target);
        }
        let is_open = |other: Target| other != target && quota.admits(other);
        let decide = |choice: usize| match old.targets[choice] {
            other if is_open(other) => decide(choice),
            other if other == target => decision,
            _ => Decision::Out,
        };
        let paths = old.decided(decide);
        let inherited =
            |target: &Target| node.kept[old.targets.partition_point(|old| old < target)];
        let kept = paths.targets.iter().map(inherited).collect();
        let free = (0..old.targets.len()).filter(|&choice| decide(choice) == Decision::Free);
        let open = free
            .map(|choice| old.targets[choice])
            .chain(idle.iter().copied().filter(|&other| is_open(other)));
        let idle = self.problem.needed_beside(&paths.targets, open, self.run);
        Node { residual: Residual { paths, idle }, kept, quota, depth: node.depth + 1 }
    }
}
