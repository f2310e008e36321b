//! The MIP. Credit is measured as a share of what it is before any removal, which keeps all
//! variables within 0 and 1.

use std::collections::BTreeMap;

use super::instance::{Influence, Target};
use super::paths::{FIXED, Flow, Paths, ROOT, SINK};
use super::quota::Quota;
use super::reduce;
use super::reduce::Residual;
use crate::Result;
use crate::base::memory;
use crate::mip::{self, Model, Var};
use crate::solve::{Run, Sense};

pub(super) fn solve(problem: &Influence, run: &Run) -> Result<()> {
    optimise(problem, &reduce::prepared(problem, run), run)
}

pub(super) fn export(problem: &Influence, run: &Run) -> Result<Model> {
    let paths = Paths::new(problem);
    let idle = if run.settings.reduce {
        problem.needed_beside(&paths.targets, problem.candidates(), run)
    } else {
        problem.candidates().filter(|target| paths.targets.binary_search(target).is_err()).collect()
    };
    formulate(problem, &Residual { paths, idle }, run)
}

pub(super) fn optimise(problem: &Influence, residual: &Residual, run: &Run) -> Result<()> {
    if !run.should_stop() {
        run.phase("search");
        mip::optimise(&formulate(problem, residual, run)?, run)?;
    }
    Ok(())
}

/// Each node loses the share of its credit that its arcs lose. An arc loses what its tail does, or
/// all if it is removed.
fn formulate(problem: &Influence, residual: &Residual, run: &Run) -> Result<Model> {
    let paths = &residual.paths;
    let targets = [&paths.targets[..], &residual.idle].concat();
    memory::require(400.0 * paths.arcs.len() as f64, "this model", "try --method heuristic")?;
    let flow = Flow::new(paths, &paths.kept_without(&[]));
    let mut model = Model::new(Sense::Min);
    model.add_constant(flow.influence());
    let mut direct = vec![0.0; targets.len()];
    let is_direct = |arc: &&super::paths::Arc| (arc.tail, arc.head) == (ROOT, SINK);
    paths.arcs.iter().filter(is_direct).for_each(|arc| direct[arc.choice as usize] += arc.factor);
    let remove = |(&target, gain): (_, f64)| {
        let item = problem.item(target);
        model.decision(format_args!("remove_{}", problem.name(item).replace(':', "_")), -gain, item)
    };
    let removals: Vec<Var> = targets.iter().zip(direct).map(remove).collect();
    let inner_nodes = SINK as usize + 1..paths.weights.len();
    let loss = |node: usize| {
        model.continuous(
            format_args!("loss_{node}"),
            0.0..=1.0,
            -paths.weights[node] * flow.credits[node],
        )
    };
    let losses: Vec<Option<Var>> =
        [None, None].into_iter().chain(inner_nodes.map(loss).map(Some)).collect();
    let mut inflows = vec![Vec::new(); losses.len()];
    for (number, arc) in paths.arcs.iter().enumerate().filter(|(_, arc)| !is_direct(arc)) {
        let carried = flow.credits[arc.tail as usize] * arc.factor;
        let lost = match (
            losses[arc.tail as usize],
            (arc.choice != FIXED).then(|| removals[arc.choice as usize]),
        ) {
            (Some(before), Some(removal)) => {
                let cost = if arc.head == SINK { -carried } else { 0.0 };
                let lost = model.continuous(format_args!("arc_loss_{number}"), 0.0..=1.0, cost);
                model.at_most(
                    format_args!("arc_{number}"),
                    [(lost, 1.0), (before, -1.0), (removal, -1.0)],
                    0.0,
                );
                Some(lost)
            }
            (before, removal) => before.or(removal),
        };
        inflows[arc.head as usize]
            .extend(lost.map(|lost| (lost, -carried / flow.credits[arc.head as usize])));
    }
    for (node, (loss, inflow)) in losses.into_iter().zip(inflows).enumerate() {
        if let Some(loss) = loss {
            model.at_most(
                format_args!("node_{node}"),
                inflow.into_iter().chain([(loss, 1.0)]),
                0.0,
            );
        }
    }
    add_limits(problem, &targets, &removals, &mut model);
    model.require(&run.requirements);
    Ok(model)
}

fn add_limits(problem: &Influence, targets: &[Target], removals: &[Var], model: &mut Model) {
    let quota = Quota::new(problem);
    if problem.rules.budget.is_some() {
        model.at_most("budget", removals.iter().map(|&removal| (removal, 1.0)), quota.spare as f64);
    }
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (&target, &removal) in targets.iter().zip(removals) {
        quota
            .charged(target)
            .for_each(|vertex| groups.entry(vertex).or_default().push((removal, 1.0)));
    }
    let cap = problem.rules.per_vertex.unwrap_or(usize::MAX);
    for (vertex, group) in groups.into_iter().filter(|(_, group)| group.len() > cap) {
        model.at_most(format_args!("cap_{}", problem.graph.label(vertex)), group, cap as f64);
    }
}
