//! What a problem must provide. All commands are written against this.

use super::assignments::Assignments;
use crate::Result;
use crate::base::notes::Notes;
use crate::certificate::Statement;
use crate::graph::{Graph, Labels};

use crate::mip::Model;
use crate::solve::{Item, Objective, Run, Sense};

/// A problem is an objective and a table of methods.
pub(crate) trait Problem: Objective + Sized {
    /// The name on the command line.
    const NAME: &'static str;
    /// One line that says what is sought.
    const ABOUT: &'static str;
    /// Arguments that work from the root of the repository, after `exactnet solve NAME`.
    const EXAMPLE: &'static str;
    /// The usual sense.
    const SENSE: Sense;
    /// Must hold `exact` and `heuristic`. `brute-force` and `random` are added unless they are
    /// here.
    const METHODS: &'static [Method<Self>];

    /// The names behind the positions in an [`Item`].
    fn labels(&self) -> &Labels;

    /// The graph to draw a solution on.
    fn graph(&self) -> Option<&Graph>;

    /// Each client's site under a feasible solution, for a problem that places sites.
    fn assignments(&self, _solution: &[Item]) -> Option<Assignments> {
        None
    }

    /// The subsets that brute force tries. They must include an optimal solution.
    fn search_space(&self) -> SearchSpace;

    /// The instance as read, without requirements, if the problem has certificates.
    fn statement(&self) -> Option<Result<Statement>> {
        None
    }

    /// Each client's multiplier, as a distance, at the root of a search without reductions. The run
    /// has a solution.
    fn root_radii(&self, _run: &Run) -> Result<Option<Vec<f64>>> {
        Ok(None)
    }

    /// The same under requirements, which may call for fewer items or for ones that gain nothing.
    fn full_search_space(&self) -> SearchSpace {
        self.search_space()
    }

    /// Runs before every method: the place for quick proofs of infeasibility.
    fn prepare(&self, _run: &Run) -> Result<()> {
        Ok(())
    }
}

/// A problem that is built from data in memory and a plain description of the rest.
pub(crate) trait Build: Problem {
    /// The bulk of the instance, such as its graph.
    type Data;
    /// All else, with vertices and sets by position.
    type Spec: serde::Serialize + serde::de::DeserializeOwned;

    /// Checks everything, since a spec can come from anywhere.
    fn build(data: Self::Data, spec: Self::Spec, notes: &Notes) -> Result<Self>;
}

/// Builds the model that `export` writes. Its optimum must be the instance's optimum.
pub(crate) type Formulation<P> = fn(&P, &Run) -> Result<Model>;

/// One way to solve a problem.
pub(crate) struct Method<P> {
    pub about: MethodInfo,
    pub run: fn(&P, &Run) -> Result<()>,
    pub model: Option<Formulation<P>>,
}

#[derive(Clone, Copy, Debug, serde::Serialize)]
pub(crate) struct MethodInfo {
    pub name: &'static str,
    /// Given time, it proves the optimum.
    pub exact: bool,
    /// One line: what it does, and its guarantee if it has one.
    pub summary: &'static str,
    /// It may call the MIP back end.
    pub uses_backend: bool,
    pub exports: bool,
    /// Its exported model stays right when a user adds rows on the decisions.
    pub extendable: bool,
    /// It keeps the run's requirements. Other methods are refused under them.
    pub takes_requirements: bool,
    /// Its answer depends on the seed.
    pub random: bool,
}

impl MethodInfo {
    /// A name may be written without its hyphens, as `ilpind`.
    pub fn is_called(&self, name: &str) -> bool {
        self.name == name || self.name.replace('-', "") == name
    }
}

impl<P> Method<P> {
    pub const fn heuristic(
        name: &'static str,
        summary: &'static str,
        run: fn(&P, &Run) -> Result<()>,
    ) -> Self {
        Self {
            about: MethodInfo {
                name,
                exact: false,
                summary,
                uses_backend: false,
                exports: false,
                extendable: false,
                takes_requirements: false,
                random: false,
            },
            run,
            model: None,
        }
    }

    pub const fn exact(
        name: &'static str,
        summary: &'static str,
        run: fn(&P, &Run) -> Result<()>,
    ) -> Self {
        let mut method = Self::heuristic(name, summary, run);
        method.about.exact = true;
        method
    }

    pub const fn using_backend(mut self) -> Self {
        self.about.uses_backend = true;
        self
    }

    pub const fn taking_requirements(mut self) -> Self {
        self.about.takes_requirements = true;
        self
    }

    pub const fn seeded(mut self) -> Self {
        self.about.random = true;
        self
    }

    /// Under `--no-reduce`, its model has a variable for every item and the true objective of every
    /// solution.
    pub const fn extendable(mut self) -> Self {
        self.about.extendable = true;
        self
    }

    pub const fn exporting(mut self, model: Formulation<P>) -> Self {
        self.about.exports = true;
        self.model = Some(model);
        self
    }
}

/// Solutions as `fixed` plus a subset of `items`.
#[derive(Clone, Debug)]
pub(crate) struct SearchSpace {
    pub fixed: Vec<Item>,
    pub items: Vec<Item>,
    pub size: Size,
}

/// How many of the `items` a solution takes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Size {
    Exactly(usize),
    AtMost(usize),
    /// The objective is the count, so the first feasible size is optimal.
    Fewest,
    /// Items have costs, so any number may be best.
    Any,
}
