//! Two searches that extend paths from the source: the dynamic program, and one that lists
//! them all.

use super::goal::Path;
use crate::Result;
use crate::base::memory;
use crate::graph::Vertex;
use crate::graph::paths::{Frontier, dijkstra};
use crate::problems::augment::problem::Augment;
use crate::solve::Run;

/// A path from the source, as its last step.
#[derive(Clone, Copy)]
struct Label {
    vertex: Vertex,
    before: Option<u32>,
    length: f64,
}

/// All paths that were made.
struct Labels<'a> {
    problem: &'a Augment<Path>,
    all: Vec<Label>,
    /// The distance from each vertex to the target in the whole graph.
    remaining: Vec<f64>,
}

impl<'a> Labels<'a> {
    /// Label 0 is the source alone.
    fn new(problem: &'a Augment<Path>) -> Self {
        let Augment { graph, goal, .. } = problem;
        let remaining = dijkstra(graph.incoming(), &[goal.target], |_, _, edge| graph.length(edge));
        Self {
            problem,
            all: vec![Label { vertex: goal.source, before: None, length: 0.0 }],
            remaining,
        }
    }

    fn add(&mut self, label: Label) -> Result<u32> {
        if self.all.len() == self.all.capacity() {
            memory::require(
                128.0 * self.all.len() as f64,
                "listing more paths",
                "try --method first",
            )?;
        }
        self.all.push(label);
        Ok(self.all.len() as u32 - 1)
    }

    /// The paths that are one arc longer and can still end in time.
    fn extensions(&self, index: u32) -> Vec<Label> {
        let Augment { graph, goal, .. } = self.problem;
        let from = self.all[index as usize];
        let extend = |(vertex, edge)| Label {
            vertex,
            before: Some(index),
            length: from.length + graph.length(edge),
        };
        let is_hopeful =
            |label: &Label| label.length <= goal.limit() && goal.may_allow(self.estimate(label));
        graph.outgoing().arcs(from.vertex).map(extend).filter(is_hopeful).collect()
    }

    fn estimate(&self, label: &Label) -> f64 {
        label.length + self.remaining[label.vertex as usize]
    }

    fn vertices(&self, index: u32) -> impl Iterator<Item = Vertex> {
        let indices = std::iter::successors(Some(index), |&index| self.all[index as usize].before);
        indices.map(|index| self.all[index as usize].vertex)
    }
}

/// Dijkstra's algorithm once for each number of activations. A path counts only if it is shorter
/// than all with fewer.
pub(super) fn by_activations(problem: &Augment<Path>, run: &Run) -> Result<()> {
    run.phase("search");
    let mut labels = Labels::new(problem);
    let mut shortest = vec![f64::INFINITY; problem.given.len()];
    let mut frontier = Frontier::default();
    let mut entering = vec![labels.all[0]];
    let mut activations = problem.required.len();
    while !entering.is_empty() {
        run.bound(activations as f64);
        let mut arriving = std::mem::take(&mut entering);
        loop {
            for label in arriving {
                if label.length < shortest[label.vertex as usize] {
                    shortest[label.vertex as usize] = label.length;
                    frontier.push(label.length, labels.add(label)?);
                }
            }
            let is_current = |&(length, index): &(f64, u32)| {
                length == shortest[labels.all[index as usize].vertex as usize]
            };
            let Some((_, index)) = std::iter::from_fn(|| frontier.pop()).find(is_current) else {
                break;
            };
            if labels.all[index as usize].vertex == problem.goal.target {
                run.count("labels", labels.all.len());
                problem.offer(labels.vertices(index), run);
                return Ok(());
            }
            if run.should_stop() {
                return Ok(());
            }
            arriving = labels.extensions(index);
            entering.extend(arriving.extract_if(.., |label| !problem.given[label.vertex as usize]));
        }
        activations += 1;
    }
    Ok(())
}

/// Lists the simple paths within the limit in order of length, and keeps the one with the fewest
/// inactive vertices.
pub(super) fn by_length(problem: &Augment<Path>, run: &Run) -> Result<()> {
    run.phase("search");
    run.bound(problem.required.len() as f64);
    let mut labels = Labels::new(problem);
    let mut frontier = Frontier::default();
    let mut fewest = usize::MAX;
    // Complemented indices put the newest of equal paths first, so that ties are finished one by
    // one.
    frontier.push(0.0, !0);
    while let Some(index) = frontier.pop().map(|(_, index)| !index).filter(|_| !run.should_stop()) {
        let path: Vec<Vertex> = labels.vertices(index).collect();
        if path[0] == problem.goal.target {
            let inactive = path.iter().filter(|&&vertex| !problem.given[vertex as usize]).count();
            if inactive < fewest {
                fewest = inactive;
                problem.offer(path, run);
            }
            continue;
        }
        for label in
            labels.extensions(index).into_iter().filter(|label| !path.contains(&label.vertex))
        {
            frontier.push(labels.estimate(&label), !labels.add(label)?);
        }
    }
    run.count("labels", labels.all.len());
    run.exhausted();
    Ok(())
}
