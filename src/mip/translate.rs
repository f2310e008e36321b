//! A request as a good_lp problem, for the back ends that go through it.

use good_lp::{Expression, ProblemVariables, Solver, SolverModel, Variable, variable};

use super::backend::Request;
use super::model::Relation;

pub(super) fn to_good_lp<S: Solver>(request: &Request, solver: S) -> (S::Model, Vec<Variable>) {
    let mut problem = ProblemVariables::new();
    let mut objective = Expression::with_capacity(request.columns.len());
    let mut variables = Vec::with_capacity(request.columns.len());
    for (index, column) in request.columns.iter().enumerate() {
        let mut definition = variable().min(column.lower).max(column.upper);
        if column.integer {
            definition = definition.integer();
        }
        if let Some(start) = request.start {
            definition = definition.initial(start[index]);
        }
        variables.push(problem.add(definition));
        objective.add_mul(column.cost, variables[index]);
    }
    let mut model = problem.minimise(objective).using(solver);
    for row in request.rows() {
        let mut sum = Expression::with_capacity(row.terms.len());
        row.terms.iter().for_each(|&(var, factor)| sum.add_mul(factor, variables[var.index()]));
        model.add_constraint(match row.relation {
            Relation::AtLeast => sum.geq(row.rhs),
            Relation::AtMost => sum.leq(row.rhs),
            Relation::Equal => sum.eq(row.rhs),
        });
    }
    (model, variables)
}
