//! Columns that others make needless.

use super::residual::Residual;
use crate::engines::select::{Decision, largest};

/// Drops each column that another can stand in for.
///
/// The other covers all its rows and has at least its own weight. Should both be chosen, the
/// dropped one adds only its own weight, so a full budget of columns with at least that much must
/// stay to replace it.
pub(super) fn decide(residual: &Residual) -> Vec<Decision> {
    let own = &residual.own;
    let count = residual.column_count();
    let floor = largest(own, residual.budget)
        .iter()
        .map(|&column| own[column as usize])
        .fold(f64::INFINITY, f64::min);
    let mut replacements = own.iter().filter(|&&weight| weight >= floor).count();
    let mut decisions = vec![Decision::Free; count];
    for column in 0..count {
        if own[column] > floor || (own[column] == floor && replacements == residual.budget) {
            continue;
        }
        let rows = residual.rows_of.get(column);
        let stands_in = |&other: &u32| {
            let index = other as usize;
            index != column
                && decisions[index] == Decision::Free
                && own[index] >= own[column]
                && residual.rows_of.get(index).len() >= rows.len()
                && rows
                    .iter()
                    .all(|&row| residual.rows.get(row as usize).binary_search(&other).is_ok())
        };
        let shortest =
            rows.iter().map(|&row| residual.rows.get(row as usize)).min_by_key(|row| row.len());
        if shortest.is_none_or(|others| others.iter().any(stands_in)) {
            decisions[column] = Decision::Out;
            replacements -= usize::from(own[column] == floor);
        }
    }
    decisions
}
