//! Adjacency lists as NetworkX writes them: a vertex and then its neighbours, on each line.

use crate::Result;
use crate::io::draft::Draft;
use crate::io::text::Text;

use super::line::statements;

pub(super) fn read(text: &Text, draft: &mut Draft) -> Result<()> {
    if draft.options.wants_lengths() {
        return Err(text.error("--weighted is given, but an adjacency list has no lengths"));
    }
    for line in statements(text) {
        let mut names = line.flat_map(|word| word.split(',')).filter(|name| !name.is_empty());
        let Some(first) = names.next() else { continue };
        let tail = draft.builder.vertex(first.strip_suffix(':').unwrap_or(first));
        for name in names {
            let head = draft.builder.vertex(name);
            draft.builder.edge(tail, head, 1.0);
        }
    }
    Ok(())
}
