//! HiGHS, called directly: good_lp passes on neither its bound nor its callbacks.

use std::ffi::{c_char, c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};

use highs::{ColProblem, HighsModelStatus, HighsSolutionStatus};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut, HighsInt};

use super::backend::{Answer, Backend, End, Request};
use crate::{Error, Result};

pub(super) struct Highs;

const IMPROVING_SOLUTION: c_int = 4;
const MIP_INTERRUPT: c_int = 6;

fn failure(what: impl std::fmt::Debug) -> Error {
    Error::Backend(format!("HiGHS: {what:?}"))
}

impl Backend for Highs {
    fn name(&self) -> &str {
        "highs"
    }

    fn minimise(&self, request: &Request) -> Result<Answer> {
        let mut model = highs::Model::try_new(ColProblem::default()).map_err(failure)?;
        // The default gaps pass off near-optimal solutions as optimal.
        model.set_option("mip_rel_gap", 0.0);
        model.set_option("mip_abs_gap", 1e-7);
        model.set_option("mip_feasibility_tolerance", 1e-7);
        // The parallel tree search is young, and one thread repeats exactly.
        model.set_option("threads", 1);
        if request.careful {
            model.set_option("presolve", "off");
        }
        if let Some(limit) = request.time_limit {
            model.set_option("time_limit", limit.as_secs_f64());
        }
        load(&mut model, request)?;
        if let Some(start) = request.start {
            // This heuristic only looks for a first solution, and overruns the time limit on large
            // models.
            model.set_option("mip_heuristic_run_feasibility_jump", false);
            model.try_set_solution(Some(start), None, None, None).map_err(failure)?;
        }
        // SAFETY: the pointer is a live HiGHS instance. `request` outlives the solve below, the
        // only time at which HiGHS calls back, and `on_event` reads it as the same type and
        // never writes to it.
        unsafe {
            highs_sys::Highs_setCallback(
                model.as_mut_ptr(),
                Some(on_event),
                std::ptr::from_ref(request).cast_mut().cast(),
            );
            highs_sys::Highs_startCallback(model.as_mut_ptr(), IMPROVING_SOLUTION);
            highs_sys::Highs_startCallback(model.as_mut_ptr(), MIP_INTERRUPT);
        }
        let solved = model.try_solve().map_err(failure)?;
        let end = match solved.status() {
            HighsModelStatus::Optimal => End::Optimal,
            // Every variable is bounded.
            HighsModelStatus::Infeasible | HighsModelStatus::UnboundedOrInfeasible => {
                return Ok(Answer::infeasible());
            }
            HighsModelStatus::ReachedTimeLimit | HighsModelStatus::ReachedInterrupt => End::Stopped,
            other => return Err(failure(other)),
        };
        let has_solution = solved.primal_solution_status() == HighsSolutionStatus::Feasible;
        let bound = if request.columns.iter().any(|column| column.integer) {
            solved.double_info_value(c"mip_dual_bound").ok()
        } else {
            (end == End::Optimal).then(|| solved.objective_value())
        };
        Ok(Answer {
            end,
            values: has_solution.then(|| solved.get_solution().columns().to_vec()),
            bound,
        })
    }
}

/// Passes flat arrays, which is several times faster than the row-by-row interface.
fn load(model: &mut highs::Model, request: &Request) -> Result<()> {
    let size = |count: usize| {
        HighsInt::try_from(count)
            .map_err(|_| Error::TooLarge("the model is too large for HiGHS".to_owned()))
    };
    let columns = request.columns;
    let rows = request.model;
    let column_count = size(columns.len())?;
    let row_count = size(rows.row_count())?;
    let nonzeros = size(rows.nonzero_count())?;
    let costs: Vec<f64> = columns.iter().map(|column| column.cost).collect();
    let (lower, upper): (Vec<f64>, Vec<f64>) =
        columns.iter().map(|column| (column.lower, column.upper)).unzip();
    let integrality: Vec<HighsInt> = columns.iter().map(|column| column.integer.into()).collect();
    let (row_lower, row_upper): (Vec<f64>, Vec<f64>) =
        rows.rows().map(|row| row.range().into_inner()).unzip();
    let mut starts = Vec::new();
    let mut indices = Vec::new();
    let mut factors = Vec::new();
    for row in rows.rows() {
        starts.push(indices.len() as HighsInt);
        indices.extend(row.terms.iter().map(|term| term.0.index() as HighsInt));
        factors.extend(row.terms.iter().map(|term| term.1));
    }
    // SAFETY: the pointer is a live HiGHS instance, each array has the length that the counts
    // announce, and HiGHS copies them before it returns.
    let status = unsafe {
        highs_sys::Highs_passMip(
            model.as_mut_ptr(),
            column_count,
            row_count,
            nonzeros,
            highs_sys::MATRIX_FORMAT_ROW_WISE,
            highs_sys::OBJECTIVE_SENSE_MINIMIZE,
            0.0,
            costs.as_ptr(),
            lower.as_ptr(),
            upper.as_ptr(),
            row_lower.as_ptr(),
            row_upper.as_ptr(),
            starts.as_ptr(),
            indices.as_ptr(),
            factors.as_ptr(),
            integrality.as_ptr(),
        )
    };
    if status == highs_sys::STATUS_ERROR { Err(failure("the model was refused")) } else { Ok(()) }
}

/// # Safety
/// `request` must point to a live [`Request`]; the other pointers are as HiGHS passes them.
unsafe extern "C" fn on_event(
    kind: c_int,
    _message: *const c_char,
    output: *const HighsCallbackDataOut,
    input: *mut HighsCallbackDataIn,
    request: *mut c_void,
) {
    // SAFETY: see above. HiGHS keeps its two structures alive during the call.
    let (request, output, input) =
        unsafe { (&*request.cast::<Request>(), output.as_ref(), input.as_mut()) };
    let Some(output) = output else { return };
    // A panic must not unwind into C++.
    let stop = catch_unwind(AssertUnwindSafe(|| {
        if kind == IMPROVING_SOLUTION
            && !output.mip_solution.is_null()
            && output.mip_solution_size as usize == request.columns.len()
        {
            // SAFETY: the vector is not null and has just that many values.
            request.report_solution(unsafe {
                std::slice::from_raw_parts(output.mip_solution, request.columns.len())
            });
        } else if kind == MIP_INTERRUPT {
            request.report_bound(output.mip_dual_bound);
        }
        request.should_stop()
    }));
    if let (MIP_INTERRUPT, Some(input)) = (kind, input) {
        input.user_interrupt = stop.unwrap_or(true).into();
    }
}
