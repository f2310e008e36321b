//! What the comments at the top of a SNAP or KONECT edge list say.

use crate::Result;
use crate::io::draft::{Direction, Draft};
use crate::io::names::words;
use crate::io::number::whole;
use crate::io::text::{Text, trim};

pub(super) struct Preamble {
    pub direction: Direction,
    /// KONECT numbers each side of a bipartite graph from 1.
    pub is_bipartite: bool,
    /// The line that promises a number of edges, and that number.
    promise: Option<(usize, usize)>,
    /// The number of vertices that the same line promises.
    vertices: usize,
}

impl Preamble {
    pub fn read(text: &Text) -> Self {
        let mut preamble = Self {
            direction: Direction::Unstated,
            is_bipartite: false,
            promise: None,
            vertices: 0,
        };
        let mut is_konect = false;
        let lines = text
            .lines()
            .map(|(number, line)| (number, trim(line)))
            .filter(|(_, line)| !line.is_empty());
        for (number, line) in
            lines.take_while(|(_, line)| line.starts_with(['#', '%']) && line.len() < 10_000)
        {
            let words = words(line);
            let words: Vec<_> = words.iter().map(String::as_str).collect();
            match words[..] {
                [kind @ ("sym" | "asym" | "bip"), ..] if line.starts_with('%') => {
                    is_konect = true;
                    preamble.is_bipartite = kind == "bip";
                    preamble.direction =
                        if kind == "asym" { Direction::Directed } else { Direction::Undirected };
                }
                [edges, left, right] if is_konect && whole(left).and(whole(right)).is_some() => {
                    let [left, right] = [left, right].map(|side| whole(side).unwrap_or(0));
                    preamble.vertices =
                        left.saturating_add(if preamble.is_bipartite { right } else { 0 });
                    preamble.promise = whole(edges).map(|edges| (number, edges));
                }
                ["nodes", vertices, "edges", edges] if line.contains("Edges:") => {
                    preamble.vertices = whole(vertices).unwrap_or(0);
                    preamble.promise = whole(edges).map(|edges| (number, edges));
                }
                _ if preamble.direction == Direction::Unstated => {
                    preamble.direction = stated_direction(&words)
                }
                _ => {}
            }
        }
        preamble
    }

    /// Holds the edges that were read against the promise.
    pub fn check(&self, text: &Text, draft: &Draft, left_out: usize) -> Result<()> {
        if self.is_bipartite {
            draft.note(
                "the graph is bipartite and numbers each side from 1, so the second side is \
                 labelled r1, r2, …",
            );
        }
        let Some((line, promised)) = self.promise else { return Ok(()) };
        let promised = promised.saturating_sub(left_out);
        let found = draft.builder.labels.len();
        if found < self.vertices {
            draft.note_at(
                line,
                format!(
                    "of the {} vertices that it promises, only the {found} with edges are read",
                    self.vertices
                ),
            );
        }
        let edges = draft.builder.edges();
        // Some count each edge in both directions.
        let loops = || edges.iter().filter(|edge| edge.0 == edge.1).count();
        if edges.len() < promised
            && 2 * edges.len() != promised
            && 2 * edges.len() - loops() != promised
        {
            return Err(text.truncated(format!(
                "line {line} promises {promised} edges, and there are {}; delete that line if \
                 edges were removed on purpose",
                edges.len()
            )));
        }
        Ok(())
    }
}

/// Only a plain statement counts, not a mention in passing.
fn stated_direction(words: &[&str]) -> Direction {
    match words {
        ["directed", "false" | "no" | "0", ..] | ["undirected", ..] => Direction::Undirected,
        ["directed"]
        | [
            "directed",
            "graph" | "network" | "weighted" | "unweighted" | "true" | "yes" | "1",
            ..,
        ] => Direction::DirectedUnlessSymmetric,
        _ => Direction::Unstated,
    }
}
