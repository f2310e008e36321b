//! The source, and how many vertices it must reach.

use crate::graph::Vertex;

pub(crate) struct Reach {
    pub source: Vertex,
    pub count: usize,
}
