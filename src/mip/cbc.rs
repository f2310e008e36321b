//! COIN-OR CBC through good_lp.

use coin_cbc::raw::Model as RawModel;
use good_lp::{ResolutionError, Solution, SolutionStatus, SolverModel};

use super::backend::{Answer, Backend, End, Request};
use super::translate::to_good_lp;
use crate::{Error, Result};

pub(super) struct Cbc;

/// CBC writes "none" as 1e50 or more.
const NONE: f64 = 1e40;

impl Backend for Cbc {
    fn name(&self) -> &str {
        "cbc"
    }

    fn minimise(&self, request: &Request) -> Result<Answer> {
        let request = Request { start: request.start.filter(|_| !request.careful), ..*request };
        let (mut problem, variables) = to_good_lp(&request, good_lp::coin_cbc);
        // Debian's Clp aborts on a faulty assertion in `crunch` unless there are a few more columns
        // than any row has.
        for _ in 0..3 {
            let padding = problem.as_inner_mut().add_col();
            problem.as_inner_mut().set_col_upper(padding, 0.0);
        }
        // Preprocessing can crash with a start and a time limit, and has given wrong optima.
        problem.set_parameter("preprocess", "off");
        problem.set_parameter("increment", "1e-7");
        problem.set_parameter("slogLevel", "0");
        if request.careful {
            problem.set_parameter("presolve", "off");
            problem.set_parameter("cuts", "off");
        }
        if let Some(limit) = request.time_limit {
            problem.set_parameter("timeMode", "elapsed");
            problem.set_parameter("seconds", &format!("{:.3}", limit.as_secs_f64().max(0.001)));
        }
        match problem.solve() {
            Ok(solution) => {
                let raw: &RawModel = solution.model();
                let optimal =
                    matches!(solution.status(), SolutionStatus::Optimal) && raw.is_proven_optimal();
                // A time-out without an incumbent leaves fractional values behind.
                let values = (raw.obj_value().abs() < NONE)
                    .then(|| variables.iter().map(|&variable| solution.value(variable)).collect());
                let (end, bound) = if optimal {
                    (End::Optimal, raw.obj_value())
                } else {
                    (End::Stopped, raw.best_possible_value())
                };
                Ok(Answer { end, values, bound: Some(bound).filter(|bound| bound.abs() < NONE) })
            }
            Err(ResolutionError::Infeasible) => Ok(Answer::infeasible()),
            Err(ResolutionError::Other("Stopped" | "UserEvent")) => Ok(Answer::stopped(None, None)),
            Err(error) => Err(Error::Backend(format!("CBC: {error}"))),
        }
    }
}
