//! Proofs: a search over connected choices, partial cover as a relaxation, and the integer program.

use std::collections::BinaryHeap;

use super::goal::Reach;
use super::heuristics;
use super::reached::{Condensed, Layers, Reached};
use crate::Result;
use crate::base::Lists;
use crate::engines::branch_and_cut::{Relaxation, optimise};
use crate::engines::set_cover::{Cover, Found, Plan};
use crate::mip::{Model, try_backend};
use crate::problems::augment::arborescence::Arborescence;
use crate::problems::augment::contracted::NONE;
use crate::problems::augment::directed_cuts::DirectedCuts;
use crate::problems::augment::problem::{Augment, best_count};
use crate::solve::{Run, WorkLimit};

/// The arcs that the search, and then the relaxation, may visit before the back end is called.
const EFFORT: usize = 200_000_000;

pub(super) fn exact(problem: &Augment<Reach>, run: &Run) -> Result<()> {
    let condensed = begin(problem, run);
    let mut search = Search::new(problem, &condensed, run);
    // A short search settles small optima sooner than the local search ends.
    search.deepen(&WorkLimit::new(EFFORT / 100));
    polish(problem, &condensed, run);
    search.deepen(&WorkLimit::new(EFFORT));
    if !run.should_stop() && !problem.graph.is_directed() {
        relax_to_cover(problem, &condensed, run)?;
    }
    try_backend(run, || solve_model(problem, &condensed, run, cut_and_branch))?;
    search.deepen(&WorkLimit::unlimited());
    Ok(())
}

pub(super) fn mip(problem: &Augment<Reach>, run: &Run) -> Result<()> {
    let condensed = begin(problem, run);
    polish(problem, &condensed, run);
    solve_model(problem, &condensed, run, |tree, model, run| tree.solve(model, run))
}

pub(super) fn branch_and_cut(problem: &Augment<Reach>, run: &Run) -> Result<()> {
    let condensed = begin(problem, run);
    polish(problem, &condensed, run);
    solve_model(problem, &condensed, run, cut_and_branch)
}

fn polish(problem: &Augment<Reach>, condensed: &Condensed, run: &Run) {
    if run.settings.warm_start && !run.should_stop() {
        run.phase("heuristic");
        heuristics::polish(problem, condensed, run);
        run.phase("search");
    }
}

pub(super) fn model(problem: &Augment<Reach>, _: &Run) -> Result<Model> {
    let Condensed { graph, root, wanted, .. } = Condensed::new(problem);
    let (tree, model) = Arborescence::new(&graph, problem.graph.labels(), root, wanted)?;
    Ok(tree.with_flow(model))
}

fn begin(problem: &Augment<Reach>, run: &Run) -> Condensed {
    run.bound(problem.required.len() as f64);
    run.phase("reduce");
    let condensed = Condensed::new(problem);
    run.reduced("merged_vertices", problem.given.len() - condensed.graph.len());
    if run.settings.warm_start {
        run.phase("heuristic");
        heuristics::cover_greedily(problem, &condensed, run);
    }
    run.phase("search");
    condensed
}

/// All that a solution as good as the best can reach.
fn within_reach<'a>(condensed: &'a Condensed, run: &Run) -> (Reached<'a>, Layers) {
    let graph = &condensed.graph;
    let reached = Reached::new(condensed);
    let mut layers = Layers::new(graph);
    layers.explore(&reached, &vec![false; graph.len()], best_count(run) - graph.taken.len(), None);
    (reached, layers)
}

fn cut_and_branch(tree: &Arborescence, model: Model, run: &Run) -> Result<()> {
    let effort = &WorkLimit::unlimited();
    let mut cuts = DirectedCuts { tree, effort, run, round: |_: &[f64]| {}, pivots: 0 };
    optimise(&mut Relaxation::new(&model, run)?, &mut cuts, run)
}

