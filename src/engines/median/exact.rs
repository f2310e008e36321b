//! The proofs that start from the root, and the heuristic that is their first half.

use std::ops::ControlFlow;

use super::greedy;
use super::instance::Median;
use super::root::{MOST_ROUNDS, QUICK_ROUNDS, Root};
use crate::Result;
use crate::engines::branch_and_cut;
use crate::engines::costs::Site;
use crate::engines::select::{self, Goal};
use crate::solve::Run;

/// With this many members and no more clients for each, rows are short and the gap is spread over
/// many regions. A simplex method then takes over after this many nodes.
const MANY_MEMBERS: usize = 30;
const FEW_CLIENTS_EACH: usize = 60;
const NODES_BEFORE_LP: usize = 10;

pub(crate) fn heuristic(median: &Median, run: &Run) -> Result<()> {
    let Some(mut root) = Root::begin(median, true, run)? else { return Ok(()) };
    if run.best_objective().is_none() {
        greedy::run(median, run);
    }
    root.raise_bound(QUICK_ROUNDS, QUICK_ROUNDS)
}

/// First-order steps and their own tree for any k sites, and branch-and-cut for all else.
pub(crate) fn exact(median: &Median, run: &Run) -> Result<()> {
    if greedy::is_single(median, run) {
        greedy::best_single(median, run);
        return Ok(());
    }
    let Some(mut root) = Root::begin(median, run.settings.warm_start, run)? else { return Ok(()) };
    run.phase("bound");
    root.converge()?;
    if !begin_search(&mut root) {
        return Ok(());
    }
    if !root.uses_lp && run.best_objective().is_some() {
        search(&mut root)?;
    }
    search_on_lp(&mut root)
}

/// GROVER on a warm linear program.
pub(crate) fn on_lp(median: &Median, run: &Run) -> Result<()> {
    let Some(mut root) = Root::begin(median, run.settings.warm_start, run)? else { return Ok(()) };
    if run.settings.warm_start && !root.uses_lp {
        root.raise_bound(QUICK_ROUNDS, QUICK_ROUNDS)?;
    }
    run.phase("bound");
    root.turn_to_lp();
    root.raise_bound(0, MOST_ROUNDS)?;
    if begin_search(&mut root) { search_on_lp(&mut root) } else { Ok(()) }
}

/// The radii of the best bound at the root, for all candidates. `None` if the run ends before it
/// has any.
pub(crate) fn root_radii(median: &Median, run: &Run) -> Result<Option<Vec<f64>>> {
    let Some(mut root) = Root::begin(median, true, run)? else { return Ok(None) };
    root.fixes = false;
    root.converge()?;
    Ok(Some(root.radii))
}

/// Drops all that the multipliers rule out. False if that ends the run.
pub(super) fn begin_search(root: &mut Root) -> bool {
    let run = root.run;
    if !run.should_stop() && run.best_objective().is_some() {
        root.price(false, true);
    }
    if run.should_stop() {
        return false;
    }
    root.look_at_best();
    run.phase("search");
    run.record("live_candidates", root.live.len());
    true
}

fn search_on_lp(root: &mut Root) -> Result<()> {
    let run = root.run;
    if run.should_stop() {
        return Ok(());
    }
    root.look_at_best();
    let live = root.live.clone();
    let Some((mut master, mut lp)) = root.master(&live)? else { return Ok(()) };
    branch_and_cut::optimise(&mut lp, &mut master, run)
}

/// With these caps, one swap away from the best group is still scored exactly, or nearly so.
fn search_caps(root: &Root) -> Vec<f64> {
    let Root { median, strides, nearest, .. } = root;
    if !strides.is_discrete {
        return root.caps_for_swaps();
    }
    let least = root.caps_beyond_group();
    median.limited(|client| {
        let least = least[client];
        let second = nearest.second[client];
        if second < median.far {
            least.max(second.min(strides.beyond(client, least)))
        } else {
            least
        }
    })
}

/// Searches the live sites, and again with wider caps if a cap makes a group look better than it
/// is. It gives up on a group that fails a client without demand, which no cap can rule out,
/// and where an LP does better.
fn search(root: &mut Root) -> Result<()> {
    let median = root.median;
    let run = root.run;
    let live = root.live.clone();
    let mut caps = search_caps(root);
    let is_crowded =
        median.budget >= MANY_MEMBERS && median.demands.len() <= FEW_CLIENTS_EACH * median.budget;
    let node_limit = if is_crowded && run.settings.abilities().takes_over_searches {
        NODES_BEFORE_LP
    } else {
        usize::MAX
    };
    while !run.should_stop() {
        run.count("searches", 1);
        let (is_through, ending) = if root.strides.is_discrete {
            let Some((covering, point)) = root.covering(&live, &caps)? else { break };
            let mut goal = BetterGroup {
                root,
                live: &live,
                constant: covering.constant,
                caps: &mut caps,
                ending: Ending::GaveUp,
                node_limit: usize::MAX,
            };
            (
                select::search(covering.coverage.form(median.budget), point, &mut goal, run),
                goal.ending,
            )
        } else {
            let Some((form, point)) = root.assignment(&live, &caps)? else { break };
            caps = root.table.reach().to_vec();
            let mut goal = BetterGroup {
                root,
                live: &live,
                constant: median.safe_constant(),
                caps: &mut caps,
                ending: Ending::GaveUp,
                node_limit,
            };
            (select::search(form, point, &mut goal, run), goal.ending)
        };
        match ending {
            _ if is_through => run.exhausted(),
            Ending::Widened => {}
            Ending::GaveUp => {
                begin_search(root);
                break;
            }
        }
    }
    Ok(())
}

/// Why a search did not get through.
#[derive(Clone, Copy)]
enum Ending {
    Widened,
    GaveUp,
}

struct BetterGroup<'a> {
    root: &'a Root<'a>,
    live: &'a [Site],
    constant: f64,
    caps: &'a mut [f64],
    ending: Ending,
    node_limit: usize,
}

impl Goal for BetterGroup<'_> {
    fn cutoff(&self) -> f64 {
        self.root.cutoff() - self.constant
    }

    fn found(&mut self, columns: &[u32], loss: f64) -> ControlFlow<()> {
        let Root { median, strides, run, .. } = self.root;
        let group: Vec<Site> = columns.iter().map(|&column| self.live[column as usize]).collect();
        let total = median.offer(&group, run);
        if loss > self.cutoff() {
            return ControlFlow::Continue(());
        }
        let distances = median.distances(&group);
        let needed = median.limited(|client| match distances[client] {
            f64::INFINITY => median.far.max(self.root.penalty() / median.demands[client]),
            distance => distance,
        });
        let generous = median.limited(|client| strides.beyond(client, needed[client]));
        let mut is_widened = false;
        for (client, cap) in
            self.caps.iter_mut().enumerate().filter(|(client, cap)| **cap < needed[*client])
        {
            *cap = generous[client];
            is_widened = true;
        }
        if !is_widened && total.is_finite() {
            return ControlFlow::Continue(());
        }
        self.ending = if is_widened { Ending::Widened } else { Ending::GaveUp };
        ControlFlow::Break(())
    }

    fn bound(&mut self, loss: f64) {
        self.root.median.report(self.constant + loss, self.root.run);
    }

    fn node_limit(&self) -> usize {
        self.node_limit
    }
}
