//! What GML, GraphML and GEXF have in common: vertices with ids, edges between ids, and attributes
//! on both.

use crate::Result;
use crate::graph::{Labels, Vertex};
use crate::io::attributes::Attributes;
use crate::io::draft::{Direction, Draft};
use crate::io::names::{self, quoted};
use crate::io::text::{Text, trim};

pub(super) struct Document<'a> {
    pub vertex_attributes: Attributes,
    pub edge_attributes: Attributes,
    /// Whether edges are arcs unless they say otherwise, if the file says so.
    pub is_directed: Option<bool>,
    pub ids: Labels,
    /// Boxes that are drawn around other vertices. Without edges, they are left out.
    pub groups: Vec<Vertex>,
    text: &'a Text,
    /// For each id that no vertex has declared yet, the line that first used it.
    undeclared: Vec<Option<usize>>,
    links: Vec<Link>,
}

struct Link {
    ends: [Vertex; 2],
    line: usize,
    is_arc: Option<bool>,
}

impl<'a> Document<'a> {
    pub fn new(text: &'a Text) -> Self {
        let (vertex_attributes, edge_attributes, ids) = Default::default();
        Self {
            vertex_attributes,
            edge_attributes,
            is_directed: None,
            ids,
            groups: Vec::new(),
            text,
            undeclared: Vec::new(),
            links: Vec::new(),
        }
    }

    fn mention(&mut self, id: Option<&str>, what: &str, line: usize) -> Result<Vertex> {
        let id = id.map(trim).filter(|id| !id.is_empty());
        let vertex = self
            .ids
            .intern(id.ok_or_else(|| self.text.error_at(line, format!("{what} is missing")))?);
        self.undeclared.resize(self.ids.len(), Some(line));
        Ok(vertex)
    }

    pub fn vertex(&mut self, id: Option<&str>, line: usize) -> Result<Vertex> {
        let vertex = self.mention(id, "the node's id", line)?;
        match self.undeclared[vertex as usize].take() {
            Some(_) => Ok(vertex),
            None => Err(self.text.error_at(
                line,
                format!("a second node has the id {}", quoted(self.ids.get(vertex))),
            )),
        }
    }

    /// For a file that does not list its vertices.
    pub fn declare_all(&mut self) {
        self.undeclared.fill(None);
    }

    /// Returns the edge's number, by which it owns attributes.
    pub fn edge(
        &mut self,
        source: Option<&str>,
        target: Option<&str>,
        is_arc: Option<bool>,
        line: usize,
    ) -> Result<u32> {
        let ends = [
            self.mention(source, "the edge's source", line)?,
            self.mention(target, "the edge's target", line)?,
        ];
        self.links.push(Link { ends, line, is_arc });
        Ok(self.links.len() as u32 - 1)
    }

    /// The vertices are labelled by their `label` or `name` if `prefers_names`, and otherwise by
    /// their ids.
    pub fn finish(self, draft: &mut Draft, prefers_names: bool) -> Result<()> {
        if let Some((id, line)) =
            self.ids.iter().zip(&self.undeclared).find_map(|(id, line)| Some((id, (*line)?)))
        {
            let mut declared = Labels::default();
            for (id, _) in self.ids.iter().zip(&self.undeclared).filter(|(_, line)| line.is_none())
            {
                declared.intern(id);
            }
            return Err(self.text.error_at(
                line,
                format!("the edge names no node: {}", names::unknown(id, &declared)),
            ));
        }
        let attributes = &self.edge_attributes;
        let chosen = draft.length_attribute(&attributes.names(), &attributes.numeric())?;
        let lengths = chosen
            .map(|chosen| attributes.amounts(chosen, self.links.len(), "length", &self.text.name))
            .transpose()?;
        draft.direction = match self.is_directed {
            Some(true) => Direction::Directed,
            Some(false) => Direction::Undirected,
            None => Direction::Unstated,
        };
        for (edge, link) in self.links.iter().enumerate() {
            let length = lengths.as_ref().map_or(Some(1.0), |lengths| lengths[edge]);
            let length = length.ok_or_else(|| {
                self.text.error_at(link.line, "the length of this edge is missing")
            })?;
            draft.link(
                link.ends[0],
                link.ends[1],
                length,
                link.is_arc.or(self.is_directed) == Some(true),
            );
        }
        if !self.links.is_empty() && self.links.iter().all(|link| link.is_arc == Some(false)) {
            draft.direction = Direction::Undirected;
        }

        let count = self.ids.len();
        draft.builder.labels = self.ids;
        if let Some(attribute) =
            ["label", "name"].into_iter().find_map(|name| self.vertex_attributes.find(name))
        {
            let column = self.vertex_attributes.column(attribute, count);
            let names: Vec<_> =
                column.iter().map(|value| value.map(|value| &*value.text)).collect();
            if prefers_names {
                name_vertices(draft, &names);
            } else if let Ok(names) = distinct(&draft.builder.labels, &names) {
                draft.builder.labels.add_aliases(&names);
            }
        }
        draft.vertex_attributes = self.vertex_attributes;
        if draft.input.annotations.is_some() {
            draft.edge_attributes = self.edge_attributes;
        }
        leave_out(&self.groups, draft);
        Ok(())
    }
}

fn leave_out(groups: &[Vertex], draft: &mut Draft) {
    let mut is_kept = vec![true; draft.builder.labels.len()];
    groups.iter().for_each(|&group| is_kept[group as usize] = false);
    for &(tail, head) in draft.builder.edges() {
        is_kept[tail as usize] = true;
        is_kept[head as usize] = true;
    }
    let boxes: Vec<_> = groups
        .iter()
        .filter(|&&group| !is_kept[group as usize])
        .map(|&group| draft.builder.labels.get(group))
        .collect();
    if !boxes.is_empty() {
        draft.note(format!("left out the boxes around groups: {}", names::listed(&boxes)));
    }
    if let Some(new) = draft.builder.keep_only(&is_kept) {
        draft.vertex_attributes.renumber(&new);
        draft.builder.labels.forget_dropped();
    }
}

/// Labels the vertices by their names, unless two share one. The ids still find them.
pub(super) fn name_vertices(draft: &mut Draft, names: &[Option<&str>]) {
    match distinct(&draft.builder.labels, names) {
        Ok(mut labels) => {
            labels.add_aliases(&draft.builder.labels);
            draft.builder.labels = labels;
        }
        Err(shared) => {
            draft.note(format!("several vertices are called {shared}, so all go by their ids"))
        }
    }
}

/// Each vertex's name, or its id if it has none. The error is a name that occurs twice.
fn distinct(ids: &Labels, names: &[Option<&str>]) -> Result<Labels, String> {
    let mut labels = Labels::default();
    for ((id, name), vertex) in ids.iter().zip(names).zip(0..) {
        let label = name.filter(|name| !name.is_empty()).unwrap_or(id);
        if labels.intern(label) != vertex {
            return Err(quoted(label));
        }
    }
    Ok(labels)
}
