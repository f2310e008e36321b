//! The integer program: a binary for each edge, and a variable for each row that counts while one
//! of its edges stays.

use super::instance::Harmonic;
use super::rows::Rows;
use crate::Result;
use crate::base::memory;
use crate::mip::Model;
use crate::solve::{Item, Run, Sense};

pub(super) fn formulate(problem: &Harmonic, rows: &Rows, run: &Run) -> Result<Model> {
    memory::require(
        100.0 * rows.members.entry_count() as f64,
        "this model",
        "try --method exact or --method rank",
    )?;
    let mut model = Model::new(Sense::Min);
    model.add_constant(rows.total - rows.weights.iter().sum::<f64>());
    let mut own = vec![0.0; rows.edge_count];
    rows.iter()
        .filter(|row| row.0.len() == 1)
        .for_each(|(members, weight)| own[members[0] as usize] += weight);
    let label = |edge: usize| problem.graph.label(problem.sources()[edge]);
    let mut keeps = Vec::new();
    for (edge, &source) in problem.sources().iter().enumerate() {
        let item = Item::Edge(source, problem.target);
        keeps.push(model.negated_decision(format_args!("keep_{}", label(edge)), own[edge], item));
    }
    model.at_least(
        "budget",
        keeps.iter().map(|&keep| (keep, 1.0)),
        (rows.edge_count - problem.budget) as f64,
    );
    for (row, (members, weight)) in rows.iter().filter(|row| row.0.len() > 1).enumerate() {
        let counts = model.continuous(format_args!("counts_{row}"), 0.0..=1.0, weight);
        for edge in members.iter().map(|&edge| edge as usize) {
            model.at_least(
                format_args!("row_{row}_by_{}", label(edge)),
                [(counts, 1.0), (keeps[edge], -1.0)],
                0.0,
            );
        }
    }
    model.require(&run.requirements);
    Ok(model)
}
