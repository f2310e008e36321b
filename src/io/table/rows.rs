//! Walks through the rows of a table, past comments and empty rows.

use super::cells::{Cells, Separator, first_line, is_comment, is_tag, join_dates};
use crate::Result;
use crate::io::text::{Text, trim};

/// How a table is written.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dialect {
    pub separator: Separator,
    /// Names such as `#tag` occur, so a row may start with one.
    pub has_tags: bool,
    pub has_dates_with_blanks: bool,
}

/// A place between two rows.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    pub text: &'a Text,
    pub dialect: Dialect,
    pub rest: &'a str,
    /// The number of the line that `rest` starts with.
    pub line: usize,
    /// The first comment passed that could be a row starting with `#tag`.
    pub doubtful_comment: Option<usize>,
}

impl<'a> Rows<'a> {
    /// Fills `cells` with the next row and returns its line.
    #[inline]
    pub fn next_into(&mut self, cells: &mut Cells<'a>) -> Result<Option<usize>> {
        while let Some(first) = self.rest.bytes().next() {
            let line = self.line;
            if !first.is_ascii_alphanumeric() && self.skip_comment() {
                continue;
            }
            let split = self.dialect.separator.split(self.rest, cells);
            let (bytes, lines) = split.map_err(|cause| self.text.error_at(line, cause))?;
            self.rest = &self.rest[bytes..];
            self.line = line + lines;
            if self.dialect.has_dates_with_blanks {
                join_dates(cells);
            }
            if cells.iter().any(|cell| !cell.is_empty()) {
                return Ok(Some(line));
            }
        }
        Ok(None)
    }

    fn skip_comment(&mut self) -> bool {
        let line = first_line(self.rest);
        if !is_comment(line) {
            return false;
        }
        if is_tag(trim(line)) && self.dialect.separator.cells(line).len() > 1 {
            if self.dialect.has_tags {
                return false;
            }
            self.doubtful_comment.get_or_insert(self.line);
        }
        self.rest = self.rest.get(line.len() + 1..).unwrap_or("");
        self.line += 1;
        true
    }
}

/// One of the first rows, from which the layout is told.
pub(in crate::io) struct SampleRow<'a> {
    pub line: usize,
    pub cells: Cells<'a>,
    pub(super) before: Rows<'a>,
}

impl SampleRow<'_> {
    /// Empty beyond the end of the row.
    pub fn cell(&self, position: usize) -> &str {
        self.cells.get(position).map_or("", |cell| cell)
    }

    pub fn width(&self) -> usize {
        width(&self.cells)
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(|cell| &**cell).filter(|cell| !cell.is_empty())
    }
}

/// The number of cells up to the last one that is not empty.
#[inline]
pub(super) fn width(cells: &[std::borrow::Cow<str>]) -> usize {
    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}

pub(super) const SAMPLE_ROWS: usize = 200;
const SAMPLE_BYTES: usize = 1 << 20;

pub(super) fn sample(mut rows: Rows<'_>) -> Result<Vec<SampleRow<'_>>> {
    let size = rows.rest.len();
    let mut sample = Vec::new();
    while sample.len() < SAMPLE_ROWS && (sample.len() < 2 || size - rows.rest.len() < SAMPLE_BYTES)
    {
        let before = Rows { doubtful_comment: None, ..rows };
        let mut cells = Vec::new();
        let Some(line) = rows.next_into(&mut cells)? else { break };
        sample.push(SampleRow { line, cells, before });
    }
    Ok(sample)
}
