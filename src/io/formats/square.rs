//! Adjacency matrices, with or without labels. A zero or an empty cell is no edge.

use crate::Result;
use crate::io::draft::{Direction, Draft};
use crate::io::matrix::{Matrix, truth};
use crate::io::names::quoted;
use crate::io::text::Text;

pub(super) fn read(text: &Text, draft: &mut Draft) -> Result<()> {
    let matrix = Matrix::new(text, draft.notes)?;
    let weighted = draft.takes_lengths("the matrix's values")?;
    let mut entries = Vec::new();
    let mut has_values = false;
    // Whether there is any entry below the diagonal, and any above it.
    let mut halves = [false; 2];
    let rows = matrix.read(|row, tail, head, position| {
        halves[usize::from(tail < head)] |= tail != head;
        let value = match truth(row.cell(position)) {
            Some(truth) => f64::from(truth),
            None if weighted => row.amount_at(position, "length")?,
            None => row.number_at(position, "entry")?,
        };
        has_values |= value != 0.0 && value != 1.0;
        if value != 0.0 {
            entries.push((tail, head, if weighted { value } else { 1.0 }));
        }
        Ok(())
    })?;
    if rows.len() != matrix.width {
        return Err(text.error(format!(
            "the matrix has {} rows and {} columns, so it is no graph; median, center and service \
             read clients by sites with --format costs",
            rows.len(),
            matrix.width
        )));
    }
    let columns = matrix.column_labels()?;
    let mut heads: Vec<_> = (0..rows.len() as u32).collect();
    if matrix.has_row_labels && !matrix.header.is_empty() {
        for (head, name) in heads.iter_mut().zip(columns.iter()) {
            // R puts an X before a name that starts with a digit.
            let row = rows.find(name).or_else(|| rows.find(name.strip_prefix('X')?));
            *head = row.ok_or_else(|| {
                text.error(format!(
                    "the column {} has no row, so the matrix is no graph; median, center and \
                     service read clients by sites with --format costs",
                    quoted(name)
                ))
            })?;
        }
    }
    draft.builder.labels = if matrix.has_row_labels { rows } else { columns };
    entries
        .into_iter()
        .for_each(|(tail, head, length)| draft.builder.edge(tail, heads[head as usize], length));
    draft.direction =
        if halves == [true; 2] { Direction::DirectedUnlessSymmetric } else { Direction::Mirrored };
    if has_values {
        draft.ignored("the matrix's values");
    }
    Ok(())
}