/// Has `solve` work on the model of all that is within reach.
fn solve_model(
    problem: &Augment<Reach>,
    condensed: &Condensed,
    run: &Run,
    solve: fn(&Arborescence, Model, &Run) -> Result<()>,
) -> Result<()> {
    if run.should_stop() {
        return Ok(());
    }
    let (reached, layers) = within_reach(condensed, run);
    // All that is reached for nothing becomes the root, node 0.
    let mut group = vec![NONE; condensed.graph.len()];
    reached.nodes.iter().for_each(|&node| group[node as usize] = 0);
    layers
        .nodes
        .iter()
        .chain(&layers.passed)
        .zip(1..)
        .for_each(|(&node, number)| group[node as usize] = number);
    let graph = condensed.graph.merged(&group, 1 + layers.nodes.len() + layers.passed.len());
    let (tree, model) = Arborescence::new(&graph, problem.graph.labels(), 0, condensed.wanted)?;
    solve(&tree, model, run)
}

/// Without the need to be connected, a vertex covers itself and the active components beside it.
fn relax_to_cover(problem: &Augment<Reach>, condensed: &Condensed, run: &Run) -> Result<()> {
    let graph = &condensed.graph;
    let (reached, layers) = within_reach(condensed, run);
    let mut rows: Lists = layers.nodes.iter().map(|&node| [node]).collect();
    layers.passed.iter().for_each(|&node| {
        rows.push(graph.heads(node).iter().copied().filter(|&head| layers.depth(head) > 0))
    });
    let weights: Vec<f64> = layers
        .nodes
        .iter()
        .chain(&layers.passed)
        .map(|&node| graph.prizes[node as usize].into())
        .collect();
    let spare = weights.iter().sum::<f64>() - reached.missing() as f64;
    let report = |found: Found| match found {
        Found::Cover(nodes) => problem.offer(graph.solution(nodes), run),
        Found::Bound(bound) => run.bound(graph.taken.len() as f64 + bound),
    };
    let cover = Cover::weighted(vec![1.0; graph.len()], rows, weights, spare);
    cover.solve(Plan::Within(&WorkLimit::new(EFFORT)), &[], run, report).map(drop)
}

/// If the giant leads to more nodes than this, visiting them again for each of its neighbours takes
/// too long.
const MOST_BEYOND_GIANT: usize = 64;

struct Search<'a> {
    problem: &'a Augment<Reach>,
    run: &'a Run,
    reached: Reached<'a>,
    layers: Layers,
    dead: Vec<bool>,
    /// No solution has fewer free nodes.
    least: usize,
    nodes: usize,
}

impl<'a> Search<'a> {
    fn new(problem: &'a Augment<Reach>, condensed: &'a Condensed, run: &'a Run) -> Self {
        let (mut reached, layers) = within_reach(condensed, run);
        let (alone, beside, of_giant) = reached.gain_bounds();
        let least = activations(&layers, reached.missing(), |node| alone[node as usize])
            .max(activations(&layers, reached.missing().saturating_sub(of_giant), |node| {
                beside[node as usize]
            }))
            .max(beyond_active(&reached, &layers));
        Self {
            problem,
            run,
            reached,
            layers,
            dead: vec![false; condensed.graph.len()],
            least,
            nodes: 0,
        }
    }

    /// Rules out one size after another, until it finds a solution.
    fn deepen(&mut self, effort: &WorkLimit) {
        loop {
            self.run.bound((self.problem.required.len() + self.least) as f64);
            if !self.rules_out(self.least, effort) {
                break;
            }
            self.least += 1;
        }
        self.run.count("nodes", std::mem::take(&mut self.nodes));
    }

