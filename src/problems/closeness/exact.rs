//! The default method, and the heuristic that is its first half.

use std::ops::ControlFlow;

use super::lagrangian::{Progress, Root};
use super::nearest::Nearest;
use super::sites::{Reductions, Sites};
use super::{Closeness, greedy};
use crate::Result;
use crate::engines::select::{self, Goal};
use crate::graph::Vertex;
use crate::solve::Run;

/// Rounds whose pricing is limited, so that a large graph has a good group early.
const QUICK_ROUNDS: usize = 8;
const MOST_ROUNDS: usize = 60;

pub(super) fn heuristic(problem: &Closeness, run: &Run) -> Result<()> {
    let sites = Sites::new(problem, Reductions::DominationAndAbsorption, run);
    if let Some(mut root) = begin(&sites, true, run)? {
        for _ in 0..QUICK_ROUNDS {
            if root.round(true)? != Progress::Improving {
                break;
            }
        }
    }
    Ok(())
}

pub(super) fn exact(problem: &Closeness, run: &Run) -> Result<()> {
    let sites = Sites::new(problem, Reductions::DominationAndAbsorption, run);
    if sites.budget == 1 {
        return greedy::best_single(&sites, run);
    }
    let Some(mut root) = begin(&sites, run.settings.warm_start, run)? else { return Ok(()) };
    run.phase("bound");
    for round in 0..MOST_ROUNDS {
        if root.round(round < QUICK_ROUNDS)? != Progress::Improving {
            break;
        }
    }
    if !run.should_stop() {
        root.price(false, true);
    }
    if run.should_stop() {
        return Ok(());
    }
    run.phase("search");
    run.record("live_candidates", root.live.len());
    if root.prefers_assignment() {
        search_assignment(&mut root, run)
    } else {
        search_covering(&mut root, run)
    }
}

/// Finds a first group and first multipliers. `None` if that ends the run.
fn begin<'a>(sites: &'a Sites, greedily: bool, run: &'a Run) -> Result<Option<Root<'a>>> {
    run.phase("heuristic");
    sites.offer(&sites.first_group(&sites.candidates), run);
    run.bound(sites.constant * (1.0 - 1e-10));
    if sites.budget == 0 || sites.budget == sites.candidates.len() {
        run.exhausted();
    }
    if run.should_stop() {
        return Ok(None);
    }
    let mut root = Root::new(sites, run);
    if greedily {
        root.find_first_group()?;
    }
    root.start_multipliers();
    Ok(Some(root))
}

fn search_assignment(root: &mut Root, run: &Run) -> Result<()> {
    let live = root.live.clone();
    if let Some((form, point)) = root.assignment(&live)?.filter(|_| !run.should_stop())
        && select::search(
            form,
            point,
            &mut BetterGroup { root, live: &live, constant: root.sites.constant, caps: &mut [] },
            run,
        )
    {
        run.exhausted();
    }
    Ok(())
}

/// Searches the covering form of the live candidates, and again with wider caps if a cap misleads
/// it.
fn search_covering(root: &mut Root, run: &Run) -> Result<()> {
    let sites = root.sites;
    let live = root.live.clone();
    // With these caps, one swap away from the best group is still scored exactly.
    let nearest = Nearest::new(sites, &root.best_group());
    let mut caps = root.limited(|vertex| {
        let least = root
            .beyond(nearest.first[vertex].max(root.multipliers.radii[vertex] - 0.2 * root.stride));
        if nearest.second[vertex] < sites.far {
            least.max(nearest.second[vertex].min(root.beyond(least)))
        } else {
            least
        }
    });
    while !run.should_stop() {
        let Some((covering, point)) = root.covering(&live, &caps)? else { break };
        run.count("searches", 1);
        let mut goal =
            BetterGroup { root, live: &live, constant: covering.constant, caps: &mut caps };
        if select::search(covering.coverage.form(sites.budget), point, &mut goal, run) {
            run.exhausted();
            break;
        }
    }
    Ok(())
}

struct BetterGroup<'a> {
    root: &'a Root<'a>,
    live: &'a [Vertex],
    constant: f64,
    /// Empty in a form without caps.
    caps: &'a mut [f64],
}

impl Goal for BetterGroup<'_> {
    fn cutoff(&self) -> f64 {
        self.root.cutoff() - self.constant
    }

    fn found(&mut self, columns: &[u32], loss: f64) -> ControlFlow<()> {
        self.root.offer(self.live, columns);
        if loss > self.cutoff() {
            return ControlFlow::Continue(());
        }
        let group: Vec<Vertex> = columns.iter().map(|&column| self.live[column as usize]).collect();
        let distances = self.root.sites.distances(&group);
        let mut widened = false;
        let needed = self.root.limited(|vertex| distances[vertex].min(self.root.sites.far));
        let generous = self.root.limited(|vertex| self.root.beyond(needed[vertex]));
        for (vertex, cap) in
            self.caps.iter_mut().enumerate().filter(|(vertex, cap)| **cap < needed[*vertex])
        {
            *cap = generous[vertex];
            widened = true;
        }
        if widened { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn bound(&mut self, loss: f64) {
        self.root.report(self.constant + loss);
    }
}
