//! The tree: it dives along the values, and goes back to the least bound when a dive has strayed.

use std::rc::Rc;

use super::node::{Ending, Penalties, Work};
use super::plugin::Plugin;
use super::relaxation::{Relaxation, WHOLE};
use crate::Result;
use crate::backend::Var;
use crate::engines::open_nodes::{OpenNodes, Ties};
use crate::engines::pseudo_costs::{Observation, PseudoCosts};
use crate::solve::Run;

/// The newest node is next, which keeps the basis warm, while its bound lies within this share of
/// the way from the least bound to the cutoff.
const DIVING_RANGE: f64 = 0.7;

/// Searches a relaxation of the run's whole instance, and tells the run if that proves the optimum.
pub(crate) fn optimise(lp: &mut Relaxation, plugin: &mut impl Plugin, run: &Run) -> Result<()> {
    if search(lp, plugin, run)? {
        run.exhausted();
    }
    Ok(())
}

/// Looks for every solution that the plugin still wants. True if it got through.
pub(crate) fn search(lp: &mut Relaxation, plugin: &mut impl Plugin, run: &Run) -> Result<bool> {
    lp.root_bounds = lp.columns.iter().map(|column| (column.lower, column.upper)).collect();
    let mut tree = Tree {
        lp,
        plugin,
        run,
        open: OpenNodes::new(Ties::Newest),
        pseudo_costs: PseudoCosts::default(),
        root: None,
        unresolved: f64::INFINITY,
    };
    tree.open.push(
        Node { path: None, depth: 0, bound: f64::NEG_INFINITY, branching: None },
        f64::NEG_INFINITY,
        0,
    );
    for nodes in 0.. {
        let cutoff = tree.plugin.cutoff(run);
        tree.open.discard_above(cutoff);
        let least = tree.open.least_bound().unwrap_or(f64::INFINITY);
        tree.plugin.bound(least.min(tree.unresolved), run);
        if least < f64::INFINITY && (run.should_stop() || nodes >= tree.plugin.node_limit()) {
            return Ok(false);
        }
        let is_near =
            |bound: f64| !cutoff.is_finite() || bound <= least + DIVING_RANGE * (cutoff - least);
        let next = if tree.open.newest_bound().is_some_and(is_near) {
            tree.open.pop_newest()
        } else {
            tree.open.pop()
        };
        let Some(node) = next else { break };
        run.count("nodes", 1);
        tree.expand(node, cutoff)?;
    }
    Ok(tree.unresolved == f64::INFINITY || tree.unresolved > tree.plugin.cutoff(run))
}

/// The ranges that a node has narrowed, after those of its ancestors.
struct Path {
    ranges: Vec<(Var, f64, f64)>,
    parent: Option<Rc<Path>>,
}

struct Node {
    path: Option<Rc<Path>>,
    depth: usize,
    bound: f64,
    branching: Option<Branching>,
}

#[derive(Clone, Copy)]
struct Branching {
    var: Var,
    range: (f64, f64),
    is_up: bool,
    /// A first guess at the rise of the bound, up to a factor; 0 if the value was whole.
    estimate: f64,
}

struct Tree<'a, P> {
    lp: &'a mut Relaxation,
    plugin: &'a mut P,
    run: &'a Run,
    open: OpenNodes<Node>,
    pseudo_costs: PseudoCosts,
    /// They fix more for good each time the cutoff falls.
    root: Option<Penalties>,
    /// The least bound of the nodes that could be neither closed nor split.
    unresolved: f64,
}

