//! The STP format of SteinLib (Koch, Martin and Voß), and PACE 2018's version of it.

use super::line::{Line, check_count, starts_with_any_case, statements};
use crate::Result;
use crate::io::draft::{Direction, Draft};
use crate::io::names::quoted;
use crate::io::text::Text;

pub(super) fn is_start(line: &str) -> bool {
    let words: Vec<_> = line.split_whitespace().take(3).map(str::to_lowercase).collect();
    starts_with_any_case(line, "33D32945")
        || ["section comment", "section comments", "section graph"]
            .contains(&words.join(" ").as_str())
}

#[derive(Default)]
struct Reader {
    vertices: Option<usize>,
    edges: usize,
    terminals: usize,
    has_weights: bool,
}

pub(super) fn read(text: &Text, draft: &mut Draft) -> Result<()> {
    let weighted = draft.takes_lengths("the edge weights")?;
    draft.direction = Direction::Undirected;
    let mut reader = Reader::default();
    let mut section = None;
    let mut is_complete = false;
    for mut line in statements(text) {
        let keyword = line.next().unwrap_or_default().to_lowercase();
        match (section.as_deref(), keyword.as_str()) {
            (_, "section") => section = line.next().map(str::to_lowercase),
            (_, "end") => is_complete |= section.take().is_some_and(|name| name == "terminals"),
            (_, "eof") => {
                is_complete = true;
                break;
            }
            (Some("graph"), keyword) => reader.graph_line(keyword, line, weighted, draft)?,
            (Some("terminals"), "terminals") => {
                reader.terminals = line.whole("number of terminals")?
            }
            (Some("terminals"), "t" | "tp") => {
                draft.terminals.push(line.vertex(reader.count(&line)?)?);
                if keyword == "tp" {
                    draft.note("ignored the prizes; each vertex that has one is a terminal");
                }
            }
            (Some("terminals"), "root" | "rootp") => {
                draft.root = Some(line.vertex(reader.count(&line)?)?)
            }
            (Some("coordinates"), "dd" | "ddd") => {
                let vertex = line.vertex(reader.count(&line)?)?;
                for axis in ["x", "y"] {
                    draft.vertex_attributes.set(
                        Some(vertex),
                        axis,
                        line.next().unwrap_or_default(),
                        line.number,
                    );
                }
            }
            (Some("comment" | "comments" | "coordinates" | "terminals" | "tree") | None, _) => {}
            (Some(other), _) => draft.note(format!("ignored the section {}", quoted(other))),
        }
    }
    check_count(text, draft, "edges", reader.edges, draft.builder.edges().len())?;
    check_count(text, draft, "terminals", reader.terminals, draft.terminals.len())?;
    if !is_complete {
        return Err(text.truncated("it does not end with EOF"));
    }
    draft.root_is_listed = draft.root.is_some_and(|root| draft.terminals.contains(&root));
    draft.terminals.splice(..0, draft.root);
    let mut seen = rustc_hash::FxHashSet::default();
    draft.terminals.retain(|&terminal| seen.insert(terminal));
    if reader.has_weights {
        draft.ignored("the edge weights");
    }
    Ok(())
}

impl Reader {
    fn count(&self, line: &Line) -> Result<usize> {
        self.vertices.ok_or_else(|| line.error("the line 'Nodes n' must come before this one"))
    }

    fn graph_line(
        &mut self,
        keyword: &str,
        mut line: Line,
        weighted: bool,
        draft: &mut Draft,
    ) -> Result<()> {
        match keyword {
            "nodes" if self.vertices.is_some() => {
                return Err(line.error("the number of nodes is given twice"));
            }
            "nodes" => draft.number_vertices(*self.vertices.insert(line.vertex_count()?)),
            "edges" | "arcs" => {
                self.edges = self.edges.saturating_add(line.whole("number of edges")?)
            }
            "e" | "a" => {
                let count = self.count(&line)?;
                let tail = line.vertex(count)?;
                let head = line.vertex(count)?;
                self.has_weights |= line.clone().next().is_some_and(|weight| weight != "1");
                draft.link(tail, head, line.length(weighted)?, keyword == "a");
            }
            _ => {}
        }
        Ok(())
    }
}
