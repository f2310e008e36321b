//! What all augmentation problems share: the active vertices, the objective and the goal's role.

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::graph::{Graph, Labels, Vertex};
use crate::problems::checks::{note_if_unused, require_vertices};
use crate::problems::{Method, Problem, SearchSpace, Size};
use crate::solve::{Evaluation, Item, Objective, Run, Score, Sense, Step};

/// What must hold of the active vertices. Activating more of them never breaks it.
///
/// The first four constants are those of [`Problem`].
pub(crate) trait Goal: Send + Sync + Sized + 'static {
    const NAME: &'static str;
    const ABOUT: &'static str;
    const EXAMPLE: &'static str;
    const METHODS: &'static [Method<Augment<Self>>];
    /// The methods on which the number of deaths has an effect.
    const USING_DEATHS: &'static [&'static str] = &["universal"];
    /// Adds the goal's own figures to `score` if it holds for the vertices that are `on`, or says
    /// why it does not.
    fn check(&self, graph: &Graph, on: &[bool], score: Score) -> Evaluation;

    /// The paper's `next`: given the vertices that are on and those that are dead, which other one
    /// to try. It is asked only while the goal fails, and gives `None` only if no solution
    /// avoids the dead.
    fn guide(problem: &Augment<Self>) -> impl FnMut(&[bool], &[bool]) -> Option<Vertex>;
}

pub(super) const DEFAULT_DEATHS: usize = 1;

/// The part of a spec that all four problems have.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct SharedSpec {
    /// The vertices that are active already.
    pub active: Vec<Vertex>,
    /// How many of its own suggestions the universal search may reject on one branch.
    pub deaths: usize,
}

impl Default for SharedSpec {
    fn default() -> Self {
        Self { active: Vec::new(), deaths: DEFAULT_DEATHS }
    }
}

impl SharedSpec {
    /// Whether each vertex is active. The vertices `named` by `flag` must be in the graph too.
    pub(super) fn checked(&self, graph: &Graph, named: &[Vertex], flag: &str) -> Result<Vec<bool>> {
        require_vertices(graph, &self.active, "--active")?;
        require_vertices(graph, named, flag)?;
        Ok(marked(graph.vertex_count(), &self.active))
    }
}

pub(super) fn marked(count: usize, members: &[u32]) -> Vec<bool> {
    let mut marks = vec![false; count];
    members.iter().for_each(|&member| marks[member as usize] = true);
    marks
}

pub(crate) struct Augment<G> {
    pub(super) graph: Graph,
    /// The user's graph, if the methods see only a part of it.
    pub(super) whole_graph: Option<Graph>,
    pub(super) active: Vec<bool>,
    /// The inactive vertices that are in every solution, such as a source.
    pub(super) required: Vec<Vertex>,
    /// The active and the required vertices.
    pub(super) given: Vec<bool>,
    pub(super) deaths: usize,
    pub(super) goal: G,
}

impl<G: Goal> Augment<G> {
    /// The goal cannot hold unless the `named` vertices are on.
    pub(super) fn new(
        graph: Graph,
        active: Vec<bool>,
        named: &[Vertex],
        deaths: usize,
        goal: G,
    ) -> Self {
        let mut given = active.clone();
        let required = named
            .iter()
            .copied()
            .filter(|&vertex| !std::mem::replace(&mut given[vertex as usize], true))
            .collect();
        Self { graph, whole_graph: None, active, required, given, deaths, goal }
    }

    /// Confines the goal and the methods to a `part` of the graph, with the same vertices.
    pub(super) fn within(mut self, part: Option<Graph>) -> Self {
        self.whole_graph = part.map(|part| std::mem::replace(&mut self.graph, part));
        self
    }

    /// The vertices that a method may choose among.
    pub(super) fn free(&self) -> impl Iterator<Item = Vertex> {
        self.graph.vertices().filter(|&vertex| !self.given[vertex as usize])
    }

    /// Which vertices are on once the `chosen` are.
    pub(super) fn with(&self, chosen: &[Vertex]) -> Vec<bool> {
        let mut on = self.given.clone();
        chosen.iter().for_each(|&vertex| on[vertex as usize] = true);
        on
    }

    pub(super) fn holds(&self, on: &[bool]) -> bool {
        self.goal.check(&self.graph, on, Score::exact(0.0)).is_ok()
    }

    /// Offers the required vertices and the free ones among `vertices`.
    pub(super) fn offer(&self, vertices: impl IntoIterator<Item = Vertex>, run: &Run) {
        let chosen = vertices.into_iter().filter(|&vertex| !self.given[vertex as usize]);
        run.offer(&Item::singles(chosen.chain(self.required.iter().copied())));
    }
}

/// The size of the best solution, of which there is one once the problem is prepared.
pub(super) fn best_count(run: &Run) -> usize {
    run.best_objective().map_or(usize::MAX, |count| count as usize)
}

impl<G: Goal> Objective for Augment<G> {
    fn sense(&self) -> Sense {
        Sense::Min
    }

    fn step(&self) -> Step {
        Step::ONE
    }

    fn evaluate(&self, solution: &[Item]) -> Evaluation {
        let mut on = self.active.clone();
        for vertex in Item::only_singles(solution)? {
            if std::mem::replace(&mut on[vertex as usize], true) {
                return Err(format!("{} is active already", self.graph.label(vertex)));
            }
        }
        self.goal.check(&self.graph, &on, Score::exact(solution.len() as f64))
    }
}

impl<G: Goal> Problem for Augment<G> {
    const NAME: &'static str = G::NAME;
    const ABOUT: &'static str = G::ABOUT;
    const EXAMPLE: &'static str = G::EXAMPLE;
    const SENSE: Sense = Sense::Min;
    const METHODS: &'static [Method<Self>] = G::METHODS;

    fn labels(&self) -> &Labels {
        self.graph.labels()
    }

    fn graph(&self) -> Option<&Graph> {
        self.whole_graph.as_ref().or(Some(&self.graph))
    }

    fn search_space(&self) -> SearchSpace {
        let fixed = Item::singles(self.required.iter().copied());
        SearchSpace { fixed, items: Item::singles(self.free()), size: Size::Fewest }
    }

    /// By monotonicity there is a solution just if activating everything is one.
    fn prepare(&self, run: &Run) -> Result<()> {
        note_if_unused(run, "--deaths", self.deaths != DEFAULT_DEATHS, G::USING_DEATHS);
        let everything =
            Item::singles(self.graph.vertices().filter(|&vertex| !self.active[vertex as usize]));
        match self.evaluate(&everything) {
            Ok(score) => run.offer_scored(everything, score),
            Err(why) => run.infeasible(format!("even with every vertex active, {why}")),
        }
        Ok(())
    }
}
