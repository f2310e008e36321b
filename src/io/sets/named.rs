//! Plain named sets: lines of `name [cost]: element, element`, or the rows of a table.

use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::system::{Line, SetSystem, cost};
use crate::Result;
use crate::base::notes::Notes;
use crate::io::names::key;
use crate::io::number::{self, Reading};
use crate::io::table::{Column, Separator, Stated, Table};
use crate::io::text::Text;

const COLUMNS: [Column; 3] = [
    Column {
        names: &[
            "set",
            "sets",
            "name",
            "set name",
            "facility",
            "site",
            "candidate",
            "station",
            "depot",
            "subset",
        ],
        required: true,
    },
    Column {
        names: &[
            "element", "elements", "member", "members", "item", "items", "client", "customer",
            "covers", "covered",
        ],
        required: true,
    },
    Column { names: &["cost", "weight", "price"], required: false },
];
const SET: usize = 0;
const ELEMENT: usize = 1;
const COST: usize = 2;

pub(super) fn read(
    text: &Text,
    lines: &[Line],
    stated: [Option<&str>; 3],
    notes: &Notes,
) -> Result<SetSystem> {
    let mut draft = Draft::default();
    if stated == [None; 3] && are_lists(lines) {
        draft.add_lists(text, lines)?;
    } else {
        // What the table says of a header is void if there turns out to be none.
        let remarks = Notes::default();
        let table = Table::stated(Stated::columns(stated), text, &COLUMNS, &|_| false, &remarks)?;
        if (0..COLUMNS.len()).any(|column| table.is_named(column)) {
            draft.add_table(&table)?;
            if !table.names().is_empty() {
                table.note_unused_besides(&[]);
            }
            notes.extend(&remarks);
        } else {
            refuse_unknown_header(text, lines, table.separator())?;
            notes.add(
                "without a header such as 'set,element', the first field of a line is a set and \
                 the others are its elements",
            );
            draft.add_rows(text, lines, table.separator())?;
        }
    }
    draft.finish(text, "sets", notes)
}

/// The name and the elements of a line. Names such as `GO:0008150` and elements such as `08:00`
/// have colons too.
fn head_and_tail(line: &str) -> Option<(&str, &str)> {
    let is_name = |head: &str| !head.split('[').next().unwrap_or(head).contains([',', ';', '\t']);
    let parted = [": ", ":\t"]
        .iter()
        .filter_map(|mark| line.split_once(mark))
        .min_by_key(|parts| parts.0.len());
    parted
        .or(line.strip_suffix(':').map(|head| (head, "")))
        .or(line.split_once(':').filter(|parts| is_name(parts.0)))
}

fn are_lists(lines: &[Line]) -> bool {
    let heads: Vec<&str> =
        lines.iter().filter_map(|line| head_and_tail(line.1)).map(|parts| parts.0).collect();
    let is_prefix = heads.len() > 1
        && heads.iter().all(|&head| head == heads[0])
        && !lines[lines.len() - 1].1.contains(": ");
    2 * heads.len() >= lines.len() && !is_prefix
}

impl Draft {
    fn add_lists(&mut self, text: &Text, lines: &[Line]) -> Result<()> {
        let separator = separator_of(
            lines.iter().filter_map(|line| head_and_tail(line.1)).map(|parts| parts.1),
        );
        let mut add = |line: &str| {
            let (head, tail) =
                head_and_tail(line).ok_or("expected 'name: elements', with a colon")?;
            let (name, cost) =
                match head.trim().strip_suffix(']').and_then(|head| head.rsplit_once('[')) {
                    Some((name, cost)) => (name, Some(bracketed_cost(cost.trim())?)),
                    None => (head, None),
                };
            let mut elements = Vec::new();
            separator.split(bare(tail), &mut elements)?;
            self.add(name.trim().trim_matches('"'), cost, &elements)
        };
        lines
            .iter()
            .try_for_each(|&(number, line)| add(line).map_err(|cause| text.error_at(number, cause)))
    }

    fn add_rows(&mut self, text: &Text, lines: &[Line], separator: Separator) -> Result<()> {
        let mut cells = Vec::new();
        for &(number, line) in lines {
            separator.split(line, &mut cells).map_err(|cause| text.error_at(number, cause))?;
            if let Some((name, elements)) = cells.split_first() {
                self.add(name, None, elements).map_err(|cause| text.error_at(number, cause))?;
            }
        }
        Ok(())
    }

