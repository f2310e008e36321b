//! Set systems as other programs save them: GMT, JSON and incidence matrices.

use super::draft::Draft;
use super::system::{Line, SetSystem, cost};
use crate::Result;
use crate::base::notes::Notes;
use crate::io::format::Format;
use crate::io::formats;
use crate::io::json::{Json, Node, is_json};
use crate::io::matrix::{Matrix, truth};
use crate::io::names::{counted, key, quoted};
use crate::io::options::ReadFlags;
use crate::io::table::SampleRow;
use crate::io::text::{Text, trim};

/// The format of a file with named sets. A graph is refused.
pub(super) fn format_of(text: &Text, options: &ReadFlags) -> Result<&'static str> {
    let first = formats::line::first_statement(text);
    let has_link = first.split('\t').nth(1).is_some_and(|cell| cell.starts_with("http"));
    if options.columns() != [None; 3] {
        return Ok("sets");
    } else if text.file_name().1 == "gmt" || has_link {
        return Ok("gmt");
    }
    let is_graph = match formats::detect(text) {
        Ok(Format::Json) => {
            ["\"links\"", "\"edges\""].iter().any(|word| text.content().contains(word))
                && text.content().contains("\"source\"")
        }
        Ok(Format::EdgeList) => {
            key(first).starts_with("sourcetarget") || key(first).starts_with("fromto")
        }
        Ok(Format::Metis | Format::Pmed | Format::Graph6 | Format::AdjacencyList) | Err(_) => false,
        Ok(_) => true,
    };
    if is_graph {
        return Err(text.error(
            "this is a graph; --format domination lets each vertex cover itself and its \
             neighbours, and in a table --source-column names the sets",
        ));
    }
    if is_json(text) {
        return Ok("json");
    }
    let unheard = Notes::default();
    let Ok(matrix) = Matrix::new(text, &unheard) else { return Ok("sets") };
    let start = usize::from(matrix.has_row_labels);
    let is_binary = |row: &SampleRow| {
        (0..matrix.width).all(|at| {
            is_cost(&matrix, at)
                || row.cell(start + at).is_empty()
                || truth(row.cell(start + at)).is_some()
        })
    };
    let has_zero = matrix
        .sample()
        .iter()
        .flat_map(|row| &row.cells[start..])
        .any(|cell| truth(cell) == Some(false) || cell.is_empty());
    match (
        matrix.width > 1
            && matrix.sample().len() > 1
            && has_zero
            && matrix.is_even()
            && matrix.sample().iter().all(is_binary),
        matrix.header.is_empty(),
    ) {
        (true, false) => Ok("matrix"),
        (true, true) if matrix.width > 2 => Err(text.error(
            "this looks like an incidence matrix; give --format matrix if it is one, or --format \
             sets if each row is a set's name and its elements",
        )),
        _ => Ok("sets"),
    }
}

fn is_cost(matrix: &Matrix, column: usize) -> bool {
    matrix
        .header
        .get(column)
        .is_some_and(|name| ["cost", "weight", "price"].contains(&key(name).as_str()))
}

/// Gene Matrix Transposed: a name, a description and the elements, between tabs.
pub(super) fn gmt(text: &Text, lines: &[Line], notes: &Notes) -> Result<SetSystem> {
    let mut draft = Draft::default();
    for &(number, line) in lines {
        let cells: Vec<_> = line.split('\t').map(trim).collect();
        let [name, _, elements @ ..] = &cells[..] else {
            return Err(text.error_at(
                number,
                "expected a name, a description and the elements, between tabs",
            ));
        };
        draft.add(name, None, elements).map_err(|cause| text.error_at(number, cause))?;
    }
    draft.finish(text, "gmt", notes)
}

/// An object of lists, or a list of them. In place of a list, an object may have `elements` and
/// `cost`.
pub(super) fn json(text: &Text, notes: &Notes) -> Result<SetSystem> {
    let json = Json::new(text)?;
    let mut sets = json.root().fields().0;
    sets.extend(json.root().elements().into_iter().zip(1_usize..).map(|(set, number)| {
        let fields = set.fields();
        (
            fields
                .text("name")
                .or_else(|| fields.text("id"))
                .map_or(number.to_string(), String::from),
            set,
        )
    }));
    let mut draft = Draft::default();
    for (name, set) in sets {
        let fields = set.fields();
        let list = ["elements", "members", "items"]
            .iter()
            .find_map(|name| fields.get(name))
            .unwrap_or(set);
        let elements: Option<Vec<_>> = list.elements().into_iter().map(Node::text).collect();
        let elements = elements.filter(|_| list.is_array()).ok_or_else(|| {
            json.error(set, format!("{} is no list of names or numbers", quoted(&name)))
        })?;
        let price =
            fields.get("cost").map(|value| cost(value.number(), &value.text().unwrap_or_default()));
        price
            .transpose()
            .and_then(|price| draft.add(&name, price, &elements))
            .map_err(|cause| json.error(set, cause))?;
    }
    draft.finish(text, "json", notes)
}

/// A matrix of 0 and 1. Rows with names are sets, unless the header calls them elements; rows
/// without are elements, as in the integer program. `is_turned` swaps that.
pub(super) fn incidences(text: &Text, is_turned: bool, notes: &Notes) -> Result<SetSystem> {
    const ELEMENTS: [&str; 6] = ["element", "item", "client", "customer", "demand", "member"];
    let matrix = Matrix::new(text, notes)?;
    let columns = matrix.column_labels()?;
    let rows_are_sets = is_turned
        != (matrix.has_row_labels
            && !ELEMENTS.iter().any(|word| key(&matrix.corner).starts_with(word)));
    let is_cost = |column: u32| rows_are_sets && is_cost(&matrix, column as usize);
    let mut ones = Vec::new();
    let mut costs = rustc_hash::FxHashMap::default();
    let rows = matrix.read(|row, number, column, position| {
        let cell = row.cell(position);
        if is_cost(column) {
            costs.insert(
                number,
                cost(Some(row.number_at(position, "cost")?), cell)
                    .map_err(|cause| row.error(cause))?,
            );
        } else if truth(cell)
            .ok_or_else(|| row.error(format!("{} is neither 0 nor 1", quoted(cell))))?
        {
            ones.push(if rows_are_sets { (number, column) } else { (column, number) });
        }
        Ok(())
    })?;
    let (sets, elements) = if rows_are_sets { (&rows, &columns) } else { (&columns, &rows) };
    let mut draft = Draft::default();
    elements
        .iter()
        .zip(0..)
        .filter(|element| !is_cost(element.1))
        .for_each(|element| draft.add_element(element.0));
    for (name, set) in sets.iter().zip(0..) {
        draft.add(name, costs.get(&set).copied(), &[""]).map_err(|cause| text.error(cause))?;
    }
    for (set, element) in ones {
        draft
            .add(sets.get(set), None, &[elements.get(element)])
            .map_err(|cause| text.error(cause))?;
    }
    let side = if rows_are_sets { "rows" } else { "columns" };
    notes.add(format!(
        "{}: read the {side} as {}; --reverse turns the matrix",
        text.name,
        counted(sets.len(), "set", "sets")
    ));
    draft.finish(text, "matrix", notes)
}
