//! Clp, the linear solver within CBC's library, as a warm linear program.

use std::ffi::{c_int, c_void};
use std::fs::File;
use std::io::Write;

use super::lp::{Lp, LpAnswer, LpEnd, LpLimits, NewColumn, Packed};
use super::matrix::Row;
use super::request::SolverOptions;
use crate::Result;

unsafe extern "C" {
    fn Clp_newModel() -> *mut c_void;
    fn Clp_deleteModel(model: *mut c_void);
    fn Clp_setLogLevel(model: *mut c_void, level: c_int);
    fn Clp_addColumns(
        model: *mut c_void,
        count: c_int,
        lower: *const f64,
        upper: *const f64,
        costs: *const f64,
        starts: *const c_int,
        rows: *const c_int,
        factors: *const f64,
    );
    fn Clp_addRows(
        model: *mut c_void,
        count: c_int,
        lower: *const f64,
        upper: *const f64,
        starts: *const c_int,
        columns: *const c_int,
        factors: *const f64,
    );
    fn Clp_deleteRows(model: *mut c_void, count: c_int, rows: *const c_int);
    fn Clp_chgColumnLower(model: *mut c_void, lower: *const f64);
    fn Clp_chgColumnUpper(model: *mut c_void, upper: *const f64);
    fn Clp_setDualObjectiveLimit(model: *mut c_void, limit: f64);
    fn Clp_setMaximumSeconds(model: *mut c_void, seconds: f64);
    fn Clp_dual(model: *mut c_void, values_pass: c_int) -> c_int;
    fn Clp_status(model: *mut c_void) -> c_int;
    fn Clp_numberIterations(model: *mut c_void) -> c_int;
    fn Clp_getColSolution(model: *mut c_void) -> *const f64;
    fn Clp_getRowPrice(model: *mut c_void) -> *const f64;
}

struct Clp {
    /// Live from `open` until the drop.
    model: *mut c_void,
    lower: Vec<f64>,
    upper: Vec<f64>,
    rows: usize,
    log: Option<File>,
}

// SAFETY: a model holds no reference to a thread, and `Clp` owns it alone.
unsafe impl Send for Clp {}

pub(super) fn open(options: &SolverOptions) -> Result<Box<dyn Lp>> {
    let log = options.open_log()?;
    // SAFETY: the first has no preconditions, and its model is live for the second.
    let model = unsafe {
        let model = Clp_newModel();
        Clp_setLogLevel(model, 0);
        model
    };
    Ok(Box::new(Clp { model, lower: Vec::new(), upper: Vec::new(), rows: 0, log }))
}

impl Lp for Clp {
    fn add_columns(&mut self, columns: &[NewColumn]) -> Result<()> {
        let new = Packed::columns(columns)?;
        assert!(new.indices.iter().all(|&row| (row as usize) < self.rows));
        // SAFETY: the model is live, the rows exist, and `Packed` keeps its arrays as long as its
        // counts say.
        unsafe {
            Clp_addColumns(
                self.model,
                new.count(),
                new.lower.as_ptr(),
                new.upper.as_ptr(),
                new.costs.as_ptr(),
                new.starts.as_ptr(),
                new.indices.as_ptr(),
                new.factors.as_ptr(),
            );
        }
        self.lower.extend(new.lower);
        self.upper.extend(new.upper);
        Ok(())
    }

    fn add_rows(&mut self, rows: &[Row]) -> Result<()> {
        let new = Packed::rows(rows.iter().copied())?;
        assert!(new.indices.iter().all(|&column| (column as usize) < self.lower.len()));
        // SAFETY: as for columns.
        unsafe {
            Clp_addRows(
                self.model,
                new.count(),
                new.lower.as_ptr(),
                new.upper.as_ptr(),
                new.starts.as_ptr(),
                new.indices.as_ptr(),
                new.factors.as_ptr(),
            );
        }
        self.rows += rows.len();
        Ok(())
    }

    fn remove_rows(&mut self, positions: &[u32]) -> Result<()> {
        assert!(
            positions.is_sorted_by(|a, b| a < b)
                && positions.iter().all(|&row| (row as usize) < self.rows)
        );
        let rows: Vec<c_int> = positions.iter().map(|&row| row as c_int).collect();
        // SAFETY: the model is live, and the rows exist and are distinct.
        unsafe { Clp_deleteRows(self.model, rows.len() as c_int, rows.as_ptr()) };
        self.rows -= rows.len();
        Ok(())
    }

    fn set_bounds(&mut self, bounds: &[(u32, f64, f64)]) -> Result<()> {
        for &(column, lower, upper) in bounds {
            self.lower[column as usize] = lower;
            self.upper[column as usize] = upper;
        }
        // SAFETY: the model is live, and each array has an entry for each column.
        unsafe {
            Clp_chgColumnLower(self.model, self.lower.as_ptr());
            Clp_chgColumnUpper(self.model, self.upper.as_ptr());
        }
        Ok(())
    }

    fn solve(&mut self, limits: &LpLimits) -> Result<LpAnswer> {
        let copied = |array: *const f64, length: usize| {
            if array.is_null() {
                return vec![0.0; length];
            }
            // SAFETY: both callers pass an array of the model with the length that it has.
            unsafe { std::slice::from_raw_parts(array, length) }.to_vec()
        };
        // SAFETY: the model is live.
        let (status, pivots, values, duals) = unsafe {
            Clp_setDualObjectiveLimit(self.model, limits.cutoff.min(f64::MAX));
            Clp_setMaximumSeconds(self.model, limits.time.map_or(-1.0, |time| time.as_secs_f64()));
            Clp_dual(self.model, 0);
            (
                Clp_status(self.model),
                Clp_numberIterations(self.model) as usize,
                copied(Clp_getColSolution(self.model), self.lower.len()),
                copied(Clp_getRowPrice(self.model), self.rows),
            )
        };
        let end = match status {
            0 => LpEnd::Optimal,
            1 => LpEnd::Hopeless,
            _ => LpEnd::Stopped,
        };
        if let Some(log) = &mut self.log {
            writeln!(log, "Clp: {end:?} after {pivots} pivots on {} rows", self.rows).ok();
        }
        Ok(LpAnswer { end, values, duals, ray: None, pivots })
    }
}

impl Drop for Clp {
    fn drop(&mut self) {
        // SAFETY: the model is live, and is not used again.
        unsafe { Clp_deleteModel(self.model) };
    }
}
