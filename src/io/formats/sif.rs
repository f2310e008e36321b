//! Cytoscape's Simple Interaction Format: a vertex, a relation and any number of other vertices.

use crate::Result;
use crate::io::draft::Draft;
use crate::io::number::{is_number, parse_amount};
use crate::io::text::{Text, trim};

pub(super) fn read(text: &Text, draft: &mut Draft) -> Result<()> {
    let weighted = draft.takes_lengths("the numbers in the middle")?;
    // If there is any tab, names may hold blanks.
    let separator = if text.content().contains('\t') { '\t' } else { ' ' };
    let mut relations = [false; 2];
    for line in super::line::statements(text) {
        let mut cells = line.content.split(separator).map(trim).filter(|cell| !cell.is_empty());
        let Some(first) = cells.next() else { continue };
        let tail = draft.builder.vertex(first);
        let Some(relation) = cells.next() else { continue };
        relations[usize::from(is_number(relation))] = true;
        let length = if weighted {
            parse_amount(relation, "length").map_err(|cause| line.error(cause))?
        } else {
            1.0
        };
        let before = draft.builder.edges().len();
        for name in cells {
            let edge = draft.builder.edges().len() as u32;
            let head = draft.builder.vertex(name);
            draft.builder.edge(tail, head, length);
            if draft.input.annotations.is_some() {
                draft.edge_attributes.set(Some(edge), "interaction", relation, line.number);
            }
        }
        if draft.builder.edges().len() == before {
            return Err(line.error("expected a vertex, a relation and another vertex"));
        }
    }
    if relations[0] {
        draft.note("ignored the kinds of relation in the middle");
    }
    if relations[1] {
        draft.ignored("the numbers in the middle");
    }
    Ok(())
}
