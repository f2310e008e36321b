//! Minimum vertex augmentation (Zhao and Tao): activate the fewest vertices so that a monotone goal
//! holds.

mod arborescence;
mod connect;
mod contracted;
mod custom;
mod hitting;
mod path;
mod reach;
mod spread;
#[cfg(test)]
mod tests;
mod universal;

pub use custom::{Augmentation, Predicate, Subgraph};

use super::{Method, Problem, SearchSpace, Size};
use crate::Result;
use crate::graph::{Graph, Labels, Vertex};
use crate::io::{Input, list};
use crate::load::{Entry, Load};
use crate::solve::{Evaluation, Item, Objective, Run, Score, Sense, Step};

pub(crate) fn entries() -> Vec<Entry> {
    vec![
        Entry::of::<Augment<path::Path>>(),
        Entry::of::<Augment<connect::Connect>>(),
        Entry::of::<Augment<reach::Reach>>(),
        Entry::of::<Augment<spread::Spread>>(),
    ]
}

/// What must hold of the active vertices. Activating more of them never breaks it.
///
/// The constants, the options and `load` are those of [`Problem`].
trait Goal: Send + Sync + Sized + 'static {
    const NAME: &'static str;
    const ABOUT: &'static str;
    const EXAMPLE: &'static str;
    const METHODS: &'static [Method<Augment<Self>>];
    type Options: clap::Args + serde::Serialize + Send;

    fn load(input: &Input, options: &Self::Options, seed: u64) -> Result<Augment<Self>>;

    /// Adds the goal's own figures to `score` if it holds for the vertices that are `on`, or says
    /// why it does not.
    fn check(&self, graph: &Graph, on: &[bool], score: Score) -> Evaluation;

    /// The paper's `next`: given the vertices that are on and those that are dead, which other one
    /// to try. It is asked only while the goal fails, and gives `None` only if no solution
    /// avoids the dead.
    fn guide(problem: &Augment<Self>) -> impl FnMut(&[bool], &[bool]) -> Option<Vertex>;
}

const DEFAULT_DEATHS: usize = 1;

/// The flags of all four problems.
#[derive(Clone, Debug, clap::Args, serde::Serialize)]
#[command(about = None, long_about = None)]
struct SharedOptions {
    /// The vertices that are active already: a,b,c or @FILE [default: none]
    #[arg(long, value_name = "LIST")]
    active: Option<String>,
    /// How many of its own suggestions the universal search may reject on one branch
    #[arg(long, value_name = "N", default_value_t = DEFAULT_DEATHS)]
    deaths: usize,
}

impl SharedOptions {
    fn active(&self, graph: &Graph, input: &Input) -> Result<Vec<bool>> {
        let listed = self
            .active
            .as_ref()
            .map(|active| list::positions(active, graph.labels(), "--active", input));
        Ok(marked(graph.vertex_count(), &listed.transpose()?.unwrap_or_default()))
    }
}

fn marked(count: usize, members: &[u32]) -> Vec<bool> {
    let mut marks = vec![false; count];
    members.iter().for_each(|&member| marks[member as usize] = true);
    marks
}

struct Augment<G> {
    graph: Graph,
    active: Vec<bool>,
    /// The inactive vertices that are in every solution, such as a source.
    required: Vec<Vertex>,
    /// The active and the required vertices.
    given: Vec<bool>,
    deaths: usize,
    goal: G,
}

impl<G: Goal> Augment<G> {
    /// The goal cannot hold unless the `named` vertices are on.
    fn new(graph: Graph, active: Vec<bool>, named: &[Vertex], deaths: usize, goal: G) -> Self {
        let mut given = active.clone();
        let required = named
            .iter()
            .copied()
            .filter(|&vertex| !std::mem::replace(&mut given[vertex as usize], true))
            .collect();
        Self { graph, active, required, given, deaths, goal }
    }

    /// The vertices that a method may choose among.
    fn free(&self) -> impl Iterator<Item = Vertex> {
        self.graph.vertices().filter(|&vertex| !self.given[vertex as usize])
    }

    fn holds(&self, on: &[bool]) -> bool {
        self.goal.check(&self.graph, on, Score::exact(0.0)).is_ok()
    }

    /// Offers the required vertices and the free ones among `vertices`.
    fn offer(&self, vertices: impl IntoIterator<Item = Vertex>, run: &Run) {
        let chosen = vertices.into_iter().filter(|&vertex| !self.given[vertex as usize]);
        run.offer(&Item::singles(chosen.chain(self.required.iter().copied())));
    }
}

/// The size of the best solution, of which there is one once the problem is prepared.
fn best_count(run: &Run) -> usize {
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
        Some(&self.graph)
    }

    fn search_space(&self) -> SearchSpace {
        let fixed = Item::singles(self.required.iter().copied());
        SearchSpace { fixed, items: Item::singles(self.free()), size: Size::Fewest }
    }

    /// By monotonicity there is a solution just if activating everything is one.
    fn prepare(&self, run: &Run) -> Result<()> {
        let everything =
            Item::singles(self.graph.vertices().filter(|&vertex| !self.active[vertex as usize]));
        match self.evaluate(&everything) {
            Ok(score) => run.offer_scored(everything, score),
            Err(why) => run.infeasible(format!("even with every vertex active, {why}")),
        }
        Ok(())
    }
}

impl<G: Goal> Load for Augment<G> {
    type Flags = G::Options;

    fn load(input: &Input, options: &Self::Flags, seed: u64) -> Result<Self> {
        G::load(input, options, seed)
    }
}