    /// Elements in the last column may run on to the end of the row.
    fn add_table(&mut self, table: &Table) -> Result<()> {
        let first = table.position(ELEMENT).expect("the column is required");
        let end = if first + 1 == table.names().len() && first > table.position(SET).unwrap_or(0) {
            usize::MAX
        } else {
            first + 1
        };
        let within_cell = separator_within_cells(table, first, end);
        table.scan(|line, cells| {
            let row = table.row(line, cells);
            let cost = row
                .named(COST)
                .map(|cell| cost(row.number(COST)?, cell).map_err(|cause| row.error(cause)));
            let mut elements = cells[first.min(cells.len())..end.min(cells.len())].to_vec();
            if let Some(separator) =
                within_cell.filter(|_| elements.iter().skip(1).all(|cell| cell.is_empty()))
            {
                separator
                    .split(bare(row.cell(first)), &mut elements)
                    .map_err(|cause| row.error(cause))?;
            }
            self.add(row.get(SET).unwrap_or_default(), cost.transpose()?, &elements)
                .map_err(|cause| row.error(cause))?;
            Ok(true)
        })
    }
}

/// Under a heading such as `elements`, one cell may hold the whole list.
fn separator_within_cells(table: &Table, first: usize, end: usize) -> Option<Separator> {
    let rows = &table.sample;
    let names: FxHashSet<_> =
        rows.iter().map(|row| table.position(SET).map(|position| row.cell(position))).collect();
    let is_one_cell = rows.iter().all(|row| row.width().min(end) <= first + 1);
    let holds_lists = table.names().get(first).is_some_and(|name| key(name).ends_with('s'))
        && is_one_cell
        && names.len() == rows.len();
    holds_lists.then(|| separator_of(rows.iter().map(|row| row.cell(first))))
}

/// One separator holds for all lists, so that a lone `New York` among lists with commas stays one
/// element.
fn separator_of<'a>(lists: impl Iterator<Item = &'a str> + Clone) -> Separator {
    let unquoted = lists.flat_map(|list| bare(list).split('"').step_by(2));
    let is_used = |&byte: &u8| unquoted.clone().any(|text| text.as_bytes().contains(&byte));
    [b';', b',', b'\t'].into_iter().find(is_used).map_or(Separator::Blanks, Separator::Byte)
}

/// A list without a remark, a final separator, and the brackets around it.
fn bare(list: &str) -> &str {
    let list = list
        .split_once(" # ")
        .map_or(list, |parts| parts.0)
        .trim()
        .trim_end_matches([';', ',', '\t', ' ']);
    let within = |(open, close): (char, char)| list.strip_prefix(open)?.strip_suffix(close);
    [('{', '}'), ('[', ']')].into_iter().find_map(within).unwrap_or(list)
}

fn bracketed_cost(text: &str) -> Result<f64, String> {
    match number::read(text) {
        Some(Reading::Ambiguous { mark: ',', .. }) => Err(format!(
            "the comma in '{text}' could mark decimals or thousands; write the cost without it"
        )),
        _ => cost(number::parse(text), text),
    }
}

/// In a long table of pairs, a first row whose two words never come again may be a header.
fn refuse_unknown_header(text: &Text, lines: &[Line], separator: Separator) -> Result<()> {
    let rows: Vec<_> = lines.iter().take(1000).map(|line| separator.cells(line.1)).collect();
    let Some((first, rest)) = rows.split_first() else { return Ok(()) };
    let sets: FxHashSet<_> = rest.iter().filter_map(|row| row.first()).collect();
    let is_long = rest.len() > 3
        && sets.len() < rest.len()
        && rows.iter().all(|row| row.len() == first.len());
    let is_alone = |cell| !rest.iter().flatten().any(|other| other == cell);
    if is_long
        && first.iter().all(|cell| !cell.contains(|c: char| c.is_ascii_digit()) && is_alone(cell))
    {
        return Err(text.error_at(
            lines[0].0,
            "if this is a header, name the sets with --source-column and the elements with \
             --target-column; if it is not, give their numbers, 1 and 2",
        ));
    }
    Ok(())
}
