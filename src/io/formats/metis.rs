//! METIS graph files, after Karypis, "METIS: A Software Package for Partitioning Unstructured
//! Graphs".
//!
//! A header `n m [fmt [ncon]]` is followed by one row for each vertex. An empty row is a vertex
//! without neighbours.

use super::line::{Line, statements, uncommented};
use crate::Result;
use crate::io::draft::{Direction, Draft};
use crate::io::text::Text;

/// What the header's `fmt` and `ncon` say is in each row.
struct Shape {
    has_size: bool,
    vertex_weights: usize,
    has_edge_weights: bool,
}

impl Shape {
    fn of(header: &[usize]) -> Option<Self> {
        let code = header.get(2).copied().unwrap_or(0);
        let weights = header.get(3).map_or(1, |&count| count.max(1));
        ((2..=4).contains(&header.len()) && [0, 1, 10, 11, 100, 101, 110, 111].contains(&code))
            .then_some(Self {
                has_size: code >= 100,
                vertex_weights: if code % 100 >= 10 { weights } else { 0 },
                has_edge_weights: code % 10 == 1,
            })
    }
}

fn rows<'a>(text: &'a Text, header: &Line) -> impl Iterator<Item = Line<'a>> + Clone + use<'a> {
    let start = header.number;
    uncommented(text).skip_while(move |line| line.number <= start)
}

/// Whether the file is METIS rather than an edge list. Rows of one length could be either, and then
/// the name decides.
pub(super) fn fits(text: &Text, is_named_so: bool) -> bool {
    let Some(first) = statements(text).next() else { return false };
    let Some(header) = first.whole_numbers() else { return false };
    let Some(shape) = Shape::of(&header) else { return false };
    let is_even = statements(text).take(200).all(|line| line.count() == header.len());
    if is_even != is_named_so {
        return is_named_so;
    }
    let is_beyond = |(row, line): (usize, Line)| row >= header[0] && !line.content.is_empty();
    if rows(text, &first).enumerate().any(is_beyond) {
        return false;
    }
    let words: usize = rows(text, &first).map(Iterator::count).sum();
    let leading = (header[0] as f64) * (f64::from(shape.has_size) + shape.vertex_weights as f64);
    words as f64 == leading + header[1] as f64 * if shape.has_edge_weights { 4.0 } else { 2.0 }
}

pub(super) fn read(text: &Text, draft: &mut Draft) -> Result<()> {
    let mut header = statements(text).next().ok_or_else(|| text.truncated("it has no header"))?;
    let numbers = header.whole_numbers().unwrap_or_default();
    let count = header.vertex_count()?;
    let edges = header.whole("number of edges")?;
    let mut shape = Shape::of(&numbers)
        .ok_or_else(|| header.error("expected a METIS header: n m [fmt [ncon]]"))?;
    // In the files of the tenth DIMACS challenge, 100 marks a multigraph and there are no sizes.
    if numbers[2..] == [100]
        && rows(text, &header).map(Iterator::count).sum::<usize>() <= edges.saturating_mul(2)
    {
        shape.has_size = false;
        draft.is_multigraph = true;
    }
    let weighted = draft.takes_lengths("the edge weights")?;
    if weighted && !shape.has_edge_weights {
        return Err(
            header.error("--weighted is given, but the header says that the edges have no weights")
        );
    }
    draft.direction = Direction::ListedTwice;
    let mut found = 0;
    for mut line in rows(text, &header) {
        if found == count {
            if line.content.is_empty() {
                continue;
            }
            return Err(line.error(format!(
                "the METIS header promises {count} rows; for an edge list, give --format edges"
            )));
        }
        let vertex = found as u32;
        found += 1;
        if shape.has_size {
            draft.vertex_attributes.set(
                Some(vertex),
                "size",
                &line.whole("vertex size")?.to_string(),
                line.number,
            );
        }
        for index in 1..=shape.vertex_weights {
            let name = if index == 1 { "weight".to_owned() } else { format!("weight{index}") };
            let weight = line.next().ok_or_else(|| line.error("the vertex weight is missing"))?;
            draft.vertex_attributes.set(Some(vertex), &name, weight, line.number);
        }
        while line.has_more() {
            let neighbour = line.vertex(count)?;
            if shape.has_edge_weights && !line.has_more() {
                return Err(line.error("the last neighbour has no edge weight"));
            }
            draft.builder.edge(
                vertex,
                neighbour,
                if shape.has_edge_weights { line.length(weighted)? } else { 1.0 },
            );
        }
    }
    let listed = draft.builder.edges().len();
    let loops = draft.builder.edges().iter().filter(|edge| edge.0 == edge.1).count();
    // Editors drop empty rows at the end, which does no harm if all edges are there.
    if (listed + loops) / 2 < edges && (found < count || listed != edges) {
        return Err(text.truncated(format!(
            "the header promises {count} rows with {edges} edges, each listed twice; there are \
             {found} rows with {listed} neighbours"
        )));
    } else if listed / 2 > edges {
        draft.note(format!("the header promises {edges} edges, and there are {}", listed / 2));
    }
    draft.number_vertices(count);
    if shape.has_edge_weights {
        draft.ignored("the edge weights");
    }
    Ok(())
}
