//! COIN-OR CBC.

use std::ffi::CString;
use std::io::Write;

use coin_cbc::raw::Model;

use super::lp::{Abilities, NewColumn, Packed};
use super::matrix::Column;
use super::request::{Answer, Backend, End, Request};
use crate::{Error, Result};

pub(super) const ABILITIES: Abilities =
    Abilities { open_lp: Some(super::clp::open), ..Abilities::ONE_SHOT };

/// CBC writes "none" as 1e50 or more.
const NONE: f64 = 1e40;
/// Debian's Clp aborts on a faulty assertion in `crunch` unless there are a few more columns than
/// any row has.
const PADDING: usize = 3;

pub(super) struct Cbc;

impl Backend for Cbc {
    fn name(&self) -> &str {
        "cbc"
    }

    fn minimise(&self, request: &Request) -> Result<Answer> {
        let mut model = load(request)?;
        for (name, value) in parameters(request) {
            let text = |text: String| CString::new(text).map_err(Error::usage);
            model.set_parameter(&text(name)?, &text(value)?);
        }
        model.solve();
        if let Some(mut log) = request.options.open_log()? {
            // The library prints only to stdout, so the log has just the end of each solve.
            let [objective, bound] = [model.obj_value(), model.best_possible_value()];
            let status = model.secondary_status();
            writeln!(
                log,
                "CBC {}: {status:?}, objective {objective}, bound {bound}, {} pivots",
                Model::version(),
                model.iteration_count()
            )
            .ok();
        }
        if model.is_proven_infeasible() || model.is_continuous_unbounded() {
            return Ok(Answer::infeasible());
        } else if model.is_abandoned() {
            return Err(Error::Backend("CBC gave up on the model's numbers".to_owned()));
        }
        // A time-out without an incumbent leaves fractional values behind.
        let values = (model.obj_value().abs() < NONE)
            .then(|| model.col_solution()[..request.columns.len()].to_vec());
        let has_gap = model.secondary_status() == coin_cbc::raw::SecondaryStatus::StoppedOnGap;
        let (end, bound) = if model.is_proven_optimal() && !has_gap {
            (End::Optimal, model.obj_value())
        } else {
            (End::Stopped, model.best_possible_value())
        };
        Ok(Answer { end, values, bound: Some(bound).filter(|bound| bound.abs() < NONE) })
    }
}

fn load(request: &Request) -> Result<Model> {
    let padding = [Column::continuous(0.0..=0.0, 0.0); PADDING];
    let entries = request.matrix.by_columns(request.columns.len() + PADDING);
    let columns: Vec<_> = request
        .columns
        .iter()
        .chain(&padding)
        .zip(entries)
        .map(|(&column, entries)| NewColumn { column, entries })
        .collect();
    let packed = Packed::columns(&columns)?;
    let ranges = request.matrix.rows().map(|row| row.range().into_inner());
    let (lower, upper): (Vec<f64>, Vec<f64>) = ranges.unzip();
    let mut model = Model::new();
    model.set_log_level(0);
    model.load_problem(
        columns.len(),
        lower.len(),
        &packed.starts,
        &packed.indices,
        &packed.factors,
        Some(&packed.lower),
        Some(&packed.upper),
        Some(&packed.costs),
        Some(&lower),
        Some(&upper),
    );
    for (index, _) in request.columns.iter().enumerate().filter(|(_, column)| column.integer) {
        model.set_integer(index);
    }
    if let Some(start) = request.start.filter(|_| !request.careful) {
        model.set_initial_solution(&[start, &[0.0; PADDING]].concat());
    }

    Ok(model)
}

fn parameters(request: &Request) -> Vec<(String, String)> {
    let tolerance = format!("{:e}", request.tolerance);
    let seconds = request.time_limit.map(|limit| format!("{:.3}", limit.as_secs_f64().max(0.001)));
    let mut parameters = vec![
        // Preprocessing can crash with a start and a time limit, and has given wrong optima.
        ("preprocess", "off"),
        ("increment", "1e-7"),
        ("integerTolerance", &tolerance),
        ("primalTolerance", &tolerance),
        ("logLevel", "0"),
        ("slogLevel", "0"),
    ];
    if request.careful {
        parameters.extend([("presolve", "off"), ("cuts", "off")]);
    }
    if let Some(seconds) = &seconds {
        parameters.extend([("timeMode", "elapsed"), ("seconds", seconds)]);
    }
    parameters
        .into_iter()
        .chain(request.options())
        .map(|(name, value)| (name.to_owned(), value.to_owned()))
        .collect()
}
