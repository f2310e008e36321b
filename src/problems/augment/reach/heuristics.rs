//! The paper's algorithm and baseline, and a local search.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::goal::Reach;
use super::reached::{Condensed, Layers, Reached};
use crate::Result;
use crate::graph::Vertex;
use crate::graph::paths::{UNREACHED, hops};
use crate::problems::augment::problem::{Augment, marked};
use crate::solve::{Random, Run, WorkLimit};

pub(super) fn specialized(problem: &Augment<Reach>, run: &Run) -> Result<()> {
    run.phase("heuristic");
    cover_greedily(problem, &Condensed::new(problem), run);
    Ok(())
}

/// A vertex costs the activations on a best path to it. Half-weighting gives those costs, and so do
/// the layers.
pub(super) fn cover_greedily(problem: &Augment<Reach>, condensed: &Condensed, run: &Run) {
    let mut reached = Reached::new(condensed);
    let mut layers = Layers::new(&condensed.graph);
    layers.explore(&reached, &vec![false; condensed.graph.len()], usize::MAX, None);
    let mut queue = reached.ranking(&layers);
    while reached.missing() > 0
        && !run.should_stop()
        && let Some((node, _)) =
            queue.pop(|node| reached.gain(node) as f64 / layers.depth(node) as f64)
    {
        let path: Vec<u32> =
            layers.path(node).take_while(|&node| !reached.contains[node as usize]).collect();
        path.into_iter().for_each(|node| reached.add(node));
    }
    problem.offer(condensed.graph.solution(&reached.chosen()), run);
}

pub(super) fn heuristic(problem: &Augment<Reach>, run: &Run) -> Result<()> {
    let condensed = Condensed::new(problem);
    run.phase("heuristic");
    cover_greedily(problem, &condensed, run);
    polish(problem, &condensed, run);
    Ok(())
}

pub(super) fn polish(problem: &Augment<Reach>, condensed: &Condensed, run: &Run) {
    let size = condensed.graph.size();
    improve(problem, condensed, &WorkLimit::new((size * size.min(5000)).min(200_000_000)), run);
}

/// Cuts some branches off the best solution and regrows it, accepting all that is no larger.
fn improve(problem: &Augment<Reach>, condensed: &Condensed, effort: &WorkLimit, run: &Run) {
    let graph = &condensed.graph;
    let best = marked(problem.given.len(), &run.best_singles());
    let on: Vec<bool> = graph.vertices.iter().map(|&vertex| best[vertex as usize]).collect();
    let mut current = Reached::through(condensed, &on).chosen();
    let mut random = run.random(0);
    let mut layers = Layers::new(graph);
    while !current.is_empty() && !effort.is_over(run) {
        let mut kept = current.clone();
        let cuts = random.random_range(1..=kept.len().min(4));
        let cut: Vec<u32> =
            (0..cuts).map(|_| kept.swap_remove(random.random_range(0..kept.len()))).collect();
        let mut reached = Reached::through(condensed, &marked(graph.len(), &kept));
        let dead = marked(graph.len(), &cut[..random.random_range(0..=1)]);
        regrow(&mut reached, &mut layers, &dead, current.len(), &mut random, effort, run);
        effort.spend(reached.work + graph.len() / 8);
        if reached.missing() == 0 {
            let chosen = reached.chosen();
            if chosen.len() < current.len() {
                problem.offer(graph.solution(&chosen), run);
            }
            current = chosen;
        }
    }
}

/// Adds the path with the most prize for each activation, until there is enough or `most` nodes are
/// chosen.
fn regrow(
    reached: &mut Reached,
    layers: &mut Layers,
    dead: &[bool],
    most: usize,
    random: &mut Random,
    effort: &WorkLimit,
    run: &Run,
) {
    let mut room = most - reached.chosen().len();
    while reached.missing() > 0 && !effort.is_over(run) {
        effort.spend(layers.explore(reached, dead, room, Some(random)));
        let ratio = |node: u32| {
            layers.prizes[node as usize].min(reached.missing()) as f64 / layers.depth(node) as f64
        };
        let Some(best) =
            layers.nodes.iter().copied().max_by(|&a, &b| ratio(a).total_cmp(&ratio(b)))
        else {
            return;
        };
        room -= layers.depth(best);
        layers.path(best).for_each(|node| reached.add(node));
    }
}

/// Adds a shortest path to one random vertex after another, until those paths hold enough vertices.
pub(super) fn baseline(problem: &Augment<Reach>, run: &Run) -> Result<()> {
    run.phase("heuristic");
    let Augment { graph, goal, given, .. } = problem;
    let distances = hops(graph.outgoing(), &[goal.source], |_, _| true);
    let through_active = hops(graph.outgoing(), &[goal.source], |head, _| given[head as usize]);
    let mut is_held: Vec<bool> = through_active.iter().map(|&hops| hops != UNREACHED).collect();
    let mut count = is_held.iter().filter(|&&is_held| is_held).count();
    let mut targets: Vec<Vertex> =
        graph.vertices().filter(|&vertex| distances[vertex as usize] != UNREACHED).collect();
    targets.shuffle(&mut run.random(0));
    for mut vertex in targets {
        if count >= goal.count {
            break;
        }
        while !std::mem::replace(&mut is_held[vertex as usize], true) {
            count += 1;
            let is_nearer =
                |tail: &&Vertex| distances[**tail as usize] < distances[vertex as usize];
            vertex = *graph
                .incoming()
                .neighbours(vertex)
                .iter()
                .find(is_nearer)
                .expect("the source is held");
        }
    }
    problem.offer(graph.vertices().filter(|&vertex| is_held[vertex as usize]), run);
    Ok(())
}
