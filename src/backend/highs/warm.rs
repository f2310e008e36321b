//! HiGHS as a warm linear program.

use highs_sys::{MODEL_STATUS_INFEASIBLE, MODEL_STATUS_OBJECTIVE_BOUND, MODEL_STATUS_OPTIMAL};

use super::handle::{Handle, SIMPLEX_INTERRUPT};
use crate::Result;
use crate::backend::lp::{Lp, LpAnswer, LpEnd, LpLimits, NewColumn, Packed};
use crate::backend::matrix::Row;
use crate::backend::request::SolverOptions;

struct Warm(Handle);

pub(super) fn open(options: &SolverOptions) -> Result<Box<dyn Lp>> {
    let defaults = [
        ("presolve", "off"),
        ("solver", "simplex"),
        // Steepest-edge weights are computed afresh after each change of the rows.
        ("simplex_dual_edge_weight_strategy", "1"),
        ("dual_feasibility_tolerance", "1e-8"),
    ];
    Ok(Box::new(Warm(Handle::new(&defaults, options)?)))
}

impl Lp for Warm {
    fn add_columns(&mut self, columns: &[NewColumn]) -> Result<()> {
        self.0.add_columns(&Packed::columns(columns)?)
    }

    fn add_rows(&mut self, rows: &[Row]) -> Result<()> {
        self.0.add_rows(&Packed::rows(rows.iter().copied())?)
    }

    fn remove_rows(&mut self, positions: &[u32]) -> Result<()> {
        self.0.remove_rows(positions)
    }

    fn set_bounds(&mut self, bounds: &[(u32, f64, f64)]) -> Result<()> {
        self.0.set_bounds(bounds)
    }

    fn solve(&mut self, limits: &LpLimits) -> Result<LpAnswer> {
        let highs = &mut self.0;
        highs.set_number(c"objective_bound", limits.cutoff)?;
        highs.set_number(
            c"time_limit",
            limits.time.map_or(f64::INFINITY, |time| time.as_secs_f64()),
        )?;
        let status = highs.run(&[SIMPLEX_INTERRUPT], &|_| (limits.should_stop)());
        let end = match status {
            MODEL_STATUS_OPTIMAL => LpEnd::Optimal,
            MODEL_STATUS_INFEASIBLE | MODEL_STATUS_OBJECTIVE_BOUND => LpEnd::Hopeless,
            _ => LpEnd::Stopped,
        };
        let pivots = highs.count(c"simplex_iteration_count").max(0) as usize;
        let (values, duals) = highs.solution();
        let ray = (status == MODEL_STATUS_INFEASIBLE).then(|| highs.dual_ray()).flatten();
        Ok(LpAnswer { end, values, duals, ray, pivots })
    }
}
