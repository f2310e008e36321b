//! The paper's universal search: a depth-first walk that follows a goal's `next` and rejects it
//! only a few times.

use std::time::Duration;

use serde_json::json;

use super::problem::{Augment, Goal};
use crate::Result;
use crate::graph::paths::Frontier;
use crate::graph::{Graph, Vertex};
use crate::problems::Method;
use crate::solve::Run;

impl<G: Goal> Augment<G> {
    pub(super) const UNIVERSAL: Method<Self> = Method::heuristic(
        "universal",
        "anytime search with at most --deaths rejected suggestions a branch",
        |problem, run| problem.search(problem.deaths, run),
    );
    pub(super) const FIRST: Method<Self> =
        Method::heuristic("first", "the first solution of the universal search", |problem, run| {
            problem.search(0, run)
        });

    pub(super) fn search(&self, most_deaths: usize, run: &Run) -> Result<()> {
        run.phase("search");
        let began = run.elapsed();
        self.walk(most_deaths, None, G::guide(self), began, run);
        Ok(())
    }

    /// Follows `next`, with a `forced` vertex in every solution. The times of the improvements
    /// count from when the method `began`.
    pub(super) fn walk(
        &self,
        most_deaths: usize,
        forced: Option<Vertex>,
        mut next: impl FnMut(&[bool], &[bool]) -> Option<Vertex>,
        began: Duration,
        run: &Run,
    ) {
        let mut on = self.given.clone();
        let forced = forced.filter(|&vertex| !std::mem::replace(&mut on[vertex as usize], true));
        let fixed = self.required.len() + usize::from(forced.is_some());
        let mut trace = Vec::new();
        let mut dead = vec![false; self.given.len()];
        // The branching vertices from the root to the current node.
        let mut path: Vec<Vertex> = Vec::new();
        let mut deaths = 0;
        let mut best = usize::MAX;
        let mut nodes = 0;
        let mut is_complete = forced.is_none();
        'walk: while !run.should_stop() {
            nodes += 1;
            let alive = path.len() - deaths;
            // A dead branch has the vertices of its parent, which failed.
            let is_new = path.last().is_none_or(|&vertex| on[vertex as usize]);
            if is_new && self.holds(&on) {
                best = alive;
                trace.push(((run.elapsed() - began).as_secs_f64(), fixed + alive));
                run.record("first_seconds", trace[0].0);
                run.record("trace", json!(trace));
                self.offer(
                    path.iter().copied().filter(|&vertex| on[vertex as usize]).chain(forced),
                    run,
                );
            } else if alive + 1 < best
                && let Some(vertex) = next(&on, &dead)
            {
                on[vertex as usize] = true;
                path.push(vertex);
                continue;
            }
            while let Some(vertex) = path.pop() {
                if std::mem::take(&mut dead[vertex as usize]) {
                    deaths -= 1;
                    continue;
                }
                on[vertex as usize] = false;
                if path.len() - deaths + 1 >= best {
                    continue;
                }
                if deaths == most_deaths {
                    is_complete = false;
                    continue;
                }
                dead[vertex as usize] = true;
                deaths += 1;
                path.push(vertex);
                continue 'walk;
            }
            if is_complete {
                run.exhausted();
            }
            break;
        }
        run.count("nodes", nodes);
    }
}

/// A shortest path from a vertex to a target.
#[derive(Clone, Copy)]
pub(super) struct Route {
    /// Infinite if there is none.
    pub length: f64,
    /// How many of its vertices are off.
    pub off: u32,
    /// Its second vertex.
    pub next: Vertex,
}

/// For each vertex, a shortest path to `target` that avoids the dead.
pub(super) fn routes_to(graph: &Graph, target: Vertex, on: &[bool], dead: &[bool]) -> Vec<Route> {
    let mut routes =
        vec![Route { length: f64::INFINITY, off: 0, next: target }; graph.vertex_count()];
    let mut frontier = Frontier::default();
    routes[target as usize].length = 0.0;
    frontier.push(0.0, target);
    while let Some((length, head)) = frontier.pop() {
        let rest = routes[head as usize];
        if length > rest.length {
            continue;
        }
        for (tail, edge) in graph.incoming().arcs(head).filter(|&(tail, _)| !dead[tail as usize]) {
            let length = length + graph.length(edge);
            let off = rest.off + u32::from(!on[tail as usize]);
            let known = routes[tail as usize];
            if (length, off) < (known.length, known.off) {
                routes[tail as usize] = Route { length, off, next: head };
                if length < known.length {
                    frontier.push(length, tail);
                }
            }
        }
    }
    routes
}
