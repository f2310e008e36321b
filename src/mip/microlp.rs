//! microlp through good_lp: pure Rust, for small models.

use good_lp::{ResolutionError, Solution, SolutionStatus, SolverModel, WithTimeLimit};

use super::backend::{Answer, Backend, End, Request};
use super::translate::to_good_lp;
use crate::{Error, Result};

pub(super) struct Microlp;

impl Backend for Microlp {
    fn name(&self) -> &str {
        "microlp"
    }

    fn minimise(&self, request: &Request) -> Result<Answer> {
        // It has no presolve to switch off, so a second try drops the start instead.
        let request = Request { start: request.start.filter(|_| !request.careful), ..*request };
        let (mut problem, variables) = to_good_lp(&request, good_lp::microlp);
        if let Some(limit) = request.time_limit {
            problem = problem.with_time_limit(limit.as_secs_f64());
        }
        match problem.solve() {
            Ok(solution) => {
                let values =
                    Some(variables.iter().map(|&variable| solution.value(variable)).collect());
                let optimal = matches!(solution.status(), SolutionStatus::Optimal);
                let inner = solution.into_inner();
                let (end, bound) = if optimal {
                    (End::Optimal, Some(inner.objective()))
                } else {
                    (End::Stopped, inner.stats().best_bound)
                };
                Ok(Answer { end, values, bound })
            }
            Err(ResolutionError::Infeasible) => Ok(Answer::infeasible()),
            Err(ResolutionError::Other(text)) if text.starts_with("Time limit") => {
                Ok(Answer::stopped(None, None))
            }
            Err(error) => Err(Error::Backend(format!("microlp: {error}"))),
        }
    }
}
