//! Demands, delays and trips: the files that refer to the labels of the main one.

use std::path::Path;

use super::attributes::About;
use super::formats::tntp;
use super::matrix::{Looks, Matrix};
use super::names::{self, counted, listed, quoted};
use super::network::Network;
use super::number::is_number;
use super::table::{Column, SOURCE, Stated, TARGET, Table, VERTEX, is_index};
use super::text::Text;
use crate::base::notes::Notes;
use crate::graph::{Labels, Vertex};
use crate::{Error, Result};

const DEMAND: Column =
    Column { names: &["demand", "weight", "value", "population"], required: true };
const DELAY: Column = Column { names: &["delay", "weight", "value", "time"], required: true };
const COUNT: Column = Column {
    names: &["count", "trips", "flow", "demand", "volume", "weight", "value"],
    required: false,
};

impl Network {
    /// See [`About::values`].
    pub fn vertex_values(
        &self,
        file_or_attribute: &str,
        what: &str,
        notes: &Notes,
    ) -> Result<Vec<f64>> {
        self.about.values(self.graph.labels(), file_or_attribute, what, notes)
    }

    /// Rows of `origin destination [count]` (count 1 if absent, finite and ≥ 0), a matrix of
    /// origins by destinations, or a TNTP trip table. `FILE:COLUMN` names the counts.
    pub fn trips(&self, path: &Path, notes: &Notes) -> Result<Vec<(Vertex, Vertex, f64)>> {
        let (text, column) = &self.about.files.text_and_column(path, notes)?;
        let finder = VertexFinder::new(self.graph.labels());
        let mut trips = Vec::new();
        let mut ends = finder.clone();
        let mut add = |origin: &str, destination: &str, count: f64| {
            trips.extend(
                ends.find(origin)?.zip(ends.find(destination)?).map(|(from, to)| (from, to, count)),
            );
            Ok(())
        };
        let remarks = Notes::default();
        if tntp::is_trip_table(text) {
            tntp::read_trips(text, notes, add)?;
        } else if let Ok(matrix) = Matrix::new(text, &remarks)
            && column.is_none()
            && is_trip_matrix(&matrix, text, &finder)?
        {
            matrix.read(|row, _, column, position| {
                let count = row.amount_at(position, "count")?;
                if count == 0.0 {
                    return Ok(());
                }
                add(row.cell(0), &matrix.header[column as usize], count)
                    .map_err(|cause| row.error(cause))
            })?;
            notes.extend(&remarks);
        } else {
            let columns = [SOURCE, TARGET, COUNT];
            let mut table = Table::stated(
                Stated::columns([None, None, *column]),
                text,
                &columns,
                &|cell| finder.knows(cell),
                notes,
            )?;
            if table.sample.is_empty() {
                return Err(text.error("the file holds no trips"));
            }
            let has_counts = settle_counts(&mut table, text, notes)?;
            table.for_each(|row| {
                let count =
                    if row.get(2).is_some() || has_counts { row.amount(2, "count")? } else { 1.0 };
                add(row.get(0).unwrap_or_default(), row.get(1).unwrap_or_default(), count)
                    .map_err(|cause| row.error(cause))
            })?;
        }
        ends.report(text, notes);
        Ok(trips)
    }
}

fn is_trip_matrix(matrix: &Matrix, text: &Text, finder: &VertexFinder) -> Result<bool> {
    let looks = matrix.looks();
    let is_labelled = matrix.has_row_labels && !matrix.header.is_empty();
    if !is_labelled && (looks == Looks::Square || looks == Looks::BareSquare && matrix.width > 3) {
        return Err(text.error(
            "a matrix of trips needs the origins in its first column and the destinations in its \
             first row",
        ));
    }
    let names_vertices = matrix.width > 2
        && matrix.is_numeric()
        && matrix.header.iter().all(|name| finder.knows(name));
    Ok(is_labelled && (looks == Looks::Square || names_vertices))
}

/// Whether the header of a trip table has a column of counts. A guess gets a note, and a doubt an
/// error.
fn settle_counts(table: &mut Table, text: &Text, notes: &Notes) -> Result<bool> {
    table.settle_amounts(2, &format!("name one as {}:COLUMN", text.name))?;
    table.note_unused_columns();
    let names = table.names();
    let counts = table.position(2).and_then(|position| names.get(position));
    match counts {
        _ if table.is_named(2) => {}
        Some(name) => notes.add(format!(
            "{}: the column {} is taken to count the trips",
            text.name,
            quoted(name)
        )),
        None if names.iter().filter(|name| !is_index(name)).count() > 2 => {
            notes.add(format!("{}: no column holds counts, so each row is one trip", text.name));
        }
        None => {}
    }
    Ok(counts.is_some())
}

