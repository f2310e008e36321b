//! Tells titles, the header and the first row of data apart, and settles which column is which.

use super::cells::Separator;
use super::columns::{Picks, find, is_index, is_key_of, named_columns};
use super::ends::{self, counts_rows};
use super::rows::SampleRow;
use super::wanted::{Column, IsLabel};
use crate::Result;
use crate::base::notes::Notes;
use crate::io::names::{self, key, listed, quoted};
use crate::io::number::{is_number, whole};
use crate::io::text::Text;

/// How many rows may come before the header.
pub(super) const TITLE_ROWS: usize = 20;

pub(super) struct Layout {
    /// How many rows of the sample come before the data.
    pub skipped: usize,
    /// The header as it is written, which a file made by joining others repeats.
    pub header_row: Option<Vec<String>>,
    /// The name of each column; empty if there is no usable header.
    pub names: Vec<String>,
    pub picks: Picks,
}

impl Layout {
    pub fn none(columns: usize) -> Self {
        Self { skipped: 0, header_row: None, names: Vec::new(), picks: Picks(vec![None; columns]) }
    }
}

pub(super) struct Finder<'a> {
    pub text: &'a Text,
    pub separator: Separator,
    pub sample: &'a [SampleRow<'a>],
    pub columns: &'a [Column],
    pub is_label: IsLabel<'a>,
    pub notes: &'a Notes,
    /// The user's names for the first wanted columns.
    pub stated: [Option<&'a str>; 3],
}

