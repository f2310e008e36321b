//! Edge lists: SNAP, KONECT, Network Repository, CSV and TSV, and what NetworkX, pandas, R, Gephi
//! and transport models write.

use super::directions::{Directions, Way};
use super::preamble::Preamble;
use super::{dictionary, lookalikes};
use crate::graph::{GraphBuilder, Labels};
use crate::io::draft::{Direction, Draft};
use crate::io::names::{self, counted, key, quoted};
use crate::io::number::{is_no_route, is_number, parse_amount};
use crate::io::table::{
    Column, Row, SOURCE, Separator, Stated, TARGET, Table, is_identifier, is_index,
};
use crate::io::text::Text;
use crate::{Error, Result};

const COLUMNS: [Column; 3] = [SOURCE, TARGET, Column { names: names::LENGTHS, required: false }];
const LENGTH: usize = 2;
const ROWS_BETWEEN_MEMORY_CHECKS: usize = 1 << 16;

enum Lengths {
    None,
    Column,
    /// Under this key of the dictionary that ends each row.
    Entry(String),
}

/// What the columns of a table mean.
struct Layout {
    lengths: Lengths,
    directions: Option<Directions>,
    /// pgRouting's cost of the way back. In both columns, a negative cost bars the way.
    reverse_cost: Option<usize>,
    /// In Neo4j's export of a whole database, the column with the ids of the vertices.
    vertex_ids: Option<usize>,
    /// Whether `NA` without quotes stands for no vertex, as R writes it.
    has_missing: bool,
    /// The columns to keep for the output.
    kept: Vec<usize>,
}

pub(super) fn read(text: &Text, draft: &mut Draft) -> Result<()> {
    let preamble = Preamble::read(text);
    draft.direction = preamble.direction;
    let mut table = open(text, draft)?;
    let layout = Layout::of(&mut table, text, draft)?;
    let checks_blanks = draft.options.format.is_none()
        && table.separator() == Separator::Blanks
        && table.names().is_empty();
    let first = table.sample.first().filter(|_| checks_blanks).map(|first| (first, first.width()));
    let mut has_third = false;
    let mut second_side = String::new();
    let mut batch = GraphBuilder::batch();
    let mut edges = 0;
    let mut without_route = 0;
    let mut without_end = None;
    table.for_each_partial(|row| {
        if let Some((first, width)) = first
            && width != row.width()
        {
            lookalikes::refuse_blanks_in_names(first, row)?;
        }
        let end = |column| {
            row.get(column)
                .filter(|&cell| !(layout.has_missing && cell == "NA" && !table.is_quoted(cell)))
        };
        let (Some(tail), Some(mut head)) = (end(0), end(1)) else {
            batch.flush(&mut draft.builder);
            return layout
                .add_lone_vertex(row, &table, end(0).or(end(1)), draft)
                .map(|is_doubtful| without_end = without_end.or(is_doubtful.then_some(row.line)));
        };
        has_third = has_third || row.get(LENGTH).is_some_and(|cell| cell != "{}");
        if preamble.is_bipartite {
            second_side.replace_range(.., "r");
            second_side.push_str(head);
            head = &second_side;
        }
        let way = layout.directions.map(|directions| directions.of(row)).transpose()?;
        let lengths = layout.lengths(row, &table)?;
        if lengths == [None; 2] {
            batch.flush(&mut draft.builder);
            for end in [tail, head] {
                draft.builder.vertex(end);
            }
            without_route += 1;
        }
        for (length, is_back) in lengths.into_iter().zip([way == Some(Way::Backward), true]) {
            let Some(length) = length else { continue };
            let (from, to) = if is_back { (head, tail) } else { (tail, head) };
            batch.push(&mut draft.builder, from, to, length);
            if let Some(way) = way {
                draft.mark(way != Way::Both);
            }
            for &at in &layout.kept {
                draft.edge_attributes.set(
                    Some(edges as u32),
                    &table.names()[at],
                    &row.plain(at),
                    row.line,
                );
            }
            edges += 1;
            if edges % ROWS_BETWEEN_MEMORY_CHECKS == 0 {
                draft.require_room_to_grow()?;
            }
        }
        Ok(())
    })?;
    batch.flush(&mut draft.builder);
    if has_third && draft.summary.edge_attributes.is_empty() {
        draft.ignored("the third column");
    }
    if without_route > 0 {
        draft.note(format!("left out {} without a route", counted(without_route, "edge", "edges")));
    }
    if let Some(line) = without_end {
        draft.note_at(line, "a row with only one end gives a vertex and no edge");
    }
    if draft.options.format.is_none() {
        lookalikes::check_sites_and_clients(text, &table, draft)?;
    }
    note_doubtful_header(&table, draft);

    preamble.check(text, draft, without_route)
}

