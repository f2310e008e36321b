//! Matrix Market, after Boisvert, Pozo and Remington, "The Matrix Market Exchange Formats: Initial
//! Design".
//!
//! Network Repository's variants are read too: a banner with one `%`, and a size line that is
//! commented out.

use super::line::{Line, check_count, starts_with_any_case, statements};
use crate::Result;
use crate::io::draft::{Direction, Draft};
use crate::io::number::{finite, parse};
use crate::io::text::{Text, trim};

fn comments(text: &Text) -> impl Iterator<Item = Line<'_>> {
    let lines = text
        .lines()
        .map(|(number, line)| (number, trim(line)))
        .filter(|(_, line)| !line.is_empty());
    let comments = lines.take_while(|(_, line)| line.starts_with(['%', '#']));
    comments.map(|(number, line)| Line::new(text, number, line.trim_start_matches(['%', '#'])))
}

fn banner(text: &Text) -> Option<Line<'_>> {
    comments(text).find(|line| starts_with_any_case(line.content, "MatrixMarket"))
}

pub(super) fn has_banner(text: &Text) -> bool {
    banner(text).is_some()
}

pub(super) fn read(text: &Text, draft: &mut Draft) -> Result<()> {
    let banner = banner(text);
    let says = |word: &str| {
        banner.clone().is_some_and(|mut banner| banner.any(|own| own.eq_ignore_ascii_case(word)))
    };
    let is_symmetric = says("symmetric") || says("skew-symmetric") || says("hermitian");
    draft.direction =
        if is_symmetric { Direction::Mirrored } else { Direction::DirectedUnlessSymmetric };
    let weighted = draft.takes_lengths("the matrix's values")?;
    if let Some(banner) = &banner {
        if says("vector") {
            return Err(banner.error("this is a vector, not a matrix"));
        } else if weighted && (says("complex") || says("skew-symmetric")) {
            return Err(
                banner.error("the values of a complex or skew-symmetric matrix cannot be lengths")
            );
        }
    }
    if says("array") {
        return read_array(text, draft, is_symmetric, says("skew-symmetric"), weighted);
    }

    let mut entries = statements(text);
    let is_size = |line: &Line| line.whole_numbers().is_some_and(|numbers| numbers.len() == 3);
    let commented = comments(text).filter(is_size).last();
    let promise = |line: &Line| line.whole_numbers().map_or(0, |numbers| numbers[2]);
    let has_size = entries.clone().next().is_some_and(|first| {
        // In a file of integers, the first entry looks like a size line.
        is_size(&first) && (commented.is_none() || promise(&first) == entries.clone().count() - 1)
    });
    let Some(mut size) = (if has_size { entries.next() } else { commented }) else {
        let cause = "expected the numbers of rows, columns and entries; --format edges reads a \
                     file without them";
        return Err(entries
            .next()
            .map_or_else(|| text.truncated("it has no size line"), |first| first.error(cause)));
    };
    let promised = promise(&size);
    let rows = size.vertex_count()?;
    let columns = size.vertex_count()?;
    if rows != columns {
        draft.note(format!(
            "the matrix is {rows} by {columns}; row i and column i are read as one vertex"
        ));
    }
    if has_size {
        draft.number_vertices(rows.max(columns));
    }
    let mut has_values = false;
    let mut first_zero = None;
    for mut line in entries {
        let mut ends = [line.vertex(rows)?, line.vertex(columns)?];
        if !has_size {
            ends = ends.map(|position| draft.builder.vertex(&(position + 1).to_string()));
        }
        let mut values = line.clone().peekable();
        if values.peek().is_some() {
            has_values = true;
            let is_zero = |word: &str| word.starts_with(['0', '-']) && parse(word) == Some(0.0);
            first_zero =
                first_zero.or((ends[0] != ends[1] && values.all(is_zero)).then_some(line.number));
        }
        draft.builder.edge(ends[0], ends[1], line.length(weighted)?);
    }
    if has_values {
        draft.ignored("the matrix's values");
    }
    if let Some(line) = first_zero {
        draft.note_at(line, "an entry that is listed is an edge, even if it is zero");
    }
    if draft.builder.labels.len() < rows {
        draft.note(format!(
            "the size line is commented out, so of its {rows} vertices only those with edges are \
             read"
        ));
    }
    check_count(text, draft, "entries", promised, draft.builder.edges().len())
}

/// A dense matrix, column by column; of a symmetric one only the lower triangle. Zeros are no
/// edges.
fn read_array(
    text: &Text,
    draft: &mut Draft,
    is_symmetric: bool,
    is_skew: bool,
    weighted: bool,
) -> Result<()> {
    let mut lines = statements(text);
    let mut size = lines.next().ok_or_else(|| text.truncated("it has no size line"))?;
    let count = size.vertex_count()?;
    if size.vertex_count()? != count {
        return Err(size.error("a dense matrix must be square"));
    }
    for column in 0..count {
        for row in (if is_symmetric { column + usize::from(is_skew) } else { 0 })..count {
            let mut line = lines
                .next()
                .ok_or_else(|| text.truncated(format!("column {} is not complete", column + 1)))?;
            let mut is_edge = false;
            for word in line.clone() {
                is_edge |=
                    finite(parse(word), word, "entry").map_err(|cause| line.error(cause))? != 0.0;
            }
            if is_edge {
                draft.builder.edge(row as u32, column as u32, line.length(weighted)?);
            }
        }
    }
    draft.number_vertices(count);
    draft.ignored("the matrix's values");
    lines.next().map_or(Ok(()), |line| {
        Err(line.error("there are more entries than the matrix has room for"))
    })
}
