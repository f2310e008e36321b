//! A table of numbers with or without labels: adjacencies, costs, trips or incidences.

use rustc_hash::FxHashSet;

use super::names::{LENGTHS, key, quoted, words};
use super::number::{is_blank, is_number, parse, whole};
use super::table::{
    CLIENT, Column, Row, SITE, SOURCE, SampleRow, TARGET, Table, VERTEX, has_names, is_comment,
    is_coordinate, is_identifier, is_index, is_row_id,
};
use super::text::{Text, trim};
use crate::Result;
use crate::base::memory;
use crate::base::notes::Notes;
use crate::graph::Labels;

const ENDS: [Column; 2] = [SOURCE, TARGET];

/// What a table of numbers looks like.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Looks {
    /// Its rows and its columns are the same things.
    Square,
    /// A square without labels, which a short edge list may be too.
    BareSquare,
    Rectangular,
    /// An edge list or any other table.
    Other,
}

pub(super) struct Matrix<'a> {
    /// The names of the columns of entries; empty without a header.
    pub header: Vec<String>,
    pub has_row_labels: bool,
    /// The number of entries in a row.
    pub width: usize,
    /// The cell above the labels of the rows.
    pub corner: String,
    /// The number of rows, counted up to a few more than `width`.
    height: usize,
    table: Table<'a>,
    text: &'a Text,
}

impl<'a> Matrix<'a> {
    /// Reads the start of the file as a matrix, whether it is one or not.
    pub fn new(text: &'a Text, notes: &'a Notes) -> Result<Self> {
        let mut table = Table::raw(None, text, &ENDS, &|_| false, notes)?;
        let filled = |row: &SampleRow| row.cells.iter().filter(|cell| !cell.is_empty()).count();
        let widest = table.sample.last().map_or(0, |last| last.cells.len());
        let is_title = |row: &&SampleRow| {
            !row.cell(0).is_empty() && (filled(row) == 1 && widest > 2 || row.width() + 1 < widest)
        };
        let titles = table.sample.iter().take_while(is_title).count();
        table.sample.drain(..titles.min(table.sample.len().saturating_sub(1)));
        table.leave_out_totals(&|_| false);
        let Some((first, below)) = table.sample.split_first() else {
            return Err(text.error("the file holds no rows"));
        };
        let full = table.sample.iter().map(SampleRow::width).max().unwrap_or(0);
        let is_row = |line: &(usize, &str)| {
            !trim(line.1.trim_matches([',', ';'])).is_empty()
                && !is_comment(line.1)
                && !table.is_totals(line.0)
        };
        let mut height = text.lines().skip(first.line - 1).filter(is_row).take(full + 3).count();

        let is_word = |cell: &str| !is_number(cell) && !is_blank(cell);
        // R leaves out the cell above the labels.
        let is_short = !below.is_empty()
            && !first.cell(0).is_empty()
            && first.cells.len() + 1 == full
            && below.iter().all(|row| row.cells.len() >= full);
        let is_numbered =
            full > 2 && (0..full).all(|at| whole(first.cell(at)) == Some(at)) && height != full;
        let has_corner = is_word(first.cell(0)) && !below.iter().any(|row| is_word(row.cell(0)));
        let has_header = !below.is_empty()
            && (is_short
                || is_numbered
                || has_corner
                || (1..full).any(|at| is_word(first.cell(at)))
                || first.cell(0).is_empty()
                    && first.width() == full
                    && below.iter().all(|row| !row.cell(0).is_empty())
                || names_rows(first.cell(0)));
        let mut header: Vec<_> = first.cells[..first.width()]
            .iter()
            .filter(|_| has_header)
            .map(|cell| cell.to_string())
            .collect();
        if is_short {
            header.insert(0, String::new());
        }
        let body = &table.sample[usize::from(has_header)..];
        height -= usize::from(has_header).min(height);
        let has_row_labels = body.iter().any(|row| is_word(row.cell(0)))
            || !is_numbered
                && header
                    .split_first()
                    .is_some_and(|(corner, names)| heads_labels(corner, names, body));
        let corner = if has_row_labels && has_header { header.remove(0) } else { String::new() };
        table.sample.drain(..usize::from(has_header));
        let width = if has_header { header.len() } else { full - usize::from(has_row_labels) };
        Ok(Self { header, has_row_labels, width, corner, height, table, text })
    }

    pub fn sample(&self) -> &[SampleRow<'a>] {
        &self.table.sample
    }

