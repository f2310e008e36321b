//! Files that would pass for what they are not, and give the wrong graph.

use rustc_hash::FxHashSet;

use super::line::{Line, statements};
use crate::Result;
use crate::io::draft::Draft;
use crate::io::names::{key, quoted};
use crate::io::number::{is_number, whole};
use crate::io::table::{Row, SampleRow, Separator, Table};
use crate::io::text::{Text, count_line_ends};

pub(super) fn refuse_other_formats(text: &Text, first: &str) -> Result<()> {
    let words: Vec<_> =
        first.split([' ', '\t', ',']).filter(|word| !word.is_empty()).take(4).collect();
    let starts_dot = |line: &str| {
        let keyword = line.split([' ', '\t', '{']).next().unwrap_or_default();
        ["digraph", "graph", "strict"].contains(&keyword)
            && !line.contains("{'")
            && !line.ends_with("{}")
    };
    let is_dot = text.content().trim_end().ends_with('}')
        && statements(text)
            .map(|line| line.content)
            .take(20)
            .find(|line| !line.starts_with(['/', '*']))
            .is_some_and(starts_dot);
    let other = match words[..] {
        ["version", url] if url.contains("git-lfs") => {
            return Err(text
                .error("this is a Git LFS pointer and not the data; fetch it with git lfs pull"));
        }
        ["{" | "["] => {
            return Err(
                text.error("this looks like JSON with other text before it; delete that text")
            );
        }
        _ if is_dot => "Graphviz DOT",
        _ if is_tgf(text) => "TGF, the Trivial Graph Format",
        ["LEDA.GRAPH"] => "LEDA's format",
        ["*node" | "*Node" | "*tie" | "*Tie", "data" | "Data" | "properties"] => "UCINET's VNA",
        ["dl" | "DL"] => "UCINET DL",
        ["dl" | "DL" | "Dl", size, ..]
            if size.starts_with(['n', 'N', 'f', 'F']) && first.contains('=') =>
        {
            "UCINET DL"
        }
        _ if first.starts_with("nodedef>") => "GDF",
        _ => return Ok(()),
    };
    Err(text.error(format!(
        "this looks like {other}, which is not read; export the graph as an edge list or GraphML"
    )))
}

/// Vertices with their labels, a line `#`, and edges between those vertices.
fn is_tgf(text: &Text) -> bool {
    const MOST_VERTICES: usize = 100_000;
    if memchr::memmem::find(text.content().as_bytes(), b"\n#\n").is_none() {
        return false;
    }
    let mut lines = text.lines().map(|line| line.1.trim()).filter(|line| !line.is_empty());
    let mut ids = FxHashSet::default();
    let mut vertices = lines.by_ref().take(MOST_VERTICES).take_while(|&line| line != "#");
    let are_distinct =
        vertices.all(|line| !line.starts_with('#') && ids.insert(line.split_whitespace().next()));
    let is_edge = |line: &str| {
        line.split_whitespace().take(2).filter(|&end| ids.contains(&Some(end))).count() == 2
    };
    let mut edges = lines.take(100).peekable();
    are_distinct && edges.peek().is_some() && edges.all(is_edge)
}

/// NetworkX's format with a line for each vertex, and then one for each of its edges.
pub(super) fn refuse_multiline(text: &Text) -> Result<()> {
    let is_neighbour = |mut line: Line| {
        line.content.ends_with('}')
            && line.nth(1).is_some_and(|word| word.starts_with("{'") || word == "{}")
    };
    let starts_with_degree =
        statements(text).next().is_some_and(|line| line.last().and_then(whole).is_some());
    if starts_with_degree && statements(text).take(50).any(is_neighbour) {
        return Err(text.error(
            "this looks like NetworkX's multiline adjacency list, which is not read; export the \
             graph as an edge list or GraphML",
        ));
    }
    Ok(())
}

fn is_word(cell: &str) -> bool {
    !cell.is_empty() && !is_number(cell) && !cell.starts_with('{')
}

const NEEDS_QUOTES: &str = "put names with blanks in quotes, or give --format edges to read the \
                            first two words of each line";

