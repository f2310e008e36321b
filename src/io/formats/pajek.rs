//! Pajek networks, after Mrvar and Batagelj, "Pajek and Pajek-XXL: Reference Manual".

use super::document::name_vertices;
use super::line::{Line, starts_with_any_case, statements};
use crate::Result;
use crate::io::draft::{Direction, Draft};
use crate::io::names::quoted;
use crate::io::number::{finite, is_number, parse};
use crate::io::text::Text;

pub(super) fn is_start(line: &str) -> bool {
    starts_with_any_case(line, "*vertices") || starts_with_any_case(line, "*network")
}

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Vertices,
    Pairs {
        are_arcs: bool,
    },
    Lists {
        are_arcs: bool,
    },
    /// With the number of entries read.
    Matrix(usize),
}

struct Reader<'a> {
    names: Vec<Option<&'a str>>,
    /// In a two-mode network, the number of vertices of the first mode.
    first_mode: Option<usize>,
    section: Section,
    weighted: bool,
    has_weights: bool,
}

pub(super) fn read(text: &Text, draft: &mut Draft) -> Result<()> {
    let mut lines =
        statements(text).skip_while(|line| starts_with_any_case(line.content, "*network"));
    let mut header = lines.next().ok_or_else(|| text.truncated("it has no *Vertices line"))?;
    if !header.next().is_some_and(|word| word.eq_ignore_ascii_case("*vertices")) {
        return Err(header.error("expected '*Vertices n'"));
    }
    let count = header.vertex_count()?;
    let first_mode =
        header.whole("size of the first mode").ok().filter(|&size| 0 < size && size < count);
    let weighted = draft.takes_lengths("the line values")?;
    let mut reader = Reader {
        names: vec![None; count],
        first_mode,
        section: Section::Vertices,
        weighted,
        has_weights: false,
    };
    draft.direction = Direction::Undirected;
    for mut line in lines {
        if !line.content.starts_with('*') {
            reader.row(line, draft)?;
            continue;
        }
        if !reader.is_complete() {
            return Err(line.error("the matrix above is not complete"));
        }
        reader.section = match line.next().unwrap_or_default().to_lowercase().as_str() {
            "*arcs" => Section::Pairs { are_arcs: true },
            "*edges" => Section::Pairs { are_arcs: false },
            "*arcslist" => Section::Lists { are_arcs: true },
            "*edgeslist" => Section::Lists { are_arcs: false },
            "*matrix" => Section::Matrix(0),
            "*network" | "*vertices" | "*partition" | "*vector" | "*permutation" | "*cluster"
            | "*hierarchy" => {
                draft.note_at(
                    line.number,
                    "only the first network of the project is read, up to here",
                );
                break;
            }
            other => return Err(line.error(format!("unknown section {}", quoted(other)))),
        };
    }
    if reader.section == Section::Vertices || !reader.is_complete() {
        return Err(text.truncated("it has no *Edges, no *Arcs and no whole *Matrix"));
    }
    if reader.has_weights {
        draft.ignored("the line values");
    } else if weighted {
        draft.note("no line has a value, so each length is 1");
    }
    draft.number_vertices(count);
    name_vertices(draft, &reader.names);
    Ok(())
}

impl<'a> Reader<'a> {
    /// The numbers of rows and columns of a matrix.
    fn matrix_shape(&self) -> (usize, usize) {
        let count = self.names.len();
        self.first_mode.map_or((count, count), |first| (first, count - first))
    }

    fn is_complete(&self) -> bool {
        let (rows, columns) = self.matrix_shape();
        !matches!(self.section, Section::Matrix(entries) if entries < rows.saturating_mul(columns))
    }

    fn row(&mut self, mut line: Line<'a>, draft: &mut Draft) -> Result<()> {
        let count = self.names.len();
        match self.section {
            Section::Vertices => {
                let vertex = line.vertex(count)?;
                let rest =
                    line.content.trim_start_matches(|c: char| c.is_ascii_digit()).trim_start();
                let (name, after) = match rest.strip_prefix('"') {
                    Some(rest) => quoted_name(rest)
                        .ok_or_else(|| line.error("a quote is opened and never closed"))?,
                    None => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
                };
                self.names[vertex as usize] = Some(name);
                for (axis, value) in ["x", "y"]
                    .into_iter()
                    .zip(after.split_whitespace().take_while(|word| is_number(word)))
                {
                    draft.vertex_attributes.set(Some(vertex), axis, value, line.number);
                }
            }
            Section::Pairs { are_arcs } => {
                let tail = line.vertex(count)?;
                let head = line.vertex(count)?;
                self.has_weights |= line.clone().next().is_some_and(is_number);
                // A line without a value has the value 1. Options such as `c Red` may follow.
                let has_value = line
                    .clone()
                    .next()
                    .is_some_and(|word| word.len() > 2 || !word.starts_with(char::is_alphabetic));
                draft.link(tail, head, line.length(self.weighted && has_value)?, are_arcs);
            }
            Section::Lists { .. } if self.weighted => {
                return Err(line.error("--weighted is given, but lists have no lengths"));
            }
            Section::Lists { are_arcs } => {
                let tail = line.vertex(count)?;
                while line.has_more() {
                    draft.link(tail, line.vertex(count)?, 1.0, are_arcs);
                }
            }
            Section::Matrix(mut entries) => {
                let (rows, columns) = self.matrix_shape();
                while let Some(word) = line.clone().next() {
                    if entries >= rows.saturating_mul(columns) {
                        return Err(
                            line.error("there are more entries than the matrix has room for")
                        );
                    }
                    let value =
                        finite(parse(word), word, "entry").map_err(|cause| line.error(cause))?;
                    let length = line.length(self.weighted)?;
                    if value != 0.0 {
                        let tail = entries / columns;
                        let head = self.first_mode.unwrap_or(0) + entries % columns;
                        draft.link(tail as u32, head as u32, length, self.first_mode.is_none());
                        self.has_weights |= value != 1.0;
                    }
                    entries += 1;
                }
                self.section = Section::Matrix(entries);
            }
        }
        Ok(())
    }
}

/// The text up to the quote that is followed by a blank or by nothing, and the rest.
fn quoted_name(rest: &str) -> Option<(&str, &str)> {
    let is_last =
        |&(end, _): &(usize, &str)| rest[end + 1..].chars().next().is_none_or(char::is_whitespace);
    rest.match_indices('"').find(is_last).map(|(end, _)| (rest[..end].trim(), &rest[end + 1..]))
}
