//! HiGHS as a MIP solver.

use highs_sys::{
    MODEL_STATUS_INFEASIBLE, MODEL_STATUS_OPTIMAL, MODEL_STATUS_UNBOUNDED_OR_INFEASIBLE,
    SOLUTION_STATUS_FEASIBLE,
};

use super::handle::{Event, Handle, IMPROVING_SOLUTION, MIP_INTERRUPT};
use crate::backend::lp::{NewColumn, Packed};
use crate::backend::request::{Answer, Backend, End, Request};
use crate::{Error, Result};

/// The statuses of a limit on time or iterations, on solutions or nodes, and of an interrupt.
const CUT_SHORT: [highs_sys::HighsInt; 4] = [13, 14, 16, 17];

pub(in crate::backend) struct Highs;

impl Backend for Highs {
    fn name(&self) -> &str {
        "highs"
    }

    fn minimise(&self, request: &Request) -> Result<Answer> {
        let mut highs = load(request)?;
        let status = highs.run(&[IMPROVING_SOLUTION, MIP_INTERRUPT], &|event| {
            match event {
                Event::Solution(values) => request.report_solution(values),
                Event::Bound(bound) => request.report_bound(bound),
                Event::Pivot => {}
            }
            request.should_stop()
        });
        let end = match status {
            MODEL_STATUS_OPTIMAL => End::Optimal,
            // Every variable is bounded.
            MODEL_STATUS_INFEASIBLE | MODEL_STATUS_UNBOUNDED_OR_INFEASIBLE => {
                return Ok(Answer::infeasible());
            }
            _ if CUT_SHORT.contains(&status) => End::Stopped,
            _ => return Err(Error::Backend(format!("HiGHS ended with status {status}"))),
        };
        let bound = if request.columns.iter().any(|column| column.integer) {
            highs.number(c"mip_dual_bound")
        } else {
            highs.number(c"objective_function_value").filter(|_| end == End::Optimal)
        };
        let has_solution = highs.count(c"primal_solution_status") == SOLUTION_STATUS_FEASIBLE;
        Ok(Answer { end, values: has_solution.then(|| highs.solution().0), bound })
    }
}

fn load(request: &Request) -> Result<Handle> {
    let tolerance = request.tolerance.to_string();
    let defaults = [
        // The default gaps pass off near-optimal solutions as optimal.
        ("mip_rel_gap", "0"),
        ("mip_abs_gap", "1e-7"),
        ("mip_feasibility_tolerance", &tolerance),
        ("presolve", if request.careful { "off" } else { "choose" }),
        // This heuristic only looks for a first solution, and overruns the time limit.
        (
            "mip_heuristic_run_feasibility_jump",
            if request.start.is_some() { "false" } else { "true" },
        ),
    ];
    let mut highs = Handle::new(&defaults, request.options)?;
    if let Some(limit) = request.time_limit {
        highs.set_number(c"time_limit", limit.as_secs_f64())?;
    }
    let columns: Vec<_> =
        request.columns.iter().map(|&column| NewColumn { column, entries: Vec::new() }).collect();
    highs.add_columns(&Packed::columns(&columns)?)?;
    highs.add_rows(&Packed::rows(request.rows())?)?;
    if request.columns.iter().any(|column| column.integer) {
        highs.set_integers(
            &request.columns.iter().map(|column| column.integer.into()).collect::<Vec<_>>(),
        )?;
    }
    if let Some(start) = request.start {
        highs.set_start(start)?;
    }
    Ok(highs)
}
