//! Augmentation for a predicate of the library's user.

use std::sync::Arc;

use super::hitting::Conflicts;
use super::problem::{Augment, DEFAULT_DEATHS, Goal, marked};
use crate::graph::{Graph, Vertex};

use crate::problems::{Instance, Method};
use crate::solve::{Evaluation, Run, Score};
use crate::{Error, Result};

/// A property of the active vertices of a graph.
///
/// It must be monotone: if it holds, it still holds once more vertices are active. Otherwise a
/// solution is still checked, but bounds and the statuses `Optimal` and `Infeasible` mean nothing.
pub trait Predicate: Send + Sync + 'static {
    /// Whether the property holds.
    fn holds(&self, active: Subgraph<'_>) -> bool;

    /// Suggests which of the inactive `candidates` the methods `universal` and `first` should
    /// activate next.
    ///
    /// It is asked only if the property fails for `active` and would hold with all candidates. Any
    /// answer that is not one of them leaves the choice to the search, which makes it by
    /// bisection.
    fn next(&self, active: Subgraph<'_>, candidates: &[usize]) -> Option<usize> {
        let _ = (active, candidates);
        None
    }
}

/// A graph in which some vertices are active.
///
/// Vertices are numbered from 0, the same way in every call. Methods panic on a number that is out
/// of range.
#[derive(Clone, Copy, Debug)]
pub struct Subgraph<'a> {
    graph: &'a Graph,
    on: &'a [bool],
}

impl Subgraph<'_> {
    /// The number of vertices, active or not.
    pub fn vertex_count(&self) -> usize {
        self.on.len()
    }

    /// The vertex with this label.
    pub fn vertex(&self, label: &str) -> Option<usize> {
        self.graph.labels().find(label).map(|vertex| vertex as usize)
    }

    /// Whether `vertex` is active.
    pub fn contains(&self, vertex: usize) -> bool {
        self.on[vertex]
    }

    /// Whether `vertex` is a zone of a TNTP file, at which a path may start or end but through
    /// which it may not pass.
    pub fn is_zone(&self, vertex: usize) -> bool {
        self.graph.is_zone(vertex as Vertex)
    }

    /// The heads of the edges that leave `vertex`, active or not, each with the edge's length.
    pub fn edges(&self, vertex: usize) -> impl Iterator<Item = (usize, f64)> {
        self.graph
            .outgoing()
            .arcs(vertex as Vertex)
            .map(|(head, edge)| (head as usize, self.graph.length(edge)))
    }
}

/// The problem of activating the fewest vertices so that a [`Predicate`] holds.
///
/// Its methods are `exact` (implicit hitting sets), `heuristic`, `universal`, `first`,
/// `brute-force` and `random`.
///
/// ```
/// use exactnet::{Augmentation, Graph, Instance, Predicate, Settings, Status, Subgraph};
///
/// /// Every vertex has an active neighbour.
/// struct Watched;
///
/// impl Predicate for Watched {
///     fn holds(&self, active: Subgraph<'_>) -> bool {
///         (0..active.vertex_count())
///             .all(|vertex| active.edges(vertex).any(|(head, _)| active.contains(head)))
///     }
/// }
///
/// let path = petgraph::graph::UnGraph::<(), ()>::from_edges([(0, 1), (1, 2), (2, 3), (3, 4)]);
/// let instance =
///     Instance::from(Augmentation::new(Graph::from_petgraph(&path), Watched).active(["1"])?);
/// let proven = instance.solve(&Settings::default())?;
/// assert_eq!((proven.status, proven.objective), (Status::Optimal, Some(2.0)));
/// let quick = instance.solve(&Settings::default().method("universal"))?;
/// assert_eq!(quick.objective, Some(2.0));
/// # Ok::<(), exactnet::Error>(())
/// ```
#[must_use]
pub struct Augmentation {
    graph: Graph,
    active: Vec<Vertex>,
    deaths: usize,
    predicate: Box<dyn Predicate>,
}

impl Augmentation {
    /// Starts with no vertex active.
    pub fn new(graph: Graph, predicate: impl Predicate) -> Self {
        Self { graph, active: Vec::new(), deaths: DEFAULT_DEATHS, predicate: Box::new(predicate) }
    }

    /// Adds vertices that are active already and cost nothing.
    ///
    /// # Errors
    /// If a label is not in the graph.
    pub fn active(mut self, labels: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        for label in labels {
            let label = label.as_ref();
            let vertex = self.graph.labels().find(label);
            self.active.push(
                vertex.ok_or_else(|| Error::usage(format!("the graph has no vertex '{label}'")))?,
            );
        }
        Ok(self)
    }

    /// Sets how many suggestions the method `universal` may reject on one branch. The default is 1.
    pub fn deaths(self, deaths: usize) -> Self {
        Self { deaths, ..self }
    }

    pub(super) fn into_problem(self) -> Augment<Custom> {
        let active = marked(self.graph.vertex_count(), &self.active);
        Augment::new(self.graph, active, &[], self.deaths, Custom(self.predicate))
    }
}

impl std::fmt::Debug for Augmentation {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Augmentation").field("deaths", &self.deaths).finish_non_exhaustive()
    }
}