impl Finder<'_> {
    pub fn layout(&self) -> Result<Layout> {
        let rows = self.sample.len();
        let titles = (0..rows.saturating_sub(1).min(TITLE_ROWS))
            .take_while(|&row| self.is_title(row))
            .count();
        let header = (0..rows.min(TITLE_ROWS))
            .find(|&row| self.has_stated_names(row))
            .or_else(|| {
                (0..rows.min(TITLE_ROWS)).find(|&row| self.has_wanted_names(row, row <= titles))
            })
            .or_else(|| (titles + 1 < rows && self.looks_like_names(titles)).then_some(titles));
        let titles = header.unwrap_or(titles);
        if titles > 0 {
            let first = self.sample[0].filled().collect::<Vec<_>>().join(" ");
            let what = if titles == 1 && whole(&first).is_some() { "count" } else { "title" };
            let more = if titles > 1 {
                format!(", up to line {}", self.sample[titles - 1].line)
            } else {
                String::new()
            };
            self.note(0, format!("skipped the {what} {}{more}", quoted(&first)));
        }
        let mut skipped = titles + usize::from(header.is_some());
        if header.is_some() && self.gives_units(skipped) {
            self.note(skipped, "skipped the row of types or units");
            skipped += 1;
        }
        let body = &self.sample[skipped..];
        let header_row = header.map(|row| {
            self.sample[row].cells.iter().map(|cell| cell.to_string()).collect::<Vec<_>>()
        });
        let mut names =
            header_row.clone().or_else(|| self.commented_header(body)).unwrap_or_default();
        let width = names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        names.truncate(width);
        if !body.is_empty()
            && self.separator == Separator::Blanks
            && body.iter().all(|row| row.width() < width)
        {
            // The names have blanks in them, so they cannot be matched to the columns.
            let picks = self.as_stated(self.in_order_of(&names, titles, body), &[])?;
            return Ok(Layout { skipped, header_row, names: Vec::new(), picks });
        } else if let Some(row) = header.filter(|&row| self.has_row_names(row, width)) {
            self.note(
                row,
                "the header is one name short, so the first column is taken to number the rows",
            );
            names.insert(0, String::new());
        }
        let picks = if names.is_empty() {
            self.as_stated(self.in_order(body), &[])?
        } else {
            self.by_name(&names, titles, body)?
        };
        Ok(Layout { skipped, header_row, names, picks })
    }

    fn note(&self, row: usize, note: impl std::fmt::Display) {
        self.notes.add(format!("{}, line {}: {note}", self.text.name, self.sample[row].line));
    }

    fn has_stated_names(&self, row: usize) -> bool {
        let mut stated =
            self.stated.iter().flatten().filter(|name| whole(name).is_none()).peekable();
        stated.peek().is_some()
            && stated.all(|name| names::position(&self.sample[row].cells, name).is_some())
    }

    /// Puts the user's columns in place of the `picks`.
    fn as_stated(&self, mut picks: Picks, names: &[String]) -> Result<Picks> {
        let mut stated = Picks(vec![None; picks.0.len()]);
        for (pick, name) in stated.0.iter_mut().zip(self.stated) {
            *pick = name
                .map(|name| find(names, name))
                .transpose()
                .map_err(|cause| self.text.error(cause))?;
        }
        if stated.positions().any(|at| stated.positions().filter(|&other| other == at).count() > 1)
        {
            return Err(self.text.error("one column is named for two purposes"));
        }
        for (column, &given) in stated.0.iter().enumerate() {
            let is_taken = picks.0[column].is_some() && stated.0.contains(&picks.0[column]);
            if given.is_some() || is_taken {
                picks.0[column] = given;
            }
        }
        for column in (0..picks.0.len()).filter(|_| names.is_empty()) {
            let next = picks.positions().max().map_or(0, |last| last + 1);
            picks.0[column].get_or_insert(next);
        }
        Ok(picks)
    }

    /// Whether the row is a second header, such as `int,int,km`.
    fn gives_units(&self, row: usize) -> bool {
        const UNITS: &str = "int integer string str float double long text m km mi s min h";
        let Some([this, below @ ..]) = self.sample.get(row..) else { return false };
        let heads_numbers = |at: usize| below.iter().all(|row| is_number(row.cell(at)));
        let is_unit = |at: usize| {
            this.cell(at) == "-" || UNITS.split(' ').any(|unit| unit == key(this.cell(at)))
        };
        below.len() > 1
            && !this.filled().any(is_number)
            && (0..this.width()).filter(|&at| is_unit(at)).count() * 2 > this.filled().count()
            && (0..this.width()).any(|at| is_unit(at) && heads_numbers(at))
    }

    fn required(&self) -> usize {
        self.columns.iter().filter(|column| column.required).count()
    }

    /// Whether a cell of this row is a label of the graph or comes again further down, as data
    /// would.
    fn recurs(&self, row: usize, cell: &str) -> bool {
        let later =
            self.sample[row + 1..].iter().filter(|other| other.cells != self.sample[row].cells);
        (self.is_label)(cell) || later.flat_map(SampleRow::filled).any(|other| other == cell)
    }

    fn is_title(&self, row: usize) -> bool {
        let this = &self.sample[row];
        let last = &self.sample[self.sample.len() - 1];
        let mut start = this.filled().take(2);
        if this.filled().count() == 1 && self.required() > 1 {
            let is_count = |cell: &str| row == 0 && whole(cell).is_some();
            return start
                .all(|cell| !(self.is_label)(cell) && (is_count(cell) || !self.recurs(row, cell)));
        }
        let later_half = &self.sample[(row + 1).max(self.sample.len() / 2)..];
        let is_before_numbers = later_half.iter().all(|row| row.filled().take(2).all(is_number));
        let is_before_names = self.sample[row + 1].filled().all(|cell| !is_number(cell));
        let is_out_of_shape = if this.filled().any(is_number) || is_before_names {
            this.width() != last.width()
        } else {
            // It could be the header, unless it is too short for that.
            this.width() + 1 < last.width()
        };
        is_before_numbers
            && is_out_of_shape
            && start.all(|cell| !is_number(cell) && !self.recurs(row, cell))
    }

    fn has_wanted_names(&self, row: usize, is_first: bool) -> bool {
        let this = &self.sample[row];
        let picks = named_columns(&this.cells, self.columns);
        if !picks.are_complete(self.columns)
            || picks.positions().next().is_none()
            || this.filled().take(self.columns.len()).any(is_number)
        {
            return false;
        }
        let mut names = picks.positions().map(|position| this.cell(position));
        // Vertices are called `u`, `node1` or `Start Street` too.
        let is_plain = self.required() == 0 || names.clone().any(|name| self.is_wanted_word(name));
        let recurring = names.clone().find(|name| self.recurs(row, name));
        if is_first && is_plain {
            if let Some(name) = recurring {
                self.note(
                    row,
                    format!("read as the header, although {} is also a label", quoted(name)),
                );
            }
            return true;
        }
        let is_title_of_others =
            this.width() > self.sample[self.sample.len() - 1].width() + self.columns.len();
        let is_header = recurring.is_none()
            && !is_title_of_others
            && (is_first || is_plain)
            && !names.any(|name| self.has_kin(row, name));
        if is_header && this.filled().all(|name| name.len() <= 2) {
            self.note(row, format!("read {} as the header", quoted(&this.cells.join(" "))));
        }
        is_header
    }

    fn is_wanted_word(&self, name: &str) -> bool {
        let name = key(name);
        name.len() > 1
            && !name.ends_with(|c: char| c.is_ascii_digit())
            && self
                .columns
                .iter()
                .flat_map(|column| column.names)
                .any(|wanted| is_key_of(&name, wanted))
    }

    /// Whether later rows hold names that differ from `name` only in a final number.
    fn has_kin(&self, row: usize, name: &str) -> bool {
        let stem = |cell: &'_ str| cell.trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let later =
            self.sample[row + 1..].iter().filter(|other| other.cells != self.sample[row].cells);
        stem(name) < name.len()
            && later
                .flat_map(SampleRow::filled)
                .any(|cell| cell[..stem(cell)] == name[..stem(name)])
    }

    /// Whether the row is a header by its looks, with names other than the usual ones.
    fn looks_like_names(&self, row: usize) -> bool {
        const MISSING: [&str; 7] = ["", "na", "null", "none", "nil", "missing", "unknown"];
        let this = &self.sample[row];
        let body = &self.sample[row + 1..];
        let is_figure =
            |cell: &str| is_number(cell) || cell.starts_with(|c: char| c.is_ascii_digit());
        // pandas numbers the columns that have no names.
        if this.width() > 1
            && this.filled().zip(0..).all(|(cell, position)| whole(cell) == Some(position))
        {
            let is_indexed =
                this.cell(0).is_empty() && body.iter().all(|row| !row.cell(0).is_empty());
            return is_indexed
                || body
                    .iter()
                    .all(|row| !row.filled().take(2).any(is_number) && !(self.is_label)("0"));
        }
        if this.filled().any(is_figure)
            || this.filled().take(self.required()).any(|cell| self.recurs(row, cell))
        {
            return false;
        }
        let heads_figures = |position: usize| {
            let mut below = body
                .iter()
                .map(|row| row.cell(position))
                .filter(|cell| !cell.is_empty())
                .peekable();
            (position < self.required() || !MISSING.contains(&key(this.cell(position)).as_str()))
                && below.peek().is_some()
                && below.all(is_figure)
        };
        let is_numbered_pair = || {
            let mut names = this.filled().map(key);
            let first = names.next().unwrap_or_default();
            let second = names.next().unwrap_or_default();
            [('1', '2'), ('0', '1'), ('a', 'b')].into_iter().any(|(one, two)| {
                let stem = first
                    .strip_suffix(one)
                    .filter(|stem| !stem.is_empty() && second.strip_suffix(two) == Some(stem));
                stem.is_some_and(|stem| {
                    !body.iter().flat_map(SampleRow::filled).any(|cell| key(cell).starts_with(stem))
                })
            })
        };
        (0..this.width()).any(heads_figures)
            || is_numbered_pair()
            || this.filled().any(|name| self.is_wanted_word(name) && !self.recurs(row, name))
    }

    /// The names in a comment just above the data, as SNAP and NumPy write them.
    fn commented_header(&self, body: &[SampleRow]) -> Option<Vec<String>> {
        let first = body.first()?;
        let (_, above) = self.text.lines().nth(first.line.checked_sub(2)?)?;
        let cells = self.separator.cells(above.strip_prefix(['#', '%'])?);
        let fits = cells.len() == first.width()
            && named_columns(&cells, self.columns).are_complete(self.columns);
        fits.then(|| cells.iter().map(|cell| cell.to_string()).collect())
    }

    /// R writes row names without a name above them.
    fn has_row_names(&self, header: usize, width: usize) -> bool {
        let body = &self.sample[header + 1..];
        let is_quoted = self.sample[header].before.rest.trim_start().starts_with('"');
        !body.is_empty()
            && body.iter().all(|row| row.width() == width + 1)
            && (is_quoted || counts_rows(body, 0))
    }

    fn in_order(&self, body: &[SampleRow]) -> Picks {
        let width = body.iter().map(SampleRow::width).max().unwrap_or(0);
        let is_used = |&position: &usize| {
            position >= width || body.iter().any(|row| !row.cell(position).is_empty())
        };
        let is_named = |row: &SampleRow| row.width() > self.required() && !is_number(row.cell(1));
        let shares_names = || {
            let is_second = |cell: &str| body.iter().any(|row| row.cell(1) == cell);
            body.iter().any(|row| is_second(row.cell(2)))
                || body.iter().all(|row| (self.is_label)(row.cell(1)))
        };
        let is_indexed =
            body.len() > 1 && counts_rows(body, 0) && body.iter().all(is_named) && shares_names();
        Picks(
            (usize::from(is_indexed)..)
                .filter(is_used)
                .take(self.columns.len())
                .map(Some)
                .collect(),
        )
    }

    /// The first columns, with the required ones in the order in which the words of a header name
    /// them.
    fn in_order_of(&self, words: &[String], header: usize, body: &[SampleRow]) -> Picks {
        let named = named_columns(words, self.columns);
        let mut picks = self.in_order(body);
        let places: Vec<usize> = named.0[..self.required()].iter().flatten().copied().collect();
        if places.len() == self.required() {
            let first = picks.0.clone();
            for (pick, place) in picks.0.iter_mut().zip(&places) {
                *pick = first[places.iter().filter(|&other| other < place).count()];
            }
        }
        if !places.contains(&0) {
            self.note(
                header,
                "the header has more words than the rows have cells, so the first columns are read",
            );
        }
        picks
    }

    /// Columns that go by no known name are taken in order from those that are left.
    fn by_name(&self, names: &[String], header: usize, body: &[SampleRow]) -> Result<Picks> {
        let mut picks = self.as_stated(named_columns(names, self.columns), names)?;
        let mut guesses = Vec::new();
        if self.columns[0].names.contains(&"source") && picks.0[..2].contains(&None) {
            let ends = ends::guess(names, body, [picks.0[0], picks.0[1]])
                .map_err(|cause| self.text.error_at(self.sample[header].line, cause))?;
            for (column, end) in ends.into_iter().enumerate() {
                if picks.0[column].replace(end).is_none() {
                    guesses.push(format!(
                        "{} as {}",
                        quoted(&names[end]),
                        self.columns[column].names[0]
                    ));
                }
            }
            picks.0[2..].iter_mut().for_each(|pick| *pick = pick.filter(|at| !ends.contains(at)));
        }
        for (index, column) in self.columns.iter().enumerate() {
            if picks.0[index].is_some() {
                continue;
            }
            let mut left = (0..names.len()).filter(|&position| !picks.0.contains(&Some(position)));
            let is_data = |&position: &usize| !is_index(&names[position]);
            let pick = if column.required {
                let missing = self
                    .columns
                    .iter()
                    .zip(&picks.0)
                    .filter(|(column, pick)| column.required && pick.is_none());
                if left.clone().filter(is_data).count() >= missing.count() {
                    left.find(is_data)
                } else {
                    left.next()
                }
            } else {
                left.filter(is_data)
                    .find(|&position| body.iter().any(|row| is_number(row.cell(position))))
            };
            match pick {
                Some(position) if column.required => {
                    guesses.push(format!("{} as {}", quoted(&names[position]), column.names[0]))
                }
                None if column.required => {
                    let cause = format!(
                        "the header has no column for the {}; it has {}",
                        column.names[0],
                        listed(names)
                    );
                    return Err(self.text.error_at(self.sample[header].line, cause));
                }
                _ => {}
            }
            picks.0[index] = pick;
        }
        if !guesses.is_empty() {
            self.note(header, format!("read as the header, with {}", guesses.join(" and ")));
        }
        Ok(picks)
    }
}