impl<P: Plugin> Tree<'_, P> {
    fn expand(&mut self, node: Node, cutoff: f64) -> Result<()> {
        let inherited = self.enter(&node, cutoff);
        if self.is_settled() {
            return Ok(());
        }
        let elsewhere = self.open.least_bound().unwrap_or(f64::INFINITY).min(self.unresolved);
        let mut work = Work {
            lp: self.lp,
            plugin: self.plugin,
            run: self.run,
            depth: node.depth,
            bound: node.bound,
            dual_bound: f64::NEG_INFINITY,
            elsewhere,
        };
        let ending = work.settle()?;
        let Work { bound, dual_bound, .. } = work;
        let cutoff = self.plugin.cutoff(self.run);
        if let Some(Branching { var, is_up, estimate, .. }) = node.branching {
            let factor = (bound.min(cutoff) - node.bound).max(0.0) / estimate;
            if factor.is_finite() {
                self.pseudo_costs.learn(Observation { column: var.0, taken: is_up, factor });
            }
        }
        match ending {
            _ if bound > cutoff => {}
            Ending::Closed => {}
            _ if self.run.should_stop() => self.open.push(Node { bound, ..node }, bound, 0),
            Ending::Whole
                if cutoff.is_finite()
                    && self.run.step().forgives_backend(cutoff, cutoff - bound) => {}
            Ending::Whole if self.lp.decisions.is_empty() => {
                self.unresolved = self.unresolved.min(bound)
            }
            Ending::Whole | Ending::Open => {
                let penalties = Penalties::new(self.lp, dual_bound);
                penalties
                    .ranges(cutoff)
                    .for_each(|(var, lower, upper)| self.lp.restrict(var, lower, upper));
                if node.depth == 0 {
                    self.root = Some(penalties);
                }
                self.split(node, bound, &inherited);
            }
        }
        Ok(())
    }

    /// Sets the node's ranges, and returns them as they are without its own branching.
    fn enter(&mut self, node: &Node, cutoff: f64) -> Vec<(f64, f64)> {
        let lp = &mut *self.lp;
        for (column, &(lower, upper)) in lp.columns.iter_mut().zip(&lp.root_bounds) {
            column.lower = lower;
            column.upper = upper;
        }
        let paths = std::iter::successors(node.path.as_deref(), |path| path.parent.as_deref());
        let fixed = self.root.iter().flat_map(|root| root.ranges(cutoff));
        for (var, lower, upper) in paths.flat_map(|path| path.ranges.iter().copied()).chain(fixed) {
            lp.restrict(var, lower, upper);
        }
        let inherited = lp.columns.iter().map(|column| (column.lower, column.upper)).collect();
        if let Some(Branching { var, range, .. }) = node.branching {
            lp.restrict(var, range.0, range.1);
        }
        inherited
    }

    /// Whether the ranges are empty or leave one solution. That is then scored from scratch, so the
    /// search is exact even where the solver's numbers are useless.
    fn is_settled(&mut self) -> bool {
        if self.lp.columns.iter().any(|column| column.lower > column.upper) {
            return true;
        }
        let is_settled = !self.lp.decisions.is_empty() && self.free_decisions().next().is_none();
        if is_settled {
            self.lp.clamp_values();
            self.plugin.offer(self.lp, self.run);
        }
        is_settled
    }

    fn free_decisions(&self) -> impl Iterator<Item = Var> {
        self.lp.decisions.iter().map(|decision| decision.0).filter(|&var| self.is_free(var))
    }

    fn is_free(&self, var: Var) -> bool {
        let (lower, upper) = self.lp.range(var);
        lower < upper
    }

    fn split(&mut self, node: Node, bound: f64, inherited: &[(f64, f64)]) {
        if self.is_settled() {
            return;
        }
        self.lp.clamp_values();
        let Some(sides) = self.best_branching() else {
            self.unresolved = self.unresolved.min(bound);
            return;
        };
        let narrowed = |var: Var| {
            let (lower, upper) = self.lp.range(var);
            let before = inherited.get(var.index()).unwrap_or(&self.lp.root_bounds[var.index()]);
            (*before != (lower, upper)).then_some((var, lower, upper))
        };
        let ranges: Vec<_> =
            (0..self.lp.column_count() as u32).map(Var).filter_map(narrowed).collect();
        let bytes = size_of::<Node>() + size_of_val(&ranges[..]);
        let path = Some(Rc::new(Path { ranges, parent: node.path }));
        for side in sides {
            self.open.push(
                Node { path: path.clone(), depth: node.depth + 1, bound, branching: Some(side) },
                bound,
                bytes,
            );
        }
    }

    /// The fractional column that promises to raise the bound most on both sides, or else any free
    /// one, those in use first. The side to dive into is the last.
    fn best_branching(&self) -> Option<[Branching; 2]> {
        let value = |var: Var| self.lp.values()[var.index()];
        let sides = |var: Var| {
            let (lower, upper) = self.lp.range(var);
            let below = (value(var) + WHOLE).floor().min(upper - 1.0);
            let part = value(var) - below;
            let stake = if (WHOLE..1.0 - WHOLE).contains(&part) {
                self.plugin.importance(var)
            } else {
                0.0
            };
            [
                Branching { var, range: (lower, below), is_up: false, estimate: stake * part },
                Branching {
                    var,
                    range: (below + 1.0, upper),
                    is_up: true,
                    estimate: stake * (1.0 - part),
                },
            ]
        };
        let promise = |side: &Branching| {
            side.estimate * self.pseudo_costs.expected_factor(side.var.0, side.is_up)
        };
        let integers = (0..self.lp.column_count() as u32)
            .map(Var)
            .filter(|&var| self.lp.columns[var.index()].integer && self.is_free(var));
        let scored = integers
            .clone()
            .rev()
            .map(|var| (sides(var).iter().map(promise).product::<f64>(), var));
        let fractional = scored.filter(|entry| entry.0 > 0.0).max_by(|a, b| a.0.total_cmp(&b.0));
        let any = || {
            self.free_decisions()
                .max_by(|&a, &b| value(a).total_cmp(&value(b)))
                .or(integers.clone().next())
        };
        let var = fractional.map(|entry| entry.1).or_else(any)?;
        let mut sides = sides(var);
        if self.lp.decisions.iter().any(|&(other, _, at_one)| other == var && !at_one) {
            sides.reverse();
        }
        Some(sides)
    }
}