impl From<Augmentation> for Instance {
    fn from(augmentation: Augmentation) -> Self {
        let parameters = [("deaths".to_owned(), augmentation.deaths.into())].into_iter().collect();
        Self { parameters, ..Self::new(Arc::new(augmentation.into_problem())) }
    }
}

pub(super) struct Custom(Box<dyn Predicate>);

impl Goal for Custom {
    const NAME: &'static str = "augment";
    const ABOUT: &'static str = "Activate the fewest vertices so that a monotone predicate holds";
    const EXAMPLE: &'static str = "";
    const USING_DEATHS: &'static [&'static str] = &["heuristic", "universal"];
    const METHODS: &'static [Method<Augment<Self>>] = &[
        Method::exact("exact", "implicit hitting sets", exact).using_backend(),
        Method::heuristic(
            "heuristic",
            "the universal search, less the vertices that are not needed",
            heuristic,
        ),
        Augment::UNIVERSAL,
        Augment::FIRST,
    ];

    fn check(&self, graph: &Graph, on: &[bool], score: Score) -> Evaluation {
        if self.0.holds(Subgraph { graph, on }) {
            Ok(score)
        } else {
            Err("the predicate does not hold".to_owned())
        }
    }

    fn guide(problem: &Augment<Self>) -> impl FnMut(&[bool], &[bool]) -> Option<Vertex> {
        let order = problem.free_by_degree();
        move |on, dead| {
            if !problem.holds(&dead.iter().map(|dead| !dead).collect::<Vec<_>>()) {
                return None;
            }
            let open: Vec<Vertex> =
                order.iter().copied().filter(|&v| !on[v as usize] && !dead[v as usize]).collect();
            let candidates: Vec<usize> = open.iter().map(|&vertex| vertex as usize).collect();
            let suggested =
                problem.goal.0.next(Subgraph { graph: &problem.graph, on }, &candidates);
            if let Some(vertex) = suggested.filter(|vertex| candidates.contains(vertex)) {
                return Some(vertex as Vertex);
            }
            // The vertex that completes the shortest sufficient prefix is needed in it.
            let lengths: Vec<usize> = (1..open.len()).collect();
            let last = lengths.partition_point(|&length| {
                let mut on = on.to_vec();
                open[..length].iter().for_each(|&vertex| on[vertex as usize] = true);
                !problem.holds(&on)
            });
            open.get(last).copied()
        }
    }
}

impl Augment<Custom> {
    fn free_by_degree(&self) -> Vec<Vertex> {
        let mut order: Vec<Vertex> = self.free().collect();
        order.sort_by_key(|&vertex| std::cmp::Reverse(self.graph.degree(vertex)));
        order
    }

    /// Switches as many of `vertices` to `state` as it can without changing the predicate's value,
    /// which is the opposite of `state`, and adds the others to `left`. Halving makes this
    /// O(|left| log |vertices|) tests.
    fn switch(
        &self,
        on: &mut [bool],
        vertices: &[Vertex],
        state: bool,
        left: &mut Vec<Vertex>,
        run: &Run,
    ) {
        vertices.iter().for_each(|&vertex| on[vertex as usize] = state);
        if !run.should_stop() && self.holds(on) != state {
            return;
        }
        vertices.iter().for_each(|&vertex| on[vertex as usize] = !state);
        if vertices.len() <= 1 || run.should_stop() {
            return left.extend(vertices);
        }
        let (first, second) = vertices.split_at(vertices.len() / 2);
        self.switch(on, first, state, left, run);
        self.switch(on, second, state, left, run);
    }

    fn offer_minimal(&self, solution: &[Vertex], run: &Run) {
        let mut needed = Vec::new();
        self.switch(&mut self.with(solution), solution, false, &mut needed, run);
        self.offer(needed, run);
    }
}

fn heuristic(problem: &Augment<Custom>, run: &Run) -> Result<()> {
    problem.search(problem.deaths, run)?;
    problem.offer_minimal(&run.best_singles(), run);
    Ok(())
}

fn exact(problem: &Augment<Custom>, run: &Run) -> Result<()> {
    run.bound(0.0);
    if run.settings.warm_start {
        problem.search(0, run)?;
    }
    run.phase("search");
    let mut frequency = vec![0_u32; problem.given.len()];
    Conflicts::new(problem.given.len(), 0).close_gap(None, run, |hitting, conflicts| {
        // Each conflict is disjoint from those before it in this round, and the round ends in a
        // solution.
        let mut chosen = hitting.to_vec();
        let mut on = problem.with(hitting);
        while !problem.holds(&on) {
            // Those that are tried first tend to stay out of the conflict, so conflicts vary.
            let mut others: Vec<Vertex> =
                problem.free().filter(|&vertex| !on[vertex as usize]).collect();
            others.sort_by_key(|&vertex| std::cmp::Reverse(frequency[vertex as usize]));
            let mut conflict = Vec::new();
            problem.switch(&mut on.clone(), &others, true, &mut conflict, run);
            if run.should_stop() || conflict.is_empty() {
                return;
            }
            for &vertex in &conflict {
                on[vertex as usize] = true;
                frequency[vertex as usize] += 1;
            }
            chosen.extend(&conflict);
            conflicts.add(conflict);
        }
        chosen.reverse();
        problem.offer_minimal(&chosen, run);
    })
}