    /// Whether it was shown that `room` more nodes do not suffice.
    fn rules_out(&mut self, room: usize, effort: &WorkLimit) -> bool {
        if self.reached.missing() == 0 {
            self.problem
                .offer(self.reached.condensed.graph.solution(&self.reached.chosen()), self.run);
            return false;
        }
        let count = self.reached.nodes.len();
        let mut killed = Vec::new();
        let is_ruled_out = loop {
            if effort.is_over(self.run) {
                break false;
            }
            let Some(node) = self.branching_node(room, effort) else { break true };
            self.reached.add(node);
            let is_ruled_out = self.rules_out(room - 1, effort);
            self.reached.truncate(count);
            if !is_ruled_out {
                break false;
            }
            self.dead[node as usize] = true;
            killed.push(node);
        };
        killed.into_iter().for_each(|node| self.dead[node as usize] = false);
        is_ruled_out
    }

    /// The first step of the most rewarding path; `None` if the bounds show that `room` nodes are
    /// too few.
    fn branching_node(&mut self, room: usize, effort: &WorkLimit) -> Option<u32> {
        self.nodes += 1;
        let Self { reached, layers, .. } = self;
        effort.spend(
            layers.explore(reached, &self.dead, room, None) + std::mem::take(&mut reached.work),
        );
        let condensed = reached.condensed;
        let missing = reached.missing();
        let count = reached.nodes.len();
        if beyond_active(reached, layers) > layers.nodes.len().min(room) {
            return None;
        }
        // Granting the giant outright keeps it from being counted once for each of its neighbours.
        let mut beyond_giant = 0;
        if layers.depth(condensed.giant) > 0 {
            reached.add(condensed.giant);
            beyond_giant = reached.nodes.len() - count;
            let needed = activations(layers, reached.missing(), |node| reached.gain(node));
            reached.truncate(count);
            if needed > room {
                return None;
            }
        }
        if beyond_giant <= MOST_BEYOND_GIANT
            && activations(layers, missing, |node| reached.gain(node)) > room
        {
            return None;
        }
        let ratio = |node: u32| {
            layers.prizes[node as usize].min(missing) as f64 / layers.depth(node) as f64
        };
        layers
            .path(layers.nodes.iter().copied().max_by(|&a, &b| ratio(a).total_cmp(&ratio(b)))?)
            .last()
    }
}

/// The prize that is missing even with every active node of `layers`. Each free node is worth 1.
fn beyond_active(reached: &Reached, layers: &Layers) -> usize {
    let prizes =
        layers.passed.iter().map(|&node| reached.condensed.graph.prizes[node as usize] as usize);
    reached.missing().saturating_sub(prizes.sum())
}

/// The fewest nodes whose gains add up to `missing`, where the i-th must be in one of the first i
/// layers.
fn activations(layers: &Layers, mut missing: usize, mut gain: impl FnMut(u32) -> usize) -> usize {
    let mut waiting = layers.nodes.iter().copied().peekable();
    let mut gains = BinaryHeap::new();
    let mut count = 0;
    while missing > 0 {
        count += 1;
        gains.extend(
            std::iter::from_fn(|| waiting.next_if(|&node| layers.depth(node) <= count))
                .map(&mut gain),
        );
        let Some(best) = gains.pop() else { return usize::MAX };
        missing = missing.saturating_sub(best);
    }
    count
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::problems::testing::{graphs, instance, prepared, seeded, solve};

    proptest! {
        #![proptest_config(seeded(200))]

        /// `exact` settles small instances before it gets this far.
        #[test]
        fn the_cover_relaxation_is_a_bound(
            graph in graphs(12..=12, false, &[]),
            active in prop::collection::vec(prop::bool::weighted(0.3), 12),
            count in 2..=12_usize,
        ) {
            let problem =
                || Augment::new(graph.clone(), active.clone(), &[0], 1, Reach { source: 0, count });
            let Some(optimum) = solve(&instance(problem()), "brute-force").objective else {
                return Ok(());
            };
            let (problem, run) = prepared(problem(), true);
            let condensed = Condensed::new(&problem);
            if Reached::new(&condensed).missing() > 0 {
                relax_to_cover(&problem, &condensed, &run).unwrap();
                prop_assert!(run.progress().bound.is_some_and(|bound| bound <= optimum));
            }
        }
    }
}
