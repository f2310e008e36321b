//! Files that would pass for an edge list and give the wrong graph. `--format edges` turns these checks off.

use rustc_hash::FxHashSet;

use crate::Result;
use crate::io::draft::Draft;
use crate::io::names::quoted;
use crate::io::number::{is_number, parse, whole};
use crate::io::table::{Separator, Table};
use crate::io::text::{Text, count_line_ends};

pub(super) fn refuse_other_formats(text: &Text, first: &str) -> Result<()> {
    let words: Vec<_> = first.split_whitespace().take(4).collect();
    let has_brace = || text.content().trim_end().ends_with('}') && !first.contains("{'") && !first.ends_with("{}");
    let other = match words[..] {
        ["version", url] if url.contains("git-lfs") => {
            return Err(text.error("this is a Git LFS pointer and not the data; fetch it with git lfs pull"));
        }
        ["{" | "["] => "JSON",
        _ if ["{\"", "{ \"", "[{", "[["].iter().any(|start| first.starts_with(start)) => "JSON",
        ["digraph" | "graph" | "strict" | "digraph{" | "graph{", ..] if has_brace() => "Graphviz DOT",
        ["dl" | "DL"] => "UCINET DL",
        ["dl" | "DL", size, ..] if size.starts_with(['n', 'N']) && first.contains('=') => "UCINET DL",
        _ if first.starts_with("nodedef>") => "GDF",
        _ => return Ok(()),
    };
    Err(text.error(format!("this looks like {other}, which is not read; export the graph as an edge list or GraphML")))
}

pub(super) fn refuse_matrix(text: &Text, table: &Table) -> Result<()> {
    let rows = &table.sample;
    let Some(first) = rows.first() else { return Ok(()) };
    let size = first.width();
    let is_square = |rows: usize, size: usize| rows == size || (rows < size && rows > 100);
    let is_headed = |names: &[&str], rows: &[crate::io::table::SampleRow]| {
        names.len() > 1
            && is_square(rows.len(), names.len())
            && rows.iter().zip(names).all(|(row, name)| row.cell(0) == *name)
    };
    let names: Vec<_> = table.names().iter().skip(1).map(String::as_str).collect();
    let corner = usize::from(first.cell(0).is_empty());
    let first_row: Vec<_> = (corner..size).map(|position| first.cell(position)).collect();
    let has_names = is_headed(&names, rows)
        || (rows.iter().skip(1).all(|row| row.width() == first_row.len() + 1)
            && is_headed(&first_row, &rows[1..])
            && first_row.len() > 2);
    let entry = |row: usize, column: usize| parse(rows[row].cell(column));
    let all = |holds: &dyn Fn(usize, usize) -> bool| {
        (0..rows.len()).all(|row| (0..rows.len()).all(|column| holds(row, column)))
    };
    let is_bare = size > 2
        && is_square(rows.len(), size)
        && rows.iter().all(|row| row.width() == size)
        && (0..rows.len()).all(|row| entry(row, row) == Some(0.0))
        && (size > 4
            || all(&|row, column| entry(row, column) == entry(column, row))
            || all(&|row, column| matches!(entry(row, column), Some(0.0 | 1.0))));
    if has_names || is_bare {
        let cause = "this looks like an adjacency matrix; save it as an edge list or as Matrix Market, \
                     or give --format edges if it is an edge list";
        return Err(text.error_at(first.line, cause));
    }
    Ok(())
}

pub(super) fn refuse_adjacency_list(text: &Text, table: &Table) -> Result<()> {
    let widths: FxHashSet<_> = table.sample.iter().map(|row| row.width()).filter(|&width| width > 1).collect();
    let has_only_vertices =
        || table.sample.iter().flat_map(|row| &row.cells).all(|cell| whole(cell).is_some() || !is_number(cell));
    if table.separator() == Separator::Blanks && !table.has_header() && widths.len() > 2 && has_only_vertices() {
        let first = &table.sample[0];
        let odd = table.sample.iter().find(|row| row.width() != first.width()).unwrap_or(first);
        let cause = "the rows differ in length; give --format adjlist or metis if they list neighbours, \
                     or --format edges to read the first two words of each";
        return Err(text.error_at(odd.line, cause));
    }
    Ok(())
}

/// Skips a first row `n m`, `n m p` or `n n m` if the rest is m edges on vertices up to n.
pub(super) fn skip_size_line(table: &mut Table, draft: &Draft, text: &Text) -> Result<()> {
    /// With this many edges, the numbers do not fit by chance.
    const BEYOND_CHANCE: usize = 20;
    let [first, second, ..] = &table.sample[..] else { return Ok(()) };
    let numbers: Option<Vec<_>> = first.cells.iter().map(|cell| whole(cell)).collect();
    let (vertices, edges) = match numbers.as_deref() {
        Some(&[rows, columns, entries]) if rows == columns && second.width() == 2 => (rows, entries),
        Some(&[rows, columns, entries]) if rows == columns && entries > rows / 2 => (rows, entries),
        Some(&[vertices, edges] | &[vertices, edges, _]) => (vertices, edges),
        _ => return Ok(()),
    };
    if table.has_header() || edges > count_line_ends(text.content().as_bytes()) {
        return Ok(());
    }
    let (mut rows, mut largest, mut fits) = (0, 0, true);
    table.scan(|line, cells| {
        if line != first.line {
            rows += 1;
            let ends = cells.iter().take(2).map(|cell| whole(cell).unwrap_or(usize::MAX));
            largest = ends.fold(largest, usize::max);
            fits = largest <= vertices && rows <= edges;
        }
        Ok(fits)
    })?;
    if !fits || rows != edges {
        return Ok(());
    }
    let (line, row) = (first.line, quoted(&first.cells.join(" ")));
    if edges >= BEYOND_CHANCE || edges > vertices || first.width() != second.width() {
        let advice = if first.width() == 3 { "; a p-median file needs --format pmed" } else { "" };
        draft.note_at(line, format!("skipped {row} as the numbers of vertices and edges{advice}"));
        table.skip_first_row();
    } else if largest + 1 >= vertices {
        draft.note_at(line, format!("read {row} as an edge; if it gives the size of the graph, start it with #"));
    }
    Ok(())
}