    fn entries(&self) -> impl Iterator<Item = &str> + Clone {
        self.sample()
            .iter()
            .flat_map(|row| &row.cells[usize::from(self.has_row_labels)..])
            .map(|cell| &**cell)
    }

    fn entry(&self, row: usize, column: usize) -> Option<f64> {
        parse(self.sample()[row].cell(column + usize::from(self.has_row_labels)))
    }

    /// Whether the first rows hold numbers only.
    pub fn is_numeric(&self) -> bool {
        self.entries().all(|cell| is_number(cell) || is_blank(cell))
    }

    /// Whether the first rows hold only 0 and 1, or their like.
    pub fn is_binary(&self) -> bool {
        self.entries().all(|cell| cell.is_empty() || truth(cell).is_some())
    }

    /// Whether each of the first rows has an entry for each column.
    pub fn is_even(&self) -> bool {
        let full = self.width + usize::from(self.has_row_labels);
        self.sample().iter().all(|row| row.cells.len() >= full && row.width() <= full)
    }

    /// Whether the header names the two ends of an edge, or a site and a client.
    pub fn names_ends(&self) -> bool {
        let all: Vec<_> = [&self.corner].into_iter().chain(&self.header).collect();
        // `site_a` and `site_b` are columns of a matrix.
        let sites = self.header.iter().filter(|name| has_names(&[name], &[SITE])).count();
        let clients = self.header.iter().filter(|name| has_names(&[name], &[CLIENT])).count();
        has_names(&all, &ENDS)
            || has_names(&all, &[SITE, CLIENT]) && sites.max(clients) < self.width
    }

    pub fn looks(&self) -> Looks {
        let rows = self.sample();
        if self.width < 2 || rows.len() < 2 {
            return Looks::Other;
        }
        let is_numeric = self.is_numeric() || self.is_binary();
        let is_square = self.height == self.width;
        // A slip in a label or a cell is for the reader of the matrix to point out.
        let named = named_rows(&self.header, rows);
        let is_labelled = is_numeric && named == rows.len()
            || named > 2
                && 4 * named >= 3 * rows.len()
                && !self.names_ends()
                && !is_number(&self.header[0]);
        if self.has_row_labels && is_square && is_labelled {
            return Looks::Square;
        }
        if !is_numeric || self.names_ends() || !self.is_even() {
            return Looks::Other;
        }
        if is_square && !self.has_row_labels && self.width > 2 {
            let size = rows.len().min(self.width);
            let is_hollow = (0..size).all(|at| self.entry(at, at).is_none_or(|entry| entry == 0.0));
            let is_symmetric =
                (0..size).all(|row| (0..row).all(|at| self.entry(row, at) == self.entry(at, row)));
            if is_hollow && (self.width > 4 || is_symmetric)
                || self.is_binary()
                || is_symmetric && self.width > 3
            {
                return if self.header.is_empty() { Looks::BareSquare } else { Looks::Square };
            }
        }
        let firsts: FxHashSet<_> = rows.iter().map(|row| row.cell(0)).collect();
        let is_fraction = |row: &SampleRow, at: usize| {
            parse(row.cell(at)).is_some_and(|value| value.fract() != 0.0)
        };
        let has_fractions = |at: usize| rows.iter().any(|row| is_fraction(row, at));
        let is_measure = |name: &String| {
            is_coordinate(name)
                || is_identifier(name) && !is_number(name)
                || words(name).iter().any(|word| {
                    LENGTHS.contains(&word.as_str())
                        || ["time", "timestamp", "year", "rating", "count"].contains(&word.as_str())
                })
        };
        let is_rectangular = match (self.header.is_empty(), self.has_row_labels) {
            (false, true) => {
                firsts.len() == rows.len()
                    && (is_index(&self.corner) || !is_row_id(&self.corner))
                    && !self.header.iter().take(2).any(is_measure)
                    && (has_fractions(1)
                        || rows.iter().all(|row| !is_number(row.cell(0)))
                        || self.width > 2 + usize::from(is_number(&self.header[0]))
                            && share_stem(&self.header)
                        || has_names(&[&self.corner], &[CLIENT]))
            }
            (false, false) => {
                has_fractions(0) && has_fractions(1) && !self.header.iter().any(is_measure)
                    || self.width > 3 && share_stem(&self.header) && key(&self.header[0]) != "v1"
            }
            (true, _) => self.width > 2 && has_fractions(0) && has_fractions(1) || self.width > 7,
        };
        if is_rectangular { Looks::Rectangular } else { Looks::Other }
    }

