//! A solution on its graph: drawn as SVG, or handed to Graphviz and Gephi.

mod exchange;
mod layout;
mod neighbourhood;
mod svg;

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;

use crate::graph::{Graph, Vertex};
use crate::solve::Element;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Svg,
    Dot,
    GraphMl,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "svg" => Some(Self::Svg),
            "dot" | "gv" => Some(Self::Dot),
            "graphml" => Some(Self::GraphMl),
            _ => None,
        }
    }
}

/// What a vertex is to the instance. A later role hides an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Other,
    /// Active from the start.
    Active,
    /// Named by the instance: a target, source, leader, terminal or member of the group.
    Given,
    Solution,
}

impl Role {
    fn name(self) -> &'static str {
        ["other", "active", "given", "solution"][self as usize]
    }

    fn rgb(self) -> [u8; 3] {
        [[200, 200, 200], [85, 85, 85], [0, 114, 178], [213, 94, 0]][self as usize]
    }

    fn colour(self) -> String {
        let [red, green, blue] = self.rgb();
        format!("#{red:02x}{green:02x}{blue:02x}")
    }
}

pub(crate) struct Picture<'a> {
    graph: &'a Graph,
    title: String,
    roles: Vec<Role>,
    /// The solution's edges, old or new; an undirected one has its smaller end first.
    chosen_edges: BTreeSet<(Vertex, Vertex)>,
}

/// An edge of the graph or of the solution.
struct Link {
    ends: (Vertex, Vertex),
    /// `None` for an edge that the solution adds.
    length: Option<f64>,
    is_chosen: bool,
}

impl<'a> Picture<'a> {
    pub fn new(graph: &'a Graph, solution: &[Element], title: String) -> Self {
        let mut picture = Self {
            graph,
            title,
            roles: vec![Role::Other; graph.vertex_count()],
            chosen_edges: BTreeSet::new(),
        };
        let find = |label: &String| graph.labels().find(label);
        for element in solution {
            match element {
                Element::Label(label) => picture.mark(find(label), Role::Solution),
                Element::Edge(tail, head) => picture.chosen_edges.extend(
                    find(tail)
                        .zip(find(head))
                        .map(|(u, v)| if graph.is_directed() || u < v { (u, v) } else { (v, u) }),
                ),
            }
        }
        picture
    }

    pub fn mark(&mut self, vertices: impl IntoIterator<Item = Vertex>, role: Role) {
        vertices
            .into_iter()
            .for_each(|vertex| self.roles[vertex as usize] = role.max(self.role(vertex)));
    }

    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        match format {
            Format::Svg => svg::write(self, out),
            Format::Dot => exchange::write_dot(self, out),
            Format::GraphMl => exchange::write_graphml(self, out),
        }
    }

    fn role(&self, vertex: Vertex) -> Role {
        self.roles[vertex as usize]
    }

    fn links(&self) -> impl Iterator<Item = Link> {
        let old = self.graph.edges().iter().zip(0..).map(|(&ends, edge)| Link {
            ends,
            length: Some(self.graph.length(edge)),
            is_chosen: self.chosen_edges.contains(&ends),
        });
        let new = self
            .chosen_edges
            .iter()
            .filter(|&&(tail, head)| self.graph.find_edge(tail, head).is_none());
        old.chain(new.map(|&ends| Link { ends, length: None, is_chosen: true }))
    }
}
