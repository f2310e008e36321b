//! The paper's baseline: Yen's algorithm lists the simple paths in order of length, and the one
//! with the fewest inactive vertices is kept.

use super::goal::Path;
use crate::Result;
use crate::base::memory;
use crate::graph::Vertex;
use crate::graph::paths::Frontier;
use crate::problems::augment::problem::{Augment, marked};
use crate::problems::augment::universal::routes_to;
use crate::solve::Run;

/// The shortest of the paths that begin with its first `fixed` vertices and do not go on to a
/// `banned` one.
#[derive(Default)]
struct Candidate {
    path: Vec<Vertex>,
    fixed: usize,
    banned: Vec<Vertex>,
}

impl Candidate {
    /// It and its length, if that may be within the limit.
    fn new(problem: &Augment<Path>, start: &[Vertex], banned: Vec<Vertex>) -> Option<(Self, f64)> {
        let Augment { graph, goal, given, .. } = problem;
        let routes = routes_to(graph, goal.target, given, &marked(given.len(), start));
        let arcs = graph.outgoing().arcs(*start.last()?).filter(|(head, _)| !banned.contains(head));
        let lengths =
            arcs.map(|(head, edge)| (head, graph.length(edge) + routes[head as usize].length));
        let (head, rest) = lengths.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let edges = start.windows(2).filter_map(|ends| graph.find_edge(ends[0], ends[1]));
        let length = rest + edges.map(|edge| graph.length(edge)).sum::<f64>();
        let next = |&vertex: &Vertex| (vertex != goal.target).then(|| routes[vertex as usize].next);
        let path = start.iter().copied().chain(std::iter::successors(Some(head), next)).collect();
        goal.may_allow(length).then_some((Self { path, fixed: start.len(), banned }, length))
    }
}

pub(super) fn baseline(problem: &Augment<Path>, run: &Run) -> Result<()> {
    run.phase("search");
    run.bound(problem.required.len() as f64);
    let source = problem.goal.source;
    let mut candidates = Vec::new();
    let mut frontier = Frontier::default();
    let mut found = Vec::from_iter(Candidate::new(problem, &[source], Vec::new()));
    if source == problem.goal.target {
        problem.offer([], run);
    }
    while !run.should_stop() {
        for (candidate, length) in found.drain(..) {
            if candidates.len() == candidates.capacity() {
                let bytes = 2 * size_of::<Candidate>() + 2 * size_of_val(&candidate.path[..]);
                memory::require(
                    (bytes * candidates.len()) as f64,
                    "listing more paths",
                    "try --method exact",
                )?;
            }
            frontier.push(length, candidates.len() as u32);
            candidates.push(candidate);
        }
        let Some((_, index)) = frontier.pop() else { break };
        let Candidate { path, fixed, mut banned } = std::mem::take(&mut candidates[index as usize]);
        run.count("paths", 1);
        problem.offer(path.iter().copied(), run);
        for fixed in (fixed..path.len()).take_while(|_| !run.should_stop()) {
            banned.push(path[fixed]);
            found.extend(Candidate::new(problem, &path[..fixed], std::mem::take(&mut banned)));
        }
    }
    run.exhausted();
    Ok(())
}
