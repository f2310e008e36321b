//! What a reader has found in a file, and the rules by which that becomes a graph.

use std::fmt::Display;

use super::attributes::Attributes;
use super::names::{self, counted, listed, quoted};
use super::network::{Network, Summary};
use super::{Accepts, Input, ReadFlags};
use crate::base::notes::Notes;
use crate::graph::{GraphBuilder, Vertex};
use crate::{Error, Result};

/// What a file says about directions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Direction {
    Unstated,
    Undirected,
    /// The format defines each entry to stand for its opposite too.
    Mirrored,
    /// Undirected, and the format lists each edge from both ends.
    ListedTwice,
    Directed,
    DirectedUnlessSymmetric,
}

pub(super) struct Draft<'a> {
    pub options: &'a ReadFlags,
    pub notes: &'a Notes,
    pub builder: GraphBuilder,
    pub direction: Direction,
    pub summary: Summary,
    pub vertex_attributes: Attributes,
    pub medians: Option<usize>,
    pub terminals: Vec<Vertex>,
    pub zones: Vec<Vertex>,
    accepts: Accepts,
    /// In formats that may mix them, which of the builder's edges are arcs.
    is_arc: Vec<bool>,
}

impl<'a> Draft<'a> {
    pub fn new(input: &'a Input, accepts: Accepts, summary: Summary) -> Self {
        Self {
            options: &input.options,
            notes: &input.notes,
            builder: GraphBuilder::default(),
            direction: Direction::Unstated,
            summary,
            vertex_attributes: Attributes::default(),
            medians: None,
            terminals: Vec::new(),
            zones: Vec::new(),
            accepts,
            is_arc: Vec::new(),
        }
    }

    pub fn note(&self, note: impl Display) {
        self.notes.add(format!("{}: {note}", self.summary.file));
    }

    pub fn note_at(&self, line: usize, note: impl Display) {
        self.notes.add(format!("{}, line {line}: {note}", self.summary.file));
    }

    fn error(&self, cause: impl Display) -> Error {
        Error::in_file(&self.summary.file, cause)
    }

    /// Adds the vertices labelled 1 to `count`.
    pub fn number_vertices(&mut self, count: usize) {
        for number in 1..=count {
            self.builder.vertex(&number.to_string());
        }
    }

    /// Adds an edge or an arc, in a format that may hold both.
    pub fn link(&mut self, tail: Vertex, head: Vertex, length: f64, is_arc: bool) {
        self.builder.edge(tail, head, length);
        self.mark(is_arc);
    }

    /// Says of the next edge whether it is an arc. If it is said of any edge, it must be said of
    /// all.
    pub fn mark(&mut self, is_arc: bool) {
        self.is_arc.push(is_arc);
        if is_arc {
            self.direction = Direction::Directed;
        }
    }

    /// Whether to read the values that a format has in one fixed place, its `source`, as lengths.
    pub fn takes_lengths(&mut self, source: &str) -> Result<bool> {
        if self.options.weight_column.is_some() {
            return Err(self.error(format!(
                "this format has no named columns; --weighted takes {source} as lengths"
            )));
        }
        self.summary.lengths = self.options.weighted.then(|| source.to_owned());
        Ok(self.options.weighted)
    }

    /// Whether to read values that the format defines to be lengths.
    pub fn takes_own_lengths(&mut self, source: &str) -> bool {
        if !self.accepts.weighted {
            self.note("ignored the lengths, as this problem is defined for unweighted graphs");
        }
        self.summary.lengths = self.accepts.weighted.then(|| source.to_owned());
        self.accepts.weighted
    }

    /// Tells the user of values that could be lengths, unless lengths were read.
    pub fn ignored(&self, source: impl Display) {
        if self.summary.lengths.is_none() {
            let advice = if self.accepts.weighted {
                "--weighted reads lengths"
            } else {
                "this problem takes no --weighted"
            };
            self.note(format!("ignored {source}; {advice}"));
        }
    }

    /// Which of the edge attributes called `all` holds the lengths, if lengths are wanted.
    pub fn length_attribute(&mut self, all: &[&str], numeric: &[&str]) -> Result<Option<usize>> {
        let numeric: Vec<_> =
            numeric.iter().copied().filter(|name| !super::table::is_index(name)).collect();
        self.summary.edge_attributes = all.iter().map(|&name| name.to_owned()).collect();
        if !self.options.wants_lengths() {
            if !numeric.is_empty() {
                self.ignored(format!("the edges' {}", listed(&numeric)));
            }
            return Ok(None);
        }
        let chosen = if let Some(name) = &self.options.weight_column {
            let cause = || {
                self.error(format!(
                    "no edge attribute is called {}; there are: {}",
                    quoted(name),
                    listed(all)
                ))
            };
            names::position(all, name).ok_or_else(cause)?
        } else {
            let usual = names::LENGTHS.iter().find_map(|name| names::position(all, name));
            let only = || {
                numeric
                    .first()
                    .filter(|_| numeric.len() == 1)
                    .and_then(|name| names::position(all, name))
            };
            let chosen = usual.or_else(only).ok_or_else(|| match numeric.len() {
                0 => self.error("--weighted is given, but the edges have no lengths"),
                _ => self.error(format!(
                    "pick the lengths from {} with --weight-column",
                    listed(&numeric)
                )),
            })?;
            self.note_choice(all[chosen], numeric.len());
            chosen
        };
        self.summary.lengths = Some(all[chosen].to_owned());
        Ok(Some(chosen))
    }