/// The table, with its two ends settled.
fn open<'a, 'job: 'a>(text: &'a Text, draft: &mut Draft<'job>) -> Result<Table<'a>> {
    let [source, target, _] = draft.options.columns();
    let mut stated = Stated::columns([source, target, None]);
    let mut table = Table::stated(stated, text, &COLUMNS, &|_| false, draft.notes)?;
    stated.separator =
        stated_separator(text, draft).filter(|_| table.separator() == Separator::Blanks);
    if stated.separator.is_some() {
        table = Table::stated(stated, text, &COLUMNS, &|_| false, draft.notes)?;
    }
    if matches!(table.separator(), Separator::COMMA | Separator::SEMICOLON) {
        draft.summary.format = "csv";
    }
    if source.or(target).is_some() {
        return Ok(table);
    }
    if draft.options.format.is_none() {
        lookalikes::refuse_adjacency_list(text, &table)?;
        lookalikes::skip_size_line(&mut table, draft, text)?;
    }
    arrange_ends(&mut table, draft);
    if draft.options.format.is_none() {
        lookalikes::check_third_words(text, &table, draft)?;
    }
    Ok(table)
}

impl Layout {
    fn of(table: &mut Table, text: &Text, draft: &mut Draft) -> Result<Self> {
        let directions = Directions::find(table, draft);
        let find = |name: &str| names::position(table.names(), name);
        let reverse_cost = find("reverse_cost").zip(find("cost")).filter(|_| {
            directions.is_none()
                && draft.options.weight_column.as_ref().is_none_or(|name| key(name) == "cost")
        });
        let vertex_ids = table.names().iter().position(|name| name == "_id");
        let used: Vec<_> = directions
            .map(|directions| directions.position)
            .into_iter()
            .chain(reverse_cost.map(|columns| columns.0))
            .collect();
        if let Some((_, cost)) = reverse_cost {
            draft.note(
                "'cost' and 'reverse_cost' give the two directions; a negative one bars the way",
            );
            draft.direction = Direction::Directed;
            table.pick(LENGTH, Some(cost));
        }
        let lengths = choose_lengths(table, &used, text, draft)?;
        let ends = || {
            table
                .sample
                .iter()
                .flat_map(|row| [0, 1].map(|end| row.cell(table.position(end).unwrap_or(0))))
        };
        let has_missing = ends().any(|cell| table.is_quoted(cell))
            || ends().all(|cell| cell == "NA" || cell.is_empty() || is_number(cell));
        if !has_missing && ends().any(|cell| cell == "NA") {
            draft.note("read 'NA' as a vertex; delete its rows if it means that there is none");
        }
        let is_kept = |&at: &usize| {
            draft.input.annotations.is_some()
                && draft.summary.edge_attributes.contains(&table.names()[at])
        };
        let kept = (0..table.names().len()).filter(is_kept).collect();
        Ok(Self {
            lengths,
            directions,
            reverse_cost: reverse_cost.map(|columns| columns.0),
            vertex_ids,
            has_missing,
            kept,
        })
    }

    /// The length of the edge and of the way back, of those that the row has.
    #[inline]
    fn lengths(&self, row: &Row, table: &Table) -> Result<[Option<f64>; 2]> {
        if let (Some(cost), Some(back)) = (table.position(LENGTH), self.reverse_cost) {
            let length = |at: usize| -> Result<_> {
                if is_no_route(row.cell(at)) || row.number_at(at, "cost")? < 0.0 {
                    return Ok(None);
                }
                Ok(Some(if matches!(self.lengths, Lengths::None) {
                    1.0
                } else {
                    row.amount_at(at, "cost")?
                }))
            };
            return Ok([length(cost)?, length(back)?]);
        }
        let length = match &self.lengths {
            Lengths::None => Some(1.0),
            Lengths::Column => match row.amount(LENGTH, "length") {
                Err(_) if row.get(LENGTH).is_some_and(is_no_route) => None,
                length => Some(length?),
            },
            Lengths::Entry(name) => Some(entry(row, name)?),
        };
        Ok([length, None])
    }