    /// The names of the columns, or their numbers from 1.
    pub fn column_labels(&self) -> Result<Labels> {
        let mut labels = Labels::default();
        for column in 0..self.width {
            let name = self.header.get(column).cloned().unwrap_or_else(|| (column + 1).to_string());
            if name.is_empty() || labels.intern(&name) as usize != column {
                return Err(self.text.error(format!(
                    "column {} of the matrix needs a name of its own, and has {}",
                    column + 1,
                    quoted(&name)
                )));
            }
        }
        Ok(labels)
    }

    /// Calls `each` with the row, its number, and the number and position of each of its entries
    /// that is not blank. Returns the labels of the rows, or their numbers from 1.
    pub fn read(
        &self,
        mut each: impl FnMut(&Row, u32, u32, usize) -> Result<()>,
    ) -> Result<Labels> {
        const BYTES_PER_ENTRY: f64 = 32.0;
        let cells =
            self.text.content().len().min(self.width.saturating_mul(self.text.lines().count()));
        memory::require(
            BYTES_PER_ENTRY * cells as f64,
            &self.text.name,
            "list only the pairs that matter",
        )?;
        let start = usize::from(self.has_row_labels);
        let mut labels = Labels::default();
        self.table.scan(|line, cells| {
            let row = self.table.row(line, cells);
            if row.width() > start + self.width || cells.len() < start + self.width {
                return Err(row.error(format!(
                    "{} entries, but the matrix has {} columns",
                    cells.len() - start,
                    self.width
                )));
            }
            let number = labels.len() as u32;
            let label =
                if self.has_row_labels { row.cell(0).to_owned() } else { (number + 1).to_string() };
            if label.is_empty() || labels.intern(&label) != number {
                return Err(row.error(format!(
                    "the row needs a name of its own, and has {}",
                    quoted(&label)
                )));
            }
            for column in (0..self.width).filter(|&column| !is_blank(row.cell(start + column))) {
                each(&row, number, column as u32, start + column)?;
            }
            Ok(true)
        })?;
        Ok(labels)
    }
}

/// The meaning of `1`, `0`, `TRUE`, `no` and the like.
pub(super) fn truth(cell: &str) -> Option<bool> {
    let is_among = |words: [&str; 5]| words.iter().any(|word| word.eq_ignore_ascii_case(cell));
    if is_among(["1", "1.0", "true", "yes", "t"]) {
        Some(true)
    } else {
        is_among(["0", "0.0", "false", "no", "f"]).then_some(false)
    }
}

/// Whether a cell is a usual name for a column of labels.
fn names_rows(cell: &str) -> bool {
    [VERTEX, CLIENT, SOURCE]
        .iter()
        .any(|column| cell.len() > 1 && column.names.contains(&key(cell).as_str()))
}

/// Whether the numbers under `corner` are labels rather than entries.
fn heads_labels(corner: &str, names: &[String], body: &[SampleRow]) -> bool {
    let numbers: Option<Vec<_>> = body.iter().map(|row| whole(row.cell(0))).collect();
    let is_rising =
        numbers.is_some_and(|numbers| numbers.len() > 2 && numbers.is_sorted_by(|a, b| a < b));
    let is_like_the_rest = names.first().is_some_and(|next| stem(corner) == stem(next));
    is_identifier(corner)
        || names_rows(corner)
        || named_rows(names, body) == body.len()
        || !is_like_the_rest && (share_stem(names) || is_rising)
}

/// How many of the columns' names start a row.
fn named_rows(names: &[String], rows: &[SampleRow]) -> usize {
    let firsts: FxHashSet<_> = rows.iter().map(|row| row.cell(0).to_lowercase()).collect();
    let names: FxHashSet<_> = names.iter().map(|name| name.to_lowercase()).collect();
    // R puts an X before a name that starts with a digit.
    firsts
        .iter()
        .filter(|&first| names.contains(first) || names.contains(&format!("x{first}")))
        .count()
}

/// A name without the number or the letter that ends it.
fn stem(name: &str) -> &str {
    let lettered = name.rsplit_once(['_', ' ', '-']).filter(|parts| parts.1.len() == 1);
    lettered
        .map_or(name.trim_end_matches(|c: char| c.is_ascii_digit()), |parts| parts.0)
        .trim_end_matches(['_', ' ', '-'])
}

fn share_stem(names: &[String]) -> bool {
    names.len() > 1 && names.iter().all(|name| stem(name) == stem(&names[0]))
}
