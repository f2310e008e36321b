//! Edge lists: SNAP, KONECT, Network Repository, CSV and TSV, and what NetworkX, pandas, R and
//! Gephi write.

use super::preamble::Preamble;
use super::{dictionary, lookalikes};
use crate::graph::{GraphBuilder, Labels};
use crate::io::draft::{Direction, Draft};
use crate::io::names::{self, key, quoted};
use crate::io::number::{is_number, parse_amount};
use crate::io::table::{Column, Row, SOURCE, Separator, Stated, TARGET, Table, is_index};
use crate::io::text::Text;
use crate::{Error, Result};

const COLUMNS: [Column; 3] = [SOURCE, TARGET, Column { names: names::LENGTHS, required: false }];
const LENGTH: usize = 2;

enum Lengths {
    None,
    Column,
    /// Under this key of the dictionary that ends each row.
    Entry(String),
}

pub(super) fn read(text: &Text, draft: &mut Draft) -> Result<()> {
    let preamble = Preamble::read(text);
    draft.direction = preamble.direction;
    let mut table = Table::new(text, &COLUMNS, &|_| false, draft.notes)?;
    if let Some(separator) =
        stated_separator(text, draft).filter(|_| table.separator() == Separator::Blanks)
    {
        table = Table::stated(
            Stated { separator: Some(separator), ..Stated::default() },
            text,
            &COLUMNS,
            &|_| false,
            draft.notes,
        )?;
    }
    let is_guessed = draft.options.format.is_none();
    if is_guessed {
        lookalikes::refuse_matrix(text, &table)?;
        lookalikes::refuse_adjacency_list(text, &table)?;
        lookalikes::skip_size_line(&mut table, draft, text)?;
    }
    if matches!(table.separator(), Separator::COMMA | Separator::SEMICOLON) {
        draft.summary.format = "csv";
    }
    arrange_ends(&mut table, draft);
    let lengths = choose_lengths(&mut table, draft)?;
    // Gephi says of each edge whether it is directed.
    let kind = names::position(table.names(), "type")
        .filter(|&position| table.sample.iter().any(|row| is_arc(row.cell(position)).is_some()));
    let checks_blanks = is_guessed && table.separator() == Separator::Blanks;
    let first = table.sample.first().map(|first| (first, first.width()));
    let mut has_third = false;
    let mut second_side = String::new();
    let mut batch = GraphBuilder::batch();

    table.for_each(|row| {
        if let Some((first, width)) =
            first.filter(|&(_, width)| checks_blanks && width != row.width())
        {
            let is_word =
                |cell: &str| !cell.is_empty() && !is_number(cell) && !cell.starts_with('{');
            if table.names().is_empty() && (is_word(row.cell(2)) || is_word(first.cell(2))) {
                return Err(row.error(format!(
                    "{} cells, but line {} has {width}; put names with blanks in quotes, or give \
                     --format edges to read the first two words of each line",
                    row.width(),
                    first.line
                )));
            }
        }
        let length = match &lengths {
            Lengths::None => 1.0,
            Lengths::Column => row.amount(LENGTH, "length")?,
            Lengths::Entry(name) => entry(row, name)?,
        };
        has_third = has_third || row.get(LENGTH).is_some_and(|cell| cell != "{}");
        let mut head = row.get(1).unwrap_or_default();
        if preamble.is_bipartite {
            second_side.replace_range(.., "r");
            second_side.push_str(head);
            head = &second_side;
        }
        batch.push(&mut draft.builder, row.get(0).unwrap_or_default(), head, length);
        if let Some(position) = kind {
            draft.mark(is_arc(row.cell(position)) == Some(true));
        }
        Ok(())
    })?;
    batch.flush(&mut draft.builder);

    if has_third && draft.summary.edge_attributes.is_empty() {
        draft.ignored("the third column");
    }
    note_doubtful_header(&table, draft);
    lookalikes::note_twin_labels(draft);
    preamble.check(text, draft)
}

/// `--format csv` and `tsv` rule out blanks, if the file has their separator.
fn stated_separator(text: &Text, draft: &Draft) -> Option<Separator> {
    let byte = match key(draft.options.format.as_deref()?).as_str() {
        "csv" => b',',
        "tsv" => b'\t',
        _ => return None,
    };
    super::line::first_statement(text).as_bytes().contains(&byte).then_some(Separator::Byte(byte))
}

fn is_arc(kind: &str) -> Option<bool> {
    [("directed", true), ("undirected", false), ("mutual", false)]
        .into_iter()
        .find_map(|(word, is_arc)| word.eq_ignore_ascii_case(kind).then_some(is_arc))
}

fn arrange_ends(table: &mut Table, draft: &mut Draft) {
    let all_have = |arrows: &[&str]| {
        table.sample.iter().all(|row| row.width() > 2 && arrows.contains(&row.cell(1)))
    };
    if table.names().is_empty() && all_have(&["->", "--", "-", "<->"]) {
        if all_have(&["->"]) {
            draft.direction = Direction::Directed;
        }
        table.pick(1, Some(2));
        table.pick(LENGTH, Some(3));
    } else if let (Some(tail), Some(head)) = (table.position(0), table.position(1))
        && head < tail
        && table.names().get(head).is_some_and(|name| key(name) == "head")
    {
        // Knowledge graphs call the start of an arc its head.
        table.pick(0, Some(head));
        table.pick(1, Some(tail));
    } else {
        settle_start_and_end(table, draft);
    }
}

