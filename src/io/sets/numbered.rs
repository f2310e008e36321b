//! The formats that number sets and elements from 1: OR-Library's two and PACE's two.

use super::system::{Line, SetSystem, cost, holders, is_pace_comment, words};
use crate::base::{Lists, memory};
use crate::graph::Labels;
use crate::io::limits;
use crate::{Error, Result};

/// The words of some lines, in order.
struct Words<'a> {
    file: &'a str,
    lines: std::slice::Iter<'a, Line<'a>>,
    /// The rest of the current line, reversed.
    waiting: Vec<&'a str>,
    line: usize,
}

impl<'a> Words<'a> {
    fn new(file: &'a str, lines: &'a [Line<'a>]) -> Self {
        Self { file, lines: lines.iter(), waiting: Vec::new(), line: 1 }
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::at_line(self.file, self.line, cause)
    }

    fn is_at_end(&mut self) -> bool {
        while self.waiting.is_empty()
            && let Some(&(line, text)) = self.lines.next()
        {
            self.line = line;
            self.waiting.extend(words(text));
            self.waiting.reverse();
        }
        self.waiting.is_empty()
    }

    fn word(&mut self, what: &str) -> Result<&'a str> {
        let word = if self.is_at_end() { None } else { self.waiting.pop() };
        word.ok_or_else(|| {
            self.error(format!("{what} is missing; the line or the file is cut short"))
        })
    }

    fn count(&mut self, what: &str) -> Result<u32> {
        let word = self.word(what)?;
        word.parse().map_err(|_| self.error(format!("'{word}' is not {what}")))
    }

    fn cost(&mut self) -> Result<f64> {
        let word = self.word("a cost")?;
        cost(word.parse().ok(), word).map_err(|cause| self.error(cause))
    }

    /// A count and that many positions, which are added to `lists` sorted and distinct.
    fn list(&mut self, what: &str, kind: &str, count: u32, lists: &mut Lists) -> Result<()> {
        let mut list = (0..self.count(what)?)
            .map(|_| self.position(kind, count))
            .collect::<Result<Vec<_>>>()?;
        list.sort_unstable();
        list.dedup();
        lists.push(list);
        Ok(())
    }

    /// The position of one of `count` things of a `kind` such as "a set".
    fn position(&mut self, kind: &str, count: u32) -> Result<u32> {
        match self.count(kind)? {
            number if (1..=count).contains(&number) => Ok(number - 1),
            number => {
                Err(self
                    .error(format!("{number} is not {kind}; they are numbered from 1 to {count}")))
            }
        }
    }

    fn finish(&mut self) -> Result<()> {
        if self.is_at_end() {
            Ok(())
        } else {
            Err(self.error("there is more here than the header announces"))
        }
    }
}

/// A header may claim labels only in proportion to the file.
fn require_room(file: &str, lines: &[Line], labels: usize) -> Result<()> {
    const BYTES_PER_LABEL: f64 = 80.0;
    let limit =
        lines.iter().map(|line| line.1.len() + 1).sum::<usize>() + limits::UNMENTIONED_VERTICES;
    if labels > limit {
        return Err(Error::at_line(
            file,
            lines.first().map_or(1, |line| line.0),
            format!(
                "{labels} sets and elements are claimed, over the limit of {limit} for this file"
            ),
        ));
    }
    memory::require(BYTES_PER_LABEL * labels as f64, file, "check the counts in its header")
}

fn system(format: &'static str, costs: Vec<f64>, holders: Lists) -> SetSystem {
    SetSystem {
        format,
        sets: Labels::numbered(1..=costs.len()),
        costs,
        elements: Labels::numbered(1..=holders.len()),
        holders,
    }
}

/// The counts of elements and sets, all costs, then for each element a count and its sets.
pub(super) fn by_rows(file: &str, lines: &[Line]) -> Result<SetSystem> {
    let mut words = Words::new(file, lines);
    let elements = words.count("a number of elements")?;
    let sets = words.count("a number of sets")?;
    let costs = (0..sets).map(|_| words.cost()).collect::<Result<_>>()?;
    let mut holders = Lists::default();
    for _ in 0..elements {
        words.list("an element's number of sets", "a set", sets, &mut holders)?;
    }
    words.finish()?;
    require_room(file, lines, sets as usize + elements as usize)?;
    Ok(system("orlib", costs, holders))
}

/// The counts of elements and sets, then for each set its cost, a count and its elements.
pub(super) fn by_columns(file: &str, lines: &[Line]) -> Result<SetSystem> {
    let mut words = Words::new(file, lines);
    let elements = words.count("a number of elements")?;
    let sets = words.count("a number of sets")?;
    let mut costs = Vec::new();
    let mut members = Lists::default();
    for _ in 0..sets {
        costs.push(words.cost()?);
        words.list("a set's number of elements", "an element", elements, &mut members)?;
    }
    words.finish()?;
    require_room(file, lines, sets as usize + elements as usize)?;
    Ok(system("rail", costs, members.transposed(elements as usize)))
}

/// Reads `p KIND VERTICES EDGES`, and returns the number of vertices and a line for each edge.
fn pace<'a>(file: &str, lines: &[Line<'a>], kind: &str) -> Result<(u32, Vec<Line<'a>>)> {
    let mut lines: Vec<Line> =
        lines.iter().copied().filter(|line| !is_pace_comment(line)).collect();
    let mut header = Words::new(file, &lines[..lines.len().min(1)]);
    if header.word("the header")? != "p" || header.word("the problem's name")? != kind {
        return Err(header.error(format!("expected the header 'p {kind} VERTICES EDGES'")));
    }
    let vertices = header.count("a number of vertices")?;
    let edges = header.count("a number of edges")?;
    header.finish()?;
    if lines.len() - 1 != edges as usize {
        return Err(header.error(format!(
            "the header announces {edges} edges, but the file has {}",
            lines.len() - 1
        )));
    }
    require_room(file, &lines, vertices as usize)?;
    lines.remove(0);
    Ok((vertices, lines))
}

/// The vertices are the sets, and each hyperedge is an element.
pub(super) fn hitting_set(file: &str, lines: &[Line]) -> Result<SetSystem> {
    let (vertices, edges) = pace(file, lines, "hs")?;
    let mut memberships = Vec::new();
    for (line, edge) in edges.chunks(1).zip(0..) {
        let mut words = Words::new(file, line);
        while !words.is_at_end() {
            memberships.push((edge, words.position("a vertex", vertices)?));
        }
    }
    Ok(system("hgr", vec![1.0; vertices as usize], holders(memberships, edges.len())))
}

/// Each vertex is an element, and also the set of itself and its neighbours.
pub(super) fn dominating_set(file: &str, lines: &[Line]) -> Result<SetSystem> {
    let (vertices, edges) = pace(file, lines, "ds")?;
    let mut memberships: Vec<_> = (0..vertices).map(|vertex| (vertex, vertex)).collect();
    for line in edges.chunks(1) {
        let mut words = Words::new(file, line);
        let tail = words.position("a vertex", vertices)?;
        let head = words.position("a vertex", vertices)?;
        if !words.is_at_end() {
            return Err(words.error("an edge has two vertices, and this line has more"));
        }
        memberships.extend([(tail, head), (head, tail)]);
    }
    Ok(system("domination", vec![1.0; vertices as usize], holders(memberships, vertices as usize)))
}