    pub fn note_choice(&self, lengths: &str, candidates: usize) {
        if candidates > 1 {
            self.note(format!("the lengths are {}; --weight-column picks others", quoted(lengths)));
        }
    }

    pub fn finish(mut self) -> Result<Network> {
        if self.builder.labels.len() == 0 {
            return Err(self.error("the file holds no vertices and no edges"));
        }
        self.summary.records += self.builder.edges().len();
        let directed = self.settle_directions();
        self.simplify(directed);
        let Summary { loops, repeats, .. } = self.summary;
        if loops > 0 {
            self.note(format!("dropped {}", counted(loops, "loop", "loops")));
        }
        if repeats > 0 {
            let kept =
                if self.medians.is_some() { "; the last stays" } else { "; the shortest stays" };
            let kept = if self.summary.lengths.is_some() { kept } else { "" };
            self.note(format!(
                "merged {}{kept}",
                counted(repeats, "repeated edge", "repeated edges")
            ));
        }
        if self.options.largest_component {
            self.keep_largest_component();
        }
        Ok(Network {
            graph: self
                .builder
                .build(directed, self.summary.lengths.is_some())
                .with_zones(&self.zones),
            medians: self.medians,
            terminals: self.terminals,
            zones: self.zones,
            summary: self.summary,
            attributes: self.vertex_attributes,
            code_page: self.options.code_page()?,
        })
    }

    fn simplify(&mut self, directed: bool) {
        let removed = self.builder.simplify(directed);
        self.summary.loops += removed.loops;
        self.summary.repeats += removed.repeats;
    }

    /// Whether the graph is directed. Adds the arcs that are only implied.
    fn settle_directions(&mut self) -> bool {
        use Direction::{Directed, DirectedUnlessSymmetric, ListedTwice, Mirrored, Undirected};
        let options = self.options;
        let mut directed =
            options.directed || matches!(self.direction, Directed | DirectedUnlessSymmetric);
        directed &= !options.undirected;
        if !options.directed
            && (self.direction == ListedTwice
                || directed && self.direction == DirectedUnlessSymmetric)
        {
            self.simplify(true);
            let is_symmetric = self.builder.is_symmetric();
            if is_symmetric && directed {
                self.note("every arc is listed both ways, so the graph is undirected");
            } else if !is_symmetric && !directed {
                self.note("some edges are not listed alike from both ends");
            }
            directed &= !is_symmetric;
            if !directed {
                // The two halves of an edge are no repeats.
                self.builder.simplify(false);
            }
        }
        if directed && !self.accepts.directed {
            self.note("dropped the directions, as this problem is defined for undirected graphs");
            return false;
        }
        match self.direction {
            Mirrored if directed => self.builder.mirror(|_| true),
            Directed if directed && self.is_arc.contains(&false) => {
                self.note("the file mixes edges and arcs; each edge became two arcs");
                self.builder.mirror(|edge| !self.is_arc[edge]);
            }
            Undirected if directed => self.note(
                "the file is undirected; --directed makes each edge one arc, as it is written",
            ),
            _ => {}
        }
        if options.reverse && directed {
            self.builder.reverse();
        } else if options.reverse {
            self.note("--reverse changes nothing, as the graph is undirected");
        }
        directed
    }

    fn keep_largest_component(&mut self) {
        let edges = self.builder.edges().len();
        let Some(new) = self.builder.keep_largest_component() else { return };
        self.summary.dropped_vertices = new.len() - self.builder.labels.len();
        self.summary.dropped_edges = edges - self.builder.edges().len();
        let terminals = self.terminals.len();
        for vertices in [&mut self.terminals, &mut self.zones] {
            *vertices = vertices.iter().filter_map(|&vertex| new[vertex as usize]).collect();
        }
        self.vertex_attributes.renumber(&new);
        self.note(format!(
            "dropped {} and {} outside the largest component",
            counted(self.summary.dropped_vertices, "vertex", "vertices"),
            counted(self.summary.dropped_edges, "edge", "edges")
        ));
        if self.terminals.len() < terminals {
            self.note(format!(
                "that includes {}",
                counted(terminals - self.terminals.len(), "terminal", "terminals")
            ));
        }
    }
}