impl About {
    /// A finite value ≥ 0 for each label, from a table file (`FILE` or `FILE:COLUMN`) or else the
    /// attribute of that name. `what` is "demand" or "delay". Those left out get 0, with a note.
    pub fn values(
        &self,
        labels: &Labels,
        file_or_attribute: &str,
        what: &str,
        notes: &Notes,
    ) -> Result<Vec<f64>> {
        let (values, source) = if let Some((path, column)) = self.files.locate(file_or_attribute) {
            let text = self.files.text(path, notes)?;
            (values_in(&text, labels, column, what, notes)?, text.name)
        } else if let Some(attribute) = self.attributes.find(file_or_attribute) {
            (self.attributes.amounts(attribute, labels.len(), what, &self.file)?, self.file.clone())
        } else {
            let known = listed(&self.attributes.names());
            let cause =
                format!("no such file, and no such vertex attribute or column (there are {known})");
            return Err(Error::in_file(file_or_attribute, cause));
        };
        if let Some(first) = values.iter().position(Option::is_none) {
            let missing = counted(
                values.iter().filter(|value| value.is_none()).count(),
                "vertex",
                "vertices",
            );
            let first = quoted(labels.get(first as Vertex));
            notes.add(format!(
                "{source}: the {what} is 0 for {missing} missing from it, such as {first}"
            ));
        }
        Ok(values.into_iter().map(|value| value.unwrap_or(0.0)).collect())
    }
}

fn values_in(
    text: &Text,
    labels: &Labels,
    column: Option<&str>,
    what: &str,
    notes: &Notes,
) -> Result<Vec<Option<f64>>> {
    let mut finder = VertexFinder::new(labels);
    let is_delay = what == "delay";
    let columns = [VERTEX, if is_delay { DELAY } else { DEMAND }];
    let mut table = Table::stated(
        Stated::columns([None, column, None]),
        text,
        &columns,
        &|cell| finder.knows(cell),
        notes,
    )?;
    if table.sample.is_empty() {
        return Err(text.error(format!("the file holds no rows of a vertex and its {what}")));
    }
    // Of `id` and `name`, or of an unnamed index and the labels, the graph may use either.
    let known = |position: usize| {
        table.sample.iter().filter(|row| finder.knows(row.cell(position))).count()
    };
    let holds_values =
        |at: usize| table.position(1) == Some(at) && is_number(table.sample[0].cell(at));
    if table.position(0).is_some_and(|position| known(position) == 0)
        && let Some(better) =
            (0..table.names().len()).find(|&at| !holds_values(at) && known(at) > 0)
    {
        table.pick(0, Some(better));
    }
    table.settle_amounts(1, &format!("name one as {}:COLUMN", text.name))?;
    if column.is_none() {
        table.note_unused_columns();
    }
    let mut values = vec![None; labels.len()];
    let mut first_repeat = None;
    table.for_each(|row| {
        let label = row.get(0).unwrap_or_default();
        let vertex = finder.find(label).map_err(|cause| row.error(cause))?;
        let value = row.amount(1, what)?;
        let Some(vertex) = vertex else { return Ok(()) };
        match &mut values[vertex as usize] {
            Some(earlier) if is_delay && *earlier == value => {}
            Some(earlier) if is_delay || !f64::is_finite(*earlier + value) => {
                let label = quoted(label);
                return Err(row.error(format!("{label} already has the {what} {earlier}")));
            }
            Some(sum) => {
                *sum += value;
                first_repeat.get_or_insert_with(|| (row.line, quoted(label)));
            }
            empty => *empty = Some(value),
        }
        Ok(())
    })?;
    if let Some((line, label)) = first_repeat {
        notes.add(format!(
            "{}, line {line}: {label} comes again; the rows of a vertex are added up",
            text.name
        ));
    }
    finder.report(text, notes);
    Ok(values)
}

/// Looks up the labels in a side file. Those outside the largest component are passed over.
#[derive(Clone)]
struct VertexFinder<'a> {
    labels: &'a Labels,
    first_dropped: Option<String>,
}

impl<'a> VertexFinder<'a> {
    fn new(labels: &'a Labels) -> Self {
        Self { labels, first_dropped: None }
    }

    fn knows(&self, label: &str) -> bool {
        self.labels.find(label).is_some() || self.labels.was_dropped(label)
    }

    fn find(&mut self, label: &str) -> Result<Option<Vertex>, String> {
        match self.labels.find(label) {
            None if self.labels.was_dropped(label) => {
                self.first_dropped.get_or_insert_with(|| quoted(label));
                Ok(None)
            }
            None => Err(names::unknown(label, self.labels)),
            found => Ok(found),
        }
    }

    fn report(&self, text: &Text, notes: &Notes) {
        if let Some(first) = &self.first_dropped {
            notes.add(format!(
                "{}: skipped the rows with vertices outside the largest component, such as {first}",
                text.name
            ));
        }
    }
}
