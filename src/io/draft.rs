//! What a reader has found in a file, and the rules by which that becomes a graph.

use std::fmt::Display;

use super::annotate;
use super::attributes::{About, Attributes};
use super::input::{Accepts, Input};
use super::names::{self, counted, listed, quoted};
use super::network::{Network, Summary};
use super::number::sentinel_note;
use super::options::ReadFlags;
use super::table::is_identifier;
use crate::base::memory;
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
    pub input: &'a Input,
    pub options: &'a ReadFlags,
    pub notes: &'a Notes,
    pub builder: GraphBuilder,
    pub direction: Direction,
    pub summary: Summary,
    pub vertex_attributes: Attributes,
    /// By the position of each edge in the builder; kept only if the output wants them.
    pub edge_attributes: Attributes,
    /// Whether the attributes `x` and `y` are longitudes and latitudes.
    pub is_geographic: bool,
    /// Whether the file declares that repeated edges are meant.
    pub is_multigraph: bool,
    pub root: Option<Vertex>,
    pub root_is_listed: bool,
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
            input,
            edge_attributes: Attributes::default(),
            is_geographic: false,
            is_multigraph: false,
            root: None,
            root_is_listed: false,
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
        self.summary.lengths = self.options.wants_lengths().then(|| source.to_owned());
        Ok(self.options.wants_lengths())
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
        let numeric: Vec<_> = numeric.iter().copied().filter(|name| !is_identifier(name)).collect();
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
            if numeric.len() > 1 {
                self.note(format!(
                    "the lengths are {}; --weight-column picks others",
                    quoted(all[chosen])
                ));
            }
            chosen
        };
        let others: Vec<_> = numeric.iter().filter(|&&name| name != all[chosen]).collect();
        if !others.is_empty() {
            self.note(format!("ignored the edges' {}", listed(&others)));
        }
        self.summary.lengths = Some(all[chosen].to_owned());
        Ok(Some(chosen))
    }

    pub fn finish(mut self) -> Result<Network> {
        if self.builder.labels.len() == 0 {
            return Err(self.error("the file holds no vertices and no edges"));
        }
        self.summary.records += self.builder.edges().len();
        self.require_room()?;
        self.settle_lengths()?;
        self.annotate()?;
        let has_arcs = self.direction == Direction::Directed && !self.options.undirected;
        let mut parallel_edges =
            if self.is_multigraph { self.builder.repeated_edges() } else { Vec::new() };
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
        if let Some(new) = self.keep_largest_component(directed) {
            let renumbered =
                |&(tail, head): &(Vertex, Vertex)| new[tail as usize].zip(new[head as usize]);
            parallel_edges = parallel_edges.iter().filter_map(renumbered).collect();
        }
        let about = About {
            file: self.summary.file.clone(),
            format: self.summary.format,
            attributes: self.vertex_attributes,
            files: self.input.files()?,
        };
        Ok(Network {
            graph: self
                .builder
                .build(directed, self.summary.lengths.is_some())
                .with_zones(&self.zones),
            medians: self.medians,
            terminals: self.terminals,
            zones: self.zones,
            summary: self.summary,
            root: self.root,
            root_is_listed: self.root_is_listed,
            has_arcs,
            parallel_edges,
            about,
        })
    }

    /// Fails if sorting the edges and building their lists would not fit.
    fn require_room(&self) -> Result<()> {
        const BYTES_PER_VERTEX: f64 = 48.0;
        let bytes_per_edge = if self.summary.lengths.is_some() { 24.0 } else { 16.0 };
        let is_doubled = self.options.directed && self.direction == Direction::Mirrored
            || self.direction == Direction::Directed && self.is_arc.contains(&false);
        let edges = self.builder.edges().len() as f64 * if is_doubled { 3.5 } else { 1.0 };
        self.require(bytes_per_edge * edges + BYTES_PER_VERTEX * self.builder.labels.len() as f64)
    }

    /// Fails unless all that has been read so far could double.
    pub fn require_room_to_grow(&self) -> Result<()> {
        self.require((self.builder.bytes() + self.edge_attributes.bytes()) as f64)
    }

    pub fn require(&self, bytes: f64) -> Result<()> {
        memory::require(
            bytes,
            &format!("reading {}", self.summary.file),
            "use a machine with more memory",
        )
    }

    fn settle_lengths(&mut self) -> Result<()> {
        if let Some(note) = sentinel_note(self.builder.lengths_mut().iter().copied(), "length") {
            self.note(note);
        }
        if self.options.strengths {
            if let Some(edge) =
                self.builder.lengths_mut().iter().position(|value| !value.recip().is_finite())
            {
                let (tail, head) = self.builder.edges()[edge];
                let [tail, head] = [tail, head].map(|end| quoted(self.builder.labels.get(end)));
                return Err(self.error(format!(
                    "the edge from {tail} to {head} has no strength, so 1 / strength is no length"
                )));
            }
            self.builder.lengths_mut().iter_mut().for_each(|value| *value = value.recip());
            self.summary.lengths =
                self.summary.lengths.take().map(|source| format!("1 / {source}"));
        }
        Ok(())
    }

    /// Hands coordinates and attributes to the output, if it wants them.
    fn annotate(&self) -> Result<()> {
        let Some(wanted) = &self.input.annotations else { return Ok(()) };
        let mut annotations = annotate::annotations(&self.builder.labels, &self.vertex_attributes)?;
        annotations.geographic |= self.is_geographic;
        let edges = self.builder.edges();
        annotations.edge_attributes = annotate::columns(&self.edge_attributes, edges.len())?;
        if !annotations.edge_attributes.is_empty() {
            let turned = |&(tail, head): &(Vertex, Vertex)| {
                if self.options.reverse { (head, tail) } else { (tail, head) }
            };
            annotations.edges = edges.iter().map(turned).collect();
        }
        wanted.get_or_init(|| annotations);
        Ok(())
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

    /// Does so if it is asked for. Returns the new number of each vertex, if any was dropped.
    fn keep_largest_component(&mut self, directed: bool) -> Option<Vec<Option<Vertex>>> {
        let is_strong = directed && self.options.largest_strong_component;
        if !self.options.largest_component && !self.options.largest_strong_component {
            return None;
        }
        let edges = self.builder.edges().len();
        let new = self.builder.keep_only(&self.builder.largest_component(is_strong));
        if directed && !is_strong {
            self.note_one_way_parts();
        }
        let new = new?;
        self.root = self.root.and_then(|root| new[root as usize]);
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
        Some(new)
    }

    fn note_one_way_parts(&self) {
        let is_inside = self.builder.largest_component(true);
        let Some(first) = is_inside.iter().position(|&is_inside| !is_inside) else { return };
        let outside = is_inside.iter().filter(|&&is_inside| !is_inside).count();
        self.note(format!(
            "the component has {} outside its largest strong component, such as {}; \
             --largest-component strong drops them",
            counted(outside, "vertex", "vertices"),
            quoted(self.builder.labels.get(first as Vertex))
        ));
    }
}
