//! Tables with or without a header: edge lists and side files.

mod cells;
mod columns;
mod dialect;
mod header;
mod rows;

use std::borrow::Cow;
use std::cell::OnceCell;
use std::fmt::Display;
use std::path::Path;

pub(super) use cells::{Separator, is_comment};
pub(crate) use cells::{is_clock, is_clock_suffix, is_zone_name};
pub(super) use columns::is_index;
use header::{Finder, Layout};
pub(super) use rows::SampleRow;
use rows::{Rows, width};

use super::Input;
use super::names::{self, listed, quoted};
use super::number::{self, Reading};
use super::text::Text;
use crate::base::notes::Notes;
use crate::{Error, Result};

/// A wanted column: the header names it may go by (lower case, the usual one first).
/// Without a header, columns are taken in order.
pub struct Column {
    pub names: &'static [&'static str],
    pub required: bool,
}

/// Calls `each` with every row of data.
pub fn read(
    path: &Path,
    columns: &[Column],
    input: &Input,
    each: impl FnMut(&Row) -> Result<()>,
) -> Result<()> {
    Table::new(&input.text(path)?, columns, &|_| false, &input.notes)?.for_each(each)
}

/// Whether a cell names a vertex of a graph that is known already. Such a cell is no title, header
/// or comment.
pub(super) type IsLabel<'a> = &'a dyn Fn(&str) -> bool;

pub(super) struct Table<'a> {
    /// The first rows of data.
    pub sample: Vec<SampleRow<'a>>,
    text: &'a Text,
    columns: &'a [Column],
    notes: &'a Notes,
    separator: Separator,
    layout: Layout,
    /// For each wanted column, the decimal mark that its cells show, once that is needed.
    marks: Vec<OnceCell<Option<char>>>,
    /// What [`Table::is_named`] said of each at the outset.
    named: Vec<bool>,
}

impl<'a> Table<'a> {
    pub fn new(
        text: &'a Text,
        columns: &'a [Column],
        is_label: IsLabel,
        notes: &'a Notes,
    ) -> Result<Self> {
        Self::parted_by(None, text, columns, is_label, notes)
    }

    /// With the separator that the user has `stated`, if any.
    pub fn parted_by(
        stated: Option<Separator>,
        text: &'a Text,
        columns: &'a [Column],
        is_label: IsLabel,
        notes: &'a Notes,
    ) -> Result<Self> {
        let start = dialect::detect(text, stated, columns, is_label);
        let separator = start.dialect.separator;
        let mut sample = rows::sample(start)?;
        let layout =
            Finder { text, separator, sample: &sample, columns, is_label, notes }.layout()?;
        sample.drain(..layout.skipped);
        let marks = vec![OnceCell::new(); columns.len()];
        let table =
            Self { sample, text, columns, notes, separator, layout, marks, named: Vec::new() };
        Ok(Self {
            named: (0..columns.len()).map(|column| table.is_named(column)).collect(),
            ..table
        })
    }

    pub fn separator(&self) -> Separator {
        self.separator
    }

    pub fn has_header(&self) -> bool {
        self.layout.header_row.is_some()
    }

    /// The name of each column; empty without a header.
    pub fn names(&self) -> &[String] {
        &self.layout.names
    }

    /// Where the `column`-th wanted column is.
    #[inline]
    pub fn position(&self, column: usize) -> Option<usize> {
        self.layout.picks.0[column]
    }

    /// Whether the header has one of the usual names for the `column`-th wanted column, which is
    /// thus no guess.
    pub fn is_named(&self, column: usize) -> bool {
        let name = self.position(column).and_then(|position| self.names().get(position));
        let is_usual = |word: &String| {
            self.columns[column].names.iter().any(|usual| columns::is_key_of(word, usual))
        };
        name.is_some_and(|name| {
            is_usual(&names::key(name)) || names::words(name).iter().any(is_usual)
        })
    }