/// For a row between blanks that is longer or shorter than the first.
pub(super) fn refuse_blanks_in_names(first: &SampleRow, row: &Row) -> Result<()> {
    if !is_word(row.cell(2)) && !is_word(first.cell(2)) {
        return Ok(());
    }
    Err(row.error(format!(
        "{} cells, but line {} has {}; {NEEDS_QUOTES}",
        row.width(),
        first.line,
        first.width()
    )))
}

/// Without a header, words after the first two may show that those are not the ends.
pub(super) fn check_third_words(text: &Text, table: &Table, draft: &Draft) -> Result<()> {
    let rows = &table.sample;
    let Some(first) = rows.first() else { return Ok(()) };
    if table.has_header()
        || !table.names().is_empty()
        || table.position(1) != Some(1)
        || rows.iter().any(|row| row.width() < 3)
    {
        return Ok(());
    }
    let column = |at: usize| -> FxHashSet<_> { rows.iter().map(|row| row.cell(at)).collect() };
    let [tails, seconds, thirds] = [0, 1, 2].map(column);
    let are_words =
        thirds.iter().all(|cell| is_word(cell) && !cell.starts_with(|c: char| c.is_ascii_digit()));
    let names_vertices = !thirds.is_disjoint(&tails)
        && (are_words || seconds.len() == 1 && rows.len() > 2 && is_word(first.cell(1)));
    if names_vertices && seconds.is_disjoint(&tails) && first.width() == 3 {
        return Err(text.error_at(
            first.line,
            "the third column names vertices; give --source-column 1 --target-column 3 if it holds \
             the ends, or put names with blanks in quotes",
        ));
    }
    if table.separator() != Separator::Blanks {
        return Ok(());
    }
    let pairs: FxHashSet<_> = rows.iter().map(|row| [row.cell(0), row.cell(1)]).collect();
    let has_late_dictionary = rows.iter().any(|row| {
        row.cells.iter().skip(3).any(|cell| cell.starts_with("{'") || cell == "{}")
            && !row.cell(2).starts_with('{')
    });
    let has_names = are_words && seconds.iter().any(|cell| is_word(cell));
    if has_late_dictionary
        || has_names && (names_vertices || 2 * pairs.len() <= rows.len() && thirds.len() > 2)
    {
        return Err(text.error_at(
            first.line,
            format!("the names seem to have blanks in them; {NEEDS_QUOTES}"),
        ));
    } else if has_names {
        draft.note("read the first two words of each line; names with blanks need quotes");
    }
    Ok(())
}

/// In a graph, a way may lead through a client to the next site, which a table of costs does not
/// mean. Such a table pairs most of some labels with most of the others.
pub(super) fn check_sites_and_clients(text: &Text, table: &Table, draft: &Draft) -> Result<()> {
    if draft.summary.lengths.is_none() || draft.options.strengths || draft.options.directed {
        return Ok(());
    }
    let edges = draft.builder.edges();
    let mut sides = vec![0_u8; draft.builder.labels.len()];
    for &(tail, head) in edges {
        sides[tail as usize] |= 1;
        sides[head as usize] |= 2;
        if sides[tail as usize] == 3 || sides[head as usize] == 3 {
            return Ok(());
        }
    }
    let [sites, clients] = [1, 2].map(|side| sides.iter().filter(|&&own| own == side).count());
    if sites.min(clients) < 2 || edges.len() < sites + clients || 2 * edges.len() < sites * clients
    {
        return Ok(());
    }
    let cause = format!(
        "this looks like the costs from {sites} sites to {clients} clients, which median, center \
         and service read with --format costs"
    );
    let name = table.position(0).and_then(|at| table.names().get(at)).map(|name| key(name));
    if name.is_some_and(|name| !["source", "from", "u", "node1", "src"].contains(&name.as_str())) {
        return Err(text.error(format!("{cause}; --format edges reads it as a graph")));
    }
    draft.note(format!("{cause}; in a graph, ways lead through the clients"));
    Ok(())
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

/// For a file that the location problems read and the others do not.
pub(super) fn no_graph(text: &Text, what: &str) -> crate::Error {
    text.error(format!(
        "this is {what} and not a graph; median, center and service read it, and --format edges \
         reads an edge list that only looks like one"
    ))
}
