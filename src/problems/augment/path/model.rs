//! The integer program: a unit flow through activated vertices.

use super::goal::Path;
use crate::Result;
use crate::graph::paths::{dijkstra, distances};
use crate::mip::{self, Model};
use crate::problems::augment::problem::Augment;
use crate::solve::{Item, Run, Sense};

/// The flow need not be whole, since it is no shorter than the shortest of the paths that it splits
/// into.
pub(super) fn flow(problem: &Augment<Path>, _: &Run) -> Result<Model> {
    let Augment { graph, goal, .. } = problem;
    let mut model = Model::new(Sense::Min);
    model.add_constant(problem.required.len() as f64);
    problem.required.iter().for_each(|&vertex| model.always_choose(Item::Single(vertex)));
    let before = distances(graph, &[goal.source]);
    let after = dijkstra(graph.incoming(), &[goal.target], |_, _, edge| graph.length(edge));
    let mut balances = vec![Vec::new(); graph.vertex_count()];
    let mut lengths = Vec::new();
    for tail in graph.vertices().filter(|&tail| tail != goal.target) {
        for (head, edge) in graph.outgoing().arcs(tail).filter(|&(head, _)| head != goal.source) {
            if goal.may_allow(before[tail as usize] + graph.length(edge) + after[head as usize]) {
                let flow = model.continuous(
                    format_args!("flow_{}_{}", graph.label(tail), graph.label(head)),
                    0.0..=1.0,
                    0.0,
                );
                balances[head as usize].push((flow, 1.0));
                balances[tail as usize].push((flow, -1.0));
                lengths.push((flow, graph.length(edge) / goal.max_length));
            }
        }
    }
    for (terms, vertex) in balances.into_iter().zip(0..) {
        let name = graph.label(vertex);
        let arriving = f64::from(vertex == goal.target) - f64::from(vertex == goal.source);
        if terms.is_empty() && arriving == 0.0 {
            continue;
        }
        if !problem.given[vertex as usize] {
            let activate =
                model.decision(format_args!("activate_{name}"), 1.0, Item::Single(vertex));
            let inflow = terms.iter().copied().filter(|term| term.1 > 0.0);
            model.at_most(format_args!("pass_{name}"), inflow.chain([(activate, -1.0)]), 0.0);
        }
        model.equal(format_args!("balance_{name}"), terms, arriving);
    }
    // Lengths too small to add up to a back end's tolerance would only make its matrices singular.
    lengths.retain(|&(_, share)| share * graph.vertex_count() as f64 > 1e-7);
    // With a limit of 0, only arcs of length 0 are left.
    if goal.max_length > 0.0 && goal.max_length.is_finite() {
        model.at_most("length", lengths, 1.0);
    }
    Ok(model)
}

pub(super) fn solve(problem: &Augment<Path>, run: &Run) -> Result<()> {
    run.phase("search");
    run.bound(problem.required.len() as f64);
    // A path may be too long by less than the back end's tolerance. Then some other vertex is
    // needed.
    mip::generate_rows(&mut flow(problem, run)?, run, |model, values| {
        if run.offer(&model.decode(values)).is_none() {
            let others: Vec<_> =
                model.decision_variables().filter(|var| values[var.index()] < 0.5).collect();
            model.at_least("needs_another", others.into_iter().map(|var| (var, 1.0)), 1.0);
        }
    })
}
