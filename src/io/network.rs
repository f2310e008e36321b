//! A graph with all else that its file said, and the side files that refer to its vertices.

use std::path::Path;

use encoding_rs::Encoding;

use super::attributes::Attributes;
use super::formats::{edge_list, tntp};
use super::names::{self, counted, listed, quoted};
use super::number::is_number;
use super::table::{Column, Table, is_index};
use super::text::Text;
use crate::base::notes::Notes;
use crate::graph::{Graph, Labels, Vertex};
use crate::{Error, Result};

/// A graph with all else that its file said.
#[derive(Debug)]
pub(crate) struct Network {
    pub graph: Graph,
    /// The k of a p-median file.
    pub medians: Option<usize>,
    /// The terminals of a Steiner file.
    pub terminals: Vec<Vertex>,
    /// Vertices where a path may start or end but not pass (TNTP, below FIRST THRU NODE).
    pub zones: Vec<Vertex>,
    pub summary: Summary,
    pub(super) attributes: Attributes,
    pub(super) code_page: Option<&'static Encoding>,
}

/// What was read, dropped and merged.
#[derive(Debug, Default)]
pub(crate) struct Summary {
    pub file: String,
    pub format: &'static str,
    pub encoding: &'static str,
    pub gzip: bool,
    /// The edges as the file lists them, with loops and repeats.
    pub records: usize,
    pub loops: usize,
    pub repeats: usize,
    /// Outside the largest component.
    pub dropped_vertices: usize,
    pub dropped_edges: usize,
    /// Where the lengths came from, if there are any.
    pub lengths: Option<String>,
    pub edge_attributes: Vec<String>,
}

pub(super) const VERTEX: Column = Column {
    names: &["vertex", "node", "id", "name", "label", "vertices", "nodes", "user", "zone", "v"],
    required: true,
};
const DEMAND: Column =
    Column { names: &["demand", "weight", "value", "population"], required: true };
const DELAY: Column = Column { names: &["delay", "weight", "value", "time"], required: true };
const COUNT: Column = Column {
    names: &["count", "trips", "flow", "demand", "volume", "weight", "value"],
    required: false,
};

impl Network {
    pub fn vertex_attributes(&self) -> Vec<&str> {
        self.attributes.names()
    }

    /// A finite value ≥ 0 for each vertex, from a table file (`FILE` or `FILE:COLUMN`) or else the
    /// vertex attribute of that name. `what` is "demand" or "delay". Vertices left out get 0,
    /// with a note.
    pub fn vertex_values(
        &self,
        file_or_attribute: &str,
        what: &str,
        notes: &Notes,
    ) -> Result<Vec<f64>> {
        let is_file =
            |name: &str| name == "-" || (Path::new(name).exists() && !Path::new(name).is_dir());
        let in_column = file_or_attribute.rsplit_once(':').filter(|(file, _)| is_file(file));
        let (values, source) = if is_file(file_or_attribute) || in_column.is_some() {
            let (file, column) = match in_column {
                Some((file, column)) if !is_file(file_or_attribute) => (file, Some(column)),
                _ => (file_or_attribute, None),
            };
            let text = Text::read_as(Path::new(file), self.code_page, notes)?;
            (self.values_in(&text, column, what, notes)?, text.name)
        } else if let Some(attribute) = self.attributes.find(file_or_attribute) {
            let file = &self.summary.file;
            (
                self.attributes.amounts(attribute, self.graph.vertex_count(), what, file)?,
                file.clone(),
            )
        } else {
            let known = listed(&self.vertex_attributes());
            let cause =
                format!("no such file, and no such vertex attribute (the graph has {known})");
            return Err(Error::in_file(file_or_attribute, cause));
        };
        if let Some(first) = values.iter().position(Option::is_none) {
            let missing = counted(
                values.iter().filter(|value| value.is_none()).count(),
                "vertex",
                "vertices",
            );
            let first = quoted(self.graph.label(first as Vertex));
            notes.add(format!(
                "{source}: the {what} is 0 for {missing} missing from it, such as {first}"
            ));
        }
        Ok(values.into_iter().map(|value| value.unwrap_or(0.0)).collect())
    }

