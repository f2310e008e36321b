//! What a problem must provide. All commands are written against this.

use crate::Result;
use crate::graph::{Graph, Labels};
use crate::io::Input;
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

    /// The problem's own flags. They are recorded in the result.
    type Options: clap::Args + serde::Serialize + Send;

    /// Reads and checks an instance. `seed` is for an instance that is itself a sample.
    fn load(input: &Input, options: &Self::Options, seed: u64) -> Result<Self>;

    /// The sense under these options, which may differ as maximum coverage does from set cover.
    fn sense_under(_options: &Self::Options) -> Sense {
        Self::SENSE
    }

    /// The names behind the positions in an [`Item`].
    fn labels(&self) -> &Labels;

    /// The graph to draw a solution on.
    fn graph(&self) -> Option<&Graph>;

    /// The subsets that brute force tries. They must include an optimal solution.
    fn search_space(&self) -> SearchSpace;

    /// Runs before every method: the place for quick proofs of infeasibility.
    fn prepare(&self, _run: &Run) -> Result<()> {
        Ok(())
    }
}

/// Parses an `--epsilon` that sets the size of a sample.
pub(crate) fn accuracy(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|epsilon| *epsilon > 0.0 && *epsilon < 1.0)
        .ok_or("it must lie between 0 and 1")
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
}

impl<P> Method<P> {
    pub const fn heuristic(
        name: &'static str,
        summary: &'static str,
        run: fn(&P, &Run) -> Result<()>,
    ) -> Self {
        Self {
            about: MethodInfo { name, exact: false, summary, uses_backend: false, exports: false },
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