/// `start` and `end` may be the ends of an edge or of its time, so beside other names for the ends
/// they get a note.
fn settle_start_and_end(table: &mut Table, draft: &Draft) {
    let names = table.names().to_vec();
    let beginning = |word: &str| names.iter().position(|name| key(name).starts_with(word));
    let (Some(start), Some(end), Some(tail)) =
        (beginning("start"), beginning("end"), table.position(0))
    else {
        return;
    };
    let names_vertices =
        ["node", "vertex", "id"].iter().any(|word| key(&names[start]).ends_with(word));
    let is_pair = |two: &[String]| {
        two[0].strip_suffix('1').is_some_and(|stem| two[1].strip_suffix('2') == Some(stem))
    };
    let ends = match names.windows(2).position(is_pair) {
        _ if tail != start && names[tail].len() > 2 => return,
        _ if names_vertices => [start, end],
        Some(first) if tail == start && first < start => [first, first + 1],
        _ => [tail, table.position(1).unwrap_or(end)],
    };
    table.pick(0, Some(ends[0]));
    table.pick(1, Some(ends[1]));
    if names.len() > 3 {
        draft.note(format!(
            "read {} as source and {} as target",
            quoted(&names[ends[0]]),
            quoted(&names[ends[1]])
        ));
    }
}

fn choose_lengths(table: &mut Table, draft: &mut Draft) -> Result<Lengths> {
    if let Some(position) = table.position(LENGTH)
        && table.sample.iter().any(|row| row.cell(position).starts_with('{'))
    {
        return choose_entry(table.sample.iter().map(|row| row.cell(position)), draft);
    }
    let names = table.names().to_vec();
    let ends = [table.position(0), table.position(1)];
    let spare: Vec<_> =
        (0..names.len()).filter(|&at| !ends.contains(&Some(at)) && !is_index(&names[at])).collect();
    draft.summary.edge_attributes = spare.iter().map(|&position| names[position].clone()).collect();
    let numeric: Vec<_> =
        table.numeric_columns(LENGTH).into_iter().map(|position| &names[position]).collect();
    if !draft.options.wants_lengths() {
        if !numeric.is_empty() {
            draft.ignored(format!("the column {}", names::listed(&numeric)));
        }
        return Ok(Lengths::None);
    }
    let position = match &draft.options.weight_column {
        Some(name) => table.find(name)?,
        // Without a column of numbers, the error then names the first cell that should have been
        // one.
        None => table.position(LENGTH).or(spare.first().copied()).unwrap_or(names.len()),
    };
    if ends.contains(&Some(position)) {
        return Err(Error::usage(
            "--weight-column names a column that holds the ends of the edges",
        ));
    }
    table.pick(LENGTH, Some(position));
    let source = names.get(position).cloned().unwrap_or_else(|| format!("column {}", position + 1));
    if draft.options.weight_column.is_none() {
        draft.note_choice(&source, numeric.len());
    }
    draft.summary.lengths = Some(source);
    Ok(Lengths::Column)
}

fn choose_entry<'a>(
    dictionaries: impl Iterator<Item = &'a str>,
    draft: &mut Draft,
) -> Result<Lengths> {
    let mut all = Labels::default();
    let mut numeric = Labels::default();
    for (name, value) in dictionaries.flat_map(dictionary::entries) {
        all.intern(name);
        if is_number(value) {
            numeric.intern(name);
        }
    }
    let [all, numeric] = [&all, &numeric].map(|names| names.iter().collect::<Vec<_>>());
    let chosen = draft.length_attribute(&all, &numeric)?;
    Ok(chosen.map_or(Lengths::None, |chosen| Lengths::Entry(all[chosen].to_owned())))
}

fn entry(row: &Row, wanted: &str) -> Result<f64> {
    let value =
        dictionary::entries(row.get(LENGTH).unwrap_or_default()).find(|&(name, _)| name == wanted);
    parse_amount(value.map_or("", |(_, value)| value), "length").map_err(|cause| row.error(cause))
}

/// A first edge between two words that occur nowhere else may be a header with unusual names.
fn note_doubtful_header(table: &Table, draft: &Draft) {
    let ([(0, 1), rest @ ..], Some(first)) = (draft.builder.edges(), table.sample.first()) else {
        return;
    };
    let is_alone = || rest.len() > 1 && rest.iter().all(|&(tail, head)| tail > 1 && head > 1);
    if !table.has_header() && !first.cells.iter().any(|cell| is_number(cell)) && is_alone() {
        let row = quoted(&first.cells.join(" "));
        draft.note_at(
            first.line,
            format!("read {row} as an edge; if it is a header, call the columns source and target"),
        );
    }
}
