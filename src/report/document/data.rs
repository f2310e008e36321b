//! The parts of a report. All their strings are plain text.

use std::collections::BTreeSet;

use crate::report::chart::Chart;

pub(crate) struct Document {
    pub title: String,
    pub blocks: Vec<Block>,
}

pub(crate) enum Block {
    Heading(String),
    Paragraph(String),
    /// Something the reader must not miss.
    Alert(String),
    Table(Table),
    Figures(Vec<Figure>),
}

pub(crate) struct Figure {
    /// For its files and its label, in characters that need no escape.
    pub name: String,
    pub caption: String,
    pub chart: Chart,
}

pub(crate) struct Table {
    /// For its files and its label, in characters that need no escape.
    pub name: String,
    pub(super) caption: String,
    pub(super) columns: Vec<Column>,
}

pub(crate) struct Column {
    /// A heading over neighbouring columns; may be empty.
    pub(super) group: String,
    pub(super) name: String,
    pub(super) is_numeric: bool,
    pub cells: Vec<Cell>,
}

pub(crate) struct Cell {
    pub(super) text: String,
    value: Option<f64>,
    /// Signs and their meanings. They join the text when the table is made.
    remarks: Vec<(String, &'static str)>,
    is_doubtful: bool,
    pub(super) is_best: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Best {
    Lowest,
    Highest,
}

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            value: None,
            remarks: Vec::new(),
            is_doubtful: false,
            is_best: false,
        }
    }

    /// Adds a sign of doubt, with the sentence that explains it in the caption. A figure with one
    /// is never marked as the best.
    pub fn remark(mut self, remark: Option<(String, &'static str)>) -> Self {
        self.is_doubtful |= remark.is_some();
        self.remarks.extend(remark);
        self
    }

    /// Adds a sign that casts no doubt.
    pub fn vouch(mut self, remark: Option<(&str, &'static str)>) -> Self {
        self.remarks.extend(remark.map(|(sign, meaning)| (sign.to_owned(), meaning)));
        self
    }

    /// A number as `show` writes it, or a dash.
    pub fn figure(value: Option<f64>, show: impl Fn(f64) -> String) -> Self {
        Self {
            text: value.map_or_else(|| "–".to_owned(), show),
            value,
            remarks: Vec::new(),
            is_doubtful: false,
            is_best: false,
        }
    }
}

/// Marks the best of several rivals, and all that read the same.
pub(crate) fn mark_best<'a>(rivals: impl IntoIterator<Item = &'a mut Cell>, best: Best) {
    let mut rivals: Vec<_> = rivals.into_iter().collect();
    let sign = if best == Best::Lowest { 1.0 } else { -1.0 };
    let values = rivals
        .iter()
        .filter(|cell| !cell.is_doubtful)
        .filter_map(|cell| Some((sign * cell.value?, &cell.text)));
    let winner = values.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, text)| text.clone());
    if rivals.len() > 1 {
        rivals.iter_mut().for_each(|cell| {
            cell.is_best = !cell.is_doubtful && winner.as_ref() == Some(&cell.text)
        });
    }
}

impl Column {
    pub fn of_text(name: &str, texts: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { is_numeric: false, ..Self::new(name, texts.into_iter().map(Cell::text)) }
    }

    pub fn new(name: &str, cells: impl IntoIterator<Item = Cell>) -> Self {
        Self {
            group: String::new(),
            name: name.to_owned(),
            is_numeric: true,
            cells: cells.into_iter().collect(),
        }
    }

    pub fn under(self, group: &str) -> Self {
        Self { group: group.to_owned(), ..self }
    }

    pub fn marking(mut self, best: Best) -> Self {
        mark_best(&mut self.cells, best);
        self
    }

    pub fn has_figures(&self) -> bool {
        self.cells.iter().any(|cell| cell.value.is_some())
    }
}

impl Table {
    /// The columns must be equally long.
    pub fn new(
        name: &str,
        caption: impl Into<String>,
        columns: impl IntoIterator<Item = Column>,
    ) -> Self {
        let mut columns: Vec<_> = columns.into_iter().collect();
        let mut remarks = BTreeSet::new();
        for cell in columns.iter_mut().flat_map(|column| &mut column.cells) {
            for (sign, meaning) in cell.remarks.drain(..) {
                cell.text += &sign;
                remarks.insert(meaning);
            }
        }
        let caption =
            remarks.into_iter().fold(caption.into(), |text: String, remark| text + " " + remark);
        Self { name: name.to_owned(), caption, columns }
    }

    pub(super) fn row_count(&self) -> usize {
        self.columns.first().map_or(0, |column| column.cells.len())
    }

    pub(super) fn row(&self, row: usize) -> impl Iterator<Item = (&Column, &Cell)> {
        self.columns.iter().map(move |column| (column, &column.cells[row]))
    }

    /// Each heading over the columns' own, with the number that it spans. Empty if there is no such
    /// heading.
    pub(super) fn groups(&self) -> Vec<(&str, usize)> {
        if self.columns.iter().all(|column| column.group.is_empty()) {
            return Vec::new();
        }
        self.columns
            .chunk_by(|a, b| a.group == b.group)
            .map(|run| (run[0].group.as_str(), run.len()))
            .collect()
    }
}
