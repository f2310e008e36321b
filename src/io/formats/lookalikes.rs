//! Files and labels that would pass for what they are not, and give the wrong graph.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Result;
use crate::io::draft::Draft;
use crate::io::names::{is_accent, quoted};
use crate::io::number::{is_number, parse, whole};
use crate::io::table::{SampleRow, Separator, Table};
use crate::io::text::{Text, count_line_ends};

pub(super) fn refuse_other_formats(text: &Text, first: &str) -> Result<()> {
    let words: Vec<_> = first.split_whitespace().take(4).collect();
    let has_brace = || {
        text.content().trim_end().ends_with('}') && !first.contains("{'") && !first.ends_with("{}")
    };
    let other = match words[..] {
        ["version", url] if url.contains("git-lfs") => {
            return Err(text
                .error("this is a Git LFS pointer and not the data; fetch it with git lfs pull"));
        }
        ["{" | "["] => "JSON",
        _ if ["{\"", "{ \"", "[{", "[["].iter().any(|start| first.starts_with(start)) => "JSON",
        ["digraph" | "graph" | "strict" | "digraph{" | "graph{", ..] if has_brace() => {
            "Graphviz DOT"
        }
        ["dl" | "DL"] => "UCINET DL",
        ["dl" | "DL", size, ..] if size.starts_with(['n', 'N']) && first.contains('=') => {
            "UCINET DL"
        }
        _ if first.starts_with("nodedef>") => "GDF",
        _ => return Ok(()),
    };
    Err(text.error(format!(
        "this looks like {other}, which is not read; export the graph as an edge list or GraphML"
    )))
}

pub(super) fn refuse_matrix(text: &Text, table: &Table) -> Result<()> {
    let Some((first, rest)) = table.sample.split_first() else { return Ok(()) };
    let header = table.names().iter().skip(1).map(String::as_str);
    let first_row = first.cells.iter().map(|cell| &**cell).skip_while(|cell| cell.is_empty());
    if names_its_rows(header.collect(), &table.sample)
        || ((rest.len() > 2 || first.cell(0).is_empty())
            && names_its_rows(first_row.collect(), rest))
        || is_bare_matrix(&table.sample)
    {
        let cause = "this looks like an adjacency matrix; save it as an edge list or as Matrix \
                     Market, or give --format edges if it is an edge list";
        return Err(text.error_at(first.line, cause));
    }
    Ok(())
}

/// Whether there are `size` rows, as far as the sample can tell.
fn has_size(rows: &[SampleRow], size: usize) -> bool {
    rows.len() == size || (100..size).contains(&rows.len())
}

fn names_its_rows(columns: Vec<&str>, rows: &[SampleRow]) -> bool {
    let fits =
        |(row, name): (&SampleRow, &&str)| row.cell(0) == *name && row.width() == columns.len() + 1;
    columns.len() > 1 && has_size(rows, columns.len()) && rows.iter().zip(&columns).all(fits)
}

/// A square of numbers with zeros on its diagonal. A small one must also be symmetric, or hold only
/// 0 and 1.
fn is_bare_matrix(rows: &[SampleRow]) -> bool {
    let size = rows[0].width();
    let entry = |row: usize, column: usize| parse(rows[row].cell(column));
    let mut places =
        (0..rows.len()).flat_map(|row| (0..rows.len()).map(move |column| (row, column)));
    size > 2
        && has_size(rows, size)
        && (0..rows.len()).all(|row| rows[row].width() == size && entry(row, row) == Some(0.0))
        && (size > 4
            || places.clone().all(|(row, column)| entry(row, column) == entry(column, row))
            || places.all(|(row, column)| matches!(entry(row, column), Some(0.0 | 1.0))))
}

pub(super) fn refuse_adjacency_list(text: &Text, table: &Table) -> Result<()> {
    let widths: FxHashSet<_> =
        table.sample.iter().map(|row| row.width()).filter(|&width| width > 1).collect();
    let has_only_vertices = || {
        table
            .sample
            .iter()
            .flat_map(|row| &row.cells)
            .all(|cell| whole(cell).is_some() || !is_number(cell))
    };
    if table.separator() == Separator::Blanks
        && !table.has_header()
        && widths.len() > 2
        && has_only_vertices()
    {
        let first = &table.sample[0];
        let odd = table.sample.iter().find(|row| row.width() != first.width()).unwrap_or(first);
        let cause = "the rows differ in length; give --format adjlist or metis if they list \
                     neighbours, or --format edges to read the first two words of each";
        return Err(text.error_at(odd.line, cause));
    }
    Ok(())
}

