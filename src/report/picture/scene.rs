//! The marks of a drawing, each with its place on the page.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::data::{Link, Picture, Role};
use super::layout::{self, Point};
use super::neighbourhood;
use crate::graph::{Graph, Vertex};

pub(super) const WIDTH: f64 = 800.0;
pub(super) const MARGIN: f64 = 50.0;

pub(super) struct Scene<'a> {
    pub caption: String,
    pub nodes: Vec<Node<'a>>,
    /// Their ends are positions in `nodes`.
    pub links: Vec<Link>,
    pub is_directed: bool,
    pub height: f64,
    /// On a map with sites, for the clients that no site serves.
    pub has_unserved: bool,
}

pub(super) struct Node<'a> {
    pub label: &'a str,
    pub place: Point,
    pub role: Role,
    /// The colour of its site, on a map with sites.
    pub tint: Option<[u8; 3]>,
    /// It is what the picture is about, so it is labelled if there is room.
    pub is_focus: bool,
}

impl<'a> Node<'a> {
    pub fn new(label: &'a str, place: Point, role: Role) -> Self {
        Self { label, place, role, tint: None, is_focus: role >= Role::Given }
    }
}

impl<'a> Scene<'a> {
    /// Scales the nodes' places to the page, by no more than `largest_scale`.
    pub fn new(
        caption: String,
        mut nodes: Vec<Node<'a>>,
        links: Vec<Link>,
        largest_scale: f64,
    ) -> Self {
        for link in links.iter().filter(|link| link.is_chosen) {
            nodes[link.ends.0 as usize].is_focus = true;
            nodes[link.ends.1 as usize].is_focus = true;
        }
        let extreme = |axis: usize, pick: fn(f64, f64) -> f64| {
            nodes.iter().map(|node| node.place[axis]).reduce(pick).unwrap_or(0.0)
        };
        let low = [0, 1].map(|axis| extreme(axis, f64::min));
        let size = [0, 1].map(|axis| extreme(axis, f64::max) - low[axis]);
        let scale = ((WIDTH - 2.0 * MARGIN) / size[0].max(size[1])).min(largest_scale);
        let corner = [(WIDTH - scale * size[0]) / 2.0, MARGIN * 0.7];
        for node in &mut nodes {
            node.place = [0, 1].map(|axis| corner[axis] + scale * (node.place[axis] - low[axis]));
        }
        let height = scale * size[1] + 1.4 * MARGIN;
        Self { caption, nodes, links, is_directed: false, height, has_unserved: false }
    }

    /// The graph, or its part around the solution, placed by hops.
    pub fn laid_out(picture: &Picture, graph: &'a Graph) -> Self {
        const LONGEST_EDGE: f64 = 130.0;
        let role = |vertex: Vertex| picture.role(graph.label(vertex));
        let links = picture.links(graph);
        let ends =
            links.iter().filter(|link| link.is_chosen).flat_map(|link| [link.ends.0, link.ends.1]);
        let focus: Vec<_> = (graph.vertices().filter(|&vertex| role(vertex).is_chosen()))
            .chain(ends)
            .chain(graph.vertices().filter(|&vertex| role(vertex) == Role::Given))
            .collect();
        let mut shown = neighbourhood::around(graph, &focus);
        let focus: FxHashSet<_> = focus.into_iter().collect();
        shown.sort_by_cached_key(|&vertex| (!focus.contains(&vertex), Reverse(role(vertex))));
        let links = among(&shown, &links);
        let part = Graph::from_edges(shown.len(), false, links.iter().map(|link| link.ends));
        let node = |(&vertex, place)| Node::new(graph.label(vertex), place, role(vertex));
        let nodes = shown.iter().zip(layout::positions(&part)).map(node).collect();
        let caption = caption(picture, shown.len(), graph.vertex_count());
        Self { is_directed: graph.is_directed(), ..Self::new(caption, nodes, links, LONGEST_EDGE) }
    }
}

/// The links between the `shown` vertices, by the positions of their ends in it.
pub(super) fn among(shown: &[Vertex], links: &[Link]) -> Vec<Link> {
    let positions: FxHashMap<Vertex, Vertex> = shown.iter().copied().zip(0..).collect();
    let renumbered = |link: &Link| {
        Some(Link { ends: (*positions.get(&link.ends.0)?, *positions.get(&link.ends.1)?), ..*link })
    };
    links.iter().filter_map(renumbered).collect()
}

pub(super) fn caption(picture: &Picture, shown: usize, all: usize) -> String {
    let title = &picture.title;
    if shown < all { format!("{title}; {shown} of {all} vertices shown") } else { title.clone() }
}
