//! Adjacency lists as NetworkX writes them: a vertex and then its neighbours, on each line.

use std::borrow::Cow;

use super::line::{Line, statements};
use crate::Result;
use crate::io::draft::Draft;
use crate::io::table::Separator;
use crate::io::text::Text;

pub(super) fn read(text: &Text, draft: &mut Draft) -> Result<()> {
    if draft.options.wants_lengths() {
        return Err(text.error("--weighted is given, but an adjacency list has no lengths"));
    }
    for line in statements(text) {
        let cells = cells(line)?;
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

/// Names are parted by blanks or commas, unless they are in quotes or are tuples.
fn cells(line: Line<'_>) -> Result<Vec<Cow<'_, str>>> {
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
    let mut cells = Vec::new();
    separator.split(line.content, &mut cells).map_err(|cause| line.error(cause))?;
    Ok(cells)
}