    /// For a row without both ends. Returns whether the user should hear of it.
    fn add_lone_vertex(
        &self,
        row: &Row,
        table: &Table,
        end: Option<&str>,
        draft: &mut Draft,
    ) -> Result<bool> {
        if let Some(at) = self.vertex_ids.filter(|&at| end.is_none() && !row.cell(at).is_empty()) {
            let vertex = draft.builder.vertex(row.cell(at));
            for (position, name) in table.names().iter().enumerate().filter(|column| column.0 != at)
            {
                draft.vertex_attributes.set(Some(vertex), name, row.cell(position), row.line);
            }
            return Ok(false);
        }
        // pandas leaves the cell empty, and then there is no length either.
        let is_left_empty = table.has_header()
            && row.width() <= table.position(0).unwrap_or(0) + 1
            && table.position(1).is_some_and(|at| row.has_cell(at));
        if !is_left_empty || end.is_none() {
            row.require_cells()?;
        }
        if let Some(end) = end {
            draft.builder.vertex(end);
        }
        Ok(true)
    }
}

/// `used` are the positions of other columns that have a meaning.
fn choose_lengths(
    table: &mut Table,
    used: &[usize],
    text: &Text,
    draft: &mut Draft,
) -> Result<Lengths> {
    if let Some(position) = table.position(LENGTH)
        && table.sample.iter().any(|row| row.cell(position).starts_with('{'))
    {
        return choose_entry(table.sample.iter().map(|row| row.cell(position)), draft);
    }
    let names = table.names().to_vec();
    let ends = [table.position(0), table.position(1)];
    let mut spare: Vec<_> =
        (0..names.len()).filter(|&at| !ends.contains(&Some(at)) && !is_index(&names[at])).collect();
    draft.summary.edge_attributes = spare.iter().map(|&at| names[at].clone()).collect();
    spare.retain(|at| !used.contains(at) && !is_identifier(&names[*at]));
    let numeric = table.numeric_columns(LENGTH);
    let named = |is_wanted: &dyn Fn(usize) -> bool| -> Vec<_> {
        spare.iter().filter(|&&at| is_wanted(at)).map(|&at| &names[at]).collect()
    };
    let words = named(&|at| !numeric.contains(&at));
    if !draft.options.wants_lengths() {
        let numbers = named(&|at| numeric.contains(&at));
        if !numbers.is_empty() {
            draft.ignored(names::columns(&numbers));
        }
        if !words.is_empty() {
            draft.note(format!("ignored {}", names::columns(&words)));
        }
        return Ok(Lengths::None);
    }
    let position = match &draft.options.weight_column {
        Some(name) => table.find(name)?,
        None => {
            table.settle_amounts_besides(LENGTH, used, "pick the lengths with --weight-column")?;
            // Without a column of numbers, the error names the first cell that should be one.
            let position =
                table.position(LENGTH).filter(|at| !used.contains(at)).or(spare.first().copied());
            position
                .ok_or_else(|| text.error("--weighted is given, but no column holds lengths"))?
        }
    };
    if ends.contains(&Some(position)) {
        return Err(Error::usage(
            "--weight-column names a column that holds the ends of the edges",
        ));
    }
    table.pick(LENGTH, Some(position));
    let source = names.get(position).cloned().unwrap_or_else(|| format!("column {}", position + 1));
    let others = named(&|at| at != position);
    if !others.is_empty() {
        let advice = if draft.options.weight_column.is_none() {
            "; --weight-column picks others"
        } else {
            ""
        };
        draft.note(format!(
            "the lengths are {}{advice}; ignored {}",
            quoted(&source),
            names::columns(&others)
        ));
    } else if names.is_empty() {
        table.note_unused_columns();
    }
    draft.summary.lengths = Some(source);
    Ok(Lengths::Column)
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
