//! The p-median files of Beasley's OR-Library: `n m p`, then m edges with their lengths.

use rustc_hash::FxHashMap;

use super::line::{check_count, statements};
use crate::Result;
use crate::io::draft::{Direction, Draft};
use crate::io::text::Text;

pub(super) fn fits(text: &Text) -> bool {
    let mut lines = statements(text);
    let header = lines.next().and_then(|line| line.whole_numbers());
    let Some(&[vertices, edges, medians]) = header.as_deref() else { return false };
    medians <= vertices && lines.count() <= edges
}

pub(super) fn read(text: &Text, draft: &mut Draft) -> Result<()> {
    let mut lines = statements(text);
    let mut header = lines.next().ok_or_else(|| text.truncated("it has no header"))?;
    let count = header.vertex_count()?;
    let promised = header.whole("number of edges")?;
    draft.medians = Some(header.whole("number of medians")?);
    draft.takes_lengths("the edge costs")?;
    let weighted = draft.takes_own_lengths("the edge costs");
    draft.direction = Direction::Mirrored;
    // The published optima hold only if the last of repeated edges stays.
    let mut lengths = FxHashMap::default();
    let mut found = 0;
    for mut line in lines {
        let tail = line.vertex(count)?;
        let head = line.vertex(count)?;
        lengths.insert((tail.min(head), tail.max(head)), line.length(weighted)?);
        found += 1;
    }
    check_count(text, draft, "edges", promised, found)?;
    draft.number_vertices(count);
    draft.summary.repeats = found - lengths.len();
    draft.summary.records = draft.summary.repeats;
    lengths.into_iter().for_each(|((tail, head), length)| draft.builder.edge(tail, head, length));
    Ok(())
}