    /// Without a header, further columns may hold what the user meant.
    pub fn note_unused_columns(&self) {
        let used = self.layout.picks.positions().max().map_or(0, |last| last + 1);
        if self.names().is_empty() && self.sample.iter().any(|row| row.width() > used) {
            self.notes.add(format!(
                "{}: ignored the columns after column {used}; a header can name others",
                self.text.name
            ));
        }
    }

    pub fn pick(&mut self, column: usize, position: Option<usize>) {
        self.layout.picks.0[column] = position;
    }

    /// The position of the column with this name, or with this number counted from 1.
    pub fn find(&self, name: &str) -> Result<usize> {
        let by_number = || number::whole(name)?.checked_sub(1);
        names::position(self.names(), name).or_else(by_number).ok_or_else(|| {
            self.text.error(match self.names() {
                [] => format!(
                    "there is no header to find {} in; give the column's number",
                    quoted(name)
                ),
                names => format!(
                    "no column is called {}; the header has {}",
                    quoted(name),
                    listed(names)
                ),
            })
        })
    }

    /// The columns that hold numbers and are neither required nor row numbers.
    pub fn spare_numeric_columns(&self) -> Vec<usize> {
        let is_taken = |position| {
            (0..self.columns.len())
                .any(|at| self.columns[at].required && self.position(at) == Some(position))
        };
        let is_numeric =
            |position| self.sample.iter().any(|row| number::is_number(row.cell(position)));
        (0..self.names().len())
            .filter(|&at| !is_taken(at) && !is_index(&self.names()[at]) && is_numeric(at))
            .collect()
    }

    pub fn skip_first_row(&mut self) {
        self.sample.remove(0);
    }

