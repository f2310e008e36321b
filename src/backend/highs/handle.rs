//! One HiGHS instance. Every call into the library is here.

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::fs::File;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut, HighsInt};

use crate::backend::lp::Packed;
use crate::backend::request::{SolverOptions, refused_option};
use crate::{Error, Result};

const LOGGING: c_int = 0;
pub(super) const SIMPLEX_INTERRUPT: c_int = 1;
pub(super) const IMPROVING_SOLUTION: c_int = 4;
pub(super) const MIP_INTERRUPT: c_int = 6;

/// What HiGHS reports while it runs.
pub(super) enum Event<'a> {
    Solution(&'a [f64]),
    Bound(f64),
    Pivot,
}

pub(super) struct Handle {
    /// Live from `new` until the drop.
    highs: *mut c_void,
    log: Option<File>,
}

// SAFETY: an instance holds no reference to a thread, and `Handle` owns it alone.
unsafe impl Send for Handle {}

struct Watcher<'a> {
    /// Returns whether to stop.
    listen: &'a (dyn Fn(Event) -> bool + Sync),
    log: Option<&'a File>,
}

fn checked(status: HighsInt, what: &str) -> Result<()> {
    if status == highs_sys::STATUS_ERROR {
        Err(Error::Backend(format!("HiGHS refused {what}")))
    } else {
        Ok(())
    }
}

impl Handle {
    /// The user's options come after `defaults`, and so overrule them.
    pub fn new(defaults: &[(&str, &str)], options: &SolverOptions) -> Result<Self> {
        let log = options.open_log()?;
        // SAFETY: it has no preconditions.
        let mut handle = Self { highs: unsafe { highs_sys::Highs_create() }, log };
        handle.set("output_flag", if handle.log.is_some() { "true" } else { "false" })?;
        handle.set("log_to_console", "false")?;
        // The parallel tree search is young, and one thread repeats exactly.
        handle.set("threads", "1")?;
        defaults.iter().try_for_each(|(name, value)| handle.set(name, value))?;
        for (name, value) in &options.values {
            handle.set(name, value).map_err(|_| refused_option("HiGHS", name, value))?;
        }
        Ok(handle)
    }

    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let text = |text: &str| CString::new(text).map_err(Error::usage);
        let option = text(name)?;
        let value = text(value)?;
        // SAFETY: the instance is live, and both strings end in a zero byte.
        let status = unsafe {
            highs_sys::Highs_setStringOptionValue(self.highs, option.as_ptr(), value.as_ptr())
        };
        checked(status, name)
    }

    pub fn set_number(&mut self, name: &CStr, value: f64) -> Result<()> {
        // SAFETY: the instance is live.
        checked(
            unsafe { highs_sys::Highs_setDoubleOptionValue(self.highs, name.as_ptr(), value) },
            "a limit",
        )
    }

    pub fn add_columns(&mut self, columns: &Packed) -> Result<()> {
        // SAFETY: the instance is live, `Packed` keeps its arrays as long as its counts say, and
        // HiGHS checks the indices and copies everything.
        let status = unsafe {
            highs_sys::Highs_addCols(
                self.highs,
                columns.count(),
                columns.costs.as_ptr(),
                columns.lower.as_ptr(),
                columns.upper.as_ptr(),
                columns.indices.len() as HighsInt,
                columns.starts.as_ptr(),
                columns.indices.as_ptr(),
                columns.factors.as_ptr(),
            )
        };
        checked(status, "the columns")
    }

    pub fn add_rows(&mut self, rows: &Packed) -> Result<()> {
        // SAFETY: as for columns.
        let status = unsafe {
            highs_sys::Highs_addRows(
                self.highs,
                rows.count(),
                rows.lower.as_ptr(),
                rows.upper.as_ptr(),
                rows.indices.len() as HighsInt,
                rows.starts.as_ptr(),
                rows.indices.as_ptr(),
                rows.factors.as_ptr(),
            )
        };
        checked(status, "the rows")
    }

    pub fn remove_rows(&mut self, positions: &[u32]) -> Result<()> {
        let set: Vec<HighsInt> = positions.iter().map(|&row| row as HighsInt).collect();
        // SAFETY: the instance is live, and HiGHS checks the positions.
        let status = unsafe {
            highs_sys::Highs_deleteRowsBySet(self.highs, set.len() as HighsInt, set.as_ptr())
        };
        checked(status, "to remove rows")
    }

    pub fn set_bounds(&mut self, bounds: &[(u32, f64, f64)]) -> Result<()> {
        let set: Vec<HighsInt> = bounds.iter().map(|bound| bound.0 as HighsInt).collect();
        let (lower, upper): (Vec<f64>, Vec<f64>) =
            bounds.iter().map(|bound| (bound.1, bound.2)).unzip();
        // SAFETY: the instance is live, the arrays have one length, and HiGHS checks the positions.
        let status = unsafe {
            highs_sys::Highs_changeColsBoundsBySet(
                self.highs,
                set.len() as HighsInt,
                set.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
            )
        };
        checked(status, "the bounds")
    }

    pub fn set_integers(&mut self, is_integer: &[HighsInt]) -> Result<()> {
        let last = is_integer.len() as HighsInt - 1;
        // SAFETY: the instance is live, and there is an entry for each column of the range.
        let status = unsafe {
            highs_sys::Highs_changeColsIntegralityByRange(self.highs, 0, last, is_integer.as_ptr())
        };
        checked(status, "the integers")
    }

    pub fn set_start(&mut self, values: &[f64]) -> Result<()> {
        assert_eq!(values.len(), self.size().0);
        let none = std::ptr::null();
        // SAFETY: the instance is live, there is a value for each column, and the rest may be null.
        checked(
            unsafe { highs_sys::Highs_setSolution(self.highs, values.as_ptr(), none, none, none) },
            "the start",
        )
    }

    /// Solves, passes the `events` to `listen`, and returns the model's status.
    pub fn run(&mut self, events: &[c_int], listen: &(dyn Fn(Event) -> bool + Sync)) -> HighsInt {
        let watcher = Watcher { listen, log: self.log.as_ref() };
        let logging = self.log.as_ref().map(|_| &LOGGING);
        // SAFETY: the instance is live. `watcher` outlives the run, after which the callback is
        // taken off again, and `on_event` reads it as the same type and never writes to it.
        unsafe {
            highs_sys::Highs_setCallback(
                self.highs,
                Some(on_event),
                std::ptr::from_ref(&watcher).cast_mut().cast(),
            );
            for &event in events.iter().chain(logging) {
                highs_sys::Highs_startCallback(self.highs, event);
            }
            // Otherwise the time limit counts all runs together.
            highs_sys::Highs_zeroAllClocks(self.highs);
            highs_sys::Highs_run(self.highs);
            for &event in events.iter().chain(logging) {
                highs_sys::Highs_stopCallback(self.highs, event);
            }
            highs_sys::Highs_getModelStatus(self.highs)
        }
    }

    /// The numbers of columns and rows.
    fn size(&self) -> (usize, usize) {
        // SAFETY: the instance is live.
        unsafe {
            (
                highs_sys::Highs_getNumCol(self.highs) as usize,
                highs_sys::Highs_getNumRow(self.highs) as usize,
            )
        }
    }

    /// The values of the columns and the duals of the rows; zeros where there are none.
    pub fn solution(&self) -> (Vec<f64>, Vec<f64>) {
        let (columns, rows) = self.size();
        let mut values = vec![0.0; columns];
        let mut duals = vec![0.0; rows];
        let none = std::ptr::null_mut();
        // SAFETY: the instance is live, each array has the model's size, and the rest may be null.
        unsafe {
            highs_sys::Highs_getSolution(
                self.highs,
                values.as_mut_ptr(),
                none,
                none,
                duals.as_mut_ptr(),
            )
        };
        (values, duals)
    }

    pub fn dual_ray(&mut self) -> Option<Vec<f64>> {
        let mut ray = vec![0.0; self.size().1];
        let mut has_ray = 0;
        // SAFETY: the instance is live, and there is room for each row.
        unsafe { highs_sys::Highs_getDualRay(self.highs, &raw mut has_ray, ray.as_mut_ptr()) };
        (has_ray != 0).then_some(ray)
    }

    pub fn count(&self, name: &CStr) -> HighsInt {
        let mut value = 0;
        // SAFETY: the instance is live.
        unsafe { highs_sys::Highs_getIntInfoValue(self.highs, name.as_ptr(), &raw mut value) };
        value
    }

    pub fn number(&self, name: &CStr) -> Option<f64> {
        let mut value = 0.0;
        // SAFETY: the instance is live.
        let status = unsafe {
            highs_sys::Highs_getDoubleInfoValue(self.highs, name.as_ptr(), &raw mut value)
        };
        (status == highs_sys::STATUS_OK).then_some(value)
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        // SAFETY: the instance is live, and is not used again.
        unsafe { highs_sys::Highs_destroy(self.highs) };
    }
}

