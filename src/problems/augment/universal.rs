//! The paper's universal search: a depth-first walk that follows a goal's `next` and rejects it
//! only a few times.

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
        let mut next = G::guide(self);
        let mut on = self.given.clone();
        let mut dead = vec![false; self.given.len()];
        // The branching vertices from the root to the current node.
        let mut path: Vec<Vertex> = Vec::new();
        let mut deaths = 0;
        let mut best = usize::MAX;
        let mut nodes = 0;
        let mut is_complete = true;
        'walk: while !run.should_stop() {
            nodes += 1;
            let alive = path.len() - deaths;
            // A dead branch has the vertices of its parent, which failed.
            let is_new = path.last().is_none_or(|&vertex| on[vertex as usize]);
            if is_new && self.holds(&on) {
                best = alive;
                self.offer(path.iter().copied().filter(|&vertex| on[vertex as usize]), run);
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
                deaths = deaths + 1;
                path.push(vertex);
                continue 'walk;
            }
            if is_complete {
                run.exhausted();
            }
            break;
        }
        run.count("nodes", nodes);
        Ok(())
    }
}

/// For each vertex, the length of a shortest path to `target` that avoids the dead, and how many of
/// its vertices are off.
pub(super) fn routes_to(
    graph: &Graph,
    target: Vertex,
    on: &[bool],
    dead: &[bool],
) -> Vec<(f64, u32)> {
    let mut routes = vec![(f64::INFINITY, 0); graph.vertex_count()];
    let mut frontier = Frontier::default();
    routes[target as usize] = (0.0, 0);
    frontier.push(0.0, target);
    while let Some((length, head)) = frontier.pop() {
        let (shortest, off) = routes[head as usize];
        if length > shortest {
            continue;
        }
        for (tail, edge) in graph.incoming().arcs(head).filter(|&(tail, _)| !dead[tail as usize]) {
            let through = (length + graph.length(edge), off + u32::from(!on[tail as usize]));
            let known = routes[tail as usize];
            if through < known {
                routes[tail as usize] = through;
                if through.0 < known.0 {
                    frontier.push(through.0, tail);
                }
            }
        }
    }
    routes
}