    fn values_in(
        &self,
        text: &Text,
        column: Option<&str>,
        what: &str,
        notes: &Notes,
    ) -> Result<Vec<Option<f64>>> {
        let mut finder = VertexFinder::new(self.graph.labels());
        let columns = [VERTEX, if what == "delay" { DELAY } else { DEMAND }];
        let mut table = Table::new(text, &columns, &|cell| finder.knows(cell), notes)?;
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
        let position = value_column(&table, column, &columns[1], text)?;
        table.pick(1, position);
        if column.is_none() {
            table.note_unused_columns();
        }
        let mut values = vec![None; self.graph.vertex_count()];
        table.for_each(|row| {
            let label = row.get(0).unwrap_or_default();
            let vertex = finder.find(label).map_err(|cause| row.error(cause))?;
            let value = row.amount(1, what)?;
            match vertex.and_then(|vertex| values[vertex as usize].replace(value)) {
                Some(earlier) if earlier != value => {
                    Err(row.error(format!("{} already has the {what} {earlier}", quoted(label))))
                }
                _ => Ok(()),
            }
        })?;
        finder.report(text, notes);
        Ok(values)
    }

    /// Rows of `origin destination [count]` (count 1 if absent, finite and ≥ 0), or a TNTP trip
    /// table.
    pub fn trips(&self, path: &Path, notes: &Notes) -> Result<Vec<(Vertex, Vertex, f64)>> {
        let text = &Text::read_as(path, self.code_page, notes)?;
        let finder = VertexFinder::new(self.graph.labels());
        let mut trips = Vec::new();
        let mut ends = finder.clone();
        let mut add = |origin: &str, destination: &str, count: f64| {
            trips.extend(
                ends.find(origin)?.zip(ends.find(destination)?).map(|(from, to)| (from, to, count)),
            );
            Ok(())
        };
        if tntp::is_trip_table(text) {
            tntp::read_trips(text, notes, add)?;
        } else {
            let columns = [edge_list::SOURCE, edge_list::TARGET, COUNT];
            let table = Table::new(text, &columns, &|cell| finder.knows(cell), notes)?;
            if table.sample.is_empty() {
                return Err(text.error("the file holds no trips"));
            }
            let has_counts = check_counts(&table, text, notes)?;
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

/// Whether the header of a trip table has a column of counts. A guess gets a note, and a doubt an
/// error.
fn check_counts(table: &Table, text: &Text, notes: &Notes) -> Result<bool> {
    table.note_unused_columns();
    let names = table.names();
    let numeric = table.spare_numeric_columns();
    let counts = table.position(2).and_then(|position| names.get(position));
    match counts {
        _ if table.is_named(2) => {}
        Some(_) if numeric.len() > 1 => {
            let choices: Vec<_> = numeric.iter().map(|&position| &names[position]).collect();
            return Err(text.error(format!(
                "several columns hold numbers ({}); call the right one count",
                listed(&choices)
            )));
        }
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

/// The column that is asked for, or has a usual name, or is the only one with numbers.
fn value_column(
    table: &Table,
    asked: Option<&str>,
    usual: &Column,
    text: &Text,
) -> Result<Option<usize>> {
    if let Some(name) = asked {
        return table.find(name).map(Some);
    }
    let names = table.names();
    let Some(guess) = table.position(1).filter(|&position| position < names.len()) else {
        return Ok(table.position(1));
    };
    if names::words(&names[guess]).iter().any(|word| usual.names.contains(&word.as_str())) {
        return Ok(Some(guess));
    }
    let mut numeric = table.spare_numeric_columns();
    if !is_index(&names[guess]) && table.sample.iter().any(|row| is_number(row.cell(guess))) {
        numeric.insert(0, guess);
    }
    if numeric.len() > 1 {
        let choices: Vec<_> = numeric.iter().map(|&position| &names[position]).collect();
        return Err(text.error(format!(
            "several columns hold numbers ({}); name one as {}:COLUMN",
            listed(&choices),
            text.name
        )));
    }
    Ok(numeric.first().copied().or(Some(guess)))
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
