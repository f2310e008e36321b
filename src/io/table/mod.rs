//! Tables with or without a header: edge lists and side files.

mod cells;
mod columns;
mod dialect;
mod ends;
mod header;
mod row;
mod rows;
mod wanted;

use std::borrow::Cow;
use std::cell::OnceCell;
use std::path::Path;

pub(super) use cells::{Separator, is_comment};
pub(crate) use cells::{is_clock, is_clock_suffix, is_zone_name};
pub(super) use columns::{
    has_names, is_coordinate, is_identifier, is_index, is_row_id, named_pair,
};
use header::{Finder, Layout};
pub use row::Row;
pub(super) use rows::SampleRow;
use rows::{Rows, width};
pub(crate) use wanted::Column;
pub(super) use wanted::{CLIENT, IsLabel, SIDES, SITE, SOURCE, Stated, TARGET, VERTEX};

use super::input::Input;
use super::names::{self, listed};
use super::number::{self, Reading};
use super::text::{Text, count_line_ends};
use crate::Result;
use crate::base::notes::Notes;

/// Calls `each` with every row of data. `FILE:COLUMN` names the third wanted column.
pub fn read(
    path: &Path,
    columns: &[Column],
    input: &Input,
    each: impl FnMut(&Row) -> Result<()>,
) -> Result<()> {
    let (text, column) = input.files()?.text_and_column(path, &input.notes)?;
    let table = Table::stated(
        Stated::columns([None, None, column]),
        &text,
        columns,
        &|_| false,
        &input.notes,
    )?;
    table.note_unused_columns();
    table.for_each(each)
}

pub(super) struct Table<'a> {
    /// The first rows of data.
    pub sample: Vec<SampleRow<'a>>,
    text: &'a Text,
    columns: &'a [Column],
    notes: &'a Notes,
    separator: Separator,
    layout: Layout,
    /// For each column, the decimal mark that its cells show, once that is needed. The last is that
    /// of the whole table.
    marks: Vec<OnceCell<Option<char>>>,
    /// What [`Table::is_named`] said of each at the outset.
    named: Vec<bool>,
    /// Which of the first wanted columns the user has named.
    stated: [bool; 3],
    /// The line of a last row of totals.
    totals: Option<usize>,
}

impl<'a> Table<'a> {
    pub fn new(
        text: &'a Text,
        columns: &'a [Column],
        is_label: IsLabel,
        notes: &'a Notes,
    ) -> Result<Self> {
        Self::stated(Stated::default(), text, columns, is_label, notes)
    }

    /// With what the user has `stated`.
    pub fn stated(
        stated: Stated,
        text: &'a Text,
        columns: &'a [Column],
        is_label: IsLabel,
        notes: &'a Notes,
    ) -> Result<Self> {
        let mut table = Self::raw(stated.separator, text, columns, is_label, notes)?;
        let Self { separator, sample, .. } = &table;
        let finder = Finder {
            text,
            separator: *separator,
            sample,
            columns,
            is_label,
            notes,
            stated: stated.columns,
        };
        table.layout = finder.layout()?;
        table.sample.drain(..table.layout.skipped);
        let width = table.sample.iter().map(SampleRow::width).max().unwrap_or(0);
        table.marks = vec![OnceCell::new(); 1 + width.max(table.names().len())];
        table.stated = stated.columns.map(|name| name.is_some());
        table.named = (0..columns.len()).map(|column| table.is_named(column)).collect();
        table.leave_out_totals(is_label);
        Ok(table)
    }

    /// All rows, with no search for a header, and one decimal mark for all columns.
    pub fn raw(
        separator: Option<Separator>,
        text: &'a Text,
        columns: &'a [Column],
        is_label: IsLabel,
        notes: &'a Notes,
    ) -> Result<Self> {
        let start = dialect::detect(text, separator, columns, is_label);
        Ok(Self {
            sample: rows::sample(start)?,
            text,
            columns,
            notes,
            separator: start.dialect.separator,
            layout: Layout::none(columns.len()),
            marks: vec![OnceCell::new()],
            named: Vec::new(),
            stated: [false; 3],
            totals: None,
        })
    }

    /// Finds a last row such as `Total,,45`.
    pub fn leave_out_totals(&mut self, is_label: IsLabel) {
        let content = self.text.content().trim_end_matches(['\n', ' ', '\t', ',', ';']);
        let start = content.rfind('\n').map_or(0, |end| end + 1);
        let cells = self.separator.cells(&content[start..]);
        let mut filled = cells.iter().filter(|cell| !cell.is_empty());
        let Some(word) = filled.next().filter(|word| columns::is_total(word) && !is_label(word))
        else {
            return;
        };
        let earlier = &self.sample[..self.sample.len().saturating_sub(1)];
        // Between two labels, Total is a name.
        let is_edge = self
            .columns
            .get(1)
            .is_some_and(|second| second.required && second.names.contains(&"target"))
            && self.position(1).is_some_and(|at| {
                cells.get(at).is_some_and(|cell| !cell.is_empty())
                    && earlier.iter().any(|row| number::is_number(row.cell(at)))
            });
        let recurs = earlier.iter().any(|row| row.cells.contains(word));
        if earlier.is_empty() || is_edge || recurs || !filled.all(|cell| number::is_number(cell)) {
            return;
        }
        let line = 1 + count_line_ends(&content.as_bytes()[..start]);
        self.notes.add(format!("{}, line {line}: skipped the row of totals", self.text.name));
        self.sample.retain(|row| row.line != line);
        self.totals = Some(line);
    }

    pub fn separator(&self) -> Separator {
        self.separator
    }

    pub fn is_totals(&self, line: usize) -> bool {
        self.totals == Some(line)
    }

