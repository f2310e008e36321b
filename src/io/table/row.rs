//! One row of a table, with its cells read as labels or numbers.

use std::borrow::Cow;
use std::fmt::Display;

use super::rows::width;
use super::{Separator, Table};
use crate::io::names::quoted;
use crate::io::number::{self, Reading};
use crate::{Error, Result};

pub struct Row<'a> {
    pub line: usize,
    pub(super) cells: &'a [Cow<'a, str>],
    pub(super) table: &'a Table<'a>,
}

impl Row<'_> {
    /// The cell of the `column`-th wanted column; `None` only for an optional one.
    #[inline]
    pub fn get(&self, column: usize) -> Option<&str> {
        Some(self.cell(self.table.position(column)?)).filter(|cell| !cell.is_empty())
    }

    /// That cell, if a header calls its column by a usual name.
    pub fn named(&self, column: usize) -> Option<&str> {
        self.get(column).filter(|_| self.table.named[column])
    }

    /// That cell as a finite number, decimal commas understood.
    pub fn number(&self, column: usize) -> Result<Option<f64>> {
        let position = self.table.position(column).filter(|_| self.get(column).is_some());
        position.map(|at| self.number_at(at, self.table.columns[column].names[0])).transpose()
    }

    /// The cell at a position in the table, which must be a finite number.
    #[inline]
    pub(in crate::io) fn number_at(&self, position: usize, what: &str) -> Result<f64> {
        let cell = self.cell(position);
        number::finite(self.value(position, cell)?, cell, what).map_err(|cause| self.error(cause))
    }

    /// Fails if a required cell is empty.
    #[inline]
    pub(in crate::io) fn require_cells(&self) -> Result<()> {
        let columns = self.table.columns;
        let Some(column) =
            (0..columns.len()).find(|&at| columns[at].required && self.get(at).is_none())
        else {
            return Ok(());
        };
        let shown = quoted(self.cells.join(" ").trim());
        Err(self.error(format!("the {} is missing in the row {shown}", columns[column].names[0])))
    }

    /// An error that names the file and this line.
    pub fn error(&self, cause: impl Display) -> Error {
        self.table.text.error_at(self.line, cause)
    }

    /// That cell as a length or the like, which must be there, finite and not negative.
    #[inline]
    pub(in crate::io) fn amount(&self, column: usize, what: &str) -> Result<f64> {
        self.amount_at(self.table.position(column).unwrap_or(usize::MAX), what)
    }

    #[inline]
    pub(in crate::io) fn amount_at(&self, position: usize, what: &str) -> Result<f64> {
        let cell = self.cell(position);
        number::amount(self.value(position, cell)?, cell, what).map_err(|cause| self.error(cause))
    }

    /// The cell for keeping as an attribute: a number is written with a decimal point.
    pub(in crate::io) fn plain(&self, position: usize) -> Cow<'_, str> {
        let cell = self.cell(position);
        match self.value(position, cell) {
            Ok(Some(value)) if cell.parse() != Ok(value) && !value.is_nan() => {
                value.to_string().into()
            }
            _ => cell.into(),
        }
    }

    /// Whether the row reaches as far as a position, if only with an empty cell.
    pub(in crate::io) fn has_cell(&self, position: usize) -> bool {
        position < self.cells.len()
    }

    /// The cell at a position in the table; empty beyond the end of the row.
    #[inline]
    pub(in crate::io) fn cell(&self, position: usize) -> &str {
        self.cells.get(position).map_or("", |cell| cell)
    }

    #[inline]
    pub(in crate::io) fn width(&self) -> usize {
        width(self.cells)
    }

    #[inline]
    fn value(&self, position: usize, cell: &str) -> Result<Option<f64>> {
        let (mark, fraction) = match number::read(cell) {
            Some(Reading::Ambiguous { mark, fraction }) => (mark, fraction),
            Some(Reading::Certain(value, _)) => return Ok(Some(value)),
            None => return Ok(None),
        };
        let thousands = (1000.0 * fraction).round();
        match (self.table.decimal_mark(position), self.table.separator) {
            (Some(decimal), _) => Ok(Some(if decimal == mark { fraction } else { thousands })),
            // Semicolons part cells where the comma is the decimal mark.
            (None, Separator::SEMICOLON) if mark == ',' => Ok(Some(fraction)),
            (None, separator) if mark == '.' && separator != Separator::SEMICOLON => {
                Ok(Some(fraction))
            }
            _ => Err(self.error(format!(
                "{} may mean {fraction} or {thousands}; write {cell}0 for the first or \
                 {thousands} for the second",
                quoted(cell)
            ))),
        }
    }
}
