//! The K-core on its own, and cascades in it that can be undone.

use crate::graph::cores::core_numbers;
use crate::graph::{Adjacency, EdgeId, Graph, Vertex};
use crate::solve::Item;

/// The K-core, with vertices and edges numbered afresh.
#[derive(Clone)]
pub(super) struct Core {
    pub adjacency: Adjacency,
    pub edges: Vec<(Vertex, Vertex)>,
    pub candidates: Vec<EdgeId>,
    pub is_candidate: Vec<bool>,
    /// How many edges each vertex must lose to leave: its degree less K - 1.
    pub slack: Vec<i32>,
    /// Each vertex's number in the whole graph, in ascending order.
    pub original: Vec<Vertex>,
}

impl Core {
    pub fn new(graph: &Graph, order: usize, is_candidate: &[bool]) -> Self {
        let numbers = core_numbers(graph.outgoing());
        let original: Vec<Vertex> =
            graph.vertices().filter(|&vertex| numbers[vertex as usize] >= order).collect();
        let mut renumbered = vec![None; graph.vertex_count()];
        original
            .iter()
            .zip(0..)
            .for_each(|(&vertex, number)| renumbered[vertex as usize] = Some(number));
        let inside = |(&(u, v), &candidate): (&(Vertex, Vertex), &bool)| {
            Some(((renumbered[u as usize]?, renumbered[v as usize]?), candidate))
        };
        let (edges, is_candidate): (Vec<(Vertex, Vertex)>, Vec<bool>) =
            graph.edges().iter().zip(is_candidate).filter_map(inside).unzip();
        let adjacency = Adjacency::undirected(original.len(), edges.iter().copied());
        let slack = |vertex| (adjacency.neighbours(vertex).len() + 1 - order) as i32;
        Self {
            slack: (0..original.len() as Vertex).map(slack).collect(),
            candidates: (0..edges.len() as EdgeId)
                .filter(|&edge| is_candidate[edge as usize])
                .collect(),
            adjacency,
            edges,
            is_candidate,
            original,
        }
    }

    pub fn size(&self) -> usize {
        self.original.len()
    }

    pub fn vertices(&self) -> std::ops::Range<Vertex> {
        0..self.size() as Vertex
    }

    pub fn item(&self, edge: EdgeId) -> Item {
        let (u, v) = self.edges[edge as usize];
        Item::Edge(self.original[u as usize], self.original[v as usize])
    }

    /// The edges of a solution that lie in the core.
    pub fn edges_of(&self, solution: &[Item]) -> Vec<EdgeId> {
        let number = |vertex: Vertex| {
            self.original.binary_search(&vertex).ok().map(|number| number as Vertex)
        };
        let find = |item: &Item| {
            let Item::Edge(u, v) = *item else { return None };
            self.edges
                .binary_search(&(number(u.min(v))?, number(u.max(v))?))
                .ok()
                .map(|edge| edge as EdgeId)
        };
        solution.iter().filter_map(find).collect()
    }

    /// The core in which only `members` can leave. Their edges to the others all count as
    /// candidates, in place of those others leaving first.
    pub fn confined_to(&self, members: &[Vertex]) -> Self {
        const NEVER_LEAVES: i32 = i32::MAX / 2;
        let mut confined = Self { slack: vec![NEVER_LEAVES; self.size()], ..self.clone() };
        members
            .iter()
            .for_each(|&vertex| confined.slack[vertex as usize] = self.slack[vertex as usize]);
        for (&(u, v), is_candidate) in self.edges.iter().zip(&mut confined.is_candidate) {
            *is_candidate |=
                confined.slack[u as usize].max(confined.slack[v as usize]) == NEVER_LEAVES;
        }
        confined.candidates = (0..self.edges.len() as EdgeId)
            .filter(|&edge| confined.is_candidate[edge as usize])
            .collect();
        confined
    }

    /// For each vertex, the most edges that can be deleted at it.
    pub fn candidate_degrees(&self) -> Vec<i32> {
        let count = |vertex| {
            self.adjacency
                .edge_ids(vertex)
                .iter()
                .filter(|&&e| self.is_candidate[e as usize])
                .count()
        };
        self.vertices().map(|vertex| count(vertex) as i32).collect()
    }

    /// A superset of the vertices that can leave: those that do if every vertex gets the whole
    /// budget.
    pub fn vulnerable(&self, budget: usize) -> Vec<bool> {
        let mut peeling = Peeling::new(self);
        for (vertex, degree) in self.vertices().zip(self.candidate_degrees()) {
            peeling.weaken(vertex, degree.min(budget as i32));
        }
        self.vertices().map(|vertex| !peeling.holds(vertex)).collect()
    }
}

/// What remains of a core.
#[derive(Clone)]
pub(super) struct Peeling<'a> {
    pub core: &'a Core,
    /// The vertices that have left, in order.
    pub left: Vec<Vertex>,
    /// Edges visited so far: a clock that is the same on every machine.
    pub work: usize,
    /// A vertex has left once this is 0 or less.
    slack: Vec<i32>,
    is_present: Vec<bool>,
    weakened: Vec<(Vertex, i32)>,
    deleted: Vec<EdgeId>,
}