    /// Calls `each` with the line and the cells of every row of data, whatever its shape, until it
    /// returns false.
    #[inline]
    pub fn scan(&self, mut each: impl FnMut(usize, &[Cow<'a, str>]) -> Result<bool>) -> Result<()> {
        let Some(first) = self.sample.first() else { return Ok(()) };
        let mut rows: Rows<'a> = first.before;
        let mut cells = Vec::new();
        let spaces_are_tabs = self.separator == Separator::TAB
            && self.sample.iter().flat_map(|row| &row.cells).all(|cell| !cell.contains(' '));
        while let Some(line) = rows.next_into(&mut cells)? {
            if line == first.line && !self.has_header() {
                rows.doubtful_comment = None;
            }
            if let [Cow::Borrowed(row)] = cells[..]
                && spaces_are_tabs
            {
                cells = Separator::Blanks.cells(row);
            }
            // Two stray quotes would swallow the rows between them.
            let is_broken =
                |position: usize| cells.get(position).is_some_and(|cell| cell.contains('\n'));
            if rows.line > line + 1 && self.layout.picks.positions().any(is_broken) {
                return Err(self.text.error_at(
                    line,
                    format!("a quote opens here and closes only on line {}", rows.line - 1),
                ));
            }
            let is_header =
                self.layout.header_row.as_ref().is_some_and(|header| header.iter().eq(&cells));
            if !is_header && !each(line, &cells)? {
                return Ok(());
            }
        }
        if let Some(line) = rows.doubtful_comment {
            let name = &self.text.name;
            self.notes.add(format!(
                "{name}, line {line}: skipped as a comment; put a name that starts with # in \
                 quotes"
            ));
        }
        Ok(())
    }

    pub fn row<'r>(&'r self, line: usize, cells: &'r [Cow<'r, str>]) -> Row<'r> {
        Row { line, cells, table: self }
    }

    /// Calls `each` with every row of data, after checking its shape.
    #[inline]
    pub fn for_each(&self, mut each: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let usual = self.sample.first().map_or(0, |first| first.cells.len());
        let is_sound = self.names().is_empty() || usual <= self.names().len();
        self.scan(|line, cells| {
            let row = self.row(line, cells);
            if cells.len() != usual || !is_sound {
                self.check_width(&row)?;
            }
            if let Some(column) = (0..self.columns.len())
                .find(|&at| self.columns[at].required && row.get(at).is_none())
            {
                let shown = quoted(cells.join(" ").trim());
                return Err(row.error(format!(
                    "the {} is missing in the row {shown}",
                    self.columns[column].names[0]
                )));
            }
            each(&row).map(|()| true)
        })
    }

    /// A cell too many is the sign of an unquoted separator, which shifts all that follows it.
    fn check_width(&self, row: &Row) -> Result<()> {
        let first = &self.sample[0];
        let found = width(row.cells);
        let (expected, source) = if self.names().is_empty() {
            let differs = found != first.width() && found.max(first.width()) > self.columns.len();
            if !differs || self.separator != Separator::COMMA {
                return Ok(());
            }
            (first.width(), format!("line {}", first.line))
        } else {
            let written =
                self.layout.header_row.as_ref().map_or(0, Vec::len).max(self.names().len());
            let is_usual =
                || self.sample.len() > 1 && self.sample.iter().all(|row| row.width() == found);
            if found <= written || (self.separator != Separator::COMMA && is_usual()) {
                return Ok(());
            }
            (self.names().len(), "the header".to_owned())
        };
        let inside = if self.separator == Separator::Blanks { "a blank" } else { "the separator" };
        Err(row.error(format!(
            "{found} cells, but {source} has {expected}; a cell with {inside} in it needs quotes"
        )))
    }

    /// The decimal mark that the column's first cells show, if they agree on one.
    fn decimal_mark(&self, column: usize) -> Option<char> {
        const LOOKED_AT: usize = 100_000;
        *self.marks[column].get_or_init(|| {
            let position = self.position(column)?;
            let mut marks = Vec::new();
            let mut rows = 0;
            let scanned = self.scan(|_, cells| {
                if let Some(Reading::Certain(_, Some(mark))) =
                    cells.get(position).and_then(|cell| number::read(cell))
                    && !marks.contains(&mark)
                {
                    marks.push(mark);
                }
                rows += 1;
                Ok(rows < LOOKED_AT)
            });
            // A faulty row is reported when its turn comes.
            drop(scanned);
            marks.pop().filter(|_| marks.is_empty())
        })
    }
}

pub struct Row<'a> {
    pub line: usize,
    cells: &'a [Cow<'a, str>],
    table: &'a Table<'a>,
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
        let Some(cell) = self.get(column) else { return Ok(None) };
        let what = self.table.columns[column].names[0];
        number::finite(self.value(column, cell)?, cell, what)
            .map(Some)
            .map_err(|cause| self.error(cause))
    }

    /// An error that names the file and this line.
    pub fn error(&self, cause: impl Display) -> Error {
        self.table.text.error_at(self.line, cause)
    }

    /// That cell as a length or the like, which must be there, finite and not negative.
    #[inline]
    pub(super) fn amount(&self, column: usize, what: &str) -> Result<f64> {
        let cell = self.get(column).unwrap_or("");
        number::amount(self.value(column, cell)?, cell, what).map_err(|cause| self.error(cause))
    }

    /// The cell at a position in the table; empty beyond the end of the row.
    #[inline]
    pub(super) fn cell(&self, position: usize) -> &str {
        self.cells.get(position).map_or("", |cell| cell)
    }

    #[inline]
    pub(super) fn width(&self) -> usize {
        width(self.cells)
    }

    #[inline]
    fn value(&self, column: usize, cell: &str) -> Result<Option<f64>> {
        let (mark, fraction) = match number::read(cell) {
            Some(Reading::Ambiguous { mark, fraction }) => (mark, fraction),
            Some(Reading::Certain(value, _)) => return Ok(Some(value)),
            None => return Ok(None),
        };
        let thousands = (1000.0 * fraction).round();
        match (self.table.decimal_mark(column), self.table.separator) {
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
