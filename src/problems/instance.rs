//! An instance of any problem, ready to be solved, evaluated or exported.

use std::sync::Arc;

use serde_json::{Map, Value};

use super::assignments::Assignments;
use super::{Method, MethodInfo, Problem, SearchSpace, baselines};
use crate::base::notes::Notes;
use crate::certificate::Statement;
use crate::graph::{Graph, Labels};
use crate::mip::Model;
use crate::solve::{Element, Item, Objective, Requirements, Run};
use crate::{Error, Result};

/// An instance of any problem. Make one with [`Instance::read`] or [`Instance::on_graph`], or
/// `from` a problem such as [`Closeness`](crate::Closeness).
#[derive(Clone)]
pub struct Instance {
    pub(crate) entry: Catalogue,
    pub(crate) problem: Arc<dyn AnyProblem>,
    pub(crate) parameters: Map<String, Value>,
    pub(crate) notes: Notes,
    pub(crate) requirements: Requirements,
}

impl Instance {
    pub(crate) fn new<P: Problem>(problem: Arc<P>) -> Self {
        Self {
            entry: Catalogue::of::<P>(),
            problem,
            parameters: Map::new(),
            notes: Notes::default(),
            requirements: Requirements::default(),
        }
    }
}

impl std::fmt::Debug for Instance {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Instance")
            .field("problem", &self.entry.name)
            .finish_non_exhaustive()
    }
}

/// The part of [`Problem`] that works behind a pointer.
pub(crate) trait AnyProblem: Objective {
    fn item_labels(&self) -> &Labels;
    fn drawn_graph(&self) -> Option<&Graph>;
    fn space(&self) -> SearchSpace;
    fn stated(&self) -> Option<Result<Statement>>;
    fn radii(&self, run: &Run) -> Result<Option<Vec<f64>>>;
    fn client_assignments(&self, solution: &[Item]) -> Option<Assignments>;
    /// Runs the method that the run's settings name.
    fn run_method(&self, run: &Run) -> Result<()>;
    /// Builds that method's model.
    fn formulate(&self, run: &Run) -> Result<Model>;
}

impl<P: Problem> AnyProblem for P {
    fn item_labels(&self) -> &Labels {
        self.labels()
    }

    fn drawn_graph(&self) -> Option<&Graph> {
        self.graph()
    }

    fn client_assignments(&self, solution: &[Item]) -> Option<Assignments> {
        self.assignments(solution)
    }

    fn stated(&self) -> Option<Result<Statement>> {
        self.statement()
    }

    fn radii(&self, run: &Run) -> Result<Option<Vec<f64>>> {
        self.root_radii(run)
    }

    fn space(&self) -> SearchSpace {
        self.full_search_space()
    }

    fn run_method(&self, run: &Run) -> Result<()> {
        let method = chosen_method::<P>(run)?;
        self.prepare(run)?;
        if run.snapshot().incumbent.infeasibility().is_some() {
            Ok(())
        } else {
            (method.run)(self, run)
        }
    }

    fn formulate(&self, run: &Run) -> Result<Model> {
        let method = chosen_method::<P>(run)?;
        let Some(formulate) = method.model else {
            let names: Vec<_> = P::METHODS
                .iter()
                .filter(|method| method.about.exports)
                .map(|method| method.about.name)
                .collect();
            return Err(Error::usage(if names.is_empty() {
                format!("{} has no linear model to export", P::NAME)
            } else {
                format!(
                    "method {} has no model to export; use --method {}",
                    method.about.name,
                    names.join(" or ")
                )
            }));
        };
        formulate(self, run)
    }
}

pub(super) fn methods_of<P: Problem>() -> Vec<Method<P>> {
    let own = P::METHODS.iter().map(|method| Method { ..*method });
    let is_new = |baseline: &Method<P>| {
        P::METHODS.iter().all(|method| method.about.name != baseline.about.name)
    };
    own.chain(baselines::methods().into_iter().filter(is_new)).collect()
}

fn chosen_method<P: Problem>(run: &Run) -> Result<Method<P>> {
    let name = &run.settings.method;
    let found = methods_of().into_iter().find(|method| method.about.is_called(name));
    found.ok_or_else(|| Error::usage(format!("{} has no method '{name}'", P::NAME)))
}

/// A problem's name and its methods.
#[derive(Clone, Copy)]
pub(crate) struct Catalogue {
    pub name: &'static str,
    pub methods: fn() -> Vec<MethodInfo>,
}

impl Catalogue {
    pub fn of<P: Problem>() -> Self {
        Self {
            name: P::NAME,
            methods: || methods_of::<P>().iter().map(|method| method.about).collect(),
        }
    }

    pub fn method(&self, name: &str) -> Result<MethodInfo> {
        let methods = (self.methods)();
        methods.iter().find(|method| method.is_called(name)).copied().ok_or_else(|| {
            let names: Vec<_> = methods.iter().map(|method| method.name).collect();
            Error::usage(format!(
                "{} has no method '{name}'; it has {}",
                self.name,
                names.join(", ")
            ))
        })
    }
}

impl Element {
    pub(crate) fn of(item: Item, labels: &Labels) -> Self {
        match item {
            Item::Single(position) => Self::Label(labels.get(position).to_owned()),
            Item::Edge(tail, head) => {
                Self::Edge(labels.get(tail).to_owned(), labels.get(head).to_owned())
            }
        }
    }
}