    /// Whether a cell of this table stands between double quotes.
    pub fn is_quoted(&self, cell: &str) -> bool {
        let content = self.text.content();
        let before = cell.as_ptr().addr().wrapping_sub(content.as_ptr().addr()).wrapping_sub(1);
        content.as_bytes().get(before) == Some(&b'"')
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
        self.stated.get(column) == Some(&true)
            || name.is_some_and(|name| {
                is_usual(&names::key(name)) || names::words(name).iter().any(is_usual)
            })
    }

    /// Further columns may hold what the user meant.
    pub fn note_unused_columns(&self) {
        self.note_unused_besides(&[]);
    }

    /// `others` are the positions of columns that are used without being wanted.
    pub fn note_unused_besides(&self, others: &[usize]) {
        let used = self.layout.picks.positions().chain(others.iter().copied());
        let last = used.clone().max().map_or(0, |last| last + 1);
        let is_unused = |&(at, name): &(usize, &String)| {
            !used.clone().any(|used| used == at) && !is_index(name)
        };
        let unused: Vec<_> =
            self.names().iter().enumerate().filter(is_unused).map(|column| column.1).collect();
        let file = &self.text.name;
        if !unused.is_empty() {
            self.notes.add(format!("{file}: ignored {}", names::columns(&unused)));
        } else if self.names().is_empty() && self.sample.iter().any(|row| row.width() > last) {
            self.notes.add(format!(
                "{file}: ignored the columns after column {last}; a header can name others"
            ));
        }
    }

    /// Settles which column holds the lengths or the like: the one that the user names, or that has
    /// a usual name, or the only one with numbers. If several fit, the error lists them and
    /// `advice`.
    pub fn settle_amounts(&mut self, column: usize, advice: &str) -> Result<()> {
        self.settle_amounts_besides(column, &[], advice)
    }

    /// `others` are the positions of columns that have another meaning.
    pub fn settle_amounts_besides(
        &mut self,
        column: usize,
        others: &[usize],
        advice: &str,
    ) -> Result<()> {
        let usual = self.columns[column].names;
        let names = self.names();
        let picked = self.position(column).and_then(|position| names.get(position));
        if names.is_empty()
            || self.stated.get(column) == Some(&true)
            || picked.is_some_and(|name| usual.contains(&names::key(name).as_str()))
        {
            return Ok(());
        }
        let mut fitting = self.numeric_columns(column);
        fitting.retain(|&at| {
            !others.contains(&at) && !is_identifier(&names[at]) && !is_coordinate(&names[at])
        });
        let has_usual_word = |&at: &usize| {
            names::words(&names[at]).iter().any(|word| usual.contains(&word.as_str()))
        };
        if fitting.iter().any(has_usual_word) {
            fitting.retain(has_usual_word);
        }
        match fitting[..] {
            [] if picked.is_some_and(|name| is_identifier(name) || is_coordinate(name))
                && !self.columns[column].required =>
            {
                self.pick(column, None)
            }
            [] => {}
            [only] => self.pick(column, Some(only)),
            _ => {
                let choices: Vec<_> = fitting.iter().map(|&at| &names[at]).collect();
                return Err(self.text.error(format!(
                    "several columns hold numbers ({}); {advice}",
                    listed(&choices)
                )));
            }
        }
        Ok(())
    }

    pub fn pick(&mut self, column: usize, position: Option<usize>) {
        self.layout.picks.0[column] = position;
    }

    /// The position of the column with this name, or with this number counted from 1.
    pub fn find(&self, name: &str) -> Result<usize> {
        columns::find(self.names(), name).map_err(|cause| self.text.error(cause))
    }

    /// The columns that hold numbers, but for row numbers and the wanted ones before `column`.
    pub fn numeric_columns(&self, column: usize) -> Vec<usize> {
        let is_taken = |position| (0..column).any(|at| self.position(at) == Some(position));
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
            let is_header = self.layout.header_row.as_ref().is_some_and(|header| {
                header.first().map(String::as_str) == cells.first().map(|cell| &**cell)
                    && header.iter().eq(&cells)
            });
            if !is_header && self.totals != Some(line) && !each(line, &cells)? {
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
        self.for_each_partial(|row| {
            row.require_cells()?;
            each(row)
        })
    }

    /// Like [`Table::for_each`], for a reader that knows what a missing cell means.
    #[inline]
    pub fn for_each_partial(&self, mut each: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let usual = self.sample.first().map_or(0, |first| first.cells.len());
        let is_sound = self.names().is_empty() || usual <= self.names().len();
        self.scan(|line, cells| {
            let row = self.row(line, cells);
            if cells.len() != usual || !is_sound {
                self.check_width(&row)?;
            }
            each(&row).map(|()| true)
        })
    }

    /// A cell too many is the sign of an unquoted separator, which shifts all that follows it.
    pub fn check_width(&self, row: &Row) -> Result<()> {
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
    fn decimal_mark(&self, position: usize) -> Option<char> {
        const LOOKED_AT: usize = 100_000;
        let whole_table = self.marks.len() - 1;
        let range = if position < whole_table { position..position + 1 } else { 0..usize::MAX };
        *self.marks[position.min(whole_table)].get_or_init(|| {
            let mut marks = Vec::new();
            let mut seen = 0;
            let scanned = self.scan(|_, cells| {
                for cell in cells.iter().take(range.end).skip(range.start) {
                    if let Some(Reading::Certain(_, Some(mark))) = number::read(cell)
                        && !marks.contains(&mark)
                    {
                        marks.push(mark);
                    }
                    seen += 1;
                }
                Ok(seen < LOOKED_AT)
            });
            // A faulty row is reported when its turn comes.
            drop(scanned);
            marks.pop().filter(|_| marks.is_empty())
        })
    }
}
