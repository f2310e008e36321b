//! What a picture shows.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::graph::annotations::Annotations;
use crate::graph::{Graph, Vertex};
use crate::problems::assignments::Assignments;
use crate::solve::Element;

/// What a vertex is to the instance. A later role hides an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Other,
    /// Active from the start.
    Active,
    /// Named by the instance: a target, source, leader, terminal or member of the group.
    Given,
    Solution,
    /// In the solution because the instance says so. It looks like a given vertex.
    Fixed,
}

impl Role {
    pub(super) fn name(self) -> &'static str {
        ["other", "active", "given", "solution", "given"][self as usize]
    }

    pub(super) fn rgb(self) -> [u8; 3] {
        match self {
            Self::Other => [200, 200, 200],
            Self::Active => [85, 85, 85],
            Self::Given | Self::Fixed => [0, 114, 178],
            Self::Solution => [213, 94, 0],
        }
    }

    pub(super) fn colour(self) -> String {
        hex(self.rgb())
    }

    pub(super) fn is_chosen(self) -> bool {
        self >= Self::Solution
    }
}

pub(super) fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

pub(crate) struct Picture<'a> {
    pub graph: Option<&'a Graph>,
    pub annotations: Option<&'a Annotations>,
    pub assignments: Option<&'a Assignments>,
    pub(super) title: String,
    /// By label.
    roles: FxHashMap<&'a str, Role>,
    solution: &'a [Element],
}

/// An edge of the graph or of the solution.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub ends: (Vertex, Vertex),
    /// `None` for an edge that the solution adds.
    pub length: Option<f64>,
    pub is_chosen: bool,
}

impl<'a> Picture<'a> {
    pub fn new(solution: &'a [Element], title: String) -> Self {
        let role = |element: &'a Element| match element {
            Element::Label(label) => Some((label.as_str(), Role::Solution)),
            Element::Edge(..) => None,
        };
        let roles = solution.iter().filter_map(role).collect();
        Self { graph: None, annotations: None, assignments: None, title, roles, solution }
    }

    pub fn mark(&mut self, labels: impl IntoIterator<Item = &'a str>, role: Role) {
        for label in labels {
            let old = self.role(label);
            // A solution that is only evaluated may lack a fixed site.
            let role = if role == Role::Fixed && !old.is_chosen() { Role::Given } else { role };
            self.roles.insert(label, role.max(old));
        }
    }

    pub(super) fn role(&self, label: &str) -> Role {
        self.roles.get(label).copied().unwrap_or(Role::Other)
    }

    /// The graph's edges, and then those that the solution adds.
    pub(super) fn links(&self, graph: &Graph) -> Vec<Link> {
        let ends = |element: &Element| {
            let Element::Edge(tail, head) = element else { return None };
            let tail = graph.labels().find(tail)?;
            let head = graph.labels().find(head)?;
            Some(if graph.is_directed() || tail < head { (tail, head) } else { (head, tail) })
        };
        let chosen: BTreeSet<_> = self.solution.iter().filter_map(ends).collect();
        let old = graph.edges().iter().zip(0..).map(|(&ends, edge)| Link {
            ends,
            length: Some(graph.length(edge)),
            is_chosen: chosen.contains(&ends),
        });
        let new = chosen.iter().filter(|&&(tail, head)| graph.find_edge(tail, head).is_none());
        old.chain(new.map(|&ends| Link { ends, length: None, is_chosen: true })).collect()
    }

    /// The site, by its position, and the distance of each client that has one.
    pub(super) fn served(&self) -> FxHashMap<&'a str, (usize, f64)> {
        let clients = self.assignments.iter().flat_map(|all| &all.clients);
        clients.filter_map(|client| Some((client.label.as_str(), client.served?))).collect()
    }
}
