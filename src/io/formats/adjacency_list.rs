//! Adjacency lists as NetworkX writes them: a vertex and then its neighbours, on each line.

use std::borrow::Cow;

use super::line::{Line, statements};
use crate::Result;
use crate::io::draft::Draft;
use crate::io::number::is_number;
use crate::io::table::Separator;
use crate::io::text::Text;

pub(super) fn read(text: &Text, draft: &mut Draft) -> Result<()> {
    if draft.options.wants_lengths() {
        return Err(text.error("--weighted is given, but an adjacency list has no lengths"));
    }
    super::lookalikes::refuse_multiline(text)?;
    let separator = separator(text);
    for line in statements(text) {
        let cells = cells(line, separator)?;
        let mut names = cells.iter().map(|cell| &**cell).filter(|name| !["", ":"].contains(name));
        let Some(first) = names.next() else { continue };
        let tail = draft.builder.vertex(first.strip_suffix(':').unwrap_or(first));
        for name in names {
            let head = draft.builder.vertex(name);
            draft.builder.edge(tail, head, 1.0);
        }
    }
    Ok(())
}

/// The separator that all lines with several names use, if it lets the names hold blanks.
fn separator(text: &Text) -> Option<Separator> {
    let lines: Vec<_> = statements(text).take(200).map(|line| line.content).collect();
    [b'|', b';', b'\t', b','].into_iter().map(Separator::Byte).find(|separator| {
        let rows: Vec<_> = lines.iter().map(|line| separator.cells(line)).collect();
        let is_list =
            |cell: &str| cell.contains(':') || cell.contains(' ') && cell.split(' ').all(is_number);
        rows.iter().any(|row| row.iter().filter(|cell| !cell.is_empty()).count() > 1)
            && !rows.iter().flatten().any(|cell| is_list(cell))
    })
}

/// Without a `separator`, names are parted by blanks or commas, unless they are in quotes or are
/// tuples.
fn cells(line: Line<'_>, separator: Option<Separator>) -> Result<Vec<Cow<'_, str>>> {
    let mut cells = Vec::new();
    if let Some(separator) = separator {
        return separator
            .split(line.content, &mut cells)
            .map(|_| cells)
            .map_err(|cause| line.error(cause));
    }
    if !line.content.contains(['"', '(']) {
        return Ok(line.flat_map(|word| word.split(',')).map(Cow::from).collect());
    }
    let outside_quotes = line.content.split('"').step_by(2);
    let mut outside =
        outside_quotes.flat_map(|text| text.split('(').enumerate()).map(|(place, text)| {
            if place == 0 { text } else { text.split_once(')').map_or("", |parts| parts.1) }
        });
    let has_commas = outside.any(|text| text.contains(','));
    let separator = if has_commas { Separator::COMMA } else { Separator::Blanks };
    separator.split(line.content, &mut cells).map_err(|cause| line.error(cause))?;
    Ok(cells)
}
