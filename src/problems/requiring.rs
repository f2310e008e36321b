//! Requirements on an instance: which methods take them, which of them conflict, and the rows that
//! rule out solutions found before.

use rustc_hash::{FxHashMap, FxHashSet};

use super::instance::Instance;
use super::problem::{MethodInfo, SearchSpace, Size};
use crate::backend::Relation;
use crate::engines::budget::{Budget, Decision, Fit};
use crate::solve::{Incumbent, Item, Requirement, Requirements, Run, Settings, Status};
use crate::{Error, Result};

/// Fails unless the method exists, and can do what the instance and the settings ask.
pub(super) fn check_method(instance: &Instance, settings: &Settings) -> Result<()> {
    let method = instance.entry.method(&settings.method)?;
    let ranks = settings.solutions > 1;
    let is_able = |method: &MethodInfo| method.takes_requirements && (method.exact || !ranks);
    if is_able(&method) || (instance.requirements.is_empty() && !ranks) {
        return Ok(());
    }
    let able: Vec<_> =
        (instance.entry.methods)().into_iter().filter(is_able).map(|method| method.name).collect();
    let flag = if ranks { "--solutions" } else { "--require" };
    Err(Error::usage(format!(
        "method {} does not take {flag}; use --method {}",
        method.name,
        able.join(" or ")
    )))
}

/// Why no choice meets the requirements, if a short search shows it. It names only those that are
/// needed for the conflict.
pub(super) fn conflict(instance: &Instance, requirements: &Requirements) -> Option<String> {
    if requirements.is_empty() {
        return None;
    }
    let SearchSpace { fixed, items, size } = instance.problem.space();
    let (budget, limit) = match size {
        Size::Exactly(count) => (Budget::exactly(count), format!("{} ", count + fixed.len())),
        Size::AtMost(count) if count < items.len() => {
            (Budget::at_most(count), format!("at most {} ", count + fixed.len()))
        }
        _ => (Budget::at_most(items.len()), "the ".to_owned()),
    };
    let is_impossible = |requirements: &Requirements| {
        let budget = budget.clone().requiring(requirements, &items, &fixed);
        budget.fit(&vec![0.0; items.len()], &vec![Decision::Free; items.len()]) == Fit::Impossible
    };
    let mut needed = is_impossible(requirements).then(|| requirements.clone())?;
    for position in (0..requirements.rows().len()).rev() {
        let fewer = needed.without(position);
        if !fewer.is_empty() && is_impossible(&fewer) {
            needed = fewer;
        }
    }
    let included = if fixed.is_empty() { "" } else { ", the fixed ones included," };
    Some(format!("no choice of {limit}candidates{included} meets {needed}"))
}

/// The ways in which methods and users may write the items of an instance.
pub(crate) struct Spellings {
    listed: FxHashSet<Item>,
    is_undirected: bool,
}

impl Spellings {
    pub fn new(instance: &Instance) -> Self {
        let SearchSpace { fixed, items, .. } = instance.problem.space();
        let is_undirected =
            instance.problem.drawn_graph().is_some_and(|graph| !graph.is_directed());
        Self { listed: fixed.into_iter().chain(items).collect(), is_undirected }
    }

    /// The item, and an edge the other way round where that is no item of its own.
    pub fn of(&self, item: Item) -> impl Iterator<Item = Item> + use<> {
        let turned = match item {
            Item::Edge(tail, head) if self.is_undirected => Some(Item::Edge(head, tail)),
            _ => None,
        };
        let is_same =
            |turned: &Item| !(self.listed.contains(&item) && self.listed.contains(turned));
        [item].into_iter().chain(turned.filter(is_same))
    }
}

/// An instance's requirements, with a row against each solution that is known.
pub(super) struct Exclusions {
    pub requirements: Requirements,
    spellings: Spellings,
    /// Every solution has the same size, so another one must leave something out.
    is_size_fixed: bool,
}

impl Exclusions {
    pub fn new(instance: &Instance) -> Self {
        Self {
            requirements: instance.requirements.clone(),
            spellings: Spellings::new(instance),
            is_size_fixed: matches!(instance.problem.space().size, Size::Exactly(_)),
        }
    }

    pub fn add(&mut self, solution: &[Item]) {
        let items = solution.iter().flat_map(|&item| self.spellings.of(item));
        let amounts: FxHashMap<Item, f64> = items.map(|item| (item, 1.0)).collect();
        self.requirements.push(Requirement {
            name: "overlap".to_owned(),
            relation: Relation::AtMost,
            limit: solution.len() as f64 - 1.0,
            amounts,
            default: if self.is_size_fixed { 0.0 } else { -1.0 },
        });
    }
}

/// Whether the optimum of the `first` run is unique, by what is known of the `others`.
pub(super) fn is_unique(first: &Run, others: &Incumbent) -> Option<bool> {
    let sign = first.sense().sign();
    let optimum = sign * first.best_objective()?;
    let is_worse = |objective: f64| optimum <= first.step().cutoff(sign * objective);
    if others.status() == Status::Infeasible || others.bound().is_some_and(is_worse) {
        return Some(true);
    }
    others.objective().filter(|&objective| !is_worse(objective)).map(|_| false)
}