/// # Safety
/// `watcher` must point to a live [`Watcher`]; the other pointers are as HiGHS passes them.
unsafe extern "C" fn on_event(
    kind: c_int,
    message: *const c_char,
    output: *const HighsCallbackDataOut,
    input: *mut HighsCallbackDataIn,
    watcher: *mut c_void,
) {
    // SAFETY: see above. HiGHS keeps its two structures alive during the call.
    let (watcher, output, input) =
        unsafe { (&*watcher.cast::<Watcher>(), output.as_ref(), input.as_mut()) };
    let event = match (kind, output) {
        (LOGGING, _) => {
            if let Some(mut log) = watcher.log.filter(|_| !message.is_null()) {
                // SAFETY: a message is a C string. A full disk must not end the solve.
                log.write_all(unsafe { CStr::from_ptr(message) }.to_bytes()).ok();
            }
            return;
        }
        (IMPROVING_SOLUTION, Some(output)) if !output.mip_solution.is_null() => {
            let size = output.mip_solution_size as usize;
            // SAFETY: the vector is not null and has just that many values.
            Event::Solution(unsafe { std::slice::from_raw_parts(output.mip_solution, size) })
        }
        (MIP_INTERRUPT, Some(output)) => Event::Bound(output.mip_dual_bound),
        _ => Event::Pivot,
    };
    // A panic must not unwind into C++.
    let stop = catch_unwind(AssertUnwindSafe(|| (watcher.listen)(event)));
    if let (MIP_INTERRUPT | SIMPLEX_INTERRUPT, Some(input)) = (kind, input) {
        input.user_interrupt = stop.unwrap_or(true).into();
    }
}
