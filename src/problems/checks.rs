//! Checks that many specs share.

use crate::graph::{EdgeId, Graph, Vertex};
use crate::solve::Run;
use crate::{Error, Result};

pub(super) fn require_unweighted(graph: &Graph) -> Result<()> {
    if graph.is_weighted() {
        return Err(Error::usage("this problem is defined for unweighted graphs only"));
    }
    Ok(())
}

/// Refuses directions and lengths.
pub(super) fn require_plain(graph: &Graph) -> Result<()> {
    if graph.is_directed() {
        return Err(Error::usage("this problem is defined for undirected graphs only"));
    }
    require_unweighted(graph)
}

pub(super) fn require_vertices(graph: &Graph, vertices: &[Vertex], flag: &str) -> Result<()> {
    match vertices.iter().find(|&&vertex| vertex as usize >= graph.vertex_count()) {
        Some(vertex) => Err(Error::usage(format!("{flag}: there is no vertex number {vertex}"))),
        None => Ok(()),
    }
}

/// The edges with these ends, sorted and distinct.
pub(super) fn existing_edges(
    graph: &Graph,
    ends: &[(Vertex, Vertex)],
    flag: &str,
) -> Result<Vec<EdgeId>> {
    let edge = |&(u, v): &(Vertex, Vertex)| {
        require_vertices(graph, &[u, v], flag)?;
        graph.find_edge(u, v).ok_or_else(|| {
            Error::usage(format!("{flag}: {}:{} is not an edge", graph.label(u), graph.label(v)))
        })
    };
    let mut edges = ends.iter().map(edge).collect::<Result<Vec<_>>>()?;
    edges.sort_unstable();
    edges.dedup();
    Ok(edges)
}

pub(super) fn require_positive(count: Option<u32>, flag: &str) -> Result<()> {
    if count == Some(0) {
        return Err(Error::usage(format!("{flag} must be at least 1")));
    }
    Ok(())
}

pub(super) fn require_fraction(value: f64, flag: &str) -> Result<()> {
    if value > 0.0 && value < 1.0 {
        return Ok(());
    }
    Err(Error::usage(format!("{flag} must lie strictly between 0 and 1, not {value}")))
}

/// Says so if a flag was given that only other methods than the run's read.
pub(super) fn note_if_unused(run: &Run, flag: &str, is_given: bool, users: &[&str]) {
    if is_given && !users.contains(&run.settings.method.as_str()) {
        run.notes.add(format!("{flag} has an effect only on {}", users.join(", ")));
    }
}