/// A state to return to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub left: usize,
    weakened: usize,
    deleted: usize,
}

impl<'a> Peeling<'a> {
    pub fn new(core: &'a Core) -> Self {
        let slack = core.slack.clone();
        let is_present = vec![true; core.edges.len()];
        Self {
            core,
            left: Vec::new(),
            work: 0,
            slack,
            is_present,
            weakened: Vec::new(),
            deleted: Vec::new(),
        }
    }

    pub fn reset(&mut self) {
        self.slack.copy_from_slice(&self.core.slack);
        self.is_present.fill(true);
        self.left.clear();
        self.weakened.clear();
        self.deleted.clear();
    }

    #[inline]
    pub fn slack(&self, vertex: Vertex) -> i32 {
        self.slack[vertex as usize]
    }

    #[inline]
    pub fn holds(&self, vertex: Vertex) -> bool {
        self.slack(vertex) > 0
    }

    pub fn holds_edge(&self, edge: EdgeId) -> bool {
        let (u, v) = self.core.edges[edge as usize];
        self.is_present[edge as usize] && self.holds(u) && self.holds(v)
    }

    /// The candidates at a vertex that are still in the core.
    pub fn candidates_at(&self, vertex: Vertex) -> impl Iterator<Item = EdgeId> {
        let edges = self.core.adjacency.edge_ids(vertex).iter().copied();
        edges.filter(|&edge| self.core.is_candidate[edge as usize] && self.holds_edge(edge))
    }

    /// How many deletions make a vertex leave now, if it is still there and `limit` candidates
    /// suffice.
    #[inline]
    pub fn price(&self, vertex: Vertex, limit: usize) -> Option<usize> {
        let price =
            usize::try_from(self.slack(vertex)).ok().filter(|price| (1..=limit).contains(price))?;
        let unrestricted = self.core.candidates.len() == self.core.edges.len();
        (unrestricted || self.candidates_at(vertex).nth(price - 1).is_some()).then_some(price)
    }

    /// Deletes an edge, unless a cascade has taken it along, and returns how many vertices leave.
    pub fn delete(&mut self, edge: EdgeId) -> usize {
        if !self.holds_edge(edge) {
            return 0;
        }
        let (u, v) = self.core.edges[edge as usize];
        self.is_present[edge as usize] = false;
        self.deleted.push(edge);
        self.weaken(u, 1) + self.weaken(v, 1)
    }

    /// Makes a vertex leave and returns how many do in all.
    pub fn push(&mut self, vertex: Vertex) -> usize {
        self.weaken(vertex, self.slack(vertex))
    }

    /// Lowers the slack of one vertex and returns how many leave.
    #[inline]
    pub fn weaken(&mut self, vertex: Vertex, amount: i32) -> usize {
        let before = self.slack(vertex);
        self.slack[vertex as usize] -= amount;
        self.weakened.push((vertex, amount));
        if before > 0 && before <= amount { self.cascade(vertex) } else { 0 }
    }

    fn cascade(&mut self, first: Vertex) -> usize {
        let start = self.left.len();
        let adjacency = &self.core.adjacency;
        self.left.push(first);
        let mut next = start;
        while let Some(&vertex) = self.left.get(next) {
            next += 1;
            self.work += adjacency.neighbours(vertex).len();
            for (neighbour, edge) in adjacency.arcs(vertex) {
                let present = self.is_present[edge as usize];
                let slack = &mut self.slack[neighbour as usize];
                *slack -= i32::from(present);
                if *slack == 0 && present {
                    self.left.push(neighbour);
                }
            }
        }
        next - start
    }

    pub fn mark(&self) -> Mark {
        Mark { left: self.left.len(), weakened: self.weakened.len(), deleted: self.deleted.len() }
    }

    pub fn undo(&mut self, mark: Mark) {
        for vertex in self.left.drain(mark.left..) {
            for (neighbour, edge) in self.core.adjacency.arcs(vertex) {
                self.slack[neighbour as usize] += i32::from(self.is_present[edge as usize]);
            }
        }
        self.weakened
            .drain(mark.weakened..)
            .for_each(|(vertex, amount)| self.slack[vertex as usize] += amount);
        self.deleted.drain(mark.deleted..).for_each(|edge| self.is_present[edge as usize] = true);
    }

    /// The neighbours of the vertices that have left since `mark`, once for each edge.
    pub fn touched_since(&self, mark: Mark) -> impl Iterator<Item = Vertex> {
        self.left[mark.left..]
            .iter()
            .flat_map(|&vertex| self.core.adjacency.neighbours(vertex))
            .copied()
    }

    /// Pushes out each vertex of `order` that is still there and affordable.
    /// Returns those vertices and the edges that it takes.
    pub fn replay(
        &mut self,
        order: impl IntoIterator<Item = Vertex>,
        budget: usize,
    ) -> (Vec<Vertex>, Vec<EdgeId>) {
        let mut pushed = Vec::new();
        let mut edges = Vec::new();
        for vertex in order {
            if let Some(price) = self.price(vertex, budget - edges.len()) {
                edges.extend(self.candidates_at(vertex).take(price));
                pushed.push(vertex);
                self.push(vertex);
            }
        }
        (pushed, edges)
    }
}