/// Skips a first row `n m`, `n m p` or `n n m` if the rest is m edges on vertices up to n.
pub(super) fn skip_size_line(table: &mut Table, draft: &Draft, text: &Text) -> Result<()> {
    let [first, second, ..] = &table.sample[..] else { return Ok(()) };
    let numbers: Option<Vec<_>> = first.cells.iter().map(|cell| whole(cell)).collect();
    let (vertices, edges) = match numbers.as_deref() {
        Some(&[rows, columns, entries]) if rows == columns => (rows, entries),
        Some(&[vertices, edges] | &[vertices, edges, _]) => (vertices, edges),
        _ => return Ok(()),
    };
    let stands_out = table.sample[1..].iter().all(|row| row.width() != first.width());
    if table.has_header() || (!stands_out && edges > count_line_ends(text.content().as_bytes())) {
        return Ok(());
    }
    let mut rows = 0;
    let mut largest = 0;
    let mut fits = true;
    table.scan(|line, cells| {
        if line != first.line {
            rows += 1;
            let ends = cells.iter().take(2).map(|cell| whole(cell).unwrap_or(usize::MAX));
            largest = ends.fold(largest, usize::max);
            fits = largest <= vertices && rows <= edges;
        }
        Ok(fits)
    })?;
    // Some files count each edge from both ends.
    let is_complete = rows == edges || (stands_out && 2 * rows == edges);
    if fits && !is_complete && stands_out && rows > 1 {
        return Err(text.truncated(format!(
            "line {} promises {edges} edges, and there are {rows}; if it is an edge itself, give \
             --format edges",
            first.line
        )));
    } else if !fits || !is_complete {
        return Ok(());
    }
    let line = first.line;
    let row = quoted(&first.cells.join(" "));
    // In a tree or a cycle, the numbers of a true edge can fit by chance.
    if edges > vertices || first.width() != second.width() {
        let advice = if first.width() == 3 { "; a p-median file needs --format pmed" } else { "" };
        draft.note_at(line, format!("skipped {row} as the numbers of vertices and edges{advice}"));
        if rows != edges {
            draft.note_at(
                line,
                format!(
                    "it promises {edges} edges and there are {rows}, so each is taken to count \
                     twice"
                ),
            );
        }
        table.skip_first_row();
    } else if largest + 1 >= vertices {
        draft.note_at(
            line,
            format!("read {row} as an edge; if it gives the size of the graph, start it with #"),
        );
    }
    Ok(())
}

/// Labels stay as written, but `Bern` beside `BERN`, or `7` beside `7.0`, is seldom meant to be two
/// vertices.
pub(super) fn note_twin_labels(draft: &Draft) {
    const LOOKED_AT: usize = 50_000;
    let labels = &draft.builder.labels;
    let sample = labels.iter().take(LOOKED_AT);
    let has_loose_accents = sample.clone().any(|label| label.contains(is_accent));
    let mut by_outline = FxHashMap::default();
    for label in sample.filter(|label| {
        !label.bytes().all(|byte| byte.is_ascii_digit() || byte.is_ascii_lowercase())
    }) {
        let outline = outline(label, has_loose_accents);
        let plain =
            labels.find(&outline).map(|vertex| labels.get(vertex)).filter(|&plain| plain != label);
        if let Some(twin) = plain.or_else(|| by_outline.insert(outline, label)) {
            return draft.note(format!(
                "{} and {} look alike, but are two vertices",
                quoted(twin),
                quoted(label)
            ));
        }
    }
}

/// A label without its case, its width, its kind of blanks and a final `.` or `.0`.
fn outline(label: &str, hides_accented: bool) -> String {
    let mut outline = String::new();
    for c in label
        .strip_suffix(".0")
        .unwrap_or(label)
        .trim_end_matches('.')
        .chars()
        .flat_map(char::to_lowercase)
    {
        match c {
            _ if is_accent(c) => {
                outline.pop();
                outline.push('?');
            }
            'à'..='ž' if hides_accented => outline.push('?'),
            '！'..='～' => {
                outline.extend(char::from_u32(u32::from(c) - u32::from('！') + u32::from('!')))
            }
            _ if c.is_whitespace() => outline.push(' '),
            _ => outline.push(c),
        }
    }
    outline
}

/// For a file that the location problems read and the others do not.
pub(super) fn no_graph(text: &Text, what: &str) -> crate::Error {
    text.error(format!("this is {what} and not a graph; median, center and service read it"))
}
